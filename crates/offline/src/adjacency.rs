use std::convert::Infallible;
use std::ops::Range;

use graphsketch_model::{Edge, Vertex, WeightedEdge};

use crate::usable::{is_usable, vertex_count};
use crate::weights::{Weights, is_narrow};

/// The label of a vertex that [`Adjacency::quotient`] leaves out.
pub(crate) const DROPPED: u32 = u32::MAX;

/// An undirected graph in compressed rows, for distances, diameter, girth and minimum cuts.
///
/// It takes 8 bytes a vertex and 8 an edge. If the weights differ, an edge takes 8 more if an `f32`
/// holds each of them exactly, and otherwise 16.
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
    /// Where each vertex's row of arcs starts, and then the number of arcs. An edge is two arcs.
    pub(crate) offsets: Vec<usize>,
    pub(crate) heads: Vec<Vertex>,
    pub(crate) weights: Weights,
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
        let Ok(graph) = Self::from_passes(n, |visit| -> Result<(), Infallible> {
            edges.iter().for_each(|&edge| visit(edge.into()));
            Ok(())
        });
        graph
    }

    /// The graph of edges that are not in memory. `pass` is called twice, and gives each edge to
    /// its argument.
    ///
    /// # Errors
    ///
    /// If `pass` fails.
    ///
    /// # Panics
    ///
    /// It may, now or later, if the two passes give different edges.
    pub fn from_passes<E>(
        n: usize,
        mut pass: impl FnMut(&mut dyn FnMut(WeightedEdge)) -> Result<(), E>,
    ) -> Result<Self, E> {
        let n = vertex_count(n);
        let mut offsets = vec![0; n + 2];
        let (mut first, mut equal, mut narrow) = (None, true, true);
        pass(&mut |edge| {
            if is_usable(n, &edge) {
                offsets[edge.u as usize + 2] += 1;
                offsets[edge.v as usize + 2] += 1;
                equal &= *first.get_or_insert(edge.weight) == edge.weight;
                narrow &= is_narrow(edge.weight);
            }
        })?;
        // Each row's start is kept one place late. Filling the row moves it to the row's end.
        (1..n + 2).for_each(|v| offsets[v] += offsets[v - 1]);
        let arcs = offsets.pop().unwrap_or_default();
        let mut heads = vec![0; arcs];
        let mut weights =
            if equal { Weights::Equal(first.unwrap_or(1.0)) } else { Weights::zeros(arcs, narrow) };
        pass(&mut |edge| {
            if is_usable(n, &edge) {
                for (tail, head) in [(edge.u, edge.v), (edge.v, edge.u)] {
                    let arc = &mut offsets[tail as usize + 1];
                    heads[*arc] = head;
                    weights.set(*arc, edge.weight);
                    *arc += 1;
                }
            }
        })?;
        Ok(Self { offsets, heads, weights })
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
        self.row(v).map(|arc| (self.heads[arc], self.weights.get(arc)))
    }

    /// Orders each row by head, and parallel arcs by weight.
    pub(crate) fn sort_rows(&mut self) {
        let mut arcs = Vec::new();
        for v in self.vertex_range() {
            let row = self.row(v);
            if let Weights::Equal(_) = self.weights {
                self.heads[row].sort_unstable();
                continue;
            }
            arcs.clear();
            arcs.reserve_exact(row.len());
            arcs.extend(self.arcs(v).map(|(head, weight)| (head, weight.to_bits())));
            arcs.sort_unstable();
            for (arc, &(head, weight)) in row.zip(&arcs) {
                self.heads[arc] = head;
                self.weights.set(arc, f64::from_bits(weight));
            }
        }
    }

    /// Each edge once.
    pub(crate) fn edge_list(&self) -> impl Iterator<Item = WeightedEdge> + Clone {
        self.vertex_range().flat_map(move |u| {
            let upward = self.arcs(u).filter(move |&(v, _)| u < v);
            upward.map(move |(v, weight)| WeightedEdge { u, v, weight })
        })
    }

    /// The graph on `classes` vertices in which each `v` has become `labels[v]`, or is gone if that
    /// is [`DROPPED`]. Parallel edges are added up, to at most `cap`, and loops removed.
    pub(crate) fn quotient(&self, labels: &[u32], classes: usize, cap: f64) -> Self {
        // The members of each class, as a linked list.
        let mut first = vec![DROPPED; classes];
        let mut next = vec![DROPPED; labels.len()];
        for v in self.vertex_range().rev().filter(|&v| labels[v as usize] != DROPPED) {
            next[v as usize] = std::mem::replace(&mut first[labels[v as usize] as usize], v);
        }

        // Room that stays unused is never touched, and is given back at the end.
        let (mut offsets, most) = (Vec::with_capacity(classes + 1), self.heads.len());
        let mut heads = Vec::with_capacity(most);
        let mut weights = Weights::zeros(most, !self.weights.is_wide());
        let mut totals = vec![0f64; classes];
        for (class, mut member) in (0..).zip(first) {
            let start = heads.len();
            offsets.push(start);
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
            for (arc, &head) in heads.iter().enumerate().skip(start) {
                weights.set(arc, std::mem::take(&mut totals[head as usize]).min(cap));
            }
        }
        offsets.push(heads.len());
        heads.shrink_to_fit();
        weights.truncate(heads.len());
        Self { offsets, heads, weights }
    }
}
