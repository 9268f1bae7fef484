//! The commands that ask a spanner: `distances`, `diameter` and `girth`.

use graphsketch::engine::{Engine, Error};

use super::spanner::{Lengths, SpannerOptions};
use crate::options::input::Pairs;
use crate::options::output::{Json, Output};
use crate::options::setting::{Setting, with};

/// Bound the distances between pairs of vertices
///
/// Each value is the length of a real path, at most the stretch times the shortest. A pair that no
/// path joins has none.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch distances --stretch 3 --pairs pairs.txt links.txt -o distances.tsv")]
#[command(mut_arg("output", |o| o.help("Write each pair and its distance, or inf")))]
pub(crate) struct Distances {
    #[command(flatten)]
    pairs: Pairs,
    #[command(flatten)]
    options: SpannerOptions,
    #[command(flatten)]
    lengths: Lengths,
    #[command(flatten)]
    output: Output,
}

impl Distances {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let (engine, source) =
            (with(engine, &[&self.options, &self.lengths]), self.options.input.source());
        self.output.deliver(&engine, &self.pairs.beside(&source), &[], |engine, _| {
            engine.distances(&source, &self.pairs.get())
        })
    }
}

/// Bound the longest distance within a component
///
/// Distances are in hops.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch diameter --stretch 3 links.txt")]
pub(crate) struct Diameter {
    #[command(flatten)]
    options: SpannerOptions,
    #[command(flatten)]
    json: Json,
}

impl Diameter {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let answer = self.options.set(engine).diameter(&self.options.input.source())?;
        self.json.print(&(&answer).into())
    }
}

/// Bound the length of the shortest cycle
///
/// Loops and repeated edges make no cycle.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch girth --stretch 3 links.txt")]
pub(crate) struct Girth {
    #[command(flatten)]
    options: SpannerOptions,
    #[command(flatten)]
    json: Json,
}

impl Girth {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let answer = self.options.set(engine).girth(&self.options.input.source())?;
        self.json.print(&(&answer).into())
    }
}
