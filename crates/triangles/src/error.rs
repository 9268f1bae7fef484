use graphsketch_model::{Edge, MAX_VERTICES, ParameterError, Vertex};

/// Why triangles could not be counted.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),

    /// An update names a vertex that no graph can have.
    #[error("vertex {0} is out of range: vertices must be below {MAX_VERTICES}")]
    VertexOutOfRange(Vertex),

    /// A sampled edge was deleted more often than it was inserted.
    #[error("the edge {} {} was deleted more often than it was inserted", .0.u, .0.v)]
    NegativeEdge(Edge),

    /// Two counters that should be alike differ in their seed or their first sample rate.
    #[error("the counters differ in their seed or their sample rate")]
    Incompatible,
}
