//! The container: magic, version, then frames of a `u64` length, a payload and a CRC-32. An empty
//! frame ends it. Each CRC covers all earlier bytes but the CRCs, so frames cannot be lost or
//! swapped unnoticed.

use std::io::{self, Read, Write};

use crc32fast::Hasher;
use graphsketch_model::ByteSize;
use graphsketch_model::wire::Malformed;

use crate::Error;

/// The first bytes of every saved sketch. No text and no binary edge stream starts with them.
pub const MAGIC: [u8; 8] = *b"GSK\xff\r\n\x1a\xff";

/// The format version that this release writes, and the newest that it reads.
pub const VERSION: u32 = 1;

const CUT_SHORT: Malformed = Malformed("it is cut short");

pub(crate) struct FrameWriter<'a> {
    output: &'a mut dyn Write,
    crc: Hasher,
}

impl<'a> FrameWriter<'a> {
    pub(crate) fn start(output: &'a mut dyn Write) -> io::Result<Self> {
        let mut writer = Self { output, crc: Hasher::new() };
        writer.put(&MAGIC)?;
        writer.put(&VERSION.to_le_bytes())?;
        Ok(writer)
    }

    pub(crate) fn write(&mut self, payload: &[u8]) -> io::Result<()> {
        self.write_parts(&[payload])
    }

    /// Writes one frame from parts, which are then not copied.
    pub(crate) fn write_parts(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        self.put(&parts.iter().map(|part| part.len() as u64).sum::<u64>().to_le_bytes())?;
        parts.iter().try_for_each(|part| self.put(part))?;
        self.output.write_all(&self.crc.clone().finalize().to_le_bytes())
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.write(&[])?;
        self.output.flush()
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.crc.update(bytes);
        self.output.write_all(bytes)
    }
}

/// The input comes last, so that a reader of any input coerces to an [`AnyFrames`].
#[derive(Debug)]
pub(crate) struct FrameReader<R: ?Sized> {
    crc: Hasher,
    buffer: Vec<u8>,
    input: R,
}

/// A reader whose code is compiled once, whatever the input.
pub(crate) type AnyFrames<'a> = FrameReader<dyn Read + 'a>;

impl<R: Read> FrameReader<R> {
    pub(crate) fn open(input: R) -> Result<Self, Error> {
        let mut reader = Self { input, crc: Hasher::new(), buffer: Vec::new() };
        AnyFrames::check_start(&mut reader)?;
        Ok(reader)
    }
}

impl AnyFrames<'_> {
    fn check_start(&mut self) -> Result<(), Error> {
        let start = self.read_up_to(MAGIC.len() as u64)?;
        if start.is_empty() || !MAGIC.starts_with(start) {
            return Err(Error::NotASketch);
        }
        let version = u32::from_le_bytes(self.array()?);
        self.crc.update(&MAGIC);
        self.crc.update(&version.to_le_bytes());
        match version {
            0 => Err(Malformed("its version is 0").into()),
            VERSION => Ok(()),
            found => Err(Error::NewerVersion { found, supported: VERSION }),
        }
    }

    /// The next payload, checked, or `None` at the end.
    pub(crate) fn next(&mut self) -> Result<Option<&[u8]>, Error> {
        let length = u64::from_le_bytes(self.array()?);
        self.payload(length)
    }

    /// The first payload, which may be large and is therefore handed over.
    pub(super) fn header(&mut self, limit: ByteSize) -> Result<Vec<u8>, Error> {
        let size = ByteSize::new(u64::from_le_bytes(self.array()?));
        if size > limit {
            return Err(Error::HeaderTooLarge { size, limit });
        }
        self.payload(size.bytes())?;
        Ok(std::mem::take(&mut self.buffer))
    }

    fn payload(&mut self, length: u64) -> Result<Option<&[u8]>, Error> {
        // The buffer grows with the bytes that really come, whatever the length claims.
        if self.read_up_to(length)?.len() as u64 != length {
            return Err(CUT_SHORT.into());
        }
        self.crc.update(&length.to_le_bytes());
        self.crc.update(&self.buffer);
        if u32::from_le_bytes(self.array()?) != self.crc.clone().finalize() {
            return Err(Malformed("a checksum does not match").into());
        }
        if length == 0 && !self.read_up_to(1)?.is_empty() {
            return Err(Malformed("bytes follow its end").into());
        }
        Ok((length > 0).then_some(&self.buffer))
    }

    fn read_up_to(&mut self, length: u64) -> io::Result<&[u8]> {
        self.buffer.clear();
        (&mut self.input).take(length).read_to_end(&mut self.buffer)?;
        Ok(&self.buffer)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        match self.input.read_exact(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(CUT_SHORT.into()),
            result => Ok(result.map(|()| bytes)?),
        }
    }
}
