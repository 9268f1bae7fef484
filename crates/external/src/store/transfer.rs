//! Moving one block to or from the medium, under a checksum.

use std::io;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock};

use graphsketch_primitives::parallel::lock;

use super::device::Medium;
use crate::Error;

pub(super) const CHECKSUM_BYTES: usize = 4;

/// Memory for one block, aligned as the medium needs.
#[derive(Default)]
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    start: usize,
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}

/// Where a block is, and what it should hold.
#[derive(Clone, Copy)]
pub(crate) struct Address {
    pub(crate) block: u64,
    /// The bytes in use.
    pub(crate) length: usize,
    /// The tape that owns it. The checksum covers this, so a block that a lost write left as it
    /// was is noticed.
    pub(crate) owner: u64,
}

impl Address {
    fn checksum(self, bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update([self.owner, self.block].map(u64::to_le_bytes).as_flattened());
        hasher.update(&bytes[..self.length]);
        hasher.finalize().to_le_bytes()
    }
}

/// What the I/O threads share with the store.
pub(super) struct Transfers {
    pub(super) medium: Medium,
    pub(super) block: usize,
    pub(super) alignment: usize,
    /// The first write that failed. Nobody may be waiting for it, so every later call reports it.
    pub(super) failure: OnceLock<Error>,
    pub(super) spare: Mutex<Vec<Buffer>>,
    pub(super) most_spare: usize,
    pub(super) reads: AtomicU64,
    pub(super) writes: AtomicU64,
}

impl Transfers {
    pub(super) fn buffer(&self) -> Buffer {
        let spare = lock(&self.spare).pop();
        spare.unwrap_or_else(|| {
            let bytes = vec![0; self.block + self.alignment - 1];
            Buffer { start: bytes.as_ptr().addr().wrapping_neg() % self.alignment, bytes }
        })
    }

    pub(super) fn recycle(&self, buffer: Buffer) {
        let mut spare = lock(&self.spare);
        if spare.len() < self.most_spare && !buffer.is_empty() {
            spare.push(buffer);
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    pub(super) fn write(&self, at: Address, mut buffer: Buffer) {
        let checksum = at.checksum(&buffer);
        buffer[at.length..][..CHECKSUM_BYTES].copy_from_slice(&checksum);
        let (length, offset) = self.span(at);
        if let Err(error) = self.medium.write(&buffer[..length], offset) {
            self.failure.get_or_init(|| error);
        }
        self.recycle(buffer);
    }

    pub(super) fn read(&self, at: Address, mut buffer: Buffer) -> Result<Buffer, Error> {
        self.check()?;
        let (length, offset) = self.span(at);
        self.medium.read(&mut buffer[..length], offset)?;
        if buffer[at.length..][..CHECKSUM_BYTES] != at.checksum(&buffer) {
            let cause = "a block does not hold what was written to it";
            return Err(self
                .medium
                .failure("read", io::Error::new(io::ErrorKind::InvalidData, cause)));
        }
        Ok(buffer)
    }

    pub(super) fn counts(&self) -> (u64, u64) {
        (self.reads.load(Relaxed), self.writes.load(Relaxed))
    }

    fn span(&self, at: Address) -> (usize, u64) {
        let length = (at.length + CHECKSUM_BYTES).next_multiple_of(self.alignment);
        (length, at.block * self.block as u64)
    }
}
