//! The `convert` command.

use std::path::PathBuf;

use graphsketch::engine::{Conversion, Engine, Error};
use graphsketch::formats::Format;

use crate::options::input::{InputOptions, format_parser};
use crate::options::output::Output;

/// Rewrite a graph in another format
///
/// edges, csv, jsonl, parquet, dyngraph, zeppelin and zeppelin-text keep the stream, with its order
/// and deletions.
/// konect, mtx, metis, dimacs and pajek hold the graph that remains at the end, which is sorted in
/// the temporary folder if it is large. Weights and times are kept where the input names them and
/// the output has a place.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch convert links.csv -o links.mtx --write-labels links.labels")]
#[command(mut_arg("output", |o| o.required(true).help("The file to write, or `-` for standard output")))]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputOptions,
    /// The format to write [default: from the output's name, else edges]
    #[arg(long, value_name = "F", value_parser = format_parser())]
    to: Option<Format>,
    /// Take the third column of a bare list as weights
    #[arg(long)]
    weighted: bool,
    /// Join every two members of a hyperedge, and not just its first to the others
    #[arg(long)]
    cliques: bool,
    /// Keep integer ids as vertex numbers; the unused numbers below them become isolated vertices
    #[arg(long, conflicts_with = "labels")]
    keep_ids: bool,
    /// Keep only the edges of the largest component
    #[arg(long)]
    largest_component: bool,
    /// Write what the format's own tools expect: each edge once, and `p sp` in a .gr file
    #[arg(long)]
    portable: bool,
    /// Write the label of each numbered vertex to this file, one a line
    #[arg(long, value_name = "FILE")]
    write_labels: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let conversion = Conversion::new(self.output.output.clone().unwrap_or_default())
            .to(self.to)
            .cliques(self.cliques)
            .keep_ids(self.keep_ids)
            .largest_component(self.largest_component)
            .portable(self.portable)
            .write_labels(self.write_labels);
        let engine = engine.output_header(self.output.output_header);
        let answer = engine.weighted(self.weighted).convert(&self.input.source(), &conversion)?;
        self.output.print(&(&answer).into())
    }
}
