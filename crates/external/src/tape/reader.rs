use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use graphsketch_model::wire::{Malformed, Wire};

use super::blocks::Tape;
use super::record::{MOST_HEADER_BYTES, take_varint};
use crate::Result;
use crate::store::{Address, Buffer, Coming};

/// A place on a tape, just after the header of a record.
pub(crate) struct Reader {
    tape: Tape,
    /// The key and length of the record, or none at the end.
    head: Option<(u64, usize)>,
    buffer: Buffer,
    unread: Range<usize>,
    /// The blocks asked for, each with its length and its extent.
    coming: VecDeque<(Coming, usize, usize)>,
    ahead: usize,
    /// The extent of the next block to ask for, and its place there.
    next: (usize, u64),
    unasked: u64,
    /// For a value that lies in two blocks.
    joined: Vec<u8>,
}

impl Tape {
    /// A reader that keeps every I/O thread busy.
    pub(crate) fn read(self) -> Result<Reader> {
        let ahead = self.0.store.threads();
        Reader::new(self, ahead)
    }

    /// One reader among many, which asks for at most one block ahead.
    pub(crate) fn read_sparingly(self) -> Result<Reader> {
        let ahead = self.0.store.threads().min(1);
        Reader::new(self, ahead)
    }
}

impl Reader {
    fn new(tape: Tape, ahead: usize) -> Result<Self> {
        let (buffer, coming, joined) = Default::default();
        let (unasked, unread, next) = (tape.bytes(), 0..0, (0, 0));
        let mut reader =
            Self { tape, head: None, buffer, unread, coming, ahead, next, unasked, joined };
        reader.advance().map(|()| reader)
    }

    #[inline]
    pub(crate) fn head(&self) -> Option<(u64, usize)> {
        self.head
    }

    #[inline]
    pub(crate) fn key(&self) -> Option<u64> {
        self.head.map(|(key, _)| key)
    }

    /// Hands over the record's bytes, a block's worth at a time, and moves to the next record.
    #[inline]
    pub(crate) fn pour(&mut self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut left = self.head.map_or(0, |(_, length)| length);
        while left > 0 {
            if self.unread.is_empty() {
                self.next_block()?;
            }
            let count = left.min(self.unread.len());
            take(&self.buffer[self.unread.start..][..count])?;
            (self.unread.start, left) = (self.unread.start + count, left - count);
        }
        self.advance()
    }

    /// Appends the record's bytes, and moves to the next record.
    #[inline]
    pub(crate) fn take(&mut self, out: &mut Vec<u8>) -> Result<()> {
        self.pour(|bytes| {
            out.extend_from_slice(bytes);
            Ok(())
        })
    }

    /// The key and value of the record, and moves to the next one.
    #[inline]
    pub(crate) fn next<T: Wire>(&mut self) -> Result<Option<(u64, T)>> {
        let Some((key, length)) = self.head else { return Ok(None) };
        if length <= self.unread.len() {
            let value = T::from_bytes(&self.buffer[self.unread.start..][..length])?;
            self.unread.start += length;
            return self.advance().map(|()| Some((key, value)));
        }
        let mut joined = std::mem::take(&mut self.joined);
        joined.clear();
        self.take(&mut joined)?;
        self.joined = joined;
        Ok(Some((key, T::from_bytes(&self.joined)?)))
    }

    #[inline]
    fn advance(&mut self) -> Result<()> {
        if self.unread.len() < MOST_HEADER_BYTES {
            return self.advance_across_blocks();
        }
        let mut bytes = &self.buffer[self.unread.clone()];
        self.head = Some((take_varint(&mut bytes)?, take_varint(&mut bytes)? as usize));
        self.unread.start = self.unread.end - bytes.len();
        Ok(())
    }

    #[cold]
    fn advance_across_blocks(&mut self) -> Result<()> {
        self.head = None;
        if self.unread.is_empty() && self.coming.is_empty() && self.unasked == 0 {
            self.tape.0.store.recycle(std::mem::take(&mut self.buffer));
            return Ok(());
        }
        let (mut header, mut numbers) = ([0; MOST_HEADER_BYTES], 0);
        for byte in &mut header {
            if numbers == 2 {
                break;
            } else if self.unread.is_empty() {
                self.next_block()?;
            }
            *byte = self.buffer[self.unread.start];
            self.unread.start += 1;
            numbers += usize::from(*byte < 0x80);
        }
        let bytes = &mut header.as_slice();
        self.head = Some((take_varint(bytes)?, take_varint(bytes)? as usize));
        Ok(())
    }

    fn next_block(&mut self) -> Result<()> {
        let blocks = &*self.tape.0;
        blocks.store.recycle(std::mem::take(&mut self.buffer));
        while self.coming.len() <= self.ahead && self.unasked > 0 {
            let (extent, place) = self.next;
            let Range { start, end } = blocks.extents[extent];
            let length = self.unasked.min(blocks.store.capacity() as u64) as usize;
            let at = Address { block: start + place, length, owner: blocks.owner };
            self.coming.push_back((blocks.store.read(at), length, extent));
            self.unasked -= length as u64;
            self.next = if at.block + 1 == end { (extent + 1, 0) } else { (extent, place + 1) };
        }
        let (block, length, extent) =
            self.coming.pop_front().ok_or(Malformed("a tape ends inside a record"))?;
        (self.buffer, self.unread) = (blocks.store.wait(block)?, 0..length);
        if let Some(blocks) = Arc::get_mut(&mut self.tape.0) {
            while blocks.freed.0 < extent {
                blocks.free_extent();
            }
        }
        Ok(())
    }
}
