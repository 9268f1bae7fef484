//! How large a sample the settings call for.

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{ByteSize, ParameterError, Seed};

use super::pair_counts::PairCounts;
use super::reserve::BANDS;
use super::statistics::normal_deviations;

const DEFAULT_EPSILON: f64 = 0.1;

/// The most memory that an arc of the sample takes, with its share of a merge or of counting the pairs.
const ARC_BYTES: u64 = 40;

/// The same for an arc that a band has room for: two cells of 20 bytes, and the arc once recovered.
const BAND_ARC_BYTES: u64 = 100;

/// The arcs that a band has room for, for each vertex that a regular graph needs sampled. So after
/// any deletions, a sample of that many vertices is left if the mean degree is at most this.
const BAND_ARCS_PER_VERTEX: f64 = 16.0;

/// A graph with fewer arcs than this is kept whole: it takes some tens of kilobytes.
const LEAST_ARCS: u64 = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    pub(super) epsilon: Option<f64>,
    pub(super) failure_probability: f64,
    pub(super) memory: Option<u64>,
    pub(super) deletions: bool,
    pub(super) proven: bool,
    pub(super) seed: Seed,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            epsilon: None,
            failure_probability: 0.05,
            memory: None,
            deletions: true,
            proven: false,
            seed: Seed::default(),
        }
    }
}

/// Settings that have been checked.
#[derive(Clone, Debug)]
pub(super) struct Sizing {
    settings: Settings,
    most_arcs: u64,
}

impl Sizing {
    pub(super) fn new(settings: Settings) -> Result<Self, ParameterError> {
        ParameterError::check_fraction("epsilon", settings.epsilon.unwrap_or(DEFAULT_EPSILON))?;
        ParameterError::check_fraction("the failure probability", settings.failure_probability)?;
        let memory = settings.memory.unwrap_or(u64::MAX);
        let least = if settings.deletions { 64 << 10 } else { 1 << 10 };
        if memory < least {
            let expected = format_args!("at least {}", ByteSize::new(least));
            return Err(ParameterError::new("the memory", expected, ByteSize::new(memory)));
        }
        // The bands take the other half.
        let for_sample = if settings.deletions { memory / 2 } else { memory };
        Ok(Self { settings, most_arcs: for_sample / ARC_BYTES })
    }

    /// The standard deviations that the error stays within: by Chebyshev's inequality, or as if it
    /// were normal.
    pub(super) fn deviations(&self) -> f64 {
        let probability = self.settings.failure_probability;
        if self.settings.proven {
            probability.sqrt().recip()
        } else {
            normal_deviations(probability)
        }
    }

    /// The relative error to aim for, unless the memory alone decides the rate.
    pub(super) fn aim(&self) -> Option<f64> {
        self.settings.epsilon.or(self.settings.memory.is_none().then_some(DEFAULT_EPSILON))
    }

    /// The variance allowed, over P₂².
    fn variance(&self) -> f64 {
        (self.settings.epsilon.unwrap_or(DEFAULT_EPSILON) / self.deviations()).powi(2)
    }

    pub(super) fn most_arcs(&self) -> u64 {
        self.most_arcs
    }

    /// The fewest updates to merge into the sample at once.
    #[inline]
    pub(super) fn least_batch(&self) -> u64 {
        self.most_arcs.min(LEAST_ARCS) / 8
    }

    pub(super) fn band_arcs(&self) -> u32 {
        let arcs = match self.settings.memory {
            Some(memory) => memory / 2 / BANDS as u64 / BAND_ARC_BYTES,
            None => (BAND_ARCS_PER_VERTEX * 4.0 / self.variance()) as u64,
        };
        arcs.clamp(1, 1 << 21) as u32
    }

    /// The size at which a sample that now has `arcs` has its rate reviewed.
    pub(super) fn next_review(&self, arcs: u64) -> u64 {
        if self.aim().is_none() {
            return u64::MAX;
        }
        // Sampling saves nothing until the graph outweighs the first two bands, at ten times the
        // bytes an arc.
        let least = if self.settings.deletions { 20 * u64::from(self.band_arcs()) } else { 0 };
        (arcs + arcs / 4).max(least).max(LEAST_ARCS)
    }

    /// The least rate that meets ε on the graph of which `counts` counts a sample, taken at `rate`.
    pub(super) fn needed_rate(
        &self,
        n: u32,
        rate: f64,
        counts: impl FnOnce() -> PairCounts,
    ) -> f64 {
        // Counting is in vain if not even a graph with every pair would allow a lower rate.
        if self.rate_for(f64::from(n).powi(2) / 2.0, 0.0) >= rate {
            return rate;
        }
        let PairCounts { pairs, overlaps, .. } = counts();
        if pairs == 0.0 {
            return rate;
        }
        self.rate_for(pairs / (rate * rate), overlaps * rate / (pairs * pairs))
    }

    /// Solves a (1/p − 1) + (1/p² − 1) / P₂ = variance / P₂² for the rate p (Lemma 5), where a is
    /// the sum over vertices of their pairs squared, over P₂², and `seen` is its estimate.
    ///
    /// A rate cannot be raised again, so a must allow for edges to come. The proof bounds a vertex's
    /// pairs by (4 P₂)^¾ (Lemma 2); the tuned profile has [`tuned_skew`].
    fn rate_for(&self, pairs: f64, seen: f64) -> f64 {
        let to_come = match self.settings.proven {
            true => 2.0 * (4.0 * pairs).powf(0.75) / pairs,
            false => tuned_skew(pairs, seen),
        };
        let (a, b, variance) = (seen.max(to_come), pairs.recip(), self.variance());
        let c = a + b + variance;
        let rate = (a + (a * a + 4.0 * b * c).sqrt()) / (2.0 * c);
        // Rounding up keeps the sample the same on every platform, and spares a saving too small to
        // be worth an inexact answer.
        if rate > 0.9 { 1.0 } else { (rate * 2f64.powi(24)).ceil() / 2f64.powi(24) }
    }
}

/// The most that a can become, from `seen`, if the pairs to come are no more concentrated than those
/// of a star or a clique, where each vertex is in √(2 P₂).
///
/// Let c² be the a of a star with as many pairs as there are now. After x times as many more, √a is
/// at most (√seen + c x^¾) / (1 + x), by the triangle inequality. The largest value over x is convex
/// in √seen, and runs from 0.57 c at 0 to 1.09 c at c, so the chord between those bounds it. It is
/// capped at c, since the whole graph is taken to be no worse than a star.
fn tuned_skew(pairs: f64, seen: f64) -> f64 {
    let star = (2.0 * (2.0 * pairs).sqrt() / pairs).sqrt();
    (0.57 * star + 0.52 * seen.sqrt()).min(star).powi(2)
}

impl Wire for Sizing {
    fn write(&self, out: &mut Vec<u8>) {
        let Settings { epsilon, failure_probability, memory, deletions, proven, seed } =
            self.settings;
        ((epsilon, failure_probability), (memory, ([deletions, proven], seed))).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let ((epsilon, failure_probability), (memory, ([deletions, proven], seed))) =
            Wire::read(input)?;
        Self::new(Settings { epsilon, failure_probability, memory, deletions, proven, seed })
            .map_err(|_| Malformed("a setting is out of range"))
    }
}
