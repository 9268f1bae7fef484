//! Cuts text into blocks of whole records.

use std::io::Read;
use std::ops::Range;

use memchr::{memchr2, memrchr2};

use super::source::Source;
use crate::Delimiter;
use crate::error::{Fault, Spot};
use crate::lines::next_line;
use crate::table::quoted_line_breaks;

/// Whole records, in a buffer that is reused.
#[derive(Default)]
pub(crate) struct Block {
    buffer: Vec<u8>,
    length: usize,
    /// The quoted fields that hold a line break, in order.
    quoted: Vec<Range<usize>>,
}

impl Block {
    pub(crate) fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// The quoted field around a position.
    fn quoted_around(&self, at: usize) -> Option<&Range<usize>> {
        self.quoted
            .get(self.quoted.partition_point(|field| field.end <= at))
            .filter(|f| f.start < at)
    }

    pub(super) fn is_quoted(&self, at: usize) -> bool {
        self.quoted_around(at).is_some()
    }

    /// Where the record that reaches to `at` or beyond ends.
    pub(super) fn record_end(&self, mut at: usize) -> usize {
        loop {
            at = next_line(self.text(), at.min(self.length)).1;
            match self.quoted_around(at) {
                Some(field) if at < self.length => at = field.end,
                _ => return at,
            }
        }
    }

    /// Where the last record that is sure to be complete ends.
    fn last_record_end(&self, filled: usize) -> Option<usize> {
        let mut text = &self.buffer[..filled];
        loop {
            // A final carriage return may be the first half of a line break.
            let settled = text.iter().rposition(|&byte| byte != b'\r').map_or(0, |last| last + 1);
            let end = memrchr2(b'\n', b'\r', &text[..settled])?;
            match self.quoted_around(end) {
                Some(field) => text = &text[..=field.start],
                None => return Some(end + 1),
            }
        }
    }
}

pub(crate) struct Blocks {
    source: Source,
    /// The beginning of a record, left over from the last block.
    carry: Vec<u8>,
    /// The bytes that a block should have.
    size: usize,
    /// The bytes that a record may have.
    limit: usize,
    /// The delimiter, if quoted fields may span lines.
    quoting: Option<Delimiter>,
    /// Whether a block ends with what one read gives.
    pub(super) live: bool,
}

impl Blocks {
    pub(crate) fn new(
        source: Source,
        size: usize,
        limit: usize,
        quoting: Option<Delimiter>,
    ) -> Self {
        Self { source, carry: Vec::new(), size, limit, quoting, live: false }
    }

    /// Passes over `bytes`, before any block is read. Returns false if there are fewer.
    pub(super) fn skip(&mut self, bytes: u64) -> Result<bool, Fault> {
        Ok(self.source.skip(bytes)?)
    }

    /// Reads the next block, which is empty at the end. A fault's line counts from the block's
    /// first.
    pub(crate) fn fill(&mut self, block: &mut Block) -> Result<(), Fault> {
        let mut filled = self.carry.len();
        if block.buffer.len() < filled {
            block.buffer.resize(filled, 0);
        }
        block.buffer[..filled].copy_from_slice(&self.carry);
        block.length = 0;
        let mut goal = self.size.max(filled + 1);
        block.length = loop {
            if filled == block.buffer.len() {
                block.buffer.resize((4 * filled).max(4096).min(goal), 0);
            }
            let room = block.buffer.len().min(goal);
            let count = self.source.read(&mut block.buffer[filled..room])?;
            filled += count;
            let arrived = || memchr2(b'\n', b'\r', &block.buffer[filled - count..filled]).is_some();
            if count > 0 && filled < goal && !(self.live && arrived()) {
                continue;
            }
            block.quoted.clear();
            if let Some(delimiter) = self.quoting {
                quoted_line_breaks(&block.buffer[..filled], delimiter, &mut block.quoted);
            }
            match block.last_record_end(filled) {
                _ if count == 0 => break filled,
                Some(end) => break end,
                None if filled > self.limit => return Err(self.too_long(block)),
                None if filled == goal => goal = (2 * goal).min(self.limit + 1),
                None => {}
            }
        };
        self.carry.clear();
        self.carry.extend_from_slice(&block.buffer[block.length..filled]);
        Ok(())
    }

    fn too_long(&self, block: &Block) -> Fault {
        let limit = self.limit >> 20;
        let cause = match block.quoted.is_empty() {
            true => format!("this line is longer than the limit of {limit} MiB"),
            false => format!("a quote is not closed within the limit of {limit} MiB"),
        };
        Fault::At(Spot::Line(1), cause)
    }
}
