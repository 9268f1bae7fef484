//! From a source to batches of numbered updates.

pub(crate) mod chunk;
pub(crate) mod final_graph;
pub(crate) mod part;
pub(crate) mod source;
pub(crate) mod stream;
pub(crate) mod summary;
