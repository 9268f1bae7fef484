//! The first rows of a table, from which its layout is worked out.

use std::collections::BTreeMap;

use graphsketch_model::Op;

use super::decoration::{Style, is_elision, is_frame};
use super::fields::{self, Field};
use crate::choose::{MOST_COLUMNS, Profile, best_pair};
use crate::lines::{Boundary, Head, is_comment, next_line, trim};
use crate::{Delimiter, value};

/// The rows that decide the delimiter, and those that decide everything else.
const FEW_ROWS: usize = 100;
pub(super) const MOST_ROWS: usize = 4096;
/// The rows that may stand above a header.
pub(super) const MOST_TITLES: usize = 20;

pub(super) struct Row<'a> {
    pub sign: Option<Op>,
    pub fields: Vec<Field<'a>>,
    /// Whether the line begins with a space or a quote, as the header of a data frame does.
    pub set_off: bool,
    pub start: Boundary,
    pub end: Boundary,
}

impl Row<'_> {
    /// The field in a column, which is empty if there is none.
    pub(super) fn field(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |field| field)
    }

    /// How many fields there are up to the last that is not empty.
    pub(super) fn filled(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn line(&self) -> u64 {
        self.start.lines + 1
    }

    /// Whether the fields name the two ends beyond doubt.
    pub(super) fn names_ends(&self) -> bool {
        self.fields.iter().any(|field| field.iter().any(u8::is_ascii_alphabetic))
            && best_pair(&self.fields).is_some_and(|pair| pair.is_clear())
    }

    pub(super) fn has_integers(&self, columns: [usize; 2]) -> bool {
        columns.iter().all(|&column| value::is_integer(self.field(column)))
    }
}

pub(super) struct Sample<'a> {
    pub rows: Vec<Row<'a>>,
    /// Whether the input has no more rows.
    pub complete: bool,
}

/// How to take rows from a head.
#[derive(Clone, Copy)]
pub(super) struct Sampler<'a> {
    pub head: Head<'a>,
    pub start: Boundary,
    pub signs: bool,
    pub queries: bool,
    pub comments: bool,
    pub frames: bool,
}

impl<'a> Sampler<'a> {
    pub(super) fn sample(self, style: Style) -> Sample<'a> {
        let rows = self.rows(style, MOST_ROWS);
        Sample { complete: self.head.complete && rows.len() < MOST_ROWS, rows }
    }

    /// The first rows. One that cannot be split is left for the parser to complain of.
    fn rows(self, style: Style, most: usize) -> Vec<Row<'a>> {
        let (text, mut end, mut rows) = (self.head.text, self.start, Vec::new());
        let mut failures = 0;
        while end.offset < text.len() && rows.len() < most && failures < FEW_ROWS {
            let (start, (line, next)) = (end, next_line(text, end.offset));
            end = Boundary { offset: next, lines: start.lines + 1 };
            let trimmed = trim(line);
            if (self.comments && is_comment(trimmed))
                || (self.frames && (is_frame(trimmed) || is_elision(trimmed)))
                || (self.queries && trimmed.starts_with(b"?"))
            {
                continue;
            }
            let (sign, rest) =
                fields::strip_sign(line, style.delimiter()).filter(|_| self.signs).unzip();
            let mut fields = Vec::new();
            let Ok(longer) = style.split(text, rest.unwrap_or(line), &mut fields) else {
                failures += 1;
                continue;
            };
            if let Some((lines, offset)) = longer {
                end = Boundary { offset, lines: end.lines + lines };
            }
            let set_off = matches!(line, [b' ' | b'"', ..]);
            rows.extend(
                Some(Row { sign, fields, set_off, start, end }).filter(|row| row.filled() > 0),
            );
        }
        rows
    }

    /// The delimiter under which the rows look most like a graph's; spaces only if `spaces`.
    pub(super) fn delimiter(self, spaces: bool) -> Delimiter {
        let candidates =
            Delimiter::ALL.iter().copied().filter(|&one| spaces || one != Delimiter::Space);
        let scored =
            candidates.rev().filter_map(|delimiter| Some((self.score(delimiter)?, delimiter)));
        let fallback = if spaces { Delimiter::Space } else { Delimiter::Comma };
        scored.max_by_key(|scored| scored.0).map_or(fallback, |best| best.1)
    }

    /// In order of weight: whether a header is recognised, most rows begin with two integers, the
    /// delimiter is more than spaces, and the rows have one width.
    fn score(self, delimiter: Delimiter) -> Option<[bool; 4]> {
        let rows = self.rows(Style::Delimited(delimiter), FEW_ROWS);
        let spaced = delimiter == Delimiter::Space;
        let text = |row: &Row<'_>| &self.head.text[row.start.offset..row.end.offset];
        let splits = |row: &Row<'_>| {
            row.fields.len() >= 2 && (spaced || text(row).contains(&delimiter.byte()))
        };
        let header =
            rows.iter().take(MOST_TITLES + 1).position(|row| splits(row) && row.names_ends());
        let data = &rows[header.map_or(0, |header| header + 1)..];
        let most = |test: &dyn Fn(&Row<'_>) -> bool| {
            2 * data.iter().filter(|row| test(row)).count() > data.len()
        };
        let (_, alike) = usual_width(data);
        let misfit = match delimiter {
            // Tabs that line columns up come in runs.
            Delimiter::Tab => {
                header.is_none()
                    && data.iter().any(|row| row.filled() > 2 && row.field(1).is_empty())
                    && {
                        let rows = self.rows(Style::Delimited(Delimiter::Space), FEW_ROWS);
                        usual_width(&rows).1 == rows.len()
                    }
            }
            Delimiter::Comma => header.is_none() && most(&is_cut_inside_a_value),
            _ => false,
        };
        let fits = (most(&splits)
            || (header.is_some() && data.len() <= 2 && data.iter().all(splits)))
            && !misfit;
        fits.then(|| {
            [header.is_some(), most(&|row| row.has_integers([0, 1])), !spaced, alike == data.len()]
        })
    }
}

/// Whether the first comma of a row of words is a decimal mark, or inside a NetworkX dictionary.
fn is_cut_inside_a_value(row: &Row<'_>) -> bool {
    let words: Vec<_> = row.field(0).split(|byte| b" \t".contains(byte)).take(8).collect();
    words.len() > 2
        && (words[2].starts_with(b"{")
            || (words.last().is_some_and(|last| value::is_integer(last))
                && value::is_digits(row.field(1))))
}

/// The commonest count of fields, the earliest among equals, and how many rows have it.
pub(super) fn usual_width(rows: &[Row<'_>]) -> (usize, usize) {
    let mut counts = BTreeMap::<usize, usize>::new();
    rows.iter().for_each(|row| *counts.entry(row.fields.len()).or_default() += 1);
    let widths = rows.iter().rev().map(|row| (row.fields.len(), counts[&row.fields.len()]));
    widths.max_by_key(|&(width, count)| (width >= 2, count)).unwrap_or_default()
}

/// The first `width` columns of the rows.
pub(super) fn profiles<'a>(rows: &'a [Row<'_>], width: usize) -> Vec<Profile<'a>> {
    let profile = |column| Profile::new(rows.iter().map(|row| row.field(column)).collect());
    (0..width.min(MOST_COLUMNS)).map(profile).collect()
}
