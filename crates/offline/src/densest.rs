use graphsketch_model::{Edge, Vertex};

use crate::cut::{bottleneck, core};
use crate::usable::{usable, vertex_count};
use crate::weights::Weights;
use crate::{Adjacency, DenseSubgraph, densest_by_peeling};

/// A subgraph with the most edges per vertex; empty if the graph has no edge.
///
/// Peeling gives a first density p/q. Vertices of no greater degree are in no denser optimum, and
/// go. Among the rest, one flow finds the set S that maximises q·edges(S) − p·|S| (Goldberg,
/// *Finding a Maximum Density Subgraph*). If that is positive, S is denser and holds the optimum, so
/// the search starts again within S. The arithmetic is exact while vertices × edges is below 2⁵².
///
/// It is fast where some part is clearly denser than the rest. On a large graph that is sparse and
/// even throughout, such as a grid, the flow must cross all of it, which takes far longer.
///
/// ```
/// use graphsketch_offline::model::Edge;
/// use graphsketch_offline::densest_subgraph;
///
/// // A star of three edges, and a lone edge.
/// let edges = [(0, 1), (0, 2), (0, 3), (4, 5)].map(|(u, v)| Edge::new(u, v));
/// let densest = densest_subgraph(6, &edges);
/// assert_eq!((densest.density, densest.vertices), (0.75, vec![0, 1, 2, 3]));
/// ```
pub fn densest_subgraph(n: usize, edges: &[Edge]) -> DenseSubgraph {
    let mut best = densest_by_peeling(n, edges);
    if best.edges == 0 {
        return best;
    }
    let mut rest = Subgraph {
        vertices: (0..vertex_count(n) as Vertex).collect(),
        edges: Vec::with_capacity(edges.len()),
    };
    rest.edges.extend(usable(n, edges).map(|edge| edge.edge()));
    loop {
        let (p, q) = (best.edges, best.vertices.len() as u64);
        rest.keep(&core(&Adjacency::new(rest.vertices.len(), &rest.edges), (p / q + 1) as f64));

        // Twice the objective is the sum over S of q·degree − 2p, less q for each edge that leaves.
        let mut balances = vec![-2.0 * p as f64; rest.vertices.len()];
        for end in rest.edges.iter().flat_map(|edge| [edge.u, edge.v]) {
            balances[end as usize] += q as f64;
        }
        let mut network = Adjacency::new(rest.vertices.len(), &rest.edges);
        network.weights = Weights::Equal(q as f64);
        let Some(inside) = bottleneck(balances, network) else { return best };
        rest.keep(&inside);

        let found = densest_by_peeling(rest.vertices.len(), &rest.edges);
        // Past exact arithmetic, rounding alone may strand some flow.
        if u128::from(found.edges) * u128::from(q) <= u128::from(p) * found.vertices.len() as u128 {
            return best;
        }
        let vertices = found.vertices.iter().map(|&v| rest.vertices[v as usize]).collect();
        best = DenseSubgraph { vertices, ..found };
    }
}

/// An induced subgraph, whose edges name vertices by their places in `vertices`.
struct Subgraph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
}

impl Subgraph {
    fn keep(&mut self, kept: &[bool]) {
        let mut places = vec![0; kept.len()];
        let mut count = 0;
        for v in (0..kept.len()).filter(|&v| kept[v]) {
            (places[v], self.vertices[count]) = (count as Vertex, self.vertices[v]);
            count += 1;
        }
        self.vertices.truncate(count);
        self.edges.retain(|edge| kept[edge.u as usize] && kept[edge.v as usize]);
        for edge in &mut self.edges {
            *edge = Edge::new(places[edge.u as usize], places[edge.v as usize]);
        }
    }
}
