//! Sharing work, and a file, among threads.

use std::fs::File;
use std::io;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// Whether rayon's current pool has threads to share work among.
pub(crate) fn is_parallel() -> bool {
    rayon::current_num_threads() > 1
}

/// Works on every item, on the calling thread alone unless that gains from the pool.
pub(crate) fn for_each<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    for_each_with(items, |_, index, item| work(index, item));
}

/// The same with a buffer that is handed on from item to item.
pub(crate) fn for_each_with<T: Send>(
    items: &mut [T],
    work: impl Fn(&mut Vec<u8>, usize, &mut T) + Sync,
) {
    let items: Vec<_> = items.iter_mut().map(Mutex::new).collect();
    for_each_index(items.len(), &|buffer, index| {
        work(buffer, index, &mut items[index].lock().unwrap_or_else(PoisonError::into_inner));
    });
}

/// Each thread takes the next index until there are none, so all finish within one item of each
/// other. It is not generic, so that rayon's machinery is compiled once.
fn for_each_index(count: usize, work: &(dyn Fn(&mut Vec<u8>, usize) + Sync)) {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let mut buffer = Vec::new();
        indices.take_while(|&index| index < count).for_each(|index| work(&mut buffer, index));
    };
    if count > 1 && is_parallel() {
        let threads = rayon::current_num_threads().min(count);
        (0..threads).into_par_iter().with_max_len(1).for_each(|_| take_turns());
    } else {
        take_turns();
    }
}

/// Fills `bytes` from a place in a file that other threads may be reading too.
#[cfg(unix)]
pub(crate) fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
pub(crate) fn read_at(mut file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    static CURSOR: Mutex<()> = Mutex::new(());
    let _cursor = CURSOR.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, bytes)
}
