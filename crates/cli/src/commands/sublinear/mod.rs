//! The estimators and testers in o(n) space.

mod estimate;
mod memory;
mod sampling;
mod saved;
mod test;

use graphsketch::formats::Labels;
use graphsketch::sublinear::Error;

use crate::failure::{Explain, Failure, Result};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Estimate a count or a weight from a sample of the vertices
    ///
    /// Takes deletions, and holds nothing for the vertices outside the sample. It needs their
    /// number: from the file's header, --vertices or --labels.
    #[command(subcommand, subcommand_value_name = "QUANTITY")]
    #[command(subcommand_help_heading = "Quantities")]
    #[command(after_help = "Example:
  graphsketch estimate components --vertices 10000000 --epsilon 0.25 links.txt")]
    Estimate(estimate::Command),
    /// Tell a graph that has a property from one that is far from it, from a sample
    ///
    /// A graph is far if more than a fraction --epsilon of its edges must change. Takes deletions,
    /// and holds nothing for the vertices outside the sample. It needs their number: from the
    /// file's header, --vertices or --labels.
    #[command(subcommand, subcommand_value_name = "PROPERTY")]
    #[command(subcommand_help_heading = "Properties")]
    #[command(after_help = "Example:
  graphsketch test connected --vertices 10000000 --epsilon 0.25 links.txt")]
    Test(test::Command),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Estimate(command) => command.run(),
            Self::Test(command) => command.run(),
        }
    }
}

impl Explain for Error {
    fn explain(&self, labels: &Labels) -> Failure {
        match self {
            Self::Parameter(error) => Failure::usage(error),
            Self::VertexOutOfRange { vertex, limit } => Failure::input(format_args!(
                "vertex {} is past the {limit} that the header declares; \
                 pass the right number with --vertices",
                labels.get(*vertex).escaped()
            )),
            Self::BadWeight { weight, .. } if *weight < 1.0 || weight.fract() != 0.0 => {
                Failure::input(format_args!(
                    "weights must be positive integers, and this one is {weight}; \
                     the mst command takes any positive weights"
                ))
            }
            Self::BadWeight { .. } => Failure::input(format_args!(
                "{self}; --max-weight sets the limit, and the mst command has none"
            )),
            Self::NegativeEdge { vertex: Some(vertex) } => Failure::input(format_args!(
                "an edge at vertex {} was deleted more often than it was inserted",
                labels.get(*vertex).escaped()
            )),
            Self::NotPlanar => {
                Failure::input(format_args!("{self}; the bipartite command takes any graph"))
            }
            Self::OutOfMemory(_) => Failure::input(format_args!(
                "{self}; pass --memory SIZE to choose a rate that fits"
            )),
            Self::Undecided => Failure::undecided(format_args!(
                "undecided: {self}; run again with another --seed or a lower --failure-probability"
            )),
            _ => Failure::input(self),
        }
    }
}
