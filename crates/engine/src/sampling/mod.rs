//! The estimators and testers in o(n) space, which hold a sample of the vertices.

pub(crate) mod estimate;
mod memory;
pub(crate) mod run;
mod shard;
pub(crate) mod test;
