//! The questions that a spanner answers.

use graphsketch::insert_only::spanner::Bounds;
use rayon::prelude::*;
use serde_json::Value;

use super::exact_if;
use super::spanner::{Lengths, SpannerOptions, tidy};
use crate::failure::Result;
use crate::options::{Json, Output, Pairs};

const NARROWER: &str =
    "If the graph fits in memory, --stretch 1 keeps all of it for closer bounds.";

/// Bound the distances between pairs of vertices
///
/// Each value is the length of a real path, at most the stretch times the shortest. A pair that no
/// path joins has none. Takes insertions only.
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
    pub(super) fn run(self) -> Result<()> {
        self.pairs.check()?;
        let file = self.output.file(&self.options.input)?;
        let (distances, stretch, stats, summary) = if self.lengths.weighted {
            let (spanner, summary) = self.options.read_weighted(&self.lengths)?;
            (spanner.distances(), tidy(spanner.stretch()), spanner.stats(), summary)
        } else {
            let (spanner, summary) = self.options.read()?;
            (spanner.distances(), spanner.stretch().into(), spanner.stats(), summary)
        };
        let pairs = self.pairs.read(&summary.labels)?;
        let bounds: Vec<_> = pairs.par_iter().map(|&(u, v)| distances.between(u, v)).collect();
        if let Some(file) = file {
            file.records(|out| {
                for (&(u, v), bounds) in pairs.iter().zip(&bounds) {
                    out.label(summary.labels.get(u)).label(summary.labels.get(v));
                    out.number(bounds.map_or(f64::INFINITY, |bounds| bounds.upper)).end()?;
                }
                Ok(())
            })?;
        }
        let number = |x: f64| if self.lengths.weighted { x.into() } else { Value::from(x as u64) };
        let list = |end: fn(Bounds<f64>) -> f64| -> Vec<_> {
            bounds.iter().map(|bounds| bounds.map(end).map(number)).collect()
        };
        let exact = bounds.iter().flatten().all(|bounds| bounds.lower == bounds.upper);
        let answer = (summary.answer(exact_if(exact), self.options.method(), stats))
            .field("values", list(|bounds| bounds.upper))
            .field("lower_bounds", list(|bounds| bounds.lower))
            .field("stretch", number(stretch));
        self.output.print(&answer)
    }
}

/// Bound the longest distance within a component
///
/// Distances are in hops. Takes insertions only.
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
    pub(super) fn run(self) -> Result<()> {
        let (spanner, summary) = self.options.read()?;
        let diameter = spanner.diameter();
        let Bounds { lower, upper } = diameter.hops;
        let answer =
            summary.answer(exact_if(lower == upper), self.options.method(), spanner.stats());
        let mut answer = answer
            .field("lower", lower)
            .field("upper", upper)
            .field("connected", diameter.connected);
        if lower < upper && !spanner.is_whole() {
            answer = answer.remark(NARROWER);
        }
        if !diameter.connected {
            answer = answer.remark("The bounds are on the longest distance within a component.");
        }
        self.json.print(&answer)
    }
}

/// Bound the length of the shortest cycle
///
/// Loops and repeated edges make no cycle. Takes insertions only.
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
    pub(super) fn run(self) -> Result<()> {
        let (spanner, summary) = self.options.read()?;
        let (lower, upper) = spanner.girth().map(|girth| (girth.lower, girth.upper)).unzip();
        let answer =
            summary.answer(exact_if(lower == upper), self.options.method(), spanner.stats());
        let mut answer = answer.field("lower", lower).field("upper", upper);
        if upper.is_none() {
            answer = answer.remark("The graph has no cycle.");
        } else if lower < upper {
            answer = answer.remark(NARROWER);
        }
        self.json.print(&answer)
    }
}
