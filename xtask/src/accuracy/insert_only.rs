//! Accuracy of the insert-only algorithms.

mod corpus;
mod p2;
mod spanners;

use std::path::PathBuf;

use anyhow::Result;
use graphsketch::Update;
use graphsketch::workloads::{Family, Workload};

use super::Options;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// Run only these cases
    #[arg(long, value_name = "CASE", value_delimiter = ',')]
    only: Vec<Case>,
    /// A folder of graph files with a truth.tsv, for the corpus and replay cases
    #[arg(long, value_name = "DIR")]
    graphs: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Case {
    /// Sizes of both spanners and the greedy one
    Spanners,
    /// P2 on generated graphs, by ε and by memory
    P2,
    /// P2 against its promise, on its worst inputs
    P2Worst,
    /// P2 on ten million edges
    P2Large,
    /// Spanning forests, bridges and P2 on the files of --graphs
    Corpus,
    /// Both windows on the CollegeMsg.txt of --graphs
    Replay,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    let wants = |case| args.only.is_empty() || args.only.contains(&case);
    let seeds = if options.quick { 10 } else { 100 };
    if wants(Case::Spanners) {
        spanners::run(options.quick)?;
    }
    if wants(Case::P2) {
        p2::generated(seeds)?;
    }
    if wants(Case::P2Worst) {
        p2::worst(3 * seeds)?;
    }
    if wants(Case::P2Large) && !options.quick {
        p2::large(seeds)?;
    }
    let Some(folder) = &args.graphs else {
        if wants(Case::Corpus) || wants(Case::Replay) {
            eprintln!("the corpus and replay cases are skipped: they need --graphs DIR");
        }
        return Ok(());
    };
    if wants(Case::Corpus) {
        corpus::run(folder, seeds)?;
    }
    if wants(Case::Replay) {
        corpus::replay(folder)?;
    }
    Ok(())
}

fn stream(family: Family) -> Result<Vec<Update>> {
    Ok(Workload::builder(family).seed(1).build()?.updates().collect())
}
