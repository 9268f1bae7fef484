use graphsketch::insert_only::spanner::{Builder, Construction};
use graphsketch::insert_only::{Spanner, WeightedSpanner};

use super::{exact_if, open};
use crate::failure::{Failure, Result};
use crate::options::{Epsilon, InputOptions, Output, Seeded};
use crate::stream::Summary;

/// Keep few edges, and every distance to within a factor
///
/// The factor always holds; only the number of edges depends on the seed. Takes insertions only.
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
    pub(super) fn run(self) -> Result<()> {
        let file = self.output.file(&self.options.input)?;
        let method = self.options.method();
        let answer = if self.lengths.weighted {
            let (spanner, summary) = self.options.read_weighted(&self.lengths)?;
            let edges = spanner.edges();
            let answer = summary.answer(exact_if(spanner.is_whole()), method, spanner.stats());
            let answer = answer.field("edges", edges.len());
            file.map(|file| file.weighted_edges(edges, &summary.labels)).transpose()?;
            answer.field("stretch", tidy(spanner.stretch()))
        } else {
            let (spanner, summary) = self.options.read()?;
            let edges = spanner.edges();
            let answer = summary.answer(exact_if(spanner.is_whole()), method, spanner.stats());
            let answer = answer.field("edges", edges.len());
            file.map(|file| file.edges(edges, &summary.labels)).transpose()?;
            answer.field("stretch", spanner.stretch())
        };
        self.output.print(&answer)
    }
}

/// Prints 3 × 1.1 as 3.3.
pub(super) fn tidy(stretch: f64) -> f64 {
    (stretch * 1e12).round() / 1e12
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
    pub(super) weighted: bool,
    #[command(flatten)]
    epsilon: Epsilon,
}

impl SpannerOptions {
    pub(super) fn method(&self) -> &'static str {
        match self.construction {
            Author::Elkin => "elkin",
            Author::Feigenbaum => "feigenbaum",
        }
    }

    pub(super) fn read(&self) -> Result<(Spanner, Summary)> {
        let mut spanner = self.configure(Spanner::builder()).build().map_err(Failure::usage)?;
        let summary = open(&self.input)?.feed(&mut spanner)?;
        // A loop names the last vertex, which only a header may have declared.
        if let Some(last) = summary.vertices.checked_sub(1) {
            spanner.insert(last, last).map_err(Failure::input)?;
        }
        Ok((spanner, summary))
    }

    pub(super) fn read_weighted(&self, lengths: &Lengths) -> Result<(WeightedSpanner, Summary)> {
        let mut builder = self.configure(WeightedSpanner::builder());
        if let Some(epsilon) = lengths.epsilon.epsilon {
            builder = builder.epsilon(epsilon);
        }
        let mut spanner = builder.build().map_err(Failure::usage)?;
        let summary = open(&self.input)?.feed(&mut spanner)?;
        Ok((spanner, summary))
    }

    fn configure<S>(&self, builder: Builder<S>) -> Builder<S> {
        builder.stretch(self.stretch).seed(self.seed.get()).construction(match self.construction {
            Author::Elkin => Construction::Elkin,
            Author::Feigenbaum => Construction::Feigenbaum,
        })
    }
}
