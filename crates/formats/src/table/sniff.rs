//! Works out the layout of an edge list or a CSV file.

use std::ops::Range;

use super::decoration::{Style, is_type_row};
use super::fields::{self, Field};
use super::layout::{Lead, Table, Width};
use super::sample::{MOST_ROWS, MOST_TITLES, Row, Sampler, profiles, usual_width};
use super::shape::Shape;
use super::suspicions::Suspicions;
use super::{header, json};
use crate::choose::{self, Evidence, MOST_COLUMNS, Profile, Sampled};
use crate::error::{Fault, counted, excerpt};
use crate::labels::Ids;
use crate::lines::{Boundary, Head, declared_range, is_comment};
use crate::outline::Outline;
use crate::settings::Settings;
use crate::{Column, Columns, Decimal, Delimiter, Format, value};
use graphsketch_model::Op;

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
    let header = take_top(&mut sample.rows, style, written, settings, &mut outline)?;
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

/// Takes the titles and the header off the rows, and returns the header.
fn take_top<'a>(
    rows: &mut Vec<Row<'a>>,
    style: Style,
    written: bool,
    settings: &Settings,
    outline: &mut Outline,
) -> Result<Option<Row<'a>>, Fault> {
    let types = rows.iter().take(3).skip(1).position(|row| is_type_row(&row.fields));
    let types = types.filter(|_| style == Style::Bordered).map(|at| rows.remove(at + 1));
    let number =
        |role| Some(value::unsigned(settings.choice(role)?.as_bytes())?.checked_sub(1)? as usize);
    let end = |role| number(role).or_else(|| settings.columns.as_ref()?.position(role));
    let ends = end(Column::Source).zip(end(Column::Target)).map(|(u, v)| [u, v]);
    let has_choice = |row: &Row<'_>| row.filled() > 1 && has_chosen_name(&row.fields, settings);
    let chosen = rows
        .iter()
        .take(MOST_TITLES)
        .position(has_choice)
        .filter(|_| settings.header != Some(false));
    let is_printed = style == Style::Bordered
        && rows.first().is_some_and(|row| types.is_some() || !row.has_integers([0, 1]));
    let top = match chosen {
        Some(titles) => header::Top { titles, header: true, warning: None },
        None => {
            let forced =
                settings.header.or(written.then_some(false)).or(is_printed.then_some(true));
            header::find(rows, forced, ends, style.delimiter())?
        }
    };
    let mut above: Vec<_> = rows.drain(..top.titles + usize::from(top.header)).collect();
    outline.body = types.as_ref().or(above.last()).map_or(outline.body, |row| row.end);
    outline.warnings.extend(top.warning);
    let header = above.pop_if(|_| top.header);
    if let Some(title) = above.first() {
        let (titles, text) = (
            counted(top.titles as u64, "title line"),
            excerpt(title.fields[..title.filled()].join(&b' ')),
        );
        outline.warnings.push(format!("{titles} skipped, from line {}: {text}", title.line()));
    }
    rows.retain(|row| header.as_ref().is_none_or(|header| header.fields != row.fields));
    Ok(header)
}

/// Whether one of the fields is a name by which the settings choose a column.
fn has_chosen_name(fields: &[Field<'_>], settings: &Settings) -> bool {
    let mut names = settings
        .chosen
        .iter()
        .map(|choice| choice.1.trim())
        .filter(|name| !value::is_digits(name.as_bytes()));
    names.any(|name| {
        fields.iter().any(|field| value::text(field).to_lowercase() == name.to_lowercase())
    })
}

/// Reads the top of a file of JSON lines.
pub(crate) fn sniff_json(head: Head<'_>, settings: &Settings) -> Result<(Table, Outline), Fault> {
    let mut outline = Outline::new(Format::JsonLines, settings)?;
    let lines: Vec<_> =
        head.content().filter(|line| !line.text.starts_with(b"?")).take(MOST_ROWS).collect();
    let (mut names, mut rows, mut has_lists) = (Vec::<String>::new(), Vec::new(), false);
    for line in &lines {
        let mut row = Vec::new();
        let outcome = json::for_each_field(line.text, &mut |name, value| {
            has_lists |= value.get().starts_with('[');
            let known = names.iter().position(|known| known == name);
            if json::is_compound(value) || (known.is_none() && names.len() == MOST_COLUMNS) {
                return name.len() < 256;
            }
            let column = known.unwrap_or(names.len());
            names.extend(known.is_none().then(|| name.to_owned()));
            row.resize(row.len().max(column + 1), Field::default());
            row[column] = json::text(value).unwrap_or_default();
            false
        });
        match outcome {
            Ok(()) => rows.push(row),
            Err(cause) if rows.is_empty() && !settings.skip_bad_lines => {
                return Err(Fault::line(line.number(), cause));
            }
            Err(_) => {}
        }
    }
    let complete = head.complete && lines.len() < MOST_ROWS;
    // A field that the first objects lack may come later.
    for (role, name) in settings.chosen.iter().filter(|_| !complete || rows.is_empty()) {
        let is_known = names.iter().any(|known| known.eq_ignore_ascii_case(name.trim()));
        if !is_known
            && !value::is_digits(name.as_bytes())
            && (rows.is_empty() || *role == Column::Op)
        {
            outline.warnings.extend(
                (!rows.is_empty())
                    .then(|| format!("the first objects have no field {}", excerpt(name))),
            );
            names.push(name.trim().to_owned());
        }
    }
    if rows.is_empty() && names.len() < 2 {
        names.extend(["source", "target"].map(String::from));
    }
    let values = |column: usize| {
        rows.iter().map(|row| row.get(column).map_or(&[][..], |field| field)).collect()
    };
    let columns = (0..names.len()).map(|column| Profile::new(values(column))).collect();
    let sampled = Sampled { names, columns, complete };
    if has_lists && !settings.places_ends() && choose::best_pair(&sampled.names).is_none() {
        return Err(Fault::whole(
            "this JSON may keep its edges in lists; write an object for each edge, one a line, as \
             `jq -c '.links[]'` does, or name the ends with --source and --target",
        ));
    }
    let reading = sampled.named(settings).map_err(Fault::whole)?;
    let mut table = Table::new(&reading.columns, settings, &mut outline);
    table.rules = sampled.rules(&reading.columns, settings, &mut outline);
    table.style = Style::Delimited(Delimiter::Space);
    let used = [Some(table.source), Some(table.target), table.op, table.weight, table.time];
    if used.iter().flatten().any(|&column| column >= sampled.names.len()) {
        return Err(Fault::whole("--columns lists more columns than the objects have fields"));
    }
    table.json = Some(used.map(|column| Some(sampled.names[column?].clone())));
    outline.warnings.extend(reading.warnings);
    outline.empty = rows.is_empty() && head.complete;
    outline.has_weights |= outline.empty && settings.weights;
    outline.notes.push(table.describe(&sampled.names));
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

/// A header's names, lined up with the data: R leaves the column of row names out of the header.
fn header_names(header: &Row<'_>, rows: &[Row<'_>]) -> Vec<String> {
    let names = header.fields.iter().map(|name| value::text(name).into_owned());
    header::has_row_names(header, rows).then(String::new).into_iter().chain(names).collect()
}

/// The names of a table that has no header: those in its last opening comment, or in the input
/// before it. `widths` are the counts of fields that would fit the rows.
fn names_elsewhere(
    head: Head<'_>,
    style: Style,
    rows: &[Row<'_>],
    widths: [usize; 2],
    settings: &Settings,
    outline: &mut Outline,
) -> Vec<String> {
    let fits = |count: usize| widths.contains(&count) || rows.is_empty();
    let comment =
        head.opening_comments().filter(|comment| !comment.is_empty()).last().unwrap_or_default();
    let delimiter = Some(style.delimiter()).filter(|delimiter| comment.contains(&delimiter.byte()));
    let fields =
        fields::split_line(comment, delimiter.unwrap_or(Delimiter::Space)).unwrap_or_default();
    let names: Vec<_> = fields.iter().map(|name| value::text(name).into_owned()).collect();
    let pair = choose::best_pair(&names).filter(|pair| pair.evidence > Evidence::Measure);
    if fits(names.len()) && has_chosen_name(&fields, settings) {
        return names;
    }
    if let Some(pair) = pair.filter(|_| fits(names.len()) && settings.columns.is_none()) {
        // Prose such as "links from to" has the words too, so between spaces the others must be known.
        let sampled = Sampled { names, columns: profiles(rows, fields.len()), complete: false };
        let known = sampled.roles_by_name(&Columns(vec![Column::Skip; fields.len()]));
        let is_known = |column: usize| {
            known.iter().any(|known| known.1 == column)
                || choose::is_label_heading(&fields[column])
                || sampled.columns[column].is_counter()
        };
        if delimiter.is_some_and(|one| one != Delimiter::Space)
            || (0..pair.ends[0].min(pair.ends[1])).all(is_known)
        {
            return sampled.names;
        }
        if !settings.places_ends() {
            let [u, v] = pair.ends.map(|end| end + 1);
            outline.warnings.push(format!(
                "the comment {} may be a header; if so, pass --source {u} --target {v}, and if not, --source 1 --target 2",
                excerpt(comment)
            ));
        }
    }
    let Some(before) =
        settings.precedent.as_ref().filter(|before| widths.contains(&before.names.len()))
    else {
        return Vec::new();
    };
    let by_name = settings.chosen.iter().any(|choice| !value::is_digits(choice.1.as_bytes()));
    if before.header_only || by_name {
        return before.names.clone();
    }
    let ends = [Column::Source, Column::Target]
        .map(|role| before.columns.position(role).map_or(0, |end| end + 1));
    if ends[0] + ends[1] != 3 && !settings.places_ends() {
        outline.warnings.push(format!(
            "it has no header, so its first two columns were read as the ends; if it continues the \
             input before it, pass --source {} --target {}",
            ends[0], ends[1]
        ));
    }
    Vec::new()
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
                "the point in {} may mark decimals or thousands; pass --decimal point or --decimal comma",
                excerpt(field)
            ),
        )),
        found => Ok(found.map(|_| Decimal::Comma)),
    }
}
