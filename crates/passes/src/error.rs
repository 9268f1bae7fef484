use graphsketch_model::replay::StreamError;
use graphsketch_model::{ByteSize, Edge, MAX_VERTICES, ParameterError, Vertex};

/// Why a question could not be answered.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),

    /// The stream failed or was cancelled. This is its own error, which `downcast` recovers.
    #[error(transparent)]
    Stream(StreamError),

    /// A pass gave other updates than the first.
    #[error("the input changed while it was being read: pass {pass} differs from the first")]
    Changed {
        /// The pass that differs, counted from 1.
        pass: u32,
    },

    /// An update names a number that is too large to be a vertex.
    #[error("vertex {vertex} is out of range: vertices must be below {MAX_VERTICES}")]
    VertexOutOfRange {
        /// The number.
        vertex: Vertex,
    },

    /// A weight is not one that the question takes.
    #[error("weights must be {expected}, and this one is {weight}")]
    BadWeight {
        /// The weight.
        weight: f64,
        /// What weights must be, such as `finite`.
        expected: &'static str,
    },

    /// The stream deleted an edge more often than it inserted it.
    #[error("the edge {} {} was deleted more often than it was inserted", edge.u, edge.v)]
    NegativeEdge {
        /// The edge.
        edge: Edge,
    },

    /// A count of copies overflowed.
    #[error("there are 2^31 or more copies of one edge, which is more than can be counted")]
    TooManyCopies,

    /// The memory budget does not hold what the question needs, however many passes are made.
    #[error("{vertices} vertices need at least {needed} of memory, and the budget is {budget}")]
    TooLittleMemory {
        /// The vertices seen so far.
        vertices: u32,
        /// The least budget for that many.
        needed: ByteSize,
        /// The budget given.
        budget: ByteSize,
    },

    /// Many passes in a row found nothing, which takes a stream built against the seed.
    #[error("the edges could not be sampled with this seed; try another")]
    Undecided,
}
