//! KONECT: `% sym|asym|bip KIND`, then perhaps `% edges rows columns`, then `u v [weight [time]]`.

use super::parser::Parser;
use crate::choose::numbered_columns;
use crate::error::Fault;
use crate::labels::{IdRange, Ids};
use crate::lines::{Head, counts, words};
use crate::outline::{Outline, TWO_SIDES};
use crate::settings::Settings;
use crate::table::{Table, Width};
use crate::{Column, Columns, Format, value};

/// The structure and the kind of weights that the first line gives.
fn banner(head: Head<'_>) -> Option<(&[u8], &[u8])> {
    let line = head.lines().next().filter(|line| line.text.starts_with(b"%"))?;
    match words(line.comment()?).take(4).collect::<Vec<_>>()[..] {
        [structure @ (b"sym" | b"asym" | b"bip")] => Some((structure, b"")),
        [structure @ (b"sym" | b"asym" | b"bip"), kind, ..] => Some((structure, kind)),
        _ => None,
    }
}

pub(super) fn has_banner(head: Head<'_>) -> bool {
    banner(head).is_some()
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(Format::Konect, settings)?;
    let (structure, kind) = banner(head).unwrap_or_default();
    let rows = || head.content().map(|line| words(line.text));
    let width = rows().next().map_or(2, Iterator::count);
    // Under these kinds the third column counts copies or is a placeholder, so -1 can only delete.
    let counts_copies = matches!(kind, b"dynamic" | b"unweighted" | b"positive");
    let third = if kind == b"dynamic" { Column::Op } else { Column::Weight };
    let usual = Columns(
        [Column::Source, Column::Target, third, Column::Time][..width.clamp(2, 4)].to_vec(),
    );
    let mut table = Table::new(&numbered_columns(usual, settings)?, settings, &mut outline);
    table.usual_width = width;
    if settings.columns.is_none() && settings.chosen.is_empty() {
        // A row may leave out its weight. A file without any has no way to delete, and is read
        // faster.
        let never_deletes = kind == b"unweighted" && width == 2;
        (table.width, table.rules.default_weight) =
            (Width::AtMost(if never_deletes { 2 } else { width.max(4) }), Some(1.0));
        if counts_copies && !never_deletes {
            table.sign_column(2, &mut outline);
            outline.has_ops |= rows().any(|mut row| row.nth(2) == Some(b"-1"));
        }
    }
    outline.ids.two_sided = structure == b"bip" || settings.two_sided;
    let from_one = rows().flat_map(|row| row.take(2)).all(|id| value::index(id, 1).is_ok());
    if let Some(sizes) = head.opening_comments().nth(1).and_then(counts) {
        outline.rows = sizes.first().map(|&edges| (edges, "edge"));
        if let ([_, left, right], true) = (&sizes[..], from_one) {
            outline.ids = declared(*left, *right, outline.ids.two_sided)
                .map_err(|cause| Fault::line(2, cause))?;
        }
    }
    if outline.ids.two_sided {
        outline.notes.push(TWO_SIDES.into());
    }
    outline.empty = head.complete && rows().next().is_none();
    outline.notes.push(table.describe(&[]));
    Ok((Parser::Table(Box::new(table)), outline))
}

/// Ids from 1, with one range for both ends or a range for each.
pub(super) fn declared(left: u64, right: u64, two_sided: bool) -> Result<Ids, String> {
    if !two_sided {
        return Ok(Ids::range(1, value::vertex_count(left.max(right))?));
    }
    value::vertex_count(left.saturating_add(right))?;
    Ok(Ids {
        declared: Some(IdRange { first: 1, count: left as u32, right: Some(right as u32) }),
        two_sided,
    })
}
