//! A first look at a graph: several questions, answered from one reading.

pub(crate) mod figures;
mod page;
mod survey;
mod tally;
