//! The first step of sorting entries by vertex: a slice of the stream, ordered by shard.

use std::ops::Range;

use graphsketch_primitives::cells::prefetch;

use super::address::{SHARDS, locate};
use super::records::{Records, Staging, sort_by_shard};
use crate::VertexSketch;

/// Updates routed together, and the most entries that they may have and still be packed.
const PIECE_UPDATES: usize = 128;
const PIECE_ENTRIES: usize = 1024;

/// The entries of one slice of the stream, with their slots, in a run for each shard.
pub(super) struct Block<Entry> {
    ends: [u32; SHARDS],
    /// The entries, if [`VertexSketch::pack`] gave a small enough number for each.
    pub(super) packed: Records,
    /// The slots and entries otherwise.
    pub(super) wide: Vec<(u32, Entry)>,
}

/// A block's entries in stream order. A thread reuses it.
pub(super) struct Routed<Entry> {
    packed: Staging,
    shards: Vec<u8>,
    wide: Vec<(u32, Entry)>,
}

impl<Entry> Default for Block<Entry> {
    fn default() -> Self {
        Self { ends: [0; SHARDS], packed: Records::default(), wide: Vec::new() }
    }
}

impl<Entry> Default for Routed<Entry> {
    fn default() -> Self {
        Self { packed: Staging::default(), shards: Vec::new(), wide: Vec::new() }
    }
}

impl<Entry: Copy> Block<Entry> {
    /// Replaces the contents by a stable counting sort of the entries of `updates`.
    pub(super) fn fill<S: VertexSketch<Entry = Entry>>(
        &mut self,
        sketch: &S,
        updates: &[S::Update],
        routed: &mut Routed<Entry>,
    ) {
        if routed.pack(sketch, updates) {
            self.wide = Vec::new();
            self.ends = routed.packed.sort_into(&mut self.packed);
        } else {
            routed.spell_out(sketch, updates);
            self.packed = Records::default();
            self.wide.reserve_exact(routed.wide.len().saturating_sub(self.wide.len()));
            match routed.wide.first() {
                Some(&filler) => self.wide.resize(routed.wide.len(), filler),
                None => self.wide.clear(),
            }
            self.ends = sort_by_shard(&routed.shards, &routed.wide, |item| item, &mut self.wide);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.packed.bytes() + size_of_val(self.wide.as_slice())
    }

    /// The places of a shard's entries, which are in stream order.
    #[inline]
    pub(super) fn run(&self, shard: usize) -> Range<usize> {
        let start = shard.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        start as usize..self.ends[shard] as usize
    }
}

impl<Entry: Copy> Routed<Entry> {
    /// Routes into `packed`, and tells whether every entry fitted a record.
    fn pack<S: VertexSketch>(&mut self, sketch: &S, updates: &[S::Update]) -> bool {
        let (mut vertices, mut numbers) = ([0; PIECE_ENTRIES], [0; PIECE_ENTRIES]);
        self.packed.clear();
        let mut pieces = updates.chunks(PIECE_UPDATES);
        while let Some(piece) = pieces.next() {
            pieces.clone().next().into_iter().for_each(prefetch);
            // Routing only copies, so that the arithmetic is vector code.
            let mut count = 0;
            for update in piece {
                sketch.route(update, |vertex, entry| {
                    vertices[count % PIECE_ENTRIES] = vertex;
                    numbers[count % PIECE_ENTRIES] = S::pack(entry);
                    count += 1;
                });
            }
            if count > PIECE_ENTRIES {
                return false;
            }
            if !self.packed.push(&vertices[..count], &numbers[..count]) {
                if !self.packed.widen(&vertices[..count], &numbers[..count]) {
                    return false;
                }
                pieces = updates.chunks(PIECE_UPDATES);
            }
        }
        true
    }

    /// Routes into `wide`.
    fn spell_out<S: VertexSketch<Entry = Entry>>(&mut self, sketch: &S, updates: &[S::Update]) {
        self.wide.clear();
        for update in updates {
            sketch.route(update, |vertex, entry| self.wide.push((vertex, entry)));
        }
        self.shards.resize(self.wide.len(), 0);
        for (shard, (vertex, _)) in self.shards.iter_mut().zip(&mut self.wide) {
            let (index, slot) = locate(*vertex);
            (*shard, *vertex) = (index as u8, slot);
        }
    }
}
