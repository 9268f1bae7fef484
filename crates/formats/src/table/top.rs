//! What stands above a table's rows, and the names that it gives to the columns.

use super::decoration::{Style, is_rule, is_type_row};
use super::fields::{self, Field};
use super::header;
use super::sample::{MOST_TITLES, Row, profiles, usual_width};
use crate::choose::{self, Evidence, Sampled};
use crate::error::{Fault, counted, excerpt};
use crate::lines::Head;
use crate::outline::Outline;
use crate::settings::Settings;
use crate::{Column, Columns, Delimiter, value};

/// Takes the titles and the header off the rows, and returns the header.
pub(super) fn take_top<'a>(
    head: Head<'_>,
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
    // In a printout, a rule sets off the header.
    let is_ruled = |row: &Row<'_>| {
        row.fields.len() == usual_width(rows).0
            && head.lines_from(row.end).next().is_some_and(|line| is_rule(line.text))
    };
    let is_printed = types.is_some() || rows.first().is_some_and(is_ruled);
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

/// A header's names, lined up with the data: R leaves the column of row names out of the header.
pub(super) fn header_names(header: &Row<'_>, rows: &[Row<'_>]) -> Vec<String> {
    let names = header.fields.iter().map(|name| value::text(name).into_owned());
    header::has_row_names(header, rows).then(String::new).into_iter().chain(names).collect()
}

/// The names of a table that has no header: those in its last opening comment, or in the input
/// before it. `widths` are the counts of fields that would fit the rows.
pub(super) fn names_elsewhere(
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
        // Prose such as "links from to" has the words too, so between spaces the others must be
        // known.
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
                "the comment {} may be a header; if so, pass --source {u} --target {v}, and if \
                 not, --source 1 --target 2",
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
