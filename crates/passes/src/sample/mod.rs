//! Samples of the final graph, one for each pass.
//!
//! A hash gives every edge a *priority*. A [`Sweep`] goes through the priorities in increasing
//! order: each pass takes, among the edges that the question still selects, those of the lowest
//! priorities that fit its room. What the question learns from them lets it select fewer in the next
//! pass, until all that it selects fit.

mod plan;
mod sink;
mod sketch;
mod source;
mod table;

use std::ops::Range;

use graphsketch_model::Guarantee;
use rayon::slice::ParallelSliceMut;

pub(crate) use self::plan::{Plan, SMALL_ROOM};
use self::sink::Sieve;
pub(crate) use self::sink::{Sink, TALLIES, Tally};
use self::sketch::Sketch;
pub(crate) use self::source::{Select, Source, Weights};
use self::table::Table;
use crate::key::{Entry, KeyHash, PLAIN, PRIORITIES};
use crate::{Error, threads};

/// A table that overflows and yet ends emptier than this was crowded by edges that were deleted
/// later. Without those it ends about [`table::RELIEVED`] full, or fuller.
const THIN: f64 = table::RELIEVED / 2.0;
/// After so many passes in a row that find nothing, the sweep gives up.
const MOST_FRUITLESS: u32 = 40;

/// The edges of the final graph that a pass found.
pub(crate) struct Sample<const W: usize> {
    /// One for each edge, with a positive count.
    pub entries: Vec<Entry<W>>,
    /// They are all the selected edges with these priorities.
    pub priorities: Range<u64>,
    /// Whether no selected edge is left for another pass.
    pub is_last: bool,
    /// The number of copies of all the selected edges, sampled or not.
    pub copies: i64,
    hash: KeyHash,
}

impl<const W: usize> Sample<W> {
    /// Orders the entries by priority. A question that takes them in that order sees the same
    /// sequence however the passes divide it, so its answer does not depend on the budget.
    pub(crate) fn sort(&mut self) {
        let hash = self.hash;
        // The checks have served. They now save most comparisons from hashing.
        for entry in &mut self.entries {
            entry.check = (hash.hash(entry.key) >> 32) as u32;
        }
        let in_full = |entry: &Entry<W>| (hash.priority(entry.key), entry.key);
        self.entries.par_sort_unstable_by(|a, b| {
            a.check.cmp(&b.check).then_with(|| in_full(a).cmp(&in_full(b)))
        });
    }
}

/// The sums that a pass found for groups of edges.
pub(crate) struct Groups {
    /// A sample of the groups whose updates do not cancel.
    pub entries: Vec<Entry<PLAIN>>,
    /// The sums that were kept apart from the table, which are whole.
    pub tallies: [Tally; TALLIES],
    /// Whether the sample has every group.
    pub is_whole: bool,
}

/// Where a pass keeps the selected updates.
enum Store<const W: usize> {
    Table(Table<W>),
    Sketch(Sketch<W>),
}

/// The passes of one question over the priorities.
pub(crate) struct Sweep<'a, 'b, const W: usize> {
    pub source: &'a mut Source<'b>,
    pub plan: Plan,
    /// The priorities that no sample has covered.
    open: Range<u64>,
    /// About the most selected edges that can have those priorities.
    remaining: f64,
    /// Whether the next pass should use the sketch rather than the table.
    churning: bool,
    fruitless: u32,
}

impl<'a, 'b, const W: usize> Sweep<'a, 'b, W> {
    pub(crate) fn new(source: &'a mut Source<'b>, plan: Plan) -> Self {
        let (open, remaining) = (0..PRIORITIES, f64::INFINITY);
        Self { source, plan, open, remaining, churning: false, fruitless: 0 }
    }

    /// About the most edges that are left to be found.
    pub(crate) fn remaining(&self) -> f64 {
        self.remaining
    }

    /// Lets later samples have so many edges, unless the budget forbids it.
    pub(crate) fn make_room_for(&mut self, edges: f64) {
        self.plan.least_room = self.plan.least_room.max((edges / table::RELIEVED) as usize);
    }

    /// Reads the stream for the next sample. `select` must treat all updates of an edge alike, and
    /// should select no edge that it passed over before.
    pub(crate) fn next(&mut self, select: &Select<'_, W>) -> Result<Sample<W>, Error> {
        let (hash, Range { start, end }, room) =
            (self.source.hash, self.open.clone(), self.room()?);
        let sketched = self.churning;
        let (store, threshold) = if sketched {
            // Half as many cells again as the edges need cost little, and allow for the estimate.
            let cells = room.min((3.0 * self.remaining) as usize + 1024);
            let share = sketch::keys_for(cells) / self.remaining;
            let threshold = end.min(start.saturating_add(((end - start) as f64 * share) as u64));
            (Store::Sketch(Sketch::new(KeyHash::new(self.source.salt()), cells)), threshold)
        } else {
            (Store::Table(Table::new(hash, start, end, room)), end)
        };
        let pass = self.pass(store, hash, threshold, select)?;
        let copies = pass.selected.count;
        let Some(entries) = pass.entries else {
            self.remaining = 2.0 * self.remaining.max(sketch::keys_for(pass.capacity));
            self.note_progress(false)?;
            let (entries, priorities) = (Vec::new(), start..start);
            return Ok(Sample { entries, priorities, is_last: false, copies, hash });
        };
        self.source.check_counts(&entries)?;
        if sketched {
            self.source.guarantee = self.source.guarantee.max(Guarantee::Verified);
        }

        let unsampled = unsampled(pass.selected, &entries);
        let is_last = pass.threshold == end || unsampled == Tally::default();
        self.open.start = if is_last { end } else { pass.threshold };
        let (found, covered) = (entries.len() as f64, (self.open.start - start).max(1) as f64);
        let by_rate = (found + 3.0 * found.sqrt() + 9.0) * (end - self.open.start) as f64 / covered;
        self.remaining = by_rate.min(unsampled.count.max(1) as f64);
        // After a sketch, the question may select so few edges that the table is no longer
        // crowded, and only the table can take advantage without knowing.
        let room = self.room()?;
        self.churning = match sketched {
            true => self.remaining <= 2.0 * sketch::keys_for(room),
            false => found < THIN * room as f64,
        };
        self.note_progress(is_last || !entries.is_empty())?;
        Ok(Sample { entries, priorities: start..self.open.start, is_last, copies, hash })
    }

    fn room(&self) -> Result<usize, Error> {
        self.plan.room::<W>(self.source.size, self.source.settings.memory)
    }

    fn note_progress(&mut self, progress: bool) -> Result<(), Error> {
        self.fruitless = if progress { 0 } else { self.fruitless + 1 };
        if self.fruitless < MOST_FRUITLESS { Ok(()) } else { Err(Error::Undecided) }
    }

    /// Reads the stream into `store`, for the keys whose priority under `hash` is below `threshold`.
    fn pass(
        &mut self,
        mut store: Store<W>,
        hash: KeyHash,
        mut threshold: u64,
        select: &Select<'_, W>,
    ) -> Result<Outcome<W>, Error> {
        let (plan, budget) = (self.plan, self.source.settings.memory);
        let shards = match &store {
            Store::Table(table) => table.shards(),
            Store::Sketch(sketch) => sketch.shards(),
        };
        let spread = self.source.salt().get() | 1;
        let sieve = Sieve { open: self.open.clone(), hash, threshold, shards, spread };
        let (count, entries) = plan::sinks::<W>(budget);
        let mut sinks: Vec<_> =
            (0..count).map(|_| Sink::new(sieve.clone(), self.source.kernel, entries)).collect();

        let (mut capacity, mut peak_bytes) = (0, self.source.peak_bytes);
        self.source.pass(&mut sinks, select, &mut |sinks, size| {
            let (room, entries) =
                (plan.room::<W>(size, budget)?, sinks.iter().map(Sink::len).sum());
            threads::for_each(&mut *sinks, entries, Sink::sort);
            match &mut store {
                Store::Table(table) => {
                    table.add(sinks, room);
                    (threshold, capacity) = (table.threshold(), table.capacity());
                }
                Store::Sketch(sketch) => {
                    sketch.add(sinks);
                    capacity = sketch.capacity();
                }
            }
            peak_bytes = peak_bytes.max(plan.state_bytes::<W>(size, capacity));
            for sink in sinks {
                sink.clear();
                sink.sieve.threshold = threshold;
            }
            Ok(())
        })?;
        self.source.peak_bytes = peak_bytes;

        let (mut selected, mut tallies) = (Tally::default(), [Tally::default(); TALLIES]);
        for sink in sinks {
            selected.add(sink.selected.count, sink.selected.check);
            tallies.iter_mut().zip(sink.tallies).for_each(|(sum, it)| sum.add(it.count, it.check));
        }
        let entries = match store {
            Store::Table(table) => Some(table.into_entries()?),
            Store::Sketch(sketch) => sketch.into_entries(hash),
        };
        Ok(Outcome { entries, threshold, capacity, selected, tallies })
    }
}

impl Sweep<'_, '_, PLAIN> {
    /// Whether the next pass can sum groups of edges. The sketch holds single edges only.
    pub(crate) fn can_group(&self) -> bool {
        !self.churning
    }

    /// Reads the stream for a sample of the groups in which `select` puts the edges. The edges of
    /// those groups must not be selected again.
    pub(crate) fn next_groups(&mut self, select: &Select<'_, PLAIN>) -> Result<Groups, Error> {
        let (hash, room) = (KeyHash::new(self.source.salt().derive(0)), self.room()?);
        let table = Store::Table(Table::new(hash, 0, PRIORITIES, room));
        let pass = self.pass(table, hash, PRIORITIES, select)?;
        let entries = pass.entries.unwrap_or_default();
        let unsampled = unsampled(pass.selected, &entries);
        let is_whole = pass.threshold == PRIORITIES || unsampled == Tally::default();
        self.remaining = self.remaining.min(unsampled.count.max(1) as f64);
        self.churning = !is_whole && (entries.len() as f64) < THIN * room as f64;
        Ok(Groups { entries, tallies: pass.tallies, is_whole })
    }
}

/// What one pass left.
struct Outcome<const W: usize> {
    /// The keys below the threshold, unless the sketch had too many.
    entries: Option<Vec<Entry<W>>>,
    threshold: u64,
    capacity: usize,
    selected: Tally,
    tallies: [Tally; TALLIES],
}

/// The sum of the selected updates that are not in the sample. If its count is 0, those cancel, or
/// else the stream deletes an absent edge, which the check then shows.
fn unsampled<const W: usize>(mut selected: Tally, sample: &[Entry<W>]) -> Tally {
    sample.iter().for_each(|it| selected.add(-i64::from(it.count), it.check.wrapping_neg()));
    selected
}
