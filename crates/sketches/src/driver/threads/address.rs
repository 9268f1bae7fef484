//! Where a vertex is kept: in which shard, and at which slot of it.

use graphsketch_model::Vertex;

/// Few enough that the tail of each shard's run stays in the first-level cache.
pub(super) const SHARDS: usize = 256;
/// Shard s has its buffered entries in queue s modulo this. See [`Queues`](super::queues::Queues).
pub(super) const QUEUES: usize = 8;

/// A vertex's shard, and its slot there.
///
/// The slot is the high bits, so consecutive ids fill every shard densely whatever their number.
/// The low bits are scrambled by it, since hubs often have ids that end alike.
#[inline]
pub(super) fn locate(vertex: Vertex) -> (usize, u32) {
    let slot = vertex >> 8;
    (usize::from(vertex as u8 ^ scramble(slot)), slot)
}

/// The inverse of [`locate`].
#[inline]
pub(super) fn vertex_at(shard: usize, slot: u32) -> Vertex {
    slot << 8 | u32::from(shard as u8 ^ scramble(slot))
}

#[inline]
fn scramble(slot: u32) -> u8 {
    // Every CPU multiplies vectors of 16-bit numbers.
    (((slot ^ slot >> 16) as u16).wrapping_mul(0x9e37) >> 8) as u8
}
