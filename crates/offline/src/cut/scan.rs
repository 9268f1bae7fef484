use graphsketch_model::Vertex;

use super::bounded_queue::BoundedQueue;
use super::split::ROUNDING;
use crate::{Adjacency, UnionFind};

/// The attachment of a vertex that has been visited or is left out.
const DONE: f64 = -1.0;

/// One maximum-adjacency scan: visits next the vertex most heavily attached to those visited.
///
/// When an edge brings its far end's attachment to `bound`, no lighter cut parts its ends
/// (Nagamochi and Ibaraki, *Computing Edge-Connectivity in Multigraphs and Capacitated Graphs*), so
/// they are joined in `classes`. Only the vertices that are `present` take part. `visit` is told of
/// each in turn, with its attachment.
pub(super) fn scan(
    graph: &Adjacency,
    bound: f64,
    present: impl Fn(Vertex) -> bool,
    classes: &mut UnionFind,
    mut visit: impl FnMut(Vertex, f64),
) {
    let bound = bound * (1.0 - ROUNDING);
    let mut attachments: Vec<_> =
        graph.vertex_range().map(|v| if present(v) { 0.0 } else { DONE }).collect();
    let mut queue = BoundedQueue::new(graph.vertices(), bound);
    let mut starts = graph.vertex_range();
    while let Some(u) = queue.pop().or_else(|| starts.find(|&v| attachments[v as usize] != DONE)) {
        visit(u, std::mem::replace(&mut attachments[u as usize], DONE));
        for (v, weight) in graph.arcs(u) {
            let attachment = &mut attachments[v as usize];
            if *attachment != DONE {
                *attachment += weight;
                queue.raise(v, *attachment);
                if *attachment >= bound {
                    classes.union(u, v);
                }
            }
        }
    }
}
