//! From the components that were sampled whole to the number of all components.

use graphsketch_model::Edge;
use graphsketch_sketches::question::Question;

use super::Estimate;
use crate::bounds::{best_size, count_deviation, deviation};
use crate::settings::Settings;
use crate::state::Induced;

/// The tail events of one interval: on each side, the sum's and that of its estimated variance.
pub(super) const EVENTS: f64 = 4.0;

/// The worst error in the count of the components of at most `size` vertices.
pub(super) fn small_error(n: f64, size: u32, rate: f64, lambda: f64) -> f64 {
    count_deviation(n / f64::from(size), size, rate, lambda)
}

/// The size up to which components are best counted at this rate, and the worst error that leaves
/// in the count of them all. The others number at most n / (size + 1).
pub(super) fn best_limit(n: f64, rate: f64, lambda: f64) -> (u32, f64) {
    best_size(1, |size| n / (f64::from(size) + 1.0) + small_error(n, size, rate, lambda))
}

/// The sizes of the components that were sampled whole.
pub(super) struct WholeComponents {
    n: f64,
    rate: f64,
    lambda: f64,
    /// A size and how many have it, in increasing order.
    counts: Vec<(u32, f64)>,
    forest_edges: f64,
}

impl WholeComponents {
    /// The whole components of the graph of the edges up to `weight`, whose sampled part `forest` spans.
    pub(super) fn take<Q: Question<L>, const L: usize>(
        induced: &Induced<Q, L>,
        forest: &[Edge],
        weight: u32,
        settings: &Settings,
        lambda: f64,
    ) -> Self {
        let mut counts = std::collections::BTreeMap::new();
        induced.for_each_whole(forest, weight, |slots| {
            *counts.entry(slots.len() as u32).or_default() += 1.0;
        });
        let (counts, forest_edges) = (counts.into_iter().collect(), forest.len() as f64);
        Self { n: settings.n(), rate: settings.rate, lambda, counts, forest_edges }
    }

    /// The number of components seen that have at most `limit` vertices.
    pub(super) fn seen(&self, limit: u32) -> f64 {
        self.up_to(limit).fold(0.0, |sum, (_, count)| sum + count)
    }

    /// The number of components that have at most `limit` vertices.
    pub(super) fn small(&self, limit: u32) -> Estimate {
        let (sum, margin) = self.scaled_sum(limit, |_| 1.0);
        Estimate::within([sum, sum - margin, sum + margin], self.seen(limit), self.most())
    }

    /// The number of components.
    pub(super) fn all(&self) -> Estimate {
        let (limit, _) = best_limit(self.n, self.rate, self.lambda);
        let (small, margin) = self.scaled_sum(limit, |_| 1.0);
        // At most, the vertices outside small components make components of one vertex more.
        let next = f64::from(limit) + 1.0;
        let (excess, excess_margin) = self.scaled_sum(limit, |size| 1.0 - size / next);
        let high = self.n / next + excess + excess_margin;
        let covered: f64 = self.counts.iter().map(|&(size, count)| f64::from(size) * count).sum();
        let least = self.seen(u32::MAX) + f64::from(covered < self.n);
        Estimate::within([small, small - margin, high], least, self.most())
    }

    fn most(&self) -> f64 {
        self.n - self.forest_edges
    }

    fn up_to(&self, limit: u32) -> impl Iterator<Item = (f64, f64)> {
        let small = self.counts.iter().take_while(move |&&(size, _)| size <= limit);
        small.map(|&(size, count)| (size.into(), count))
    }

    /// An unbiased estimate of the sum of `share`, which is between 0 and 1, over the sizes of the
    /// components up to `limit`; and how far it may be off.
    fn scaled_sum(&self, limit: u32, share: impl Fn(f64) -> f64) -> (f64, f64) {
        let (mut sum, mut variance) = (0.0, 0.0);
        for (size, count) in self.up_to(limit) {
            let scale = self.rate.powf(-size);
            sum += count * scale * share(size);
            variance += count * scale * (scale - 1.0) * share(size).powi(2);
        }
        // The variance is itself a sum of independent terms, each below the square of the largest
        // scale, so its estimate v satisfies v ≥ V − largest · √(2λV).
        let largest = self.rate.powf(-f64::from(limit));
        let slack = largest * largest * self.lambda / 2.0;
        let variance = ((variance + slack).sqrt() + slack.sqrt()).powi(2);
        let worst = small_error(self.n, limit, self.rate, self.lambda);
        (sum, deviation(variance, largest, self.lambda).min(worst))
    }
}
