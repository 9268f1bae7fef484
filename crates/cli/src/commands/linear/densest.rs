//! The `densest` command.

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Epsilon;
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::SketchOptions;

/// Find a dense set of vertices: its edges per vertex are at least the most possible over 2(1 + E)
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch densest links.txt -o core.txt")]
#[command(mut_arg("output", |o| o.help("Write the set's vertices")))]
#[command(mut_arg("epsilon", |o| o.help("The relative error allowed [default: 0.1]")))]
pub(crate) struct Args {
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.options, &self.epsilon]);
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::densest)
    }
}
