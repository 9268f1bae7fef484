//! The `components` command.

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Multigraph;
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::SketchOptions;

/// Count the connected components
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch components links.txt -o components.tsv")]
#[command(mut_arg("output", |o| o.help("Write each vertex and the number of its component")))]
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
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::components)
    }
}
