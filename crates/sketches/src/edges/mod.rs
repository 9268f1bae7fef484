//! The one [`VertexSketch`](crate::VertexSketch) behind every question: a vertex's incidence
//! vector, listed while it is short and sketched once that is smaller.
//!
//! An edge with r ends has the coefficient r − 1 at the first and −1 at each of the others. These
//! add up to zero, so when the vectors of a set of vertices are added, the edges inside the set
//! cancel and those that leave it remain.
//!
//! An edge's weight puts it in a *weight class*, and its hash on a *level*: half of all edges are
//! on level 0, a quarter on level 1, and so on. The API calls these a `layer` and a `tier`. In each
//! weight class a vertex keeps the levels below some *depth* in a [`Table`] of cells, and lists the
//! other edges. It picks the depth that takes the fewest bytes. So even a sketched vertex knows a
//! random hundred or so of its edges exactly, and those usually settle connectivity before any cell
//! is decoded.
//!
//! Programs need this module only to decode states in a way of their own.

mod hyper;
mod kind;
mod list;
mod neighbourhood;
mod plain;
mod sketch;
mod table;
mod weighted;

pub use hyper::Hyper;
pub use kind::{EdgeKind, Entry, PairKind, coefficients};
pub(crate) use list::{cancel_short_list, has_repeats};
pub use neighbourhood::Neighbourhood;
pub use plain::Plain;
pub use sketch::EdgeSketch;
pub use table::Table;
pub use weighted::Weighted;

/// The sketch of a graph without weights, in cells of 16 bytes.
pub type PlainSketch = EdgeSketch<Plain, 4>;
/// The sketch of a weighted graph, in cells of 28 bytes.
pub type WeightedSketch = EdgeSketch<Weighted, 7>;
