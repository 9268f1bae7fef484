//! The in-memory driver.
//!
//! Updates are sorted in two cache-sized steps. Each slice of the stream becomes a [`Block`] of
//! entries ordered by shard. When the blocks grow to a share of the states' size, each [`Shard`]
//! orders its entries by vertex and applies them, so a state is fetched once for hundreds of
//! entries. No state is ever shared between threads, and nothing depends on how many there are.

mod block;
mod shard;
mod sharing;

use std::sync::Arc;

use graphsketch_model::{ParameterError, Vertex};
use rayon::prelude::*;
use rayon::{Scope, ThreadPool};

use self::block::{Block, Routed, SHARDS, locate, vertex_at};
use self::shard::{Scratch, Shard};
use self::sharing::{Spares, for_each_at_home};
use super::{Backend, Driver, Finish, Gather, Groups, Map, Sink};
use crate::{Error, VertexSketch};

/// Updates in a block: their entries fill a quarter to a half of a 1 MiB cache.
const BLOCK_UPDATES: usize = 1 << 15;
/// The least that blocks may hold before they are applied.
const MIN_PENDING_BYTES: usize = 8 << 20;
/// Vertices or groups that one task maps.
const TASK_ITEMS: usize = 512;
/// How many vertices ahead of a scan their states are fetched.
const FETCHED_AHEAD: usize = 8;

/// Keeps the states in memory and works on them in parallel.
///
/// The default uses rayon's current pool, which has a thread for each core unless set otherwise.
#[derive(Clone, Debug, Default)]
pub struct Threads(Option<Arc<ThreadPool>>);

impl Threads {
    /// A pool of its own with `count` threads.
    ///
    /// # Errors
    ///
    /// Unless `count` is between 1 and 1024, or if the threads cannot be started.
    pub fn new(count: usize) -> Result<Self, Error> {
        ParameterError::check_range("the number of threads", count, 1, 1024)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
        Ok(Self(Some(Arc::new(pool.map_err(|error| Error::Driver(error.into()))?))))
    }

    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Runs `work` on this thread, and waits for what it spawns on the pool.
    fn scope<'a, T>(&self, work: impl FnOnce(&Scope<'a>) -> T) -> T {
        match &self.0 {
            Some(pool) => pool.in_place_scope(work),
            None => rayon::in_place_scope(work),
        }
    }

    /// Sinks the records of items `0..count` in order, holding only a few tasks' worth at a time.
    /// While this thread sinks one wave of tasks, the others map the next.
    fn map_in_order(
        &self,
        count: usize,
        map: impl Fn(usize, &mut Vec<u8>) + Sync,
        sink: &mut Sink,
    ) -> Result<(), Error> {
        let tasks = 4 * self.install(rayon::current_num_threads);
        let per_task = count.div_ceil(2 * tasks).clamp(1, TASK_ITEMS);
        let map_wave = |start: usize, buffers: &mut [Vec<u8>]| {
            buffers.par_iter_mut().enumerate().for_each(|(task, out)| {
                let first = start + task * per_task;
                out.clear();
                (first..count.min(first + per_task)).for_each(|item| map(item, out));
            });
        };
        let mut drain = |buffers: &[Vec<u8>]| buffers.iter().try_for_each(|records| sink(records));
        let (mut ready, mut next) = (vec![Vec::new(); tasks], vec![Vec::new(); tasks]);
        for start in (0..count).step_by(tasks * per_task) {
            self.scope(|scope| {
                scope.spawn(|_| map_wave(start, &mut next));
                if start == 0 { Ok(()) } else { drain(&ready) }
            })?;
            std::mem::swap(&mut ready, &mut next);
        }
        if count == 0 { Ok(()) } else { drain(&ready) }
    }
}

impl Backend for Threads {
    fn drive<S: VertexSketch>(self, sketch: S) -> Result<Box<dyn Driver<S>>, Error> {
        Ok(Box::new(InMemory {
            sketch,
            threads: self,
            staged: Vec::new(),
            blocks: Vec::new(),
            routed: Spares::default(),
            scratch: Spares::default(),
            filled: 0,
            pending_bytes: 0,
            shards: (0..SHARDS).map(|_| Shard::default()).collect(),
            vertices: None,
        }))
    }
}

struct InMemory<S: VertexSketch> {
    sketch: S,
    threads: Threads,
    /// Updates that came in slices too short to be worth a block.
    staged: Vec<S::Update>,
    /// The first `filled` are in stream order; the rest are kept for their allocations.
    blocks: Vec<Block<S>>,
    routed: Spares<Routed<S::Entry>>,
    scratch: Spares<Scratch<S::Entry>>,
    filled: usize,
    pending_bytes: usize,
    shards: Vec<Shard<S>>,
    /// The vertices in order, while every update is applied and every state is tidy.
    vertices: Option<Vec<Vertex>>,
}

impl<S: VertexSketch> InMemory<S> {
    fn route(&mut self, updates: &[S::Update]) {
        let threads = self.threads.install(rayon::current_num_threads);
        for wave in updates.chunks(4 * threads * BLOCK_UPDATES) {
            let range = self.filled..self.filled + wave.len().div_ceil(BLOCK_UPDATES);
            if self.blocks.len() < range.end {
                self.blocks.resize_with(range.end, Block::default);
            }
            self.filled = range.end;
            let (sketch, routed, blocks) = (&self.sketch, &self.routed, &mut self.blocks[range]);
            self.pending_bytes += self.threads.install(|| {
                let slices = blocks.par_iter_mut().zip(wave.par_chunks(BLOCK_UPDATES));
                slices
                    .map(|(block, slice)| routed.lend(|routed| block.fill(sketch, slice, routed)))
                    .sum::<usize>()
            });
            if self.backlog() >= 1.0 {
                self.apply_blocks();
            }
        }
    }

    fn route_staged(&mut self) {
        let mut staged = std::mem::take(&mut self.staged);
        self.route(&staged);
        staged.clear();
        self.staged = staged;
    }

    fn apply_blocks(&mut self) {
        let (sketch, blocks, shards) =
            (&self.sketch, &self.blocks[..self.filled], &mut self.shards);
        if !blocks.is_empty() {
            self.threads.install(|| {
                for_each_at_home(shards, |index, shard| {
                    self.scratch.lend(|scratch| shard.apply(sketch, index, blocks, scratch));
                });
            });
        }
        (self.filled, self.pending_bytes) = (0, 0);
    }

    /// Brings every state up to date for a query, and frees the buffers for it.
    fn settle(&mut self) {
        if self.vertices.is_some() {
            return;
        }
        self.route_staged();
        self.apply_blocks();
        (self.blocks, self.routed, self.scratch) = Default::default();
        let (sketch, shards) = (&self.sketch, &mut self.shards);
        self.vertices = Some(self.threads.install(|| {
            for_each_at_home(shards, |_, shard| shard.tidy(sketch));
            let mut vertices = Vec::new();
            for (index, shard) in shards.iter().enumerate() {
                vertices.extend(shard.slots().map(|slot| vertex_at(index, slot)));
            }
            vertices.par_sort_unstable();
            vertices
        }));
    }

    fn state(&self, vertex: Vertex) -> Option<&S::State> {
        let (shard, slot) = locate(vertex);
        self.shards[shard].get(slot)
    }
}

impl<S: VertexSketch> Driver<S> for InMemory<S> {
    fn feed(&mut self, updates: &[S::Update]) -> Result<(), Error> {
        self.vertices = None;
        if updates.len() >= BLOCK_UPDATES {
            self.route_staged();
            self.route(updates);
        } else {
            self.staged.extend_from_slice(updates);
            if self.staged.len() >= 4 * BLOCK_UPDATES {
                self.route_staged();
            }
        }
        Ok(())
    }

    fn backlog(&self) -> f64 {
        let state_bytes: usize = self.shards.iter().map(Shard::bytes).sum();
        self.pending_bytes as f64 / MIN_PENDING_BYTES.max(state_bytes / 3) as f64
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.apply_blocks();
        Ok(())
    }

    fn absorb(&mut self, vertex: Vertex, state: S::State) -> Result<(), Error> {
        self.vertices = None;
        if self.filled > 0 || !self.staged.is_empty() {
            self.route_staged();
            self.apply_blocks();
        }
        let (shard, slot) = locate(vertex);
        self.shards[shard].absorb(&self.sketch, vertex, slot, state);
        Ok(())
    }

    fn scan(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<(), Error> {
        self.settle();
        let vertices = self.vertices.as_deref().unwrap_or_default();
        let map = |index: usize, out: &mut Vec<u8>| {
            // Neighbouring vertices lie in different shards, so each state is a cache miss, and
            // what it points to is another.
            if let Some(&far) = vertices.get(index + 2 * FETCHED_AHEAD) {
                let (shard, slot) = locate(far);
                self.shards[shard].prefetch(slot);
                let near = self.state(vertices[index + FETCHED_AHEAD]);
                near.into_iter().for_each(|state| self.sketch.prefetch(state));
            }
            if let Some(state) = self.state(vertices[index]) {
                map(vertices[index], state, out);
            }
        };
        self.threads.map_in_order(vertices.len(), map, sink)
    }

    fn sum(
        &mut self,
        groups: &Groups,
        gather: &Gather<S::State>,
        finish: &Finish<S::State>,
        sink: &mut Sink,
    ) -> Result<(), Error> {
        self.settle();
        let partial_sum = |members: &[Vertex]| {
            let mut sum = S::State::default();
            for &vertex in members {
                self.state(vertex).into_iter().for_each(|state| gather(vertex, state, &mut sum));
            }
            sum
        };
        let map = |group: usize, out: &mut Vec<u8>| {
            let members = groups.members(group);
            let sum = members.par_chunks(TASK_ITEMS).map(partial_sum).reduce_with(|mut a, b| {
                self.sketch.add(members[0], &mut a, &b);
                a
            });
            finish(group, sum.unwrap_or_default(), out);
        };
        self.threads.map_in_order(groups.len(), map, sink)
    }
}
