//! The text formats: telling them apart, and reading each one's header.

mod dimacs;
mod hmetis;
mod konect;
pub(crate) mod lines;
mod matrix_market;
mod metis;
mod pajek;
mod sequence;

use self::lines::{Boundary, Head, next_line};
use crate::Format;
use crate::builder::Settings;
use crate::error::Fault;
use crate::labels::Ids;
use crate::piece::Piece;
use crate::table::{self, Table};

/// What the beginning of an input says about the rest.
pub(crate) struct Outline {
    pub format: Format,
    pub ids: Ids,
    /// The count that the header gives, and what it counts.
    pub rows: Option<(u64, &'static str)>,
    /// Where the parser starts.
    pub body: Boundary,
    pub can_delete: bool,
    pub has_ops: bool,
    pub has_weights: bool,
    pub has_times: bool,
    /// Whether there is known to be no row at all.
    pub empty: bool,
    /// Parts of the line that says how the input was read.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Outline {
    pub(crate) fn new(format: Format, settings: &Settings) -> Result<Self, Fault> {
        let listed =
            matches!(format, Format::Metis | Format::Hmetis | Format::Pajek | Format::Zeppelin);
        if listed && settings.columns.is_some() {
            return Err(Fault::whole(format!(
                "the {format} format has no columns to choose; leave out --columns, or pass --format edges"
            )));
        }
        Ok(Self {
            format,
            ids: Ids::default(),
            rows: None,
            body: Boundary::default(),
            can_delete: false,
            has_ops: false,
            has_weights: false,
            has_times: false,
            empty: false,
            notes: Vec::new(),
            warnings: Vec::new(),
        })
    }

    pub(crate) fn description(&self) -> String {
        match self.notes.is_empty() {
            true => self.format.to_string(),
            false => format!("{} ({})", self.format, self.notes.join("; ")),
        }
    }
}

pub(crate) enum Parser {
    Table(Table),
    Lines(Box<dyn LineParser>),
}

/// The parser of a format in which a line's meaning depends on the lines above it.
pub(crate) trait LineParser: Send {
    fn line(&mut self, line: &[u8], piece: &mut Piece) -> Result<(), String>;

    /// Adds the warnings that need the whole input.
    fn finish(&self, _warnings: &mut Vec<String>) {}
}

impl Parser {
    /// Adds the updates of the text that follows what was parsed last, up to the first wrong line.
    pub(crate) fn parse_in_order(&mut self, text: &[u8], piece: &mut Piece) {
        let parser = match self {
            Self::Table(table) => return table.parse(text, piece),
            Self::Lines(parser) => parser,
        };
        let mut at = 0;
        while at < text.len() {
            let (line, next) = next_line(text, at);
            let before = piece.updates.len();
            if let Err(cause) = parser.line(line, piece) {
                return piece.break_off_at(before, piece.lines, cause);
            }
            (at, piece.lines) = (next, piece.lines + 1);
        }
    }
}

/// Reads the header of a text input called `name`.
pub(crate) fn open(
    head: Head<'_>,
    name: &str,
    settings: &Settings,
) -> Result<(Parser, Outline), Fault> {
    let format = settings.format.map_or_else(|| detect(head, name, settings), Ok)?;
    match format {
        Format::Konect => konect::open(head, settings),
        Format::MatrixMarket => matrix_market::open(head, settings),
        Format::Metis => metis::open(head, settings),
        Format::Dimacs => dimacs::open(head, settings),
        Format::Pajek => pajek::open(head, settings),
        Format::Hmetis => hmetis::open(head, settings),
        Format::DynGraph | Format::ZeppelinText => sequence::open(head, format, settings),
        Format::Edges | Format::Csv | Format::Zeppelin => {
            let (table, outline) = table::sniff(head, Boundary::default(), settings)?;
            Ok((Parser::Table(table), outline))
        }
    }
}

/// The format that the content shows or, where it could be several, that the name suggests.
fn detect(head: Head<'_>, name: &str, settings: &Settings) -> Result<Format, Fault> {
    let bannered = matrix_market::has_banner(head) || konect::has_banner(head);
    if table::has_written_header(head) && !bannered {
        return Ok(Format::Edges);
    }
    refuse_foreign(head)?;
    let named = Format::named_by(name);
    let tabular =
        settings.columns.is_some() || settings.delimiter.is_some() || settings.header.is_some();
    Ok(match named {
        _ if matrix_market::has_banner(head) => Format::MatrixMarket,
        _ if konect::has_banner(head) => Format::Konect,
        _ if pajek::has_section(head) => Format::Pajek,
        _ if dimacs::has_problem_line(head) => Format::Dimacs,
        _ if tabular || head.content().next().is_none() => Format::Edges,
        _ if dimacs::has_only_edge_lines(head) => Format::Dimacs,
        Some(format @ (Format::MatrixMarket | Format::Hmetis)) => format,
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
    } else if begins(&["{\"", "{ \"", "[{", "[["]) || matches!(&start[..], b"{" | b"[") {
        "JSON"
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
            "this looks like {what}, which is not read; export an edge list or CSV, or pass --format edges if it is one"
        ),
    ))
}
