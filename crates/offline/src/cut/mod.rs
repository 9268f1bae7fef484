//! Cuts and flows.

mod bounded_queue;
mod flow_network;
mod growing_sink;
mod k_connected;
mod minimum;
mod padberg_rinaldi;
mod residual;
mod scan;
mod split;

pub use flow_network::FlowNetwork;
pub use k_connected::contract_k_connected;
pub(crate) use k_connected::core;
pub use minimum::{minimum_cut, minimum_cut_below};
pub(crate) use residual::bottleneck;
pub use split::Cut;
