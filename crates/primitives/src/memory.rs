//! What the drivers in this workspace ask of the memory allocator.
#![allow(unsafe_code)]

/// Returns to the operating system the memory that the allocator holds free.
///
/// glibc keeps a heap for each thread, and of itself returns only the top of each. The buffers
/// that threads have freed would then count towards the peak of a query that cannot reuse them.
/// With other allocators this does nothing.
pub fn release_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is glibc's signature, and the function is thread-safe for any argument.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
