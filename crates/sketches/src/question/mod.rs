//! What tells one [`GraphSketch`](crate::GraphSketch) from another, for code that is generic over
//! them all.

pub(crate) mod bipartiteness;
#[cfg(feature = "serde")]
mod checked;
pub(crate) mod connectivity;
mod cut;
mod cut_sampling;
mod definition;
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

pub use bipartiteness::ForBipartiteness;
pub use connectivity::ForConnectivity;
pub use cut_sampling::CutSampling;
pub use definition::{Approximate, Cuts, Question};
pub use densest::ForDensestSubgraph;
pub use hyperedges::ForHyperedges;
pub use inspection::Inspection;
pub use minimum_cut::ForMinimumCut;
pub use skeleton::ForSkeleton;
pub use spanning_forest::ForMinimumSpanningForest;
pub use sparsifier::ForSparsifier;
