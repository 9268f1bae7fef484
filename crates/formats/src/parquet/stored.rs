//! The bytes of a Parquet file, which is read from its end and in many places at once.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

use crate::limits::PARQUET_PAGE_BYTES;
use crate::shared_file::read_at;

pub(crate) enum Stored {
    File(File, u64),
    Memory(Vec<u8>),
}

impl Stored {
    /// Keeps what a pipe or a decompressor gives: in memory if it is small, else in a temporary
    /// file.
    pub(crate) fn copy_of(input: &mut impl Read) -> io::Result<Self> {
        const SMALL: u64 = 4 << 20;
        let mut start = Vec::new();
        if (input.take(SMALL).read_to_end(&mut start)? as u64) < SMALL {
            return Ok(Self::Memory(start));
        }
        let mut file = tempfile::tempfile()?;
        file.write_all(&start)?;
        let length = SMALL + io::copy(&mut BufReader::with_capacity(1 << 18, input), &mut file)?;
        Ok(Self::File(file, length))
    }

    pub(super) fn length(&self) -> u64 {
        match self {
            Self::File(_, length) => *length,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }

    pub(super) fn bytes(&self, start: u64, length: usize) -> io::Result<Vec<u8>> {
        if start.saturating_add(length as u64) > self.length() {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "a page lies past the end"));
        }
        match self {
            Self::Memory(bytes) => Ok(bytes[start as usize..][..length].to_vec()),
            Self::File(file, _) => {
                let mut bytes = vec![0; length];
                read_at(file, &mut bytes, start).map(|()| bytes)
            }
        }
    }
}

/// A place in the bytes, from which it reads on.
#[derive(Clone)]
pub(super) struct Cursor {
    pub stored: Arc<Stored>,
    pub at: u64,
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stored.length().saturating_sub(self.at).min(buffer.len() as u64) as usize;
        buffer[..count].copy_from_slice(&self.stored.bytes(self.at, count)?);
        self.at += count as u64;
        Ok(count)
    }
}

impl Length for Cursor {
    fn len(&self) -> u64 {
        self.stored.length()
    }
}

impl ChunkReader for Cursor {
    type T = BufReader<Self>;

    /// Only the header of a page is read this way.
    fn get_read(&self, at: u64) -> Result<Self::T> {
        Ok(BufReader::with_capacity(256, Self { at, ..self.clone() }))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if length > PARQUET_PAGE_BYTES {
            return Err(page_too_large());
        }
        Ok(self.stored.bytes(start, length)?.into())
    }
}

pub(super) fn page_too_large() -> ParquetError {
    ParquetError::General(format!(
        "a page is larger than the limit of {} MiB",
        PARQUET_PAGE_BYTES >> 20
    ))
}
