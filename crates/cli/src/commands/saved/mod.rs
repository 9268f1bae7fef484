//! The `sketch` commands, which build, merge and describe saved sketches.

mod build;
mod info;

use graphsketch::engine::{Engine, Error};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Save, merge and describe sketches; a saved sketch is a valid FILE for its command
    #[command(
        subcommand,
        after_help = "Example:
  graphsketch sketch build --for components monday.txt -o monday.gsk"
    )]
    Sketch(Action),
}

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    Build(build::Args),
    Merge(build::MergeArgs),
    Info(info::Args),
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Sketch(Action::Build(args)) => args.run(engine),
            Self::Sketch(Action::Merge(args)) => args.run(engine),
            Self::Sketch(Action::Info(args)) => args.run(engine),
        }
    }
}
