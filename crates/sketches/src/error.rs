use graphsketch_model::wire::Malformed;
use graphsketch_model::{ByteSize, ParameterError, Vertex};

/// Why a sketch could not be built, fed, asked, merged, saved or loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),

    /// An update names a vertex that the sketch cannot have.
    #[error("vertex {vertex} is out of range: vertices must be below {limit}")]
    VertexOutOfRange {
        /// The vertex.
        vertex: Vertex,
        /// The declared number of vertices, or the most that this sketch supports.
        limit: u32,
    },

    /// A weight is zero, negative, subnormal, infinite or not a number.
    #[error("weights must be positive and finite, and this one is {weight}")]
    BadWeight {
        /// The weight.
        weight: f64,
    },

    /// A hyperedge has more vertices than a cell can hold.
    #[error("a hyperedge has {rank} vertices, and this sketch takes at most {limit}")]
    RankTooHigh {
        /// The number of distinct vertices in it.
        rank: usize,
        /// The most that the sketch takes.
        limit: usize,
    },

    /// The stream deleted an edge more often than it inserted it.
    #[error("the edge {} was deleted more often than it was inserted", spaced(ends))]
    NegativeEdge {
        /// The edge's vertices, in increasing order.
        ends: Vec<Vertex>,
    },

    /// As [`Error::NegativeEdge`], where the sketch shows only one end.
    #[error("the edges at vertex {vertex} were deleted more often than they were inserted")]
    NegativeDegree {
        /// The vertex.
        vertex: Vertex,
    },

    /// A sketched vertex has so many edges, counting copies, that a count may have wrapped.
    #[error("vertex {vertex} has 2^30 or more copies of edges, which a sketch cannot count")]
    TooManyCopies {
        /// The vertex.
        vertex: Vertex,
    },

    /// The sketches could not be decoded to the end. Another seed will most likely succeed.
    #[error("the sketches of {sets} vertex sets could not be decoded")]
    Undecided {
        /// The number of sets that still have unknown edges leaving them.
        sets: usize,
    },

    /// The answer would have to be sampled, and a sample of edges cannot count their copies.
    #[error("the multigraph is too dense to be answered exactly; give its copies as weights")]
    MultigraphSampled,

    /// Two sketches that should be alike are not.
    #[error("the sketches differ in {setting}: {ours} against {theirs}")]
    Incompatible {
        /// What differs, such as `seed`.
        setting: &'static str,
        /// Its value in the sketch at hand.
        ours: String,
        /// Its value in the other.
        theirs: String,
    },

    /// The bytes do not start as a saved sketch does.
    #[error("this is not a saved sketch")]
    NotASketch,

    /// The sketch was saved by a later release.
    #[error("the sketch has format version {found}, and this release reads up to {supported}")]
    NewerVersion {
        /// The version in the file.
        found: u32,
        /// The newest that this release reads.
        supported: u32,
    },

    /// A saved sketch's header, with its attachment, is larger than the caller has room for.
    #[error("the sketch's header takes {size}, and there is room for {limit}")]
    HeaderTooLarge {
        /// The size of the header.
        size: ByteSize,
        /// The most that was allowed.
        limit: ByteSize,
    },

    /// A saved or transmitted state is cut short or changed.
    #[error("the sketch is damaged: {}", .0.0)]
    Damaged(#[from] Malformed),

    /// Reading or writing a saved sketch failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),

    /// The threads, disk or cluster that hold the states failed.
    #[error(transparent)]
    Driver(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Names the graph's vertices, in an error from decoding its double cover.
    #[doc(hidden)]
    #[must_use]
    pub fn out_of_cover(self) -> Self {
        match self {
            Self::NegativeEdge { ends } => {
                Self::NegativeEdge { ends: ends.iter().map(|end| end / 2).collect() }
            }
            Self::NegativeDegree { vertex } => Self::NegativeDegree { vertex: vertex / 2 },
            Self::TooManyCopies { vertex } => Self::TooManyCopies { vertex: vertex / 2 },
            other => other,
        }
    }
}

fn spaced(ends: &[Vertex]) -> String {
    ends.iter().map(Vertex::to_string).collect::<Vec<_>>().join(" ")
}
