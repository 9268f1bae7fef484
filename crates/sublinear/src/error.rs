use graphsketch_model::{ByteSize, ParameterError, Vertex};

/// Why an estimator or tester could not be built, fed, asked or merged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is missing or out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),

    /// An update names a vertex past those declared.
    #[error("vertex {vertex} is out of range: vertices must be below {limit}")]
    VertexOutOfRange {
        /// The vertex.
        vertex: Vertex,
        /// The declared number of vertices.
        limit: u32,
    },

    /// A weight is not one of the integers allowed.
    #[error("weights must be integers from 1 to {limit}, and this one is {weight}")]
    BadWeight {
        /// The weight.
        weight: f64,
        /// The greatest weight allowed.
        limit: u32,
    },

    /// The sample shows an edge with more deletions than insertions.
    #[error("an edge{} was deleted more often than it was inserted", at(*vertex))]
    NegativeEdge {
        /// One of its ends, if that is known.
        vertex: Option<Vertex>,
    },

    /// The graph has too many edges to be planar, and their sample does not fit.
    #[error("the graph is not planar: it has more than three edges a vertex")]
    NotPlanar,

    /// The sample could not be decoded. Another seed will most likely succeed.
    #[error("the sketches of the sample could not be decoded")]
    Undecided,

    /// Two states that should be alike are not.
    #[error("the states differ in {setting}: {ours} against {theirs}")]
    Incompatible {
        /// What differs, such as `seed`.
        setting: &'static str,
        /// Its value in the state at hand.
        ours: String,
        /// Its value in the other.
        theirs: String,
    },

    /// The system refused the memory for the sample.
    #[error("the sample needs {0} of memory, which is not available")]
    OutOfMemory(ByteSize),

    /// The sketch of the sample failed in another way.
    #[error(transparent)]
    Sketch(Box<dyn std::error::Error + Send + Sync>),
}

fn at(vertex: Option<Vertex>) -> String {
    vertex.map(|vertex| format!(" at vertex {vertex}")).unwrap_or_default()
}
