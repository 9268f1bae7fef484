//! The `spanner` command, and the options of every command that builds a spanner.

use graphsketch::engine::{Construction, Engine, Error};

use crate::options::accuracy::{Deletions, Epsilon, Seeded};
use crate::options::input::InputOptions;
use crate::options::output::Output;
use crate::options::setting::{Setting, with};

/// Keep few edges, and every distance to within a factor
///
/// The factor always holds; only the number of edges depends on the seed.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graphsketch spanner --stretch 5 links.txt -o spanner.tsv
  graphsketch spanner --stretch 3 --weighted --epsilon 0.2 roads.gr")]
#[command(mut_arg("output", |o| o.help("Write the edges kept, with their weights if any")))]
pub(crate) struct Args {
    #[command(flatten)]
    options: SpannerOptions,
    #[command(flatten)]
    lengths: Lengths,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.options, &self.lengths]);
        self.output.deliver(&engine, &self.options.input.source(), &[], Engine::spanner)
    }
}

/// What every command that builds a spanner takes.
#[derive(clap::Args)]
pub(super) struct SpannerOptions {
    /// How many times longer a distance may get; an even number counts as the odd one below it
    #[arg(long, value_name = "S", default_value_t = 3)]
    stretch: u32,
    #[command(flatten)]
    pub(super) input: InputOptions,
    /// How to build the spanner
    #[arg(long, value_name = "C", default_value = "elkin", help_heading = "Algorithm")]
    construction: Author,
    #[command(flatten)]
    seed: Seeded,
    #[command(flatten)]
    deletions: Deletions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Author {
    /// Elkin's, the smaller at stretches 3 and 5
    Elkin,
    /// That of Feigenbaum, Kannan, McGregor, Suri and Zhang
    Feigenbaum,
}

#[derive(clap::Args)]
#[command(mut_arg("epsilon", |e| e.requires("weighted")))]
#[command(mut_arg("epsilon", |e| e.help("Lets the stretch grow by 1 + E [default: 0.1]")))]
pub(super) struct Lengths {
    /// Take each edge's weight as its length
    #[arg(long)]
    weighted: bool,
    #[command(flatten)]
    epsilon: Epsilon,
}

impl Setting for SpannerOptions {
    fn set(&self, engine: Engine) -> Engine {
        let engine = with(engine, &[&self.seed, &self.deletions]);
        engine.stretch(self.stretch).construction(match self.construction {
            Author::Elkin => Construction::Elkin,
            Author::Feigenbaum => Construction::Feigenbaum,
        })
    }
}

impl Setting for Lengths {
    fn set(&self, engine: Engine) -> Engine {
        self.epsilon.set(engine).weighted(self.weighted)
    }
}
