//! What timely leaves to its caller: finding the peers, trusting them, encrypting, and noticing
//! their loss.

mod cipher;
mod handshake;
mod link;
mod mesh;

use std::time::Duration;

pub(crate) use link::Link;
pub(crate) use mesh::{Mesh, connect};

use crate::{Hosts, Token};

/// Who this process is in the cluster.
#[derive(Debug)]
pub(crate) struct Member {
    pub(crate) hosts: Hosts,
    pub(crate) rank: usize,
    pub(crate) token: Token,
    pub(crate) timeout: Duration,
}
