//! The `bipartite` command.

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Multigraph;
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::SketchOptions;

/// Tell whether the vertices split into two sides with every edge between them
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch bipartite links.txt -o sides.tsv")]
#[command(mut_arg("output", |o| o.help(
    "Write each vertex and its side, 0 or 1; the file is empty if there are no sides"
)))]
#[command(mut_arg("multigraph", |o| o.help("Count each copy of an edge; the answer is the same")))]
pub(crate) struct Args {
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    multigraph: Multigraph,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.options, &self.multigraph]);
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::bipartite)
    }
}
