//! A growing graph in which vertices that are well enough connected are merged.

use graphsketch_model::{Edge, Vertex, WeightedEdge};
use graphsketch_offline::contract_k_connected;

use crate::key::{Entry, PLAIN};
use crate::sample::Plan;

/// What contracting or cutting takes for each vertex, with its label and degree. This and the bytes
/// for an edge follow [`graphsketch_offline::memory`].
const BYTES_PER_VERTEX: f64 = 88.0;

/// Vertices grouped into *supernodes*, and the edges between those.
pub(crate) struct Contraction<const W: usize> {
    /// Each vertex's supernode. It is empty while every vertex is its own.
    labels: Vec<u32>,
    vertices: usize,
    pub supernodes: usize,
    pub edges: Vec<Entry<W>>,
}

impl<const W: usize> Contraction<W> {
    /// An edge's entry, a copy with supernodes for ends, and adjacency lists.
    const BYTES_PER_EDGE: f64 = (size_of::<Entry<W>>()
        + size_of::<WeightedEdge>()
        + if W == PLAIN { 32 } else { 48 }) as f64;

    /// The plan of a question that adds its samples to a contraction, and has so much room a vertex.
    pub(crate) fn plan(room: f64) -> Plan {
        Plan { bytes_per_entry: Self::BYTES_PER_EDGE, ..Plan::new(BYTES_PER_VERTEX, room) }
    }

    pub(crate) fn new(vertices: usize) -> Self {
        Self { labels: Vec::new(), vertices, supernodes: vertices, edges: Vec::new() }
    }

    #[inline(always)]
    fn label(&self, vertex: Vertex) -> u32 {
        self.labels.get(vertex as usize).copied().unwrap_or(vertex)
    }

    /// An edge with its ends' supernodes for ends.
    #[inline(always)]
    pub(crate) fn contracted(&self, edge: Edge) -> Edge {
        Edge::new(self.label(edge.u), self.label(edge.v))
    }

    #[inline(always)]
    pub(crate) fn separates(&self, edge: Edge) -> bool {
        self.label(edge.u) != self.label(edge.v)
    }

    /// Each vertex's supernode.
    pub(crate) fn labels(&self) -> Vec<u32> {
        (0..self.vertices as Vertex).map(|vertex| self.label(vertex)).collect()
    }

    pub(crate) fn add(&mut self, entry: Entry<W>) {
        if self.separates(entry.edge()) {
            self.edges.push(entry);
        }
    }

    /// The bytes that it holds, and that contracting it takes.
    pub(crate) fn bytes(&self) -> f64 {
        size_of_val(&*self.labels) as f64 + Self::BYTES_PER_EDGE * self.edges.len() as f64
    }

    /// Merges supernodes that no cut lighter than `k` separates, and gives `merged` the edges that
    /// then lie within one. The edges left weigh less than `k` for each supernode.
    pub(crate) fn contract(
        &mut self,
        k: f64,
        weight: impl Fn(&Entry<W>) -> f64,
        mut merged: impl FnMut(&Entry<W>),
    ) {
        // A supernode of lower degree merges with none. On a sparse graph that is nearly all.
        let mut degrees = vec![0.0; self.supernodes];
        for entry in &self.edges {
            let Edge { u, v } = self.contracted(entry.edge());
            degrees[u as usize] += weight(entry);
            degrees[v as usize] += weight(entry);
        }
        let is_heavy =
            |edge: &WeightedEdge| degrees[edge.u as usize].min(degrees[edge.v as usize]) >= k;
        let edges = self.edges.iter().map(|it| self.contracted(it.edge()).weighted(weight(it)));
        let heavy: Vec<_> = edges.filter(is_heavy).collect();
        drop(degrees);
        if heavy.is_empty() {
            return;
        }
        let labels = contract_k_connected(self.supernodes, &heavy, k);
        self.supernodes = labels.iter().max().map_or(0, |&last| last as usize + 1);
        self.labels =
            (0..self.vertices as Vertex).map(|v| labels[self.label(v) as usize]).collect();
        let mut edges = std::mem::take(&mut self.edges);
        edges.retain(|entry| {
            let stays = self.separates(entry.edge());
            if !stays {
                merged(entry);
            }
            stays
        });
        edges.shrink_to_fit();
        self.edges = edges;
    }
}
