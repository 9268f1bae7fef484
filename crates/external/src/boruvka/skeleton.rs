//! k forests, each spanning what the earlier ones left, with the logarithmic deletion schedule.
//!
//! With the proven profile each forest has columns of its own, on a tape of their own. Before
//! forest i, where 2ʲ is the lowest bit of i, the last 2ʲ forests are deleted from the next 2ʲ
//! tapes. So a tape is rewritten at most log k times, not k (Bender et al., Theorem 6.1).

use std::ops::Range;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::cells::Cell;
use graphsketch_sketches::edges::{EdgeKind, Plain, PlainSketch};
use graphsketch_sketches::peel::check_copies;

use super::labels::Labels;
use super::roster::{Roster, States};
use super::rounds::Rounds;
use super::share;
use super::union_find::Unions;
use crate::Result;
use crate::keys::{pack, split, unpack};
use crate::pipeline::{self, Fold, Out};
use crate::plan::Plan;
use crate::sort::{Merge, Runs, Sorter};
use crate::tape::record::{self, kinds};
use crate::tape::{Tape, Writer};

kinds! {
    /// What the scan of the states gives.
    enum Scanned {
        /// So many copies of a listed edge, keyed by the vertex and the other end.
        Listed(i64),
        /// A share, keyed by forest and vertex.
        Cells,
    }
}

pub(crate) struct Forests<'a> {
    pub(crate) sketch: &'a PlainSketch,
    pub(crate) plan: &'a Plan,
    pub(crate) roster: &'a Roster,
    pub(crate) k: u32,
    pub(crate) multigraph: bool,
}

impl Forests<'_> {
    /// The forests' edges, in order of their ends.
    pub(crate) fn run(&self, states: &mut States<Plain, 4>) -> Result<Tape> {
        let plan = self.plan;
        let (mut listed, mut tables) = self.extract(states)?;
        let (mut skeleton, mut deletions) = (Runs::default(), Vec::new());
        for index in 0..self.k {
            let own = if self.columns(0).is_some() { index as usize } else { 0 };
            if index > 0 && !tables.is_empty() {
                self.delete(index, &deletions, &mut tables)?;
            }
            let forest = self.forest(index, &listed, tables.get(own).cloned())?;
            if forest.is_empty() {
                break;
            }
            let (edges, deleted);
            (edges, listed, deleted) = self.remove(forest, listed)?;
            deletions.extend((!tables.is_empty()).then_some(deleted));
            skeleton.push(edges);
            skeleton.thin(plan)?;
        }
        Ok(skeleton.into_tapes(1, plan)?.next().unwrap_or_else(|| Tape::empty(&plan.store)))
    }

    /// The columns of a forest. The tuned profile has one table for all.
    fn columns(&self, forest: u32) -> Option<Range<u32>> {
        let each = self.sketch.scheme().layout().column_count()? / self.k;
        Some(forest * each..(forest + 1) * each)
    }

    fn put_cells(&self, out: &mut Vec<u8>, cells: &[Cell<4>], forest: u32) {
        let count = self.sketch.scheme().layout().column_count().unwrap_or(1) as usize;
        let columns = self.columns(forest).unwrap_or(0..1);
        share::put_cells(out, cells, |place| columns.contains(&((place % count) as u32)));
    }

    /// The listed edges by vertex and other end, and each forest's cells by vertex.
    fn extract(&self, states: &mut States<Plain, 4>) -> Result<(Tape, Vec<Tape>)> {
        let plan = self.plan;
        let [mut listed, mut cells] = [(); 2].map(|()| Sorter::new(plan, plan.working / 4));
        let tapes = if self.columns(0).is_some() { self.k } else { 1 };
        states.scan(
            &|vertex, state, out| {
                state.for_each_listed(|entry, count| {
                    let [u, v] = Plain::edge(vertex, entry);
                    record::put_as(
                        out,
                        pack(vertex, u ^ v ^ vertex),
                        Scanned::Listed(count),
                        |_| (),
                    );
                });
                for (table, forest) in
                    state.tables().iter().flat_map(|t| (0..tapes).map(move |f| (t, f)))
                {
                    record::put_as(out, pack(forest, vertex), Scanned::Cells, |out| {
                        self.put_cells(out, table.cells(), forest);
                    });
                }
            },
            &mut record::each(|key, payload| match record::kind(payload)? {
                (Scanned::Cells, share) => cells.push(key, share),
                (Scanned::Listed(count), _) => listed.put(key, &check_copies(&ends(key), count)?),
            }),
        )?;
        Ok((listed.tape()?, split(cells.tape()?, plan)?))
    }

    /// The next forest: each edge under both orders of its ends, with the copies to take away.
    fn forest(&self, index: u32, listed: &Tape, cells: Option<Tape>) -> Result<Tape> {
        let plan = self.plan;
        let (mut unions, mut shares) = (Unions::new(plan), Writer::new(&plan.store));
        let mut edges = listed.clone().read()?;
        while let Some((key, count)) = edges.next::<i64>()? {
            let (edge, [vertex, _]) = (ends(key), unpack(key));
            if cells.is_some() {
                shares.put(vertex.into(), &share::of_edge(edge, vertex, count))?;
            }
            if cells.is_some() || vertex == edge[0] {
                unions.push(&edge, &(edge, count).to_bytes())?;
            }
        }
        let (shares, mut forest) = (shares.finish()?, Writer::new(&plan.store));
        let mut joined = |edge: &[u8]| forest.push(0, edge);
        let labels = unions.join(Labels::singletons(plan), plan, &mut joined)?;
        if let Some(cells) = cells {
            let (sketch, roster, columns) = (self.sketch, self.roster, self.columns(index));
            let rounds = Rounds { sketch, plan, roster, weight_class: 0, columns };
            rounds.run(Merge::new([cells, shares])?, labels, &mut joined)?;
        }
        let (mut edges, mut sorted) =
            (forest.finish()?.read()?, Sorter::new(plan, plan.working / 2));
        while let Some((_, ([u, v], count))) = edges.next::<([Vertex; 2], i64)>()? {
            let copies = if self.multigraph { 1 } else { count };
            [pack(u, v), pack(v, u)].into_iter().try_for_each(|key| sorted.put(key, &-copies))?;
        }
        sorted.tape()
    }

    /// Takes a forest out of the lists. Returns its edges, the lists, and the shares that take it
    /// out of the tables.
    fn remove(&self, forest: Tape, listed: Tape) -> Result<(Tape, Tape, Tape)> {
        let [mut edges, mut left, mut shares] = [(); 3].map(|()| Writer::new(&self.plan.store));
        let mut changes = Merge::new([listed, forest])?;
        while let Some((key, mut count)) = changes.next::<i64>()? {
            let (edge, [vertex, _]) = (ends(key), unpack(key));
            let mut in_forest = count < 0;
            if changes.key() == Some(key) {
                count += changes.next::<i64>()?.map_or(0, |(_, change)| change);
                in_forest = true;
            }
            if in_forest && vertex == edge[0] {
                edges.put(key, &edge)?;
            }
            if count > 0 {
                left.put(key, &count)?;
            } else if count < 0 {
                shares.put(vertex.into(), &share::of_edge(edge, vertex, count))?;
            }
        }
        Ok((edges.finish()?, left.finish()?, shares.finish()?))
    }

    /// The schedule's step before forest `index`.
    fn delete(&self, index: u32, deletions: &[Tape], tables: &mut [Tape]) -> Result<()> {
        let (plan, block) = (self.plan, 1 << index.trailing_zeros());
        let (block, forests) = match self.columns(0) {
            Some(_) => (block, index..self.k.min(index + block)),
            None => (1, 0..1),
        };
        let mut runs = Runs::default();
        deletions[(index - block) as usize..].iter().for_each(|tape| runs.push(tape.clone()));
        let Some(deleted) = runs.into_tapes(1, plan)?.next() else { return Ok(()) };
        for forest in forests {
            let before = std::mem::replace(&mut tables[forest as usize], Tape::empty(&plan.store));
            let (source, mut after) =
                (Merge::new([before, deleted.clone()])?, Writer::new(&plan.store));
            pipeline::run(plan, source, &(self, forest), &mut |records| after.append(records))?;
            tables[forest as usize] = after.finish()?;
        }
        Ok(())
    }
}

fn ends(key: u64) -> [Vertex; 2] {
    let [a, b] = unpack(key);
    [a.min(b), a.max(b)]
}

/// From a vertex's cells and deletions to its new cells, in one forest's columns.
impl Fold for (&Forests<'_>, u32) {
    type Open = Vec<Cell<4>>;

    fn push(&self, cells: &mut Self::Open, _: u64, share: &[u8], _: &mut Out) -> Result<()> {
        share::add(self.0.sketch, cells, share)
    }

    fn close(&self, cells: &mut Self::Open, vertex: u64, out: &mut Out) -> Result<()> {
        record::put(out.bytes, vertex, |out| self.0.put_cells(out, cells, self.1));
        cells.clear();
        Ok(())
    }
}
