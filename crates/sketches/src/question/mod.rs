//! What tells one [`GraphSketch`](crate::GraphSketch) from another, for code that is generic over
//! them all.

pub(crate) mod bipartiteness;
#[cfg(feature = "serde")]
mod checked;
pub(crate) mod connectivity;
mod cut;
mod cut_sampling;
pub(crate) mod densest;
mod earned;
pub(crate) mod hyperedges;
mod inspection;
pub(crate) mod minimum_cut;
mod sample;
pub(crate) mod skeleton;
pub(crate) mod spanning_forest;
pub(crate) mod sparsifier;
pub(crate) mod subgraph;

use graphsketch_primitives::cells::Layout;

pub use bipartiteness::ForBipartiteness;
pub use connectivity::ForConnectivity;
pub use cut_sampling::CutSampling;
pub use densest::ForDensestSubgraph;
pub use hyperedges::ForHyperedges;
pub use inspection::Inspection;
pub use minimum_cut::ForMinimumCut;
pub use skeleton::ForSkeleton;
pub use spanning_forest::ForMinimumSpanningForest;
pub use sparsifier::ForSparsifier;

use crate::edges::EdgeKind;
use crate::{Settings, sealed};

/// The default failure probability of questions whose only way to fail is to be undecided.
const DECODING_FAILURE: f64 = 1e-6;
/// The default failure probability of questions that sample. It is higher because their sketches
/// grow with its logarithm divided by ε².
const SAMPLING_FAILURE: f64 = 0.01;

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
