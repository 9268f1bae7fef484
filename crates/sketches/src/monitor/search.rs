//! Looks for an *exit* of a tree: a spare edge that leaves it.
//!
//! Reading all flagged vertices in the order of the tour always settles the matter, and takes time
//! in proportion to the tree. So the search tries cheaper ways beside it, each once it has done
//! about as much work as that way would take:
//!
//! 1. The vertices nearest to the cut, breadth first, since most edges lie on a short cycle.
//! 2. The ends of the newest edge, and of exits that were hard to find, since links flap.
//! 3. The tree's checksum, which is zero if there is no exit.
//! 4. The [kept sums](super::sums), which yield an exit wherever it is.

use std::collections::VecDeque;

use graphsketch_model::{Edge, Seed};
use graphsketch_primitives::cells::{Cell, Layout, Scope};

use super::checksum::Checksum;
use super::forest::{Forest, Tree};
use super::marks::{Mark, Marks};
use super::slots::{Slot, Slots};
use super::spares::{Spares, is_overfull, work_of};
use super::sums::Sums;
use crate::peel::{End, Peeler, Verified};

/// The most vertices that the breadth-first search meets, and the most neighbours that it takes
/// from the forest at one of them. A hub would otherwise use it up.
const NEARBY: usize = 256;
const NEARBY_LINKS: usize = 8;
/// The steps after which remembered exits are tried. Grids and ladders seldom need as many.
const QUICK_STEPS: usize = 6;
/// The exits that are remembered. Trying one takes two walks to the root.
const REMEMBERED: usize = 32;
/// The work, in listed edges and cells, before a search relies on a hash where it need not. Small
/// trees are thus settled exactly.
const PATIENCE: usize = 4096;
/// The work that bringing a tree's checksum up to date after a cut is worth.
const CHECKSUM_WORK: usize = 32;
/// The work that the kept sums may do for each unit of the search's. Theirs needs no walks to the
/// root, and later searches gain from it.
const SUMS_SHARE: usize = 4;
/// The edges to decode from the sum of a part of the tree before summing more of it.
const GLANCE: usize = 8;

/// Why a search could not tell whether an edge leaves the tree.
#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    Undecided,
    NegativeEdge(Edge),
    TooManyCopies(Slot),
}

/// An exit with a positive count, as a pair of slots, or `None` if there is none.
type Outcome = Result<Option<Edge>, Obstacle>;
/// A step of a search, which fails with the outcome if it ends the search.
type Step = Result<(), Outcome>;

/// What searches keep from one to the next.
pub(super) struct Searcher {
    marks: Marks,
    /// The vertices that the breadth-first search has met, in order.
    nearby: Vec<Slot>,
    /// Exits that were hard to find, the latest first. They may have been deleted since.
    remembered: VecDeque<Edge>,
    sums: Sums,
    /// Whether any search has relied on cells or on a checksum.
    pub(super) hashed: bool,
}

impl Searcher {
    pub(super) fn new(seed: Seed) -> Self {
        let (marks, nearby, remembered) = Default::default();
        Self { marks, nearby, remembered, sums: Sums::new(seed), hashed: false }
    }

    pub(super) fn bytes(&self) -> usize {
        self.sums.bytes()
    }

    /// Searches the tree of `start`, which is an end of the link that was cut.
    pub(super) fn find(
        &mut self,
        start: Slot,
        slots: &Slots,
        forest: &mut Forest,
        spares: &mut Spares,
    ) -> Outcome {
        self.marks.clear(slots.len());
        self.nearby.clear();
        let mut search = Search {
            tree: forest.tree(start),
            searcher: self,
            slots,
            forest,
            spares,
            steps: 0,
            work: 0,
            checksum_asked: false,
            sums_due: PATIENCE,
            sum: Vec::new(),
            unsummed: Vec::new(),
            read: 0,
            sketched: false,
            negative: None,
        };
        let outcome = search.run(start).err().unwrap_or_else(|| search.conclude());
        if let Ok(Some(exit)) = outcome
            && search.steps >= QUICK_STEPS
        {
            self.remembered.retain(|&other| other != exit);
            self.remembered.truncate(REMEMBERED - 1);
            self.remembered.push_front(exit);
        }
        outcome
    }
}

struct Search<'a> {
    searcher: &'a mut Searcher,
    slots: &'a Slots,
    forest: &'a mut Forest,
    spares: &'a mut Spares,
    tree: Tree,
    /// The vertices passed on the tour.
    steps: usize,
    /// The listed edges and cells of the vertices read.
    work: usize,
    checksum_asked: bool,
    /// The work at which the kept sums are next tried.
    sums_due: usize,
    /// The sketch of the edges that leave the vertices read, apart from `unsummed`.
    sum: Vec<Cell<4>>,
    unsummed: Vec<Slot>,
    /// The number of vertices read, and whether any of them has cells.
    read: usize,
    sketched: bool,
    /// An exit with more deletions than insertions.
    negative: Option<Edge>,
}

impl Search<'_> {
    /// Goes once round the tour, and tries the other ways in between.
    fn run(&mut self, start: Slot) -> Step {
        self.searcher.marks.set(start, Mark::Inside);
        self.meet(start);
        let mut next = Some(start);
        while let Some(slot) = next {
            self.searcher.marks.set(slot, Mark::Passed);
            self.visit(slot)?;
            if let Some(&near) = self.searcher.nearby.get(self.steps) {
                self.explore(near)?;
            }
            self.steps += 1;
            if self.steps == QUICK_STEPS {
                self.try_remembered()?;
            }
            let marks = &self.searcher.marks;
            next = self.forest.next_flagged(slot).filter(|&slot| !marks.has(slot, Mark::Passed));
            if next.is_some() && self.work >= self.sums_due {
                self.try_sums()?;
            }
        }
        Ok(())
    }

    /// The outcome once every flagged vertex has been read, and no list has shown an exit.
    fn conclude(&mut self) -> Outcome {
        if self.sketched
            && let Some(exit) = self.decode_read(usize::MAX)
        {
            return Ok(Some(exit));
        }
        match self.negative {
            Some(edge) => Err(Obstacle::NegativeEdge(edge)),
            None if self.sum.iter().all(Cell::is_zero) => Ok(None),
            None => Err(Obstacle::Undecided),
        }
    }

    /// Reads a vertex of the tree, unless that is done or it has no spare edges.
    fn visit(&mut self, slot: Slot) -> Step {
        if !self.forest.is_flagged(slot) || self.searcher.marks.has(slot, Mark::Read) {
            return Ok(());
        }
        let state = self.spares.read(slot);
        if is_overfull(state) {
            return Err(Err(Obstacle::TooManyCopies(slot)));
        }
        let work = work_of(state);
        self.sketched |= work > state.listed();
        self.work += work.max(1);
        if work == 0 {
            self.forest.set_flag(slot, false);
            return Ok(());
        }
        self.try_checksum()?;
        self.searcher.marks.set(slot, Mark::Read);
        self.unsummed.push(slot);
        self.read += 1;
        self.listed_exit(slot)?;
        // In a dense graph the first vertex alone has an exit, so decode at every doubling.
        let due = self.sketched && self.read.is_power_of_two();
        due.then(|| self.decode_read(GLANCE)).flatten().map_or(Ok(()), found)
    }

    /// One step of the breadth-first search. Reading a list meets the other ends of its edges.
    fn explore(&mut self, slot: Slot) -> Step {
        self.visit(slot)?;
        let Searcher { marks, nearby, .. } = &mut *self.searcher;
        for neighbour in self.forest.neighbours(slot).take(NEARBY_LINKS) {
            marks.set(neighbour, Mark::Inside);
            meet(neighbour, marks, nearby);
        }
        Ok(())
    }

    fn meet(&mut self, slot: Slot) {
        meet(slot, &mut self.searcher.marks, &mut self.searcher.nearby);
    }

    fn is_inside(&mut self, slot: Slot) -> bool {
        is_inside(slot, self.tree, self.forest, &mut self.searcher.marks)
    }

    fn listed_exit(&mut self, slot: Slot) -> Step {
        let Searcher { marks, nearby, .. } = &mut *self.searcher;
        let (mut exit, is_near) = (None, marks.has(slot, Mark::Met));
        self.spares.state(slot).for_each_listed(|entry, count| {
            let Some(other) = exit.is_none().then(|| self.slots.get(entry >> 1)).flatten() else {
                return;
            };
            if !is_inside(other, self.tree, self.forest, marks) {
                *(if count > 0 { &mut exit } else { &mut self.negative }) =
                    Some(Edge::new(slot, other));
            } else if is_near {
                meet(other, marks, nearby);
            }
        });
        exit.map_or(Ok(()), found)
    }

    /// These are only hints: an edge counts when a vertex's state shows it.
    fn try_remembered(&mut self) -> Step {
        for index in 0..=self.searcher.remembered.len() {
            let earlier = index.checked_sub(1).map(|index| self.searcher.remembered[index]);
            let Edge { u, v } = earlier.unwrap_or(self.spares.newest());
            match [u, v].map(|end| self.is_inside(end)) {
                [true, false] => self.visit(u)?,
                [false, true] => self.visit(v)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn try_checksum(&mut self) -> Step {
        // Once the answers are no longer exact, only the checksum's cost speaks against it.
        let cost = CHECKSUM_WORK + self.spares.unsettled();
        let due = if self.searcher.hashed { cost.min(PATIENCE) } else { PATIENCE };
        if self.work <= due || self.read == 0 && !self.searcher.hashed || self.checksum_asked {
            return Ok(());
        }
        self.checksum_asked = true;
        self.spares.settle(self.forest);
        if self.forest.checksum(self.tree) == Checksum::ZERO { self.closed() } else { Ok(()) }
    }

    /// Gives the kept sums a budget in proportion to the work so far, so a search that the tour
    /// ends first is slower only by a constant factor.
    fn try_sums(&mut self) -> Step {
        self.sums_due = 2 * self.work;
        let budget = SUMS_SHARE * self.work;
        let sum = self.searcher.sums.of_tree(self.tree, budget, self.forest, self.spares);
        let Some(sum) = sum else { return Ok(()) };
        self.sums_due = usize::MAX;
        if sum.iter().all(Cell::is_zero) {
            return self.closed();
        }
        let Some((exit, inner)) = self.decode(sum, usize::MAX, Self::is_inside) else {
            return Ok(());
        };
        // If a list shows the exit, the answer stays exact.
        self.visit(inner)?;
        if self.spares.state(inner).tables().is_empty() {
            return Ok(());
        }
        self.searcher.hashed = true;
        found(exit)
    }

    fn closed(&mut self) -> Step {
        self.searcher.hashed = true;
        Err(Ok(None))
    }

    /// Decodes up to `limit` edges that leave the vertices read, until one leaves the tree too.
    fn decode_read(&mut self, limit: usize) -> Option<Edge> {
        self.searcher.hashed = true;
        self.unsummed.drain(..).for_each(|slot| self.spares.add_to(&mut self.sum, slot));
        let is_read = |search: &mut Self, slot| search.searcher.marks.has(slot, Mark::Read);
        self.decode(self.sum.clone(), limit, is_read).map(|(exit, _)| exit)
    }

    /// Decodes up to `limit` edges from the sum over some of the tree's vertices, until one is an
    /// exit. Gives it with its end in the tree.
    fn decode(
        &mut self,
        mut sum: Vec<Cell<4>>,
        limit: usize,
        is_summed: fn(&mut Self, Slot) -> bool,
    ) -> Option<(Edge, Slot)> {
        let sketch = self.spares.sketch;
        let peeler = Peeler::new(&sketch, 0, Scope::ALL);
        for _ in 0..limit.min(sum.len()) {
            let mut decoded = None;
            let locate = |end| {
                let slot = self.slots.get(end).filter(|&slot| self.forest.is_flagged(slot))?;
                // The sum holds the lists too, so an edge of any level may be in it.
                Some(End::new(is_summed(self, slot), Layout::TIERS))
            };
            peeler.peel(&mut sum, 1, locate, |edge| decoded = Some(edge));
            let Verified { edge: [u, v], copies, .. } = decoded?;
            let (a, b) = self.slots.get(u).zip(self.slots.get(v))?;
            let (inner, outer) = if is_summed(self, a) { (a, b) } else { (b, a) };
            if !self.is_inside(outer) {
                if copies > 0 {
                    return Some((Edge::new(inner, outer), inner));
                }
                self.negative = Some(Edge::new(inner, outer));
            }
        }
        None
    }
}

fn found(exit: Edge) -> Step {
    Err(Ok(Some(exit)))
}

/// Lets the breadth-first search reach a vertex of the tree.
#[inline]
fn meet(slot: Slot, marks: &mut Marks, nearby: &mut Vec<Slot>) {
    if nearby.len() < NEARBY && !marks.has(slot, Mark::Met) {
        marks.set(slot, Mark::Met);
        nearby.push(slot);
    }
}

#[inline]
fn is_inside(slot: Slot, tree: Tree, forest: &Forest, marks: &mut Marks) -> bool {
    let inside = marks.has(slot, Mark::Inside) || forest.tree(slot) == tree;
    if inside {
        marks.set(slot, Mark::Inside);
    }
    inside
}
