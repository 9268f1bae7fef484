//! The estimators and testers in o(n) space.

mod estimate;
mod sampling;
mod test;

use graphsketch::engine::{Engine, Error};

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
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Estimate(args) => args.run(engine),
            Self::Test(args) => args.run(engine),
        }
    }
}
