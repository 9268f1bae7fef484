//! Where one thread puts the updates that a question selects.

use std::ops::Range;

use crate::kernel::{Kernel, RUN, Run};
use crate::key::{Entry, KeyHash, PLAIN, PRIORITIES, reduce};

/// The most shards that a table has, so that a byte names one.
pub(super) const MOST_SHARDS: usize = 256;

/// The number of tallies: one for each pair of 16 tags.
pub(crate) const TALLIES: usize = 256;

/// The sum of the signs of some updates, and that of their hashes times their signs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub count: i64,
    pub check: u32,
}

impl Tally {
    #[inline(always)]
    pub(crate) fn add(&mut self, count: i64, check: u32) {
        self.count += count;
        self.check = self.check.wrapping_add(check);
    }
}

/// What a pass keeps of the updates that are selected.
#[derive(Clone, Debug)]
pub(super) struct Sieve {
    /// The priorities of the edges that are still to be settled. Other edges are ignored.
    pub open: Range<u64>,
    /// The hash that gives a key its priority.
    pub hash: KeyHash,
    /// Keys from this priority on are counted, but not kept.
    pub threshold: u64,
    pub shards: usize,
    /// An odd number that spreads priorities over the shards.
    pub spread: u64,
}

/// A bounded buffer of selected updates, which are handed to the shards of a table when it fills.
pub(crate) struct Sink<const W: usize> {
    pub(super) sieve: Sieve,
    kernel: Kernel,
    capacity: usize,
    entries: Vec<Entry<W>>,
    /// The shard of each entry.
    homes: Vec<u8>,
    /// After sorting, where each shard's entries end.
    ends: [u32; MOST_SHARDS],
    /// The sum of all that was selected, kept or not.
    pub(super) selected: Tally,
    /// Sums that a question keeps apart from the table, each as `check << 32` plus `count`.
    pub(crate) packed_tallies: [u64; TALLIES],
    pub(super) tallies: [Tally; TALLIES],
}

impl<const W: usize> Sink<W> {
    pub(super) fn new(sieve: Sieve, kernel: Kernel, capacity: usize) -> Self {
        Self {
            sieve,
            kernel,
            capacity,
            entries: Vec::with_capacity(capacity),
            homes: Vec::with_capacity(capacity),
            ends: [0; MOST_SHARDS],
            selected: Tally::default(),
            packed_tallies: [0; TALLIES],
            tallies: [Tally::default(); TALLIES],
        }
    }

    /// Selects every update of a run.
    pub(crate) fn all(&mut self, run: &Run) {
        if self.sieve.open != (0..PRIORITIES) {
            return (0..run.len).for_each(|index| self.edge(run, index));
        }
        self.selected.add(run.digest.net, run.digest.signed_hashes as u32);
        for (word, mut mask) in self.kernel.below(run, self.sieve.threshold).into_iter().enumerate()
        {
            while mask != 0 {
                let index = 64 * word + mask.trailing_zeros() as usize;
                if index < run.len && run.signs[index] != 0 {
                    self.keep(entry(run, index, run.key(index)), run.hashes[index] >> 1);
                }
                mask &= mask - 1;
            }
        }
    }

    /// Selects one update, under its edge.
    #[inline(always)]
    pub(crate) fn edge(&mut self, run: &Run, index: usize) {
        self.select(run, index, run.key(index), run.hashes[index] >> 1);
    }

    /// Whether an update's edge is still to be settled. Selecting another does nothing.
    #[inline(always)]
    pub(crate) fn is_open(&self, run: &Run, index: usize) -> bool {
        self.sieve.open.contains(&(run.hashes[index] >> 1)) & (run.signs[index] != 0)
    }

    #[inline(always)]
    fn select(&mut self, run: &Run, index: usize, key: [u64; W], priority: u64) {
        if self.is_open(run, index) {
            let entry = entry(run, index, key);
            self.selected.add(entry.count.into(), entry.check);
            if priority < self.sieve.threshold {
                self.keep(entry, priority);
            }
        }
    }

    #[inline(always)]
    fn keep(&mut self, entry: Entry<W>, priority: u64) {
        self.entries.push(entry);
        self.homes.push(reduce(priority.wrapping_mul(self.sieve.spread), self.sieve.shards) as u8);
    }

    /// Whether another run might not fit.
    pub(super) fn is_full(&self) -> bool {
        self.entries.len() + RUN > self.capacity
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Empties the packed tallies into the wide ones, before their counts can overflow.
    pub(super) fn widen_tallies(&mut self) {
        for (packed, tally) in self.packed_tallies.iter_mut().zip(&mut self.tallies) {
            let count = i64::from(*packed as i32);
            tally.add(count, (std::mem::take(packed).wrapping_sub(count as u64) >> 32) as u32);
        }
    }

    /// Orders the entries by shard.
    pub(super) fn sort(&mut self) {
        self.ends.fill(0);
        self.homes.iter().for_each(|&home| self.ends[usize::from(home)] += 1);
        let mut start = 0;
        for end in &mut self.ends {
            start += std::mem::replace(end, start);
        }
        for (entry, &home) in self.entries.clone().into_iter().zip(&self.homes) {
            let end = &mut self.ends[usize::from(home)];
            self.entries[*end as usize] = entry;
            *end += 1;
        }
    }

    /// One shard's entries, after sorting.
    pub(super) fn of_shard(&self, shard: usize) -> &[Entry<W>] {
        let start = shard.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.entries[start as usize..self.ends[shard] as usize]
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.homes.clear();
    }
}

impl Sink<PLAIN> {
    /// Selects one update, under a key that it shares with other edges.
    #[inline(always)]
    pub(crate) fn group(&mut self, run: &Run, index: usize, key: u64) {
        self.select(run, index, [key], self.sieve.hash.priority([key]));
    }
}

#[inline(always)]
fn entry<const W: usize>(run: &Run, index: usize, key: [u64; W]) -> Entry<W> {
    let count = run.signs[index] as i32;
    Entry { key, count, check: (run.hashes[index] as u32).wrapping_mul(count as u32) }
}
