//! Borůvka's rounds on disk: sort the shares by supernode, add and peel them, verify the edges that
//! come out, and join the supernodes.
//!
//! A supernode is *open* until its sum is zero, and is then dropped. So each round sorts a fraction
//! of the last one's bytes.

use std::ops::Range;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::cells::{Cell, Scope};
use graphsketch_sketches::Error;
use graphsketch_sketches::driver::Sink;
use graphsketch_sketches::edges::{EdgeKind, EdgeSketch};
use graphsketch_sketches::peel::{Candidate, End, Peeler, check_copies, edges_per_round};

use super::labels::Labels;
use super::roster::Roster;
use super::share;
use super::union_find::{Joined, Unions};
use crate::Result;
use crate::keys::pack;
use crate::pipeline::{self, Fold, Out};
use crate::plan::Plan;
use crate::sort::{Merge, Sorter};
use crate::tape::record::{self, kinds};
use crate::tape::{Tape, Writer};
use crate::vertex_map::{Answers, Ask, VertexMap};

/// Edges with the same first two ends are put in order in memory, this many at a time.
const SORTED_TOGETHER: usize = 32;

kinds! {
    /// What a round makes of an open supernode.
    enum Peeled {
        /// Its sum as a share, keyed by its root.
        Sum,
        /// A [`Found`], keyed by the edge's first two ends.
        Candidate,
    }
}

/// A candidate, and the root of the supernode whose sum gave it.
type Found<E> = (Candidate<E>, Vertex);

pub(super) struct Rounds<'a, K, const L: usize> {
    pub(super) sketch: &'a EdgeSketch<K, L>,
    pub(super) plan: &'a Plan,
    pub(super) roster: &'a Roster,
    pub(super) weight_class: u32,
    /// If the layout is made of columns, those not yet used. Each round takes the first.
    pub(super) columns: Option<Range<u32>>,
}

impl<K: EdgeKind<L>, const L: usize> Rounds<'_, K, L> {
    /// Joins supernodes until no edge of the weight class leaves any. The `shares` are in order of
    /// vertex, `labels` has joined every listed edge, and `joined` gets each joining edge with its
    /// copies.
    pub(super) fn run(
        mut self,
        shares: Merge,
        labels: Labels,
        joined: &mut Joined,
    ) -> Result<Labels> {
        let (plan, depths) = (self.plan, &self.roster.sketched[&self.weight_class]);
        run(&mut self, plan, depths, shares, labels, joined)
    }

    /// The column of this round. With none left, the last still tells whether a sum is zero.
    fn column(&self) -> Option<u32> {
        self.columns.as_ref().map(|left| left.start.min(left.end - 1))
    }

    fn peeler(&self) -> Peeler<'_, K, L> {
        Peeler::new(self.sketch, self.weight_class, Scope { min_tier: 0, column: self.column() })
    }
}

/// The steps of a round that know the kind of edge. The others are compiled once.
trait Typed {
    /// Adds up each supernode's shares, and gives [`Peeled`] records.
    fn peel(&self, by_supernode: Merge, sink: &mut Sink) -> Result<()>;

    /// Asks for each end of each candidate.
    fn ends(&self, candidates: Tape, ask: &mut Ask) -> Result<()>;

    /// The unions of the candidates that are real, given what is known of the ends, in that order.
    fn verify(&self, candidates: Tape, ends: Ends) -> Result<Unions>;

    /// Moves to the next round. If there are columns, tells whether this one had a fresh one.
    fn advance(&mut self) -> Option<bool>;
}

fn run(
    typed: &mut dyn Typed,
    plan: &Plan,
    depths: &VertexMap,
    mut shares: Merge,
    mut labels: Labels,
    joined: &mut Joined,
) -> Result<Labels> {
    let mut moves = labels.clone();
    loop {
        let by_supernode = by_supernode(shares, moves, plan)?;
        let [mut sums, mut open] = [(); 2].map(|()| Writer::new(&plan.store));
        let (mut candidates, mut sets) = (Sorter::new(plan, plan.working / 8), 0);
        let mut sink = record::each(|key, payload| match record::kind(payload)? {
            (Peeled::Sum, sum) => {
                sets += 1;
                open.put(key, &1u32)?;
                sums.push(key, sum)
            }
            (Peeled::Candidate, candidate) => candidates.push(key, candidate),
        });
        typed.peel(by_supernode, &mut sink)?;
        drop(sink);
        if sets == 0 {
            return Ok(labels);
        }
        let (sums, open) = (sums.finish()?, VertexMap::sparse(open.finish()?, sets as u64));
        let candidates = candidates.tape()?;
        let mut questions = |ask: &mut Ask| typed.ends(candidates.clone(), ask);
        let ends = Ends::look_up(&mut questions, &labels, &open, depths, plan)?;
        let unions = typed.verify(candidates, ends)?;
        // Without columns, a round that joins nothing would be repeated exactly.
        if !typed.advance().unwrap_or(!unions.is_empty()) {
            return Err(Error::Undecided { sets });
        }
        moves = unions.supernodes(plan, joined)?;
        labels = labels.then(moves.clone(), plan)?;
        shares = Merge::new([sums])?;
    }
}

fn by_supernode(mut shares: Merge, moves: Labels, plan: &Plan) -> Result<Merge> {
    if moves.len == 0 {
        return Ok(shares);
    }
    let (mut roots, mut bytes) = (moves.cursor()?, Vec::new());
    let mut sorter = Sorter::new(plan, plan.working / 2);
    while shares.key().is_some() {
        bytes.clear();
        shares.take_record(&mut bytes)?;
        let (vertex, share) = record::take(&mut bytes.as_slice())?;
        sorter.push(roots.get(vertex as Vertex)?.into(), share)?;
    }
    drop(shares);
    sorter.merge()
}

/// What the decoder in memory reads from its arrays, for a sequence of vertices.
struct Ends {
    roots: Answers,
    open: Answers,
    depths: Answers,
}

impl Ends {
    fn look_up(
        questions: &mut dyn FnMut(&mut Ask) -> Result<()>,
        labels: &Labels,
        open: &VertexMap,
        depths: &VertexMap,
        plan: &Plan,
    ) -> Result<Self> {
        let roots = labels.look_up(plan, questions)?;
        let open = open.look_up(plan, &mut |ask| roots.each(ask))?;
        let depths = depths.look_up(plan, questions)?;
        Ok(Self { roots, open, depths })
    }

    /// The next vertex's root, and what it is to the supernode of `root`.
    fn next(&mut self, root: Vertex) -> Result<(Vertex, Option<End>)> {
        let (own, open, depth) = (self.roots.next()?, self.open.next()?, self.depths.next()?);
        Ok((own, (open == 1).then(|| End::new(own == root, depth))))
    }
}

impl<K: EdgeKind<L>, const L: usize> Typed for Rounds<'_, K, L> {
    fn peel(&self, by_supernode: Merge, sink: &mut Sink) -> Result<()> {
        pipeline::run(self.plan, by_supernode, self, sink)
    }

    fn ends(&self, candidates: Tape, ask: &mut Ask) -> Result<()> {
        in_order::<K::Edge>(candidates, &mut |(candidate, _)| {
            K::ends(candidate.edge()).iter().try_for_each(|&end| ask(end))
        })
    }

    fn verify(&self, candidates: Tape, mut ends: Ends) -> Result<Unions> {
        let (mut unions, peeler) = (Unions::new(self.plan), self.peeler());
        let (mut roots, mut known, mut bytes) = (Vec::new(), Vec::new(), Vec::new());
        in_order::<K::Edge>(candidates, &mut |(candidate, root)| {
            roots.clear();
            for _ in K::ends(candidate.edge()) {
                let (own, end) = ends.next(root)?;
                roots.push(own);
                known.push(end);
            }
            let mut known = known.drain(..);
            let Some(real) = peeler.verify(candidate, |_| known.next()?) else { return Ok(()) };
            bytes.clear();
            (real.edge, check_copies(K::ends(&real.edge), real.copies)?).write(&mut bytes);
            unions.push(&roots, &bytes)
        })?;
        Ok(unions)
    }

    fn advance(&mut self) -> Option<bool> {
        self.columns.as_mut().map(|left| left.next().is_some())
    }
}

/// Visits candidates that are sorted by their first two ends, in order of the whole edge.
fn in_order<E: Wire + Ord>(
    candidates: Tape,
    visit: &mut dyn FnMut(Found<E>) -> Result<()>,
) -> Result<()> {
    let (mut candidates, mut alike) = (candidates.read_sparingly()?, Vec::new());
    while let Some((key, found)) = candidates.next::<Found<E>>()? {
        alike.insert(alike.partition_point(|other| *other <= found), found);
        if candidates.key() != Some(key) || alike.len() == SORTED_TOGETHER {
            alike.drain(..).try_for_each(&mut *visit)?;
        }
    }
    Ok(())
}

/// From a supernode's shares to its sum, unless that is zero, and some edges that may leave it.
impl<K: EdgeKind<L>, const L: usize> Fold for Rounds<'_, K, L> {
    type Open = Vec<Cell<L>>;

    fn push(&self, cells: &mut Self::Open, _: u64, share: &[u8], _: &mut Out) -> Result<()> {
        share::add(self.sketch, cells, share)
    }

    fn close(&self, cells: &mut Self::Open, root: u64, out: &mut Out) -> Result<()> {
        let peeler = self.peeler();
        if !peeler.is_zero(cells) {
            // A column that has been used is not needed again.
            let count = self.sketch.scheme().layout().column_count().unwrap_or(1) as usize;
            let wanted = self.column().zip(self.columns.as_ref());
            let wanted = wanted.map_or(0..1, |(first, left)| first..left.end);
            record::put_as(out.bytes, root, Peeled::Sum, |out| {
                share::put_cells(out, cells, |place| wanted.contains(&((place % count) as u32)));
            });
            peeler.candidates(cells, edges_per_round(1), &mut |candidate| {
                // Subtracting a false edge would hide real ones, and this much needs no look-up.
                let ends = K::ends(candidate.edge());
                let possible = ends.last().copied() <= self.roster.last;
                if possible {
                    let found: Found<_> = (candidate, root as Vertex);
                    let key = pack(ends[0], ends[1]);
                    record::put_as(out.bytes, key, Peeled::Candidate, |out| found.write(out));
                }
                possible
            });
        }
        cells.clear();
        Ok(())
    }
}
