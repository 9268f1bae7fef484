//! From states to edges: the steps that every question is made of.
//!
//! A [`Decoder`] first reads the listed edges. A [`Residual`](residual::Residual) is what the tables of one weight
//! class hold beyond the edges known so far. Summed over a supernode, which is a set of vertices
//! that have been joined, it leaves just the unknown edges that leave the set. Each round decodes
//! some of those and joins more supernodes, until every sum is zero.

mod census;
mod certificate;
mod claim;
mod decoder;
mod forest;
mod known;
mod lightest;
mod residual;
mod shared_union_find;
mod snapshot;
mod tally;
mod vertex_set;

pub(crate) use census::Census;
pub(crate) use decoder::Decoder;
pub(crate) use known::{Known, WeightClasses};
pub(crate) use tally::Tally;
pub(crate) use vertex_set::VertexSet;
