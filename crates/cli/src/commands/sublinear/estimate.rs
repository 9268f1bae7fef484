//! The `estimate` commands.

use graphsketch::engine::{Engine, Error, Quantity};

use super::sampling::Sampling;
use crate::options::output::Json;
use crate::options::setting::Setting;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// The number of components, within epsilon times the number of vertices
    #[command(after_help = "Example:
  graphsketch estimate components --vertices 10000000 --epsilon 0.25 links.txt")]
    Components(Args),
    /// The number of small components, within epsilon times the number of vertices
    #[command(after_help = "Example:
  graphsketch estimate small-components --max-size 2 --epsilon 0.01 stream.bin")]
    SmallComponents {
        /// The most vertices that a small component has [default: 1/epsilon]
        #[arg(long, value_name = "S", value_parser = clap::value_parser!(u32).range(1..))]
        max_size: Option<u32>,
        #[command(flatten)]
        args: Args,
    },
    /// The weight of a connected graph's minimum spanning tree, within a factor 1 ± epsilon
    ///
    /// Weights are integers from 1 to --max-weight. Only a small limit leaves a saving.
    #[command(after_help = "Example:
  graphsketch estimate mst --vertices 10000000 --max-weight 3 --epsilon 0.3 links.txt")]
    Mst {
        /// The greatest weight; without it, every vertex is sampled
        #[arg(long, value_name = "W", value_parser = clap::value_parser!(u32).range(1..))]
        max_weight: Option<u32>,
        #[command(flatten)]
        args: Args,
    },
}

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    sampling: Sampling,
    #[command(flatten)]
    json: Json,
}

impl Command {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let (engine, quantity, Args { sampling, json }) = match self {
            Self::Components(args) => (engine, Quantity::Components, args),
            Self::SmallComponents { max_size, args } => {
                (engine.max_size(max_size), Quantity::SmallComponents, args)
            }
            Self::Mst { max_weight, args } => (engine.max_weight(max_weight), Quantity::Mst, args),
        };
        let (engine, source) = (sampling.set(engine), sampling.input.source());
        json.print(&match sampling.save {
            Some(path) => (&engine.save_estimate_sample(&source, quantity, path)?).into(),
            None => (&engine.estimate(&source, quantity)?).into(),
        })
    }
}
