//! The `sketch build` and `sketch merge` commands.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graphsketch::engine::{Engine, Error, Purpose, SketchInfo, Source};

use crate::answer::Answer;
use crate::options::accuracy::{Epsilon, Multigraph};
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::{MaxRank, SketchOptions, WithK};

/// Sketch a stream and save the sketch, to be asked, merged or carried on later
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graphsketch sketch build --for components monday.txt -o week.gsk
  graphsketch sketch build week.gsk tuesday.txt -o week.gsk
  graphsketch components week.gsk")]
#[command(mut_arg("output", |o| o.required(true).help("Save the sketch in this file")))]
#[command(mut_arg("epsilon", |o| o.help("The relative error allowed [default: 0.1]")))]
pub(crate) struct Args {
    /// The command that the sketch is to answer; a saved sketch among the files brings its own
    #[arg(long = "for", value_name = "COMMAND", value_parser = purpose_parser())]
    purpose: Option<Purpose>,
    /// Take the settings, sizes and labels of this saved sketch, so that the new one merges with it
    #[arg(long, value_name = "SAVED")]
    like: Option<PathBuf>,
    #[command(flatten)]
    k: WithK,
    /// Read weights, for mincut, sparsify and stcut
    #[arg(long)]
    weighted: bool,
    #[command(flatten)]
    rank: MaxRank,
    /// Take any label, and number the vertices as they appear; such sketches can be carried on but
    /// not merged [default: if a file starts with names]
    #[arg(long, conflicts_with_all = ["labels", "vertices"], help_heading = "Input")]
    names: bool,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    epsilon: Epsilon,
    #[command(flatten)]
    multigraph: Multigraph,
    #[command(flatten)]
    output: Output,
}

/// Add saved sketches, as if their streams had been read as one
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch sketch merge monday.gsk tuesday.gsk -o both.gsk")]
#[command(mut_arg("files", |files| files.required(true).help(
    "Saved sketches; `-` reads one from standard input"
)))]
#[command(mut_args(|arg| match arg.get_help_heading() {
    Some("Output" | "Running") => arg,
    _ if arg.is_positional() => arg,
    _ => arg.hide(true),
}))]
pub(crate) struct MergeArgs {
    #[command(flatten)]
    build: Args,
}

fn purpose_parser() -> impl TypedValueParser<Value = Purpose> {
    let names = Purpose::ALL.iter().map(|purpose| purpose.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Purpose>())
}

impl MergeArgs {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        self.build.save(engine, Engine::sketch_merge)
    }
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        self.save(engine, Engine::sketch_build)
    }

    fn save(
        &self,
        engine: Engine,
        build: fn(&Engine, &Source, Option<Purpose>, PathBuf) -> Result<SketchInfo, Error>,
    ) -> Result<(), Error> {
        let engine =
            with(engine, &[&self.k, &self.rank, &self.options, &self.epsilon, &self.multigraph]);
        let engine = engine.weighted(self.weighted).names(self.names).like(self.like.clone());
        let path = self.output.output.clone().unwrap_or_default();
        let saved = build(&engine, &self.options.input.source(), self.purpose, path);
        let print =
            |info| if engine.is_leader() { self.output.print(&Answer::from(info)) } else { Ok(()) };
        engine.finish(saved.and_then(print))
    }
}
