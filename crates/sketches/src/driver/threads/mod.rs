//! The in-memory driver.
//!
//! Updates are sorted in two cache-sized steps. Each slice of the stream becomes blocks of entries
//! ordered by shard, which wait in [`Queues`]. When those grow to a share of the states' size, some
//! [`Shard`]s get their entries as [`Batches`], one for each vertex, so a state is fetched once for
//! hundreds of entries. No state is ever shared between threads, and nothing depends on how many
//! there are.

mod address;
mod batches;
mod block;
mod order;
mod pool;
mod queues;
mod records;
mod segments;
mod shard;
mod slots;
mod sparse;
mod staging;

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;
use graphsketch_primitives::memory;

use self::address::{QUEUES, SHARDS, locate};
use self::batches::Batches;
use self::block::Router;
use self::order::Order;
use self::pool::Spares;
pub use self::pool::Threads;
use self::queues::Queues;
use self::records::NARROWEST;
use self::shard::{Shard, View};
use self::slots::Slots;
use super::{Backend, Check, Driver, Finish, Gather, Groups, Map, PlainLists, Sink, TakeEdges};
use crate::{Error, VertexSketch};

/// The most updates in a block: their entries fill a quarter to a half of a 1 MiB cache.
const BLOCK_UPDATES: usize = 1 << 15;
/// The bounds on the size at which blocks are applied. The upper one lets a shard count its entries,
/// and the room between its batches, in 32 bits.
const MIN_PENDING_BYTES: usize = 8 << 20;
const MAX_PENDING_BYTES: usize = u32::MAX as usize / 2;
/// Enough queues are applied at a time to give each thread so many shards, if there are so many.
const SHARDS_PER_THREAD: usize = 8;
/// Vertices or groups that one task maps, and vertices where nearly all have short lists.
const TASK_ITEMS: usize = 512;
const TASK_LISTS: usize = 4096;
/// The states that one task maps take about this much at most, since their records may be as large.
const TASK_BYTES: usize = 256 << 10;
/// Large states are drained in so many parts, and the memory of each is freed before the next.
const DRAINED_PARTS: usize = 16;
/// How many vertices apart a scan fetches a slot's content, and what that refers to.
const FETCHED_AHEAD: usize = 8;

impl Backend for Threads {
    fn drive<S: VertexSketch>(self, sketch: S) -> Result<Box<dyn Driver<S>>, Error> {
        Ok(Box::new(InMemory {
            sketch,
            threads: self,
            staged: Vec::new(),
            queues: Queues::default(),
            routers: Spares::default(),
            batches: Spares::default(),
            shards: (0..SHARDS).map(Shard::new).collect(),
            order: None,
        }))
    }
}

struct InMemory<S: VertexSketch> {
    sketch: S,
    threads: Threads,
    /// Updates that came in slices too short to be worth a block.
    staged: Vec<S::Update>,
    queues: Queues<S::Entry>,
    routers: Spares<Router<S::Entry>>,
    batches: Spares<Batches<S::Entry>>,
    shards: Vec<Shard<S>>,
    /// Present while every update is applied and every state is tidy.
    order: Option<Order>,
}

impl<S: VertexSketch> InMemory<S> {
    /// Makes blocks of the updates before the first bad one, and tells how many that is.
    fn route(&mut self, updates: &[S::Update], check: &Check<S::Update>) -> usize {
        let mut taken = 0;
        for wave in updates.chunks(4 * self.threads.count() * BLOCK_UPDATES) {
            let slices = wave.len().div_ceil(BLOCK_UPDATES);
            let length = wave.len().div_ceil(slices);
            let mut blocks = Vec::from_iter((0..slices).map(|_| self.queues.spares()));
            let good = AtomicUsize::new(wave.len());
            self.threads.for_each(&mut blocks, |index, blocks| {
                let start = index * length;
                let mut slice = &wave[start..wave.len().min(start + length)];
                self.routers.lend(|router| {
                    let mut fill = |slice| router.fill(&self.sketch, slice, blocks);
                    if check.good_below.is_some_and(|limit| fill(slice) < limit) {
                        return;
                    }
                    if let Some(bad) = (check.first_bad)(slice) {
                        good.fetch_min(start + bad, Relaxed);
                        slice = &slice[..bad];
                    } else if check.good_below.is_some() {
                        return;
                    }
                    fill(slice);
                });
            });
            let good = good.into_inner();
            blocks.truncate(good.div_ceil(length));
            blocks.into_iter().for_each(|blocks| self.queues.push(blocks));
            taken += good;
            while self.backlog() >= 1.0 {
                let queues = (SHARDS_PER_THREAD * self.threads.count()).div_ceil(SHARDS / QUEUES);
                self.apply_queues(queues, false);
            }
            if good < wave.len() {
                break;
            }
        }
        taken
    }

    fn route_staged(&mut self) {
        let mut staged = std::mem::take(&mut self.staged);
        self.route(&staged, &Check::NOTHING);
        staged.clear();
        self.staged = staged;
    }

    /// Applies so many of the fullest queues. With `tidy`, also makes their states ready for a query,
    /// while they are in the cache.
    fn apply_queues(&mut self, count: usize, tidy: bool) {
        let (sketch, queues, marked) = (&self.sketch, &self.queues, self.queues.fullest(count));
        if tidy || !queues.is_empty() {
            self.threads.for_each(&mut self.shards, |index, shard| {
                if marked[index % QUEUES] {
                    self.batches.lend(|batches| {
                        batches.sort(index, queues.of_shard(index), S::unpack);
                        shard.apply(sketch, batches, tidy);
                    });
                }
                if tidy {
                    shard.tidy(sketch);
                }
            });
        }
        self.queues.clear(marked);
    }

    /// Brings every state up to date for a query, and frees the buffers for it.
    fn settle(&mut self) {
        if self.order.is_some() {
            return;
        }
        self.route_staged();
        self.apply_queues(QUEUES, true);
        let buffered = self.queues.allocated_bytes();
        (self.queues, self.routers, self.batches) = Default::default();
        if buffered >= MIN_PENDING_BYTES {
            memory::release_freed();
        }
        let from = |slot| self.shards.iter().flat_map(|shard| shard.vertices_from(slot)).collect();
        let vertices = self.shards.iter().map(Shard::len).sum();
        self.order = Some(Order::new(&self.threads, &self.arrays(), vertices, &from));
    }

    fn arrays(&self) -> Vec<&Slots> {
        self.shards.iter().map(Shard::array).collect()
    }

    /// Applies all updates, since a state that is added comes after them.
    #[inline]
    fn prepare_to_absorb(&mut self) {
        self.order = None;
        if !self.queues.is_empty() || !self.staged.is_empty() {
            self.route_staged();
            self.apply_queues(QUEUES, false);
        }
    }

    /// [`Driver::scan`], or without `with_plain` [`Driver::scan_others`], of a part of the [`Order`].
    fn map_states(
        &mut self,
        part: Range<usize>,
        map: &Map<S::State>,
        sink: &mut Sink,
        with_plain: bool,
    ) -> Result<(), Error> {
        self.settle();
        let Self { sketch, shards, order: Some(order), .. } = &*self else { return Ok(()) };
        if order.is_all_plain && !with_plain {
            return Ok(());
        }
        let vertices: usize = shards.iter().map(Shard::len).sum();
        let lists: usize = shards.iter().map(|shard| shard.array().lists()).sum();
        let find = |index: usize| {
            let vertex = order.get(index).filter(|&it| with_plain || !order.plain.contains(it))?;
            let (shard, slot) = locate(vertex);
            Some((vertex, &shards[shard], slot))
        };
        let mostly_lists = lists > vertices / 8 * 7;
        let map = |indices: Range<usize>, out: &mut Vec<u8>| {
            let indices = part.start + indices.start..part.start + indices.end;
            // Neighbouring vertices lie in different shards, so each would be a few cache misses.
            // A task's short lists are a few runs of memory in each shard, and are fetched so.
            let by_shard = with_plain && mostly_lists && indices.end <= order.dense;
            if by_shard {
                let slots = indices.start / SHARDS..indices.end.div_ceil(SHARDS);
                shards.iter().for_each(|shard| shard.array().prefetch(slots.clone()));
                shards.iter().for_each(|shard| shard.array().prefetch_lists(slots.clone()));
            }
            let mut view = View::default();
            for index in indices {
                let Some((vertex, shard, slot)) = find(index) else { continue };
                let ahead = |steps: usize| find(index + steps * FETCHED_AHEAD).into_iter();
                if !by_shard {
                    ahead(2).for_each(|(_, shard, slot)| shard.prefetch_content(slot));
                    ahead(1).for_each(|(_, shard, slot)| shard.prefetch_state(sketch, slot));
                }
                if let Some(state) = shard.get(sketch, slot, &mut view) {
                    map(vertex, state, out);
                }
            }
        };
        let most = if mostly_lists { TASK_LISTS } else { TASK_ITEMS };
        let mean_bytes = shards.iter().map(Shard::bytes).sum::<usize>() / vertices.max(1);
        let most = (TASK_BYTES / mean_bytes.max(1)).clamp(1, most);
        self.threads.map_in_order(part.end.min(order.len()) - part.start, most, &map, sink)
    }

    /// The sum of some members of the group that starts with `first`. Threads share a large one.
    fn sum_of(&self, first: Vertex, members: &[Vertex], gather: &Gather<S::State>) -> S::State {
        if members.len() > TASK_ITEMS {
            let (left, right) = members.split_at(members.len() / 2);
            let half = |members| move || self.sum_of(first, members, gather);
            let (mut sum, other) = rayon::join(half(left), half(right));
            self.sketch.add(first, &mut sum, &other);
            return sum;
        }
        let (mut sum, mut view) = (S::State::default(), View::default());
        for &vertex in members {
            let (shard, slot) = locate(vertex);
            if let Some(state) = self.shards[shard].get(&self.sketch, slot, &mut view) {
                gather(vertex, state, &mut sum);
            }
        }
        sum
    }
}

impl<S: VertexSketch> Driver<S> for InMemory<S> {
    fn feed(&mut self, updates: &[S::Update]) -> Result<(), Error> {
        self.feed_checked(updates, &Check::NOTHING).map(drop)
    }

    fn feed_checked(
        &mut self,
        updates: &[S::Update],
        check: &Check<S::Update>,
    ) -> Result<usize, Error> {
        self.order = None;
        if updates.len() >= BLOCK_UPDATES {
            self.route_staged();
            return Ok(self.route(updates, check));
        }
        let good = (check.first_bad)(updates).unwrap_or(updates.len());
        self.staged.extend_from_slice(&updates[..good]);
        if self.staged.len() >= 4 * BLOCK_UPDATES {
            self.route_staged();
        }
        Ok(good)
    }

    fn backlog(&self) -> f64 {
        // Entries too large to pack get no more room than the smallest records.
        let width = self.queues.record_bytes().max(NARROWEST);
        let wanted: usize = self.shards.iter().map(|shard| shard.buffer_bytes(width)).sum();
        let limit = wanted.clamp(MIN_PENDING_BYTES, MAX_PENDING_BYTES);
        self.queues.bytes() as f64 / limit as f64
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.apply_queues(QUEUES, false);
        Ok(())
    }

    fn threads(&self) -> Threads {
        self.threads.clone()
    }

    fn replace_sketch(&mut self, sketch: S) -> bool {
        self.sketch = sketch;
        true
    }

    fn absorb(&mut self, vertex: Vertex, state: S::State) -> Result<(), Error> {
        self.prepare_to_absorb();
        let (shard, slot) = locate(vertex);
        self.shards[shard].absorb(&self.sketch, slot, state);
        Ok(())
    }

    fn absorb_short_list(&mut self, vertex: Vertex, received: u8, entries: &[u32]) -> bool {
        self.prepare_to_absorb();
        let (shard, slot) = locate(vertex);
        self.shards[shard].absorb_list(&self.sketch, slot, received, entries)
    }

    fn scan(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), Error> {
        self.map_states(0..usize::MAX, map, sink, true)
    }

    fn plain_lists(&mut self) -> PlainLists {
        self.settle();
        self.order.as_ref().map(|order| order.plain.clone()).unwrap_or_default()
    }

    fn scan_others(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), Error> {
        self.map_states(0..usize::MAX, map, sink, false)
    }

    fn plain_edges(&mut self, take: &TakeEdges) -> bool {
        self.settle();
        self.order.as_ref().is_some_and(|it| it.plain_edges(&self.threads, &self.arrays(), take))
    }

    fn drain(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), Error> {
        self.settle();
        let count = self.order.as_ref().map_or(0, Order::len);
        let bytes: usize = self.shards.iter().map(Shard::bytes).sum();
        let parts = bytes.div_ceil(MIN_PENDING_BYTES).clamp(1, DRAINED_PARTS);
        for part in (0..parts).map(|part| count * part / parts..count * (part + 1) / parts) {
            self.map_states(part.clone(), map, sink, true)?;
            for vertex in part.filter_map(|index| self.order.as_ref()?.get(index)) {
                let (shard, slot) = locate(vertex);
                self.shards[shard].free_state(&self.sketch, slot);
            }
            if parts > 1 {
                memory::release_freed();
            }
        }
        Ok(())
    }

    fn sum(
        &mut self,
        groups: &Groups,
        gather: &Gather<S::State>,
        finish: &Finish<S::State>,
        sink: &mut Sink,
    ) -> Result<(), Error> {
        self.settle();
        let map = |indices: Range<usize>, out: &mut Vec<u8>| {
            for group in indices {
                let members = groups.members(group);
                finish(group, self.sum_of(members[0], members, gather), out);
            }
        };
        self.threads.map_in_order(groups.len(), TASK_ITEMS, &map, sink)
    }
}
