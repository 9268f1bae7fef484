//! DIMACS: comments `c ...`, a problem line `p KIND vertices edges`, then `e u v` or
//! `a u v weight`.

use super::parser::Parser;
use crate::choose::numbered_columns;
use crate::error::Fault;
use crate::labels::Ids;
use crate::lines::{Head, Line, words};
use crate::outline::Outline;
use crate::settings::Settings;
use crate::table::{Lead, Table, Width};
use crate::{Column, Columns, Format, value};

fn statements(head: Head<'_>) -> impl Iterator<Item = Line<'_>> {
    head.content().filter(|line| !line.text.starts_with(b"c"))
}

/// The problem line, its kind and its counts.
fn problem(head: Head<'_>) -> Option<(Line<'_>, &[u8], Vec<u64>)> {
    let line = statements(head).next()?;
    let mut words = words(line.text);
    let kind = words.next().filter(|&word| word == b"p").and(words.next())?;
    let counts = words.take(2).map(value::unsigned).collect::<Option<_>>()?;
    Some((line, kind, counts))
}

pub(super) fn has_problem_line(head: Head<'_>) -> bool {
    const KINDS: [&[u8]; 6] = [b"edge", b"edges", b"col", b"sp", b"max", b"min"];
    // `p q 3` is an edge between names, and so is `p q 3 4` unless what follows is DIMACS too.
    let is_statement = |line: Line<'_>| words(line.text).nth(1).is_some_and(value::is_digits);
    problem(head).is_some_and(|(_, kind, counts)| {
        let continues = statements(head).nth(1).is_some_and(is_statement);
        !value::is_digits(kind)
            && if KINDS.contains(&kind) {
                counts.len() == 2 || continues
            } else {
                counts.len() == 2 && continues
            }
    })
}

/// Whether every line is `e u v` or `a u v weight`, as when the problem line has been lost.
pub(super) fn has_only_edge_lines(head: Head<'_>) -> bool {
    let is_edge = |line: Line<'_>| match words(line.text).take(5).collect::<Vec<_>>()[..] {
        [b"e", u, v] | [b"e" | b"a", u, v, _] => value::is_digits(u) && value::is_digits(v),
        _ => false,
    };
    statements(head).nth(1).is_some() && statements(head).all(is_edge)
}

pub(super) fn open(head: Head<'_>, settings: &Settings) -> Result<(Parser, Outline), Fault> {
    let mut outline = Outline::new(Format::Dimacs, settings)?;
    let (line, kind, counts) =
        problem(head).map_or((None, &[][..], Vec::new()), |p| (Some(p.0), p.1, p.2));
    outline.body = line.map(|line| line.end).unwrap_or_default();
    let vertices = value::vertex_count(counts.first().copied().unwrap_or(0));
    outline.ids = Ids::range(1, vertices.map_err(|cause| Fault::line(outline.body.lines, cause))?);
    outline.rows = counts.get(1).map(|&edges| (edges, "edge"));
    if counts.is_empty() {
        outline.warnings.push("no line `p KIND VERTICES EDGES` gives the counts".into());
    }
    let first_edge = head.lines_from(outline.body).find_map(|line| match line.text {
        [b'a' | b'e', b' ' | b'\t', rest @ ..] => Some(words(rest).count()),
        [b'0'..=b'9', ..] => Some(words(line.text).count()),
        _ => None,
    });
    // Lines that describe vertices may fill the head; the kind of problem then tells the width.
    let width = first_edge.unwrap_or(match kind {
        b"sp" | b"max" => 3,
        b"min" => 5,
        _ => 2,
    });
    let mut usual = vec![Column::Source, Column::Target];
    if width > 2 {
        // A minimum-cost arc gives two bounds before its cost.
        usual.resize(if kind == b"min" { width - 1 } else { 2 }, Column::Skip);
        usual.push(Column::Weight);
    }
    let mut table =
        Table::new(&numbered_columns(Columns(usual), settings)?, settings, &mut outline);
    (table.lead, table.rules.first, table.usual_width) = (Lead::Letter, Some(1), width);
    table.width = first_edge.map_or(Width::Any, |width| Width::Exactly(width.max(2)));
    outline.notes.push(table.describe(&[]));
    Ok((Parser::Table(Box::new(table)), outline))
}
