//! One-pass algorithms for graphs that only grow.
//!
//! | Question | Type | Answer |
//! |---|---|---|
//! | Components, spanning forest | [`Connectivity`] | exact |
//! | Two sides | [`Bipartiteness`] | exact |
//! | Minimum spanning forest | [`MinimumSpanningForest`] | exact |
//! | Cuts below k, k-edge-connected blocks, bridges | [`Skeleton`] | exact |
//! | k-vertex-connected blocks | [`VertexSkeleton`] | exact |
//! | Distances, diameter, girth | [`Spanner`], [`WeightedSpanner`] | certain bounds |
//! | Pairs with a common neighbour (takes deletions too) | [`TwoHopPairs`] | estimate and interval |
//! | Connectivity of the latest edges | [`WindowConnectivity`] | exact |
//! | A matching of the latest edges | [`WindowMatching`] | within 3 + ε |
//!
//! Each is configured by a builder, fed through [`Feed`](graphsketch_model::Feed) or edge by edge,
//! and may be asked at any time. All take repeated edges, and none needs the number of vertices in
//! advance. Number the vertices densely from 0, because memory follows the largest number.
//!
//! ```
//! use graphsketch_insert_only::Connectivity;
//!
//! let mut graph = Connectivity::builder().build()?;
//! graph.insert(0, 1)?;
//! graph.insert(2, 3)?;
//! assert_eq!(graph.components().count(), 2);
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

pub mod bipartite;
pub mod blocks;
mod capability;
pub mod certificate;
pub mod connectivity;
mod error;
mod intake;
pub mod mst;
pub mod p2;
pub mod spanner;
mod split;
mod table;
pub mod window;

pub use bipartite::Bipartiteness;
pub use blocks::{Skeleton, VertexSkeleton};
pub use connectivity::Connectivity;
pub use error::Error;
pub use graphsketch_model as model;
pub use mst::MinimumSpanningForest;
pub use p2::TwoHopPairs;
pub use spanner::{Spanner, WeightedSpanner};
pub use window::{Window, WindowConnectivity, WindowMatching};

/// The highest connectivity that can be asked about.
const LARGEST_K: u32 = 1 << 20;
