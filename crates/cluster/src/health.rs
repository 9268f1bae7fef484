//! How the job stands, as all of a rank's threads see it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use graphsketch_primitives::parallel::lock;

use crate::Error;

/// How often a waiting thread looks up, and how often a rank shows that it is alive.
pub(crate) const TICK: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(crate) struct Health {
    /// The first failure. Later ones are its consequences.
    failure: OnceLock<Error>,
    over: Mutex<bool>,
    ended: Condvar,
    bytes_sent: AtomicU64,
}

impl Health {
    /// Ends the job, and returns the failure that did.
    pub(crate) fn fail(&self, error: Error) -> Error {
        let first = self.failure.get_or_init(|| error).clone();
        self.end();
        first
    }

    pub(crate) fn end(&self) {
        *lock(&self.over) = true;
        self.ended.notify_all();
    }

    pub(crate) fn failure(&self) -> Option<&Error> {
        self.failure.get()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.failure().cloned().map_or(Ok(()), Err)
    }

    /// Whether the job is over, or ends within `time`.
    pub(crate) fn ends_within(&self, time: Duration) -> bool {
        let waited = self.ended.wait_timeout_while(lock(&self.over), time, |over| !*over);
        *waited.unwrap_or_else(PoisonError::into_inner).0
    }

    pub(crate) fn count_sent(&self, bytes: usize) {
        self.bytes_sent.fetch_add(bytes as u64, Ordering::Relaxed);
    }

    pub(crate) fn bytes_sent(&self) -> u64 {
        self.bytes_sent.load(Ordering::Relaxed)
    }
}

/// Starts a thread, with an error in place of a panic if the system has none left.
pub(crate) fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, Error> {
    thread::Builder::new().name(format!("cluster:{name}")).spawn(work).map_err(Error::no_thread)
}
