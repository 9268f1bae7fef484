//! Asks the CPU for memory before it is needed.
#![allow(unsafe_code)]

/// The bytes in a cache line.
const LINE: usize = 64;

/// Asks the CPU to start loading `items` into its cache.
#[inline]
pub fn prefetch<T>(items: &[T]) {
    Upcoming::of(items).fetch_all();
}

/// The same for the line in which one item starts, and into the first-level cache. An index past the
/// end does no harm. It is for the crates in this workspace.
#[doc(hidden)]
#[inline(always)]
pub fn prefetch_line<T>(items: &[T], index: usize) {
    prefetch_at::<true>(items.as_ptr().wrapping_add(index).addr());
}

/// Memory that will soon be needed, to be fetched a line at a time during other work. A CPU tracks
/// only a few dozen requests, so asking for a whole table at once would stall it.
///
/// It holds only addresses, and so borrows nothing. It is for the crates in this workspace.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Upcoming {
    next: usize,
    end: usize,
}

impl Upcoming {
    /// The memory of `items`.
    #[inline]
    pub fn of<T>(items: &[T]) -> Self {
        let start = items.as_ptr().addr();
        let next = if items.is_empty() { start } else { start - start % LINE };
        Self { next, end: start + size_of_val(items) }
    }

    /// How much is left to fetch.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.end.saturating_sub(self.next)
    }

    /// Fetches the next line, if there is one.
    #[inline(always)]
    pub fn fetch_line(&mut self) {
        if self.next < self.end {
            prefetch_at::<false>(self.next);
            self.next += LINE;
        }
    }

    /// Fetches the lines that are left.
    #[inline]
    pub fn fetch_all(&mut self) {
        while self.next < self.end {
            self.fetch_line();
        }
    }
}

#[inline(always)]
fn prefetch_at<const FIRST_LEVEL: bool>(address: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch neither reads nor faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        let line = std::ptr::without_provenance(address);
        if FIRST_LEVEL {
            _mm_prefetch::<_MM_HINT_T0>(line)
        } else {
            _mm_prefetch::<_MM_HINT_T1>(line)
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
