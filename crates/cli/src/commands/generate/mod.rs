//! Writes streams whose answers are known.

mod destination;
mod lower_bounds;
mod workloads;

use graphsketch::engine::{Engine, Error};

pub(super) use self::workloads::EXAMPLE;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    Workload(workloads::Command),
    #[command(flatten)]
    LowerBound(lower_bounds::Command),
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Workload(command) => command.run(engine),
            Self::LowerBound(command) => command.run(engine),
        }
    }
}
