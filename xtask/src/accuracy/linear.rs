//! The errors of the linear sketches that estimate, on the inputs that are worst for them.

#[path = "../../../crates/sketches/tests/it/estimates/worst.rs"]
mod worst;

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
}

/// A graph this large is sketched only for the higher failure probability, and those runs are held
/// to the lower one too. Sizes for the lower one would only sample more densely.
const LARGE: usize = 150_000;

/// About the smallest graphs that are still sampled.
fn cases(epsilon: f64) -> Vec<Case> {
    let size = |fine, coarse| if epsilon < 0.5 { fine } else { coarse };
    let mut cases = vec![
        Case::light_vertex(epsilon, size(1150, 330)),
        Case::weighted_ring_cut(epsilon, size(3600, 900), size(16, 40)),
        Case::leaves(epsilon, size(600, 250), size(200, 300)),
        Case::weighted_leaves(epsilon, size(2000, 500), size(20, 60)),
        Case::weighted_ring(epsilon, size(1200, 300), size(30, 60)),
        Case::hidden_path(epsilon, 60),
    ];
    // At the finer error these two need millions of edges before anything is sampled.
    if epsilon >= 0.5 {
        cases.extend([Case::two_cliques(epsilon, 295), Case::dense_clique(epsilon, 480, 4)]);
    }
    cases
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let seeds = args.seeds.unwrap_or(if options.quick { 3 } else { 300 });
    let columns =
        ["Input", "Edges", "ε", "δ", "Value missed", "Witness missed", "Undecided", "Worst error"];
    let (mut table, mut promises, mut any) = (Table::new(columns), Promises::default(), false);
    for case in EPSILONS.into_iter().flat_map(cases).filter(|it| it.name.contains(&args.only)) {
        let [high, low] = FAILURE_PROBABILITIES;
        let plan = match case.edges.len() >= LARGE {
            true => vec![(high, low)],
            false => vec![(high, high), (low, low)],
        };
        for (sized_for, held_to) in plan {
            let runs = (0..seeds).into_par_iter().map(|seed| case.run(sized_for, seed));
            let runs: Result<Vec<_>, _> = runs.collect();
            let runs = runs.map_err(|error| anyhow!("{}: {error}", case.name))?;
            let runs: Vec<_> = runs.into_iter().flatten().collect();
            let undecided = seeds as usize - runs.len();
            let worse = |run: &Errors| run.value.max(run.witness);
            let misses = |error: fn(&Errors) -> f64| {
                runs.iter().filter(|run| error(run) > case.epsilon).count()
            };
            let what = format!("{} at ε = {}", case.name, case.epsilon);
            promises.judge(&what, misses(worse) + undecided, seeds, held_to);
            table.push(row![
                case.name,
                case.edges.len(),
                case.epsilon,
                sized_for,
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
    if "skeleton".contains(&args.only) {
        super::skeleton::run(options)?;
    }
    promises.finish()
}
