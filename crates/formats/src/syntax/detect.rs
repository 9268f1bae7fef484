//! Tells the text formats apart.

use super::parser::Parser;
use super::{adjacency, dimacs, hmetis, konect, matrix, matrix_market, metis, pajek, sequence};
use crate::Format;
use crate::error::Fault;
use crate::lines::{Boundary, Head};
use crate::outline::Outline;
use crate::settings::Settings;
use crate::table;

/// Reads the header of a text input called `name`.
pub(crate) fn open(
    head: Head<'_>,
    name: &str,
    settings: &Settings,
) -> Result<(Parser, Outline), Fault> {
    let format = match settings.format {
        // These two also say what 0 and 1 mean in any other table.
        Some(Format::DynGraph | Format::ZeppelinText) if table::is_json(head) => Format::JsonLines,
        Some(format) => format,
        None => detect(head, name, settings)?,
    };
    match format {
        Format::Konect => konect::open(head, settings),
        Format::MatrixMarket => matrix_market::open(head, settings),
        Format::Metis => metis::open(head, settings),
        Format::Dimacs => dimacs::open(head, settings),
        Format::Pajek => pajek::open(head, settings),
        Format::Hmetis => hmetis::open(head, settings),
        Format::DynGraph | Format::ZeppelinText => sequence::open(head, format, settings),
        Format::Adjacency => adjacency::open(head, settings),
        Format::Matrix => matrix::open(head, settings),
        Format::JsonLines => {
            let (table, outline) = table::sniff_json(head, settings)?;
            Ok((Parser::Table(Box::new(table)), outline))
        }
        Format::Edges | Format::Csv | Format::Zeppelin | Format::Parquet => {
            let (table, outline) = table::sniff(head, Boundary::default(), settings)?;
            Ok((Parser::Table(Box::new(table)), outline))
        }
    }
}

/// The format that the content shows or, where it could be several, that the name suggests.
fn detect(head: Head<'_>, name: &str, settings: &Settings) -> Result<Format, Fault> {
    let bannered = matrix_market::has_banner(head) || konect::has_banner(head);
    if table::has_written_header(head) && !bannered {
        return Ok(Format::Edges);
    }
    let named = Format::named_by(name);
    let begins_object = head.content().next().is_none_or(|line| line.text.starts_with(b"{"));
    if table::is_json(head) || (named == Some(Format::JsonLines) && begins_object) {
        return Ok(Format::JsonLines);
    }
    refuse_foreign(head)?;
    let tabular =
        settings.places_ends() || settings.delimiter.is_some() || settings.header.is_some();
    Ok(match named {
        _ if matrix_market::has_banner(head) => Format::MatrixMarket,
        _ if konect::has_banner(head) => Format::Konect,
        _ if pajek::has_section(head) => Format::Pajek,
        _ if dimacs::has_problem_line(head) => Format::Dimacs,
        _ if tabular || head.content().next().is_none() => Format::Edges,
        _ if dimacs::has_only_edge_lines(head) => Format::Dimacs,
        Some(format @ (Format::MatrixMarket | Format::Hmetis | Format::Adjacency)) => format,
        _ if metis::fits(head, named == Some(Format::Metis)) => Format::Metis,
        _ => Format::Edges,
    })
}

/// Names the text formats whose first line would otherwise pass for an edge.
fn refuse_foreign(head: Head<'_>) -> Result<(), Fault> {
    let mut content = head.content();
    let Some(line) = content.next() else { return Ok(()) };
    let start = line.text[..line.text.len().min(200)].to_ascii_lowercase();
    let begins =
        |prefixes: &[&str]| prefixes.iter().any(|prefix| start.starts_with(prefix.as_bytes()));
    let opens = |bracket: u8| {
        start.contains(&bracket)
            || content.clone().next().is_some_and(|next| next.text == [bracket])
    };
    let what = if begins(&["<?xml", "<!doctype", "<html", "<graphml", "<gexf"]) {
        "XML or HTML"
    } else if begins(&["{\"", "{ \"", "[{", "[ {", "[["]) || matches!(&start[..], b"{" | b"[") {
        let cause = "this looks like one JSON document, which is not read; write an object a line, \
                     as `jq -c '.[]'` or `jq -c '.links[]'` does, or if it is a printed matrix, \
                     pass --format matrix";
        return Err(Fault::line(line.number(), cause));
    } else if (begins(&["graph"]) && opens(b'[') && !opens(b'{')) || begins(&["creator \""]) {
        "GML"
    } else if begins(&["graph", "digraph", "strict "]) && opens(b'{') && !start.contains(&b'}')
        || begins(&["digraph "])
    {
        "Graphviz DOT"
    } else if begins(&["nodedef>", "dl n=", "dl n ="]) {
        "GDF or UCINET DL"
    } else if begins(&["version https://git-lfs"]) {
        return Err(Fault::whole("this is a Git LFS pointer and not the data; run `git lfs pull`"));
    } else {
        return Ok(());
    };
    Err(Fault::line(
        line.number(),
        format!(
            "this looks like {what}, which is not read; export an edge list or CSV, or pass \
             --format edges if it is one"
        ),
    ))
}
