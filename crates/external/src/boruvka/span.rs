//! A spanning forest of any kind of edges: the listed ones first, then the tables, one weight class
//! after another.
//!
//! An edge may be listed at one end and in a table at another. Each vertex's share is therefore
//! its table *and* its list, and the shares of a supernode add up to the edges that leave it.

use graphsketch_model::wire::Wire;
use graphsketch_sketches::edges::{EdgeKind, EdgeSketch, Neighbourhood};
use graphsketch_sketches::peel::check_copies;

use super::labels::Labels;
use super::roster::{Roster, States};
use super::rounds::Rounds;
use super::share;
use super::union_find::Unions;
use crate::Result;
use crate::keys::{pack, split};
use crate::plan::Plan;
use crate::sort::{Merge, Sorter};
use crate::tape::record::{self, kinds};
use crate::tape::{Tape, Writer};

kinds! {
    /// What the scan of the states gives.
    enum Scanned {
        /// A listed edge and its copies, keyed by weight.
        Listed,
        /// A vertex's share, keyed by weight class and vertex.
        Share,
    }
}

pub(super) struct Spanned {
    pub(super) labels: Labels,
    /// The edges that joined supernodes.
    pub(super) forest: Tape,
    /// The listed edges, in order of weight.
    pub(super) listed: Tape,
}

/// Edges on tapes, with the next one in view.
pub(super) struct Edges<E>(Merge, Option<E>);

impl<E: Wire> Edges<E> {
    pub(super) fn new(tapes: impl IntoIterator<Item = Tape>) -> Result<Self> {
        let mut edges = Merge::new(tapes)?;
        let first = edges.next()?.map(|(_, edge)| edge);
        Ok(Self(edges, first))
    }

    fn next_if(&mut self, wanted: impl FnOnce(&E) -> bool) -> Result<Option<E>> {
        let Some(edge) = self.1.take_if(|edge| wanted(edge)) else { return Ok(None) };
        self.1 = self.0.next()?.map(|(_, edge)| edge);
        Ok(Some(edge))
    }
}

pub(super) struct Span<'a, K: EdgeKind<L>, const L: usize> {
    pub(super) sketch: &'a EdgeSketch<K, L>,
    pub(super) plan: &'a Plan,
    pub(super) roster: &'a Roster,
    /// A number that grows with an edge's weight.
    pub(super) weight: fn(&K::Edge) -> u64,
}

impl<K: EdgeKind<L>, const L: usize> Span<'_, K, L> {
    pub(super) fn run(&self, states: &mut States<K, L>) -> Result<Spanned> {
        let (sketch, plan) = (self.sketch, self.plan);
        let (listed, shares) = self.extract(states)?;
        let (mut lighter, mut shares) = (Edges::new([listed.clone()])?, shares.into_iter());
        let (mut labels, mut forest) = (Labels::singletons(plan), Writer::new(&plan.store));
        let mut last = None;
        // A hyperedge may make several unions in a row.
        let mut joined = |bytes: &[u8]| {
            let edge = K::Edge::read(&mut &*bytes)?;
            let fresh = last.replace(edge) != Some(edge);
            if fresh { forest.put(0, &edge) } else { Ok(()) }
        };
        for &weight_class in self.roster.sketched.keys() {
            labels = self.unions(&mut lighter, weight_class)?.join(labels, plan, &mut joined)?;
            let columns = sketch.scheme().layout().column_count().map(|count| 0..count);
            let rounds = Rounds { sketch, plan, roster: self.roster, weight_class, columns };
            labels = rounds.run(Merge::new(shares.next())?, labels, &mut joined)?;
        }
        labels = self.unions(&mut lighter, u32::MAX)?.join(labels, plan, &mut joined)?;
        self.roster.check()?;
        Ok(Spanned { labels, forest: forest.finish()?, listed })
    }

    /// The unions of the next edges, up to the last of a weight class.
    pub(super) fn unions(&self, edges: &mut Edges<K::Edge>, weight_class: u32) -> Result<Unions> {
        let (mut unions, mut bytes) = (Unions::new(self.plan), Vec::new());
        while let Some(edge) =
            edges.next_if(|edge| self.sketch.kind().layer(edge) <= weight_class)?
        {
            bytes.clear();
            edge.write(&mut bytes);
            unions.push(K::ends(&edge), &bytes)?;
        }
        Ok(unions)
    }

    /// One scan for the listed edges, and for the shares of each weight class that has tables.
    fn extract(&self, states: &mut States<K, L>) -> Result<(Tape, Vec<Tape>)> {
        let plan = self.plan;
        let [mut listed, mut shares] = [(); 2].map(|()| Sorter::new(plan, plan.working / 4));
        states.scan(
            &|vertex, state, out| self.records(vertex, state, out),
            &mut record::each(|key, payload| match record::kind(payload)? {
                (Scanned::Share, share) => shares.push(key, share),
                (Scanned::Listed, edge) => {
                    let (edge, count) = <(K::Edge, i64)>::from_bytes(edge)?;
                    check_copies(K::ends(&edge), count)?;
                    listed.put(key, &edge)
                }
            }),
        )?;
        let (listed, shares) = (listed.tape()?, shares.tape()?);
        Ok((
            listed,
            if self.roster.sketched.len() == 1 { vec![shares] } else { split(shares, plan)? },
        ))
    }

    fn records(&self, vertex: u32, state: &Neighbourhood<K::Entry, L>, out: &mut Vec<u8>) {
        let (sketch, sketched) = (self.sketch, &self.roster.sketched);
        let mut in_shares = Vec::new();
        state.for_each_listed(|entry, count| {
            let edge = K::edge(vertex, entry);
            let (ends, weight_class) = (K::ends(&edge), sketch.kind().layer(&edge));
            if sketched.contains_key(&weight_class) {
                in_shares.push((weight_class, edge, share::signed(ends, vertex, count)));
            } else if ends[0] != vertex {
                // Every end lists it.
                return;
            }
            record::put_as(out, (self.weight)(&edge), Scanned::Listed, |out| {
                (edge, count).write(out)
            });
        });
        in_shares.sort_by_key(|&(weight_class, ..)| weight_class);
        let key = |weight_class| pack(if sketched.len() == 1 { 0 } else { weight_class }, vertex);
        for table in state.tables() {
            let mut cells = table.cells().to_vec();
            for (_, edge, count) in in_shares.extract_if(.., |listed| listed.0 == table.layer()) {
                sketch.scheme().add(&mut cells, sketch.unit(&edge), count);
            }
            record::put_as(out, key(table.layer()), Scanned::Share, |out| {
                share::put_cells(out, &cells, |_| true);
            });
        }
        for edges in in_shares.chunk_by(|a, b| a.0 == b.0) {
            record::put_as(out, key(edges[0].0), Scanned::Share, |out| {
                share::put_cells::<L>(out, &[], |_| true);
                edges.iter().for_each(|&(_, edge, count)| (edge, count).write(out));
            });
        }
    }
}
