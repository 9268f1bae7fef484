//! How often the sublinear estimators and testers keep their promises, where they sample.

mod estimators;
mod graphs;
mod testers;

use anyhow::Result;

use super::Options;
use super::promises::Promises;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// The seeds to run on each graph [default: 300, or 20 with --quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: Option<u64>,
}

/// The runs to make, and the promises that they have shown to be broken.
struct Trials {
    seeds: u64,
    promises: Promises,
}

impl Trials {
    fn judge(&mut self, what: &str, misses: usize, probability: f64) -> usize {
        self.promises.judge(what, misses, self.seeds, probability)
    }
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let seeds = args.seeds.unwrap_or(if options.quick { 20 } else { 300 });
    let mut trials = Trials { seeds, promises: Promises::default() };
    testers::measure(&mut trials)?.print(&format!("Testers over {seeds} seeds, with churn"));
    let title = format!("Estimators on {} vertices, with churn", graphs::N);
    estimators::measure(&mut trials)?.print(&title);
    trials.promises.finish()
}
