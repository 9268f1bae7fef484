use graphsketch_model::{Edge, Vertex};

use crate::Adjacency;

/// A set of vertices and the edges among them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DenseSubgraph {
    /// Edges per vertex; 0 for the empty set.
    pub density: f64,
    /// The number of edges with both ends in the set, each parallel copy counted.
    pub edges: u64,
    /// The set, in increasing order.
    pub vertices: Vec<Vertex>,
}

/// A subgraph at least half as dense as the densest; empty if the graph has no edge.
///
/// Removes a vertex of least degree again and again, in linear time, and returns the densest graph
/// seen on the way (Charikar, *Greedy Approximation Algorithms for Finding Dense Components in a
/// Graph*).
///
/// ```
/// use graphsketch_offline::model::Edge;
/// use graphsketch_offline::densest_by_peeling;
///
/// let edges = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4)].map(|(u, v)| Edge::new(u, v));
/// let densest = densest_by_peeling(5, &edges);
/// assert_eq!((densest.density, densest.vertices), (1.5, vec![0, 1, 2, 3]));
/// ```
pub fn densest_by_peeling(n: usize, edges: &[Edge]) -> DenseSubgraph {
    let graph = Adjacency::new(n, edges);
    if graph.edges() == 0 {
        return DenseSubgraph::default();
    }
    let n = graph.vertices();
    let mut degrees: Vec<_> = graph.vertex_range().map(|v| graph.degree(v)).collect();

    // `order` holds the removed vertices, then the others by degree. Those of degree d begin at
    // `starts[d]` or right after the removed ones, whichever is later.
    let mut starts = vec![0u32; graph.max_degree() + 1];
    degrees.iter().for_each(|&degree| starts[degree] += 1);
    for degree in 1..starts.len() {
        starts[degree] += starts[degree - 1];
    }
    let (mut order, mut places) = (vec![0; n], vec![0; n]);
    for v in graph.vertex_range().rev() {
        let start = &mut starts[degrees[v as usize]];
        *start -= 1;
        (order[*start as usize], places[v as usize]) = (v, *start);
    }

    let mut left = graph.edges();
    let (mut best_edges, mut best_size) = (left, n);
    for removed in 1..n {
        let u = order[removed - 1];
        left -= degrees[u as usize];
        for &v in graph.neighbours(u) {
            let place = places[v as usize];
            if place as usize >= removed {
                let start = &mut starts[degrees[v as usize]];
                let front = (*start).max(removed as u32);
                *start = front + 1;
                places.swap(v as usize, order[front as usize] as usize);
                order.swap(place as usize, front as usize);
                degrees[v as usize] -= 1;
            }
        }
        if left as u128 * best_size as u128 > best_edges as u128 * (n - removed) as u128 {
            (best_edges, best_size) = (left, n - removed);
        }
    }

    let mut vertices = order.split_off(n - best_size);
    vertices.sort_unstable();
    let density = best_edges as f64 / best_size as f64;
    DenseSubgraph { density, edges: best_edges as u64, vertices }
}
