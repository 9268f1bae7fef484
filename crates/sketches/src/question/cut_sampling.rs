//! How many edges a sampled cut needs, from tail bounds on the comparisons that the queries make.
//!
//! Each bound is Chernoff's for a sum of independent edges, with the exact moment generating
//! function of an edge that is kept at rate p. A cut's estimate, count over rate, is a martingale
//! as the rate falls. By Doob's inequality a bound at one rate therefore covers all denser samples
//! at once, and a query may look at the samples to choose its rate.

use graphsketch_model::Profile;
use graphsketch_primitives::cells::Layout;

use super::sample::Sample;
use crate::Settings;

/// The bounds allow ever smaller samples as the rate nears 1. Above this rate they are held where
/// they are, so that a graph without large cuts is not sampled at all.
const DENSEST_RATE: f64 = 0.5;
/// Stands for all lower rates. The bounds have reached their Poisson limits here.
const SPARSEST_RATE: f64 = 1e-12;
/// How many more edges a cut needs if their weights differ by up to a factor of two. A unit test
/// checks it against every mix of the two extremes.
const UNEVEN_WEIGHTS: f64 = 7.0 / 6.0;
/// The error reported for tables so small that they earn none.
const NO_BOUND: f64 = 1000.0;

/// The sizes of the samples from which cuts are estimated, for programs that draw their own.
///
/// The sizes are proved for any one cut, or pair of cuts. That all cuts of a graph together fail
/// no more often than N single ones is assumed. N is the count for the worst graphs known: n single
/// vertices, and the m²/2 cuts of a ring of m clusters, where each cluster of a simple graph has at
/// least as many vertices as the cut has edges. With weights, N is about n²/2.
///
/// ```
/// use graphsketch_sketches::question::CutSampling;
///
/// let sizes = CutSampling::minimum_cut(0.2, 0.01, 100_000, false);
/// assert_eq!(sizes.rate(500.0), 1.0);
/// assert!(sizes.rate(50_000.0) < 0.04);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CutSampling {
    task: Task,
    profile: Profile,
    epsilon: f64,
    failure_probability: f64,
    vertices: f64,
    weighted: bool,
    /// The most edges that the tables are sure to yield for a cut.
    capacity: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Task {
    MinimumCut,
    Sparsifier,
}

impl CutSampling {
    /// For a minimum cut whose value and side are within 1 ± `epsilon`. Both `epsilon` and
    /// `failure_probability` lie between 0 and 1.
    ///
    /// With weights, cuts are measured in a unit such that a sampled edge stands for at most two.
    pub fn minimum_cut(
        epsilon: f64,
        failure_probability: f64,
        vertices: u32,
        weighted: bool,
    ) -> Self {
        Self {
            task: Task::MinimumCut,
            profile: Profile::Tuned,
            epsilon,
            failure_probability,
            vertices: vertices.max(2).into(),
            weighted,
            capacity: u32::MAX,
        }
    }

    /// For a sparsifier in which every cut is within 1 ± `epsilon`.
    ///
    /// With weights, each doubling of weight is sampled on its own, and its edges are counted.
    pub fn sparsifier(
        epsilon: f64,
        failure_probability: f64,
        vertices: u32,
        weighted: bool,
    ) -> Self {
        let sizes = Self::minimum_cut(epsilon, failure_probability, vertices, weighted);
        Self { task: Task::Sparsifier, ..sizes }
    }

    /// The lowest rate at which a cut of this size may be sampled, or 1 if it may not be.
    pub fn rate(&self, cut: f64) -> f64 {
        least(0.0, 1.0, |rate| rate * cut >= self.mean(rate))
    }

    /// The factor by which a search for the rate may lower it at a time.
    pub fn step(&self) -> f64 {
        Sample::at(1, self.steps()).rate()
    }

    /// How large a cut must be in the sample at `rate` for a search to go on to the next
    /// [`step`](Self::step). A smaller cut is estimated from this sample.
    pub fn threshold(&self, rate: f64) -> u32 {
        // A cut that must stop here has at most this many edges in expectation.
        let mean = self.mean(rate * self.step()) / self.step();
        let count = match (self.task, self.profile) {
            (Task::MinimumCut, _) => mean + self.excess(mean, rate),
            (Task::Sparsifier, Profile::Tuned) => mean * (1.0 + self.epsilon),
            (Task::Sparsifier, Profile::Proven) => mean,
        };
        (count.ceil() as u32).min(self.capacity).max(1)
    }

    pub(super) fn with_profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    pub(super) fn with_epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// The same, asking tables of this layout for no more than they are sure to yield.
    pub(super) fn limited_to(self, layout: &Layout, settings: &Settings) -> Self {
        let width = |layout: &Layout| match layout.column_count() {
            Some(columns) => columns as usize,
            None => layout.cells(1) / layout.touches(),
        };
        let too_wide = |k: f64| width(&settings.skeleton_layout(k as u32, true)) > width(layout);
        let first_too_wide = least(0.0, f64::from(u32::MAX), too_wide) as u32;
        Self { capacity: first_too_wide.saturating_sub(1), ..self }
    }

    /// The greatest threshold, which the tables must be able to yield.
    pub(super) fn greatest_threshold(&self) -> u32 {
        self.threshold(0.0)
    }

    /// The error that the thresholds earn: the one asked for, unless the tables limit them.
    pub(super) fn earned_epsilon(&self) -> f64 {
        let needed = |epsilon| Self { epsilon, capacity: u32::MAX, ..*self }.greatest_threshold();
        if needed(self.epsilon) <= self.capacity {
            return self.epsilon;
        }
        let earned = least(self.epsilon, NO_BOUND, |epsilon| needed(epsilon) <= self.capacity);
        (earned * 1000.0).ceil() / 1000.0
    }

    /// How many rates a search tries in each halving. Tables made of columns can be asked only for
    /// whole levels. A sparsifier does work at every rate, while a minimum cut bisects them.
    pub(super) fn steps(&self) -> u32 {
        match (self.profile, self.task) {
            (Profile::Proven, _) => 1,
            (Profile::Tuned, Task::Sparsifier) => 4,
            (Profile::Tuned, Task::MinimumCut) => 16,
        }
    }

    /// The most by which, as a factor, the sample that answers overestimates a true minimum cut.
    pub(super) fn overestimate(&self) -> f64 {
        let at = |rate| 1.0 + self.excess(self.mean(rate), rate) / self.mean(rate);
        at(SPARSEST_RATE).max(at(DENSEST_RATE))
    }

    /// The edges that a cut must expect to have in the sample at `rate`.
    fn mean(&self, rate: f64) -> f64 {
        let (n, epsilon) = (self.vertices, self.epsilon);
        let cuts = match (self.task, self.profile) {
            // Fung, Hariharan, Harvey and Panigrahi, *A General Framework for Graph
            // Sparsification*, ask for 253 log² n. Uneven weights and the error of the estimated
            // connectivity each double it.
            (Task::Sparsifier, Profile::Proven) => {
                let exponent = (2.0 * n / self.failure_probability).ln();
                return 4.0 * 253.0 * exponent * n.log2() / (epsilon * epsilon);
            }
            // At most n^(2α) cuts are within a factor α of the minimum (Karger, *Random Sampling
            // in Cut, Flow, and Network Design Problems*). The bound for a cut falls faster with
            // α than that grows, so all heavier cuts together count no more than those at 1 + ε.
            (Task::MinimumCut, Profile::Proven) => 2.0 * n.powf(2.0 * (1.0 + epsilon.min(1.0))),
            (_, Profile::Tuned) if self.weighted => n * (n + 1.0) / 2.0,
            (_, Profile::Tuned) => n + (n / self.mean_for(n, DENSEST_RATE).max(1.0)).powi(2),
        };
        self.mean_for(cuts, rate)
    }

    /// The same, if so many cuts can fail.
    fn mean_for(&self, cuts: f64, rate: f64) -> f64 {
        let rate = rate.clamp(SPARSEST_RATE, DENSEST_RATE);
        let exponent = |share: f64| cuts.ln() - (share * self.failure_probability).ln();
        match self.task {
            // Half of the failure probability goes to the choice of the side, and a quarter to
            // `excess`. A value that is too low needs twice the exponent of a wrong side, which
            // leaves nearly all of the last quarter for decoding.
            Task::MinimumCut => self.heaviest_edge() * exponent(0.5) / ranking(self.epsilon, rate),
            // A cut can be overestimated, underestimated, or pass a threshold that it should not.
            // None has a heavier tail than the first. The last quarter is for decoding.
            Task::Sparsifier => {
                let uneven = if self.weighted { UNEVEN_WEIGHTS } else { 1.0 };
                uneven * exponent(0.25) / upper_tail(self.epsilon, rate)
            }
        }
    }

    /// What one given cut exceeds its mean by with at most a quarter of the failure probability,
    /// by Bernstein's inequality.
    fn excess(&self, mean: f64, rate: f64) -> f64 {
        let exponent = self.heaviest_edge() * (4.0 / self.failure_probability).ln();
        (2.0 * mean * (1.0 - rate.min(DENSEST_RATE)) * exponent).sqrt() + exponent / 3.0
    }

    /// The most units that one sampled edge adds to a minimum cut.
    fn heaviest_edge(&self) -> f64 {
        if self.weighted { 2.0 } else { 1.0 }
    }
}

/// ln E[e^(sX)] / rate, where X is 1 if an edge is kept and 0 if not.
fn cumulant(s: f64, rate: f64) -> f64 {
    (rate * s.exp_m1()).ln_1p() / rate
}

/// A cut that expects μ sampled edges has no fewer than a cut 1 + ε times as large with
/// probability at most e^(−μ · this). Edges that they share only lower it. At low rates this is
/// (√(1 + ε) − 1)², about ε²/4.
fn ranking(epsilon: f64, rate: f64) -> f64 {
    // Every s gives a bound, and this one is close to the best.
    let s = epsilon.ln_1p() / (2.0 * (1.0 - rate));
    -(1.0 + epsilon) * cumulant(-s, rate) - cumulant(s, rate)
}

/// A cut that expects μ sampled edges has (1 + ε)μ with probability at most e^(−μ · this). At low
/// rates this is (1 + ε) ln(1 + ε) − ε, which is less than the ε²/2 of a normal tail.
pub(super) fn upper_tail(epsilon: f64, rate: f64) -> f64 {
    let dropped = (1.0 - rate * (1.0 + epsilon)).max(f64::EPSILON);
    let s = ((1.0 + epsilon) * (1.0 - rate) / dropped).ln();
    s * (1.0 + epsilon) - cumulant(s, rate)
}

/// The least number from `low` to `high` from which on `holds` is true, or else `high`.
pub(super) fn least(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = low.midpoint(high);
        *if holds(middle) { &mut high } else { &mut low } = middle;
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    const EPSILONS: [f64; 4] = [0.2, 0.5, 0.9, 0.99];
    const RATES: [f64; 4] = [0.02, 0.1, 0.3, 0.5];

    /// The probability of each count, when so many edges are kept at this rate.
    fn binomial(edges: f64, rate: f64) -> Vec<f64> {
        let mut log = edges * (-rate).ln_1p();
        let next = |count: u32| {
            let this = log.exp();
            log += ((edges - f64::from(count)) / f64::from(count + 1) * rate / (1.0 - rate)).ln();
            this
        };
        (0..=edges as u32).map(next).collect()
    }

    fn at_least(counts: &[f64], least: f64) -> f64 {
        counts.iter().skip(least.ceil() as usize).sum()
    }

    fn cases() -> impl Iterator<Item = (f64, f64)> {
        EPSILONS.into_iter().flat_map(|epsilon| RATES.map(|rate| (epsilon, rate)))
    }

    /// Exact sums at the failure probabilities and vertex counts that no simulation reaches.
    #[test]
    fn a_light_cut_is_ranked_below_all_decoys_and_stops_the_search() {
        let (failure, vertices) = (1e-4, 1_000_000);
        for (epsilon, rate) in cases() {
            let sizes = CutSampling::minimum_cut(epsilon, failure, vertices, false);
            let cut = (sizes.mean(rate) / rate).ceil();
            let (light, decoy) =
                (binomial(cut, rate), binomial((cut * (1.0 + epsilon)).ceil(), rate));
            let mut at_most = 0.0;
            let outranked = light.iter().zip(&decoy).map(|(light, decoy)| {
                at_most += decoy;
                light * at_most
            });
            let risk = outranked.sum::<f64>() * f64::from(vertices);
            assert!(risk <= failure / 2.0, "{risk} at ε = {epsilon}, rate {rate}");

            let next = rate * sizes.step();
            let largest = binomial((sizes.mean(next) / next).floor(), rate);
            assert!(at_least(&largest, sizes.threshold(rate).into()) <= failure / 4.0);
        }
    }

    #[test]
    fn every_degree_of_a_sparsifier_is_within_epsilon() {
        let (failure, vertices) = (1e-4, 1_000_000);
        for (epsilon, rate) in cases() {
            let sizes = CutSampling::sparsifier(epsilon, failure, vertices, false);
            let degree = (sizes.mean(rate) / rate).ceil();
            let (counts, mean) = (binomial(degree, rate), degree * rate);
            let low: f64 = counts[..=(mean * (1.0 - epsilon)) as usize].iter().sum();
            let next = rate * sizes.step();
            let largest = binomial((sizes.mean(next) / next).floor(), rate);
            let goes_on = at_least(&largest, sizes.threshold(rate).into());
            let risk = low + at_least(&counts, mean * (1.0 + epsilon)) + goes_on;
            assert!(risk * f64::from(vertices) <= 0.75 * failure, "ε = {epsilon}, rate {rate}");
        }
    }

    /// The cumulant is convex in the weight, so a mix of the extremes is the worst.
    #[test]
    fn uneven_weights_cost_at_most_a_sixth() {
        for (epsilon, rate) in cases().chain(EPSILONS.map(|epsilon| (epsilon, SPARSEST_RATE))) {
            for heavy in (0..=20).map(|share| f64::from(share) / 20.0) {
                let exponent = |s: f64| {
                    let mix = (1.0 - heavy) * cumulant(s, rate) + heavy * cumulant(2.0 * s, rate);
                    s * (1.0 + epsilon) * (1.0 + heavy) - mix
                };
                let best = (1..1000).map(|s| exponent(f64::from(s) / 125.0)).fold(0.0, f64::max);
                assert!(best * UNEVEN_WEIGHTS >= upper_tail(epsilon, rate));
            }
        }
    }

    /// Bisection over the rates, and one certificate for several of them, both rest on this.
    #[test]
    fn thresholds_grow_as_the_rate_falls() {
        for make in [CutSampling::minimum_cut, CutSampling::sparsifier] {
            for (epsilon, weighted) in
                [0.001, 0.1, 0.5, 0.99].into_iter().flat_map(|e| [(e, false), (e, true)])
            {
                let sizes = make(epsilon, 0.01, 5000, weighted);
                let at = |step| sizes.threshold(Sample::at(step, sizes.steps()).rate());
                let thresholds: Vec<_> = (0..24 * sizes.steps()).map(at).collect();
                assert!(thresholds.is_sorted());
                assert!(thresholds.last() <= Some(&sizes.greatest_threshold()));
            }
        }
    }

    #[test]
    fn tables_earn_the_error_that_they_were_sized_for_and_no_less() {
        for profile in [Profile::Tuned, Profile::Proven] {
            let settings = Settings { profile, ..Settings::new(0.01, 5000) };
            let sizes = |epsilon| {
                CutSampling::minimum_cut(epsilon, 0.01, 5000, false).with_profile(profile)
            };
            let layout = settings.skeleton_layout(sizes(0.3).greatest_threshold(), true);
            let earned = |asked| sizes(asked).limited_to(&layout, &settings).earned_epsilon();
            assert_eq!([earned(0.3), earned(0.5)], [0.3, 0.5]);
            assert!((0.298..=0.301).contains(&earned(0.1)), "{}", earned(0.1));
        }
    }
}
