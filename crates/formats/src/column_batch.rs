//! Rows that come as typed columns: from Parquet, or from a program's own arrays.

use std::ops::Range;

use graphsketch_model::{MAX_VERTICES, Update};

use crate::piece::Piece;
use crate::row::{Cell, Cells, Flaw, RowRules};

/// The values of one column of a [`ColumnBatch`].
#[derive(Clone, Debug)]
pub struct Values {
    pub(crate) data: Data,
    /// Whether each row has a value. Rows past its end have one.
    pub(crate) valid: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(crate) enum Data {
    Integers(Vec<i64>),
    Numbers(Vec<f64>),
    /// The texts end to end, and where each ends.
    Text(Vec<u8>, Vec<usize>),
}

impl Values {
    /// Integers. As ends they are the labels that have their digits.
    pub fn integers(values: impl Into<Vec<i64>>) -> Self {
        Self { data: Data::Integers(values.into()), valid: Vec::new() }
    }

    /// Floating-point numbers. As an end, NaN is missing.
    pub fn numbers(values: impl Into<Vec<f64>>) -> Self {
        Self { data: Data::Numbers(values.into()), valid: Vec::new() }
    }

    /// Texts, which mean what they would in a CSV file. An empty one is missing.
    pub fn text(values: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let mut bytes = Vec::new();
        let ends = values.into_iter().map(|value| {
            bytes.extend_from_slice(value.as_ref());
            bytes.len()
        });
        let ends = ends.collect();
        Self { data: Data::Text(bytes, ends), valid: Vec::new() }
    }

    /// Makes the value null in each row for which `valid` is false.
    #[must_use]
    pub fn valid(self, valid: impl Into<Vec<bool>>) -> Self {
        Self { valid: valid.into(), ..self }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.data {
            Data::Integers(values) => values.len(),
            Data::Numbers(values) => values.len(),
            Data::Text(_, ends) => ends.len(),
        }
    }

    #[inline]
    pub(crate) fn cell(&self, row: usize) -> Cell<'_> {
        match &self.data {
            _ if self.valid.get(row) == Some(&false) => Cell::Null,
            Data::Integers(values) => Cell::Integer(values[row]),
            Data::Numbers(values) => Cell::Number(values[row]),
            Data::Text(bytes, ends) => {
                Cell::of_text(&bytes[row.checked_sub(1).map_or(0, |above| ends[above])..ends[row]])
            }
        }
    }

    /// The values of some rows, if all are integers that can be vertices as they are.
    fn small_ids(&self, rows: Range<usize>) -> Option<&[i64]> {
        let Data::Integers(values) = &self.data else { return None };
        let ids = &values[rows];
        // The sign bit is set by an id below 0, or by its distance to the limit if it is past that.
        let last = i64::from(MAX_VERTICES) - 1;
        let signs = ids.iter().fold(0, |signs, &id| signs | id | last.wrapping_sub(id));
        (signs >= 0 && !self.valid.contains(&false)).then_some(ids)
    }
}

/// Some rows of an edge table, as columns of equal length. See
/// [`Input::batches`](crate::Input::batches).
#[derive(Clone, Debug)]
#[must_use]
pub struct ColumnBatch {
    pub(crate) ends: [Values; 2],
    pub(crate) ops: Option<Values>,
    pub(crate) weights: Option<Values>,
    pub(crate) times: Option<Values>,
}

impl ColumnBatch {
    /// An edge for each row. A row in which one end is missing only makes a vertex of the other.
    pub fn new(sources: Values, targets: Values) -> Self {
        Self { ends: [sources, targets], ops: None, weights: None, times: None }
    }

    /// Whether each row inserts or deletes: 1 inserts, 0 and -1 delete, and so do the usual words.
    pub fn ops(self, ops: impl Into<Option<Values>>) -> Self {
        Self { ops: ops.into(), ..self }
    }

    /// Each row's weight.
    pub fn weights(self, weights: impl Into<Option<Values>>) -> Self {
        Self { weights: weights.into(), ..self }
    }

    /// Each row's time: a number, or the text of a date.
    pub fn times(self, times: impl Into<Option<Values>>) -> Self {
        Self { times: times.into(), ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.ends[0].len()
    }

    /// The columns of operations, weights and times.
    pub(crate) fn others(&self) -> [Option<&Values>; 3] {
        [&self.ops, &self.weights, &self.times].map(Option::as_ref)
    }

    /// Adds some of the rows to the piece, up to the first that is wrong.
    pub(crate) fn parse(&self, rows: Range<usize>, rules: &RowRules, piece: &mut Piece) {
        let [u, v] = &self.ends;
        if self.others().iter().all(Option::is_none)
            && rules.takes_ids_as_they_are()
            && let Some((u, v)) = u.small_ids(rows.clone()).zip(v.small_ids(rows.clone()))
        {
            piece
                .updates
                .extend(u.iter().zip(v).map(|(&u, &v)| Update::insert(u as u32, v as u32)));
            piece.lines = rows.len() as u64;
            return;
        }
        for row in rows {
            let [op, weight, time] =
                self.others().map(|values| values.map(|values| values.cell(row)));
            let cells = Cells { ends: [u.cell(row), v.cell(row)], op, weight, time };
            if let Err(flaw) = rules.push(&cells, None, piece) {
                let cause = match flaw {
                    Flaw::Row(cause, advice) => cause + advice,
                    Flaw::Field(cause) => cause,
                };
                if !piece.reject(cause, rules.skip_bad_lines) {
                    return;
                }
            }
            piece.lines += 1;
        }
    }
}
