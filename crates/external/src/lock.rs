use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks in spite of an earlier panic: no holder of these locks leaves
/// their contents half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
