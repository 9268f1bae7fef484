//! Works out the layout of an edge list or a CSV file.

use std::ops::Range;

use graphsketch_model::Op;

use super::decoration::Style;
use super::fields::Field;
use super::layout::{Lead, Table, Width};
use super::sample::{Row, Sampler, profiles, usual_width};
use super::shape::Shape;
use super::suspicions::Suspicions;
use super::top::{header_names, names_elsewhere, take_top};
use crate::choose::{self, Evidence, Sampled};
use crate::error::{Fault, excerpt};
use crate::labels::Ids;
use crate::lines::{Boundary, Head, declared_range, is_comment, stated_delimiter};
use crate::outline::Outline;
use crate::settings::Settings;
use crate::{Column, Decimal, Delimiter, Format, value};

/// Reads the top of a table that begins at `start`.
pub(crate) fn sniff(
    head: Head<'_>,
    start: Boundary,
    settings: &Settings,
) -> Result<(Table, Outline), Fault> {
    let mut outline = Outline::new(settings.format.unwrap_or(Format::Edges), settings)?;
    let written = has_written_header(head);
    let signs = settings.choice(Column::Op).is_none()
        && settings
            .columns
            .as_ref()
            .is_none_or(|given| given.position(Column::Op).is_none() && given.0[0] != Column::Skip);
    let (stated, start) = stated_delimiter(head, start);
    let comments = !settings.no_comments || written;
    let sampler =
        Sampler { head, start, signs, queries: settings.queries, comments, frames: !written };
    let stated = settings.delimiter.or(stated).or(written.then_some(Delimiter::Tab));
    let style =
        (stated.map(Style::Delimited).or_else(|| Style::decoration(head))).unwrap_or_else(|| {
            Style::Delimited(sampler.delimiter(settings.format != Some(Format::Csv)))
        });
    let mut sample = sampler.sample(style);
    outline.body = start;
    let header = take_top(head, &mut sample.rows, style, written, settings, &mut outline)?;
    let signed = sample.rows.iter().any(|row| row.sign.is_some());
    // A deletion may lack its weight, and then does not show how wide the table is.
    if settings.last_wins {
        sample.rows.retain(|row| row.sign != Some(Op::Delete));
    }
    let rows = &sample.rows[..];
    let (raw_width, alike) = usual_width(rows);
    let width =
        rows.iter().filter(|row| row.fields.len() == raw_width).map(Row::filled).max().unwrap_or(0);

    let names = match &header {
        Some(header) => header_names(header, rows),
        None => names_elsewhere(head, style, rows, [width, raw_width], settings, &mut outline),
    };
    let columns = profiles(rows, width.max(names.len()).max(2));
    let sampled = Sampled { names, columns, complete: sample.complete };
    let (names, complete) = (&sampled.names[..], sample.complete);
    let shape = Shape { names, rows, columns: &sampled.columns, width, complete };
    let is_guess = !settings.places_ends()
        && !written
        && settings.format.is_none_or(|format| matches!(format, Format::Edges | Format::Csv));
    let refuse = |cause| Fault::line(header.as_ref().or(rows.first()).map_or(1, Row::line), cause);
    if is_guess && choose::best_pair(names).is_none_or(|pair| pair.evidence <= Evidence::Paired) {
        outline.warnings.extend(shape.doubt_matrix().map_err(refuse)?);
    }
    let mut reading = match names.is_empty() {
        true => sampled.bare(width, settings),
        // Under a comment, as in a bare list, weights and times may go by their place.
        false => sampled.named(&Settings {
            weights: settings.weights && header.is_some(),
            times: settings.times && header.is_some(),
            ..settings.clone()
        }),
    }
    .map_err(refuse)?;
    if header.is_none() && !names.is_empty() && settings.columns.is_none() {
        sampled.fill_values(&mut reading.columns, width, settings);
    }
    outline.warnings.append(&mut reading.warnings);

    let mut table = Table::new(&reading.columns, settings, &mut outline);
    outline.notes.extend(style.note());
    table.rules = sampled.rules(&reading.columns, settings, &mut outline);
    (table.style, table.usual_width) = (style, width);
    (table.comments, table.frames) = (comments, !written);
    if written {
        (table.rules.integer_ends, outline.precedent) = ([false; 2], None);
    }
    table.rules.decimal = decimal_mark(&table, rows)?;
    outline.warnings.extend(serial_dates(&table, names, rows));
    table.width = match &header {
        _ if settings.columns.is_some() => Width::Any,
        Some(_) => Width::AtMost(names.len()),
        None if rows.is_empty() && signed => Width::Any,
        None if rows.is_empty() => Width::AtMost(reading.columns.0.len()),
        None if alike < rows.len() && has_remarks(rows) => Width::Any,
        None => Width::Exactly(width.max(2)),
    };
    // Files that are joined end to end repeat the header as it stands, with or without row names.
    table.header = header.as_ref().map(|header| {
        let shift = names.len() - header.fields.len();
        [table.source, table.target].map(|end| header.field(end.wrapping_sub(shift)).to_vec())
    });
    let delimiter = style.delimiter();
    if signs
        && table.op.is_none()
        && (header.is_none() || style == Style::Delimited(Delimiter::Space) || signed)
    {
        (table.lead, outline.can_delete, outline.has_ops) = (Lead::Sign, true, signed);
    }
    if delimiter != Delimiter::Space && !written && sampled.columns[0].kind != choose::Kind::Integer
    {
        let opening = head.lines_from(outline.body).take_while(|line| is_comment(line.text));
        let above_rows = opening.filter(|line| header.is_none() && table.has_row_shape(line.text));
        table.commented_rows = Some(above_rows.count() as u64);
    }
    if is_guess && names.is_empty() && table.op.is_none() {
        let third_wanted = settings.weights || settings.times;
        table.suspicions = Suspicions::of(rows, complete, third_wanted, &mut outline.warnings)?;
        if settings.header == Some(false) {
            table.suspicions.forget_counts();
        }
    }
    if is_guess && outline.warnings.is_empty() && !signed {
        let is_bare = names.is_empty() && table.op.is_none() && table.lead != Lead::Letter;
        let bare_doubt =
            || shape.doubt_long_rows().or_else(|| choose::doubt_first_two(&sampled.columns));
        outline.warnings.extend(
            shape.doubt_lists([table.source, table.target]).or_else(|| is_bare.then(bare_doubt)?),
        );
    }

    if settings.format.is_none()
        && delimiter != Delimiter::Space
        && (header.is_some() || delimiter != Delimiter::Tab)
    {
        outline.format = Format::Csv;
    }
    outline.empty = rows.is_empty() && head.complete && !signed;
    outline.has_weights |= outline.empty && settings.weights;
    if let Some((first, count)) =
        declared_range(head).map_err(Fault::whole)?.filter(|_| !settings.two_sided)
    {
        outline.ids = Ids::range(first, count);
    }
    outline.notes.push(table.describe(names));
    Ok((table, outline))
}

/// Whether the rows follow the comment that a [`GraphWriter`](crate::GraphWriter) puts above an
/// edge list. Then nothing is left to guess, whatever the labels look like.
pub(crate) fn has_written_header(head: Head<'_>) -> bool {
    let values = head.opening_comments().last().and_then(|c| c.strip_prefix(b"source\ttarget"));
    matches!(values, Some(b"" | b"\tweight" | b"\ttime" | b"\tweight\ttime"))
        && head.content().next().is_some_and(|row| row.text.contains(&b'\t') || row.text[0] == b'"')
}

/// Whether rows of two integers go on with things that cannot be further vertices.
fn has_remarks(rows: &[Row<'_>]) -> bool {
    let remark = |field: &Field<'_>| !field.is_empty() && !value::is_integer(field);
    rows.iter().all(|row| row.has_integers([0, 1]) || row.filled() < 2)
        && rows.iter().any(|row| row.fields.iter().skip(2).any(remark))
}

/// A warning, if a named column of times holds what a spreadsheet makes of dates.
fn serial_dates(table: &Table, names: &[String], rows: &[Row<'_>]) -> Option<String> {
    /// The years 1970 to 2099, in days since 30 December 1899.
    const DAYS: Range<f64> = 25_569.0..73_051.0;
    let (column, first) = (table.time?, rows.first()?);
    let name = excerpt(names.get(column)?);
    let is_day = |row: &Row<'_>| {
        value::number(row.field(column), table.rules.decimal).is_ok_and(|time| DAYS.contains(&time))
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
    if table.rules.decimal.or(shown).is_some() || table.delimiter() != Delimiter::Semicolon {
        return Ok(table.rules.decimal.or(shown));
    }
    // Semicolons come from places where 1.234 is over a thousand, though not always.
    match values().find(|(_, field)| matches!(readings(field), [Some(a), Some(b)] if a != b)) {
        Some((row, field)) if field.contains(&b'.') => Err(Fault::line(
            row.line(),
            format!(
                "the point in {} may mark decimals or thousands; pass --decimal point or \
                 --decimal comma",
                excerpt(field)
            ),
        )),
        found => Ok(found.map(|_| Decimal::Comma)),
    }
}
