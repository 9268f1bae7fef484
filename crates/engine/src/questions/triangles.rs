//! How many triangles the graph has.

use graphsketch_model::ByteSize;
use graphsketch_triangles::{self as triangles, Builder};
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::Result;
use crate::explain::Explain;
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Stream;

/// The sample is small beside the reader's usual buffers.
const BUFFER: ByteSize = ByteSize::mib(1);

/// The number of triangles: sets of three vertices that are all adjacent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Triangles {
    /// The number, or its estimate.
    pub estimate: u64,
    /// The lower end of its interval.
    pub low: u64,
    /// The upper end of its interval.
    pub high: u64,
    /// The share of the edges that were kept.
    pub sample_rate: f64,
    /// The share of the paths of two edges that a third edge closes, if there is such a path.
    pub transitivity: Option<f64>,
}

impl Engine {
    /// Counts the triangles in one pass: exactly if the graph fits, and otherwise from a sample whose
    /// rate follows from [`sample_rate`](Self::sample_rate), [`memory`](Self::memory) or
    /// [`epsilon`](Self::epsilon). Repeats and both directions of an edge count once.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or a setting is out of range.
    pub fn triangles(&self, source: &Source) -> Result<Answer<Triangles>> {
        self.run(|| {
            let options = &self.options;
            let builder = triangles::Triangles::builder().seed(options.seed());
            let builder = options.epsilon.into_iter().fold(builder, Builder::epsilon);
            let builder = options.sample_rate.into_iter().fold(builder, Builder::sample_rate);
            let builder = options.memory.into_iter().fold(builder, Builder::memory);
            let chance = options.failure_probability.unwrap_or(0.05);
            let graph = builder.failure_probability(chance).build();
            let mut graph = graph.map_err(|error| error.explain_unlabelled())?;
            let stream =
                Stream::open(self, source, Form::Plain, |it| it.cliques(true).buffer(BUFFER))?;
            let summary = stream.feed(&mut graph)?;
            let count = summary.explained(graph.count())?;

            let chosen = options.sample_rate.is_some() || options.memory.is_some();
            if let Some(aim) =
                options.epsilon.or((!chosen).then_some(0.1)).filter(|&aim| count.error > aim)
            {
                let advice = if options.memory.is_some() {
                    "more --memory"
                } else {
                    "a higher --sample-rate"
                };
                self.warn(format_args!(
                    "the interval is wider than --epsilon {aim} asks; {advice} narrows it"
                ));
            }
            let answer =
                summary.basis(count.guarantee, "colour-sample", graph.stats()).answer(Triangles {
                    estimate: count.estimate as u64,
                    low: count.low as u64,
                    high: count.high as u64,
                    sample_rate: count.sample_rate,
                    transitivity: count.transitivity,
                });
            let meaning =
                format!("The truth lies outside low to high with probability at most {chance}.");
            Ok(answer.remark_if(count.sample_rate < 1.0, meaning))
        })
    }
}
