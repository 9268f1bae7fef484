//! How many triangles a graph has, from one pass over a stream of insertions and deletions.
//!
//! **Guarantee.** The count is exact while the whole graph is kept. Beyond that it is an estimate
//! with an interval. At a fixed rate the estimate is unbiased, which is proved. The interval's
//! coverage is measured, on the inputs that are worst for it. Repeats and both directions of an
//! edge count once.
//!
//! **Cost.** Eight bytes for each sampled edge, and nothing for a vertex. An update costs two
//! hashes. A query takes time O(s√s) for s sampled edges.
//!
//! **Method.** Pagh and Tsourakakis, *Colorful Triangle Counting and a MapReduce Implementation*:
//! hash each vertex to one of N colours, and keep the edges whose ends have the same colour. That
//! keeps one edge in N, and one triangle in N². An insertion and its deletion are kept or dropped
//! together, so the sample is linear: it takes deletions, and shards merge. When it outgrows its
//! room, each colour splits in two.
//!
//! ```
//! use graphsketch_triangles::Triangles;
//! use graphsketch_triangles::model::Feed;
//!
//! let mut graph = Triangles::builder().build()?;
//! graph.feed_from([(0, 1), (1, 2), (2, 0), (2, 3), (3, 0)])?;
//! graph.delete(2, 3)?;
//! assert_eq!(graph.count()?.estimate, 1.0);
//! # Ok::<(), graphsketch_triangles::Error>(())
//! ```

mod census;
mod counter;
mod error;
mod interval;
mod sample;

pub use counter::{Builder, Count, Triangles};
pub use error::Error;
pub use graphsketch_model as model;
