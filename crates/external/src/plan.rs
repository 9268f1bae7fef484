//! How the budget is shared out.
//!
//! What the caller and the query leave is split into *working* memory and blocks that stay in
//! memory. Each phase then takes fixed shares of the working memory:
//!
//! | Phase | Shares |
//! |---|---|
//! | Taking updates | 3/4 entries and their sort |
//! | Applying a batch | 1/4 runs' blocks, 1/4 packets, the rest copies of one state of 1/16 |
//! | Summing by group | 1/4 runs' blocks, 1/4 packets, 1/8 sort, 1/8 sums, the rest states |

use std::sync::Arc;

use graphsketch_model::ByteSize;

use crate::store::Store;
use crate::{Error, Purpose};

/// A state exists as bytes read, as itself with spare capacity, and as bytes to write.
const COPIES_TO_CHANGE: usize = 16;
/// A state that cannot be split may be this share, if the blocks kept in memory give way to it.
const COPIES_AT_A_PINCH: usize = 9;
/// A query changes no state, but its records may be a few times a state's size.
const COPIES_TO_READ: usize = 8;
/// Past this much working memory, more is better spent on keeping blocks.
const AMPLE: u64 = 32 << 20;
/// What a run's reader takes beside its blocks.
const READER_BYTES: usize = 320;
/// The default block is this share of the budget, which lets about a hundred runs merge at once.
pub(crate) const BLOCKS_IN_BUDGET: u64 = 512;

pub(crate) fn default_block(budget: u64) -> u64 {
    1 << (budget / BLOCKS_IN_BUDGET).clamp(256, 128 << 10).ilog2()
}

#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) store: Arc<Store>,
    pub(crate) working: usize,
    /// The bytes of blocks that need not go to the file.
    pub(crate) resident: usize,
    budget: ByteSize,
    taken: u64,
}

impl Plan {
    /// Shares out what `taken` leaves of the budget, if that can read a state of `largest` bytes.
    pub(crate) fn new(
        store: &Arc<Store>,
        budget: ByteSize,
        taken: u64,
        largest: usize,
        purpose: Purpose,
    ) -> Result<Self, Error> {
        let left = budget.bytes().saturating_sub(taken).min(isize::MAX as u64);
        let working = (left - left / 4).min(AMPLE + left / 4) as usize;
        let pinched = largest > working / COPIES_TO_CHANGE;
        let resident = if pinched { 0 } else { left as usize - working };
        let plan = Self { store: store.clone(), working, resident, budget, taken };
        let least = Self::least_working(store).max(largest * COPIES_TO_READ);
        if working < least { Err(plan.shortage(purpose, least)) } else { Ok(plan) }
    }

    /// Blocks for the open tapes and the I/O queues, and room for the bookkeeping.
    pub(crate) fn least_working(store: &Store) -> usize {
        (32 + 8 * store.threads()) * store.block() + (8 << 10)
    }

    /// A plan for a query that has claimed `bytes`.
    pub(crate) fn claimed(store: &Arc<Store>, budget: ByteSize, bytes: usize) -> Self {
        let taken = budget.bytes().saturating_sub(bytes as u64);
        Self { store: store.clone(), working: bytes, resident: 0, budget, taken }
    }

    /// The error of a step that needs this much working memory.
    fn shortage(&self, purpose: Purpose, working: usize) -> Error {
        let working = working as u64;
        let left = (working * 4).div_ceil(3).max(4 * working.saturating_sub(AMPLE));
        let mut needed = self.taken.saturating_add(left);
        if default_block(needed.saturating_mul(2)) > self.store.block() as u64 {
            // The larger budget may come with larger blocks, which take up to a quarter of it.
            needed = needed.saturating_add((needed / 3).min(16 << 20));
        }
        Error::memory(purpose, ByteSize::new(needed), self.budget)
    }

    /// The largest state, or chunk of one, that can be changed as a matter of course.
    pub(crate) fn state_limit(&self) -> usize {
        self.working / COPIES_TO_CHANGE
    }

    /// Makes room for a state, or a chunk of one, that cannot be split.
    pub(crate) fn hold_whole(&self, bytes: usize) -> Result<(), Error> {
        if bytes > self.working / COPIES_AT_A_PINCH {
            // It is refused as it grows, so the budget that is named leaves a third to grow by.
            Err(self.shortage(Purpose::State, bytes * COPIES_AT_A_PINCH / 3 * 4))
        } else if bytes > self.state_limit() {
            self.store.keep_resident(0)
        } else {
            Ok(())
        }
    }

    /// The error of a step that needs a [limit](Self::state_limit) of so many bytes.
    pub(crate) fn oversized(&self, bytes: usize) -> Error {
        self.shortage(Purpose::State, bytes * COPIES_TO_CHANGE)
    }

    /// How many runs merge at once.
    pub(crate) fn fan_in(&self) -> usize {
        let blocks = if self.store.threads() > 0 { 2 } else { 1 };
        (self.working / 4 / (blocks * self.store.block() + READER_BYTES)).clamp(2, 1024)
    }
}
