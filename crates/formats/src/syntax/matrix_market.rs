//! Matrix Market: a banner, a size line, then entries `row column [value]`, or a dense array's
//! values.

use graphsketch_model::Update;

use super::konect;
use super::parser::{LineParser, Parser};
use crate::choose::numbered_columns;
use crate::error::{Fault, excerpt};
use crate::labels::Ids;
use crate::lines::{Head, Line, counts, words};
use crate::outline::{Outline, TWO_SIDES};
use crate::piece::Piece;
use crate::settings::Settings;
use crate::table::{Table, Width};
use crate::{Column, Columns, Format, value};

/// The banner's words, in lower case.
fn banner(head: Head<'_>) -> Option<Vec<Vec<u8>>> {
    let lower =
        |comment| words(comment).take(6).map(<[u8]>::to_ascii_lowercase).collect::<Vec<_>>();
    head.opening_comments()
        .map(lower)
        .find(|words| words.first().is_some_and(|word| word == b"matrixmarket"))
}

pub(super) fn has_banner(head: Head<'_>) -> bool {
    banner(head).is_some()
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(Format::MatrixMarket, settings)?;
    let banner = banner(head).unwrap_or_default();
    let says = |word: &str| banner.iter().any(|one| one == word.as_bytes());
    let symmetric = says("symmetric") || says("skew-symmetric") || says("hermitian");
    if says("complex")
        && (says("array")
            || (settings.weights && settings.columns.is_none() && settings.chosen.is_empty()))
    {
        return Err(Fault::line(
            1,
            "complex values cannot be weights; in a coordinate file, choose a part with --columns",
        ));
    }
    if says("array") {
        return open_array(head, symmetric, says("skew-symmetric"), settings, outline);
    }
    let size = size(head, symmetric, says("pattern"), &mut outline);
    let first = head.lines_from(outline.body).find(|line| line.comment().is_none());
    let width = first.map_or(2, |line| words(line.text).count());
    if let Some((line, [rows, columns, entries])) = size {
        outline.ids = sides([rows, columns], symmetric, settings, &mut outline)
            .map_err(|cause| Fault::line(line, cause))?;
        outline.rows = Some((entries, "edge"));
    } else {
        outline.ids = if settings.two_sided {
            Ids { declared: None, two_sided: true }
        } else {
            Ids::range(1, 0)
        };
        outline
            .warnings
            .push("the size line is missing, so the matrix is taken to be square".into());
    }
    let weighted = width > 2 && !says("pattern") && !says("complex");
    let usual = Columns(
        [Column::Source, Column::Target, Column::Weight][..2 + usize::from(weighted)].to_vec(),
    );
    let mut table = Table::new(&numbered_columns(usual, settings)?, settings, &mut outline);
    (table.rules.first, table.usual_width, table.width) =
        (Some(1), width, Width::Exactly(width.max(2)));
    if first.is_none() {
        table.width = Width::Any;
    }
    outline.notes.push(table.describe(&[]));
    Ok((Parser::Table(Box::new(table)), outline))
}

/// The size line's number and counts. Some collections comment it out, and some files lack it.
fn size(
    head: Head<'_>,
    symmetric: bool,
    pattern: bool,
    outline: &mut Outline,
) -> Option<(u64, [u64; 3])> {
    let three =
        |line: Line<'_>, text| Some((line.number(), <[u64; 3]>::try_from(counts(text)?).ok()?));
    let last_comment = head.lines().take_while(|line| line.comment().is_some()).last();
    let commented = last_comment.and_then(|line| three(line, line.comment()?));
    let first = head.content().next();
    let Some((line, stated @ (_, [rows, columns, _]))) =
        first.and_then(|line| Some((line, three(line, line.text)?)))
    else {
        return commented;
    };
    // In a matrix of integers the first entry looks like a size line, but others do not fit inside
    // it.
    let entries = || head.content().skip(1).map(|line| words(line.text).map(value::unsigned));
    let outside = entries()
        .filter(|entry| entry.clone().zip([rows, columns]).any(|(id, most)| id > Some(most)))
        .count();
    let valued = entries().next().is_some_and(|entry| entry.count() > 2);
    let counted = head.complete && entries().count() as u64 == stated.1[2];
    let is_entry = valued
        && !pattern
        && match commented {
            Some((_, [r, c, _])) => {
                rows <= r && columns <= c && [rows, columns] != [r, c] && outside > 0
            }
            None => {
                (symmetric && rows != columns && outside > 0)
                    || (!counted && rows.min(columns) > 0 && 2 * outside > entries().count())
            }
        };
    if is_entry {
        return commented;
    }
    outline.body = line.end;
    Some(stated)
}

fn sides(
    [rows, columns]: [u64; 2],
    symmetric: bool,
    settings: &Settings,
    outline: &mut Outline,
) -> Result<Ids, String> {
    if symmetric && settings.two_sided {
        return Err("a symmetric matrix has one set of vertices; leave out --two-sided".into());
    }
    let two_sided = (rows != columns && !symmetric) || settings.two_sided;
    if two_sided {
        outline.notes.push(TWO_SIDES.into());
    } else if rows != columns {
        outline.warnings.push(format!(
            "a symmetric matrix cannot be {rows} by {columns}; it is taken to be square"
        ));
    }
    konect::declared(rows, columns, two_sided)
}

fn open_array(
    head: Head<'_>,
    symmetric: bool,
    skew: bool,
    settings: &Settings,
    mut outline: Outline,
) -> Result<(Parser, Outline), Fault> {
    let line = head.content().next().ok_or_else(|| Fault::whole("the size line is missing"))?;
    let Some(&[rows, columns]) = counts(line.text).as_deref() else {
        return Err(Fault::line(
            line.number(),
            format!("expected rows and columns, found {}", excerpt(line.text)),
        ));
    };
    outline.ids = sides([rows, columns], symmetric, settings, &mut outline)
        .map_err(|cause| Fault::line(line.number(), cause))?;
    (outline.body, outline.has_weights) = (line.end, true);
    outline.notes.push("dense, with an edge for each value but 0".into());
    let below = symmetric.then_some(u32::from(skew));
    let (rows, columns, weights) =
        (rows as u32, columns as u32, settings.weights || settings.named_values);
    let array = Array { rows, columns, below, row: 1 + u32::from(skew), column: 1, weights };
    Ok((Parser::Lines(Box::new(array)), outline))
}

/// The values of a dense matrix, column by column.
struct Array {
    rows: u32,
    columns: u32,
    /// How far below the diagonal each column starts, if only the lower triangle is stored.
    below: Option<u32>,
    row: u32,
    column: u32,
    weights: bool,
}

impl Array {
    fn is_full(&self) -> bool {
        self.column > self.columns || self.row > self.rows
    }
}

impl LineParser for Array {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        for word in words(line) {
            if self.is_full() {
                return Err(format!(
                    "there are more values than a {} by {} array holds",
                    self.rows, self.columns
                ));
            }
            let weight = value::weight(word, None)?;
            if weight != 0.0 {
                piece.push(Update::insert(self.row, self.column), self.weights.then_some(weight));
            }
            self.row += 1;
            if self.row > self.rows {
                self.column += 1;
                self.row = self.below.map_or(1, |below| self.column + below);
            }
        }
        Ok(())
    }

    fn finish(&self, warnings: &mut Vec<String>) {
        if !self.is_full() {
            warnings
                .push(format!("the values stop before row {} of column {}", self.row, self.column));
        }
    }
}
