//! Shares work among the threads of rayon's current pool.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Below so many updates or entries, waking other threads costs more than it saves.
const LEAST_SHARED: usize = 1 << 13;

/// Calls `work` on every item. `size` is the number of updates or entries that they cover in all.
pub(crate) fn for_each<T: Send>(
    items: impl IntoIterator<Item = T>,
    size: usize,
    work: impl Fn(T) + Sync,
) {
    let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    share(items.len(), size, &|index| {
        if let Some(item) = items[index].lock().ok().and_then(|mut item| item.take()) {
            work(item);
        }
    });
}

/// The calling thread takes tasks too, so it is never put to sleep while there is work. Being
/// free of type parameters, this compiles rayon's machinery once.
fn share(tasks: usize, size: usize, work: &(dyn Fn(usize) + Sync)) {
    if size < LEAST_SHARED || tasks < 2 {
        return (0..tasks).for_each(work);
    }
    let next = AtomicUsize::new(0);
    let take_tasks = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.take_while(|&index| index < tasks).for_each(work);
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(tasks) {
            scope.spawn(|_| take_tasks());
        }
        take_tasks();
    });
}
