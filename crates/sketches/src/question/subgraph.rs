#[cfg(feature = "serde")]
use graphsketch_model::{Edge, Vertex};
use graphsketch_model::{Guarantee, WeightedEdge};

#[cfg(feature = "serde")]
use super::checked::{deserialize_checked, is_error, is_set};

/// Edges chosen from the graph: a forest, a skeleton or a sparsifier.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Subgraph<E> {
    pub(crate) edges: Vec<E>,
    pub(crate) guarantee: Guarantee,
    epsilon: f64,
}

impl<E> Subgraph<E> {
    /// Edges, in order, that are no estimate.
    pub(crate) fn new(edges: Vec<E>, guarantee: Guarantee) -> Self {
        Self { edges, guarantee, epsilon: 0.0 }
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
    pub(crate) fn weighted(
        mut edges: Vec<WeightedEdge>,
        guarantee: Guarantee,
        epsilon: f64,
    ) -> Self {
        // They come in a few ordered runs, which this sort merges.
        edges.sort_by_key(|edge| (edge.edge(), edge.weight.to_bits()));
        Self { edges, guarantee, epsilon }
    }

    /// The relative error of a sparsifier's cuts or of a forest's weight, or 0 if they are exact.
    ///
    /// For a sparsifier it is more than was asked for if the sketch has far more vertices than it
    /// expected, or was saved with smaller tables than this release gives it.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The sum of the weights.
    pub fn weight(&self) -> f64 {
        self.edges.iter().fold(0.0, |sum, edge| sum + edge.weight)
    }
}

#[cfg(feature = "serde")]
deserialize_checked! {
    Subgraph<Edge> as "Subgraph" { edges: Vec<Edge>, guarantee: Guarantee, epsilon: f64 }
    if |it| {
        it.epsilon == 0.0
            && it.edges.is_sorted()
            && it.edges.iter().all(|edge| is_set(&[edge.u, edge.v]))
    }
}

#[cfg(feature = "serde")]
deserialize_checked! {
    Subgraph<WeightedEdge> as "Subgraph" {
        edges: Vec<WeightedEdge>,
        guarantee: Guarantee,
        epsilon: f64,
    } if |it| {
        is_error(it.epsilon, it.guarantee)
            && it.edges.is_sorted_by_key(|edge| edge.edge())
            && it.edges.iter().all(|edge| edge.weight > 0.0 && is_set(&[edge.u, edge.v]))
    }
}

#[cfg(feature = "serde")]
deserialize_checked! {
    Subgraph<Vec<Vertex>> as "Subgraph" {
        edges: Vec<Vec<Vertex>>,
        guarantee: Guarantee,
        epsilon: f64,
    } if |it| {
        it.epsilon == 0.0
            && it.edges.is_sorted()
            && it.edges.iter().all(|ends| ends.len() > 1 && is_set(ends))
    }
}
