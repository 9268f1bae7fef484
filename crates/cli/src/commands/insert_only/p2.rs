//! The `p2` command.

use graphsketch::ByteSize;
use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::{Confidence, Constants, Epsilon, Multigraph, Seeded};
use crate::options::input::InputOptions;
use crate::options::output::Json;
use crate::options::setting::with;

/// Estimate how many pairs of vertices have a common neighbour
///
/// The answer is exact while the graph is small enough to keep. Takes deletions too.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graphsketch p2 --epsilon 0.05 links.txt
  graphsketch p2 --memory 64MiB links.txt")]
#[command(mut_arg("epsilon", |e| e.help("The relative error [default: 0.1, or what --memory allows]")))]
#[command(mut_arg("multigraph", |m| m.help("Changes nothing: a pair counts once either way")))]
#[command(mut_arg("failure_probability", |d| d.help("The chance of a larger error [default: 0.05]")))]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    confidence: Confidence,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    seed: Seeded,
    #[command(flatten)]
    _copies: Multigraph,
    /// Refuse deletions, which saves the time and memory of allowing for them
    #[arg(long, help_heading = "Algorithm")]
    no_deletions: bool,
    /// A cap on memory, such as 64MiB; the program itself and the labels take some of their own
    #[arg(long, value_name = "SIZE", help_heading = "Running")]
    memory: Option<ByteSize>,
    #[command(flatten)]
    json: Json,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.epsilon, &self.confidence, &self.constants, &self.seed]);
        let answer =
            engine.no_deletions(self.no_deletions).memory(self.memory).p2(&self.input.source())?;
        self.json.print(&(&answer).into())
    }
}
