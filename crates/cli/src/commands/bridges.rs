//! The `bridges` command.

use std::path::PathBuf;

use graphsketch::engine::{Engine, Error};

use crate::options::accuracy::Multigraph;
use crate::options::input::InputOptions;
use crate::options::output::Output;
use crate::options::running::Memory;
use crate::options::setting::with;

/// Find the edges and the vertices whose loss splits a component
///
/// Insertions take a few words a vertex. Deletions are cancelled first, which reads a file again or
/// holds the edges of a pipe.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch bridges links.txt -o bridges.tsv --cut-vertices routers.txt")]
#[command(mut_arg("output", |o| o.help("Write the bridges")))]
#[command(mut_arg("memory", |m| m.help("The memory for cancelling deletions, such as 64MiB")))]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    copies: Multigraph,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    output: Output,
    /// Write the cut vertices
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    cut_vertices: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let (engine, source) = (with(engine, &[&self.copies, &self.memory]), self.input.source());
        self.output.deliver(
            &engine,
            &source,
            &[("cut-vertices", &self.cut_vertices)],
            Engine::bridges,
        )
    }
}
