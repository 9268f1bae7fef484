//! The `forest` command.

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Multigraph;
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::{MaxRank, SketchOptions};

/// Find a spanning forest, or hyperedges that span a hypergraph
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graphsketch forest links.txt -o forest.tsv
  graphsketch forest circuit.hgr --max-rank 64 -o nets.tsv")]
#[command(mut_arg("output", |o| o.help("Write the forest's edges, or each hyperedge's members")))]
#[command(mut_arg("multigraph", |o| o.help("Count each copy of an edge; the answer is the same")))]
pub(crate) struct Args {
    #[command(flatten)]
    rank: MaxRank,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    multigraph: Multigraph,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.rank, &self.options, &self.multigraph]);
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::forest)
    }
}
