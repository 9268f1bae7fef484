//! What counts of the vertices and edges that a caller gives.

use graphsketch_model::{MAX_VERTICES, WeightedEdge};

/// How many of the numbers `0..n` are vertices.
pub(crate) fn vertex_count(n: usize) -> usize {
    n.min(MAX_VERTICES as usize)
}

/// The edges that count in a graph on `0..n`.
pub(crate) fn usable<E: Copy + Into<WeightedEdge>>(
    n: usize,
    edges: &[E],
) -> impl Iterator<Item = WeightedEdge> + Clone {
    let n = vertex_count(n);
    edges.iter().map(|&edge| edge.into()).filter(move |edge| is_usable(n, edge))
}

/// Whether an edge counts in a graph of `n` vertices.
#[inline]
pub(crate) fn is_usable(n: usize, edge: &WeightedEdge) -> bool {
    let WeightedEdge { u, v, weight } = *edge;
    u != v && (u.max(v) as usize) < n && weight > 0.0 && weight.is_finite()
}
