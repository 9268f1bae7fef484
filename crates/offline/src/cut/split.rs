//! A cut, and how to weigh one.

use graphsketch_model::{Vertex, WeightedEdge};

/// Two sums of weights within this fraction of each other are taken as equal, since the order of
/// addition alone can part them.
pub(super) const ROUNDING: f64 = 1e-13;

/// A split of the vertices in two.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// The total weight of the edges that cross.
    pub value: f64,
    /// The vertices on one side, in increasing order.
    pub side: Vec<Vertex>,
}

/// The weight of the edges with one end `inside`.
pub(super) fn crossing_weight(edges: impl Iterator<Item = WeightedEdge>, inside: &[bool]) -> f64 {
    let crossing = edges.filter(|edge| inside[edge.u as usize] != inside[edge.v as usize]);
    crossing.fold(0.0, |sum, edge| sum + edge.weight)
}

/// For each of `n` vertices, whether it is in `side`.
pub(super) fn membership(n: usize, side: &[Vertex]) -> Vec<bool> {
    let mut inside = vec![false; n];
    side.iter().for_each(|&v| inside[v as usize] = true);
    inside
}
