//! The `watch` command.

mod signals;

use std::num::NonZeroU64;

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::{Confidence, Constants, MethodChoice, Seeded};
use crate::options::input::InputOptions;
use crate::options::output::Json;
use crate::options::running::Checkpointing;
use crate::options::setting::with;

/// Answer connectivity queries while the stream is still running
///
/// An input line `? u v` asks whether u and v are connected now, and is answered at once on a line
/// of its own. The number of components follows at the end. An edge must be inserted before it is
/// deleted, unless --last-wins is given. A saved sketch of components among the files is the graph
/// to start from.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tail -n +1 -f links.log | graphsketch watch --json
  tail -n +1 -f links.log | graphsketch watch --events --last-wins --checkpoint net.ckpt --from-start
  graphsketch watch --every 1000 links.txt")]
#[command(mut_arg("checkpoint", |it| it.help(
    "Save the watch in this file on a timer, at the end and on SIGTERM, and carry on from it"
)))]
#[command(mut_arg("profile", |p| p.help("Only `tuned`: the proofs cover a single query")))]
pub(crate) struct Args {
    /// Count the components after every N updates, as well as at the end
    #[arg(long, value_name = "N")]
    every: Option<NonZeroU64>,
    /// Print a line for each split and join, with the vertices on the smaller side
    #[arg(long)]
    events: bool,
    #[command(flatten)]
    checkpointing: Checkpointing,
    /// The input repeats the feed from its start: pass over what the checkpoint holds
    #[arg(long, requires = "checkpoint", help_heading = "Running")]
    from_start: bool,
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
        let Self { choice, constants, confidence, seed, checkpointing, .. } = &self;
        let engine = with(engine, &[choice, constants, confidence, seed, checkpointing]);
        let engine = engine.every(self.every).events(self.events).from_start(self.from_start);
        let watch = |engine: Engine| {
            engine.watch(&self.input.source(), |answer| self.json.print_line(&(&answer).into()))
        };
        if checkpointing.is_on() { signals::cancelling(engine, watch) } else { watch(engine) }
    }
}
