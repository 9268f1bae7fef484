use std::io::Read;

use graphsketch_model::ByteSize;

use super::frames::{AnyFrames, FrameReader};
use super::header::Header;
use crate::Error;

/// A saved sketch whose header has been read.
#[derive(Debug)]
pub struct Reader<R> {
    pub(crate) header: Header,
    pub(crate) frames: FrameReader<R>,
}

impl<R: Read> Reader<R> {
    /// Reads the header, which tells what type to load.
    ///
    /// # Errors
    ///
    /// If this is no saved sketch, is of a newer version, is damaged, or cannot be read.
    pub fn open(input: R) -> Result<Self, Error> {
        Self::open_within(input, ByteSize::new(u64::MAX))
    }

    /// As [`open`](Self::open), for a caller with a budget of memory. The header holds the
    /// attachment, which may be of any size, and takes about its size in the file.
    ///
    /// # Errors
    ///
    /// Also if the header is larger than `limit`, which is known before it is read.
    pub fn open_within(input: R, limit: ByteSize) -> Result<Self, Error> {
        let mut frames = FrameReader::open(input)?;
        let header = Header::from_frame(AnyFrames::header(&mut frames, limit)?)?;
        Ok(Self { header, frames })
    }

    /// Takes the attachment out of the header, so that it need not stay in memory. The caller then
    /// answers for it: [`merge_saved`](crate::GraphSketch::merge_saved) cannot compare its labels.
    pub fn take_attachment(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.header.attachment)
    }

    /// What the sketch is.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Checks the rest against its checksums without loading it.
    ///
    /// # Errors
    ///
    /// If it is damaged or cannot be read.
    pub fn verify(mut self) -> Result<Header, Error> {
        while AnyFrames::next(&mut self.frames)?.is_some() {}
        Ok(self.header)
    }
}
