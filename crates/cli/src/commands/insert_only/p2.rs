use graphsketch::ByteSize;
use graphsketch::insert_only::TwoHopPairs;
use graphsketch::insert_only::p2::Builder;

use crate::console;
use crate::failure::{Failure, Result};
use crate::options::{Confidence, Constants, Epsilon, InputOptions, Json, Multigraph, Seeded};
use crate::stream::Stream;

/// Twice what the estimator needs in order to take deletions.
const LEAST_MEMORY: ByteSize = ByteSize::new(128 << 10);

/// The estimator is slower than the reader, so larger buffers would only take memory.
const BUFFER: ByteSize = ByteSize::new(256 << 10);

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
    pub(super) fn run(self) -> Result<()> {
        let builder = self.builder()?;
        let buffer =
            self.memory.map_or(BUFFER, |memory| ByteSize::new(memory.bytes() / 8).min(BUFFER));
        let stream = Stream::open_with(&self.input, |reader| reader.cliques(true).buffer(buffer))?;
        let deletions = stream.reader().can_delete() && !self.no_deletions;
        let mut pairs = builder.deletions(deletions).build().map_err(Failure::usage)?;
        let summary = stream.feed(&mut pairs)?;
        let estimate = pairs.estimate();
        if let Some(edge) = estimate.overdeleted {
            let [u, v] = [edge.u, edge.v].map(|end| summary.labels.get(end).escaped().to_string());
            let message =
                format_args!("the edge {u} {v} is deleted more often than it is inserted");
            return Err(Failure::input(message));
        }
        let aim = self.epsilon.epsilon.or(self.memory.is_none().then_some(0.1));
        // The interval is itself an estimate, so only a clear miss deserves a warning.
        if aim.is_some_and(|aim| estimate.high - estimate.low > 3.0 * aim * estimate.value) {
            console::warn("the interval is wider than --epsilon asks; more --memory narrows it");
        }
        let answer = (summary.answer(estimate.guarantee, "vertex-sample", pairs.stats()))
            .field("estimate", estimate.value as u64)
            .field("low", estimate.low as u64)
            .field("high", estimate.high as u64)
            .field("sample_rate", estimate.sample_rate);
        self.json.print(&answer)
    }

    fn builder(&self) -> Result<Builder> {
        let mut builder =
            TwoHopPairs::builder().seed(self.seed.get()).profile(self.constants.profile);
        if let Some(epsilon) = self.epsilon.epsilon {
            builder = builder.epsilon(epsilon);
        }
        if let Some(probability) = self.confidence.failure_probability {
            builder = builder.failure_probability(probability);
        }
        match self.memory {
            Some(memory) if memory < LEAST_MEMORY => Err(Failure::usage(format_args!(
                "--memory must be at least {LEAST_MEMORY}, not {memory}"
            ))),
            // The other half is for the reader and the allocator.
            Some(memory) => Ok(builder.memory(ByteSize::new(memory.bytes() / 2))),
            None => Ok(builder),
        }
    }
}
