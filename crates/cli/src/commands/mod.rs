//! The commands, one module for each family.

mod bridges;
mod completions;
mod convert;
mod generate;
mod insert_only;
mod linear;
mod saved;
mod sublinear;
mod summary;
mod triangles;
mod watch;

use graphsketch::engine::{Engine, Error};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Summary(summary::Args),
    #[command(flatten)]
    Linear(linear::Command),
    Bridges(bridges::Args),
    Triangles(triangles::Args),
    #[command(flatten)]
    InsertOnly(insert_only::Command),
    #[command(flatten)]
    Sublinear(sublinear::Command),
    Watch(watch::Args),
    #[command(flatten)]
    Saved(saved::Command),
    /// Write a stream whose answer is known, and print that answer
    #[command(subcommand, after_help = generate::EXAMPLE)]
    #[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
    Generate(generate::Command),
    Convert(convert::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Summary(args) => args.run(engine),
            Self::Bridges(args) => args.run(engine),
            Self::Triangles(args) => args.run(engine),
            Self::Linear(args) => args.run(engine),
            Self::InsertOnly(args) => args.run(engine),
            Self::Sublinear(args) => args.run(engine),
            Self::Watch(args) => args.run(engine),
            Self::Saved(args) => args.run(engine),
            Self::Generate(args) => args.run(engine),
            Self::Convert(args) => args.run(engine),
            Self::Completions(args) => args.run(),
        }
    }
}
