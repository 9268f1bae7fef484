use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use graphsketch_model::{ByteSize, ParameterError};

use crate::budget::Budget;
use crate::plan::{BLOCKS_IN_BUDGET, default_block};
use crate::store::{ALIGNMENT, Device, Medium, Store};
use crate::{Disk, Error};

const SMALLEST_BLOCK: u64 = 64;
const LARGEST_BLOCK: u64 = 64 << 20;
/// Handing a smaller block to another thread takes longer than copying it.
const SMALLEST_OVERLAPPED_BLOCK: u64 = 16 << 10;

/// Configures a [`Disk`]. Every setting has a default.
#[must_use]
pub struct DiskBuilder {
    memory: ByteSize,
    reserved: ByteSize,
    scratch: Option<PathBuf>,
    block: Option<ByteSize>,
    direct_io: bool,
    io_threads: Option<usize>,
    device: Option<Box<dyn Device>>,
}

impl Disk {
    /// Starts configuring a disk.
    pub fn builder() -> DiskBuilder {
        let memory = ByteSize::mib(256);
        DiskBuilder {
            memory,
            reserved: ByteSize::new(0),
            scratch: None,
            block: None,
            direct_io: false,
            io_threads: None,
            device: None,
        }
    }
}

impl DiskBuilder {
    /// The memory that the states, the buffers and a query may take together; 256 MiB by default.
    pub fn memory(mut self, budget: ByteSize) -> Self {
        self.memory = budget;
        self
    }

    /// Sets aside part of the budget from the start, as [`Disk::reserve`] does. The default block
    /// and I/O threads then suit what is left.
    pub fn reserve(mut self, size: ByteSize) -> Self {
        self.reserved = size;
        self
    }

    /// The folder of the scratch file, by default the system's temporary one.
    ///
    /// The file has no name, so no other user can open it, and it is gone when the process ends
    /// in any way.
    pub fn scratch(mut self, folder: impl Into<PathBuf>) -> Self {
        self.scratch = Some(folder.into());
        self
    }

    /// The size of a transfer, from 64 bytes to 64 MiB. The default grows with the budget.
    pub fn block(mut self, size: ByteSize) -> Self {
        self.block = Some(size);
        self
    }

    /// Whether to bypass the system's page cache. Blocks must then be multiples of 4 KiB.
    pub fn direct_io(mut self, direct: bool) -> Self {
        self.direct_io = direct;
        self
    }

    /// How many threads read ahead and write behind, up to 64. With none, the caller waits for
    /// each transfer. The default depends on the block size and on direct I/O.
    pub fn io_threads(mut self, count: usize) -> Self {
        self.io_threads = Some(count);
        self
    }

    /// Storage of your own in place of the scratch file.
    pub fn device(mut self, device: impl Device) -> Self {
        self.device = Some(Box::new(device));
        self
    }

    /// Opens the scratch file, which stays empty while everything fits in memory.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the budget is too small to work, or the file cannot be made.
    pub fn build(self) -> Result<Disk, Error> {
        let alignment = if self.direct_io { ALIGNMENT } else { 1 };
        let free = self.memory.bytes().saturating_sub(self.reserved.bytes());
        let default = default_block(free).max(alignment as u64);
        let block = self.block.map_or(default, ByteSize::bytes);
        ParameterError::check_range("the bytes of a block", block, SMALLEST_BLOCK, LARGEST_BLOCK)?;
        if !block.is_multiple_of(alignment as u64) {
            let expected = "a multiple of 4 KiB for direct I/O";
            return Err(ParameterError::new("a block", expected, ByteSize::new(block)).into());
        }
        let roomy = free / block >= BLOCKS_IN_BUDGET / 2;
        let threads = self.io_threads.unwrap_or(match self.direct_io {
            true if roomy => 8,
            false if roomy && block >= SMALLEST_OVERLAPPED_BLOCK => 2,
            _ => 0,
        });
        ParameterError::check_range("the number of I/O threads", threads, 0, 64)?;
        let medium = match self.device {
            Some(device) => Medium::custom(device),
            None => Medium::file(&self.scratch.unwrap_or_else(std::env::temp_dir), self.direct_io)?,
        };
        let store = Store::new(medium, block as usize, alignment, threads)?;
        let disk = Disk(Arc::new(Budget::new(self.memory, store)));
        disk.reserve(self.reserved).map(|()| disk)
    }
}

impl fmt::Debug for DiskBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("DiskBuilder");
        fields.field("memory", &self.memory).field("scratch", &self.scratch);
        fields.field("block", &self.block).finish_non_exhaustive()
    }
}
