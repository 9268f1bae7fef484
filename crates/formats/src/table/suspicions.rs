//! Bare lists that could be something else, and would be misread in silence.

use ahash::{AHashMap, AHashSet};
use graphsketch_model::Op;

use super::sample::Row;
use crate::error::{Fault, excerpt};
use crate::piece::Tally;
use crate::{ops, time, value};

const FLAG_OR_VERTEX: &str = "the first column holds only 0 and 1, so it may be a flag or a vertex; \
    pass --format dyngraph (1 inserts), --format zeppelin-text (0 inserts) or --columns source,target";

/// Doubts that the first rows raise and only the whole input can settle.
#[derive(Debug, Default)]
pub(super) struct Suspicions {
    /// Whether the first column has been 0 or 1 so far, as a flag would be.
    pub flags: bool,
    /// A first row that may count the vertices and edges: its line and its two numbers.
    counts: Option<(u64, u64, u64)>,
}

impl Suspicions {
    /// Examines the rows of a list that no header or setting explains.
    pub(super) fn of(
        rows: &[Row<'_>],
        complete: bool,
        third_wanted: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let [first, rest @ ..] = rows else { return Ok(Self::default()) };
        if rows.iter().any(|row| row.sign.is_some()) {
            return Ok(Self::default());
        }
        let counts = counts(first, rest);
        if counts.is_some() && first.filled() == 2 && are_flagged(rest) {
            let cause = "this may count vertices and updates; pass --format zeppelin-text (0 inserts) \
                         or --format dyngraph (1 inserts), or --columns source,target if it is an edge";
            return Err(Fault::line(first.line(), cause));
        }
        if let Some(cause) = misplaced_ends(rows) {
            return Err(Fault::line(first.line(), cause));
        }
        let is_op = |row: &Row<'_>| {
            is_op_word(row.field(2))
                || (row.field(2).len() > 2
                    && ops::op(row.field(2))
                        .or(ops::truth(row.field(2)).and(Some(Op::Insert)))
                        .is_some())
        };
        if (rows.len() > 1 || !complete) && rows.iter().all(is_op) {
            let advice = "to use it, pass --op 3 or --columns source,target,op";
            warnings.push(format!("column 3 looks like operations but was ignored; {advice}"));
        }
        let flags = rows.len() > 1
            && are_flagged(rows)
            && match read_as_flags(rows) {
                None => false,
                Some(Evidence::Deletes) => return Err(Fault::whole(FLAG_OR_VERTEX)),
                // As flags, three columns would leave no room for the weight or time that was asked
                // for.
                Some(_) if third_wanted && first.filled() == 3 => false,
                Some(Evidence::RepeatsEdges) => return Err(Fault::whole(FLAG_OR_VERTEX)),
                Some(Evidence::None) if complete => return Err(Fault::whole(FLAG_OR_VERTEX)),
                Some(Evidence::None) => true,
            };
        Ok(Self { flags, counts })
    }

    /// Takes the first row for an edge, whatever it looks like.
    pub(super) fn forget_counts(&mut self) {
        self.counts = None;
    }

    pub(super) fn settle(&self, tally: Tally, warnings: &mut Vec<String>) -> Result<(), Fault> {
        if self.flags && tally.unflagged == 0 {
            return Err(Fault::whole(FLAG_OR_VERTEX));
        }
        let follows = |count: u64| count.checked_add(1) == Some(tally.rows);
        let Some((line, n, m)) =
            self.counts.filter(|&(_, n, m)| follows(m) || (follows(n) && m > n))
        else {
            return Ok(());
        };
        let format = if follows(m) { "zeppelin-text" } else { "metis" };
        let doubt =
            format!("\"{n} {m}\" may count the vertices and edges; if so, pass --format {format}");
        // No other id exceeds `n`, so a larger `m` is most unlikely to be a vertex.
        if m > n.saturating_add(1) && follows(m) {
            return Err(Fault::line(line, format!("{doubt}, and if it is an edge, --header no")));
        }
        warnings.push(format!("line {line} was read as an edge, but {doubt}"));
        Ok(())
    }
}

/// The line and numbers of a first row whose first number no later id exceeds.
fn counts(first: &Row<'_>, rest: &[Row<'_>]) -> Option<(u64, u64, u64)> {
    let (n, m) = (value::unsigned(first.field(0))?, value::unsigned(first.field(1))?);
    let within =
        |row: &Row<'_>| (0..2).all(|c| value::unsigned(row.field(c)).is_some_and(|id| id <= n));
    (rest.len() > 1 && rest.iter().all(within)).then_some((first.line(), n, m))
}

fn is_op_word(field: &[u8]) -> bool {
    ops::plain_op(field).is_some() && field != b"-1" && field != b"+1"
}

/// Says why the first two columns are probably not the two ends.
fn misplaced_ends(rows: &[Row<'_>]) -> Option<String> {
    let (width, all) = (rows[0].filled(), |test: &dyn Fn(&Row<'_>) -> bool| rows.iter().all(test));
    let number = |row: &Row<'_>, column| value::unsigned(row.field(column));
    let column_of_ops =
        (3..width.min(16)).find(|&column| all(&|row| is_op_word(row.field(column))));
    let unix_time = |row: &Row<'_>| {
        number(row, 0).is_some_and(|time| time >= 900_000_000)
            && (1..3).all(|column| number(row, column).is_none_or(|id| id < 100_000_000))
    };
    let (cause, example) = if width < 3 {
        let signed = |sign: &[u8]| rows.iter().any(|row| row.field(0).starts_with(sign));
        let glued = signed(b"+")
            && all(&|row| {
                matches!(row.field(0), [b'+' | b'-', ..]) && !row.field(1).starts_with(b"+")
            });
        return glued.then(|| {
            "a sign is joined to the first vertex; write \"+ u v\", or pass --columns source,target \
             if the signs belong to the labels"
                .into()
        });
    } else if let Some(column) = column_of_ops {
        (format!("column {} holds operations", column + 1), "--columns time,_,source,target,op")
    } else if all(&|row| time::is_date(row.field(0)) && !time::is_date(row.field(1)))
        || (rows.len() > 1 && all(&unix_time))
    {
        (
            "column 1 looks like times".into(),
            "--source 2 --target 3, or --columns time,source,target",
        )
    } else if rows.len() > 2
        && all(&|row| {
            row.field(1) == rows[0].field(1)
                && value::number(row.field(2), None).is_ok() == value::is_integer(row.field(0))
        })
        && !value::is_integer(rows[0].field(1))
    {
        (
            format!("column 2 is always {}", excerpt(rows[0].field(1))),
            "--source 1 --target 3, or --columns source,_,target",
        )
    } else {
        return None;
    };
    Some(format!(
        "{cause}, so the first two columns may not be the ends; say which are, as in {example}"
    ))
}

/// Whether every row is 0 or 1 (or 1 or -1) and then two labels.
fn are_flagged(rows: &[Row<'_>]) -> bool {
    let shaped = |row: &Row<'_>| match value::is_integer(row.field(1)) {
        true => value::is_digits(row.field(2)),
        false => !row.field(2).is_empty() && value::number(row.field(2), None).is_err(),
    };
    rows.iter().all(|row| matches!(row.field(0), b"0" | b"1" | b"-1") && shaped(row))
}

/// What speaks for flags, in rows that can be read with them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    None,
    /// Without flags, many rows would repeat an edge.
    RepeatsEdges,
    /// With flags, a row deletes an edge that an earlier one inserted.
    Deletes,
}

/// Reads the first column as flags, of which the first row's inserts. `None` if that deletes an
/// absent edge.
fn read_as_flags(rows: &[Row<'_>]) -> Option<Evidence> {
    let mut copies = AHashMap::<_, u64>::new();
    let (mut deletions, mut absent) = (0, 0);
    for row in rows {
        let (u, v) = (row.field(1), row.field(2));
        let count = copies.entry((u.min(v), u.max(v))).or_default();
        match (row.field(0) == rows[0].field(0), *count) {
            (true, _) => *count += 1,
            (false, 0) => absent += 1,
            (false, _) => (*count, deletions) = (*count - 1, deletions + 1),
        }
    }
    let pairs: AHashSet<_> = rows.iter().map(|row| (row.field(0), row.field(1))).collect();
    let repeats = rows.len() > 8 && 8 * pairs.len() < 7 * rows.len();
    match (deletions, absent) {
        _ if deletions > absent => Some(Evidence::Deletes),
        (_, 0) if repeats => Some(Evidence::RepeatsEdges),
        (_, 0) => Some(Evidence::None),
        _ => None,
    }
}
