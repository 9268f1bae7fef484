//! The `mst` command.

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::{Epsilon, Multigraph};
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::SketchOptions;

/// Find a minimum spanning forest: exactly from files, and from a pipe within a factor of 1 + E
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch mst roads.txt -o forest.tsv")]
#[command(mut_arg("output", |o| o.help("Write the forest's edges and their weights")))]
#[command(mut_arg("epsilon", |o| o.help("The relative error allowed [default: 0.1]")))]
#[command(mut_arg("multigraph", |o| o.help("Count each copy of an edge; the answer is the same")))]
pub(crate) struct Args {
    /// Find the heaviest spanning forest instead
    #[arg(long)]
    maximum: bool,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    multigraph: Multigraph,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine =
            with(engine, &[&self.options, &self.epsilon, &self.multigraph]).maximum(self.maximum);
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::mst)
    }
}
