use graphsketch::Guarantee;
use graphsketch::sublinear::question::Quantity;
use graphsketch::sublinear::{Builder, ComponentCount, MstWeight, Sampled, SmallComponentCount};

use super::sampling::Sampling;
use super::saved::Shard;
use crate::answer::Answer;
use crate::console;
use crate::failure::{Failure, Result};
use crate::options::Json;
use crate::stream::Item;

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
    pub(super) fn run(self) -> Result<()> {
        match self {
            Self::Components(args) => args.run(ComponentCount::builder(), |answer, _| answer),
            Self::SmallComponents { max_size, args } => {
                let builder = SmallComponentCount::builder();
                let builder = max_size.into_iter().fold(builder, |it, size| it.max_size(size));
                args.run(builder, |answer, sample| answer.field("max_size", sample.max_size()))
            }
            Self::Mst { max_weight, args } => args.mst(max_weight),
        }
    }
}

impl Args {
    fn mst(self, max_weight: Option<u32>) -> Result<()> {
        let builder = match max_weight {
            Some(weight) => MstWeight::builder().max_weight(weight),
            None if self.sampling.is_rate_chosen() => {
                return Err(Failure::usage("--sample-rate and --memory need --max-weight"));
            }
            None if self.sampling.has_saved_samples() => MstWeight::builder(),
            None => {
                console::note("every vertex is sampled, since no --max-weight is given");
                MstWeight::builder()
            }
        };
        self.run(builder, |answer, sample| {
            if sample.sample_rate() == 1.0 {
                return answer;
            }
            answer.remark("The error and the interval hold if the graph is connected.")
        })
    }

    /// Prints the estimate, and what `more` adds to it.
    fn run<Q: Quantity<Update: Item>>(
        self,
        builder: Builder<Q>,
        more: impl FnOnce(Answer, &Sampled<Q>) -> Answer,
    ) -> Result<()> {
        let answer =
            self.sampling.run(builder, Guarantee::Approximate, "vertex-sample", |fed| {
                let Shard { sample, summary } = &fed.shard;
                let estimate = summary.explained(sample.estimate())?;
                let answer = fed.answer(estimate.guarantee, |answer| {
                    answer
                        .field("estimate", estimate.value as u64)
                        .field("low", estimate.low as u64)
                        .field("high", estimate.high as u64)
                        .field("epsilon", sample.epsilon())
                })?;
                let answer = if sample.sample_rate() < 1.0 {
                    answer.remark(format_args!(
                        "The truth lies outside low to high with probability at most {}.",
                        sample.failure_probability()
                    ))
                } else {
                    answer
                };
                Ok(more(answer, sample))
            })?;
        self.json.print(&answer)
    }
}
