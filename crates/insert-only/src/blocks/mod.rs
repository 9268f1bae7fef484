//! The parts of a graph that fewer than k edges, or fewer than k vertices, cannot take apart.
//!
//! - A *k-edge block* is a maximal set of two or more vertices, no two of which are separated by
//!   removing fewer than k edges. These blocks are disjoint.
//! - A *k-vertex block* is a maximal set of at least k (and two) vertices, no two of which are
//!   separated by removing fewer than k other vertices. Neighbours are never separated, so a bridge
//!   is a 2-vertex block and a lone triangle a 3-vertex block. Two blocks share fewer than k vertices.
//!
//! The paths that hold a block together may run outside it. For k = 1 both kinds are the components,
//! and the 2-vertex blocks are the biconnected components.
//!
//! **Guarantee.** Exact, for every k.
//!
//! **Cost.** O(kn) edges, and O(log n) amortised time an edge. Finding the blocks takes linear time
//! for k ≤ 2. Beyond that it takes a few local flows a vertex, which is near-linear time on real
//! graphs. A long chain of cuts that each have four edges or more, or three vertices or more, takes
//! quadratic time; such cuts count from k = 5 and k = 4.
//!
//! **Method.** The union of k scan-first forests is a strong [certificate](crate::certificate) of
//! both kinds of connectivity. Each of its biconnected components is split along small cuts until
//! none is left that separates two candidates.
//!
//! ```
//! use graphsketch_insert_only::{Skeleton, VertexSkeleton};
//! use graphsketch_insert_only::model::Feed;
//!
//! // Two triangles that share vertex 2, and a tail.
//! let edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2), (4, 5)];
//! let mut by_edges = Skeleton::builder().k(2).build()?;
//! by_edges.feed_from(edges)?;
//! assert_eq!(by_edges.blocks(), [[0, 1, 2, 3, 4]]);
//! let mut by_vertices = VertexSkeleton::builder().k(2).build()?;
//! by_vertices.feed_from(edges)?;
//! assert_eq!(by_vertices.blocks(), [vec![0, 1, 2], vec![2, 3, 4], vec![4, 5]]);
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

mod biconnected;
mod network;
mod part;
mod skeleton;
mod splitter;

pub use self::skeleton::{EdgeForests, Skeleton, VertexForests, VertexSkeleton};
