//! When the next checkpoint is due.

use std::time::{Duration, Instant};

use crate::options::Options;

const DEFAULT_INTERVAL: Duration = Duration::from_secs(30);

/// By default the wait is also this many times the last save, so saving costs at most a tenth.
const WAITS_PER_SAVE: u32 = 10;

pub(crate) struct Timer {
    every: Option<Duration>,
    saved_at: Instant,
    last_save: Duration,
}

impl Timer {
    pub(crate) fn start(options: &Options) -> Self {
        Self {
            every: options.checkpoint_every,
            saved_at: Instant::now(),
            last_save: Duration::ZERO,
        }
    }

    pub(crate) fn left(&self) -> Duration {
        let wait = self.every.unwrap_or(DEFAULT_INTERVAL.max(WAITS_PER_SAVE * self.last_save));
        wait.saturating_sub(self.saved_at.elapsed())
    }

    pub(crate) fn is_due(&self) -> bool {
        self.left().is_zero()
    }

    /// Starts the next wait, after a save that began at `started`.
    pub(crate) fn restart(&mut self, started: Instant) {
        (self.saved_at, self.last_save) = (Instant::now(), started.elapsed());
    }
}
