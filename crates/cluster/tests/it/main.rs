//! Clusters whose ranks are threads of this process, connected over loopback.

mod answers;
mod failures;
mod joining;
mod loopback;
mod own_sketch;
mod secrecy;
mod shares;
