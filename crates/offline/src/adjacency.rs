use std::ops::Range;

use graphsketch_model::{Edge, Vertex, WeightedEdge};

use crate::usable::{usable, vertex_count};

/// The label of a vertex that [`Adjacency::quotient`] leaves out.
pub(crate) const DROPPED: u32 = u32::MAX;

/// An undirected graph in compressed rows, for distances, diameter and girth.
///
/// It takes 8 bytes a vertex and 8 an edge, and 16 more an edge if the weights differ.
///
/// ```
/// use graphsketch_offline::model::WeightedEdge;
/// use graphsketch_offline::Adjacency;
///
/// let edges = [(0, 1, 1.0), (1, 2, 1.5), (0, 2, 4.0)].map(|(u, v, w)| WeightedEdge::new(u, v, w));
/// let graph = Adjacency::weighted(3, &edges);
/// assert_eq!(graph.hops(0), [0, 1, 1]);
/// assert_eq!(graph.distances(0), [0.0, 1.0, 2.5]);
/// ```
#[derive(Clone, Debug)]
pub struct Adjacency {
    offsets: Vec<usize>,
    heads: Vec<Vertex>,
    /// Empty if every edge weighs `common_weight`.
    weights: Vec<f64>,
    common_weight: f64,
}

impl Adjacency {
    /// The graph whose edges all have length 1.
    pub fn new(n: usize, edges: &[Edge]) -> Self {
        Self::from_edges(n, edges)
    }

    /// The graph whose edges are as long as they are heavy.
    pub fn weighted(n: usize, edges: &[WeightedEdge]) -> Self {
        Self::from_edges(n, edges)
    }

    pub(crate) fn from_edges<E: Copy + Into<WeightedEdge>>(n: usize, edges: &[E]) -> Self {
        let n = vertex_count(n);
        let edges = usable(n, edges);
        let common_weight = edges.clone().next().map_or(1.0, |edge| edge.weight);
        let uniform = edges.clone().all(|edge| edge.weight == common_weight);
        let offsets = row_offsets(n, edges.clone());
        let mut heads = vec![0; offsets[n]];
        let mut weights = vec![0.0; if uniform { 0 } else { offsets[n] }];
        let mut next = offsets.clone();
        for edge in edges {
            for (tail, head) in [(edge.u, edge.v), (edge.v, edge.u)] {
                let arc = next[tail as usize];
                next[tail as usize] += 1;
                heads[arc] = head;
                if !uniform {
                    weights[arc] = edge.weight;
                }
            }
        }
        Self { offsets, heads, weights, common_weight }
    }

    /// The number of vertices.
    #[inline]
    pub fn vertices(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of edges, each parallel copy counted.
    pub fn edges(&self) -> usize {
        self.heads.len() / 2
    }

    /// The number of edges at `v`.
    #[inline]
    pub fn degree(&self, v: Vertex) -> usize {
        self.row(v).len()
    }

    /// The other end of each edge at `v`, in the order that the edges were given.
    #[inline]
    pub fn neighbours(&self, v: Vertex) -> &[Vertex] {
        &self.heads[self.row(v)]
    }

    #[inline]
    fn row(&self, v: Vertex) -> Range<usize> {
        let v = v as usize;
        if v < self.vertices() { self.offsets[v]..self.offsets[v + 1] } else { 0..0 }
    }

    pub(crate) fn vertex_range(&self) -> Range<Vertex> {
        0..self.vertices() as Vertex
    }

    pub(crate) fn max_degree(&self) -> usize {
        self.vertex_range().map(|v| self.degree(v)).max().unwrap_or(0)
    }

    /// The other end and the weight of each edge at `v`.
    #[inline]
    pub(crate) fn arcs(&self, v: Vertex) -> impl Iterator<Item = (Vertex, f64)> + Clone {
        self.row(v).map(|arc| {
            (self.heads[arc], self.weights.get(arc).copied().unwrap_or(self.common_weight))
        })
    }

    /// Each edge once.
    pub(crate) fn edge_list(&self) -> impl Iterator<Item = WeightedEdge> + Clone {
        self.vertex_range().flat_map(move |u| {
            let upward = self.arcs(u).filter(move |&(v, _)| u < v);
            upward.map(move |(v, weight)| WeightedEdge { u, v, weight })
        })
    }

    /// The graph on `classes` vertices in which each `v` has become `labels[v]`, or is gone if that
    /// is [`DROPPED`]. Parallel edges are added up and loops removed.
    pub(crate) fn quotient(&self, labels: &[u32], classes: usize) -> Self {
        // The members of each class, as a linked list.
        let mut first = vec![DROPPED; classes];
        let mut next = vec![DROPPED; labels.len()];
        for v in self.vertex_range().rev().filter(|&v| labels[v as usize] != DROPPED) {
            next[v as usize] = std::mem::replace(&mut first[labels[v as usize] as usize], v);
        }

        let (mut offsets, mut heads, mut weights) = (vec![0], Vec::new(), Vec::new());
        let mut totals = vec![0.0; classes];
        for (class, mut member) in (0..).zip(first) {
            while member != DROPPED {
                for (head, weight) in self.arcs(member) {
                    let head = labels[head as usize];
                    if head != class && head != DROPPED {
                        if totals[head as usize] == 0.0 {
                            heads.push(head);
                        }
                        totals[head as usize] += weight;
                    }
                }
                member = next[member as usize];
            }
            let row = &heads[weights.len()..];
            weights.extend(row.iter().map(|&head| std::mem::take(&mut totals[head as usize])));
            offsets.push(heads.len());
        }
        Self { offsets, heads, weights, common_weight: 1.0 }
    }
}

/// Where each vertex's row starts when every edge is listed at both ends, then the total length.
pub(crate) fn row_offsets(n: usize, edges: impl Iterator<Item = WeightedEdge>) -> Vec<usize> {
    let mut offsets = vec![0; n + 1];
    edges.for_each(|edge| {
        offsets[edge.u as usize + 1] += 1;
        offsets[edge.v as usize + 1] += 1;
    });
    for v in 0..n {
        offsets[v + 1] += offsets[v];
    }
    offsets
}
