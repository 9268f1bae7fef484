//! Connectivity while the stream is still running: are two vertices connected now, and how many
//! components are there?
//!
//! **Guarantee.** An answer is exact or verified, or the query is
//! [undecided](crate::Error::Undecided) and the monitor stays usable. Every query reads the same
//! cells, so the chance of that is measured, not proved.
//! A stream that keeps deleting the edges of [`Monitor::forest`] uses up the edges that
//! can be decoded, and makes queries undecided, but not wrong.
//!
//! **Cost.** The states of [`Connectivity`](crate::Connectivity), about 270 bytes a vertex, and up
//! to 1 KiB of buffer at a busy one. A query takes O(log n) time if no forest edge was deleted.
//! Otherwise it searches the smaller side of each cut for an edge out, and as a rule finds one
//! within a few vertices. A search that has to go far leaves sums behind, about a third of the
//! states' size, so that later ones take O(log n) time too, besides the updates since.
//!
//! **Method.** A spanning forest is kept as Euler tours, and only the other edges enter the states.
//! An insertion joins two trees at once, and a deletion marks its forest edge. A query cuts the
//! marked edges and looks for replacements: in the lists near the cut, and then in the sum of a
//! side's sketches (Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*).
//! A checksum over each tour shows when a large side has no edge out, without reading it.
//!
//! [`Monitor::apply`] reports splits and joins. [`Monitor::save`] and [`Monitor::load`] carry a
//! monitor over a restart, and [`Monitor::from_sketch`] starts one from a sketch.
//!
//! ```
//! use graphsketch_sketches::monitor::Monitor;
//! use graphsketch_sketches::model::Feed;
//!
//! let mut graph = Monitor::builder().seed(7).build()?;
//! graph.feed_from([(0, 1), (1, 2), (2, 0)])?;
//! graph.delete(0, 1)?;
//! assert!(graph.connected(0, 1)?);
//! graph.delete(1, 2)?;
//! assert!(!graph.connected(0, 1)?);
//! assert_eq!(graph.component_count()?, 2);
//! # Ok::<(), graphsketch_sketches::Error>(())
//! ```

mod builder;
mod capability;
mod change;
mod checksum;
mod forest;
mod graph;
#[cfg(test)]
mod growth;
mod marks;
mod repair;
mod saved;
mod search;
mod slots;
mod spares;
mod sums;
mod treap;
mod word_map;

pub use builder::MonitorBuilder;
pub use change::{Change, ChangeKind};
pub use graph::Monitor;
