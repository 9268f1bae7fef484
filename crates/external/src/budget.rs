use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64};

use graphsketch_model::ByteSize;

use crate::plan::Plan;
use crate::store::Store;
use crate::{Error, Purpose, process};

/// What the handles of a [`Disk`](crate::Disk) share with the driver of its sketch.
pub(crate) struct Budget {
    pub(crate) memory: ByteSize,
    pub(crate) store: Arc<Store>,
    /// The bytes that the caller has set aside.
    reserved: AtomicU64,
    /// Whether a sketch has the budget.
    busy: AtomicBool,
}

impl Budget {
    pub(crate) fn new(memory: ByteSize, store: Store) -> Self {
        Self { memory, store: Arc::new(store), reserved: 0.into(), busy: false.into() }
    }

    pub(crate) fn reserved(&self) -> u64 {
        self.reserved.load(Relaxed)
    }

    pub(crate) fn reserve(&self, bytes: u64) -> Result<(), Error> {
        let plan = Plan::new(&self.store, self.memory, bytes, 0, Purpose::Sketching)?;
        if bytes > self.reserved.swap(bytes, Relaxed) && self.store.keep_fewer(plan.resident)? {
            process::return_freed_memory();
        }
        Ok(())
    }

    /// Gives the budget to a new sketch, with its first plan.
    pub(crate) fn occupy(&self) -> Result<Plan, Error> {
        let plan = Plan::new(&self.store, self.memory, self.reserved(), 0, Purpose::Sketching)?;
        if self.busy.swap(true, SeqCst) { Err(Error::Busy) } else { Ok(plan) }
    }

    /// Lets another sketch be built.
    pub(crate) fn vacate(&self) {
        self.busy.store(false, SeqCst);
    }
}
