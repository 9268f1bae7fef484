use graphsketch_model::wire::Wire;
use graphsketch_model::{Edge, Vertex};
use graphsketch_sketches::edges::{EdgeKind, Plain};
use graphsketch_sketches::peel::check_copies;

use crate::Result;
use crate::boruvka::{Labels, States};
use crate::keys::{pack, unpack};
use crate::plan::Plan;
use crate::sort::Sorter;
use crate::tape::{Tape, Writer, record};
use crate::vertex_map::VertexMap;

/// Takes an edge and its number of copies.
pub(super) type Visit<'a> = dyn FnMut(Edge, u64) -> Result<()> + 'a;
/// Tells the driver of the bytes that the next step will hold, and fails if they do not fit.
pub(super) type Claim<'a> = dyn FnMut(u64) -> Result<()> + 'a;

/// A multigraph on disk, without its isolated vertices.
#[derive(Clone)]
pub(super) struct Graph {
    /// The copies of each edge, keyed by its ends in both orders.
    arcs: Tape,
    /// The number of neighbours of each vertex.
    pub(super) neighbours: VertexMap,
    /// The edges, not counting copies.
    pub(super) edges: u64,
    /// The least number of copies at one vertex, or `u64::MAX` if there is none.
    pub(super) least_degree: u64,
}

impl Graph {
    /// The listed edges. Unless it is a `multigraph`, each has one copy.
    pub(super) fn listed(
        states: &mut States<Plain, 4>,
        multigraph: bool,
        plan: &Plan,
    ) -> Result<Self> {
        let mut arcs = Sorter::new(plan, plan.working / 2);
        states.scan(
            &|vertex, state, out| {
                state.for_each_listed(|entry, count| {
                    let [u, v] = Plain::edge(vertex, entry);
                    record::put(out, pack(vertex, u ^ v ^ vertex), |out| count.write(out));
                });
            },
            &mut record::each(|key, count| {
                let [tail, head] = unpack(key);
                let count =
                    check_copies(&[tail.min(head), tail.max(head)], Wire::from_bytes(count)?)?;
                arcs.put(key, &if multigraph { count as u64 } else { 1 })
            }),
        )?;
        Self::from_arcs(arcs.tape()?, u64::MAX, plan)
    }

    /// The edges that `edges` visits, in any order. Those with the same ends are added up, to at
    /// most `cap` copies, and loops are dropped.
    pub(super) fn collect(
        cap: u64,
        plan: &Plan,
        edges: &mut dyn FnMut(&mut Visit) -> Result<()>,
    ) -> Result<Self> {
        let mut arcs = Sorter::new(plan, plan.working / 2);
        edges(&mut |Edge { u, v }, copies| match u == v {
            true => Ok(()),
            false => {
                [pack(u, v), pack(v, u)].into_iter().try_for_each(|key| arcs.put(key, &copies))
            }
        })?;
        Self::from_arcs(arcs.tape()?, cap, plan)
    }

    fn from_arcs(sorted: Tape, cap: u64, plan: &Plan) -> Result<Self> {
        let [mut arcs, mut neighbours] = [(); 2].map(|()| Writer::new(&plan.store));
        let (mut vertices, mut total, mut least_degree) = (0, 0, u64::MAX);
        let (mut sorted, mut copies, mut count, mut degree) = (sorted.read()?, 0u64, 0u32, 0u64);
        while let Some((key, more)) = sorted.next::<u64>()? {
            copies = copies.saturating_add(more).min(cap);
            if sorted.key() == Some(key) {
                continue;
            }
            arcs.put(key, &copies)?;
            (count, degree, copies) = (count + 1, degree.saturating_add(copies), 0);
            let [tail, _] = unpack(key);
            if sorted.key().is_none_or(|next| unpack(next)[0] != tail) {
                neighbours.put(tail.into(), &count)?;
                (vertices, total) = (vertices + 1, total + u64::from(count));
                (least_degree, count, degree) = (least_degree.min(degree), 0, 0);
            }
        }
        let neighbours = VertexMap::sparse(neighbours.finish()?, vertices);
        Ok(Self { arcs: arcs.finish()?, neighbours, edges: total / 2, least_degree })
    }

    pub(super) fn vertices(&self) -> u64 {
        self.neighbours.len
    }

    /// Visits each edge once, in order.
    pub(super) fn each_edge(&self, visit: &mut Visit) -> Result<()> {
        self.each_arc(&mut |[u, v], copies| {
            if u < v { visit(Edge { u, v }, copies) } else { Ok(()) }
        })
    }

    /// As [`each_edge`](Self::each_edge), with the ends replaced by their places in `names`.
    pub(super) fn each_numbered(
        &self,
        names: &[Vertex],
        visit: &mut dyn FnMut(Edge, u64),
    ) -> Result<()> {
        let mut first = 0;
        self.each_edge(&mut |Edge { u, v }, copies| {
            first += names[first..].iter().take_while(|&&name| name < u).count();
            let second = first + names[first..].partition_point(|&name| name < v);
            visit(Edge { u: first as Vertex, v: second as Vertex }, copies);
            Ok(())
        })
    }

    fn each_arc(&self, visit: &mut dyn FnMut([Vertex; 2], u64) -> Result<()>) -> Result<()> {
        let mut arcs = self.arcs.clone().read()?;
        while let Some((key, copies)) = arcs.next()? {
            visit(unpack(key), copies)?;
        }
        Ok(())
    }

    /// The graph of the supernodes' roots, with at most `cap` copies of an edge.
    pub(super) fn contracted(&self, labels: &Labels, cap: u64, plan: &Plan) -> Result<Self> {
        let mut far =
            labels.look_up(plan, &mut |ask| self.each_edge(&mut |edge, _| ask(edge.v)))?;
        let mut near = labels.cursor()?;
        Self::collect(cap, plan, &mut |visit| {
            self.each_edge(&mut |edge, copies| {
                visit(Edge::new(near.get(edge.u)?, far.next()?), copies)
            })
        })
    }

    /// The graph without the vertices that have `most` neighbours or fewer.
    pub(super) fn without_degrees_up_to(&self, most: u32, plan: &Plan) -> Result<Self> {
        let each_from_survivor = |visit: &mut dyn FnMut([Vertex; 2], u64) -> Result<()>| {
            let mut degrees = self.neighbours.cursor()?;
            self.each_arc(&mut |ends, copies| {
                if degrees.get(ends[0])? > most { visit(ends, copies) } else { Ok(()) }
            })
        };
        let mut heads = self
            .neighbours
            .look_up(plan, &mut |ask| each_from_survivor(&mut |ends, _| ask(ends[1])))?;
        let mut kept = Writer::new(&plan.store);
        each_from_survivor(&mut |[tail, head], copies| {
            if heads.next()? > most { kept.put(pack(tail, head), &copies) } else { Ok(()) }
        })?;
        Self::from_arcs(kept.finish()?, u64::MAX, plan)
    }
}
