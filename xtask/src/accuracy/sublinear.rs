//! How often the sublinear estimators and testers keep their promises, where they sample.

mod estimators;
mod graphs;
mod testers;

use anyhow::{Result, ensure};

use super::Options;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// The seeds to run on each graph [default: 200, or 20 with --quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: Option<u64>,
}

/// The algorithms' default.
const FAILURE_PROBABILITY: f64 = 0.05;

/// The runs to make, and the promises that they have shown to be broken.
struct Trials {
    seeds: u64,
    broken: Vec<String>,
}

impl Trials {
    /// The runs that went well, as a cell of a table. Failures count against the promise if they
    /// are three standard deviations above what it allows.
    fn judge(&mut self, what: &str, failures: usize, probability: f64) -> String {
        let mean = self.seeds as f64 * probability;
        if failures as f64 > mean + 3.0 * (mean * (1.0 - probability)).sqrt() {
            self.broken.push(format!("{what}: {failures} failures in {} runs", self.seeds));
        }
        format!("{}/{}", self.seeds - failures as u64, self.seeds)
    }
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let seeds = args.seeds.unwrap_or(if options.quick { 20 } else { 200 });
    let mut trials = Trials { seeds, broken: Vec::new() };
    testers::measure(&mut trials)?.print("Testers, with churn");
    let title = format!("Estimators on {} vertices, with churn", graphs::N);
    estimators::measure(&mut trials)?.print(&title);
    ensure!(trials.broken.is_empty(), "promises were broken:\n{}", trials.broken.join("\n"));
    Ok(())
}
