//! Every format with an edge a row. Rows do not depend on each other, so they parse in parallel.

mod ambiguity;
mod fields;
mod header;
mod plain;
mod sample;
mod sniff;

use graphsketch_model::{Op, Update};

use self::ambiguity::Suspicions;
use self::fields::Field;
pub(crate) use self::fields::{one_label, quoted_line_breaks, two_labels};
pub(crate) use self::sniff::{has_written_header, sniff};
use crate::builder::Settings;
use crate::error::{Fault, counted, excerpt};
use crate::piece::{Piece, Tally};
use crate::syntax::Outline;
use crate::syntax::lines::{is_comment, next_line, trim};
use crate::{Column, Columns, Decimal, Delimiter, value};

#[derive(Debug)]
pub(crate) struct Table {
    pub delimiter: Delimiter,
    pub lead: Lead,
    pub ops: Ops,
    pub width: Width,
    /// The columns of a typical row, or 0 if that is not known.
    pub usual_width: usize,
    /// The first id, in a format whose vertices can only be integers.
    pub first: Option<u32>,
    /// The weight of a row that gives none, if that is allowed.
    pub default_weight: Option<f64>,
    source: usize,
    target: usize,
    op: Option<usize>,
    /// The weight's and the time's columns, if they are there and wanted.
    weight: Option<usize>,
    time: Option<usize>,
    /// Whether they are wanted only because the input names them.
    optional: bool,
    decimal: Option<Decimal>,
    /// The header's names for the two ends. Files joined end to end repeat them.
    header: Option<[Vec<u8>; 2]>,
    suspicions: Suspicions,
}

/// What may stand before a row's first column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lead {
    Nothing,
    /// `+` or `-`.
    Sign,
    /// The letter that says what kind of line this is in a DIMACS file.
    Letter,
}

/// What the values of an operation column mean, besides the words that always do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ops {
    Words,
    OneInserts,
    ZeroInserts,
    /// KONECT's third column: -1 deletes, and a positive number inserts.
    NegativeDeletes,
}

/// The columns that a row may have. Without this check `New York Boston` would join New to York.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Width {
    Any,
    Exactly(usize),
    AtMost(usize),
}

impl Table {
    /// Rows of words with these columns, of any width. The outline learns what they offer.
    pub(crate) fn new(columns: &Columns, settings: &Settings, outline: &mut Outline) -> Self {
        let [op, weight, time] =
            [Column::Op, Column::Weight, Column::Time].map(|c| columns.position(c));
        (outline.has_weights, outline.has_times) = (weight.is_some(), time.is_some());
        (outline.can_delete, outline.has_ops) = (op.is_some(), op.is_some());
        Self {
            delimiter: settings.delimiter.unwrap_or(Delimiter::Space),
            lead: Lead::Nothing,
            ops: Ops::Words,
            width: Width::Any,
            usual_width: columns.0.len(),
            first: None,
            default_weight: None,
            source: columns.position(Column::Source).unwrap_or(0),
            target: columns.position(Column::Target).unwrap_or(1),
            op,
            weight: weight.filter(|_| settings.weights || settings.named_values),
            time: time.filter(|_| settings.times || settings.named_values),
            optional: !settings.weights && !settings.times,
            decimal: settings.decimal,
            header: None,
            suspicions: Suspicions::default(),
        }
    }

    /// Makes the weight's column tell deletions too, as KONECT's may.
    pub(crate) fn sign_column(&mut self, column: usize, outline: &mut Outline) {
        (self.op, self.ops, outline.can_delete) = (Some(column), Ops::NegativeDeletes, true);
    }

    /// Says which columns are used and which are not, by their `names` where they have some.
    pub(crate) fn describe(&self, names: &[Field<'_>]) -> String {
        const SHOWN: usize = 6;
        let (mut used, mut ignored) = (Vec::new(), Vec::new());
        for column in 0..self.usual_width.max(names.len()).max(2) {
            let name = names.get(column).filter(|name| !name.is_empty());
            let name = name.map_or_else(|| (column + 1).to_string(), excerpt);
            match self.role(column) {
                Column::Skip => ignored.push(name),
                role => used.push(format!("{role} {name}")),
            }
        }
        if ignored.len() > SHOWN {
            let more = ignored.split_off(SHOWN - 1).len();
            ignored.push(format!("{more} more"));
        }
        let ignored = if ignored.is_empty() {
            String::new()
        } else {
            format!("; ignored: {}", ignored.join(", "))
        };
        format!("columns used: {}{ignored}", used.join(", "))
    }

    fn role(&self, column: usize) -> Column {
        match Some(column) {
            _ if column == self.source => Column::Source,
            _ if column == self.target => Column::Target,
            column if column == self.weight => Column::Weight,
            column if column == self.op => Column::Op,
            column if column == self.time => Column::Time,
            _ => Column::Skip,
        }
    }

    /// The delimiter, if a quoted field may span lines.
    pub(crate) fn quoting(&self) -> Option<Delimiter> {
        (self.delimiter != Delimiter::Space).then_some(self.delimiter)
    }

    /// Adds the rows of `text` to the piece, up to the first that is wrong.
    pub(crate) fn parse(&self, text: &[u8], piece: &mut Piece) {
        let plain = self.plain_rows();
        let (mut at, mut fields) = (0, Vec::new());
        loop {
            at = plain.as_ref().map_or(at, |plain| plain.parse(text, at, piece));
            if at == text.len() {
                break;
            }
            let (line, next) = next_line(text, at);
            match self.record(text, line, &mut fields, piece) {
                Ok(longer) => {
                    let (more_lines, next) = longer.unwrap_or((0, next));
                    (piece.lines, at) = (piece.lines + 1 + more_lines, next);
                }
                Err(cause) => {
                    piece.fault = Some((piece.lines, cause));
                    break;
                }
            }
        }
        piece.tally.rows = piece.updates.len() as u64;
        if self.suspicions.flags {
            piece.tally.unflagged =
                piece.updates.iter().filter(|update| update.u > 1).count() as u64;
        }
    }

    /// Reads the record that begins with `line`. Returns what [`fields::split`] does.
    fn record<'a>(
        &self,
        text: &'a [u8],
        line: &'a [u8],
        fields: &mut Vec<Field<'a>>,
        piece: &mut Piece,
    ) -> Result<Option<(u64, usize)>, String> {
        let trimmed = trim(line);
        if trimmed.is_empty() || (is_comment(trimmed) && !value::is_cell_error(trimmed)) {
            piece.tally.comments +=
                u64::from(trimmed.get(1).is_some_and(u8::is_ascii_alphanumeric));
            return Ok(None);
        }
        let (sign, rest) = match (self.lead, trimmed) {
            (Lead::Sign, _) => fields::strip_sign(line, self.delimiter).unzip(),
            (Lead::Letter, [b'a' | b'e', b' ' | b'\t', rest @ ..]) => (None, Some(rest)),
            (Lead::Letter, [b'c', ..] | [b'n' | b'v' | b'd' | b'x', b' ' | b'\t', ..]) => {
                return Ok(None);
            }
            (Lead::Letter, [b'0'..=b'9', ..]) | (Lead::Nothing, _) => (None, None),
            (Lead::Letter, _) => {
                return Err(format!(
                    "expected a line that begins with a, e, c or n, found {}",
                    excerpt(line)
                ));
            }
        };
        let longer = fields::split(text, rest.unwrap_or(line), self.delimiter, fields)?;
        let filled = fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
        if (filled > 0 || rest.is_some()) && !self.repeats_header(fields) {
            piece.tally.signs += u64::from(sign.is_some());
            self.row(fields, filled, sign, piece).map_err(|cause| match cause {
                Flaw::Row(cause, advice) => format!("{cause}: {}{advice}", excerpt(trimmed)),
                Flaw::Field(cause) => cause,
            })?;
        }
        Ok(longer)
    }

    fn repeats_header(&self, fields: &[Field<'_>]) -> bool {
        let is = |column: usize, name: &Vec<u8>| {
            fields.get(column).is_some_and(|field| **field == **name)
        };
        self.header.as_ref().is_some_and(|[u, v]| is(self.source, u) && is(self.target, v))
    }

    /// Adds a row, of which the first `filled` fields reach to the last that is not empty.
    fn row(
        &self,
        fields: &[Field<'_>],
        filled: usize,
        sign: Option<Op>,
        piece: &mut Piece,
    ) -> Result<(), Flaw> {
        let field = |column: usize| {
            fields.get(column).map(|field| &**field).filter(|field| !field.is_empty())
        };
        let (u, v) = match (field(self.source), field(self.target)) {
            (Some(u), Some(v)) => (u, v),
            (None, None) => return Err(Flaw::Row("expected two vertices, found none".into(), "")),
            _ => return Err(Flaw::Row("expected two vertices, found one".into(), "")),
        };
        self.check_width(filled, fields.len())?;
        let needed = |column: usize, what: &str| {
            let missing =
                || Flaw::Row(format!("expected {what} in column {}, found none", column + 1), "");
            field(column).ok_or_else(missing)
        };
        let op = match self.op {
            Some(column) if self.ops == Ops::NegativeDeletes && field(column).is_none() => {
                Op::Insert
            }
            Some(column) => self.ops.read(needed(column, "an operation")?)?,
            None => sign.unwrap_or_default(),
        };
        let weight = match (self.weight, self.default_weight) {
            (Some(column), Some(default)) if field(column).is_none() => Some(default),
            (Some(column), _) => Some(
                self.weight(needed(column, "a weight")?).map_err(|cause| self.advised(cause))?,
            ),
            (None, _) => None,
        };
        let time = match self.time {
            Some(column) => Some(
                value::time(needed(column, "a time")?, self.decimal)
                    .map_err(|cause| self.advised(cause))?,
            ),
            None => None,
        };
        let (u, v) = match self.first {
            Some(first) => (value::index(u, first)?, value::index(v, first)?),
            None => (piece.key(u)?, piece.key(v)?),
        };
        piece.push(Update { u, v, op }, weight);
        piece.times.extend(time);
        Ok(())
    }

    #[inline]
    fn weight(&self, field: &[u8]) -> Result<f64, String> {
        let weight = value::weight(field, self.decimal)?;
        Ok(if self.op == self.weight { weight.abs() } else { weight })
    }

    /// Adds the way out to the cause of a bad value that nobody asked for.
    #[cold]
    fn advised(&self, cause: String) -> String {
        if self.optional {
            cause + "; to drop the column, leave it out of --columns"
        } else {
            cause
        }
    }

    fn check_width(&self, filled: usize, all: usize) -> Result<(), Flaw> {
        let (expected, advice) = match self.width {
            Width::Exactly(width) if filled > width || all < width => (
                width,
                match self.first {
                    Some(_) => "",
                    None => {
                        "; quote a label that holds the delimiter, say what the columns are with \
                         --columns, or, if rows list neighbours, pass --format metis or hmetis"
                    }
                },
            ),
            Width::AtMost(width) if filled > width => (
                width,
                "; quote a field that holds the delimiter, or pass --columns to ignore the rest",
            ),
            _ => return Ok(()),
        };
        Err(Flaw::Row(
            format!("expected {}, found {filled}", counted(expected as u64, "column")),
            advice,
        ))
    }

    /// Makes the checks that need the whole input.
    pub(crate) fn finish(&self, tally: Tally, warnings: &mut Vec<String>) -> Result<(), Fault> {
        if self.header.is_some() && tally.comments > 0 {
            let lines = counted(tally.comments, "line");
            warnings.push(format!("{lines} below the header skipped as comments; quote a label that begins a line with # or %"));
        }
        self.suspicions.settle(tally, warnings)
    }
}

enum Flaw {
    /// A cause that the row should follow, and advice to follow that.
    Row(String, &'static str),
    Field(String),
}

impl From<String> for Flaw {
    fn from(cause: String) -> Self {
        Self::Field(cause)
    }
}

impl Ops {
    #[inline]
    fn read(self, field: &[u8]) -> Result<Op, String> {
        match (self, field) {
            (Self::OneInserts | Self::NegativeDeletes, b"1") | (Self::ZeroInserts, b"0") => {
                Ok(Op::Insert)
            }
            (Self::OneInserts, b"0") | (Self::ZeroInserts, b"1") => Ok(Op::Delete),
            (Self::Words, b"0" | b"1") => Err(format!(
                "tools disagree on whether {} inserts or deletes; pass --format dyngraph (1 inserts) \
                 or --format zeppelin-text (0 inserts)",
                excerpt(field)
            )),
            (Self::NegativeDeletes, _) if value::number(field, None).is_ok_and(|n| n > 0.0) => {
                Ok(Op::Insert)
            }
            _ => value::op(field).ok_or_else(|| {
                let expected = match self {
                    Self::Words => "+ or -, add or remove, insert or delete, up or down",
                    Self::NegativeDeletes => "+1 or -1",
                    Self::OneInserts | Self::ZeroInserts => "0 or 1",
                };
                format!("expected an operation ({expected}), found {}", excerpt(field))
            }),
        }
    }
}
