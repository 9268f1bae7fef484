//! Asks for huge pages, which spare most look-ups in a large table a walk of the page tables.
#![allow(unsafe_code)]

/// Asks for them under the whole capacity of a large vector. It does nothing except on Linux.
pub(super) fn request<T>(items: &mut Vec<T>) {
    #[cfg(target_os = "linux")]
    {
        use std::ffi::{c_int, c_void};
        const PAGE: usize = 4 << 10;
        const LEAST_BYTES: usize = 8 << 20;
        const MADV_HUGEPAGE: c_int = 14;
        unsafe extern "C" {
            fn madvise(start: *mut c_void, length: usize, advice: c_int) -> c_int;
        }
        let (start, bytes) = (items.as_mut_ptr(), items.capacity() * size_of::<T>());
        // Advice for just the inner pages would split the mapping, which could then not grow in place.
        let before = start.addr() % PAGE;
        if bytes >= LEAST_BYTES {
            // SAFETY: the pages are mapped, since the vector lies in them, and this advice changes
            // no byte. A kernel that refuses it does no harm.
            unsafe {
                madvise(start.wrapping_byte_sub(before).cast(), before + bytes, MADV_HUGEPAGE)
            };
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = items;
}
