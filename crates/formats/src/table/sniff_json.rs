//! Works out which fields of JSON lines are which columns.

use super::decoration::Style;
use super::fields::Field;
use super::json;
use super::layout::Table;
use super::sample::MOST_ROWS;
use crate::choose::{self, MOST_COLUMNS, Profile, Sampled};
use crate::error::{Fault, excerpt};
use crate::lines::Head;
use crate::outline::Outline;
use crate::settings::Settings;
use crate::{Column, Delimiter, Format, value};

/// Reads the top of a file of JSON lines.
pub(crate) fn sniff_json(head: Head<'_>, settings: &Settings) -> Result<(Table, Outline), Fault> {
    let mut outline = Outline::new(Format::JsonLines, settings)?;
    let lines: Vec<_> =
        head.content().filter(|line| !line.text.starts_with(b"?")).take(MOST_ROWS).collect();
    let texts: Vec<_> = lines.iter().map(|line| json::standard(line.text)).collect();
    let (mut names, mut rows, mut has_lists) = (Vec::<String>::new(), Vec::new(), false);
    for (line, text) in lines.iter().zip(&texts) {
        let mut row = Vec::new();
        let outcome = json::for_each_field(text, &mut |name, value| {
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
