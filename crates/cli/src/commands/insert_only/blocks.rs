//! The `blocks` command.

use graphsketch::engine::{BlockKind, Engine, Error};

use crate::options::accuracy::{Deletions, Multigraph};
use crate::options::input::InputOptions;
use crate::options::output::Output;
use crate::options::setting::with;

/// Find the parts that fewer than K edges, or fewer than K vertices, cannot take apart
///
/// The paths that hold a block together may run outside it.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graphsketch blocks --edge 2 links.txt
  graphsketch blocks --vertex 3 links.txt -o blocks.tsv")]
#[command(mut_arg("output", |o| o.help("Write each block's number and vertices, largest first")))]
#[command(group = clap::ArgGroup::new("kind").required(true))]
pub(crate) struct Args {
    /// Sets of two or more vertices that removing fewer than K edges never separates
    #[arg(long, value_name = "K", group = "kind")]
    edge: Option<u32>,
    /// Sets of K or more vertices that removing fewer than K other vertices never separates
    #[arg(long, value_name = "K", group = "kind")]
    vertex: Option<u32>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    copies: Multigraph,
    #[command(flatten)]
    deletions: Deletions,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let kind =
            self.edge.map_or(BlockKind::Vertex(self.vertex.unwrap_or_default()), BlockKind::Edge);
        self.output.deliver(
            &with(engine, &[&self.copies, &self.deletions]),
            &self.input.source(),
            &[],
            |engine, source| engine.blocks(source, kind),
        )
    }
}
