/// A vertex of the graph that the trees grow in: a vertex or, with weights, one class's copy of it.
pub(super) type Node = u32;

/// Two nodes as one key, in this order.
#[inline]
pub(super) fn key(first: Node, second: Node) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}
