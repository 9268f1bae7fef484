use graphsketch_model::Vertex;

use super::residual::{Network, Residual};
use super::split::membership;
use crate::Adjacency;

/// What [`search`] found.
pub(super) enum Outcome {
    /// No cut is below the bound.
    Nothing,
    /// The sides of a minimum cut.
    Minimum(Vec<bool>),
    /// The sides of a cut below half the bound. Contraction will now do better than flows, whose
    /// rounding errors are moreover on the scale of the old bound.
    MuchLighter(Vec<bool>),
}

/// Looks for cuts below `bound` in a connected graph by flows.
///
/// Each vertex in turn sends `bound` to the set of those before it, then joins them. The first
/// vertex beyond a lighter cut falls short, and shows the cut. As in Hao and Orlin, *A Faster
/// Algorithm for Finding the Minimum Cut in a Directed Graph*, the flow is kept from one vertex to
/// the next. The order is depth first, so flow that had to go far, as around a ring, needs only a
/// local change to serve the next vertex.
///
/// The graph is given back, and weights above `bound` may have been lowered to it.
pub(super) fn search(graph: Adjacency, bound: f64) -> (Adjacency, Outcome) {
    let n = graph.vertices();
    let mut next = graph.vertex_range().max_by_key(|&v| graph.degree(v));
    let mut flow = Residual::new(Network::new(graph, bound));
    let (mut lightest, mut outcome) = (bound, Outcome::Nothing);
    // The search's stack: vertices of the sink, each with the neighbours still to be looked at.
    let mut stack: Vec<(Vertex, u32)> = Vec::with_capacity(n);
    while let Some(joining) = next {
        flow.absorb(joining);
        let (network, outside) = (&flow.network, |v: &Vertex| !flow.in_sink(*v));
        let neighbours = network.neighbours(joining);
        stack.push((joining, neighbours.len() as u32));
        let drain = |v: &Vertex| network.drains[*v as usize].to_bits();
        next = neighbours.iter().copied().filter(outside).max_by_key(drain);
        while let (None, Some((u, left))) = (next, stack.last_mut()) {
            let neighbours = &network.neighbours(*u)[..*left as usize];
            match neighbours.iter().rposition(outside) {
                Some(place) => (next, *left) = (Some(neighbours[place]), place as u32),
                None => _ = stack.pop(),
            }
        }

        if let Some(value) = next.and_then(|v| flow.push(v, lightest)) {
            let inside = membership(n, flow.reached());
            if value < bound / 2.0 {
                outcome = Outcome::MuchLighter(inside);
                break;
            }
            (lightest, outcome) = (value, Outcome::Minimum(inside));
        }
    }
    (flow.network.into_graph(), outcome)
}
