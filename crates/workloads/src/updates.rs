use graphsketch_model::{Edge, Seed, Update, Vertex};

use crate::by_source::{BySource, HELD_EDGES};
use crate::graph::Graph;

/// A workload's stream, from [`Workload::updates`](crate::Workload::updates).
///
/// The passing edges of churn are spread evenly among the lasting ones. Each is a hash of its
/// number, so none is stored until its deletion.
#[derive(Clone, Debug)]
pub(crate) struct Updates<'a> {
    graph: &'a Graph,
    sorted: Option<BySource<'a>>,
    seed: Seed,
    /// Lasting edges given so far.
    position: u64,
    /// The smaller end of the last of them.
    source: Vertex,
    /// Passing edges in all, inserted so far, and deleted so far.
    passing: u64,
    inserted: u64,
    deleted: u64,
    /// `position * passing - inserted * edges`: a passing edge is due when it reaches `edges`.
    credit: u64,
}

impl<'a> Updates<'a> {
    pub(crate) fn new(graph: &'a Graph, passing: u64, sorted: bool, seed: Seed) -> Self {
        let sorted = sorted.then(|| BySource::new(graph, HELD_EDGES));
        Self {
            graph,
            sorted,
            seed,
            position: 0,
            source: 0,
            passing,
            inserted: 0,
            deleted: 0,
            credit: 0,
        }
    }

    /// A random pair; in a sorted stream, one that starts at the current source.
    fn passing_edge(&self, number: u64) -> Edge {
        let bits = self.seed.derive(number).get();
        let below = |bits: u32, limit: u32| ((u64::from(bits) * u64::from(limit)) >> 32) as Vertex;
        let vertices = self.graph.vertices;
        if self.sorted.is_some() {
            let u = self.source;
            return Edge::new(u, u + 1 + below(bits as u32, vertices - u - 1));
        }
        let (u, v) = (below((bits >> 32) as u32, vertices), below(bits as u32, vertices - 1));
        Edge::new(u, v + Vertex::from(v >= u))
    }

    fn delete_oldest(&mut self) -> Option<Update> {
        (self.deleted < self.inserted).then(|| {
            let Edge { u, v } = self.passing_edge(self.deleted);
            self.deleted += 1;
            Update::delete(u, v)
        })
    }
}

impl Iterator for Updates<'_> {
    type Item = Update;

    #[inline]
    fn next(&mut self) -> Option<Update> {
        // A passing edge lives for about a quarter of the stream.
        if self.inserted - self.deleted > self.passing.div_ceil(4) {
            return self.delete_oldest();
        }
        if self.inserted < self.passing && self.credit >= self.graph.edges {
            self.credit -= self.graph.edges;
            self.inserted += 1;
            return Some(self.passing_edge(self.inserted - 1).into());
        }
        if self.position == self.graph.edges {
            return self.delete_oldest();
        }
        let edge = match &mut self.sorted {
            None => self.graph.edge(self.position),
            Some(sorted) => sorted.edge(self.position),
        };
        if self.sorted.is_some() && edge.u != self.source && self.deleted < self.inserted {
            return self.delete_oldest();
        }
        self.source = edge.u;
        self.position += 1;
        self.credit += self.passing;
        Some(edge.into())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.graph.edges - self.position + 2 * self.passing;
        let left = usize::try_from(left - self.inserted - self.deleted).ok();
        (left.unwrap_or(usize::MAX), left)
    }
}
