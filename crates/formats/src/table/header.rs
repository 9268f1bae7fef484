//! Finds a table's header.

use super::sample::{MOST_TITLES, Row, profiles, usual_width};
use crate::choose::{Evidence, NamedPair, best_pair, is_label_heading, is_value_heading, plain};
use crate::error::{Fault, excerpt};
use crate::{Delimiter, time, value};

/// What stands above a table's data.
#[derive(Default)]
pub(super) struct Top {
    /// How many rows are titles.
    pub titles: usize,
    /// Whether the row after them is a header.
    pub header: bool,
    pub warning: Option<String>,
}

/// Tells titles and a header from data. `given` has the columns of the ends if they were given.
pub(super) fn find(
    rows: &[Row<'_>],
    forced: Option<bool>,
    given: Option<[usize; 2]>,
    delimiter: Delimiter,
) -> Result<Top, Fault> {
    let width = usual_width(rows).0;
    let could_be_title = |row: &Row<'_>| {
        let is_id = |field: &[u8]| value::is_integer(field) || value::is_null_word(field);
        row.sign.is_none()
            && !(value::is_integer(row.field(0)) && (row.filled() == 1 || is_id(row.field(1))))
            && !(row.field(0).is_empty() && row.filled() == 2 && value::is_integer(row.field(1)))
    };
    let above = rows.iter().take(MOST_TITLES).take_while(|row| could_be_title(row)).count();
    let candidates = &rows[..above];
    let narrow =
        candidates.iter().take_while(|row| row.filled() < 2 || row.fields.len() != width).count();
    let clear = candidates.iter().position(Row::names_ends);
    if forced != Some(false)
        && rows.split_first().is_some_and(|(first, data)| is_index_header(first, data, delimiter))
    {
        return Ok(Top {
            titles: 0,
            header: true,
            warning: doubt_row_names(rows).filter(|_| given.is_none()),
        });
    }
    match (forced, clear) {
        (Some(false), _) => Ok(Top::default()),
        (Some(true), _) => {
            let titles = clear.unwrap_or(if narrow < rows.len() { narrow } else { 0 });
            Ok(Top { titles, header: !rows.is_empty(), warning: None })
        }
        (None, Some(titles)) => {
            let (row, data) = (&rows[titles], &rows[titles + 1..]);
            let columns = best_pair(&row.fields).map_or([0, 1], |pair| pair.ends);
            let edges_above = rows[..titles]
                .iter()
                .any(|title| title.filled() >= 2 && recurs(title, data, columns));
            if edges_above || (recurs(row, data, columns) && !differs_in_kind(row, data)) {
                return Err(Fault::line(
                    row.line(),
                    format!("{}; pass --header yes or --header no", either(row)),
                ));
            }
            Ok(Top { titles, header: true, warning: None })
        }
        (None, None) => Ok(guess(rows, above, narrow, given, delimiter)),
    }
}

/// Whether the rows begin with a name or number of their own, for which the header has no field, as
/// R and pandas print them.
pub(super) fn has_row_names(header: &Row<'_>, data: &[Row<'_>]) -> bool {
    let columns = profiles(data, 3);
    let [names, u, v] = &columns[..] else { return false };
    let numbers = names.values.iter().map(|name| value::unsigned(name));
    let numbered = names.all(value::is_digits)
        && numbers.is_sorted()
        && (data.len() > 1 || names.all(|name| name.len() == 1));
    !data.is_empty()
        && data.iter().all(|row| row.fields.len() == header.fields.len() + 1)
        && data.iter().any(|row| row.filled() == row.fields.len())
        && names.distinct().len() == data.len()
        && (numbered || (u.overlaps(v) && names.shared(u) == 0))
}

/// A warning, if a header that is one field short may lack its last name, and not its first.
fn doubt_row_names(rows: &[Row<'_>]) -> Option<String> {
    let (header, data) = rows.split_first()?;
    let [first, u, v] = &profiles(data, 3)[..] else { return None };
    let is_short = !header.set_off && has_row_names(header, data);
    (is_short && first.likeness(u) > u.likeness(v)).then(|| {
        "the header is one field short, so the first column was read as names of the rows; if it \
         is an end, pass --columns source,target"
            .into()
    })
}

/// Whether the first row is a data frame's header: it leaves out the index, or numbers the columns.
fn is_index_header(first: &Row<'_>, data: &[Row<'_>], delimiter: Delimiter) -> bool {
    let numbers_columns = first.fields.len() > 2
        && first.field(0).is_empty()
        && first.fields[1..]
            .iter()
            .zip(0..)
            .all(|(name, column)| value::small(name) == Some(column));
    // Between spaces, two plain words may as well be a title.
    let is_names = first.fields.len() > 1
        && first.fields.iter().all(|name| !name.is_empty() && value::number(name, None).is_err())
        && (delimiter != Delimiter::Space || first.set_off || best_pair(&first.fields).is_some());
    numbers_columns || (is_names && has_row_names(first, data))
}

/// Whether two names that go together are unlikely to be labels, to judge by the rows below them.
fn is_evident(pair: &NamedPair, row: &Row<'_>, data: &[Row<'_>], delimiter: Delimiter) -> bool {
    let is_csv = !matches!(delimiter, Delimiter::Space | Delimiter::Tab);
    let has_affix = |other: &Row<'_>| plain(other.field(pair.ends[0])).contains(&pair.affix);
    let first = plain(row.field(pair.ends[0]));
    match pair.affix.is_empty() {
        true => {
            first.starts_with('q')
                || (is_csv && (first.len() > 1 || !data.is_empty()))
                || pair.ends.iter().any(|&end| row.field(end).contains(&b'_'))
        }
        false if data.is_empty() => {
            pair.evidence >= Evidence::PairedIds && pair.affix.ends_with("id") && is_csv
        }
        false => {
            !data.iter().any(has_affix)
                && (delimiter != Delimiter::Space || pair.evidence >= Evidence::PairedIds)
                && (data.len() > 2 || pair.evidence >= Evidence::PairedIds)
        }
    }
}

/// Finds a header whose names leave doubt, among the first `above` rows, of which the first
/// `narrow` do not have the table's width.
fn guess(
    rows: &[Row<'_>],
    above: usize,
    narrow: usize,
    given: Option<[usize; 2]>,
    delimiter: Delimiter,
) -> Top {
    let usual = given.unwrap_or([0, 1]);
    let numeric_from = |start: usize| {
        rows.len() > start && rows[start..].iter().all(|row| row.has_integers(usual))
    };
    if narrow > 0 && numeric_from(narrow) && rows.len() >= 2 * narrow {
        return Top { titles: narrow, header: false, warning: None };
    }
    let Some(row) = rows[..above].get(narrow) else {
        // Without names, pandas heads its columns 0, 1 and so on.
        let numbers_columns = |row: &&Row<'_>| {
            row.fields.iter().zip(0..).all(|(name, column)| value::small(name) == Some(column))
        };
        let above_names =
            rows.len() > 2 && rows[1..].iter().all(|row| !value::is_integer(row.field(0)));
        let first = rows.first().filter(numbers_columns).filter(|_| above_names);
        let warning = first.map(|row| {
            format!(
                "line {}: {}, and was read as an edge; otherwise pass --header yes",
                row.line(),
                either(row)
            )
        });
        return Top { warning, ..Top::default() };
    };
    let data = &rows[narrow + 1..];
    let named = best_pair(&row.fields)
        .filter(|pair| pair.evidence > Evidence::Measure || !differs_in_kind(row, data));
    let columns = named.as_ref().map_or(usual, |pair| pair.ends);
    let has_label = |column: &usize| value::is_integer(row.field(*column));
    if columns.iter().any(has_label) || recurs(row, data, columns) {
        return Top::default();
    }
    let explained = row.fields.iter().any(|name| is_value_heading(name))
        || (row.fields.len() > 3 && best_pair(&row.fields).is_some() && differs_in_kind(row, data));
    let stem =
        |row: &Row<'_>| plain(row.field(columns[0])).trim_end_matches(char::is_numeric).to_owned();
    let in_series = data.iter().any(|other| stem(other) == stem(row));
    let (header, doubtful) =
        match (differs_in_kind(row, data) || explained, named.is_some() && !in_series) {
            (true, recognised) => {
                (true, !recognised && !explained && !heads_numbers(row, data, usual))
            }
            (false, true)
                if named.as_ref().is_some_and(|pair| is_evident(pair, row, data, delimiter)) =>
            {
                (true, false)
            }
            (false, true) => (delimiter != Delimiter::Space && !data.is_empty(), !data.is_empty()),
            (false, false) => (
                false,
                matches!(delimiter, Delimiter::Comma | Delimiter::Semicolon)
                    && data.len() > 1
                    && !in_series,
            ),
        };
    let (taken, flag) = if header { ("a header", "no") } else { ("an edge", "yes") };
    let warning = format!(
        "line {}: {}, and was read as {taken}; otherwise pass --header {flag}",
        row.line(),
        either(row)
    );
    Top { titles: if header { narrow } else { 0 }, header, warning: doubtful.then_some(warning) }
}

/// Whether words stand above two ends that are integers in enough rows to leave no doubt.
fn heads_numbers(row: &Row<'_>, data: &[Row<'_>], ends: [usize; 2]) -> bool {
    (data.len() > 3 || ends.iter().any(|&end| is_label_heading(row.field(end))))
        && row.fields.iter().all(|name| value::number(name, None).is_err())
        && data.iter().all(|other| other.has_integers(ends))
}

fn either(row: &Row<'_>) -> String {
    format!("{} may be a header or an edge", excerpt(row.fields.join(&b' ')))
}

/// Whether a label of the row comes again as a vertex, other than in a repeat of the whole row.
fn recurs(row: &Row<'_>, data: &[Row<'_>], columns: [usize; 2]) -> bool {
    let labels = columns.map(|column| row.field(column));
    let mut others = data.iter().map(|other| columns.map(|column| other.field(column)));
    others.any(|other| {
        other != labels && other.iter().any(|label| !label.is_empty() && labels.contains(label))
    })
}

/// Whether the row has a word above a column of numbers or dates.
fn differs_in_kind(row: &Row<'_>, data: &[Row<'_>]) -> bool {
    let is_value = |field: &[u8]| {
        time::is_date(field) || value::number(field, None).is_ok() || value::is_integer(field)
    };
    let data = || data.iter().filter(|other| other.fields != row.fields).take(100);
    let is_word = |field: &[u8]| {
        !field.is_empty()
            && !is_value(field)
            && !value::is_null_word(field)
            && !matches!(&*plain(field), "" | "na" | "nan" | "null" | "inf")
    };
    (0..row.fields.len().min(256)).any(|column| {
        let below = || data().map(|other| other.field(column));
        let is_gap = |field: &[u8]| field.is_empty() || value::is_null_word(field);
        is_word(row.field(column))
            && 2 * below().filter(|field| is_gap(field)).count() <= below().count()
            && below().any(is_value)
            && below().all(|field| is_value(field) || is_gap(field))
    })
}
