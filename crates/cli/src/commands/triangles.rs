//! The `triangles` command.

use graphsketch::ByteSize;
use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::{Confidence, Epsilon, Seeded};
use crate::options::input::InputOptions;
use crate::options::output::Json;
use crate::options::setting::with;

/// Count the triangles: exactly if the graph fits, and otherwise from a sample, with an interval
///
/// Reads once, and takes deletions. Repeats and both directions of an edge count once.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graphsketch triangles links.txt
  graphsketch triangles --memory 16MiB links.txt")]
#[command(mut_arg("epsilon", |e| e.help(
    "Sample as far as this relative error allows [default: 0.1, beyond three million edges]"
)))]
#[command(mut_arg("failure_probability", |d| d.help(
    "The chance that the truth lies outside the interval [default: 0.05]"
)))]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    confidence: Confidence,
    #[command(flatten)]
    seed: Seeded,
    /// Keep this share of the edges, rounded to one over a whole number; 1 counts exactly
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "Algorithm")]
    sample_rate: Option<f64>,
    /// A cap on the sample's memory, such as 64MiB; the program and the labels take some of their own
    #[arg(long, value_name = "SIZE", help_heading = "Running")]
    memory: Option<ByteSize>,
    #[command(flatten)]
    json: Json,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.epsilon, &self.confidence, &self.seed]);
        let engine = engine.sample_rate(self.sample_rate).memory(self.memory);
        self.json.print(&(&engine.triangles(&self.input.source())?).into())
    }
}
