//! A minimum cut of a graph on disk: contract until the exact search fits, and map its cut back.

use graphsketch_model::{Edge, Vertex, WeightedEdge};
use graphsketch_offline::{Adjacency, memory};

use super::contraction::k_connected;
use super::graph::{Claim, Graph};
use crate::Result;
use crate::boruvka::{Labels, Roster};
use crate::plan::Plan;

/// A round that saves less than this share of the search's memory is the last.
const LEAST_GAIN: u64 = 16;
/// Below this bound, the search stores weights in four bytes.
const NARROW_BOUND: u64 = 1 << 23;

/// The smaller side of a cut in increasing order, and its edges, weighted by their copies.
pub(super) type Found = (Vec<Vertex>, Vec<WeightedEdge>);

pub(super) struct Search<'a> {
    pub(super) graph: Graph,
    pub(super) roster: &'a Roster,
    pub(super) plan: &'a Plan,
}

impl Search<'_> {
    /// A minimum cut, if it has fewer than `k` edges.
    pub(super) fn cut_below(&self, k: u64, claim: &mut Claim) -> Result<Option<Found>> {
        let (vertices, plan) = (self.roster.vertices, self.plan);
        if vertices < 2 {
            return Ok(None);
        }
        let components = k_connected(&self.graph, 1, plan)?;
        if vertices - components.len > 1 {
            let roots = vec![self.smallest(&components)?];
            return self.map_back(&components, roots, 0, claim).map(Some);
        }
        let (kernel, labels, bound) = self.contract(k, claim)?;
        let numbered = {
            let names = kernel.neighbours.vertices()?;
            Adjacency::from_passes(names.len(), |visit| {
                kernel
                    .each_numbered(&names, &mut |edge, copies| visit(edge.weighted(copies as f64)))
            })?
        };
        let Some(cut) = numbered.minimum_cut_below(bound as f64) else { return Ok(None) };
        let (names, mut roots) = (kernel.neighbours.vertices()?, cut.side);
        roots.iter_mut().for_each(|root| *root = names[*root as usize]);
        drop(names);
        self.map_back(&labels, roots, (cut.value as u64).min(self.graph.edges), claim).map(Some)
    }

    /// Contracts until the exact search fits, and claims its memory. Returns the graph, its
    /// vertices as supernodes, and a bound. Every minimum cut survives if it is below `k`, and is
    /// then below the bound.
    ///
    /// A larger budget only ends the same rounds earlier, so the one that an error names will do.
    fn contract(&self, k: u64, claim: &mut Claim) -> Result<(Graph, Labels, u64)> {
        let plan = self.plan;
        let (mut kernel, mut labels) = (self.graph.clone(), Labels::singletons(plan));
        let (mut bound, mut before) = (k, u64::MAX);
        loop {
            // The edges of one vertex are a cut.
            bound = bound.min(kernel.least_degree.saturating_add(1));
            let need = memory::minimum_cut(kernel.vertices(), kernel.edges, bound < NARROW_BOUND);
            let Err(refusal) = claim(need) else { return Ok((kernel, labels, bound)) };
            if need > before - before / LEAST_GAIN {
                // The side may be half of the vertices, however few the supernodes are.
                let side = self.roster.vertices / 2 * size_of::<Vertex>() as u64;
                return Err(claim(need.max(need / 8 + side)).err().unwrap_or(refusal));
            }
            let moves = k_connected(&kernel, bound, plan)?;
            if moves.len > 0 {
                kernel = kernel.contracted(&moves, bound, plan)?;
            }
            (labels, before) = (labels.then(moves, plan)?, need);
        }
    }

    /// The root of the first of the smallest components.
    fn smallest(&self, components: &Labels) -> Result<Vertex> {
        let (mut vertices, mut roots) = (self.roster.vertices()?, components.cursor()?);
        let (mut sizes, mut smallest) = (components.sizes(self.plan)?, (u64::MAX, 0));
        let mut next = sizes.next()?;
        while let Some(vertex) = vertices.next()? {
            match next {
                Some((root, size)) if root == vertex => {
                    (smallest, next) = (smallest.min((size, root)), sizes.next()?);
                }
                _ if roots.get(vertex)? == vertex => return Ok(vertex),
                _ => {}
            }
        }
        Ok(smallest.1)
    }

    /// The cut around the supernodes of these `roots`, which at most so many `edges` cross.
    fn map_back(
        &self,
        labels: &Labels,
        roots: Vec<Vertex>,
        edges: u64,
        claim: &mut Claim,
    ) -> Result<Found> {
        let chosen = |root| roots.binary_search(&root).is_ok();
        let mut inside = roots.len() as u64;
        labels.each(&mut |_, root| {
            inside += u64::from(chosen(root));
            Ok(())
        })?;
        let (mut vertices, mut supernodes) = (self.roster.vertices()?, labels.cursor()?);
        let outside = self.roster.vertices - inside;
        let size = inside.min(outside);
        let bytes = (roots.capacity() as u64 + size) * size_of::<Vertex>() as u64;
        claim(bytes + edges * size_of::<WeightedEdge>() as u64)?;

        let (mut side, mut wanted) = (Vec::with_capacity(size as usize), None);
        while (side.len() as u64) < size
            && let Some(vertex) = vertices.next()?
        {
            let is_inside = chosen(supernodes.get(vertex)?);
            // Of two equal sides, the one with the first vertex.
            let smaller = if inside == outside { is_inside } else { inside < outside };
            side.extend((is_inside == *wanted.get_or_insert(smaller)).then_some(vertex));
        }
        let mut crossing = Vec::with_capacity(edges as usize);
        if edges > 0 {
            self.graph.each_edge(&mut |edge @ Edge { u, v }, copies| {
                let crosses = side.binary_search(&u).is_ok() != side.binary_search(&v).is_ok();
                crossing.extend(crosses.then(|| edge.weighted(copies as f64)));
                Ok(())
            })?;
        }
        Ok((side, crossing))
    }
}
