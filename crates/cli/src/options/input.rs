//! The options that say what to read.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graphsketch::MAX_VERTICES;
use graphsketch::engine::{self, Source};
use graphsketch::formats::{Columns, Decimal, Delimiter, Format};

use crate::console;

const HEADING: &str = "Input";

/// The files to read, and how.
#[derive(Clone, clap::Args)]
pub(crate) struct InputOptions {
    /// Graph files, read as one stream; `-` or none reads standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The files' format [default: from content and name]
    #[arg(long, value_name = "F", value_parser = format_parser(), help_heading = HEADING)]
    format: Option<Format>,
    /// The meaning of each column: source, target, weight, time, op, or _ to skip
    #[arg(long, value_name = "LIST", help_heading = HEADING)]
    columns: Option<Columns>,
    /// The vertices are the integers 0 to N-1 [default: those declared, else those named]
    #[arg(long, value_name = "N", help_heading = HEADING)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_VERTICES)))]
    vertices: Option<u32>,
    /// The vertices are the labels in this file, one a line
    #[arg(long, value_name = "FILE", conflicts_with = "vertices", help_heading = HEADING)]
    labels: Option<PathBuf>,
    /// Whether the first row names the columns [default: from content]
    #[arg(long, value_name = "yes|no", hide_possible_values = true, help_heading = HEADING)]
    #[arg(value_parser = PossibleValuesParser::new(["yes", "no"]).map(|word| word == "yes"))]
    header: Option<bool>,
    /// What separates columns: tab, comma, semicolon, pipe or space [default: from content]
    #[arg(long, value_name = "D", help_heading = HEADING)]
    delimiter: Option<Delimiter>,
    /// The decimal mark in weights and times [default: from content]
    #[arg(long, value_name = "point|comma", help_heading = HEADING)]
    decimal: Option<Decimal>,
    /// Let an edge's latest event decide whether it is present, instead of counting its copies
    #[arg(long, help_heading = HEADING)]
    last_wins: bool,
}

pub(crate) fn format_parser() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

impl InputOptions {
    /// The files, or standard input if none is given.
    pub(crate) fn source(&self) -> Source {
        if self.files.is_empty() && std::io::stdin().is_terminal() {
            console::note("reading standard input; end it with Ctrl-D");
        }
        let files =
            if self.files.is_empty() { Source::path("-") } else { Source::paths(&self.files) };
        files
            .format(self.format)
            .columns(self.columns.clone())
            .vertices(self.vertices)
            .labels(self.labels.clone())
            .header(self.header)
            .delimiter(self.delimiter)
            .decimal(self.decimal)
            .last_wins(self.last_wins)
    }
}

#[derive(clap::Args)]
pub(crate) struct Pairs {
    /// The pairs of vertices to ask about, one pair a line
    #[arg(long, value_name = "FILE")]
    pairs: PathBuf,
}

impl Pairs {
    pub(crate) fn get(&self) -> engine::Pairs {
        engine::Pairs::path(&self.pairs)
    }

    /// `source` and the file of pairs: all that an output may not replace.
    pub(crate) fn beside(&self, source: &Source) -> Source {
        source.clone().chain(Source::path(&self.pairs))
    }
}
