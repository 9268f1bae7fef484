use std::ops::Range;
use std::sync::Arc;

use graphsketch_model::wire::Wire;

use super::blocks::{Blocks, Tape};
use super::record;
use crate::Result;
use crate::store::{Address, Buffer, Store};

/// A tape that is being written.
pub(crate) struct Writer {
    blocks: Blocks,
    /// The blocks of the last extent that are not written yet.
    unused: Range<u64>,
    buffer: Buffer,
    filled: usize,
    record: Vec<u8>,
}

impl Writer {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        let blocks = Blocks::new(store);
        Self { blocks, unused: 0..0, buffer: Buffer::default(), filled: 0, record: Vec::new() }
    }

    #[inline]
    pub(crate) fn push(&mut self, key: u64, payload: &[u8]) -> Result<()> {
        self.build(|out| record::put_header(out, key, payload.len()))?;
        self.append(payload)
    }

    /// Adds a record of a few bytes.
    #[inline]
    pub(crate) fn put(&mut self, key: u64, value: &impl Wire) -> Result<()> {
        self.build(|out| _ = record::put(out, key, |out| value.write(out)))
    }

    /// Adds bytes that are, or continue, records.
    #[inline]
    pub(crate) fn append(&mut self, mut bytes: &[u8]) -> Result<()> {
        let capacity = self.blocks.store.capacity();
        while !bytes.is_empty() {
            if self.filled == 0 {
                self.buffer = self.blocks.store.buffer();
            }
            let (now, later) = bytes.split_at(bytes.len().min(capacity - self.filled));
            self.buffer[self.filled..][..now.len()].copy_from_slice(now);
            (self.filled, bytes) = (self.filled + now.len(), later);
            if self.filled == capacity {
                self.write_block()?;
            }
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Tape> {
        if self.filled > 0 {
            self.write_block()?;
        }
        if let Some(last) = self.blocks.extents.last_mut() {
            last.end = self.unused.start;
            self.blocks.store.free(self.unused, 0);
        }
        Ok(Tape(Arc::new(self.blocks)))
    }

    #[inline]
    fn build(&mut self, fill: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let mut record = std::mem::take(&mut self.record);
        fill(&mut record);
        self.append(&record)?;
        record.clear();
        self.record = record;
        Ok(())
    }

    fn write_block(&mut self) -> Result<()> {
        let Blocks { store, owner, extents, bytes, .. } = &mut self.blocks;
        if self.unused.is_empty() {
            self.unused = store.allocate((*bytes / store.capacity() as u64 / 4).max(4));
            extents.push(self.unused.clone());
        }
        let at = Address { block: self.unused.start, length: self.filled, owner: *owner };
        *bytes += self.filled as u64;
        (self.unused.start, self.filled) = (at.block + 1, 0);
        Ok(store.write(at, std::mem::take(&mut self.buffer))?)
    }
}
