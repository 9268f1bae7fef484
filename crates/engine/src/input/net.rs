//! The graph that remains at the end of a stream, held compactly in memory or in a scratch file.
//!
//! Updates are logged in bins by a hash of their edge. A bin that has grown by half is sorted and
//! its deletions are cancelled, so memory follows the edges that are present, and not the updates.
//! Past its budget the log moves to a file, and at the end the bins come back one at a time.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;

use graphsketch_model::{Edge, Op, Update, WeightedUpdate};
use rayon::prelude::*;

const BIN_BITS: u32 = 8;
/// A bin is left alone until it has grown by this many words, since sorting few saves little.
const LEAST_GROWTH: usize = 1 << 10;

/// What makes an edge present.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// It has more insertions than deletions. The weight is part of its identity, and each copy
    /// that remains is delivered.
    Count,
    /// Its latest event inserts it. It has that event's weight.
    LastWins,
}

#[derive(Debug)]
pub(crate) enum Fault {
    Io(io::Error),
    /// Under [`Rule::Count`], this edge has more deletions than insertions.
    Negative(Edge),
    /// One bin's edges take these bytes, which is more than the budget.
    Outgrown(u64),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

pub(crate) struct Net {
    layout: Layout,
    bins: Vec<Bin>,
    /// The words in memory that the bins may have.
    budget: usize,
    scratch: Option<PathBuf>,
    file: Option<File>,
    /// The deletions that met an absent edge, under [`Rule::LastWins`].
    skipped: u64,
}

/// A record is a word with the edge and the operation, and then the weight's bits if there are
/// weights.
#[derive(Clone, Copy)]
struct Layout {
    rule: Rule,
    weighted: bool,
}

#[derive(Default)]
struct Bin {
    words: Vec<u64>,
    /// How many words it had when deletions were last cancelled.
    settled: usize,
    /// Its earlier records, by their bytes in the file.
    spilled: Vec<Range<u64>>,
}

impl Net {
    /// With a `budget` in bytes, what does not fit goes to a file in `scratch`.
    pub(crate) fn new(
        rule: Rule,
        weighted: bool,
        budget: Option<u64>,
        scratch: Option<PathBuf>,
    ) -> Self {
        // Vectors have up to twice the room that they use, and a word is eight bytes.
        let budget = budget.map_or(usize::MAX, |bytes| (bytes / 16) as usize);
        let bins = (0..1 << BIN_BITS).map(|_| Bin::default()).collect();
        Self { layout: Layout { rule, weighted }, bins, budget, scratch, file: None, skipped: 0 }
    }

    /// Logs the next updates.
    pub(crate) fn extend(
        &mut self,
        updates: impl Iterator<Item = WeightedUpdate>,
    ) -> Result<(), Fault> {
        let mut held = self.words();
        for update in updates {
            let key = key(update.unweighted());
            let bin = (key >> 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - BIN_BITS);
            let words = &mut self.bins[bin as usize].words;
            words.push(key);
            // Adding zero makes -0 and 0 one weight.
            words.extend(self.layout.weighted.then(|| (update.weight + 0.0).to_bits()));
            held += self.layout.words();
            if held > self.budget {
                self.make_room()?;
                held = self.words();
            }
        }
        self.settle(Bin::has_grown);
        Ok(())
    }

    /// Hands over the edges that are present, as insertions, a bin at a time. Returns how many
    /// deletions were skipped. `take` stops it by returning false.
    pub(crate) fn drain(
        mut self,
        take: &mut dyn FnMut(&[WeightedUpdate]) -> bool,
    ) -> Result<u64, Fault> {
        match self.file {
            Some(_) => self.spill()?,
            None => self.settle(|_| true),
        }
        let mut edges = Vec::new();
        for mut bin in std::mem::take(&mut self.bins) {
            self.bring_back(&mut bin)?;
            // Runs are short, since an update takes three times a record's room.
            for run in bin.words.chunks(self.layout.words() << 15) {
                edges.clear();
                for record in run.chunks_exact(self.layout.words()) {
                    let update = update(record[0]);
                    if update.op == Op::Delete {
                        return Err(Fault::Negative(update.edge()));
                    }
                    edges
                        .push(update.weighted(record.get(1).map_or(1.0, |&it| f64::from_bits(it))));
                }
                if !take(&edges) {
                    return Ok(self.skipped);
                }
            }
        }
        Ok(self.skipped)
    }

    /// The bytes of the records in memory.
    pub(crate) fn bytes(&self) -> u64 {
        8 * self.words() as u64
    }

    pub(crate) fn has_spilled(&self) -> bool {
        self.file.is_some()
    }

    fn words(&self) -> usize {
        self.bins.iter().map(|bin| bin.words.len()).sum()
    }

    /// Cancels deletions in the bins that are `due`. Once records are in the file, a bin no longer
    /// knows which edges are present, and keeps everything.
    fn settle(&mut self, due: fn(&Bin) -> bool) {
        if self.file.is_none() && self.bins.iter().any(due) {
            let (layout, bins) = (self.layout, self.bins.par_iter_mut());
            self.skipped += bins.filter(|bin| due(bin)).map(|bin| bin.settle(layout)).sum::<u64>();
        }
    }

    fn make_room(&mut self) -> io::Result<()> {
        self.settle(|_| true);
        if self.words() > self.budget / 4 * 3 { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(
                self.scratch.clone().unwrap_or_else(std::env::temp_dir),
            )?),
        };
        let mut end = file.seek(SeekFrom::End(0))?;
        for bin in self.bins.iter_mut().filter(|bin| !bin.words.is_empty()) {
            let words = std::mem::take(&mut bin.words);
            let bytes: &[u8] = bytemuck::cast_slice(&words);
            file.write_all(bytes)?;
            bin.spilled.push(end..end + bytes.len() as u64);
            (end, bin.settled) = (end + bytes.len() as u64, 0);
        }
        Ok(())
    }

    /// Reads a bin's records from the file, in order, cancelling as they come.
    fn bring_back(&mut self, bin: &mut Bin) -> Result<(), Fault> {
        let Some(file) = &mut self.file else { return Ok(()) };
        for range in std::mem::take(&mut bin.spilled) {
            let start = bin.words.len();
            bin.words.resize(start + (range.end - range.start) as usize / 8, 0);
            file.seek(SeekFrom::Start(range.start))?;
            file.read_exact(bytemuck::cast_slice_mut(&mut bin.words[start..]))?;
            if bin.has_grown() {
                self.skipped += bin.settle(self.layout);
                if bin.words.len() > self.budget {
                    return Err(Fault::Outgrown(16 * bin.words.len() as u64));
                }
            }
        }
        self.skipped += bin.settle(self.layout);
        Ok(())
    }
}

impl Layout {
    fn words(self) -> usize {
        1 + usize::from(self.weighted)
    }
}

impl Bin {
    fn has_grown(&self) -> bool {
        self.words.len() >= self.settled + (self.settled / 2).max(LEAST_GROWTH)
    }

    /// Cancels deletions, and returns how many were skipped.
    fn settle(&mut self, layout: Layout) -> u64 {
        let (kept, skipped) = if layout.weighted {
            cancel::<2>(bytemuck::cast_slice_mut(&mut self.words), layout.rule)
        } else {
            cancel::<1>(bytemuck::cast_slice_mut(&mut self.words), layout.rule)
        };
        self.settled = kept * layout.words();
        self.words.truncate(self.settled);
        self.words.shrink_to(self.settled + self.settled / 2 + LEAST_GROWTH);
        skipped
    }
}

/// Moves what remains of each edge to the front. Returns the number of those records, and of the
/// deletions that were skipped.
fn cancel<const WORDS: usize>(records: &mut [[u64; WORDS]], rule: Rule) -> (usize, u64) {
    let identity = |record: &[u64; WORDS]| {
        (record[0] >> 1, if rule == Rule::Count && WORDS > 1 { record[WORDS - 1] } else { 0 })
    };
    let deletes = |record: &[u64; WORDS]| record[0] & 1 == 1;
    // A stable sort keeps each edge's events in order, and is quick on the part that is sorted.
    records.sort_by_key(identity);
    let (mut kept, mut skipped, mut start) = (0, 0, 0);
    while start < records.len() {
        let edge = identity(&records[start]);
        let length = records[start..].iter().take_while(|it| identity(it) == edge).count();
        let events = &records[start..start + length];
        let (mut last, deletions) =
            (events[length - 1], events.iter().filter(|it| deletes(it)).count());
        let copies = match rule {
            Rule::Count => {
                last[0] = last[0] & !1 | u64::from(2 * deletions > length);
                length.abs_diff(2 * deletions)
            }
            Rule::LastWins => {
                let met =
                    events.windows(2).filter(|it| !deletes(&it[0]) && deletes(&it[1])).count();
                skipped += (deletions - met) as u64;
                usize::from(!deletes(&last))
            }
        };
        records[kept..kept + copies].fill(last);
        (kept, start) = (kept + copies, start + length);
    }
    (kept, skipped)
}

fn key(update: Update) -> u64 {
    let Edge { u, v } = update.edge();
    u64::from(u) << 33 | u64::from(v) << 1 | update.op as u64
}

fn update(key: u64) -> Update {
    let op = if key & 1 == 1 { Op::Delete } else { Op::Insert };
    Update { u: (key >> 33) as u32, v: (key >> 1) as u32, op }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use graphsketch_model::Seed;

    use super::*;

    /// Events on 5,000 edges with three weights, in no sensible order.
    fn dirty_feed(seed: u64) -> Vec<WeightedUpdate> {
        let events = (0..60_000).map(|index| Seed::new(seed).derive(index).get());
        let event = |it: u64| {
            let op = if (it >> 40).is_multiple_of(3) { Op::Delete } else { Op::Insert };
            let (u, v) = ((it % 100) as u32, (it >> 20) as u32 % 100);
            Update { u, v, op }.weighted(((it >> 50) % 3) as f64)
        };
        events.map(event).collect()
    }

    fn netted(rule: Rule, budget: Option<u64>, feed: &[WeightedUpdate]) -> (Vec<(Edge, u64)>, u64) {
        let (mut net, mut edges) = (Net::new(rule, true, budget, None), Vec::new());
        feed.chunks(7_001).for_each(|run| net.extend(run.iter().copied()).unwrap());
        assert_eq!(net.has_spilled(), budget.is_some());
        let skipped = net.drain(&mut |run| {
            edges.extend(run.iter().map(|it| (it.unweighted().edge(), it.weight as u64)));
            true
        });
        edges.sort_unstable();
        (edges, skipped.unwrap())
    }

    #[test]
    fn the_last_event_wins_in_memory_and_on_disk() {
        for seed in 0..4 {
            let (feed, mut present, mut skipped) = (dirty_feed(seed), BTreeMap::new(), 0);
            for event in &feed {
                let edge = event.unweighted().edge();
                match event.op {
                    Op::Insert => _ = present.insert(edge, event.weight as u64),
                    Op::Delete => skipped += u64::from(present.remove(&edge).is_none()),
                }
            }
            let expected = (present.into_iter().collect(), skipped);
            for budget in [None, Some(32 << 10)] {
                assert_eq!(netted(Rule::LastWins, budget, &feed), expected, "seed {seed}");
            }
        }
    }

    #[test]
    fn copies_are_counted_in_memory_and_on_disk() {
        for seed in 0..4 {
            let (mut feed, mut counts) = (dirty_feed(seed), BTreeMap::<_, i64>::new());
            for it in &feed {
                *counts.entry((it.unweighted().edge(), it.weight as u64)).or_default() +=
                    it.op.sign();
            }
            // Late insertions make up for the deletions that came too early.
            let mut expected = Vec::new();
            for ((edge, weight), count) in counts {
                feed.extend((count..0).map(|_| Update::from(edge).weighted(weight as f64)));
                expected.extend((0..count).map(|_| (edge, weight)));
            }
            for budget in [None, Some(64 << 10)] {
                assert_eq!(netted(Rule::Count, budget, &feed).0, expected, "seed {seed}");
            }
        }
    }

    #[test]
    fn a_deletion_too_many_is_a_fault() {
        let mut net = Net::new(Rule::Count, false, None, None);
        net.extend([Update::delete(9, 2).weighted(1.0)].into_iter()).unwrap();
        let outcome = net.drain(&mut |_| true);
        assert!(matches!(outcome, Err(Fault::Negative(Edge { u: 2, v: 9 }))));
    }
}
