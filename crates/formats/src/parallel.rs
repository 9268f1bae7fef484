//! Sharing work, and a file, among threads.

use std::fs::File;
use std::io;

use rayon::prelude::*;

/// Whether rayon's current pool has threads to share work among.
pub(crate) fn is_parallel() -> bool {
    rayon::current_num_threads() > 1
}

/// Works on every item, on the calling thread alone unless that gains from the pool.
pub(crate) fn for_each<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    if items.len() > 1 && is_parallel() {
        items
            .par_iter_mut()
            .enumerate()
            .with_max_len(1)
            .for_each(|(index, item)| work(index, item));
    } else {
        items.iter_mut().enumerate().for_each(|(index, item)| work(index, item));
    }
}

/// Fills `bytes` from a place in a file that other threads may be reading too.
#[cfg(unix)]
pub(crate) fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
pub(crate) fn read_at(mut file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _cursor = CURSOR.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    io::Read::read_exact(&mut file, bytes)
}
