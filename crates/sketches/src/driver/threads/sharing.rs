//! How threads share buffers and work.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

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

/// Visits each item with its index, on the current pool, and mostly on the same thread as the last
/// time. Allocators keep a heap for each thread, and lock it when another grows a block of it.
pub(super) fn for_each_at_home<T: Send>(items: &mut [T], visit: impl Fn(usize, &mut T) + Sync) {
    let share = items.len().div_ceil(rayon::current_num_threads()).max(1);
    let chunks = items.chunks_mut(share).map(|chunk| Mutex::new(chunk.iter_mut().enumerate()));
    let shares: Vec<_> = chunks.collect();
    (0..shares.len()).into_par_iter().with_max_len(1).for_each(|_| {
        let home = rayon::current_thread_index().unwrap_or_default() % shares.len();
        for owner in (home..shares.len()).chain(0..home) {
            // A thread that is done helps the others from the far end of their shares.
            let take = || {
                let mut left = lock(&shares[owner]);
                if owner == home { left.next() } else { left.next_back() }
            };
            std::iter::from_fn(take).for_each(|(index, item)| visit(owner * share + index, item));
        }
    });
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
