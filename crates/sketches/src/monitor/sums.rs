//! Sums of sketches over segments of the tours, kept from one search to the next.
//!
//! The sum over a whole tree is a sketch of the edges that leave it, wherever they are. Reading a
//! large tree once leaves a sum at its long segments. A cut or a link changes only the O(log n)
//! segments above it, so the next search adds up a few kept sums and reads a few short stretches.
//! Kapron, King and Mountjoy keep such a sum at every segment; here one is made only when a search
//! has had to go far, and only for a segment whose states are several times its size.

use graphsketch_model::Seed;
use graphsketch_primitives::cells::Cell;

use super::checksum::Checksum;
use super::forest::{Forest, Segment, Tree};
use super::slots::Slot;
use super::spares::{Spares, is_overfull, work_of};
use super::word_map::{WordMap, word_map};
use crate::VertexSketch;

/// A sum is kept where its terms take this many times its own bytes. Sums are terms of higher
/// sums, so all together take about a third of what the states do.
const TERMS_PER_SUM: usize = 4;
/// The levels of a typical sum, which has one for each doubling of the edges in it.
const TYPICAL_LEVELS: u32 = 8;
/// Adding this many cells takes about as long as hashing one listed edge.
const CELLS_PER_EDGE: usize = 16;

/// A sum, and the checksum of the edges in it. It holds for as long as its segment has that
/// checksum, so nothing needs to be told when the forest or the graph changes.
struct Kept {
    checksum: Checksum,
    cells: Vec<Cell<4>>,
}

/// Something that has yet to be added to a sum.
enum Term {
    Vertex(Slot),
    Sum(Segment),
}

enum Step {
    Enter(Segment),
    /// The terms and their bytes, as they were when the segment was entered.
    Leave {
        segment: Segment,
        terms: usize,
        bytes: usize,
    },
}

pub(super) struct Sums {
    kept: WordMap<Kept>,
    bytes: usize,
}

impl Sums {
    pub(super) fn new(seed: Seed) -> Self {
        Self { kept: word_map(seed), bytes: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The sketch of the spare edges that leave a tree, if it can be had for the work of reading
    /// `budget` listed edges. If not, the sums made so far are kept for the next attempt.
    pub(super) fn of_tree(
        &mut self,
        tree: Tree,
        mut budget: usize,
        forest: &mut Forest,
        spares: &mut Spares,
    ) -> Option<Vec<Cell<4>>> {
        // Sums of segments that are no longer asked for pile up slowly.
        if self.bytes > spares.bytes() {
            self.kept.clear();
            self.bytes = 0;
        }
        spares.settle(forest);
        let typical = spares.sketch.scheme().layout().cells(TYPICAL_LEVELS) * size_of::<Cell<4>>();
        let (mut steps, mut terms, mut term_bytes) = (vec![Step::Enter(tree)], Vec::new(), 0);
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(segment) => {
                    let checksum = forest.checksum(segment);
                    if checksum == Checksum::ZERO {
                        continue;
                    }
                    if self.holds(segment, checksum) {
                        terms.push(Term::Sum(segment));
                        term_bytes += typical;
                        continue;
                    }
                    steps.push(Step::Leave { segment, terms: terms.len(), bytes: term_bytes });
                    let (vertex, shorter) = forest.parts(segment);
                    steps.extend(shorter.map(Step::Enter));
                    if let Some(slot) = vertex.filter(|&slot| forest.is_flagged(slot)) {
                        let state = Some(spares.read(slot)).filter(|state| !is_overfull(state))?;
                        let cells = work_of(state) - state.listed();
                        budget = budget.checked_sub(1 + state.listed() + cells / CELLS_PER_EDGE)?;
                        terms.push(Term::Vertex(slot));
                        term_bytes += spares.sketch.bytes(spares.state(slot));
                    }
                }
                Step::Leave { segment, terms: first, bytes } => {
                    if term_bytes - bytes >= TERMS_PER_SUM * typical {
                        let cells = self.add_up(terms.drain(first..), spares);
                        self.bytes += size_of_val(cells.as_slice());
                        let checksum = forest.checksum(segment);
                        self.kept.insert(segment.into(), Kept { checksum, cells });
                        terms.push(Term::Sum(segment));
                        term_bytes = bytes + typical;
                    }
                }
            }
        }
        Some(self.add_up(terms.drain(..), spares))
    }

    /// Whether a segment's sum is kept and up to date. One that is not is dropped.
    fn holds(&mut self, segment: Segment, checksum: Checksum) -> bool {
        match self.kept.get(&segment.into()) {
            Some(kept) if kept.checksum == checksum => return true,
            Some(kept) => self.bytes -= size_of_val(kept.cells.as_slice()),
            None => return false,
        }
        self.kept.remove(&segment.into());
        false
    }

    fn add_up(&self, terms: impl Iterator<Item = Term>, spares: &Spares) -> Vec<Cell<4>> {
        let mut sum = Vec::new();
        for term in terms {
            match term {
                Term::Vertex(slot) => spares.add_to(&mut sum, slot),
                Term::Sum(segment) => Cell::add_all(&mut sum, &self.kept[&segment.into()].cells),
            }
        }
        // The deep levels held edges within the segment, which have cancelled.
        sum.truncate(sum.iter().rposition(|cell| !cell.is_zero()).map_or(0, |last| last + 1));
        sum.shrink_to_fit();
        sum
    }
}
