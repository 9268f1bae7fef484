//! The options that every estimator and tester takes.

use std::path::PathBuf;

use graphsketch::ByteSize;
use graphsketch::engine::Engine;

use crate::options::accuracy::{Confidence, Constants, Epsilon, Seeded};
use crate::options::input::InputOptions;
use crate::options::setting::{Setting, with};

#[derive(clap::Args)]
#[command(mut_arg("epsilon", |e| e.help(
    "The error of an estimate, or the farness that a test must notice [default: 0.1]"
)))]
#[command(mut_arg("failure_probability", |d| d.help(
    "The chance allowed of a wrong verdict or a larger error [default: 0.05]"
)))]
#[command(mut_arg("vertices", |n| n.help(
    "The vertices are the integers 0 to N-1 [needed unless the file declares them]"
)))]
#[command(mut_arg("files", |f| f.help(
    "Graph files and saved samples, read as one stream; `-` or none reads standard input"
)))]
pub(crate) struct Sampling {
    #[command(flatten)]
    pub(super) input: InputOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    confidence: Confidence,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    seed: Seeded,
    /// Sample at this rate, above 0 and at most 1, and report the epsilon that it buys
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "Algorithm")]
    sample_rate: Option<f64>,
    /// Choose the highest rate that should fit this memory, such as 64MiB, and warn if it did not
    #[arg(long, value_name = "SIZE", help_heading = "Running")]
    memory: Option<ByteSize>,
    /// The edges that --memory plans for [default: from the files' size, at least four a vertex]
    #[arg(long, value_name = "M", requires = "memory", help_heading = "Running")]
    expected_edges: Option<u64>,
    /// Write the sample to this file in place of an answer; it is a valid FILE for this command
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) save: Option<PathBuf>,
}

impl Setting for Sampling {
    fn set(&self, engine: Engine) -> Engine {
        with(engine, &[&self.epsilon, &self.confidence, &self.constants, &self.seed])
            .sample_rate(self.sample_rate)
            .memory(self.memory)
            .expected_edges(self.expected_edges)
    }
}
