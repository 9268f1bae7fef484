//! The most memory that the algorithms allocate, for callers that have a budget.
//!
//! Each bound is in bytes, for a graph of `n` vertices and `m` edges, and includes the answer. The
//! tests check them against a counting allocator.

/// Allowance for what does not grow with the graph.
const FIXED: u64 = 4 << 10;

/// For [`Adjacency::minimum_cut_below`](crate::Adjacency::minimum_cut_below), the graph included,
/// and for [`minimum_cut`](crate::minimum_cut) beside its input.
///
/// The weights are `counts` if they and the search's bound are whole numbers below 2²³. Without a
/// bound, the lightest vertex takes its place.
pub fn minimum_cut(n: u64, m: u64, counts: bool) -> u64 {
    // Flows take the most for each vertex. A contraction holds two graphs.
    let (flows, contraction) = if counts { (24, 32) } else { (48, 48) };
    FIXED + (72 * n + flows * m).max(44 * n + contraction * m)
}

/// For [`densest_by_peeling`](crate::densest_by_peeling), beside its input.
pub fn densest_by_peeling(n: u64, m: u64) -> u64 {
    FIXED + 32 * n + 8 * m
}

/// For [`densest_subgraph`](crate::densest_subgraph), beside its input.
pub fn densest_subgraph(n: u64, m: u64) -> u64 {
    FIXED + 80 * n + 48 * m
}
