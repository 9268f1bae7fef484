//! What tells one [`GraphSketch`](crate::GraphSketch) from another, for code that is generic over
//! them all.

pub(crate) mod bipartiteness;
pub(crate) mod connectivity;
pub(crate) mod densest;
pub(crate) mod hyperedges;
pub(crate) mod minimum_cut;
pub(crate) mod skeleton;
pub(crate) mod spanning_forest;
pub(crate) mod sparsifier;
pub(crate) mod subgraph;

use graphsketch_primitives::cells::Layout;

pub use bipartiteness::ForBipartiteness;
pub use connectivity::ForConnectivity;
pub use densest::ForDensestSubgraph;
pub use hyperedges::ForHyperedges;
pub use minimum_cut::ForMinimumCut;
pub use skeleton::ForSkeleton;
pub use spanning_forest::ForMinimumSpanningForest;
pub use sparsifier::ForSparsifier;

use crate::edges::EdgeKind;
use crate::{Settings, sealed};

/// The failure probability of questions whose only way to fail is to be undecided.
const RARELY: f64 = 1e-6;
/// The failure probability of questions that sample, where the sample grows with its logarithm.
const SELDOM: f64 = 0.01;

/// A question that sketches can answer: which edges they take, and how large they must be.
///
/// Only this crate implements it; a sketch of your own is a [`VertexSketch`](crate::VertexSketch).
pub trait Question<const L: usize>: sealed::Sealed + 'static {
    /// What the edges are.
    type Kind: EdgeKind<L>;
    /// The name that a saved sketch carries.
    const NAME: &'static str;
    /// The default failure probability.
    const FAILURE_PROBABILITY: f64;
    /// How many states each vertex has.
    const COPIES: u32 = 1;

    /// The edges of a sketch with these settings.
    fn kind(settings: &Settings) -> Self::Kind;

    /// The cells of a sketch with these settings.
    fn layout(settings: &Settings) -> Layout;
}

/// A question with a relative error to choose.
pub trait Approximate: sealed::Sealed {}

/// A question whose answer differs between a multigraph and its simple graph.
pub trait Cuts: sealed::Sealed {}
