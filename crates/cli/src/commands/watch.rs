//! The `watch` command.

use std::num::NonZeroU64;

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::{Confidence, Constants, MethodChoice, Seeded};
use crate::options::input::InputOptions;
use crate::options::output::Json;
use crate::options::setting::with;

/// Answer connectivity queries while the stream is still running
///
/// An input line `? u v` asks whether u and v are connected now, and is answered at once on a line
/// of its own. The number of components follows at the end. An edge must be inserted before it is
/// deleted.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tail -n +1 -f links.log | graphsketch watch --json
  graphsketch watch --every 1000 links.txt")]
#[command(mut_arg("profile", |p| p.help("Only `tuned`: the proofs cover a single query")))]
pub(crate) struct Args {
    /// Count the components after every N updates, as well as at the end
    #[arg(long, value_name = "N")]
    every: Option<NonZeroU64>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    choice: MethodChoice,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    confidence: Confidence,
    #[command(flatten)]
    seed: Seeded,
    #[command(flatten)]
    json: Json,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.choice, &self.constants, &self.confidence, &self.seed]);
        engine
            .every(self.every)
            .watch(&self.input.source(), |answer| self.json.print_line(&(&answer).into()))
    }
}
