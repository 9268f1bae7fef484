//! The questions that linear sketches answer.

mod bipartite;
mod components;
mod connectivity;
mod densest;
mod forest;
mod mincut;
mod mst;
mod sparsify;

use graphsketch::engine::{Engine, Error};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Components(components::Args),
    Forest(forest::Args),
    Bipartite(bipartite::Args),
    Skeleton(connectivity::SkeletonArgs),
    Connectivity(connectivity::Args),
    Mincut(mincut::Args),
    Sparsify(sparsify::Args),
    Stcut(sparsify::StcutArgs),
    Mst(mst::Args),
    Densest(densest::Args),
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Components(args) => args.run(engine),
            Self::Forest(args) => args.run(engine),
            Self::Bipartite(args) => args.run(engine),
            Self::Skeleton(args) => args.run(engine),
            Self::Connectivity(args) => args.run(engine),
            Self::Mincut(args) => args.run(engine),
            Self::Sparsify(args) => args.run(engine),
            Self::Stcut(args) => args.run(engine),
            Self::Mst(args) => args.run(engine),
            Self::Densest(args) => args.run(engine),
        }
    }
}
