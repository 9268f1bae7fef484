//! The driver: one tape of states in vertex order, and sorted runs of what is still to be applied.
//!
//! When the runs outgrow the states, one merge applies them all and writes the states anew. So
//! every scan of the states is paid for by as many bytes of entries.

mod chunks;
mod editor;
mod intake;
mod on_disk;
mod query;
mod records;
mod slab;
mod tapes;

pub(crate) use self::on_disk::OnDisk;
