//! Parses blocks of text: a table's in parallel pieces, while the next block is read.

use std::ops::Range;

use graphsketch_primitives::parallel::{for_each, is_parallel};

use super::blocks::{Block, Blocks};
use super::source::Source;
use crate::error::{Fault, Spot};
use crate::labels::Ids;
use crate::limits::{LINE_BYTES, LIST_LINE_BYTES};
use crate::lines::{BYTE_ORDER_MARK, Head, is_comment, next_line};
use crate::outline::Outline;
use crate::piece::{Piece, Tally};
use crate::settings::Settings;
use crate::syntax::{self, Parser};
use crate::table::two_labels;
use crate::{Delimiter, Format, Labels, Query};

/// How much of the beginning decides the format and the columns, unless it is all comments.
const SAMPLE_BYTES: usize = 64 << 10;
/// A block is parsed in about this many pieces.
const PIECES: usize = 16;
/// Numbering takes little time while at most one update in so many has a new label.
const FEW_NEW: usize = 16;

pub(super) struct Text {
    blocks: Blocks,
    parser: Parser,
    block: Block,
    /// How much of the block has been parsed.
    parsed: usize,
    /// The block after it, and how reading that went, if it has been read.
    next: Block,
    next_outcome: Option<Result<(), Fault>>,
    pieces: Vec<Piece>,
    /// Room for the pieces of the next block, and whether it has been parsed into them.
    early: Vec<Piece>,
    is_next_parsed: bool,
    /// Whether there is memory for those, and no query can come between the blocks.
    parses_early: bool,
    piece_bytes: usize,
    /// The bytes of the input before the unparsed ones.
    offset: u64,
    queries: bool,
    skip_bad_lines: bool,
}

impl Text {
    /// Reads the header, and also returns how many lines it took.
    pub(super) fn open(
        mut source: Source,
        name: &str,
        settings: &Settings,
    ) -> Result<(Self, Outline, u64), Fault> {
        let live = settings.live && source.file.is_none();
        let head = look_ahead(&mut source, live, !settings.no_comments)?;
        let head = Head { text: &source.head()[head.0], complete: head.1 };
        let (parser, outline) = syntax::open(head, name, settings)?;
        let mark =
            if source.head().starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let (offset, lines) = ((mark + outline.body.offset) as u64, outline.body.lines);
        source.skip(offset)?;
        // Two blocks, and the updates of one as pieces and as a batch, share the buffer.
        let size = settings.buffer_bytes() / 4;
        let mut blocks = match &parser {
            Parser::Table(table) => Blocks::new(source, size, LINE_BYTES, table.quoting()),
            // A clique's updates grow with the square of its line.
            Parser::Lines(_) if settings.cliques && outline.format == Format::Hmetis => {
                Blocks::new(source, size.min(1 << 12), LIST_LINE_BYTES, None)
            }
            // Lists spend fewer bytes on an update than rows do.
            Parser::Lines(_) => Blocks::new(source, size / 2, LIST_LINE_BYTES, None),
        };
        blocks.live = live;
        let text = Self {
            blocks,
            parser,
            block: Block::default(),
            parsed: 0,
            next: Block::default(),
            next_outcome: None,
            pieces: Vec::new(),
            early: Vec::new(),
            is_next_parsed: false,
            parses_early: settings.buffer.is_none() && !settings.queries,
            piece_bytes: size / PIECES,
            offset,
            queries: settings.queries,
            skip_bad_lines: settings.skip_bad_lines,
        };
        Ok((text, outline, lines))
    }

    pub(super) fn use_names(&mut self) {
        if let Parser::Lines(parser) = &mut self.parser {
            parser.use_names();
        }
    }

    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    /// Moves to `offset` before anything is read. Returns false if the input has no such place.
    pub(super) fn skip_to(&mut self, offset: u64) -> Result<bool, Fault> {
        let Some(distance) = offset.checked_sub(self.offset) else { return Ok(false) };
        if let Parser::Table(_) = self.parser {
            self.offset = offset;
            return self.blocks.skip(distance);
        }
        let mut discarded = Piece::default();
        while self.offset < offset && self.load()? {
            let (block, question) = (self.block.text(), self.next_query());
            let asks = question == Some(self.parsed);
            let end = if asks { Some(next_line(block, self.parsed).1) } else { question };
            let text = &block[self.parsed..end.unwrap_or(block.len())];
            let text = &text[..(offset - self.offset).min(text.len() as u64) as usize];
            if !asks {
                discarded.clear();
                self.parser.parse_in_order(text, &mut discarded);
            }
            self.parsed += text.len();
            self.offset += text.len() as u64;
        }
        Ok(self.offset == offset)
    }

    /// Makes sure that there is text to parse. Returns false at the end.
    fn load(&mut self) -> Result<bool, Fault> {
        if self.parsed == self.block.text().len() {
            self.next_outcome.take().unwrap_or_else(|| self.blocks.fill(&mut self.next))?;
            std::mem::swap(&mut self.block, &mut self.next);
            self.parsed = 0;
        }
        Ok(!self.block.text().is_empty())
    }

    /// Replaces `batch` with the updates after the first `lines`. Returns false at the end.
    pub(super) fn read(
        &mut self,
        batch: &mut Piece,
        query: &mut Option<Query>,
        labels: &mut Labels,
        ids: Ids,
        lines: u64,
    ) -> Result<bool, Fault> {
        match self.load() {
            Ok(true) => {}
            Err(Fault::At(Spot::Line(line), cause)) => {
                return Err(Fault::line(lines + line, cause));
            }
            other => return other,
        }
        let question = self.next_query();
        let mut end = question.unwrap_or(self.block.text().len());
        let count = self.parse(self.parsed..end, labels, ids);
        self.number(count, batch, labels, ids);
        if batch.fault.is_some() {
            return Ok(true);
        }
        if let Some(start) = question {
            let line;
            (line, end) = next_line(self.block.text(), start);
            match two_labels(&line[2..], self.parser.delimiter()) {
                Ok(texts) => {
                    let vertices = texts.each_ref().map(|text| labels.find(text));
                    *query = Some(Query { vertices, labels: texts });
                }
                Err(cause) => _ = batch.reject(cause, self.skip_bad_lines),
            }
            batch.lines += 1;
        }
        self.offset += (end - self.parsed) as u64;
        self.parsed = end;
        Ok(true)
    }

    /// Where the next line that begins with `?` and a separator starts.
    fn next_query(&self) -> Option<usize> {
        let (text, separator) = (self.block.text(), self.parser.delimiter().byte());
        let searched = if self.queries { &text[self.parsed..] } else { &[] };
        memchr::memchr_iter(b'?', searched).map(|at| self.parsed + at).find(|&at| {
            (at == 0 || matches!(text[at - 1], b'\n' | b'\r'))
                && text.get(at + 1).is_some_and(|byte| [b' ', b'\t', separator].contains(byte))
                && !self.block.is_quoted(at)
        })
    }

    /// Parses part of the block into pieces, numbers their known labels, and returns their count.
    fn parse(&mut self, part: Range<usize>, labels: &Labels, ids: Ids) -> usize {
        let Self { blocks, parser, block, next, next_outcome, pieces, .. } = self;
        let step = if let Parser::Table(_) = parser { self.piece_bytes } else { part.len() };
        let is_parsed = std::mem::take(&mut self.is_next_parsed);
        if is_parsed {
            std::mem::swap(pieces, &mut self.early);
        }
        let texts = cut(block, part.clone(), step, pieces);
        let count = texts.len();
        let fill = |index: usize, piece: &mut Piece, parse: &mut dyn FnMut(&[u8], &mut Piece)| {
            if !is_parsed {
                piece.clear();
                parse(texts[index], piece);
            }
            labels.prepare(piece, ids);
        };
        let mut work = || match parser {
            Parser::Table(table) => for_each(&mut pieces[..count], |index, piece| {
                fill(index, piece, &mut |text, piece| table.parse(text, piece));
            }),
            Parser::Lines(_) => {
                pieces[..count].iter_mut().enumerate().for_each(|(index, piece)| {
                    fill(index, piece, &mut |text, piece| parser.parse_in_order(text, piece));
                })
            }
        };
        if next_outcome.is_none() && !blocks.live && part.len() >= self.piece_bytes && is_parallel()
        {
            *next_outcome = Some(rayon::join(|| blocks.fill(next), work).0);
        } else {
            work();
        }
        count
    }

    /// Numbers the new labels of so many pieces, and makes a batch of them. Only one thread can, so
    /// where there are many, the others parse the next block meanwhile.
    fn number(&mut self, count: usize, batch: &mut Piece, labels: &mut Labels, ids: Ids) {
        let (pieces, early) = (&mut self.pieces[..count], &mut self.early);
        let is_slow = pieces.iter().any(|it| it.unnumbered.len() > it.updates.len() / FEW_NEW);
        let mut number = || labels.number_and_join(pieces, ids, batch);
        match (&self.parser, &self.next_outcome) {
            (Parser::Table(table), Some(Ok(()))) if is_slow && self.parses_early => {
                let texts = cut(&self.next, 0..self.next.text().len(), self.piece_bytes, early);
                let parse = |index: usize, piece: &mut Piece| {
                    piece.clear();
                    table.parse(texts[index], piece);
                };
                rayon::join(number, || for_each(&mut early[..texts.len()], parse));
                self.is_next_parsed = true;
            }
            _ => number(),
        }
    }

    pub(super) fn finish(&self, tally: Tally, warnings: &mut Vec<String>) -> Result<(), Fault> {
        match &self.parser {
            Parser::Table(table) => table.finish(tally, warnings),
            Parser::Lines(parser) => {
                parser.finish(warnings);
                Ok(())
            }
        }
    }
}

impl Parser {
    fn delimiter(&self) -> Delimiter {
        if let Self::Table(table) = self { table.delimiter() } else { Delimiter::Space }
    }
}

/// Cuts part of a block into runs of whole records, of about `step` bytes, and makes sure that there
/// is a piece for each.
fn cut<'a>(
    block: &'a Block,
    mut part: Range<usize>,
    step: usize,
    pieces: &mut Vec<Piece>,
) -> Vec<&'a [u8]> {
    let mut texts = Vec::new();
    while !part.is_empty() {
        let end = block.record_end(part.start + step).min(part.end);
        texts.push(&block.text()[std::mem::replace(&mut part.start, end)..end]);
    }
    pieces.resize_with(pieces.len().max(texts.len()), Piece::default);
    texts
}

/// Looks at enough whole lines to tell the format, and returns where in the source's head they are
/// and whether they are the whole input. Unless `live`, they do not depend on how the bytes arrive.
fn look_ahead(
    source: &mut Source,
    live: bool,
    comments: bool,
) -> Result<(Range<usize>, bool), Fault> {
    let mut goal = if live { source.head().len().max(1) } else { SAMPLE_BYTES };
    loop {
        while source.head().len() < goal {
            let wanted =
                if live { SAMPLE_BYTES } else { (goal - source.head().len()).min(1 << 14) };
            if !source.look_further(wanted)? {
                break;
            }
        }
        let (head, complete) = (source.head(), source.is_ended());
        if let Some(zero) = memchr::memchr(0, &head[..head.len().min(256)]) {
            let cause =
                "this is neither text, for it holds a zero byte, nor a binary stream of updates";
            return Err(Fault::line(crate::lines::count(&head[..=zero]), cause));
        }
        let start = if head.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let settled = head.iter().rposition(|&byte| byte != b'\r').unwrap_or(0);
        let last_break = memchr::memrchr(b'\n', head).or(memchr::memrchr(b'\r', &head[..settled]));
        let end = if complete { head.len() } else { last_break.map_or(start, |at| at + 1) };
        let lines = Head { text: &head[start..end], complete }.lines();
        let content = lines.filter(|line| !(comments && is_comment(line.text))).take(8).count();
        if complete || content >= if live { 1 } else { 8 } || (content > 0 && goal > LINE_BYTES) {
            return Ok((start..end, complete));
        }
        if goal > LINE_BYTES {
            let limit = LINE_BYTES >> 20;
            return Err(Fault::whole(format!(
                "no line of data ends within the limit of {limit} MiB"
            )));
        }
        // Waiting for a single byte more is for short feeds; it would take quadratic time on long
        // ones.
        goal = if live && head.len() < SAMPLE_BYTES {
            head.len() + 1
        } else {
            (4 * goal).min(LINE_BYTES + 1)
        };
    }
}
