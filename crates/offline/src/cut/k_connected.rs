use graphsketch_model::{Vertex, WeightedEdge};

use super::scan::scan;
use crate::adjacency::DROPPED;
use crate::usable::{usable, vertex_count};
use crate::{Adjacency, UnionFind};

/// Slow progress may read the input this many times over before it is given up.
const PASSES: usize = 4;

/// Work, in vertices and edges read, that is too little to save.
const FREE_WORK: usize = 1 << 16;

/// More than the relative error of a sum of weights, in whatever order it is taken.
const ROUNDING: f64 = 1e-6;

/// Classes of vertices that no cut lighter than `k` splits, as a label for each vertex. Classes are
/// numbered from 0 in order of their smallest members.
///
/// Contracting the classes keeps every cut below `k`, and leaves edges of total weight below `k`
/// times the number of classes. If every degree is at least `k`, some class has two vertices.
/// The classes need not be the largest possible. If `k` is not positive there is one class.
///
/// Each round sets aside vertices of degree below `k`, scans the rest in maximum-adjacency order
/// and contracts (Nagamochi and Ibaraki, *Computing Edge-Connectivity in Multigraphs and
/// Capacitated Graphs*). Rounds go on until nothing contracts, except that where each gains little,
/// as on a long cycle, they stop after a few passes' work once the weight left is within the bound.
///
/// ```
/// use graphsketch_offline::model::Edge;
/// use graphsketch_offline::contract_k_connected;
///
/// let edges = [(0, 1), (1, 2), (2, 0), (2, 3)].map(|(u, v)| Edge::new(u, v));
/// assert_eq!(contract_k_connected(4, &edges, 2.0), [0, 0, 0, 1]);
/// ```
pub fn contract_k_connected<E: Copy + Into<WeightedEdge>>(
    n: usize,
    edges: &[E],
    k: f64,
) -> Vec<u32> {
    if k <= 0.0 {
        return vec![0; vertex_count(n)];
    }
    // Nothing contracts if no vertex has degree k, and then the adjacency lists need not be built.
    let mut degrees = vec![0.0; vertex_count(n)];
    for edge in usable(n, edges) {
        degrees[edge.u as usize] += edge.weight;
        degrees[edge.v as usize] += edge.weight;
    }
    if degrees.into_iter().all(|degree| degree < k * (1.0 - ROUNDING)) {
        return (0..vertex_count(n) as u32).collect();
    }
    contract(Adjacency::from_edges(n, edges), k)
}

fn contract(mut graph: Adjacency, k: f64) -> Vec<u32> {
    let size = |graph: &Adjacency| graph.vertices() + graph.edges();
    let mut allowance = PASSES * size(&graph) + FREE_WORK;
    let mut result = UnionFind::new(graph.vertices());
    // One input vertex for each vertex of `graph`.
    let mut members: Vec<Vertex> = graph.vertex_range().collect();
    loop {
        let present = core(&graph, k);
        let mut classes = UnionFind::new(graph.vertices());
        scan(&graph, k, |v| present[v as usize], &mut classes, |_, _| {});
        if classes.sets() == graph.vertices() {
            return result.labels();
        }

        let mut labels = vec![DROPPED; graph.vertices()];
        let mut survivors = Vec::new();
        for v in graph.vertex_range().filter(|&v| present[v as usize]) {
            let root = classes.find(v) as usize;
            if labels[root] == DROPPED {
                labels[root] = survivors.len() as u32;
                survivors.push(members[root]);
            }
            labels[v as usize] = labels[root];
            result.union(members[v as usize], members[root]);
        }
        let before = size(&graph);
        graph = graph.quotient(&labels, survivors.len(), f64::INFINITY);
        members = survivors;

        // Rounds that shrink the graph by a quarter add up to linear time, and are free.
        if size(&graph) > before - before / 4 {
            allowance = allowance.saturating_sub(before);
            let weight = || graph.edge_list().map(|edge| edge.weight).sum::<f64>();
            if allowance == 0 && weight() < k * graph.vertices() as f64 {
                return result.labels();
            }
        }
    }
}

/// Which vertices remain when those of degree below `k` are removed again and again.
pub(crate) fn core(graph: &Adjacency, k: f64) -> Vec<bool> {
    // Capping weights at `k` changes no verdict, and keeps a huge one from swallowing the others.
    let degree = |v, present: &[bool]| -> f64 {
        let arcs = graph.arcs(v).filter(|&(head, _)| present[head as usize]);
        arcs.map(|(_, weight)| weight.min(k)).sum()
    };
    let mut present = vec![true; graph.vertices()];
    let mut degrees: Vec<_> = graph.vertex_range().map(|v| degree(v, &present)).collect();
    let mut leaving: Vec<_> = graph.vertex_range().filter(|&v| degrees[v as usize] < k).collect();
    leaving.iter().for_each(|&v| present[v as usize] = false);
    while let Some(u) = leaving.pop() {
        for (v, weight) in graph.arcs(u) {
            let left = &mut degrees[v as usize];
            *left -= weight.min(k);
            if *left < k && present[v as usize] {
                // Rounding may have taken off more than was added, so a fresh sum decides.
                *left = degree(v, &present);
                if *left < k {
                    present[v as usize] = false;
                    leaving.push(v);
                }
            }
        }
    }
    present
}
