use graphsketch_model::{Guarantee, WeightedEdge};

/// Edges chosen from the graph: a forest, a skeleton or a sparsifier.
#[derive(Clone, Debug, PartialEq)]
pub struct Subgraph<E> {
    pub(crate) edges: Vec<E>,
    pub(crate) guarantee: Guarantee,
}

impl<E> Subgraph<E> {
    /// Edges, in order, that are no estimate.
    pub(crate) fn new(edges: Vec<E>, guarantee: Guarantee) -> Self {
        Self { edges, guarantee }
    }

    /// The edges, in order of their ends.
    pub fn edges(&self) -> &[E] {
        &self.edges
    }

    /// The edges, in order of their ends.
    pub fn into_edges(self) -> Vec<E> {
        self.edges
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

impl Subgraph<WeightedEdge> {
    pub(crate) fn weighted(mut edges: Vec<WeightedEdge>, guarantee: Guarantee) -> Self {
        edges.sort_unstable_by_key(|edge| (edge.edge(), edge.weight.to_bits()));
        Self { edges, guarantee }
    }

    /// The sum of the weights.
    pub fn weight(&self) -> f64 {
        self.edges.iter().fold(0.0, |sum, edge| sum + edge.weight)
    }
}
