//! The questions that Borůvka's algorithm answers, as methods of [`Disk`].

use graphsketch_model::wire::Wire;
use graphsketch_model::{ByteSize, Edge, Guarantee, Vertex, WeightedEdge};
use graphsketch_sketches::edges::{EdgeKind, Hyper, PairKind, Weighted};
use graphsketch_sketches::question::Question;
use graphsketch_sketches::{
    Bipartiteness, Connectivity, Error, GraphSketch, MinimumSpanningForest, Skeleton,
    SpanningHyperedges,
};

use super::answers::{StoredBipartition, StoredComponents, StoredEdges};
use super::roster::Roster;
use super::skeleton::Forests;
use super::span::{Edges, Span, Spanned};
use crate::keys::pack;
use crate::plan::Plan;
use crate::sort::Sorter;
use crate::tape::{Reader, Tape, Writer};
use crate::{Disk, Result};

/// The questions that need no memory for each vertex. Give them the sketch that this disk holds.
///
/// Each takes O(sort(Vφ)) block transfers, and O(sort(E) log(E/M)) for E listed or decoded edges
/// whose ends do not fit in memory. The answer stays on disk, and the sketch stays usable.
impl Disk {
    /// The components, exactly as [`Connectivity::components`] gives them.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the disk or budget fails.
    pub fn components(&self, graph: &mut Connectivity) -> Result<StoredComponents> {
        let (plan, roster, spanned) = self.span(graph, |_| 0)?;
        StoredComponents::new(plan, roster, spanned.labels)
    }

    /// The spanning forest that [`Connectivity::forest`] gives.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn forest(&self, graph: &mut Connectivity) -> Result<StoredEdges<Edge>> {
        let (plan, roster, spanned) = self.span(graph, |_| 0)?;
        let edges = by_ends(spanned.forest, &plan, |&edge: &[Vertex; 2]| edge)?;
        StoredEdges::new(edges, next_edge, roster.guarantee())
    }

    /// Whether the graph is bipartite, with the sides that [`Bipartiteness::bipartition`] gives.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn bipartition(&self, graph: &mut Bipartiteness) -> Result<StoredBipartition> {
        let (_, roster, spanned) = self.span(graph, |_| 0).map_err(Error::out_of_cover)?;
        StoredBipartition::new(roster, spanned.labels)
    }

    /// A forest with the guarantee of [`MinimumSpanningForest::forest`], and the same weights.
    /// Its edges come lightest first.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn minimum_spanning_forest(
        &self,
        graph: &mut MinimumSpanningForest,
    ) -> Result<StoredEdges<WeightedEdge>> {
        let weight: fn(&[u32; 4]) -> u64 = |edge| Weighted::weight(edge).to_bits();
        let (plan, roster, Spanned { mut forest, listed, .. }) = self.span(graph, weight)?;
        let exact = roster.is_exact();
        if !exact {
            // A decoded edge may be lighter than a listed one of its weight class that was taken first.
            let found = resorted(forest, &plan, weight)?;
            let span = Span { sketch: graph.parts().0, plan: &plan, roster: &roster, weight };
            let unions = span.unions(&mut Edges::new([listed, found])?, u32::MAX)?;
            let mut lightest = Writer::new(&plan.store);
            unions.supernodes(&plan, &mut |edge| lightest.push(0, edge))?;
            forest = lightest.finish()?;
        }
        let next = |edges: &mut Reader| {
            let edge = edges.next::<[u32; 4]>()?.map(|(_, edge)| edge);
            Ok(edge.map(|edge| WeightedEdge::new(edge[0], edge[1], Weighted::weight(&edge))))
        };
        let edges = by_ends(forest, &plan, |&[u, v, ..]: &[u32; 4]| [u, v])?;
        let edges = resorted(edges, &plan, weight)?;
        StoredEdges::new(edges, next, if exact { Guarantee::Exact } else { Guarantee::Approximate })
    }

    /// Hyperedges that span a hypergraph, each with its members in increasing order.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn hyperedges<const L: usize>(
        &self,
        graph: &mut SpanningHyperedges<L>,
    ) -> Result<StoredEdges<Vec<Vertex>>> {
        let (plan, roster, spanned) = self.span(graph, |_| 0)?;
        let next = |edges: &mut Reader| {
            Ok(edges.next::<[u32; L]>()?.map(|(_, edge)| Hyper::ends(&edge).to_vec()))
        };
        let edges = by_ends(spanned.forest, &plan, |edge: &[u32; L]| [edge[0], edge[1]])?;
        StoredEdges::new(edges, next, roster.guarantee())
    }

    /// The components of a hypergraph.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn hypergraph_components<const L: usize>(
        &self,
        graph: &mut SpanningHyperedges<L>,
    ) -> Result<StoredComponents> {
        let (plan, roster, spanned) = self.span(graph, |_| 0)?;
        StoredComponents::new(plan, roster, spanned.labels)
    }

    /// The union of k forests, each spanning what the earlier ones left. They need not be the
    /// forests that [`Skeleton::skeleton`] picks.
    ///
    /// With the tuned profile all forests come from one table. That cannot make the answer wrong,
    /// but the chance that it is undecided is not the one that the table was sized for.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn skeleton(&self, graph: &mut Skeleton) -> Result<StoredEdges<Edge>> {
        let (plan, roster) = self.start(graph)?;
        let (k, multigraph) = (graph.settings().k, graph.settings().multigraph);
        let (sketch, states) = graph.parts();
        let edges = Forests { sketch, plan: &plan, roster: &roster, k, multigraph }.run(states)?;
        roster.check()?;
        StoredEdges::new(edges, next_edge, roster.guarantee())
    }

    /// Claims the memory for a query on disk, and takes its first scan.
    pub(crate) fn start<Q: Question<L>, const L: usize>(
        &self,
        graph: &mut GraphSketch<Q, L>,
    ) -> Result<(Plan, Roster)> {
        let declared = graph.declared_vertices() * Q::COPIES;
        let states = graph.parts().1;
        let plan = self.claim_half(&mut |bytes| states.claim(bytes))?;
        let roster = Roster::take(states, declared, &plan)?;
        Ok((plan, roster))
    }

    /// Claims half of the free memory. The other half is the driver's, for its scans.
    fn claim_half(&self, claim: &mut dyn FnMut(u64) -> Result<()>) -> Result<Plan> {
        let half = self.memory().bytes().saturating_sub(self.0.reserved()) / 2;
        let bytes = (half.min(isize::MAX as u64) as usize).max(Plan::least_working(&self.0.store));
        // The claim grows with the budget, so what is missing is missing twice.
        claim(bytes as u64).map_err(|error| match crate::Error::within(&error) {
            Some(&crate::Error::Memory { purpose, needed, budget }) => {
                let needed = ByteSize::new(2 * needed.bytes() - budget.bytes());
                crate::Error::memory(purpose, needed, budget).into()
            }
            _ => error,
        })?;
        Ok(Plan::claimed(&self.0.store, self.memory(), bytes))
    }

    fn span<Q: Question<L>, const L: usize>(
        &self,
        graph: &mut GraphSketch<Q, L>,
        weight: fn(&<Q::Kind as EdgeKind<L>>::Edge) -> u64,
    ) -> Result<(Plan, Roster, Spanned)> {
        let (plan, roster) = self.start(graph)?;
        let (sketch, states) = graph.parts();
        let spanned = Span { sketch, plan: &plan, roster: &roster, weight }.run(states)?;
        Ok((plan, roster, spanned))
    }
}

fn resorted<E: Wire>(edges: Tape, plan: &Plan, key: impl Fn(&E) -> u64) -> Result<Tape> {
    let (mut edges, mut sorter) = (edges.read()?, Sorter::new(plan, plan.working / 2));
    while let Some((_, edge)) = edges.next()? {
        sorter.put(key(&edge), &edge)?;
    }
    sorter.tape()
}

fn by_ends<E: Wire>(edges: Tape, plan: &Plan, ends: impl Fn(&E) -> [Vertex; 2]) -> Result<Tape> {
    resorted(edges, plan, |edge| pack(ends(edge)[0], ends(edge)[1]))
}

fn next_edge(edges: &mut Reader) -> Result<Option<Edge>> {
    Ok(edges.next::<[Vertex; 2]>()?.map(|(_, [u, v])| Edge { u, v }))
}
