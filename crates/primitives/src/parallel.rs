//! Shares work among the threads of rayon's current pool, for the crates in this workspace. Little
//! here is generic, so that rayon's machinery is compiled once.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

/// How long a thread that has run out of items stays awake for the others. Rayon would soon put it
/// to sleep, and in a virtual machine waking it takes a tenth of a millisecond, twice in each batch.
const LINGER: Duration = Duration::from_micros(500);

/// Whether the pool has threads to share work among.
pub fn is_parallel() -> bool {
    rayon::current_num_threads() > 1
}

/// Visits each item with its index. See [`for_each_index`].
pub fn for_each<T: Send>(items: &mut [T], visit: impl Fn(usize, &mut T) + Sync) {
    let items: Vec<_> = items.iter_mut().map(Mutex::new).collect();
    for_each_index(items.len(), &|index| visit(index, &mut lock(&items[index])));
}

/// Visits the indices below `count`.
///
/// Thread t starts on the t-th of equal shares of them, in every call. So the part of a batch that
/// a thread has decoded is in its own cache when it routes that part. It also mostly frees blocks
/// that it allocated, which spares it the lock of another thread's heap.
pub fn for_each_index(count: usize, visit: &(dyn Fn(usize) + Sync)) {
    if count <= 1 {
        return (0..count).for_each(visit);
    }
    let share = count.div_ceil(rayon::current_num_threads());
    let starts = (0..count).step_by(share);
    let shares = Vec::from_iter(starts.map(|at| Mutex::new(at..count.min(at + share))));
    let unfinished = AtomicUsize::new(count);
    (0..shares.len()).into_par_iter().with_max_len(1).for_each(|_| {
        let home = rayon::current_thread_index().unwrap_or_default() % shares.len();
        for owner in (home..shares.len()).chain(0..home) {
            // A thread that is done helps the others from the far end of their shares.
            let take = || {
                let mut left = lock(&shares[owner]);
                if owner == home { left.next() } else { left.next_back() }
            };
            for index in std::iter::from_fn(take) {
                visit(index);
                unfinished.fetch_sub(1, Relaxed);
            }
        }
        let start = Instant::now();
        while unfinished.load(Relaxed) > 0 && start.elapsed() < LINGER {
            std::thread::yield_now();
        }
    });
}

/// Locks a mutex whose content stays usable after a panic.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_item_is_visited_once_on_any_number_of_threads() {
        for threads in [1, 2, 7] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            for count in [0, 1, 2, 6, 7, 8, 1000] {
                let mut visits = vec![Vec::new(); count];
                pool.install(|| super::for_each(&mut visits, |index, seen| seen.push(index)));
                assert_eq!(visits, Vec::from_iter((0..count).map(|index| [index])));
            }
        }
    }
}
