//! Tells whether a file has changed, without reading all of it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::UNIX_EPOCH;

use graphsketch_model::wire::{Malformed, Wire};

/// The checksum covers this many evenly spaced blocks, and so all of a file of up to 4 MiB.
const BLOCKS: u64 = 64;
const BLOCK_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stamp {
    length: u64,
    /// Nanoseconds since 1970, or 0 if the file system does not say.
    modified: u64,
    checksum: u32,
}

impl Stamp {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        let since = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let (length, modified) = (metadata.len(), since.map_or(0, |time| time.as_nanos() as u64));
        let (mut crc, mut block) = (crc32fast::Hasher::new(), Vec::new());
        let last = u128::from(length.saturating_sub(BLOCK_BYTES));
        for index in 0..BLOCKS {
            let start = last * u128::from(index) / u128::from(BLOCKS - 1);
            file.seek(SeekFrom::Start(start as u64))?;
            block.clear();
            (&mut file).take(BLOCK_BYTES).read_to_end(&mut block)?;
            crc.update(&block);
        }
        Ok(Self { length, modified, checksum: crc.finalize() })
    }

    /// What shows that the file is not the one stamped `earlier`.
    pub(crate) fn change_since(self, earlier: Self) -> Option<&'static str> {
        let changes = [
            (self.length != earlier.length, "length"),
            (self.checksum != earlier.checksum, "content"),
            (self.modified != earlier.modified, "modification time"),
        ];
        changes.into_iter().find_map(|(changed, what)| changed.then_some(what))
    }
}

impl Wire for Stamp {
    fn write(&self, out: &mut Vec<u8>) {
        ([self.length, self.modified], self.checksum).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let ([length, modified], checksum) = Wire::read(input)?;
        Ok(Self { length, modified, checksum })
    }
}
