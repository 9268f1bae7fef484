//! The commands for blocks, distances, two-hop pairs and sliding windows.

mod blocks;
mod distances;
mod p2;
mod spanner;
mod window;

use graphsketch::engine::{Engine, Error};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Blocks(blocks::Args),
    Spanner(spanner::Args),
    Distances(distances::Distances),
    Diameter(distances::Diameter),
    Girth(distances::Girth),
    P2(p2::Args),
    /// Follow the latest edges of a stream, in memory that does not grow with the window
    #[command(subcommand, after_help = window::EXAMPLES)]
    #[command(subcommand_value_name = "QUESTION", subcommand_help_heading = "Questions")]
    Window(window::Command),
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Blocks(args) => args.run(engine),
            Self::Spanner(args) => args.run(engine),
            Self::Distances(args) => args.run(engine),
            Self::Diameter(args) => args.run(engine),
            Self::Girth(args) => args.run(engine),
            Self::P2(args) => args.run(engine),
            Self::Window(args) => args.run(engine),
        }
    }
}
