//! The questions about a whole stream. Each file adds its methods to the engine and, where a linear
//! sketch answers it, to the sketch with labels.

pub(crate) mod bipartite;
pub(crate) mod blocks;
pub(crate) mod bridges;
pub(crate) mod clusters;
pub(crate) mod components;
pub(crate) mod connectivity;
mod crossing;
pub(crate) mod densest;
pub(crate) mod distances;
pub(crate) mod edges;
mod forest;
pub(crate) mod mincut;
pub(crate) mod mst;
pub(crate) mod p2;
pub(crate) mod pairs;
pub(crate) mod span;
pub(crate) mod spanner;
pub(crate) mod sparsify;
pub(crate) mod thresholds;
pub(crate) mod triangles;
pub(crate) mod window;
