//! Measures how often, and by how much, answers are wrong.

mod forest;
mod hard_graphs;
mod insert_only;
mod linear;
mod promises;
mod skeleton;
mod sublinear;
mod triangles;

use anyhow::Result;
use clap::Parser;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: Options,
    /// The part to run; without one, all run
    #[command(subcommand)]
    part: Option<Part>,
}

/// What every part takes.
#[derive(clap::Args)]
pub(crate) struct Options {
    /// Use few seeds and small graphs, to try the measurement out
    #[arg(long, global = true)]
    pub(crate) quick: bool,
}

#[derive(clap::Subcommand)]
enum Part {
    /// The spanning forest sketch
    Forest(forest::Args),
    /// The other linear sketches
    Linear(linear::Args),
    /// The insert-only algorithms
    InsertOnly(insert_only::Args),
    /// The estimators and testers in o(n) space
    Sublinear(sublinear::Args),
    /// The triangle counter's intervals
    Triangles(triangles::Args),
}

pub(crate) fn run(Args { options, part }: &Args) -> Result<()> {
    match part {
        Some(Part::Forest(args)) => forest::run(args, options),
        Some(Part::Linear(args)) => linear::run(args, options),
        Some(Part::InsertOnly(args)) => insert_only::run(args, options),
        Some(Part::Sublinear(args)) => sublinear::run(args, options),
        Some(Part::Triangles(args)) => triangles::run(args),
        None => {
            forest::run(&Parser::parse_from(["forest"]), options)?;
            linear::run(&Parser::parse_from(["linear"]), options)?;
            insert_only::run(&Parser::parse_from(["insert-only"]), options)?;
            triangles::run(&Parser::parse_from(["triangles"]))?;
            sublinear::run(&Parser::parse_from(["sublinear"]), options)
        }
    }
}
