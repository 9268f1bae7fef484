//! Few edges that keep every distance to within a factor.

use graphsketch_insert_only as insert_only;
use graphsketch_insert_only::spanner::{Builder, Construction, Distances};
use graphsketch_model::{Feed, Guarantee, Stats, WeightedEdge, WeightedUpdate};
use serde::{Deserialize, Serialize};

use super::edges::{self, Edges};
use crate::answer::{Answer, Basis};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::final_graph;
use crate::input::source::Source;
use crate::input::summary::Summary;

const DEFAULT_STRETCH: u32 = 3;

/// A spanner. The answer's table has its edges, with their weights if any.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spanner {
    /// How many edges it has.
    pub edges: usize,
    /// How many times longer a distance in it may be.
    pub stretch: Length,
}

/// A distance, or a ratio of distances. It serialises as a plain number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Length {
    /// In a graph without weights.
    Hops(u64),
    /// In a graph with weights.
    Weight(f64),
}

impl From<Length> for f64 {
    fn from(length: Length) -> Self {
        match length {
            Length::Hops(hops) => hops as f64,
            Length::Weight(weight) => weight,
        }
    }
}

impl Engine {
    /// Keeps few edges, and every distance to within the [`stretch`](Self::stretch). That factor
    /// always holds; only the number of edges depends on the seed. With weights it grows by
    /// 1 + [`epsilon`](Self::epsilon).
    ///
    /// # Errors
    ///
    /// If the input is wrong, or a setting is out of range.
    pub fn spanner(&self, source: &Source) -> Result<Answer<Spanner>> {
        self.run(|| {
            let (answer, stretch) = if self.options.weighted {
                let (spanner, summary) = self.weighted_spanner(source)?;
                let basis = self.spanner_basis(spanner.is_whole(), spanner.stats(), &summary);
                (edges::listed(basis, spanner.edges(), &summary), weighted_stretch(&spanner))
            } else {
                let (spanner, summary) = self.plain_spanner(source)?;
                let basis = self.spanner_basis(spanner.is_whole(), spanner.stats(), &summary);
                let stretch = Length::Hops(spanner.stretch().into());
                (edges::listed(basis, spanner.edges(), &summary), stretch)
            };
            Ok(answer.map(|Edges { edges }| Spanner { edges, stretch }))
        })
    }

    pub(crate) fn spanner_basis(&self, exact: bool, stats: Stats, summary: &Summary) -> Basis {
        let method = match self.options.construction {
            Some(Construction::Feigenbaum) => "feigenbaum",
            _ => "elkin",
        };
        summary.basis(if exact { Guarantee::Exact } else { Guarantee::Approximate }, method, stats)
    }

    pub(crate) fn plain_spanner(&self, source: &Source) -> Result<(insert_only::Spanner, Summary)> {
        let new = || self.configure(insert_only::Spanner::builder()).build().map_err(Error::usage);
        let (mut spanner, summary) = final_graph::feed(self, source, new)?;
        // A loop names the last vertex, which only a header may have declared.
        if let Some(last) = summary.vertices.checked_sub(1) {
            spanner.insert(last, last).map_err(Error::input)?;
        }
        Ok((spanner, summary))
    }

    pub(crate) fn weighted_spanner(&self, source: &Source) -> Result<(WeightedSpanner, Summary)> {
        final_graph::feed(self, source, || {
            let builder = self.configure(insert_only::WeightedSpanner::builder());
            let builder = self.options.epsilon.into_iter().fold(builder, |it, e| it.epsilon(e));
            builder.build().map(WeightedSpanner).map_err(Error::usage)
        })
    }

    fn configure<S>(&self, builder: Builder<S>) -> Builder<S> {
        let options = &self.options;
        let builder = builder.stretch(options.stretch.unwrap_or(DEFAULT_STRETCH));
        builder
            .seed(options.seed())
            .construction(options.construction.unwrap_or(Construction::Elkin))
    }
}

/// The stretch, rounded so that 3 × 1.1 is 3.3.
pub(crate) fn weighted_stretch(spanner: &WeightedSpanner) -> Length {
    Length::Weight((spanner.0.stretch() * 1e12).round() / 1e12)
}

/// Stands for a length of 0, which has no weight class. It is the least positive number, so it
/// changes no sum that has a real length in it.
const ALMOST_ZERO: f64 = f64::from_bits(1);

/// A length as the user gave it. No path has enough edges for their stand-ins to add up to more.
pub(crate) fn restored(length: f64) -> f64 {
    if length < ALMOST_ZERO * f64::from(u32::MAX) { 0.0 } else { length }
}

/// A weighted spanner that also takes edges of length 0.
pub(crate) struct WeightedSpanner(insert_only::WeightedSpanner);

impl WeightedSpanner {
    pub(crate) fn stats(&self) -> Stats {
        self.0.stats()
    }

    fn is_whole(&self) -> bool {
        self.0.is_whole()
    }

    fn edges(&self) -> Vec<WeightedEdge> {
        self.0.edges().into_iter().map(|it| it.edge().weighted(restored(it.weight))).collect()
    }

    pub(crate) fn distances(&self) -> Distances {
        self.0.distances()
    }
}

impl Feed for WeightedSpanner {
    type Update = WeightedUpdate;
    type Error = insert_only::Error;

    fn feed(&mut self, updates: &[WeightedUpdate]) -> std::result::Result<(), Self::Error> {
        let length = |weight| if weight == 0.0 { ALMOST_ZERO } else { weight };
        self.0.feed_from(updates.iter().map(|it| it.unweighted().weighted(length(it.weight))))
    }

    fn updates(&self) -> u64 {
        self.0.updates()
    }
}
