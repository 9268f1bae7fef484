//! A square table of numbers, with an edge for each but 0. Labels may stand above the columns,
//! before the rows, or both; without any, the vertices are numbered from 0.
//!
//! A symmetric matrix must give each edge once. As in METIS, an edge is delivered at its smaller
//! end, and each later row keeps a sum of hashes of the entries in its column. Only a row whose own
//! entries left of the diagonal give another sum delivers those too.

use graphsketch_model::{Seed, Update};

use super::parser::{LineParser, Parser};
use crate::error::{Fault, counted, excerpt};
use crate::labels::Ids;
use crate::lines::{Boundary, Head, is_comment, is_fence, stated_delimiter, trim};
use crate::outline::{Outline, TWO_SIDES};
use crate::piece::Piece;
use crate::settings::Settings;
use crate::table::{Field, split_line};
use crate::{Decimal, Delimiter, Format, value};

struct Matrix {
    delimiter: Delimiter,
    decimal: Option<Decimal>,
    size: usize,
    /// The labels of the columns, if there are any, and whether each row begins with its own.
    names: Vec<Vec<u8>>,
    row_labels: bool,
    missing: Vec<String>,
    two_sided: bool,
    weights: bool,
    /// The rows read, and for each column the sum over its entries above the diagonal.
    row: usize,
    above: Vec<u64>,
    /// The first row that disagrees with its column though both have entries.
    asymmetric: Option<usize>,
}

/// The fields of a line, without the brackets that NumPy prints.
fn fields(line: &[u8], delimiter: Delimiter) -> Result<Vec<Field<'_>>, String> {
    let line = match trim(line) {
        bracketed @ [b'[', ..] => {
            let start = bracketed.iter().take_while(|byte| b"[ ".contains(byte)).count();
            let rest = &bracketed[start..];
            &rest[..rest.len() - rest.iter().rev().take_while(|byte| b"], ".contains(byte)).count()]
        }
        _ => line,
    };
    let fields = split_line(line, delimiter)?;
    if fields.is_empty() {
        Err("expected a row of numbers, found only brackets".into())
    } else {
        Ok(fields)
    }
}

/// Whether a trimmed line is a row, and not a comment or the separators of an empty one.
fn is_row(line: &[u8]) -> bool {
    !(is_comment(line) || is_fence(line) || line.iter().all(|byte| b",;|".contains(byte)))
}

fn is_entry(field: &[u8]) -> bool {
    let is_number = |&mark: &Decimal| value::spelled(field, mark).is_some();
    field.is_empty() || is_no_edge(field) || Decimal::ALL.iter().any(is_number)
}

/// Whether an entry is a word for no value, or the infinite length that means no edge.
fn is_no_edge(field: &[u8]) -> bool {
    !field[0].is_ascii_digit()
        && (value::is_null_word(field)
            || [&b"inf"[..], b"infinity"].iter().any(|word| word.eq_ignore_ascii_case(field)))
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(Format::Matrix, settings)?;
    let (stated, start) = stated_delimiter(head, Boundary::default());
    outline.body = start;
    let mut lines = head.lines_from(start).filter(|line| is_row(line.text)).peekable();
    // Some programs give the size on a line of its own.
    if let Some(count) =
        lines.next_if(|line| value::is_digits(line.text) && head.content().nth(1).is_some())
    {
        outline.body = count.end;
    }
    let first = lines.next().ok_or_else(|| Fault::whole("the matrix has no rows"))?;
    let sample = lines.peek().unwrap_or(&first).text;
    let shown = Delimiter::ALL.iter().copied().find(|delimiter| sample.contains(&delimiter.byte()));
    let delimiter = settings.delimiter.or(stated).or(shown).unwrap_or(Delimiter::Space);
    let split = |text| fields(text, delimiter).map_err(|cause| Fault::line(first.number(), cause));
    let (mut top, mut below) =
        (split(first.text)?, lines.map(|line| split(line.text)).collect::<Result<Vec<_>, _>>()?);

    // Some programs end every line with a separator.
    let trails = [&top]
        .into_iter()
        .chain(&below)
        .all(|row| row.len() > 1 && row.last().is_some_and(|last| last.is_empty()));
    [&mut top].into_iter().chain(&mut below).for_each(|row| _ = row.pop_if(|_| trails));
    // Trimming has taken off an empty corner before a tab, so such a header is one field short.
    let width = below.first().unwrap_or(&top).len();
    let has_header = settings.header.unwrap_or_else(|| {
        top.len() + 1 == width
            || top.iter().skip(1).any(|field| !is_entry(field))
            || (width > 2
                && below.iter().zip(&top[1..]).all(|(row, name)| row[0] == *name)
                && top[0].is_empty())
            || (head.complete && below.len() == width && !settings.two_sided)
    });
    let rows = || (!has_header).then_some(&top).into_iter().chain(&below);
    let row_labels = rows().any(|row| !is_entry(&row[0]))
        || (has_header && (top.len() + 1 == width || top[0].is_empty()))
        || (has_header
            && width > 2
            && !below.is_empty()
            && below.len() < width
            && below.iter().zip(&top[1..]).all(|(row, name)| row[0] == *name));
    let size = width - usize::from(row_labels);
    let names: Vec<_> = match (has_header, row_labels && !settings.two_sided) {
        (true, _) => {
            top[top.len().saturating_sub(size)..].iter().map(|name| name.to_vec()).collect()
        }
        _ => Vec::new(),
    };
    if has_header && names.len() != size {
        let cause = format!(
            "the header has {}, and the rows have {size}",
            counted(names.len() as u64, "column")
        );
        return Err(Fault::line(first.number(), cause));
    }
    if has_header {
        outline.body = first.end;
    } else if !settings.two_sided {
        outline.ids = Ids::range(0, size as u32);
    }
    outline.has_weights = true;
    outline.notes.push("an edge for each value but 0".into());
    outline.notes.extend(settings.two_sided.then(|| TWO_SIDES.into()));
    let matrix = Matrix {
        delimiter,
        decimal: settings.decimal.or((delimiter == Delimiter::Comma).then_some(Decimal::Point)),
        size,
        names,
        row_labels,
        missing: settings.missing.clone().unwrap_or_default(),
        two_sided: settings.two_sided,
        weights: settings.weights || settings.named_values,
        row: 0,
        above: vec![0; size],
        asymmetric: None,
    };
    Ok((Parser::Lines(Box::new(matrix)), outline))
}

impl Matrix {
    /// The key of the vertex of a column.
    fn column_key(&self, column: usize, piece: &mut Piece) -> Result<u32, String> {
        match (self.names.get(column), self.two_sided) {
            (Some(name), true) => piece.sided_key(b'R', name),
            (Some(name), false) => piece.key(name),
            (None, true) => piece.sided_key(b'R', column.to_string().as_bytes()),
            (None, false) => Ok(column as u32),
        }
    }

    /// The key of the vertex of the current row, which is made a vertex even if it has no edge.
    fn row_key(&self, label: Option<&[u8]>, piece: &mut Piece) -> Result<u32, String> {
        let number = self.row.to_string();
        let key = match (label, self.names.get(self.row)) {
            _ if self.two_sided => piece.sided_key(b'L', label.unwrap_or(number.as_bytes()))?,
            // R puts an X before a column's name that begins with a digit.
            (Some(label), Some(name))
                if !label.eq_ignore_ascii_case(name)
                    && name.strip_prefix(b"X") != Some(label)
                    && label != (self.row + 1).to_string().as_bytes()
                    && label != number.as_bytes() =>
            {
                return Err(format!(
                    "this row is {}, but its column is {}; if rows and columns are different \
                     things, pass --two-sided",
                    excerpt(label),
                    excerpt(name)
                ));
            }
            (_, Some(name)) => piece.key(name)?,
            (Some(label), None) => {
                let title = piece.name(label)?;
                piece.titles.push((self.row as u32, title, piece.lines));
                return Ok(self.row as u32);
            }
            (None, None) => return Ok(self.row as u32),
        };
        piece.push_vertex(key, self.weights);
        Ok(key)
    }

    fn entry(&self, field: &[u8]) -> Result<f64, String> {
        let missing = field.is_empty()
            || is_no_edge(field)
            || self.missing.iter().any(|word| word.as_bytes() == field);
        if missing { Ok(0.0) } else { value::weight(field, self.decimal) }
    }
}

fn fingerprint(vertex: usize, weight: f64) -> u64 {
    Seed::new(vertex as u64).derive(weight.to_bits()).get()
}

impl LineParser for Matrix {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String> {
        if !is_row(trim(line)) {
            return Ok(());
        }
        let mut fields = fields(line, self.delimiter)?;
        if fields.len() > self.size + usize::from(self.row_labels) {
            fields.pop_if(|last| last.is_empty());
        }
        let (label, entries) = fields.split_at(usize::from(self.row_labels).min(fields.len()));
        let (row, size) = (self.row, self.size);
        if entries.len() != size {
            return Err(format!(
                "expected {}, found {}",
                counted(size as u64, "value"),
                entries.len()
            ));
        }
        if row == size && !self.two_sided {
            return Err(format!(
                "there are more rows than the {size} columns; if rows and columns are different \
                 things, pass --two-sided"
            ));
        }
        let weights =
            entries.iter().map(|field| self.entry(field)).collect::<Result<Vec<_>, _>>()?;
        if row == 0 && (self.two_sided || !self.names.is_empty()) {
            for column in 0..size {
                let key = self.column_key(column, piece)?;
                piece.push_vertex(key, self.weights);
            }
        }
        let u = self.row_key(label.first().map(|label| &**label), piece)?;
        let edges = || weights.iter().copied().enumerate().filter(|edge| edge.1 != 0.0);
        let left = edges().take_while(|edge| edge.0 < row);
        let sum =
            left.fold(0u64, |sum, (column, weight)| sum.wrapping_add(fingerprint(column, weight)));
        let mirrored = !self.two_sided && sum == self.above[row];
        if !self.two_sided && !mirrored && sum != 0 && self.above[row] != 0 {
            self.asymmetric.get_or_insert(row);
        }
        for (column, weight) in edges().filter(|edge| !mirrored || edge.0 >= row) {
            let v = self.column_key(column, piece)?;
            piece.push(Update::insert(u, v), self.weights.then_some(weight));
            self.above[column] = self.above[column].wrapping_add(fingerprint(row, weight));
        }
        self.row += 1;
        Ok(())
    }

    fn finish(&self, warnings: &mut Vec<String>) {
        if self.row < self.size && !self.two_sided {
            warnings.push(format!(
                "the matrix has {} and {} columns; if rows and columns are different things, pass \
                 --two-sided",
                counted(self.row as u64, "row"),
                self.size
            ));
        }
        if let Some(row) = self.asymmetric {
            warnings.push(format!(
                "the matrix is not symmetric, first in row {}; the entries on both sides of the \
                 diagonal count",
                row + 1
            ));
        }
    }
}
