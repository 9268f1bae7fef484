//! Tables that hold a graph in another shape than an edge a row.

use super::sample::Row;
use crate::choose::{Kind, Profile};
use crate::error::excerpt;
use crate::value;

const IF_EDGES: &str = "or, if each row is an edge, --source 1 --target 2";

/// The top of a table that is about to be read as edges.
pub(super) struct Shape<'a, 'r> {
    pub names: &'a [String],
    pub rows: &'a [Row<'r>],
    pub columns: &'a [Profile<'a>],
    pub width: usize,
    pub complete: bool,
}

impl Shape<'_, '_> {
    /// Whether the rows are those of a matrix: `Err` if that is nearly sure, a warning if it is
    /// likely.
    pub(super) fn doubt_matrix(&self) -> Result<Option<String>, String> {
        let Self { names, rows, columns, width, complete } = *self;
        let labelled = columns.first().is_some_and(|first| first.kind == Kind::Word)
            || (names.len() > 2
                && rows.len() > 1
                && rows.iter().zip(&names[1..]).all(|(row, name)| row.field(0) == name.as_bytes()));
        let (skip, size) = (usize::from(labelled), width.saturating_sub(usize::from(labelled)));
        if size < 3
            || rows.is_empty()
            || !columns[skip..]
                .iter()
                .all(|column| column.is_numeric() || column.kind == Kind::Empty)
        {
            return Ok(None);
        }
        // A header of numbers has been taken for a row.
        let rows = if rows[0].field(0).is_empty() && rows.len() > 1 { &rows[1..] } else { rows };
        let (skip, size) = if rows.len() < self.rows.len() { (1, width - 1) } else { (skip, size) };
        let entry = |row: usize, column: usize| {
            let field = rows[row].field(skip + column);
            value::number(field, None).unwrap_or(0.0)
        };
        let is = |field: &[u8], number: f64| value::number(field, None) == Ok(number);
        let square = if complete { rows.len() == size } else { rows.len() <= size && size >= 32 };
        let seen = rows.len().min(size).min(64);
        let symmetric =
            (0..seen).all(|row| (0..row).all(|column| entry(row, column) == entry(column, row)));
        let even_diagonal = (0..seen).all(|row| entry(row, row) == entry(0, 0));
        let binary = columns[skip..]
            .iter()
            .all(|column| column.all(|field| is(field, 0.0) || is(field, 1.0)));
        let advice = format!("pass --format matrix, {IF_EDGES}");
        match (square, size) {
            (true, 4..) if binary || (symmetric && even_diagonal && (complete || seen > 3)) => Err(
                format!("this looks like an adjacency matrix; {advice} or --columns source,target"),
            ),
            (true, _)
                if (symmetric && even_diagonal)
                    || (size > 3 && (symmetric || even_diagonal))
                    || size > 5
                    || (even_diagonal && entry(0, 0) == 0.0) =>
            {
                Ok(Some(format!(
                    "the rows were read as edges, but they form a square of numbers; {advice}"
                )))
            }
            (false, 5..) if binary => Ok(Some(format!(
                "the rows were read as edges, but hold only 0 and 1; pass --format matrix \
                 --two-sided, {IF_EDGES}"
            ))),
            _ => Ok(None),
        }
    }

    /// A warning, if a table without names has its edges in columns, or a vertex's neighbours in a
    /// row.
    pub(super) fn doubt_long_rows(&self) -> Option<String> {
        let Self { rows, columns, width, complete, .. } = *self;
        let (first, rest) = columns.split_first()?;
        let alike = |row: &Row<'_>| {
            let integers = row.fields.iter().filter(|field| value::is_integer(field)).count();
            integers == row.fields.len()
                || row.fields.iter().all(|field| value::number(field, None).is_err())
        };
        // Two edges with a weight and a time have four columns too, but few values in common.
        let shared =
            || rows[0].fields.iter().filter(|field| rows[1].fields.contains(field)).count();
        if (complete || width > 256)
            && rows.len() <= 3
            && (width > 4 || (width == 4 && rows.len() == 2 && shared() > 2))
            && rows.iter().take(2).all(alike)
        {
            return Some(format!(
                "only the first two of {width} columns were read; if each column is an edge, \
                 transpose the table; if rows list neighbours, pass --format adjacency, {IF_EDGES}"
            ));
        }
        let has_colons = first.all(|label| label.len() > 1 && label.ends_with(b":"))
            && !rest.first()?.all(|label| label.ends_with(b":"));
        let lists_nearest = width > 3
            && rows.len() > 3
            && first.distinct().len() == rows.len()
            && rest.iter().all(|column| {
                column.kind == first.kind
                    && column.distinct().len() > 2
                    && (column.overlaps(first) || !complete)
                    && column.overlaps(&rest[0])
            });
        let is_ragged = rows.iter().any(|row| row.filled() != rows[0].filled())
            && rest.iter().all(|column| column.kind == first.kind)
            && width > 3;
        (has_colons || lists_nearest || is_ragged).then(|| {
            format!(
                "only the first two columns were read, but the rows may list neighbours; pass \
                 --format adjacency, {IF_EDGES}"
            )
        })
    }

    /// A warning, if the labels of one end are lists, and those of the other are not.
    pub(super) fn doubt_lists(&self, ends: [usize; 2]) -> Option<String> {
        let [u, v] = [self.columns.get(ends[0])?, self.columns.get(ends[1])?];
        let parts = |label: &[u8]| -> Vec<Vec<u8>> {
            let parts = label.split(|byte| b",;|\t ".contains(byte)).map(|part| {
                part.iter().copied().filter(|byte| !b"[]{}'\"".contains(byte)).collect::<Vec<_>>()
            });
            parts.filter(|part| !part.is_empty()).collect()
        };
        let is_list = |label: &[u8], other: &Profile<'_>| {
            if !label.iter().any(|byte| b",;|\t [".contains(byte)) {
                return false;
            }
            let parts = parts(label);
            let known = |part: &Vec<u8>| other.distinct().contains(&&part[..]);
            let is_tight = !label.contains(&b' ') && (parts.len() > 2 || parts.iter().any(known));
            label.starts_with(b"[") && label.ends_with(b"]")
                || (parts.len() > 1
                    && (parts.iter().all(|part| value::is_digits(part) || known(part)) || is_tight))
        };
        let lists = |end: &Profile<'_>, other| {
            end.present().take(200).filter(|label| is_list(label, other)).count()
        };
        let (sources, targets, rows) = (lists(u, v), lists(v, u), self.rows.len().min(200));
        let (end, other) = if sources < targets { (v, u) } else { (u, v) };
        let example = end.present().find(|label| is_list(label, other))?;
        (sources.min(targets) == 0 && 4 * sources.max(targets) >= rows && rows > 1).then(|| {
            format!(
                "{} was read as one label; if rows list neighbours, pass --format adjacency",
                excerpt(example)
            )
        })
    }
}
