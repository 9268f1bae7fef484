//! The second step of sorting entries by vertex: one shard's entries, ordered by slot.

use std::ops::Range;

use graphsketch_primitives::cells::{Upcoming, prefetch};
use graphsketch_primitives::counting;

use super::block::Block;

/// A counting sort is used while there are at most this many slots for each entry.
const SPARSEST_COUNTED: usize = 4;
/// With at least so many entries a slot, counting is skipped if the last shard's were even.
const FEWEST_UNCOUNTED: usize = 64;
/// How many blocks ahead of the count a shard's runs are fetched.
const FETCHED_AHEAD: usize = 3;

/// The entries of one vertex end at `end`, and start where the batch before ends.
#[derive(Clone, Copy, Default)]
pub(super) struct Batch {
    pub(super) slot: u32,
    pub(super) end: u32,
}

/// A shard's buffered entries, by slot and then in stream order. A thread reuses it.
pub(super) struct Batches<Entry> {
    batches: Vec<Batch>,
    counts: Vec<u32>,
    /// Whether the entries are in `numbers`. Then `entries` is room to unpack a batch in.
    packed: bool,
    numbers: Vec<u32>,
    /// If set, each slot's numbers start at a multiple of this, and not where the last slot's end.
    stride: Option<usize>,
    /// Whether no slot of the last shard had much more than its share of the entries.
    was_even: bool,
    entries: Vec<Entry>,
}

impl<Entry> Default for Batches<Entry> {
    fn default() -> Self {
        let (batches, counts, numbers, entries) = Default::default();
        Self { batches, counts, packed: false, numbers, stride: None, was_even: false, entries }
    }
}

impl<Entry: Copy> Batches<Entry> {
    #[inline]
    pub(super) fn batches(&self) -> &[Batch] {
        &self.batches
    }

    /// The entries of a slot, which its batch gives these places.
    #[inline]
    pub(super) fn entries(
        &mut self,
        slot: u32,
        places: Range<usize>,
        unpack: impl Fn(u32) -> Option<Entry>,
    ) -> &[Entry] {
        if !self.packed {
            return &self.entries[places];
        }
        let start = self.stride.map_or(places.start, |stride| slot as usize * stride);
        let numbers = &self.numbers[start..][..places.len()];
        self.entries.clear();
        // With a stand-in for a number that the sketch cannot unpack, this is a plain copy.
        if let Some(filler) = numbers.iter().find_map(|&number| unpack(number)) {
            self.entries.extend(numbers.iter().map(|&number| unpack(number).unwrap_or(filler)));
        }
        &self.entries
    }

    /// The batches, and all of their entries as numbers.
    pub(super) fn numbers(&mut self, pack: impl Fn(Entry) -> u32) -> (&[Batch], &[u32]) {
        let total = self.batches.last().map_or(0, |batch| batch.end as usize);
        if !self.packed {
            self.numbers.clear();
            self.numbers.extend(self.entries[..total].iter().map(|&entry| pack(entry)));
        } else if let Some(stride) = self.stride.take() {
            let mut start = 0;
            for &Batch { slot, end } in &self.batches {
                let from = slot as usize * stride;
                self.numbers.copy_within(from..from + (end as usize - start), start);
                start = end as usize;
            }
        }
        (&self.batches, &self.numbers[..total])
    }

    /// Sorts the runs that the blocks have for `shard`. They have fewer than 2³² entries.
    pub(super) fn sort(
        &mut self,
        shard: usize,
        blocks: &[Block<Entry>],
        unpack: fn(u32) -> Option<Entry>,
    ) {
        self.batches.clear();
        let total: usize = blocks.iter().map(|block| block.run(shard).len()).sum();
        if total == 0 {
            return;
        }
        let countable = |last: u32| (last as usize) < SPARSEST_COUNTED * total;
        let packed = blocks.iter().all(|block| block.wide.is_empty());
        let mut last = blocks.iter().fold(0, |last, block| last.max(block.packed.slot_bound()));
        if !(packed && countable(last)) {
            // The bound may come from one stray id in another shard.
            last = 0;
            for_each_run(shard, blocks, unpack, &mut |run| {
                last = run.iter().fold(last, |last, &(slot, _)| last.max(slot));
            });
        }
        self.packed = packed && countable(last);
        if !countable(last) {
            return self.sort_by_comparing(shard, blocks, unpack);
        }
        let slots = last as usize + 1;
        if packed {
            self.sort_numbers(shard, blocks, slots, total);
        } else {
            self.counts.clear();
            self.counts.resize(slots, 0);
            self.sort_entries(shard, blocks, unpack);
        }
        list_batches(&self.counts[..slots], &mut self.batches);
    }

    /// Leaves in `counts` where each slot's batch ends.
    ///
    /// Where the entries are spread evenly, each slot gets the same generous room, and they need not
    /// be counted first. If one outgrows it, the attempt has at least counted them.
    fn sort_numbers(&mut self, shard: usize, blocks: &[Block<Entry>], slots: usize, total: usize) {
        let Self { counts, numbers, .. } = self;
        let table = blocks.iter().map(|block| block.packed.slots()).fold(slots, usize::max);
        counts.resize(table.max(counts.len()), 0);
        let upcoming = |index: usize| {
            let ahead = blocks.get(index + FETCHED_AHEAD);
            ahead.map_or_else(Upcoming::default, |block| block.packed.upcoming(block.run(shard)))
        };
        // An odd number of cache lines spreads the slots' ends over the whole cache.
        let stride = ((total / slots * 3 / 2 + 32).div_ceil(16) | 1) * 16;
        let is_guessed = self.was_even && total / slots >= FEWEST_UNCOUNTED;
        if is_guessed {
            let starts = (0..slots).map(|slot| (slot * stride) as u32);
            counts.iter_mut().zip(starts.clone()).for_each(|(next, start)| *next = start);
            // Any slot may get all the entries, so this much is allocated, and little of it touched.
            if numbers.len() < slots * stride + total {
                *numbers = vec![0; (slots * stride + total) / 8 * 9];
            }
            for (index, block) in blocks.iter().enumerate() {
                let mut ahead = upcoming(index);
                block.packed.scatter(block.run(shard), counts, numbers, &mut ahead);
                ahead.fetch_all();
            }
            counts.iter_mut().zip(starts).for_each(|(count, start)| *count -= start);
        } else {
            counts[..slots].fill(0);
            for (index, block) in blocks.iter().enumerate() {
                upcoming(index).fetch_all();
                block.packed.count(block.run(shard), counts);
            }
        }
        self.was_even = counts[..slots].iter().fold(0, |most, &it| it.max(most)) as usize <= stride;
        self.stride = (is_guessed && self.was_even).then_some(stride);
        if self.stride.is_some() {
            counts[..slots].iter_mut().fold(0, |start, count| {
                *count += start;
                *count
            });
        } else {
            counting::into_starts(&mut counts[..slots]);
            numbers.resize(total.max(numbers.len()), 0);
            for block in blocks {
                block.packed.scatter(block.run(shard), counts, numbers, &mut Upcoming::default());
            }
        }
    }

    fn sort_entries(
        &mut self,
        shard: usize,
        blocks: &[Block<Entry>],
        unpack: fn(u32) -> Option<Entry>,
    ) {
        let Self { counts, entries, .. } = self;
        let slot = |(slot, _): (u32, Entry)| slot as usize;
        for_each_run(shard, blocks, unpack, &mut |run| counting::count(run, slot, counts));
        let total = counting::into_starts(counts);
        for_each_run(shard, blocks, unpack, &mut |run| {
            if let Some(&(_, filler)) = run.first().filter(|_| entries.len() < total) {
                entries.resize(total, filler);
            }
            counting::scatter((run, slot), (run, |(_, entry)| entry), counts, entries);
        });
    }

    fn sort_by_comparing(
        &mut self,
        shard: usize,
        blocks: &[Block<Entry>],
        unpack: fn(u32) -> Option<Entry>,
    ) {
        let mut all = Vec::new();
        for_each_run(shard, blocks, unpack, &mut |run| all.extend_from_slice(run));
        // Sorting each slot with its index is stable, and needs no sort for this type of entry.
        let key = |(index, &(slot, _)): (u64, &(u32, Entry))| u64::from(slot) << 32 | index;
        let mut keys: Vec<_> = (0..).zip(&all).map(key).collect();
        keys.sort_unstable();
        self.entries.clear();
        for batch in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            self.entries.extend(batch.iter().map(|&key| all[key as u32 as usize].1));
            let (slot, end) = ((batch[0] >> 32) as u32, self.entries.len() as u32);
            self.batches.push(Batch { slot, end });
        }
    }
}

/// Entries, each with the slot of its vertex.
type Run<Entry> = [(u32, Entry)];

/// Visits the slots and entries that each block has for a shard.
fn for_each_run<Entry: Copy>(
    shard: usize,
    blocks: &[Block<Entry>],
    unpack: fn(u32) -> Option<Entry>,
    visit: &mut dyn FnMut(&Run<Entry>),
) {
    let mut unpacked = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        if let Some(ahead) = blocks.get(index + FETCHED_AHEAD) {
            prefetch(ahead.wide.get(ahead.run(shard)).unwrap_or_default());
        }
        if let Some(run) = block.wide.get(block.run(shard)) {
            visit(run);
        } else {
            unpacked.clear();
            block.packed.for_each(block.run(shard), &mut |slot, number| {
                unpacked.extend(unpack(number).map(|entry| (slot, entry)));
            });
            visit(&unpacked);
        }
    }
}

/// Lists the slots that have entries, given where each slot's entries end.
fn list_batches(ends: &[u32], batches: &mut Vec<Batch>) {
    batches.resize(ends.len(), Batch::default());
    let (mut count, mut start) = (0, 0);
    for (slot, &end) in (0..).zip(ends) {
        // On a sparse graph a branch here could not be predicted.
        batches[count] = Batch { slot, end };
        count += usize::from(end > start);
        start = end;
    }
    batches.truncate(count);
}

#[cfg(test)]
mod tests {
    use graphsketch_model::Update;
    use graphsketch_primitives::Hasher;

    use super::super::address::{locate, vertex_at};
    use super::super::block::Router;
    use super::*;
    use crate::{Connectivity, VertexSketch};

    #[test]
    fn a_guess_that_entries_are_even_is_made_and_can_be_wrong() {
        let sketch = *Connectivity::builder().build().unwrap().parts().0;
        let (mut router, mut batches) = (Router::default(), Batches::default());
        // The slots that get entries, and whether those should then lie where they were guessed.
        let rounds = [(100, false), (100, true), (3, false), (100, false), (100, true)];
        for (seed, (slots, is_guessed)) in (0u64..).zip(rounds) {
            let end = |index| vertex_at(0, 99 - Hasher::new(seed).below(index, slots) as u32);
            let updates =
                Vec::from_iter((0..10_000).map(|i| Update::insert(end(2 * i), end(2 * i + 1))));
            let mut blocks = Default::default();
            router.fill(&sketch, &updates, &mut blocks);
            batches.sort(0, &blocks[..1], Some);
            assert_eq!(batches.stride.is_some(), is_guessed, "round {seed}");

            let (mut expected, mut found) = (vec![Vec::new(); 100], vec![Vec::new(); 100]);
            for update in &updates {
                sketch.route(update, |end, entry| expected[locate(end).1 as usize].push(entry));
            }
            let mut start = 0;
            for Batch { slot, end } in batches.batches().to_vec() {
                let places = std::mem::replace(&mut start, end as usize)..end as usize;
                found[slot as usize] = batches.entries(slot, places, Some).to_vec();
            }
            assert_eq!(found, expected);
            assert_eq!(batches.numbers(|entry| entry).1, expected.concat());
        }
    }
}
