//! What a row means once its fields have been found. Text tables, JSON lines, Parquet and a
//! program's own columns all come through here, and so agree.

use std::borrow::Cow;

use graphsketch_model::{MAX_VERTICES, Op, Update};

use crate::error::excerpt;
use crate::ops::Ops;
use crate::piece::Piece;
use crate::settings::Settings;
use crate::{DateOrder, Decimal, time, value};

/// The value of one field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    /// The row does not have this field.
    Absent,
    /// The field is empty, or null.
    Null,
    Integer(i64),
    Number(f64),
    Text(&'a [u8]),
}

impl<'a> Cell<'a> {
    #[inline]
    pub(crate) fn of_text(text: &'a [u8]) -> Self {
        if text.is_empty() { Self::Null } else { Self::Text(text) }
    }

    /// The cell as a text table would spell it.
    pub(crate) fn spelling(self) -> Cow<'a, [u8]> {
        match self {
            Self::Absent | Self::Null => Cow::Borrowed(&[]),
            Self::Integer(integer) => {
                itoa::Buffer::new().format(integer).as_bytes().to_vec().into()
            }
            Self::Number(number) => number.to_string().into_bytes().into(),
            Self::Text(text) => text.into(),
        }
    }
}

/// The fields of a row. An operation, weight or time is `None` if no column is read for it.
pub(crate) struct Cells<'a> {
    pub ends: [Cell<'a>; 2],
    pub op: Option<Cell<'a>>,
    pub weight: Option<Cell<'a>>,
    pub time: Option<Cell<'a>>,
}

/// Why a row is wrong.
pub(crate) enum Flaw {
    /// A cause that the row should follow in a message, and advice to follow that.
    Row(String, &'static str),
    Field(String),
}

impl From<String> for Flaw {
    fn from(cause: String) -> Self {
        Self::Field(cause)
    }
}

/// How the fields of an input's rows are understood.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowRules {
    pub ops: Ops,
    pub decimal: Option<Decimal>,
    pub date_order: Option<DateOrder>,
    /// The first id, in a format whose vertices can only be integers.
    pub first: Option<u32>,
    /// The weight of a row that gives none, if that is allowed.
    pub default_weight: Option<f64>,
    /// Whether the weight's column tells deletions by its sign.
    pub signed_weights: bool,
    /// Whether a row may lack an end.
    pub nullable: bool,
    /// Whether an empty end is no surprise, and so needs no warning.
    pub expects_gaps: bool,
    /// For each end, whether it holds integers, among which `NULL` and the like are no labels.
    pub integer_ends: [bool; 2],
    pub missing: Vec<String>,
    /// Whether the two ends' labels get the letters of their sides.
    pub sided: bool,
    pub last_wins: bool,
    pub skip_bad_lines: bool,
    /// Whether weights and times are read only because the input names them.
    optional: bool,
}

impl RowRules {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            ops: Ops::of_format(settings.format).unwrap_or_default(),
            decimal: settings.decimal,
            date_order: settings.date_order,
            missing: settings.missing.clone().unwrap_or_default(),
            last_wins: settings.last_wins,
            skip_bad_lines: settings.skip_bad_lines,
            optional: !settings.weights && !settings.times,
            ..Self::default()
        }
    }

    /// Whether an end that is a small integer is always that vertex.
    pub(crate) fn takes_ids_as_they_are(&self) -> bool {
        !self.sided && !self.missing.iter().any(|word| value::is_digits(word.as_bytes()))
    }

    /// Adds a row to the piece. `sign` is the `+` or `-` before it.
    #[inline]
    pub(crate) fn push(
        &self,
        cells: &Cells<'_>,
        sign: Option<Op>,
        piece: &mut Piece,
    ) -> Result<(), Flaw> {
        let [u, v] = cells.ends;
        let ends = [self.end(u, 0, piece)?, self.end(v, 1, piece)?];
        let [Some(u), Some(v)] = ends else { return self.push_incomplete(cells, ends, piece) };
        let op = match cells.op {
            None => sign.unwrap_or_default(),
            Some(Cell::Absent | Cell::Null) if self.ops.is_optional() => Op::Insert,
            Some(Cell::Absent | Cell::Null) => return Err(lacks("an operation", "")),
            Some(cell) => self.ops.read(&cell.spelling())?,
        };
        let weight = cells.weight.map(|cell| self.weight_of(cell, op)).transpose()?;
        let time = cells.time.map(|cell| self.time_of(cell)).transpose()?;
        piece.push(Update { u, v, op }, weight);
        piece.times.extend(time);
        Ok(())
    }

    /// The key of an end, unless it is missing.
    #[inline]
    fn end(&self, cell: Cell<'_>, side: usize, piece: &mut Piece) -> Result<Option<u32>, String> {
        /// From here on, a double does not hold every integer.
        const EXACT: f64 = (1u64 << 53) as f64;
        match cell {
            Cell::Absent | Cell::Null => Ok(None),
            Cell::Text(text) => self.text_end(text, side, piece),
            Cell::Integer(id)
                if (0..MAX_VERTICES.into()).contains(&id) && self.takes_ids_as_they_are() =>
            {
                Ok(Some(id as u32))
            }
            Cell::Integer(id) => {
                self.text_end(itoa::Buffer::new().format(id).as_bytes(), side, piece)
            }
            Cell::Number(id) if id.is_nan() => Ok(None),
            Cell::Number(id) if id.abs() >= EXACT => Err(format!(
                "the id {id} is a floating-point number that has been rounded, so different vertices \
                 may share it; export ids as integers or text"
            )),
            Cell::Number(id) if id.fract() == 0.0 => {
                self.end(Cell::Integer(id as i64), side, piece)
            }
            Cell::Number(_) => self.text_end(&cell.spelling(), side, piece),
        }
    }

    #[inline]
    fn text_end(&self, text: &[u8], side: usize, piece: &mut Piece) -> Result<Option<u32>, String> {
        match self.first {
            Some(first) => value::index(text, first).map(Some),
            None if self.is_listed(text) || self.is_presumed_null(text, side) => Ok(None),
            None if self.sided => piece.sided_key(b"LR"[side], text).map(Some),
            None => piece.key(text).map(Some),
        }
    }

    #[inline]
    fn is_listed(&self, text: &[u8]) -> bool {
        self.missing.iter().any(|word| word.as_bytes() == text)
    }

    #[inline]
    fn is_presumed_null(&self, text: &[u8], side: usize) -> bool {
        self.integer_ends[side] && !text[0].is_ascii_digit() && value::is_null_word(text)
    }

    /// Adds what remains of a row that lacks an end: its other end, as a vertex.
    fn push_incomplete(
        &self,
        cells: &Cells<'_>,
        ends: [Option<u32>; 2],
        piece: &mut Piece,
    ) -> Result<(), Flaw> {
        let vertex = ends[0].or(ends[1]);
        if !self.nullable || cells.ends == [Cell::Absent; 2] {
            return Err(lacks_end(vertex.is_some()));
        }
        if let Some(vertex) = vertex {
            let time = cells.time.map(|cell| self.time_of(cell)).transpose()?;
            piece.push_vertex(vertex, cells.weight.is_some());
            piece.times.extend(time);
        }
        let doubt = |side: usize| match cells.ends[side] {
            Cell::Text(text) if ends[side].is_none() && !self.is_listed(text) => Some(format!(
                "{} was read as no value, so rows like this add no edge; pass --missing='{}' to \
                 confirm that, or --missing='' if it is a label",
                excerpt(text),
                value::text(text)
            )),
            Cell::Absent | Cell::Null if !self.expects_gaps => Some(
                "an end is empty, so rows like this add no edge, and their other end is a vertex; \
                 pass --missing='' to confirm that"
                    .into(),
            ),
            _ => None,
        };
        if piece.first_gap.is_none() {
            piece.first_gap = doubt(0).or_else(|| doubt(1)).map(|doubt| (piece.lines, doubt));
        }
        piece.tally.missing += 1;
        Ok(())
    }

    #[inline]
    fn weight_of(&self, cell: Cell<'_>, op: Op) -> Result<f64, Flaw> {
        let needless = self.last_wins && op == Op::Delete;
        match cell {
            Cell::Integer(weight) => Ok(weight as f64),
            // Adding zero turns -0 into 0, so that equal weights have equal bits.
            Cell::Number(weight) if weight.is_finite() => Ok(weight + 0.0),
            Cell::Absent | Cell::Null => match self.default_weight {
                _ if needless => Ok(f64::NAN),
                Some(default) => Ok(default),
                None if op == Op::Delete => Err(lacks("a weight", BARE_DELETION)),
                None => Err(lacks("a weight", "")),
            },
            _ => {
                let text = cell.spelling();
                match self.weight(&text) {
                    Err(_) if needless && (value::is_null_word(&text) || self.is_listed(&text)) => {
                        Ok(f64::NAN)
                    }
                    outcome => outcome.map_err(|cause| self.advised(cause)),
                }
            }
        }
    }

    #[inline]
    pub(crate) fn weight(&self, field: &[u8]) -> Result<f64, String> {
        let weight = value::weight(field, self.decimal)?;
        Ok(if self.signed_weights { weight.abs() } else { weight })
    }

    #[inline]
    fn time_of(&self, cell: Cell<'_>) -> Result<f64, Flaw> {
        match cell {
            Cell::Absent | Cell::Null => Err(lacks("a time", "")),
            Cell::Integer(time) => Ok(time as f64),
            Cell::Number(time) if time.is_finite() => Ok(time),
            _ => self.time(&cell.spelling()).map_err(|cause| self.advised(cause)),
        }
    }

    #[inline]
    pub(crate) fn time(&self, field: &[u8]) -> Result<f64, String> {
        time::time(field, self.decimal, self.date_order)
    }

    /// Adds the way out to the cause of a bad value that nobody asked for.
    #[cold]
    fn advised(&self, cause: String) -> Flaw {
        let advice = "; to drop the column, leave it out of --columns";
        Flaw::Field(if self.optional { cause + advice } else { cause })
    }
}

pub(crate) const BARE_DELETION: &str =
    "; a deletion repeats the weight of the edge that it deletes, except under --last-wins";

fn lacks(what: &str, advice: &'static str) -> Flaw {
    Flaw::Row(format!("expected {what}, found none"), advice)
}

/// The flaw of a row that has one end, or none.
pub(crate) fn lacks_end(has_one: bool) -> Flaw {
    Flaw::Row(format!("expected two vertices, found {}", if has_one { "one" } else { "none" }), "")
}
