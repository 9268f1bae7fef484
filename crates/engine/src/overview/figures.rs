//! What a summary of a graph holds.

use serde::{Deserialize, Serialize};

/// A first look at a graph, from [`Engine::summary`](crate::Engine::summary). Loops are dropped, and
/// repeats and both directions of an edge count once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overview {
    /// The number of edges.
    pub edges: u64,
    /// The number of components.
    pub components: usize,
    /// The vertices in the largest component.
    pub largest: usize,
    /// Whether the vertices split into two sides with every edge between them.
    pub bipartite: bool,
    /// The numbers of neighbours.
    pub degrees: Degrees,
    /// The number of triangles.
    pub triangles: u64,
    /// The interval that holds the number of triangles 19 times in 20.
    pub triangles_interval: [u64; 2],
    /// The names of the fields above that are estimates.
    pub estimated: Vec<String>,
    #[serde(skip)]
    pub(super) details: Details,
}

/// How many neighbours the vertices have.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Degrees {
    /// The least.
    pub min: u32,
    /// That of the middle vertex, or the lower of the two in the middle.
    pub median: u32,
    /// The mean.
    pub mean: f64,
    /// The greatest.
    pub max: u32,
}

/// What only the page shows.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Details {
    pub(super) title: String,
    pub(super) reading: String,
    pub(super) warnings: Vec<String>,
    /// The vertices of greatest degree, by label.
    pub(super) hubs: Vec<(String, u32)>,
    /// The sizes of the largest components, each with the labels of its first few vertices.
    pub(super) components: Vec<(u32, Vec<String>)>,
    pub(super) degree_bins: Bins,
    pub(super) size_bins: Bins,
}

/// How many values are 0, 1, 2 to 3, 4 to 7, and so on.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Bins(pub(super) Vec<u64>);

impl Bins {
    pub(super) fn add(&mut self, value: u32, times: u64) {
        let bin = (u32::BITS - value.leading_zeros()) as usize;
        if times > 0 {
            self.0.resize(self.0.len().max(bin + 1), 0);
            self.0[bin] += times;
        }
    }

    /// The least and the greatest value of a bin.
    pub(super) fn range(bin: usize) -> (u64, u64) {
        ((1 << bin) / 2, (1 << bin) - 1)
    }
}
