//! The errors of the linear sketches that estimate, on the inputs that are worst for them.

#[path = "../../../crates/sketches/tests/it/estimates/worst.rs"]
mod worst;

use std::iter::repeat;

use anyhow::{Result, anyhow};
use graphsketch::sketches;
use rayon::prelude::*;

use self::worst::{Case, Errors};
use super::Options;
use super::promises::{EPSILONS, FAILURE_PROBABILITIES, Promises};
use crate::row;
use crate::table::Table;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// Measure only the questions whose names contain this
    #[arg(long, default_value = "")]
    only: String,
    /// The seeds to run on each graph [default: 300, or 3 with --quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: Option<u64>,
    /// Measure only at this error, from 0.2 up [default: 0.2 and 0.5]
    #[arg(long, value_name = "E")]
    epsilon: Option<f64>,
    /// Measure only at this failure probability, from 0.01 up [default: 0.05 and 0.01]
    #[arg(long, value_name = "D")]
    failure_probability: Option<f64>,
}

/// About the smallest graphs that are still sampled.
fn cases(epsilon: f64, failure_probability: f64) -> Vec<Case> {
    let size = |fine, coarse| if epsilon < 0.5 { fine } else { coarse };
    // These have millions of edges, so each failure probability gets the least that will do.
    let cut = |likely, unlikely| if failure_probability < 0.05 { unlikely } else { likely };
    vec![
        Case::light_vertex(epsilon, size(cut(1150, 1350), 330)),
        Case::two_cliques(epsilon, size(cut(1250, 1480), 330)),
        Case::weighted_ring_cut(epsilon, size(3600, 900), size(16, 40)),
        Case::leaves(epsilon, size(600, 250), size(200, 300)),
        Case::weighted_leaves(epsilon, size(2000, 500), size(20, 60)),
        Case::weighted_ring(epsilon, size(1200, 300), size(30, 60)),
        Case::hidden_path(epsilon, 60),
        Case::dense_clique(epsilon, size(cut(1700, 2000), 480), size(2, 4)),
    ]
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let seeds = args.seeds.unwrap_or(if options.quick { 3 } else { 300 });
    let columns =
        ["Input", "Edges", "ε", "δ", "Value missed", "Witness missed", "Undecided", "Worst error"];
    let (mut table, mut promises, mut any) = (Table::new(columns), Promises::default(), false);
    let epsilons = args.epsilon.map_or(EPSILONS.to_vec(), |epsilon| vec![epsilon]);
    let failures = args.failure_probability.map_or(FAILURE_PROBABILITIES.to_vec(), |it| vec![it]);
    for (&epsilon, &failure) in epsilons.iter().flat_map(|it| repeat(it).zip(&failures)) {
        for case in cases(epsilon, failure).into_iter().filter(|it| it.name.contains(&args.only)) {
            let runs = (0..seeds).into_par_iter().map(|seed| case.run(failure, seed));
            let runs: Result<Vec<_>, _> = runs.collect();
            let runs = runs.map_err(|error| anyhow!("{}: {error}", case.name))?;
            let runs: Vec<_> = runs.into_iter().flatten().collect();
            let undecided = seeds as usize - runs.len();
            let worse = |run: &Errors| run.value.max(run.witness);
            let misses = |error: fn(&Errors) -> f64| {
                runs.iter().filter(|run| error(run) > case.epsilon).count()
            };
            let what = format!("{} at ε = {}", case.name, case.epsilon);
            promises.judge(&what, misses(worse) + undecided, seeds, failure);
            table.push(row![
                case.name,
                case.edges.len(),
                case.epsilon,
                failure,
                misses(|run| run.value),
                misses(|run| run.witness),
                undecided,
                format!("{:.1}%", 100.0 * runs.iter().map(worse).fold(0.0, f64::max)),
            ]);
            any = true;
        }
    }
    if any {
        table.print(&format!("Estimates over {seeds} seeds"));
    }
    if "skeleton".contains(&args.only) && args.epsilon.is_none() {
        super::skeleton::run(options)?;
    }
    promises.finish()
}
