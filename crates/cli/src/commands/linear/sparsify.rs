//! The `sparsify` and `stcut` commands.

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Epsilon;
use crate::options::input::Pairs;
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::SketchOptions;

/// Find few weighted edges in which every cut is within 1 ± E of the graph's
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch sparsify links.txt --epsilon 0.3 -o sparse.tsv")]
#[command(mut_arg("output", |o| o.help("Write the sparsifier's edges and their weights")))]
#[command(mut_arg("epsilon", |o| o.help("The relative error allowed [default: 0.1]")))]
pub(crate) struct Args {
    /// Add up the weights of a cut's edges instead of counting them
    #[arg(long)]
    weighted: bool,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    output: Output,
}

/// Find the minimum cut between each of many pairs of vertices, within 1 ± E
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch stcut links.txt --pairs pairs.txt -o cuts.tsv")]
#[command(mut_arg("output", |o| o.help("Write each pair and the value of its cut")))]
pub(crate) struct StcutArgs {
    #[command(flatten)]
    pairs: Pairs,
    #[command(flatten)]
    sparsify: Args,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.options, &self.epsilon]).weighted(self.weighted);
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::sparsify)
    }
}

impl StcutArgs {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let Args { weighted, options, epsilon, output } = &self.sparsify;
        let (engine, source) =
            (with(engine, &[options, epsilon]).weighted(*weighted), options.input.source());
        output.deliver(&engine, &self.pairs.beside(&source), &[], |engine, _| {
            engine.stcut(&source, &self.pairs.get())
        })
    }
}
