//! From a count of sampled pairs to an estimate and its interval.

use graphsketch_model::{Edge, Guarantee};

use super::pair_counts::PairCounts;

/// An estimate of P₂.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate, a whole number.
    pub value: f64,
    /// The lower end of a confidence interval, from the sample's own variance. It cannot allow for
    /// a few vertices that are in very many pairs, if the sample has none of them.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// Approximate, unless every vertex was sampled.
    pub guarantee: Guarantee,
    /// The share of the vertices that were sampled.
    pub sample_rate: f64,
    /// An edge that was deleted more often than inserted, if the sample shows one. Such edges count
    /// as absent.
    pub overdeleted: Option<Edge>,
    /// The relative error that this sample earns: the interval's margin as a share of the value.
    pub epsilon: f64,
    /// Whether that is more than the ε aimed for. A memory cap can cause it, and so can deletions:
    /// a smaller graph needs a higher rate than the one chosen while it was large.
    pub misses_epsilon: bool,
}

impl Estimate {
    /// From the counts of a sample at `rate` of `n` vertices, which drew `sampled` if that is known.
    pub(super) fn new(
        counts: PairCounts,
        rate: f64,
        n: u32,
        sampled: Option<usize>,
        deviations: f64,
        aim: Option<f64>,
    ) -> Self {
        let PairCounts { pairs, overlaps, most_partners, overdeleted } = counts;
        if rate == 1.0 {
            let (value, guarantee) = (pairs, Guarantee::Exact);
            return Self {
                value,
                low: value,
                high: value,
                guarantee,
                sample_rate: rate,
                overdeleted,
                epsilon: 0.0,
                misses_epsilon: false,
            };
        }
        let n = f64::from(n);
        // The chance that so many given vertices are all sampled.
        let chance = |vertices: i32| match sampled {
            Some(s @ 4..) => {
                (0..vertices).map(f64::from).map(|i| (s as f64 - i) / (n - i)).product()
            }
            _ => rate.powi(vertices),
        };
        let value = pairs / chance(2);
        // Two pairs have two, three or four vertices, which gives an unbiased estimate of P₂².
        let disjoint = pairs * pairs - pairs - overlaps;
        let square = value + overlaps / chance(3) + disjoint / chance(4);
        let variance = (value * value - square).max(0.0);
        // A sample shows no variance from a kind of vertex that it missed. About z² (1 − p) / p of
        // those can go unnoticed, and each may be in as many pairs as any vertex that was seen.
        let missed = deviations * deviations * (1.0 - rate) / rate;
        let unseen = missed * most_partners.max(1.0) / rate;
        let margin = (deviations * variance.sqrt()).hypot(unseen);
        let all_pairs = (n * (n - 1.0) / 2.0).max(pairs);
        let clamp = |value: f64| value.min(all_pairs).max(pairs);
        let epsilon = margin / value.max(1.0);
        Self {
            value: clamp(value.round()),
            low: clamp((value - margin).floor()),
            high: clamp((value + margin).ceil()),
            guarantee: Guarantee::Approximate,
            sample_rate: rate,
            overdeleted,
            epsilon,
            misses_epsilon: aim.is_some_and(|aim| epsilon > aim),
        }
    }
}

/// The z that a standard normal variable exceeds in magnitude with this probability, to within
/// 0.001 (formula 26.2.23 of Abramowitz and Stegun).
pub(super) fn normal_deviations(probability: f64) -> f64 {
    let t = (2.0 * (2f64.ln() - probability.ln())).sqrt();
    let above = 2.515517 + t * (0.802853 + t * 0.010328);
    let below = 1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308));
    (t - above / below).max(0.001)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_deviations_match_the_tables() {
        for (probability, z) in [(0.3173, 1.0), (0.05, 1.96), (0.01, 2.5758), (1e-6, 4.8916)] {
            assert!((normal_deviations(probability) - z).abs() < 1e-3);
        }
    }
}
