//! The vertices of all shards in order, for a query.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;

use super::Threads;
use super::address::SHARDS;
use super::slots::Slots;
use crate::driver::{PlainLists, TakeEdges};

/// The slots of each shard that one task reads. Their 65,536 vertices' own data fits a cache.
const TASK_SLOTS: usize = 256;
/// Edges that are handed over together, unless a task ends.
const EDGES_TOGETHER: usize = 1 << 13;

/// The ids that a scan looks up, in order: all those below `dense`, and then the vertices past it.
pub(super) struct Order {
    pub(super) dense: usize,
    rest: Vec<Vertex>,
    /// Those below `dense` that have plain lists.
    pub(super) plain: PlainLists,
    /// Whether those are all the vertices.
    pub(super) is_all_plain: bool,
}

impl Order {
    /// For so many `vertices` in these arrays and past them. `vertices_from` lists those from a
    /// slot on.
    pub(super) fn new(
        threads: &Threads,
        arrays: &[&Slots],
        vertices: usize,
        vertices_from: &dyn Fn(u32) -> Vec<Vertex>,
    ) -> Self {
        // Looking up every id of a range is quicker than sorting, unless few of them are vertices.
        let slots = arrays.iter().map(|array| array.len()).max().unwrap_or(0);
        let slots = slots.min(8 * vertices / SHARDS);
        let mut rest = vertices_from(slots as u32);
        rest.sort_unstable();

        const WORD: usize = u64::BITS as usize;
        let mut bits = vec![0; slots * SHARDS / WORD];
        let mut tasks =
            Vec::from_iter(bits.chunks_mut(TASK_SLOTS * SHARDS / WORD).map(|it| (it, 0)));
        threads.for_each(&mut tasks, |task, (bits, entries)| {
            let slots = slots_of(task, slots);
            for (vertex, len) in arrays.iter().flat_map(|array| array.plain_lens(slots.clone())) {
                let index = vertex as usize % (TASK_SLOTS * SHARDS);
                bits[index / WORD] |= 1 << (index % WORD);
                *entries += u64::from(len);
            }
        });
        let entries = tasks.iter().map(|task| task.1).sum();
        let plain = PlainLists::new(bits, entries);
        Self { dense: slots * SHARDS, rest, is_all_plain: plain.vertices() == vertices, plain }
    }

    pub(super) fn len(&self) -> usize {
        self.dense + self.rest.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<Vertex> {
        index.checked_sub(self.dense).map_or(Some(index as Vertex), |at| self.rest.get(at).copied())
    }

    /// See [`Driver::plain_edges`](crate::driver::Driver::plain_edges).
    pub(super) fn plain_edges(
        &self,
        threads: &Threads,
        arrays: &[&Slots],
        take: &TakeEdges,
    ) -> bool {
        let is_sound = AtomicBool::new(true);
        threads.for_each_index((self.dense / SHARDS).div_ceil(TASK_SLOTS), &|task| {
            let slots = slots_of(task, self.dense / SHARDS);
            let mut edges = vec![[0; 2]; EDGES_TOGETHER + usize::from(u8::MAX)];
            let (mut count, mut deletions, mut is_taken) = (0, 0, true);
            for (index, array) in arrays.iter().enumerate() {
                arrays.get(index + 1).inspect(|next| next.prefetch(slots.clone()));
                array.for_each_plain(slots.clone(), |vertex, entries| {
                    for &entry in entries {
                        let other = entry >> 1;
                        edges[count] = [vertex, other];
                        let is_alone = !self.is_all_plain && !self.plain.contains(other);
                        let is_ours = (other > vertex) | is_alone;
                        (count, deletions) = (count + usize::from(is_ours), deletions | entry);
                    }
                    if count >= EDGES_TOGETHER {
                        is_taken &= take(&mut edges[..std::mem::take(&mut count)]);
                    }
                });
            }
            is_sound
                .fetch_and(is_taken && take(&mut edges[..count]) && deletions & 1 == 0, Relaxed);
        });
        is_sound.into_inner()
    }
}

/// A task's share of so many slots.
fn slots_of(task: usize, slots: usize) -> Range<usize> {
    task * TASK_SLOTS..slots.min((task + 1) * TASK_SLOTS)
}
