//! Linear graph sketches: one pass over a stream of insertions and deletions, in memory that grows
//! with the vertices and hardly with the edges.
//!
//! | Question | Type |
//! |---|---|
//! | Components, spanning forest | [`Connectivity`] |
//! | The same, asked while the stream runs | [`monitor::Monitor`] |
//! | Is it bipartite? | [`Bipartiteness`] |
//! | Edge connectivity up to k, k-skeleton | [`Skeleton`] |
//! | Minimum cut | [`MinimumCut`], [`WeightedMinimumCut`] |
//! | Every cut, s-t cuts | [`Sparsifier`], [`WeightedSparsifier`] |
//! | Minimum spanning forest | [`MinimumSpanningForest`] |
//! | Densest subgraph | [`DensestSubgraph`] |
//! | Hyperedges that span a hypergraph | [`SpanningHyperedges`] |
//!
//! All are a [`GraphSketch`], and are configured, fed, merged and saved alike. Copies of an edge
//! are counted, and it is present while its count is positive. A vertex keeps an exact list until
//! a sketch is smaller, so sparse graphs get exact answers. Whatever is decoded is checked: an
//! answer is right or it is [`Error::Undecided`].
//!
//! ```
//! use graphsketch_sketches::Connectivity;
//!
//! let mut graph = Connectivity::builder().seed(7).build()?;
//! graph.insert(0, 1)?;
//! graph.insert(1, 2)?;
//! graph.delete(0, 1)?;
//! let components = graph.components()?; // asking leaves the sketch usable
//! assert!(components.connected(1, 2) && !components.connected(0, 1));
//! # Ok::<(), graphsketch_sketches::Error>(())
//! ```
//!
//! For a sketch of your own, implement [`VertexSketch`] and give it to a [`CustomSketch`]. With the
//! feature `serde`, sketches, their settings and their answers can be serialised.

mod builder;
mod capability;
mod columns;
mod custom;
mod decode;
pub mod driver;
pub mod edges;
mod error;
mod graph_sketch;
pub mod monitor;
pub mod peel;
pub mod question;
pub mod saved;
mod settings;
mod sync_driver;
mod vertex_sketch;

pub use builder::Builder;
pub use custom::CustomSketch;
pub use error::Error;
pub use graph_sketch::GraphSketch;
pub use graphsketch_model as model;
pub use graphsketch_primitives as primitives;
pub use question::bipartiteness::{Bipartiteness, Bipartition};
pub use question::connectivity::{Components, Connectivity};
pub use question::densest::{DenseSet, DensestSubgraph};
pub use question::hyperedges::SpanningHyperedges;
pub use question::minimum_cut::{Cut, MinimumCut, WeightedMinimumCut};
pub use question::skeleton::{EdgeConnectivity, Skeleton};
pub use question::spanning_forest::MinimumSpanningForest;
pub use question::sparsifier::{Sparsifier, WeightedSparsifier};
pub use question::subgraph::Subgraph;
pub use settings::{Method, Settings};
pub use vertex_sketch::VertexSketch;

/// Keeps a trait to this crate's types, so that it can gain methods.
mod sealed {
    pub trait Sealed {}
}
