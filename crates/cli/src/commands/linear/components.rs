//! The `components` command.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use graphsketch::engine::{Engine, Error, NameBy};

use crate::options::accuracy::Multigraph;
use crate::options::output::Output;
use crate::options::setting::with;
use crate::options::sketch::SketchOptions;

/// Count the connected components
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graphsketch components links.txt -o components.tsv
  graphsketch components scores.csv --thresholds 0.8,0.95 --name-by least -o clusters.csv")]
#[command(mut_arg("output", |o| o.help("Write each vertex and its component, or one for each threshold")))]
#[command(mut_arg("multigraph", |o| o.help("Count each copy of an edge; the answer is the same")))]
pub(crate) struct Args {
    /// Find the components of the edges that weigh at least each of these, such as 0.8,0.95
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["checkpoint", "hosts"])]
    thresholds: Vec<f64>,
    #[command(flatten)]
    options: SketchOptions,
    #[command(flatten)]
    multigraph: Multigraph,
    #[command(flatten)]
    output: Output,
    /// What to call a component: its number, or the least label in it, which lasts from run to run
    #[arg(long, value_name = "HOW", default_value = "number", help_heading = "Output")]
    #[arg(value_parser = PossibleValuesParser::new(["number", "least"]).try_map(|it| it.parse::<NameBy>()))]
    name_by: NameBy,
    /// Write each component and its number of vertices
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    sizes: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self, engine: Engine) -> Result<(), Error> {
        let engine = with(engine, &[&self.options, &self.multigraph]);
        let (source, sizes) = (self.options.input.source(), [("sizes", &self.sizes)]);
        // Naming takes a sweep over the vertices and memory for each component.
        let naming = Some(self.name_by).filter(|&it| it != NameBy::Number || self.sizes.is_some());
        if self.thresholds.is_empty() {
            return self.output.deliver(&engine, &source, &sizes, |engine, source| {
                naming
                    .into_iter()
                    .try_fold(engine.components(source)?, |found, how| found.name_by(how))
            });
        }
        self.output.deliver(&engine, &source, &sizes, |engine, source| {
            let found = engine.components_at(source, &self.thresholds)?;
            naming.into_iter().try_fold(found, |found, how| found.name_by(how))
        })
    }
}
