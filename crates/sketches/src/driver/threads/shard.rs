use std::collections::BTreeMap;

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::prefetch;
use graphsketch_primitives::counting;

use super::block::{Block, vertex_at};
use crate::VertexSketch;

/// Slots are kept in an array while at least one in this many is used.
const SPARSEST_ARRAY: usize = 8;
/// About the entries that are applied in the time of one cache miss.
const SHORT_BATCH: usize = 16;

/// The states of one share of the vertices, by slot.
pub(super) struct Shard<S: VertexSketch> {
    dense: Vec<Option<S::State>>,
    /// The slots past the array's end, so that a few huge ids cost no more than small ones.
    sparse: BTreeMap<u32, Option<S::State>>,
    used: usize,
    bytes: usize,
}

/// A shard's pending entries in order of slot, and where each slot's batch ends.
pub(super) struct Scratch<Entry> {
    entries: Vec<Entry>,
    batches: Vec<(u32, usize)>,
    counts: Vec<u32>,
}

impl<S: VertexSketch> Default for Shard<S> {
    fn default() -> Self {
        Self { dense: Vec::new(), sparse: BTreeMap::new(), used: 0, bytes: 0 }
    }
}

impl<Entry> Default for Scratch<Entry> {
    fn default() -> Self {
        Self { entries: Vec::new(), batches: Vec::new(), counts: Vec::new() }
    }
}

impl<S: VertexSketch> Shard<S> {
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn get(&self, slot: u32) -> Option<&S::State> {
        self.dense.get(slot as usize).or_else(|| self.sparse.get(&slot))?.as_ref()
    }

    /// Starts loading a state itself.
    #[inline]
    pub(super) fn prefetch(&self, slot: u32) {
        prefetch(self.dense.get(slot as usize..=slot as usize).unwrap_or_default());
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = u32> {
        let dense = (0..).zip(&self.dense).filter(|(_, state)| state.is_some());
        dense.map(|(slot, _)| slot).chain(self.sparse.keys().copied())
    }

    /// Applies the run that each block has for this shard, whose number is `index`.
    pub(super) fn apply(
        &mut self,
        sketch: &S,
        index: usize,
        blocks: &[Block<S>],
        scratch: &mut Scratch<S::Entry>,
    ) {
        scratch.sort(index, blocks, self.dense.len());
        let Some(&(last, _)) = scratch.batches.last() else { return };
        self.widen(last, scratch.batches.len());
        let mut start = 0;
        for (batch, &(slot, end)) in scratch.batches.iter().enumerate() {
            // Short batches are over before a fetch for the very next one could arrive.
            let ahead = if end - start < SHORT_BATCH { 4 } else { 1 };
            let next = scratch.batches.get(batch + ahead).and_then(|&(slot, _)| self.get(slot));
            next.into_iter().for_each(|state| sketch.prefetch(state));
            self.change(sketch, slot, |state| {
                let state = state.get_or_insert_default();
                sketch.apply(vertex_at(index, slot), state, &scratch.entries[start..end]);
            });
            start = end;
        }
    }

    pub(super) fn absorb(&mut self, sketch: &S, vertex: Vertex, slot: u32, other: S::State) {
        self.widen(slot, 1);
        self.change(sketch, slot, |state| match state {
            Some(state) => sketch.add(vertex, state, &other),
            None => *state = Some(other),
        });
    }

    pub(super) fn tidy(&mut self, sketch: &S) {
        self.bytes = 0;
        for state in self.dense.iter_mut().chain(self.sparse.values_mut()).flatten() {
            sketch.tidy(state);
            self.bytes += sketch.bytes(state);
        }
    }

    /// Extends the array to `slot`, if `coming` slots or those in use would fill it well enough.
    fn widen(&mut self, slot: u32, coming: usize) {
        let length = slot as usize + 1;
        if length > self.dense.len() && length <= SPARSEST_ARRAY * self.used.max(coming) {
            self.dense.resize_with(length, || None);
            while let Some(entry) = self.sparse.first_entry().filter(|entry| *entry.key() <= slot) {
                let (slot, state) = entry.remove_entry();
                self.dense[slot as usize] = state;
            }
        }
    }

    /// Runs `change`, which must leave a state in the slot, and keeps the totals right.
    #[inline]
    fn change(&mut self, sketch: &S, slot: u32, change: impl FnOnce(&mut Option<S::State>)) {
        let state = match self.dense.get_mut(slot as usize) {
            Some(state) => state,
            None => self.sparse.entry(slot).or_default(),
        };
        let bytes =
            |state: &Option<S::State>| state.as_ref().map_or(0, |state| sketch.bytes(state));
        self.used += usize::from(state.is_none());
        self.bytes -= bytes(state);
        change(state);
        self.bytes += bytes(state);
    }
}

impl<Entry: Copy> Scratch<Entry> {
    /// A stable sort by slot: by counting, unless the slots are too far apart.
    fn sort<S>(&mut self, shard: usize, blocks: &[Block<S>], slots: usize)
    where
        S: VertexSketch<Entry = Entry>,
    {
        self.batches.clear();
        let runs = || blocks.iter().map(|block| block.run(shard));
        let Some((_, filler)) = runs().find_map(|run| run.iter().next()) else { return };
        let total: usize = runs().map(|run| run.len()).sum();

        // The array of states covers nearly every batch. Otherwise a first pass finds the range.
        let countable = u32::try_from(total).is_ok()
            && (self.count(shard, blocks, slots.min(4 * total)) || {
                let last = runs().filter_map(|run| run.iter().map(|(slot, _)| slot).max()).max();
                let needed = last.map_or(0, |last| last as usize + 1);
                needed <= 4 * total && self.count(shard, blocks, needed)
            });
        if countable {
            counting::into_starts(&mut self.counts);
            if self.entries.len() < total {
                self.entries.resize(total, filler);
            }
            runs().for_each(|run| run.scatter(filler, &mut self.counts, &mut self.entries));
            let mut start = 0;
            let ends = (0..).zip(self.counts.iter().map(|&end| end as usize));
            self.batches.extend(ends.filter(|&(_, end)| end > std::mem::replace(&mut start, end)));
        } else {
            let mut sorted = Vec::with_capacity(total);
            runs().for_each(|run| sorted.extend(run.iter()));
            sorted.sort_by_key(|&(slot, _)| slot);
            self.entries.clear();
            for batch in sorted.chunk_by(|a, b| a.0 == b.0) {
                self.entries.extend(batch.iter().map(|&(_, entry)| entry));
                self.batches.push((batch[0].0, self.entries.len()));
            }
        }
    }

    /// Counts the entries of the first `slots` slots, and tells whether those are all.
    fn count<S: VertexSketch>(&mut self, shard: usize, blocks: &[Block<S>], slots: usize) -> bool {
        self.counts.clear();
        self.counts.resize(slots + 1, 0);
        for (index, block) in blocks.iter().enumerate() {
            blocks.get(index + 3).into_iter().for_each(|ahead| ahead.run(shard).prefetch());
            block.run(shard).count(&mut self.counts);
        }
        self.counts.pop() == Some(0)
    }
}
