//! The headers of a watch's checkpoint and of a rank's. docs/watch.md and docs/cluster.md specify
//! their bytes, so no field may be added, moved or changed without a new version.

use graphsketch_model::{Seed, Update};
use serde::{Deserialize, Serialize};

use super::layout::Layout;

/// Starts the attachment of a saved monitor. The labels follow, and then the present edges, which
/// are kept only if `last_wins` is set.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct WatchHeader {
    /// All that it holds, counting those that `last_wins` dropped and those of saved sketches.
    pub(crate) updates: u64,
    pub(crate) vertices: u64,
    pub(crate) sketched_vertices: u64,
    pub(crate) state_bytes: u64,
    /// What all runs with this checkpoint have read.
    pub(crate) feed: Prefix,
    /// What has been read of the latest run's input.
    pub(crate) input: Prefix,
    pub(crate) last_wins: bool,
}

impl WatchHeader {
    /// Notes that these updates have been read.
    pub(crate) fn note(&mut self, updates: &[Update]) {
        self.feed.extend(updates);
        self.input.extend(updates);
    }
}

impl Layout for WatchHeader {
    const TAG: [u8; 8] = *b"GSKWATCH";
    const VERSION: u32 = 1;
}

/// The first updates of a stream, by which it is known again.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Prefix {
    pub(crate) updates: u64,
    /// A hash of the first [`Prefix::HEAD`] of them, or of all if they are fewer.
    pub(crate) head: u64,
    /// A hash of all.
    hash: u64,
}

impl Prefix {
    /// Enough that two logs hardly start alike, and few enough to read twice.
    pub(crate) const HEAD: u64 = 64;

    pub(crate) fn extend(&mut self, updates: &[Update]) {
        for &Update { u, v, op } in updates {
            let word = u64::from(u) << 32 | u64::from(v) << 1 | op as u64;
            self.hash = Seed::new(self.hash).derive(word).get();
            self.updates += 1;
            if self.updates <= Self::HEAD {
                self.head = self.hash;
            }
        }
    }
}

/// Starts the attachment of one rank's share of a sketch. An ordinary checkpoint's attachment
/// follows.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct ShareHeader {
    /// A random number that the shares of one checkpoint have in common.
    pub(crate) id: u64,
    /// The updates after the reader's position that the sketch holds too.
    pub(crate) ahead: u64,
}

impl Layout for ShareHeader {
    const TAG: [u8; 8] = *b"GSKSHARE";
    const VERSION: u32 = 1;
}
