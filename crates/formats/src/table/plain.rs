//! The fast path: rows of plain numbers with one separator between them, which is nearly all rows
//! of nearly all large files. It declines any other row, and the general path reads that one.

use graphsketch_model::{MAX_VERTICES, Op, Update};

use super::decoration::Style;
use super::layout::{Lead, Table};
use crate::ops::Ops;
use crate::piece::Piece;
use crate::word::{EACH, TOPS};
use crate::{Column, Delimiter, value};

/// A row is read only if this many bytes follow its start: enough for a lead, two ids and a break.
const WINDOW: usize = 32;

pub(super) struct PlainRows<'a> {
    table: &'a Table,
    separators: [u8; 2],
    /// What a first byte that a separator follows stands for, and whether every row has one.
    leads: [(u8, Op); 2],
    always_led: bool,
    /// The columns after the two ends.
    rest: Vec<Column>,
}

impl<'a> PlainRows<'a> {
    /// The fast path, if the two ends come first, or follow a flag.
    pub(super) fn of(table: &'a Table) -> Option<Self> {
        let flagged = table.op == Some(0);
        let ends = usize::from(flagged);
        let last =
            [table.op, table.weight, table.time].into_iter().flatten().fold(ends + 1, usize::max);
        // A repeat of a header of numbers would pass for a plain row.
        let is_plain = matches!(table.style, Style::Delimited(_))
            && table.json.is_none()
            && table.rules.takes_ids_as_they_are()
            && !table.header.as_ref().is_some_and(|[source, _]| value::is_digits(source));
        if (table.source, table.target) != (ends, ends + 1) || !is_plain {
            return None;
        }
        let [insert, delete] = match (table.lead, table.rules.ops) {
            (Lead::Letter, _) => *b"ae",
            (_, Ops::OneInserts) if flagged => *b"10",
            (_, Ops::ZeroInserts) if flagged => *b"01",
            (Lead::Nothing, _) if !flagged => *b"\n\n",
            _ => *b"+-",
        };
        let second = if table.lead == Lead::Letter { Op::Insert } else { Op::Delete };
        let separator = table.delimiter().byte();
        Some(Self {
            table,
            separators: [
                separator,
                if table.delimiter() == Delimiter::Space { b'\t' } else { separator },
            ],
            leads: [(insert, Op::Insert), (delete, second)],
            always_led: flagged,
            rest: (ends + 2..table.usual_width.max(last + 1))
                .map(|column| table.role(column))
                .collect(),
        })
        .filter(|plain| {
            table.allows_width(ends + 2 + plain.rest.len(), ends + 2 + plain.rest.len())
        })
    }

    /// Reads rows from `at` for as long as they are plain, and returns where it stopped.
    #[inline]
    pub(super) fn parse(&self, text: &[u8], at: usize, piece: &mut Piece) -> usize {
        if !text.get(at).is_some_and(|&byte| byte.is_ascii_digit() || self.lead(byte).is_some()) {
            return at;
        }
        piece.mark();
        let (before, mut signs) = (piece.updates.len(), 0);
        let end = if self.rest.is_empty() {
            let at = if self.always_led { at } else { self.pairs(text, at, &mut piece.updates) };
            self.rows::<false>(text, at, piece, &mut signs)
        } else {
            self.rows::<true>(text, at, piece, &mut signs)
        };
        piece.lines += (piece.updates.len() - before) as u64;
        piece.tally.signs += if self.table.lead == Lead::Sign { signs } else { 0 };
        end
    }

    #[inline(always)]
    fn lead(&self, byte: u8) -> Option<Op> {
        let [(first, first_op), (second, second_op)] = self.leads;
        ((byte == first || byte == second) && byte != b'\n').then_some(if byte == first {
            first_op
        } else {
            second_op
        })
    }

    #[inline(always)]
    fn is_separator(&self, byte: u8) -> bool {
        byte == self.separators[0] || byte == self.separators[1]
    }

    /// Reads the commonest rows of all, two ids of up to seven digits, with as little else as can
    /// be.
    fn pairs(&self, text: &[u8], mut at: usize, updates: &mut Vec<Update>) -> usize {
        let Some(&first) = text[at..].iter().take(8).find(|byte| !byte.is_ascii_digit()) else {
            return at;
        };
        let separator = if self.is_separator(first) { first } else { return at };
        // Zero and the ids with a leading zero are left to the loop that tells them apart.
        let short = |word: u64| {
            let length = digit_count(word);
            ((1..8).contains(&length) && word as u8 != 0).then_some(length)
        };
        let rows = std::iter::from_fn(|| {
            let window = text.get(at..)?.first_chunk::<WINDOW>()?;
            let u = digits_at(window, 0)?;
            let gap = short(u).filter(|&gap| window[gap] == separator)?;
            let v = digits_at(window, gap + 1)?;
            let length = short(v)?;
            let end = gap + 1 + length;
            at += match window[end..] {
                [b'\n', ..] => end + 1,
                [b'\r', b'\n', ..] => end + 2,
                _ => return None,
            };
            Some(Update::insert(value_of(u, gap) as u32, value_of(v, length) as u32))
        });
        updates.extend(rows);
        at
    }

    fn rows<const MORE: bool>(
        &self,
        text: &[u8],
        mut at: usize,
        piece: &mut Piece,
        leads: &mut u64,
    ) -> usize {
        let least = self.table.rules.first.unwrap_or(0);
        while let Some(window) = text[at..].first_chunk::<WINDOW>() {
            let (mut op, start) = match self.lead(window[0]) {
                Some(op) if self.is_separator(window[1]) => (op, 2),
                _ if self.always_led => break,
                _ => (Op::Insert, 0),
            };
            let Some((u, gap)) = id(window, start) else { break };
            let Some((v, end)) = id(window, gap + 1) else { break };
            if !self.is_separator(window[gap]) || u.min(v) < least {
                break;
            }
            let (mut end, mut values) = (at + end, [None; 2]);
            if MORE {
                let Some(after) = self.rest(text, end, &mut op, &mut values) else { break };
                end = after;
            }
            at = match text[end..] {
                [b'\n', ..] => end + 1,
                [b'\r', b'\n', ..] => end + 2,
                _ => break,
            };
            *leads += start as u64 / 2;
            piece.updates.push(Update { u, v, op });
            if MORE {
                piece.weights.extend(values[0]);
                piece.times.extend(values[1]);
            }
        }
        at
    }

    /// Reads the columns after the ends into `op` and `[weight, time]`, and returns where they
    /// stop.
    #[inline(always)]
    fn rest(
        &self,
        text: &[u8],
        mut at: usize,
        op: &mut Op,
        values: &mut [Option<f64>; 2],
    ) -> Option<usize> {
        let table = self.table;
        for &column in &self.rest {
            let (&gap, after) = text[at..].split_first()?;
            let numeric =
                |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E');
            let field = &after[..after.iter().position(|byte| !numeric(byte))?];
            if !self.is_separator(gap) || field.is_empty() {
                return None;
            }
            match column {
                Column::Weight => values[0] = Some(table.rules.weight(field).ok()?),
                Column::Time => values[1] = Some(table.rules.time(field).ok()?),
                _ => {}
            }
            if column == Column::Op || (column == Column::Weight && table.op == table.weight) {
                *op = table.rules.ops.read(field).ok()?;
            }
            at += 1 + field.len();
        }
        Some(at)
    }
}

/// The eight bytes at `start`, with each digit turned into its value.
#[inline(always)]
fn digits_at(window: &[u8; WINDOW], start: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*window.get(start..)?.first_chunk()?) ^ (EACH * u64::from(b'0')))
}

/// How many digits a word begins with. A carry can only spoil the bytes after the first other one.
#[inline(always)]
fn digit_count(word: u64) -> usize {
    ((word.wrapping_add(EACH * 0x76) | word) & TOPS).trailing_zeros() as usize / 8
}

/// The value of a word's first 1 to 8 digits, found by adding up pairs, then fours, then both
/// halves.
#[inline(always)]
fn value_of(word: u64, length: usize) -> u64 {
    let digits = word << (64 - 8 * length);
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(1 + (10_000 << 32)) >> 32
}

/// The id at `start` and where it ends, if it has no leading zero and is below `MAX_VERTICES`.
#[inline(always)]
fn id(window: &[u8; WINDOW], start: usize) -> Option<(u32, usize)> {
    let word = digits_at(window, start)?;
    let length = digit_count(word);
    if length == 0 || (length > 1 && word as u8 == 0) {
        return None;
    }
    let mut value = value_of(word, length);
    let mut end = start + length;
    if length == 8 {
        while end < start + 10 && window.get(end)?.is_ascii_digit() {
            (value, end) = (10 * value + u64::from(window[end] - b'0'), end + 1);
        }
        if value >= u64::from(MAX_VERTICES) {
            return None;
        }
    }
    Some((value as u32, end))
}
