//! The first step of sorting entries by vertex: a slice of the stream, ordered by shard.

use std::ops::Range;

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::prefetch;
use graphsketch_primitives::counting;

use super::address::{QUEUES, SHARDS, locate};
use super::records::Records;
use super::staging::Staging;
use crate::VertexSketch;
use crate::columns::Columns;

/// Updates routed together. They are packed only if their entries fit [`Columns`].
const PIECE_UPDATES: usize = 256;

/// The entries that one slice of the stream has for the shards of one queue, in a run for each.
pub(super) struct Block<Entry> {
    ends: [u32; SHARDS / QUEUES],
    /// The entries, if [`VertexSketch::pack`] gave a small enough number for each.
    pub(super) packed: Records,
    /// The slots and entries otherwise.
    pub(super) wide: Vec<(u32, Entry)>,
}

/// Room in which to sort a slice's entries. A thread reuses it.
pub(super) struct Router<Entry> {
    packed: Staging,
    shards: Vec<u8>,
    wide: Vec<(u32, Entry)>,
    sorted: Vec<(u32, Entry)>,
}

impl<Entry> Default for Block<Entry> {
    fn default() -> Self {
        Self { ends: [0; _], packed: Records::default(), wide: Vec::new() }
    }
}

impl<Entry> Default for Router<Entry> {
    fn default() -> Self {
        let (packed, shards, wide, sorted) = Default::default();
        Self { packed, shards, wide, sorted }
    }
}

impl<Entry: Copy> Block<Entry> {
    pub(super) fn bytes(&self) -> usize {
        self.packed.bytes() + size_of_val(self.wide.as_slice())
    }

    /// The places of a shard's entries, which are in stream order.
    #[inline]
    pub(super) fn run(&self, shard: usize) -> Range<usize> {
        let index = shard / QUEUES;
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        start as usize..self.ends[index] as usize
    }
}

impl<Entry: Copy> Router<Entry> {
    /// Replaces the contents of a block for each queue by a stable sort of the entries of `updates`.
    /// Returns a vertex that none of theirs is above.
    pub(super) fn fill<S: VertexSketch<Entry = Entry>>(
        &mut self,
        sketch: &S,
        updates: &[S::Update],
        blocks: &mut [Block<Entry>; QUEUES],
    ) -> Vertex {
        let route = |piece: usize, columns: &mut Columns| {
            let mut pieces = updates.chunks(PIECE_UPDATES).skip(piece);
            let updates = pieces.next()?;
            pieces.next().into_iter().for_each(prefetch);
            Some(sketch.route_packed(updates, columns))
        };
        let largest = self.packed.sort(&route);
        if largest.is_none() {
            self.wide.clear();
            for update in updates {
                sketch.route(update, |vertex, entry| self.wide.push((vertex, entry)));
            }
        }
        self.deal(largest.is_some(), blocks);
        largest.unwrap_or(Vertex::MAX)
    }

    /// Copies each shard's run to the block of its queue.
    fn deal(&mut self, is_packed: bool, blocks: &mut [Block<Entry>; QUEUES]) {
        if is_packed {
            for (queue, block) in blocks.iter_mut().enumerate() {
                (block.ends, block.wide) = (self.packed.copy(queue, &mut block.packed), Vec::new());
            }
            return;
        }
        let ends = self.sort_wide();
        let run = |shard: usize| {
            let start = shard.checked_sub(1).map_or(0, |previous| ends[previous]);
            &self.sorted[start as usize..ends[shard] as usize]
        };
        for (queue, block) in blocks.iter_mut().enumerate() {
            block.packed = Records::default();
            block.ends = super::records::join_runs(queue, run, &mut block.wide);
        }
    }

    /// Orders `wide` by shard into `sorted`, with slots for vertices, and returns where each shard's
    /// run ends.
    fn sort_wide(&mut self) -> [u32; SHARDS] {
        self.shards.resize(self.wide.len(), 0);
        for (shard, (vertex, _)) in self.shards.iter_mut().zip(&mut self.wide) {
            let (index, slot) = locate(*vertex);
            (*shard, *vertex) = (index as u8, slot);
        }
        self.sorted.extend_from_slice(self.wide.get(self.sorted.len()..).unwrap_or_default());
        let mut next = [0; SHARDS];
        counting::count_bytes(&self.shards, &mut next);
        counting::into_starts(&mut next);
        let (keys, items) = ((&*self.shards, usize::from), (&*self.wide, |item| item));
        counting::scatter(keys, items, &mut next, &mut self.sorted);
        next
    }
}
