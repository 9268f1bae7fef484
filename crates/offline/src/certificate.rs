use graphsketch_model::{Edge, Vertex};

use crate::Adjacency;

/// At most `k (n − 1)` of the edges, which keep every connectivity up to `k`.
///
/// Two vertices that the graph joins by `j ≤ k` edge-disjoint paths are so joined in the result.
/// If the graph has no parallel edges, the same holds for vertex-disjoint paths.
///
/// The result is the union of `k` successive scan-first forests, all found by one search in linear
/// time (Nagamochi and Ibaraki, *A Linear-Time Algorithm for Finding a Sparse k-Connected Spanning
/// Subgraph of a k-Connected Graph*).
///
/// ```
/// use graphsketch_offline::model::Edge;
/// use graphsketch_offline::{minimum_cut, sparse_certificate};
///
/// let clique: Vec<_> = (0..10).flat_map(|v| (0..v).map(move |u| Edge::new(u, v))).collect();
/// let certificate = sparse_certificate(10, &clique, 2);
/// assert_eq!(certificate.len(), 9 + 8);
/// assert_eq!(minimum_cut(10, &certificate).unwrap().value, 2.0);
/// ```
pub fn sparse_certificate(n: usize, edges: &[Edge], k: usize) -> Vec<Edge> {
    const SCANNED: usize = usize::MAX;
    let graph = Adjacency::new(n, edges);
    let k = k.min(graph.max_degree());
    // A vertex's rank is the number of forests that have reached it. It is filed again at each
    // rank, and its stale entries come up only after it has been scanned.
    let mut ranks = vec![0; graph.vertices()];
    let mut buckets: Vec<Vec<Vertex>> = vec![graph.vertex_range().rev().collect()];
    let mut certificate = Vec::new();
    let mut top = 0;
    loop {
        let Some(u) = buckets[top].pop() else {
            if top == 0 {
                return certificate;
            }
            top -= 1;
            continue;
        };
        if std::mem::replace(&mut ranks[u as usize], SCANNED) == SCANNED {
            continue;
        }
        for &v in graph.neighbours(u) {
            let rank = &mut ranks[v as usize];
            if *rank < k {
                *rank += 1;
                if *rank == buckets.len() {
                    buckets.push(Vec::new());
                }
                buckets[*rank].push(v);
                top = top.max(*rank);
                certificate.push(Edge::new(u, v));
            }
        }
    }
}
