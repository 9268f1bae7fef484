use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graphsketch::formats::{
    self, Columns, Decimal, Delimiter, Format, Input, Labels, Reader, ReaderBuilder,
};
use graphsketch::sketches::saved::MAGIC;
use graphsketch::{MAX_VERTICES, Vertex};

use crate::console;
use crate::failure::{Failure, Result};

const HEADING: &str = "Input";

/// The files to read, and how.
#[derive(Clone, clap::Args)]
pub(crate) struct InputOptions {
    /// Graph files, read as one stream; `-` or none reads standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// The files' format [default: from content and name]
    #[arg(long, value_name = "F", value_parser = format_parser(), help_heading = HEADING)]
    pub(crate) format: Option<Format>,
    /// The meaning of each column: source, target, weight, time, op, or _ to skip
    #[arg(long, value_name = "LIST", help_heading = HEADING)]
    pub(crate) columns: Option<Columns>,
    /// The vertices are the integers 0 to N-1 [default: those declared, else those named]
    #[arg(long, value_name = "N", help_heading = HEADING)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_VERTICES)))]
    pub(crate) vertices: Option<u32>,
    /// The vertices are the labels in this file, one a line
    #[arg(long, value_name = "FILE", conflicts_with = "vertices", help_heading = HEADING)]
    pub(crate) labels: Option<PathBuf>,
    /// Whether the first row names the columns [default: from content]
    #[arg(long, value_name = "yes|no", hide_possible_values = true, help_heading = HEADING)]
    #[arg(value_parser = PossibleValuesParser::new(["yes", "no"]).map(|word| word == "yes"))]
    pub(crate) header: Option<bool>,
    /// What separates columns: tab, comma, semicolon, pipe or space [default: from content]
    #[arg(long, value_name = "D", help_heading = HEADING)]
    pub(crate) delimiter: Option<Delimiter>,
    /// The decimal mark in weights and times [default: from content]
    #[arg(long, value_name = "point|comma", help_heading = HEADING)]
    pub(crate) decimal: Option<Decimal>,
}

pub(crate) fn format_parser() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

fn is_saved_sketch(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MAGIC
}

impl InputOptions {
    /// A reader with these options set.
    pub(crate) fn builder(&self) -> Result<ReaderBuilder> {
        let builder = Reader::builder()
            .format(self.format)
            .columns(self.columns.clone())
            .vertices(self.vertices)
            .header(self.header)
            .delimiter(self.delimiter)
            .decimal(self.decimal);
        Ok(match &self.labels {
            Some(path) => builder.labels(Labels::from_list(Input::path(path))?),
            None => builder,
        })
    }

    pub(crate) fn inputs(&self) -> Result<Vec<Input>> {
        let files = self.arguments()?;
        if let Some(file) = files.iter().find(|file| is_saved_sketch(file)) {
            let why = "it is a saved sketch, which only the command that it was built for can read";
            return Err(Failure::input(why).at(file.display()));
        }
        Ok(files.iter().map(Input::argument).collect())
    }

    /// The files, or `-` if none is given.
    pub(crate) fn arguments(&self) -> Result<Vec<PathBuf>> {
        if self.files.iter().filter(|file| *file == "-").count() > 1 {
            return Err(Failure::usage("standard input (-) can be read only once"));
        }
        if !self.files.is_empty() {
            return Ok(self.files.clone());
        }
        if std::io::stdin().is_terminal() {
            console::note("reading standard input; end it with Ctrl-D");
        }
        Ok(vec!["-".into()])
    }

    /// Every file that will be read.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().chain(&self.labels).cloned().collect()
    }
}

#[derive(clap::Args)]
pub(crate) struct Pairs {
    /// The pairs of vertices to ask about, one pair a line
    #[arg(long, value_name = "FILE")]
    pub(crate) pairs: PathBuf,
}

impl Pairs {
    /// Finds a mistyped name before a long pass over the graph.
    pub(crate) fn check(&self) -> Result<()> {
        if self.pairs == Path::new("-") {
            return Err(Failure::usage("--pairs takes a file; standard input is for the graph"));
        }
        let found = std::fs::metadata(&self.pairs);
        found.map(drop).map_err(|error| Failure::input(error).at(self.pairs.display()))
    }

    pub(crate) fn read(&self, labels: &Labels) -> Result<Vec<(Vertex, Vertex)>> {
        Ok(formats::read_pairs(Input::path(&self.pairs), labels)?)
    }
}
