//! The threads, and how they share work and buffers. Little here is generic, so that the pool's
//! machinery is compiled once and not for each sketch.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use graphsketch_model::ParameterError;
use graphsketch_primitives::parallel::{self, lock};
use rayon::prelude::*;
use rayon::{Scope, ThreadPool};

use crate::Error;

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

    /// Runs `work` so that whatever it does in parallel is done by these threads.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.0.as_ref().map_or_else(rayon::current_num_threads, |pool| pool.current_num_threads())
    }

    /// Runs `work` on this thread, and waits for what it spawns on the pool.
    fn scope<'a, T>(&self, work: impl FnOnce(&Scope<'a>) -> T) -> T {
        match &self.0 {
            Some(pool) => pool.in_place_scope(work),
            None => rayon::in_place_scope(work),
        }
    }

    /// [`parallel::for_each`] on these threads.
    pub(super) fn for_each<T: Send>(&self, items: &mut [T], visit: impl Fn(usize, &mut T) + Sync) {
        let items: Vec<_> = items.iter_mut().map(Mutex::new).collect();
        self.for_each_index(items.len(), &|index| visit(index, &mut lock(&items[index])));
    }

    /// [`parallel::for_each_index`] on these threads.
    pub(crate) fn for_each_index(&self, count: usize, visit: &(dyn Fn(usize) + Sync)) {
        if count <= 1 {
            return (0..count).for_each(visit);
        }
        self.install(|| parallel::for_each_index(count, visit));
    }

    /// Sinks the records of items `0..count` in order, holding only a few tasks' worth at a time.
    /// A task maps up to `most` items.
    ///
    /// While this thread sinks one wave of tasks, the others map the next. No thread waits on a
    /// queue, because a sink may give the same pool work of its own, as merging does.
    pub(super) fn map_in_order(
        &self,
        count: usize,
        most: usize,
        map: &(dyn Fn(Range<usize>, &mut Vec<u8>) + Sync),
        sink: &mut dyn FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let tasks = 4 * self.count();
        let per_task = count.div_ceil(2 * tasks).clamp(1, most);
        let map_wave = |start: usize, buffers: &mut [Vec<u8>]| {
            buffers.par_iter_mut().enumerate().with_max_len(1).for_each(|(task, buffer)| {
                let first = count.min(start + task * per_task);
                // Side by side, the vectors' lengths would share a cache line between threads.
                let mut out = std::mem::take(buffer);
                out.clear();
                map(first..count.min(first + per_task), &mut out);
                *buffer = out;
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

/// Buffers that tasks borrow, so that there are only as many as run at once.
#[derive(Default)]
pub(super) struct Spares<T>(Mutex<Vec<T>>);

impl<T: Default> Spares<T> {
    pub(super) fn lend<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let mut spare = lock(&self.0).pop().unwrap_or_default();
        let outcome = work(&mut spare);
        lock(&self.0).push(spare);
        outcome
    }
}
