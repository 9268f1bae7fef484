//! The two formats whose rows are `flag u v`. DynGraphLab's begins `# vertices updates`, and 1
//! inserts. GraphZeppelin's begins `vertices updates`, 0 inserts, and the flags may be left out.

use super::parser::Parser;
use crate::error::{Fault, excerpt};
use crate::labels::Ids;
use crate::lines::{Head, counts, words};
use crate::ops::Ops;
use crate::outline::Outline;
use crate::settings::Settings;
use crate::table::{self, Table, Width};
use crate::{Column, Columns, Format, value};

pub(super) fn open(
    head: Head<'_>,
    format: Format,
    settings: &Settings,
) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(format, settings)?;
    let ops = if format == Format::DynGraph { Ops::OneInserts } else { Ops::ZeroInserts };
    let pair = |text| <[u64; 2]>::try_from(counts(text)?).ok();
    let first = head.content().next();
    let commented =
        head.lines().next().and_then(|line| Some((line.number(), pair(line.comment()?)?)));
    let bare = first
        .filter(|_| settings.header != Some(false))
        .and_then(|line| Some((line, pair(line.text)?)));
    outline.body = bare.map(|bare| bare.0.end).unwrap_or_default();
    let header = bare.map(|(line, counts)| (line.number(), counts)).or(commented);
    let row = head
        .lines_from(outline.body)
        .find(|line| line.comment().is_none() && !line.text.starts_with(b"?"));
    let width = row.map_or(3, |line| words(line.text).count());

    let plain = row.is_none_or(|line| {
        words(line.text).take(2).filter(|word| value::is_digits(word)).count() == 2
    });
    let placed = settings.columns.is_some() || !settings.chosen.is_empty();
    let mut table = if placed || (!plain && header.is_none()) {
        // Any table may use a format's meaning of 0 and 1.
        let table;
        (table, outline) = table::sniff(head, outline.body, settings)?;
        if let Some(line) = row.filter(|_| !outline.has_ops && !placed) {
            let cause = format!(
                "expected a flag and two vertices, found {}; see --columns",
                excerpt(line.text)
            );
            return Err(Fault::line(line.number(), cause));
        }
        table
    } else {
        let flagged = format == Format::DynGraph || width > 2;
        let mut columns =
            [Column::Op, Column::Source, Column::Target][usize::from(!flagged)..].to_vec();
        let wanted = [(settings.weights, Column::Weight), (settings.times, Column::Time)];
        columns.extend(
            wanted.iter().filter(|one| one.0).map(|one| one.1).take(width.saturating_sub(3)),
        );
        let mut table = Table::new(&Columns(columns), settings, &mut outline);
        // A deletion often leaves out the weight or time that an insertion has.
        (table.usual_width, table.width) =
            (width, if flagged { Width::AtMost(width.max(5)) } else { Width::Exactly(2) });
        table.rules.first = header.and(Some(0));
        outline.notes.push(table.describe(&[]));
        table
    };
    table.rules.ops = ops;
    if let Some((line, [vertices, updates])) = header {
        let vertices = value::vertex_count(vertices).map_err(|cause| Fault::line(line, cause))?;
        (outline.ids, outline.rows) = (Ids::range(0, vertices), Some((updates, "update")));
    }
    Ok((Parser::Table(Box::new(table)), outline))
}
