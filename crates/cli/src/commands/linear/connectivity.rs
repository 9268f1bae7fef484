//! The `skeleton` and `connectivity` commands.

use std::path::PathBuf;

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Multigraph;
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::{SketchOptions, WithK};

/// Find a k-skeleton: few edges in which every cut keeps all of its edges, or at least K
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch skeleton -k 3 links.txt -o skeleton.tsv")]
#[command(mut_arg("output", |o| o.help("Write the skeleton's edges")))]
pub(crate) struct SkeletonArgs {
    #[command(flatten)]
    k: WithK,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    multigraph: Multigraph,
    #[command(flatten)]
    output: Output,
}

/// Find the edge connectivity up to K, and a cut below K if there is one
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch connectivity -k 3 links.txt -o cut.tsv")]
#[command(mut_arg("output", |o| o.help("Write the edges of a minimum cut, if it is below K")))]
pub(crate) struct Args {
    #[command(flatten)]
    skeleton: SkeletonArgs,
    /// Write the vertices on the smaller side of that cut
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    side: Option<PathBuf>,
}

impl SkeletonArgs {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.k, &self.options, &self.multigraph]);
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::skeleton)
    }
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let SkeletonArgs { k, options, multigraph, output } = &self.skeleton;
        let engine = with(engine, &[k, options, multigraph]);
        output.deliver(
            &engine,
            &options.input.source(),
            &[("side", &self.side)],
            Engine::connectivity,
        )
    }
}
