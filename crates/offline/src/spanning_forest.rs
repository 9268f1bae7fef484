use graphsketch_model::WeightedEdge;

use crate::UnionFind;
use crate::usable::usable;

/// The edges of a minimum spanning forest, lightest first, by Kruskal's algorithm.
///
/// Ties go to the edge with the smaller ends, so the order of `edges` does not matter.
///
/// ```
/// use graphsketch_offline::model::WeightedEdge;
/// use graphsketch_offline::minimum_spanning_forest;
///
/// let edges = [(0, 1, 3.0), (1, 2, 1.0), (0, 2, 2.0)].map(|(u, v, w)| WeightedEdge::new(u, v, w));
/// assert_eq!(minimum_spanning_forest(3, &edges), edges[1..]);
/// ```
pub fn minimum_spanning_forest(n: usize, edges: &[WeightedEdge]) -> Vec<WeightedEdge> {
    let mut edges: Vec<_> = usable(n, edges).collect();
    // Positive numbers sort as their bits do.
    edges.sort_unstable_by_key(|edge| (edge.weight.to_bits(), edge.u, edge.v));
    let mut trees = UnionFind::new(n);
    edges.retain(|edge| trees.sets() > 1 && trees.union(edge.u, edge.v));
    edges.shrink_to_fit();
    edges
}
