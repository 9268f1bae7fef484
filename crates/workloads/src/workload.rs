use std::collections::BTreeSet;

use graphsketch_model::{Edge, ParameterError, Seed, Update, WeightedUpdate};

use crate::graph::Graph;
use crate::updates::Updates;
use crate::{Family, Truth};

/// The settings of a [`Workload`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct WorkloadBuilder {
    family: Family,
    seed: Seed,
    churn: f64,
    max_weight: u32,
    sorted: bool,
    shuffle_vertices: bool,
}

impl WorkloadBuilder {
    /// Sets the seed. The graph depends only on it, the family and [`Self::shuffle_vertices`].
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Adds this many passing edges for each lasting one, up to 100: random pairs, inserted and
    /// later deleted. One may be a second copy of a lasting edge. The default is none.
    pub fn churn(self, churn: f64) -> Self {
        Self { churn, ..self }
    }

    /// Draws each edge's weight from the integers 1 to `max_weight`. The default is 1.
    pub fn max_weight(self, max_weight: u32) -> Self {
        Self { max_weight, ..self }
    }

    /// Orders the stream by its first vertex, as adjacency lists are, instead of at random. This
    /// holds a word for each vertex and up to 256 MiB of edges, and takes a pass for each such load.
    pub fn sorted(self, sorted: bool) -> Self {
        Self { sorted, ..self }
    }

    /// Whether vertices are numbered at random, which is the default. If not, a path runs 0, 1, 2
    /// and a block is a range.
    pub fn shuffle_vertices(self, shuffle_vertices: bool) -> Self {
        Self { shuffle_vertices, ..self }
    }

    /// The workload.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the family has no graph of that size.
    pub fn build(self) -> Result<Workload, ParameterError> {
        ParameterError::check_range("churn", self.churn, 0.0, 100.0)?;
        ParameterError::check_range("the largest weight", self.max_weight, 1, u32::MAX)?;
        // An algorithm under test is often given the same seed, and must not share its hashes.
        let seed = self.seed.derive(u64::from_le_bytes(*b"workload"));
        let graph = Graph::new(self.family, seed.derive(0), self.shuffle_vertices)?;
        let mut cut = BTreeSet::new();
        if matches!(self.family, Family::PlantedCut { .. }) && self.max_weight > 1 {
            let crossing = &graph.parts[0];
            cut.extend((0..crossing.edges).map(|number| graph.named(crossing.edge(number))));
        }
        Ok(Workload {
            passing: (graph.edges as f64 * self.churn).round() as u64,
            churn_seed: seed.derive(1),
            weight_seed: seed.derive(2),
            settings: self,
            graph,
            cut,
        })
    }
}

/// A stream of updates that can be replayed, and the right answers for it.
#[derive(Clone, Debug)]
pub struct Workload {
    settings: WorkloadBuilder,
    graph: Graph,
    passing: u64,
    churn_seed: Seed,
    weight_seed: Seed,
    /// The edges that keep weight 1, so that a planted cut stays the minimum.
    cut: BTreeSet<Edge>,
}

impl Workload {
    /// Starts with a graph of this family, in random order, without churn or weights.
    pub fn builder(family: Family) -> WorkloadBuilder {
        WorkloadBuilder {
            family,
            seed: Seed::default(),
            churn: 0.0,
            max_weight: 1,
            sorted: false,
            shuffle_vertices: true,
        }
    }

    /// The number of vertices. They are numbered from 0, and an isolated one is in no update.
    pub fn vertex_count(&self) -> u32 {
        self.graph.vertices
    }

    /// The number of edges left at the end, repeats included.
    pub fn edge_count(&self) -> u64 {
        self.graph.edges
    }

    /// The length of the stream.
    pub fn update_count(&self) -> u64 {
        self.graph.edges + 2 * self.passing
    }

    /// The stream, from its start. Each update has its smaller end first.
    pub fn updates(&self) -> impl Iterator<Item = Update> + Clone {
        Updates::new(&self.graph, self.passing, self.settings.sorted, self.churn_seed)
    }

    /// The same stream with weights.
    pub fn weighted_updates(&self) -> impl Iterator<Item = WeightedUpdate> + Clone {
        self.updates().map(|update| update.weighted(self.weight(update.edge())))
    }

    /// The edges left at the end, repeats included, in no particular order.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.graph.laid_out().map(|pair| self.graph.named(pair))
    }

    /// The weight of every copy of this edge.
    pub fn weight(&self, edge: Edge) -> f64 {
        if self.cut.contains(&edge) {
            return 1.0;
        }
        let bits = self.weight_seed.derive(u64::from(edge.u) << 32 | u64::from(edge.v)).get();
        (1 + bits % u64::from(self.settings.max_weight)) as f64
    }

    /// The right answers. Where the family does not fix them, this takes a pass over the edges and
    /// four bytes a vertex.
    pub fn truth(&self) -> Truth {
        Truth::of(self.settings.family, &self.graph)
    }
}
