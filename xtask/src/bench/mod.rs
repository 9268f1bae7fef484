//! Whole-process benchmarks. Times differ between machines, so each suite reports ratios.

mod answers;
mod cluster;
mod components;
mod external;
mod fork;
pub(crate) mod hash_map;
mod insert_only;
mod linear;
mod options;
mod passes;
mod programs;
mod sublinear;
mod watch;

use anyhow::{Result, ensure};
use clap::Parser;
use options::Options;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: Options,
    /// The suite to run; without one, all run
    #[command(subcommand)]
    suite: Option<Suite>,
}

#[derive(clap::Subcommand)]
enum Suite {
    /// Connected components, beside a hash map of edges and the peers
    Components,
    /// Answers by reading a file again
    Passes,
    /// The other linear sketches
    Linear(linear::Args),
    /// Clusters, triangles, the summary and the Python binding
    Answers,
    /// The insert-only algorithms
    InsertOnly(insert_only::Args),
    /// The estimators and testers in o(n) space
    Sublinear(sublinear::Args),
    /// Queries while the stream runs
    Watch(watch::Args),
    /// Sketches on disk
    External(external::Args),
    /// Sketches across processes
    Cluster(cluster::Args),
    /// The example of a new sketch, on threads, disk and cluster
    Fork,
}

pub(crate) fn run(Args { options, suite }: &Args) -> Result<()> {
    match suite {
        Some(Suite::Components) => components::run(options)?,
        Some(Suite::Passes) => passes::run(options)?,
        Some(Suite::Linear(args)) => linear::run(args, options)?,
        Some(Suite::InsertOnly(args)) => insert_only::run(args, options)?,
        Some(Suite::Sublinear(args)) => sublinear::run(args, options)?,
        Some(Suite::Watch(args)) => watch::run(args, options)?,
        Some(Suite::External(args)) => external::run(args, options)?,
        Some(Suite::Cluster(args)) => cluster::run(args, options)?,
        Some(Suite::Answers) => answers::run(options)?,
        Some(Suite::Fork) => fork::run(options)?,
        None => {
            components::run(options)?;
            passes::run(options)?;
            linear::run(&Parser::parse_from(["linear"]), options)?;
            insert_only::run(&Parser::parse_from(["insert-only"]), options)?;
            sublinear::run(&Parser::parse_from(["sublinear"]), options)?;
            watch::run(&Parser::parse_from(["watch"]), options)?;
            external::run(&Parser::parse_from(["external"]), options)?;
            cluster::run(&Parser::parse_from(["cluster"]), options)?;
            answers::run(options)?;
            fork::run(options)?;
        }
    }
    let cases = options.cases_offered();
    for case in &options.only {
        ensure!(cases.contains(case), "no case is named {case}; there are: {}", cases.join(", "));
    }
    Ok(())
}
