//! Answers questions about graphs too large or too changeable to store, from a stream of edge
//! insertions and deletions that it reads once if it must and a few times if it can.
//!
//! This crate gathers the others. Each module is a crate that can also be used alone, and sits
//! behind a feature of its name. The vocabulary that they share is at the top level.
//!
//! Start with the module `engine`, which goes from files or names to labelled answers as the command
//! does. Below it, vertices are numbers, and every algorithm reads alike: configure, feed, ask.
//!
//! ```
//! use graphsketch::sketches::Connectivity;
//!
//! let mut graph = Connectivity::builder().seed(7).build()?;
//! graph.insert(0, 1)?;
//! graph.insert(1, 2)?;
//! graph.delete(0, 1)?;
//! assert_eq!(graph.components()?.count(), 2);
//! # Ok::<(), graphsketch::sketches::Error>(())
//! ```

#[cfg(feature = "cluster")]
pub use graphsketch_cluster as cluster;
#[cfg(feature = "engine")]
pub use graphsketch_engine as engine;
#[cfg(feature = "external")]
pub use graphsketch_external as external;
#[cfg(feature = "formats")]
pub use graphsketch_formats as formats;
#[cfg(feature = "insert-only")]
pub use graphsketch_insert_only as insert_only;
#[cfg(feature = "lower-bounds")]
pub use graphsketch_lower_bounds as lower_bounds;
pub use graphsketch_model::*;
#[cfg(feature = "offline")]
pub use graphsketch_offline as offline;
#[cfg(feature = "passes")]
pub use graphsketch_passes as passes;
#[cfg(feature = "primitives")]
pub use graphsketch_primitives as primitives;
#[cfg(feature = "sketches")]
pub use graphsketch_sketches as sketches;
#[cfg(feature = "sublinear")]
pub use graphsketch_sublinear as sublinear;
#[cfg(feature = "triangles")]
pub use graphsketch_triangles as triangles;
#[cfg(feature = "workloads")]
pub use graphsketch_workloads as workloads;
