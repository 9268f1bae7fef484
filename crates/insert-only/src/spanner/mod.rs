//! A sparse subgraph that keeps every distance to within a factor, its *stretch*.
//!
//! **Guarantee.** The stretch holds whatever the seed and the order of the stream; only the size
//! is random. With weights the stretch grows by a factor of 1 + ε.
//!
//! **Cost.** At stretch 2k − 1 the default [`Construction`] keeps O(k n^(1 + 1/k)) edges in
//! expectation, and takes constant expected time an edge. With weights, that many edges for each
//! power of 1 + ε between the lightest and the heaviest.
//!
//! **Method.** Trees of small depth grow around randomly chosen centres. A vertex keeps one edge
//! into each tree that it touches, and drops the others, since the tree offers a short way round.
//! Weights are grouped by powers of 1 + ε, and each group gets a spanner of its own (Theorems 3.3
//! and 3.4 of Feigenbaum, Kannan, McGregor, Suri and Zhang, *Graph Distances in the Data-Stream
//! Model*).
//!
//! ```
//! use graphsketch_insert_only::Spanner;
//!
//! let mut spanner = Spanner::builder().stretch(5).seed(7).build()?;
//! for u in 0..200 {
//!     for v in 0..u {
//!         spanner.insert(u, v)?;
//!     }
//! }
//! assert!(spanner.edges().len() < 2000); // of 19,900
//! let distance = spanner.distances().between(150, 199).unwrap();
//! assert!(distance.lower <= 1.0 && distance.upper <= 5.0);
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

mod builder;
mod clusters;
mod distances;
mod elkin;
mod feigenbaum;
mod node;
mod unweighted;
mod weighted;

pub use self::builder::Builder;
pub use self::clusters::Construction;
pub use self::distances::{Bounds, Diameter, Distances};
pub use self::unweighted::Spanner;
pub use self::weighted::WeightedSpanner;
