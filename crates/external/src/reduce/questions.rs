//! The questions that shrink the graph first, as methods of [`Disk`].

use std::iter::repeat_n;

use graphsketch_model::{Edge, Vertex, WeightedEdge};
use graphsketch_sketches::edges::{Plain, PlainSketch};
use graphsketch_sketches::{
    Cut, DenseSet, DensestSubgraph, EdgeConnectivity, MinimumCut, Skeleton,
};

use super::cut::{Found, Search};
use super::graph::Graph;
use super::peeling;
use crate::boruvka::{Forests, Roster, States};
use crate::plan::Plan;
use crate::{Disk, Result};

/// The most forests that are decoded on disk for a minimum cut. Each takes a run of Borůvka's
/// algorithm.
const MOST_FORESTS: u64 = 32;

/// The questions that end with an exact step in memory. Give them the sketch that this disk holds.
///
/// The graph is made smaller on disk until that step fits. For a cut it takes 24 bytes an edge and
/// 72 a vertex of what is left, or 32 and 44 if that is more. A graph that cannot be made small
/// enough is refused, with a budget that will do.
impl Disk {
    /// The value that [`Skeleton::edge_connectivity`] gives. Of several minimum cuts, it may show
    /// another.
    ///
    /// # Errors
    ///
    /// As [`skeleton`](Self::skeleton).
    pub fn edge_connectivity(&self, graph: &mut Skeleton) -> Result<EdgeConnectivity> {
        let (plan, roster) = self.start(graph)?;
        let (k, multigraph) = (graph.settings().k, graph.settings().multigraph);
        let found = cut_below(k.into(), graph.parts(), multigraph, &roster, &plan)?;
        let (side, crossing) = found.unzip();
        let copies = |edge: WeightedEdge| repeat_n(edge.edge(), edge.weight as usize);
        let cut = crossing.into_iter().flatten().flat_map(copies).collect();
        Ok(EdgeConnectivity::from_parts(k, side, cut, roster.guarantee()))
    }

    /// A minimum cut, unless the graph has fewer than two vertices.
    ///
    /// The answer is exact or verified if no vertex is sketched, or if one that is not has fewer
    /// than 32 edges. Any other graph is left to [`MinimumCut::minimum_cut`], within the budget.
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn minimum_cut(&self, graph: &mut MinimumCut) -> Result<Option<Cut>> {
        let (plan, roster) = self.start(graph)?;
        let multigraph = graph.settings().multigraph;
        let bound = match roster.is_exact() {
            true => u64::MAX,
            false => match least_listed_degree(graph.parts().1, multigraph)? {
                degree @ ..MOST_FORESTS => degree + 1,
                _ => return graph.minimum_cut(),
            },
        };
        let found = cut_below(bound, graph.parts(), multigraph, &roster, &plan)?;
        Ok(found.map(|(side, crossing)| Cut::unsampled(side, crossing, roster.guarantee())))
    }

    /// A set with the guarantee of [`DensestSubgraph::densest`], and its exact density. It is a
    /// densest one only if the flows that prove it fit in the budget.
    ///
    /// A graph with sketched vertices is left to that method, within the budget.
    ///
    /// # Errors
    ///
    /// As that method.
    pub fn densest(&self, graph: &mut DensestSubgraph) -> Result<DenseSet> {
        let (plan, roster) = self.start(graph)?;
        if !roster.is_exact() {
            return graph.densest();
        }
        let (epsilon, states) = (graph.settings().epsilon, graph.parts().1);
        let listed = Graph::listed(states, false, &plan)?;
        peeling::densest(listed, epsilon, &plan, &mut |bytes| states.claim(bytes))
    }
}

/// A minimum cut if it is below `k`: of the listed edges if those are all, else of a k-skeleton.
fn cut_below(
    k: u64,
    (sketch, states): (&PlainSketch, &mut States<Plain, 4>),
    multigraph: bool,
    roster: &Roster,
    plan: &Plan,
) -> Result<Option<Found>> {
    let graph = if roster.is_exact() {
        Graph::listed(states, multigraph, plan)?
    } else {
        let skeleton = Forests { sketch, plan, roster, k: k as u32, multigraph }.run(states)?;
        roster.check()?;
        let mut skeleton = skeleton.read()?;
        Graph::collect(k, plan, &mut |visit| {
            while let Some((_, [u, v])) = skeleton.next::<[Vertex; 2]>()? {
                visit(Edge { u, v }, 1)?;
            }
            Ok(())
        })?
    };
    Search { graph, roster, plan }.cut_below(k, &mut |bytes| states.claim(bytes))
}

/// The least degree of a vertex that lists all of its edges, or `u64::MAX`.
fn least_listed_degree(states: &mut States<Plain, 4>, multigraph: bool) -> Result<u64> {
    let mut least = u64::MAX;
    states.each(
        |_, state| {
            let mut degree = 0u64;
            state.for_each_listed(|_, copies| {
                degree = degree.saturating_add(if multigraph { copies.unsigned_abs() } else { 1 });
            });
            state.tables().is_empty().then_some(degree)
        },
        |degree| {
            least = least.min(degree);
            Ok(())
        },
    )?;
    Ok(least)
}
