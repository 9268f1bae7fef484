//! How many pairs of vertices have a common neighbour.

use graphsketch_insert_only::{self as insert_only, p2::Builder};
use graphsketch_model::ByteSize;
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::options::Options;

/// Twice what the estimator needs in order to take deletions.
const LEAST_MEMORY: ByteSize = ByteSize::new(128 << 10);

/// The estimator is slower than the reader, so larger buffers would only take memory.
const BUFFER: ByteSize = ByteSize::new(256 << 10);

/// An estimate of the pairs of vertices that have a common neighbour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TwoHopPairs {
    /// The estimate.
    pub estimate: u64,
    /// The lower end of its interval.
    pub low: u64,
    /// The upper end of its interval.
    pub high: u64,
    /// The share of the vertices that were sampled.
    pub sample_rate: f64,
}

impl Engine {
    /// Estimates how many pairs of vertices have a common neighbour. The answer is exact while the
    /// graph is small enough to keep.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or a setting is out of range.
    pub fn p2(&self, source: &Source) -> Result<Answer<TwoHopPairs>> {
        self.run(|| {
            let options = &self.options;
            let builder = builder(options)?;
            let buffer =
                options.memory.map_or(BUFFER, |it| ByteSize::new(it.bytes() / 8).min(BUFFER));
            let stream =
                Stream::open(self, source, Form::Plain, |it| it.cliques(true).buffer(buffer))?;
            let deletions = stream.reader().can_delete() && !options.no_deletions;
            let mut pairs = builder.deletions(deletions).build().map_err(Error::usage)?;
            let summary = stream.feed(&mut pairs)?;
            let estimate = pairs.estimate();
            if let Some(edge) = estimate.overdeleted {
                let [u, v] = [edge.u, edge.v].map(|end| summary.labels.get(end).escaped());
                let message = format!("the edge {u} {v} is deleted more often than it is inserted");
                return Err(Error::input(message));
            }
            if estimate.misses_epsilon {
                self.warn(format_args!(
                    "the interval is wider than --epsilon asks: the error may be {:.1}%; more \
                     --memory narrows it",
                    100.0 * estimate.epsilon
                ));
            }
            Ok(summary.basis(estimate.guarantee, "vertex-sample", pairs.stats()).answer(
                TwoHopPairs {
                    estimate: estimate.value as u64,
                    low: estimate.low as u64,
                    high: estimate.high as u64,
                    sample_rate: estimate.sample_rate,
                },
            ))
        })
    }
}

fn builder(options: &Options) -> Result<Builder> {
    let builder = insert_only::TwoHopPairs::builder().seed(options.seed()).profile(options.profile);
    let builder = options.epsilon.into_iter().fold(builder, Builder::epsilon);
    let builder =
        options.failure_probability.into_iter().fold(builder, Builder::failure_probability);
    match options.memory {
        Some(memory) if memory < LEAST_MEMORY => Err(Error::usage(format_args!(
            "--memory must be at least {LEAST_MEMORY}, not {memory}"
        ))),
        // The other half is for the reader and the allocator.
        Some(memory) => Ok(builder.memory(ByteSize::new(memory.bytes() / 2))),
        None => Ok(builder),
    }
}
