//! The project's chores. Run `cargo xtask --help` for the list.

mod accuracy;
mod bench;
mod compat;
mod corpus;
mod experiment;
mod interop;
mod plot;
mod process;
mod project;
mod reference;
mod release;
mod streams;
mod table;

use clap::Parser;

/// Measures and checks graphsketch.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the answers on a folder of graphs against its truth.tsv or expected.tsv
    Corpus(corpus::Args),
    /// Count wrong and undecided answers, and measure the error of estimates
    Accuracy(accuracy::Args),
    /// Measure whole-process time and peak memory
    Bench(bench::Args),
    /// Run algorithms against the lower-bound instances
    Experiment(experiment::Args),
    /// Rewrite docs/commands.md from the argument definitions
    Reference,
    /// Exchange files with pyarrow, DuckDB, Polars, SciPy, igraph and pandas
    Interop(interop::Args),
    /// Check that programs written against the release keep working
    Compat(compat::Args),
    /// Package the crates and the Python module, and install and use them outside the checkout
    Release(release::Args),
    #[command(hide = true)]
    HashMap(bench::hash_map::Args),
    #[command(hide = true)]
    Launch(process::Launch),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Corpus(args) => corpus::run(&args),
        Task::Accuracy(args) => accuracy::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Experiment(args) => experiment::run(&args),
        Task::Reference => reference::run(),
        Task::Interop(args) => interop::run(&args),
        Task::Compat(args) => compat::run(&args),
        Task::Release(args) => release::run(&args),
        Task::HashMap(args) => bench::hash_map::run(&args),
        Task::Launch(args) => process::launch(&args),
    }
}
