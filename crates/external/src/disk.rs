use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64};

use graphsketch_model::ByteSize;
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::driver::{Backend, Driver};

use crate::driver::OnDisk;
use crate::plan::Plan;
use crate::store::Store;
use crate::{DiskBuilder, Error, Purpose, Usage};

/// A budget of memory and a scratch file, for one sketch at a time.
///
/// Clones are handles to the same disk: give one to `build_on` and keep one for asking.
#[derive(Clone)]
pub struct Disk(Arc<Shared>);

struct Shared {
    memory: ByteSize,
    reserved: AtomicU64,
    busy: AtomicBool,
    store: Arc<Store>,
}

impl Disk {
    /// Starts configuring a disk.
    pub fn builder() -> DiskBuilder {
        DiskBuilder::new()
    }

    pub(crate) fn new(memory: ByteSize, store: Store) -> Result<Self, Error> {
        let (reserved, busy) = Default::default();
        let disk = Self(Arc::new(Shared { memory, reserved, busy, store: Arc::new(store) }));
        disk.reserve(ByteSize::new(0)).map(|()| disk)
    }

    /// Sets aside part of the budget for the caller, such as for a table of labels, in place of
    /// what was set aside before. The sketch makes room when it is next fed or asked.
    ///
    /// # Errors
    ///
    /// If too little would be left to work with. Nothing changes then.
    pub fn reserve(&self, size: ByteSize) -> Result<(), Error> {
        Plan::new(self.store(), self.memory(), size.bytes(), 0, Purpose::Sketching)?;
        self.0.reserved.store(size.bytes(), Relaxed);
        Ok(())
    }

    /// The budget.
    pub fn memory(&self) -> ByteSize {
        self.0.memory
    }

    /// The size of a transfer.
    pub fn block(&self) -> ByteSize {
        ByteSize::new(self.store().block() as u64)
    }

    /// The transfers so far, and the space in use.
    pub fn usage(&self) -> Usage {
        self.store().usage()
    }

    pub(crate) fn store(&self) -> &Arc<Store> {
        &self.0.store
    }

    pub(crate) fn reserved(&self) -> u64 {
        self.0.reserved.load(Relaxed)
    }

    /// Lets another sketch be built.
    pub(crate) fn vacate(&self) {
        self.0.busy.store(false, SeqCst);
    }
}

impl Backend for Disk {
    fn drive<S: VertexSketch>(self, sketch: S) -> crate::Result<Box<dyn Driver<S>>> {
        let plan = Plan::new(self.store(), self.memory(), self.reserved(), 0, Purpose::Sketching)?;
        if self.0.busy.swap(true, SeqCst) {
            return Err(Error::Busy.into());
        }
        Ok(Box::new(OnDisk::new(sketch, self, plan)))
    }
}

impl fmt::Debug for Disk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Disk");
        fields.field("memory", &self.memory()).field("block", &self.block());
        fields.field("usage", &self.usage()).finish()
    }
}
