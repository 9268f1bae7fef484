//! The vocabulary that the graphsketch crates share.
//!
//! A graph arrives as a stream of [`Update`]s. An algorithm takes them through [`Feed`], draws its
//! randomness from a [`Seed`], and labels each answer with a [`Guarantee`]. One that reads its
//! stream several times takes a [`Replay`].
//!
//! ```
//! use graphsketch_model::{ByteSize, Edge, Update};
//!
//! let stream = [Update::insert(7, 2), Update::delete(2, 7)];
//! assert!(stream.iter().all(|update| update.edge() == Edge::new(2, 7)));
//! assert_eq!(stream.iter().map(|update| update.op.sign()).sum::<i64>(), 0);
//! assert_eq!("64MiB".parse::<ByteSize>()?.bytes(), 64 << 20);
//! # Ok::<(), graphsketch_model::ParameterError>(())
//! ```

mod byte_size;
mod capability;
mod edge;
mod feed;
mod guarantee;
mod parameter;
#[cfg(feature = "petgraph")]
pub mod petgraph;
pub mod replay;
mod seed;
mod update;
pub mod wire;

pub use byte_size::ByteSize;
pub use capability::{ConnectedComponents, SpanningEdges};
pub use edge::{Edge, MAX_VERTICES, Vertex, WeightedEdge};
pub use feed::{Feed, Stats};
pub use guarantee::{Guarantee, Profile};
pub use parameter::ParameterError;
pub use replay::Replay;
pub use seed::Seed;
pub use update::{HyperUpdate, Op, Update, WeightedUpdate};
