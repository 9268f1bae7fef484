//! Reads a table's rows.

use graphsketch_model::Op;

use super::decoration::{is_elision, is_frame};
use super::fields::{self, Field};
use super::json;
use super::layout::{Lead, Table, Width};
use super::plain::PlainRows;
use crate::error::{Fault, counted, excerpt};
use crate::lines::{is_comment, next_line, trim};
use crate::piece::{Piece, Tally};
use crate::row::{BARE_DELETION, Cell, Cells, Flaw, lacks_end};
use crate::value;

impl Table {
    /// Adds the rows of `text` to the piece, up to the first that is wrong.
    pub(crate) fn parse(&self, text: &[u8], piece: &mut Piece) {
        let plain = PlainRows::of(self);
        let (mut at, mut fields) = (0, Vec::new());
        loop {
            at = plain.as_ref().map_or(at, |plain| plain.parse(text, at, piece));
            if at == text.len() {
                break;
            }
            let (line, next) = next_line(text, at);
            let mut longer = None;
            if let Err(flaw) = self.record(text, line, &mut fields, &mut longer, piece) {
                let cause = match flaw {
                    Flaw::Row(cause, advice) => format!("{cause}: {}{advice}", excerpt(trim(line))),
                    Flaw::Field(cause) => cause,
                };
                if !piece.reject(cause, self.rules.skip_bad_lines) {
                    break;
                }
            }
            let (more_lines, next) = longer.unwrap_or((0, next));
            (piece.lines, at) = (piece.lines + 1 + more_lines, next);
        }
        piece.tally.rows = piece.updates.len() as u64;
        if self.suspicions.flags {
            piece.tally.unflagged =
                piece.updates.iter().filter(|update| update.u > 1).count() as u64;
        }
    }

    /// Reads the record that begins with `line`. `longer` becomes what [`fields::split`] returns.
    fn record<'a>(
        &self,
        text: &'a [u8],
        line: &'a [u8],
        fields: &mut Vec<Field<'a>>,
        longer: &mut Option<(u64, usize)>,
        piece: &mut Piece,
    ) -> Result<(), Flaw> {
        let trimmed = trim(line);
        if trimmed.is_empty() || (self.frames && is_frame(trimmed)) {
            return Ok(());
        }
        if self.comments && is_comment(trimmed) && !value::is_cell_error(trimmed) {
            piece.tally.comments +=
                u64::from(trimmed.get(1).is_some_and(u8::is_ascii_alphanumeric));
            piece.tally.commented_rows +=
                u64::from(self.commented_rows.is_some() && self.has_row_shape(line));
            return Ok(());
        }
        if self.frames && is_elision(trimmed) {
            let advice = "; export the table, or print all of it";
            return Err(Flaw::Row("the printout leaves out rows here".into(), advice));
        }
        if let Some(names) = &self.json {
            return self.object(&json::standard(trimmed), names, piece);
        }
        let (sign, rest) = match (self.lead, trimmed) {
            (Lead::Sign, _) => fields::strip_sign(line, self.delimiter()).unzip(),
            (Lead::Letter, [b'a' | b'e', b' ' | b'\t', rest @ ..]) => (None, Some(rest)),
            (Lead::Letter, [b'c', ..] | [b'n' | b'v' | b'd' | b'x', b' ' | b'\t', ..]) => {
                return Ok(());
            }
            (Lead::Letter, [b'0'..=b'9', ..]) | (Lead::Nothing, _) => (None, None),
            (Lead::Letter, _) => {
                let found = excerpt(line);
                return Err(format!(
                    "expected a line that begins with a, e, c or n, found {found}"
                )
                .into());
            }
        };
        *longer = self.style.split(text, rest.unwrap_or(line), fields)?;
        let filled = fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
        if (filled > 0 || rest.is_some()) && !self.repeats_header(fields) {
            piece.tally.signs += u64::from(sign.is_some());
            self.row(fields, filled, sign, piece)?;
        }
        Ok(())
    }

    /// Whether a comment would be a row like the others, if it were not a comment.
    pub(super) fn has_row_shape(&self, line: &[u8]) -> bool {
        let mut fields = Vec::new();
        line.contains(&self.delimiter().byte())
            && self.style.split(line, line, &mut fields).is_ok()
            && fields.len() >= self.usual_width
            && self.allows_width(fields.len(), fields.len())
    }

    fn repeats_header(&self, fields: &[Field<'_>]) -> bool {
        let is = |column: usize, name: &Vec<u8>| {
            fields.get(column).is_some_and(|field| **field == **name)
        };
        self.header.as_ref().is_some_and(|[u, v]| is(self.source, u) && is(self.target, v))
    }

    fn object(
        &self,
        line: &[u8],
        names: &[Option<String>; 5],
        piece: &mut Piece,
    ) -> Result<(), Flaw> {
        let fields = json::pick(line, names)?;
        let cell = |index: usize| fields[index].as_deref().map_or(Cell::Absent, Cell::of_text);
        let [op, weight, time] = [2, 3, 4].map(|index| names[index].as_ref().map(|_| cell(index)));
        self.rules.push(&Cells { ends: [cell(0), cell(1)], op, weight, time }, None, piece)
    }

    /// Adds a row, of which the first `filled` fields reach to the last that is not empty.
    #[inline]
    fn row(
        &self,
        fields: &[Field<'_>],
        filled: usize,
        sign: Option<Op>,
        piece: &mut Piece,
    ) -> Result<(), Flaw> {
        let cell =
            |column: usize| fields.get(column).map_or(Cell::Absent, |field| Cell::of_text(field));
        let mut cells = Cells {
            ends: [cell(self.source), cell(self.target)],
            op: self.op.map(cell),
            weight: self.weight.map(cell),
            time: self.time.map(cell),
        };
        // A short line is more likely damaged than a row without an end.
        if cells.ends.contains(&Cell::Absent) {
            return Err(lacks_end(cells.ends.iter().any(|end| matches!(end, Cell::Text(_)))));
        }
        if !self.allows_width(filled, fields.len()) {
            let op = cells.op.and_then(|op| self.rules.ops.read(&op.spelling()).ok()).or(sign);
            let lacks_weight = op == Some(Op::Delete) && fields.len() + 1 == self.usual_width;
            if !(lacks_weight && self.rules.last_wins) {
                return Err(self.wrong_width(filled, lacks_weight));
            }
            if let Some(time) = self.time.filter(|&time| time == fields.len() && time > 2) {
                cells.time = Some(cell(time - 1));
            }
            cells.weight = cells.weight.and(Some(Cell::Absent));
        }
        self.rules.push(&cells, sign, piece)
    }

    #[cold]
    fn wrong_width(&self, filled: usize, lacks_weight: bool) -> Flaw {
        let (expected, advice) = match self.width {
            Width::Exactly(width) if self.rules.first.is_some() => (width, ""),
            Width::Exactly(width) if lacks_weight => (width, BARE_DELETION),
            Width::Exactly(width) => (
                width,
                "; quote a label that holds the delimiter, say what the columns are with --columns, \
                 or, if rows list neighbours, pass --format adjacency, metis or hmetis",
            ),
            Width::AtMost(width) => (
                width,
                "; quote a field that holds the delimiter, pass --columns to ignore the rest, or, \
                 if rows list neighbours, pass --format adjacency",
            ),
            Width::Any => (self.usual_width, ""),
        };
        Flaw::Row(
            format!("expected {}, found {filled}", counted(expected as u64, "column")),
            advice,
        )
    }

    /// Makes the checks that need the whole input.
    pub(crate) fn finish(&self, tally: Tally, warnings: &mut Vec<String>) -> Result<(), Fault> {
        let shaped = tally.commented_rows.saturating_sub(self.commented_rows.unwrap_or(0));
        let lines = if self.header.is_some() { shaped.max(tally.comments) } else { shaped };
        if lines > 0 {
            let lines = counted(lines, "line");
            warnings.push(format!(
                "{lines} among the rows skipped as comments; if a label may begin with #, % or //, \
                 pass --no-comments"
            ));
        }
        self.suspicions.settle(tally, warnings)
    }
}
