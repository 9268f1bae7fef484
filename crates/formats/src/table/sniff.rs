//! Works out the layout of an edge list or a CSV file.

use std::ops::Range;

use super::ambiguity::Suspicions;
use super::fields::{self, Field};
use super::sample::{Row, Sampler, usual_width};
use super::{Lead, Table, Width, header};
use crate::builder::Settings;
use crate::error::{Fault, counted, excerpt};
use crate::labels::Ids;
use crate::syntax::Outline;
use crate::syntax::lines::{Boundary, Head, words};
use crate::{Column, Columns, Decimal, Delimiter, Format, value};

/// Reads the top of a table that begins at `start`.
pub(crate) fn sniff(
    head: Head<'_>,
    start: Boundary,
    settings: &Settings,
) -> Result<(Table, Outline), Fault> {
    let mut outline = Outline::new(settings.format.unwrap_or(Format::Edges), settings)?;
    let given = settings.columns.as_ref();
    let signs = given
        .is_none_or(|given| given.position(Column::Op).is_none() && given.0[0] != Column::Skip);
    let (stated, start) = stated_delimiter(head, start);
    let sampler = Sampler { head, start, signs, queries: settings.queries };
    let written = has_written_header(head);
    let stated = stated.or(written.then_some(Delimiter::Tab));
    let spaces = settings.format != Some(Format::Csv);
    let delimiter = settings.delimiter.or(stated).unwrap_or_else(|| sampler.delimiter(spaces));
    let mut sample = sampler.sample(delimiter);

    let ends = given
        .and_then(|given| Some([given.position(Column::Source)?, given.position(Column::Target)?]));
    let has_header = settings.header.or(written.then_some(false));
    let top = header::find(&sample.rows, has_header, ends, delimiter)?;
    let above: Vec<_> = sample.rows.drain(..top.titles + usize::from(top.header)).collect();
    outline.body = above.last().map_or(start, |row| row.end);
    outline.warnings.extend(top.warning);
    let header = above.last().filter(|_| top.header);
    sample.rows.retain(|row| header.is_none_or(|header| header.fields != row.fields));
    let rows = &sample.rows[..];
    let (raw_width, alike) = usual_width(rows);
    let width =
        rows.iter().filter(|row| row.fields.len() == raw_width).map(Row::filled).max().unwrap_or(0);

    let names = match header {
        Some(header) => header_names(header, rows),
        None => commented_names(head, delimiter, rows, width),
    };
    let columns = match (given, header) {
        (Some(given), Some(_)) if settings.header_first => {
            header::columns(&names, rows, false).unwrap_or_else(|| given.clone())
        }
        (Some(given), _) => given.clone(),
        (None, Some(header)) => named_columns(&names, header.line(), rows, settings, &mut outline)?,
        (None, None) => bare_columns(&names, rows, width, settings),
    };
    let mut table = Table::new(&columns, settings, &mut outline);
    (table.delimiter, table.usual_width) = (delimiter, width);
    table.decimal = decimal_mark(&table, rows)?;
    outline.warnings.extend(serial_dates(&table, &names, rows));
    table.width = match header {
        _ if given.is_some() => Width::Any,
        Some(_) => Width::AtMost(names.len()),
        None if rows.is_empty() => Width::AtMost(columns.0.len()),
        None if alike < rows.len() && has_remarks(rows) => Width::Any,
        None => Width::Exactly(width.max(2)),
    };
    table.header = header
        .and(names.get(table.source).zip(names.get(table.target)))
        .map(|(u, v)| [u.to_vec(), v.to_vec()]);
    let signed = rows.iter().any(|row| row.sign.is_some());
    if signs && table.op.is_none() && (header.is_none() || delimiter == Delimiter::Space || signed)
    {
        (table.lead, outline.can_delete, outline.has_ops) = (Lead::Sign, true, signed);
    }
    if given.is_none()
        && names.is_empty()
        && table.op.is_none()
        && settings.format.is_none_or(|f| matches!(f, Format::Edges | Format::Csv))
    {
        let third_wanted = settings.weights || settings.times;
        table.suspicions =
            Suspicions::of(rows, sample.complete, third_wanted, &mut outline.warnings)?;
        if settings.header == Some(false) {
            table.suspicions.forget_counts();
        }
    }

    if settings.format.is_none()
        && (header.is_some() || !matches!(delimiter, Delimiter::Space | Delimiter::Tab))
        && delimiter != Delimiter::Space
    {
        outline.format = Format::Csv;
    }
    outline.empty = rows.is_empty() && head.complete;
    outline.has_weights |= outline.empty && settings.weights;
    outline.ids = declared_range(head)?;
    if delimiter != Delimiter::Space {
        outline.notes.push(format!("{delimiter}-separated"));
    }
    if let Some(title) = above.first().filter(|_| top.titles > 0) {
        let (titles, text) = (
            counted(top.titles as u64, "title line"),
            excerpt(title.fields[..title.filled()].join(&b' ')),
        );
        outline.warnings.push(format!("{titles} skipped, from line {}: {text}", title.line()));
    }
    outline.notes.push(table.describe(&names));
    Ok((table, outline))
}

/// Whether the rows follow the comment that a [`GraphWriter`](crate::GraphWriter) puts above an edge
/// list. Then nothing is left to guess, whatever the labels look like.
pub(crate) fn has_written_header(head: Head<'_>) -> bool {
    let values = head.opening_comments().last().and_then(|c| c.strip_prefix(b"source\ttarget"));
    matches!(values, Some(b"" | b"\tweight" | b"\ttime" | b"\tweight\ttime"))
        && head.content().next().is_some_and(|row| row.text.contains(&b'\t') || row.text[0] == b'"')
}

/// The delimiter that Excel's `sep=;` line states, and where the table begins.
fn stated_delimiter(head: Head<'_>, start: Boundary) -> (Option<Delimiter>, Boundary) {
    let stated = head.lines_from(start).next().and_then(|line| {
        let text = line.text.strip_prefix(b"\"").unwrap_or(line.text);
        let byte = text.strip_prefix(b"sep=")?.first().copied().unwrap_or(b'\t');
        Some((*Delimiter::ALL.iter().find(|delimiter| delimiter.byte() == byte)?, line.end))
    });
    stated.map_or((None, start), |(delimiter, end)| (Some(delimiter), end))
}

/// The range in an opening comment `# vertices: 0 to 99`.
fn declared_range(head: Head<'_>) -> Result<Ids, Fault> {
    let range = head.opening_comments().find_map(|comment| {
        match words(comment).take(5).collect::<Vec<_>>()[..] {
            [b"vertices:", first @ (b"0" | b"1"), b"to", last] => {
                Some((u32::from(first == b"1"), value::unsigned(last)?))
            }
            _ => None,
        }
    });
    let Some((first, last)) = range else { return Ok(Ids::default()) };
    let count =
        value::vertex_count(last.saturating_add(u64::from(1 - first))).map_err(Fault::whole)?;
    Ok(Ids::range(first, count))
}

/// A header's names, lined up with the data: R leaves the column of row names out of the header.
fn header_names<'a>(header: &Row<'a>, rows: &[Row<'_>]) -> Vec<Field<'a>> {
    let numbered = |(row, number): (&Row<'_>, u64)| {
        row.filled() == header.fields.len() + 1 && value::unsigned(row.field(0)) == Some(number)
    };
    let row_names = rows.len() > 1 && rows.iter().zip(1..).all(numbered);
    row_names.then(Field::default).into_iter().chain(header.fields.iter().cloned()).collect()
}

/// The names in the last opening comment, if they fit the rows and name the two ends.
fn commented_names<'a>(
    head: Head<'a>,
    delimiter: Delimiter,
    rows: &[Row<'_>],
    width: usize,
) -> Vec<Field<'a>> {
    let mut names = Vec::new();
    let comment = head.opening_comments().filter(|comment| !comment.is_empty()).last();
    let split = comment
        .is_some_and(|comment| fields::split(comment, comment, delimiter, &mut names).is_ok());
    let fits = split && (names.len() == width || rows.is_empty());
    // Prose such as "links from to" has the words too, so every name must be a known one or a third.
    let known = |columns: Columns| columns.0[0] != Column::Skip && columns.0[1] != Column::Skip;
    if fits && header::columns(&names, rows, false).is_some_and(known) { names } else { Vec::new() }
}

fn named_columns(
    names: &[Field<'_>],
    line: u64,
    rows: &[Row<'_>],
    settings: &Settings,
    outline: &mut Outline,
) -> Result<Columns, Fault> {
    let columns = header::columns(names, rows, true).ok_or_else(|| {
        let names = excerpt(names.join(&b' '));
        Fault::line(line, format!("the header {names} does not say which columns are the two ends; say so with --columns, as in _,source,target"))
    })?;
    let unused = || {
        (0..columns.0.len())
            .filter(|&column| columns.0[column] == Column::Skip && !names[column].is_empty())
    };
    let all = |column, test: &dyn Fn(&[u8]) -> bool| {
        !rows.is_empty() && rows.iter().all(|row| test(row.field(column)))
    };
    if let Some(column) = unused().find(|&column| all(column, &|field| value::op(field).is_some()))
    {
        let name = excerpt(&names[column]);
        outline.warnings.push(format!("column {name} looks like operations but was ignored; to use it, name it op in --columns"));
    }
    let numeric = unused().find(|&column| {
        all(column, &|field| Decimal::ALL.iter().any(|&mark| value::spelled(field, mark).is_some()))
    });
    match numeric.filter(|_| settings.weights && columns.position(Column::Weight).is_none()) {
        None => Ok(columns),
        Some(column) => Err(Fault::line(
            line,
            format!(
                "weights are needed, and no column is called weight; if {} holds them, say so with --columns, as in source,target,weight",
                excerpt(&names[column])
            ),
        )),
    }
}

/// The columns of a list without a header: those that a comment names, or the usual ones.
fn bare_columns(
    names: &[Field<'_>],
    rows: &[Row<'_>],
    width: usize,
    settings: &Settings,
) -> Columns {
    // A column of -1 alone is more likely a vertex's; one that inserts somewhere is not.
    let ops = || rows.iter().map(|row| value::op(row.field(0)));
    let led =
        width > 2 && ops().all(|op| op.is_some()) && rows.iter().any(|row| row.field(0) != b"-1");
    let usual =
        || Columns([Column::Op, Column::Source, Column::Target][usize::from(!led)..].to_vec());
    let mut columns = header::columns(names, rows, false).unwrap_or_else(usual);
    columns.0.resize(width.max(columns.0.len()), Column::Skip);
    for (wanted, role) in [(settings.weights, Column::Weight), (settings.times, Column::Time)] {
        match columns.position(Column::Skip) {
            _ if !wanted || columns.position(role).is_some() => {}
            Some(free) => columns.0[free] = role,
            None if rows.is_empty() => columns.0.push(role),
            None => {}
        }
    }
    columns
}

/// Whether rows of two integers go on with things that cannot be further vertices.
fn has_remarks(rows: &[Row<'_>]) -> bool {
    let remark = |field: &Field<'_>| !field.is_empty() && !value::is_integer(field);
    rows.iter().all(|row| row.has_integers([0, 1]) || row.filled() < 2)
        && rows.iter().any(|row| row.fields.iter().skip(2).any(remark))
}

/// A warning, if a named column of times holds what a spreadsheet makes of dates.
fn serial_dates(table: &Table, names: &[Field<'_>], rows: &[Row<'_>]) -> Option<String> {
    /// The years 1970 to 2099, in days since 30 December 1899.
    const DAYS: Range<f64> = 25_569.0..73_051.0;
    let (column, first) = (table.time?, rows.first()?);
    let name = excerpt(names.get(column)?);
    let is_day = |row: &Row<'_>| {
        value::number(row.field(column), table.decimal).is_ok_and(|time| DAYS.contains(&time))
    };
    rows.iter().all(is_day).then(|| {
        format!(
            "column {name} is read as plain numbers, but {} may be a spreadsheet's date, in days; \
             if so, export dates as in 2024-01-31",
            excerpt(first.field(column))
        )
    })
}

/// The decimal mark, if the settings, the weights and times that are wanted, or the delimiter tell.
fn decimal_mark(table: &Table, rows: &[Row<'_>]) -> Result<Option<Decimal>, Fault> {
    let values = || {
        rows.iter().flat_map(|row| {
            [table.weight, table.time]
                .into_iter()
                .flatten()
                .map(move |column| (row, row.field(column)))
        })
    };
    let readings = |field| [Decimal::Point, Decimal::Comma].map(|mark| value::spelled(field, mark));
    let shown = values().find_map(|(_, field)| match readings(field) {
        [Some(_), None] => Some(Decimal::Point),
        [None, Some(_)] => Some(Decimal::Comma),
        _ => None,
    });
    if table.decimal.or(shown).is_some() || table.delimiter != Delimiter::Semicolon {
        return Ok(table.decimal.or(shown));
    }
    // Semicolons come from places where 1.234 is over a thousand, though not always.
    match values().find(|(_, field)| matches!(readings(field), [Some(a), Some(b)] if a != b)) {
        Some((row, field)) if field.contains(&b'.') => Err(Fault::line(
            row.line(),
            format!(
                "the point in {} may mark decimals or thousands; pass --decimal point or --decimal comma",
                excerpt(field)
            ),
        )),
        found => Ok(found.map(|_| Decimal::Comma)),
    }
}
