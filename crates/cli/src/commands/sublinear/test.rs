//! The `test` commands.

use graphsketch::engine::{Engine, Error, Property};

use super::sampling::Sampling;
use crate::options::accuracy::Multigraph;
use crate::options::output::Output;
use crate::options::setting::Setting;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Is it connected? -o writes the vertices of a component
    #[command(after_help = "Example:
  graphsketch test connected --vertices 10000000 --epsilon 0.25 -o island.txt links.txt")]
    Connected(Args),
    /// Has every cut K edges? -o writes the edges of a smaller one
    #[command(after_help = "Example:
  graphsketch test edge-connected -k 3 --epsilon 0.25 stream.bin")]
    EdgeConnected {
        #[command(flatten)]
        k: Connectivity,
        #[command(flatten)]
        args: Args,
        #[command(flatten)]
        copies: Multigraph,
    },
    /// Is it connected without any K-1 vertices? -o writes vertices that separate it
    #[command(after_help = "Example:
  graphsketch test vertex-connected -k 2 --epsilon 0.25 stream.bin")]
    VertexConnected {
        #[command(flatten)]
        k: Connectivity,
        #[command(flatten)]
        args: Args,
    },
    /// Is it a forest? -o writes the edges of a cycle, if one was sampled
    #[command(after_help = "Example:
  graphsketch test cycle-free --epsilon 0.5 stream.bin")]
    CycleFree(Args),
    /// Is this planar graph bipartite? -o writes the edges of an odd cycle
    #[command(after_help = "Example:
  graphsketch test planar-bipartite --epsilon 0.2 -o cycle.txt mesh.mtx")]
    PlanarBipartite(Args),
    /// Does one path visit every vertex and take each edge once? -o writes the vertices at fault
    ///
    /// Two vertices may have odd degree. An isolated vertex counts against connectivity.
    #[command(after_help = "Example:
  graphsketch test eulerian --epsilon 0.25 stream.bin")]
    Eulerian {
        #[command(flatten)]
        args: Args,
        #[command(flatten)]
        copies: Multigraph,
    },
}

#[derive(clap::Args)]
pub(crate) struct Connectivity {
    /// The connectivity to test for
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    k: u32,
}

#[derive(clap::Args)]
#[command(mut_arg("output", |o| o.conflicts_with("save").help(
    "Write the witness of a rejection to this file, which is left empty if there is none"
)))]
pub(crate) struct Args {
    #[command(flatten)]
    sampling: Sampling,
    #[command(flatten)]
    output: Output,
}

impl Command {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let (engine, property, Args { sampling, output }) = match self {
            Self::Connected(args) => (engine, Property::Connected, args),
            Self::EdgeConnected { k, args, copies } => {
                (copies.set(engine), Property::EdgeConnected(k.k), args)
            }
            Self::VertexConnected { k, args } => (engine, Property::VertexConnected(k.k), args),
            Self::CycleFree(args) => (engine, Property::CycleFree, args),
            Self::PlanarBipartite(args) => (engine, Property::PlanarBipartite, args),
            Self::Eulerian { args, copies } => (copies.set(engine), Property::Eulerian, args),
        };
        let (engine, source) = (sampling.set(engine), sampling.input.source());
        match sampling.save {
            Some(path) => {
                output.print(&(&engine.save_test_sample(&source, property, path)?).into())
            }
            None => output
                .deliver(&engine, &source, &[], |engine, source| engine.test(source, property)),
        }
    }
}
