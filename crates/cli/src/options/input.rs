//! The options that say what to read.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graphsketch::MAX_VERTICES;
use graphsketch::engine::{self, Source};
use graphsketch::formats::{Columns, DateOrder, Decimal, Delimiter, Format};

use crate::console;

const HEADING: &str = "Input";

/// The files to read, and how.
#[derive(Clone, clap::Args)]
pub(crate) struct InputOptions {
    /// Graph files or folders, read as one stream; `-` or none reads standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The files' format [default: from content and name]
    #[arg(long, value_name = "F", value_parser = parser_of(Format::READABLE), help_heading = HEADING)]
    format: Option<Format>,
    /// The column of one end, by name or by number from 1; in JSON, a.b is a nested field
    #[arg(long, value_name = "C", help_heading = HEADING)]
    source: Option<String>,
    /// The column of the other end
    #[arg(long, value_name = "C", help_heading = HEADING)]
    target: Option<String>,
    /// The column of the weights
    #[arg(long, value_name = "C", help_heading = HEADING)]
    weight: Option<String>,
    /// The column of the times
    #[arg(long, value_name = "C", help_heading = HEADING)]
    time: Option<String>,
    /// The column that says whether a row inserts or deletes
    #[arg(long, value_name = "C", help_heading = HEADING)]
    op: Option<String>,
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
    /// The order in dates that do not start with the year
    #[arg(long, value_name = "dmy|mdy", help_heading = HEADING)]
    date_order: Option<DateOrder>,
    /// Words that stand for no value, such as NA,None; such an end is no vertex
    #[arg(long, value_name = "WORDS", allow_negative_numbers = true, help_heading = HEADING)]
    missing: Option<String>,
    /// Sources and targets are different things, even where their ids are equal
    #[arg(long, help_heading = HEADING)]
    two_sided: bool,
    /// Labels that differ only in case, Unicode form or width are one vertex
    #[arg(long, help_heading = HEADING)]
    fold_labels: bool,
    /// Lines that begin with #, % or // are rows
    #[arg(long, help_heading = HEADING)]
    no_comments: bool,
    /// Count and report the rows that cannot be read, and go on
    #[arg(long, help_heading = HEADING)]
    skip_bad_lines: bool,
    /// Leave out lighter edges; their vertices stay
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = HEADING)]
    weight_at_least: Option<f64>,
    /// Leave out heavier edges; their vertices stay
    #[arg(long, value_name = "X", allow_negative_numbers = true, help_heading = HEADING)]
    weight_at_most: Option<f64>,
    /// Let an edge's latest event decide whether it is present, instead of counting its copies
    #[arg(long, help_heading = HEADING)]
    last_wins: bool,
}

/// Parses a format that can be written.
pub(crate) fn format_parser() -> impl TypedValueParser<Value = Format> {
    parser_of(&[Format::ALL, &[Format::Parquet, Format::JsonLines]].concat())
}

fn parser_of(formats: &[Format]) -> impl TypedValueParser<Value = Format> + use<> {
    let names = formats.iter().map(|format| format.name());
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
        let words = |list: &str| list.split(',').map(|word| word.trim().to_owned()).collect();
        files
            .format(self.format)
            .columns(self.columns.clone())
            .vertices(self.vertices)
            .labels(self.labels.clone())
            .header(self.header)
            .delimiter(self.delimiter)
            .decimal(self.decimal)
            .source(self.source.clone())
            .target(self.target.clone())
            .weight(self.weight.clone())
            .time(self.time.clone())
            .op(self.op.clone())
            .missing(self.missing.as_deref().map(words))
            .date_order(self.date_order)
            .two_sided(self.two_sided)
            .fold_labels(self.fold_labels)
            .no_comments(self.no_comments)
            .skip_bad_lines(self.skip_bad_lines)
            .weight_at_least(self.weight_at_least)
            .weight_at_most(self.weight_at_most)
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
