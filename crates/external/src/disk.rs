use std::fmt;
use std::sync::Arc;

use graphsketch_model::ByteSize;
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::driver::{Backend, Driver};

use crate::budget::Budget;
use crate::driver::OnDisk;
use crate::{Error, Usage};

/// A budget of memory and a scratch file, for one sketch at a time.
///
/// Clones are handles to the same disk: give one to `build_on` and keep one for asking.
#[derive(Clone)]
pub struct Disk(pub(crate) Arc<Budget>);

impl Disk {
    /// Sets aside part of the budget for the caller, such as for a table of labels, in place of
    /// what was set aside before. Blocks that no longer fit go to the file at once, and buffers
    /// shrink when the sketch is next fed or asked.
    ///
    /// # Errors
    ///
    /// If too little would be left to work with, and nothing changes then; or if the file fails.
    pub fn reserve(&self, size: ByteSize) -> Result<(), Error> {
        self.0.reserve(size.bytes())
    }

    /// The budget.
    pub fn memory(&self) -> ByteSize {
        self.0.memory
    }

    /// The size of a transfer.
    pub fn block(&self) -> ByteSize {
        ByteSize::new(self.0.store.block() as u64)
    }

    /// The transfers so far, and the space in use.
    pub fn usage(&self) -> Usage {
        self.0.store.usage()
    }
}

impl Backend for Disk {
    fn drive<S: VertexSketch>(self, sketch: S) -> crate::Result<Box<dyn Driver<S>>> {
        Ok(Box::new(OnDisk::new(sketch, self.0)?))
    }
}

impl fmt::Debug for Disk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Disk");
        fields.field("memory", &self.memory()).field("block", &self.block());
        fields.field("usage", &self.usage()).finish()
    }
}
