//! Counts the triangles of a sample exactly, with the figures that its interval needs.

use std::sync::atomic::{AtomicU32, Ordering};

use graphsketch_model::{Edge, Vertex};
use rayon::prelude::*;

use crate::sample::Sample;

/// No edge joins two colours, so groups of colours are counted one after another, and the working
/// memory is about this many times smaller than for all at once.
const GROUPS: u64 = 8;

/// The figures of a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Census {
    pub(crate) edges: u64,
    pub(crate) triangles: u64,
    /// Paths of two edges.
    pub(crate) wedges: u128,
    /// Pairs of triangles that share an edge. They are not counted where the sample is the graph.
    pub(crate) sharing: u128,
    /// The two greatest degrees, the greater first.
    pub(crate) top_degrees: [u32; 2],
}

impl Census {
    /// Of the edges with a positive count in a settled sample.
    pub(crate) fn of(sample: &Sample) -> Self {
        let (colouring, mut census) = (sample.colouring, Self::default());
        let present = sample.edges().filter(|&(_, count)| count > 0).map(|(edge, _)| edge);
        let groups = colouring.colours.min(GROUPS);
        for group in 0..groups {
            let edges = present.clone().filter(|edge| colouring.of(edge.u) % groups == group);
            census.add(edges.collect(), colouring.colours > 1);
        }
        census
    }

    fn add(&mut self, mut edges: Vec<Edge>, count_sharing: bool) {
        let mut degrees = vec![0u32; renumber(&mut edges)];
        edges.iter().flat_map(|edge| [edge.u, edge.v]).for_each(|end| degrees[end as usize] += 1);
        self.edges += edges.len() as u64;
        for &degree in &degrees {
            self.wedges += u128::from(degree) * u128::from(degree.saturating_sub(1)) / 2;
            let [first, second] = self.top_degrees;
            self.top_degrees = [first.max(degree), second.max(first.min(degree))];
        }
        let graph = Oriented::new(edges, degrees);
        let on_edge: Vec<_> = (0..if count_sharing { graph.heads.len() } else { 0 })
            .map(|_| AtomicU32::new(0))
            .collect();
        self.triangles += graph.triangles(&on_edge);
        let counts = on_edge.into_iter().map(|count| u128::from(count.into_inner()));
        self.sharing += counts.map(|count| count * count.saturating_sub(1) / 2).sum::<u128>();
    }
}

/// Numbers the ends from 0 without many gaps, and returns a bound on the new numbers.
fn renumber(edges: &mut [Edge]) -> usize {
    let bound = edges.iter().map(|edge| edge.v as usize + 1).max().unwrap_or(0);
    if bound <= edges.len() {
        return bound;
    }
    let mut ends: Vec<Vertex> = edges.iter().flat_map(|edge| [edge.u, edge.v]).collect();
    ends.par_sort_unstable();
    ends.dedup();
    let number = |end| ends.partition_point(|&other| other < end) as Vertex;
    edges.par_iter_mut().for_each(|edge| *edge = Edge { u: number(edge.u), v: number(edge.v) });
    ends.len()
}

/// Each edge points from its end of lower degree to the other. No vertex then has more than √(2m)
/// edges leaving it, which bounds the work (Chiba and Nishizeki).
struct Oriented {
    starts: Vec<usize>,
    heads: Vec<Vertex>,
}

impl Oriented {
    fn new(edges: Vec<Edge>, degrees: Vec<u32>) -> Self {
        let arrow = |&Edge { u, v }: &Edge| {
            if degrees[u as usize] <= degrees[v as usize] { (u, v) } else { (v, u) }
        };
        let mut starts = vec![0; degrees.len() + 1];
        edges.iter().map(arrow).for_each(|(tail, _)| starts[tail as usize] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        // Each start is now the end of its run, and moves back as the run is filled.
        let mut heads = vec![0; edges.len()];
        for (tail, head) in edges.iter().map(arrow) {
            starts[tail as usize] -= 1;
            heads[starts[tail as usize]] = head;
        }
        Self { starts, heads }
    }

    /// Counts the triangles and, unless `on_edge` is empty, adds to it those on each edge.
    fn triangles(&self, on_edge: &[AtomicU32]) -> u64 {
        let vertices = self.starts.len() - 1;
        // Interleaved shares are even, whatever the order of the vertices.
        let shares = rayon::current_num_threads();
        let share = |first: usize| {
            // For each head of the current vertex: one more than its place among those heads.
            let mut marks = vec![0u32; vertices];
            (first..vertices)
                .step_by(shares)
                .map(|tail| self.at(tail, &mut marks, on_edge))
                .sum::<u64>()
        };
        (0..shares).into_par_iter().map(share).sum()
    }

    /// The triangles in which both other vertices are heads of `tail`.
    fn at(&self, tail: usize, marks: &mut [u32], on_edge: &[AtomicU32]) -> u64 {
        let leaving = |vertex: usize| self.starts[vertex]..self.starts[vertex + 1];
        let (own, mut found) = (leaving(tail), 0);
        (1..).zip(&self.heads[own.clone()]).for_each(|(mark, &head)| marks[head as usize] = mark);
        for first in own.clone() {
            let onward = leaving(self.heads[first] as usize);
            let mark = |edge: usize| marks[self.heads[edge] as usize] as usize;
            if on_edge.is_empty() {
                found += onward.filter(|&second| mark(second) > 0).count() as u64;
                continue;
            }
            for second in onward.filter(|&second| mark(second) > 0) {
                found += 1;
                for edge in [first, second, own.start + mark(second) - 1] {
                    on_edge[edge].fetch_add(1, Ordering::Relaxed);
                }
            }
        }
        self.heads[own].iter().for_each(|&head| marks[head as usize] = 0);
        found
    }
}
