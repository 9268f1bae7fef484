//! Counts and weights, estimated from a sample of the vertices.

use std::path::Path;

use graphsketch_model::Guarantee;
use graphsketch_sublinear::{
    Builder, ComponentCount, MstWeight, Sampled, SmallComponentCount, question,
};
use serde::{Deserialize, Serialize};

use super::run::{Finished, Sample, Sampling, is_rate_chosen};
use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::Item;
use crate::input::source::Source;

const METHOD: &str = "vertex-sample";

/// What to estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The number of components, within epsilon times the number of vertices.
    Components,
    /// The same for the components of at most [`Engine::max_size`] vertices.
    SmallComponents,
    /// The weight of a connected graph's minimum spanning tree, within a factor of 1 ± epsilon.
    /// Weights are integers from 1 to [`Engine::max_weight`].
    Mst,
}

/// An estimate from a sample of the vertices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate.
    pub estimate: u64,
    /// The lower end of its interval.
    pub low: u64,
    /// The upper end of its interval.
    pub high: u64,
    /// The error that the sample allows.
    pub epsilon: f64,
    /// The share of the vertices that were sampled.
    pub sample_rate: f64,
    /// The most vertices that a small component has, where those were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_size: Option<u32>,
}

impl Engine {
    /// Estimates a count or a weight from a sample, holding nothing for the vertices outside it.
    /// The source must declare their number. Saved samples among its files are added in.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or the sample is undecided.
    pub fn estimate(&self, source: &Source, quantity: Quantity) -> Result<Answer<Estimate>> {
        let sampling = Sampling { engine: self, source, save: None };
        self.run(|| sampling.estimate(quantity).map(Finished::asked))
    }

    /// Saves the sample from which [`estimate`](Self::estimate) would answer, as one shard.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or the file cannot be written.
    pub fn save_estimate_sample(
        &self,
        source: &Source,
        quantity: Quantity,
        path: impl AsRef<Path>,
    ) -> Result<Answer<Sample>> {
        let sampling = Sampling { engine: self, source, save: Some(path.as_ref()) };
        self.run(|| sampling.estimate(quantity).map(Finished::saved))
    }
}

impl Sampling<'_> {
    fn estimate(self, quantity: Quantity) -> Result<Finished<Estimate>> {
        let options = &self.engine.options;
        match quantity {
            Quantity::Components => self.estimate_with(ComponentCount::builder(), |it, _| it),
            Quantity::SmallComponents => {
                let builder = SmallComponentCount::builder();
                let builder = options.max_size.into_iter().fold(builder, |it, s| it.max_size(s));
                self.estimate_with(builder, |answer, sample| {
                    answer.map(|it| Estimate { max_size: Some(sample.max_size()), ..it })
                })
            }
            Quantity::Mst => {
                let mut builder = MstWeight::builder();
                match options.max_weight {
                    Some(weight) => builder = builder.max_weight(weight),
                    None if is_rate_chosen(options) => {
                        return Err(Error::usage("--sample-rate and --memory need --max-weight"));
                    }
                    None if self.has_saved_samples() => {}
                    None => {
                        self.engine.note("every vertex is sampled, since no --max-weight is given")
                    }
                }
                self.estimate_with(builder, |answer, sample| {
                    let proviso = "The error and the interval hold if the graph is connected.";
                    answer.remark_if(sample.sample_rate() < 1.0, proviso)
                })
            }
        }
    }

    /// The estimate, with what `more` adds to it.
    fn estimate_with<Q: question::Quantity<Update: Item>>(
        self,
        builder: Builder<Q>,
        more: impl FnOnce(Answer<Estimate>, &Sampled<Q>) -> Answer<Estimate>,
    ) -> Result<Finished<Estimate>> {
        self.run(builder, Guarantee::Approximate, METHOD, |shard| {
            let sample = &shard.sample;
            let estimate = shard.summary.explained(sample.estimate())?;
            let answer = shard.basis(estimate.guarantee, METHOD)?.answer(Estimate {
                estimate: estimate.value as u64,
                low: estimate.low as u64,
                high: estimate.high as u64,
                epsilon: sample.epsilon(),
                sample_rate: sample.sample_rate(),
                max_size: None,
            });
            let chance = sample.failure_probability();
            let meaning =
                format!("The truth lies outside low to high with probability at most {chance}.");
            Ok(more(answer.remark_if(sample.sample_rate() < 1.0, meaning), sample))
        })
    }
}
