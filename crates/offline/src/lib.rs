//! Exact algorithms for the graphs that sketches decode to.
//!
//! | Question | Item |
//! |---|---|
//! | Components | [`UnionFind`] |
//! | Minimum cut | [`minimum_cut`], [`minimum_cut_below`] |
//! | Minimum cuts between pairs | [`FlowNetwork`] |
//! | A smaller graph with the same small cuts | [`contract_k_connected`], [`sparse_certificate`] |
//! | Dense subgraph | [`densest_subgraph`], [`densest_by_peeling`], [`degeneracy`] |
//! | Minimum spanning forest | [`minimum_spanning_forest`] |
//! | Bipartiteness | [`two_colour`] |
//! | Distances, diameter, girth | [`Adjacency`] |
//!
//! A graph is a count `n` and a slice of edges on the vertices `0..n`. Where weights count, an
//! [`Edge`](model::Edge) weighs 1. Parallel edges are allowed. Loops are ignored, as are edges with
//! an end from `n` up or with a weight that is not positive and finite. Everything is deterministic,
//! takes space linear in `n` and the edges, and keeps its stack flat however deep the graph.
//! [`memory`] has bounds in bytes.
//!
//! ```
//! use graphsketch_offline::model::Edge;
//! use graphsketch_offline::{Adjacency, minimum_cut};
//!
//! // A triangle and a square, joined by one edge.
//! let edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 6), (6, 3)]
//!     .map(|(u, v)| Edge::new(u, v));
//! let cut = minimum_cut(7, &edges).ok_or("fewer than two vertices")?;
//! assert_eq!((cut.value, cut.side), (1.0, vec![0, 1, 2]));
//! assert_eq!(Adjacency::new(7, &edges).girth(), Some(3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adjacency;
mod certificate;
mod colouring;
mod cut;
mod degeneracy;
mod densest;
mod diameter;
mod distance;
mod girth;
pub mod memory;
mod peeling;
mod spanning_forest;
mod union_find;
mod usable;
mod weights;

pub use adjacency::Adjacency;
pub use certificate::sparse_certificate;
pub use colouring::{OddCycle, two_colour};
pub use cut::{Cut, FlowNetwork, contract_k_connected, minimum_cut, minimum_cut_below};
pub use degeneracy::degeneracy;
pub use densest::densest_subgraph;
pub use diameter::Diameter;
pub use distance::UNREACHABLE;
pub use graphsketch_model as model;
pub use peeling::{DenseSubgraph, densest_by_peeling};
pub use spanning_forest::minimum_spanning_forest;
pub use union_find::UnionFind;
