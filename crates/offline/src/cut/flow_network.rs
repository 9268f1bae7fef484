use graphsketch_model::{Vertex, WeightedEdge};

use super::residual::{Network, Residual};
use super::split::{Cut, membership};
use crate::Adjacency;

/// An undirected network, built once and asked for the minimum cuts between many pairs.
///
/// Capacities are real, and values are exact up to the rounding of their sums. A question costs one
/// maximum flow, by Dinic's method or, where that is slow, push-relabel. The network takes 24 bytes
/// an edge if the capacities are whole numbers, and otherwise up to 48.
///
/// ```
/// use graphsketch_offline::model::WeightedEdge;
/// use graphsketch_offline::FlowNetwork;
///
/// let edges = [(0, 1, 3.0), (1, 2, 0.5), (0, 2, 1.0)].map(|(u, v, w)| WeightedEdge::new(u, v, w));
/// let mut network = FlowNetwork::new(3, &edges);
/// assert_eq!(network.max_flow(0, 1), Some(3.5));
/// let cut = network.minimum_cut(0, 2).unwrap();
/// assert_eq!((cut.value, cut.side), (1.5, vec![0, 1]));
/// ```
#[derive(Clone, Debug)]
pub struct FlowNetwork {
    residual: Residual,
}

impl FlowNetwork {
    /// The network in which each edge carries up to its weight, either way.
    pub fn new<E: Copy + Into<WeightedEdge>>(n: usize, edges: &[E]) -> Self {
        let network = Network::new(Adjacency::from_edges(n, edges), f64::INFINITY);
        Self { residual: Residual::new(network) }
    }

    /// The value of a minimum cut between `s` and `t`, or `None` unless they are two vertices.
    pub fn max_flow(&mut self, s: Vertex, t: Vertex) -> Option<f64> {
        self.solve(s, t).map(|(value, _)| value)
    }

    /// A minimum cut between `s` and `t`, with the side of `s`, or `None` unless they are two
    /// vertices.
    pub fn minimum_cut(&mut self, s: Vertex, t: Vertex) -> Option<Cut> {
        let (value, side) = self.solve(s, t)?;
        let inside = membership(self.residual.network.vertices(), &side);
        let side =
            (0..inside.len() as Vertex).filter(|&v| inside[v as usize] == inside[s as usize]);
        Some(Cut { value, side: side.collect() })
    }

    /// The value of a minimum cut, and either of its sides.
    fn solve(&mut self, s: Vertex, t: Vertex) -> Option<(f64, Vec<Vertex>)> {
        if s == t || s.max(t) as usize >= self.residual.network.vertices() {
            return None;
        }
        // Most minimum cuts are the lighter end's own edges. From that end, filling them proves it.
        let degree = |v| self.residual.network.capacities(v).fold(0.0, |sum, (_, room)| sum + room);
        let (source, sink) = if degree(s) <= degree(t) { (s, t) } else { (t, s) };
        let most = degree(source);
        self.residual.network.reset();
        self.residual.clear_sink();
        self.residual.absorb(sink);
        if self.residual.push(source, most.min(f64::MAX)).is_none() {
            return Some((most, vec![source]));
        }
        let side = self.residual.reached().to_vec();
        let inside = membership(self.residual.network.vertices(), &side);
        let leaving = side.iter().flat_map(|&v| self.residual.network.capacities(v));
        let crossing = leaving.filter(|&(head, _)| !inside[head as usize]);
        Some((crossing.fold(0.0, |sum, (_, room)| sum + room), side))
    }
}
