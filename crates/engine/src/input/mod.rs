//! From a source to batches of numbered updates.

pub(crate) mod chunk;
pub(crate) mod final_graph;
mod net;
pub(crate) mod part;
mod repeats;
pub(crate) mod source;
pub(crate) mod stream;
pub(crate) mod summary;
