use graphsketch_model::Edge;

use crate::Adjacency;

/// The largest k for which the graph has a *k-core*: a subgraph in which every vertex has at least
/// k edges. It takes linear time.
///
/// ```
/// use graphsketch_offline::model::Edge;
/// use graphsketch_offline::degeneracy;
///
/// // A triangle with a tail.
/// let edges = [(0, 1), (1, 2), (2, 0), (2, 3)].map(|(u, v)| Edge::new(u, v));
/// assert_eq!(degeneracy(4, &edges), 2);
/// ```
pub fn degeneracy(n: usize, edges: &[Edge]) -> usize {
    let graph = Adjacency::new(n, edges);
    let mut degrees = Vec::from_iter(graph.vertex_range().map(|v| graph.degree(v)));
    let (mut core, mut leaving, mut k) = (Vec::from_iter(graph.vertex_range()), Vec::new(), 0);
    // Each round turns the k-core into the (k + 1)-core. A degree that has fallen to k stays there.
    while let Some(least) = core.iter().map(|&v| degrees[v as usize]).min() {
        k = least;
        leaving.extend(core.iter().filter(|&&v| degrees[v as usize] == k));
        while let Some(u) = leaving.pop() {
            for &v in graph.neighbours(u) {
                let degree = degrees[v as usize];
                degrees[v as usize] -= usize::from(degree > k);
                if degree == k + 1 {
                    leaving.push(v);
                }
            }
        }
        core.retain(|&v| degrees[v as usize] > k);
    }
    k
}
