use graphsketch_model::{Vertex, WeightedEdge};
use graphsketch_offline::UnionFind;

/// A split of the vertices in two, with the edges between the sides.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// The number or total weight of the crossing edges.
    pub value: f64,
    /// The smaller side, in increasing order.
    pub side: Vec<Vertex>,
    /// The edges that leave the side, in order of their ends. In a multigraph an edge appears once,
    /// with its weight times its copies.
    pub crossing: Vec<WeightedEdge>,
}

impl Cut {
    /// The cut around the vertices that are `inside`. `edges` must have all that cross it.
    pub(crate) fn new(inside: &[bool], edges: impl IntoIterator<Item = WeightedEdge>) -> Self {
        let crosses = |edge: &WeightedEdge| inside[edge.u as usize] != inside[edge.v as usize];
        let mut crossing: Vec<_> = edges.into_iter().filter(crosses).collect();
        crossing.sort_unstable_by_key(|edge| (edge.edge(), edge.weight.to_bits()));
        let smaller = 2 * inside.iter().filter(|&&inside| inside).count() <= inside.len();
        let side = (0..).zip(inside).filter(|&(_, &it)| it == smaller).map(|(v, _)| v).collect();
        Self { value: crossing.iter().fold(0.0, |sum, edge| sum + edge.weight), side, crossing }
    }

    /// The empty cut around a smallest component, if there are several.
    pub(crate) fn around_smallest(components: &UnionFind) -> Option<Self> {
        let all = 0..components.len() as Vertex;
        let member = all.clone().min_by_key(|&vertex| components.size_of(vertex));
        let root = components.root(member.filter(|_| components.sets() > 1)?);
        Some(Self::new(&all.map(|vertex| components.root(vertex) == root).collect::<Vec<_>>(), []))
    }

    /// For each vertex, whether its label is in `side`.
    pub(crate) fn expand(side: &[u32], labels: &[u32]) -> Vec<bool> {
        let mut inside = vec![false; labels.len()];
        side.iter().for_each(|&label| inside[label as usize] = true);
        labels.iter().map(|&label| inside[label as usize]).collect()
    }
}
