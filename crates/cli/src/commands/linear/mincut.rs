//! The `mincut` command.

use std::path::PathBuf;

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::{Epsilon, Multigraph};
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::SketchOptions;

/// Find a minimum cut: exactly if it is small, and otherwise within 1 ± E
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch mincut links.txt --epsilon 0.2 -o cut.tsv --side side.txt")]
#[command(mut_arg("output", |o| o.help(
    "Write the crossing edges; too many for the sketch to hold take a second pass"
)))]
#[command(mut_arg("epsilon", |o| o.help("The relative error allowed [default: 0.1]")))]
pub(crate) struct Args {
    /// Add up the weights of a cut's edges instead of counting them
    #[arg(long)]
    weighted: bool,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    multigraph: Multigraph,
    #[command(flatten)]
    output: Output,
    /// Write the vertices on the smaller side
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    side: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine =
            with(engine, &[&self.options, &self.epsilon, &self.multigraph]).weighted(self.weighted);
        self.output.deliver(
            &engine,
            &self.options.input.source(),
            &[("side", &self.side)],
            Engine::mincut,
        )
    }
}
