//! The estimate and its interval, from the figures of a sample with N colours.
//!
//! A triangle is kept with probability 1/N², and two that share an edge with probability 1/N³. Any
//! other two are independent. So for T triangles, of which K pairs share an edge, the estimate has
//! variance T(N² − 1) + 2K(N − 1), and the sample estimates both terms without bias.
//!
//! That is not enough. If many triangles stand on one edge, most samples miss the edge, and show
//! neither those triangles nor their variance. But the sample does show the degrees of its ends,
//! which bound how many triangles an edge can have. The estimate is close to a weighted sum of
//! Poisson counts, and the interval is that of Fay and Feuer for such sums (*Confidence Intervals for
//! Directly Standardized Rates: A Method Based on the Gamma Distribution*). Its upper end allows for
//! one more count of the greatest weight: here, for the heaviest edge that the sample may have missed.

use crate::census::Census;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub(crate) estimate: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Interval {
    pub(crate) fn of(census: &Census, colours: u64, failure_probability: f64) -> Self {
        let (seen, n) = (census.triangles as f64, colours as f64);
        let estimate = seen * n * n;
        if colours == 1 {
            return Self { estimate, low: estimate, high: estimate };
        }
        let variance =
            estimate * (n * n - 1.0) + 2.0 * census.sharing as f64 * n.powi(3) * (n - 1.0);
        // Chernoff's bound on the normal tail. It exceeds the true quantile, which leaves a margin
        // for the ways in which triangles are not Poisson.
        let z = (2.0 * (2.0 / failure_probability).ln()).sqrt();
        // An edge has fewer triangles than either end has neighbours, and so than the second
        // greatest degree. A vertex keeps one neighbour in N, and a kept edge counts N times.
        let sampled = f64::from(census.top_degrees[1]);
        let heaviest = (sampled + z * sampled.sqrt() + z * z / 2.0) * n * n;
        Self {
            estimate,
            low: gamma_quantile(estimate, variance, -z).max(seen).floor(),
            high: gamma_quantile(estimate + heaviest, variance + heaviest * heaviest, z).ceil(),
        }
    }

    /// The greatest relative error that the interval allows.
    pub(crate) fn error(&self) -> f64 {
        if self.low == self.high {
            return 0.0;
        }
        if self.low == 0.0 {
            return f64::INFINITY;
        }
        (self.estimate / self.low - 1.0).max(1.0 - self.estimate / self.high)
    }
}

/// The quantile of a gamma distribution that corresponds to `z` standard deviations of a normal one,
/// by Wilson and Hilferty's approximation: the cube root of a gamma variable is nearly normal.
fn gamma_quantile(mean: f64, variance: f64, z: f64) -> f64 {
    if mean == 0.0 {
        return 0.0;
    }
    let spread = variance.sqrt() / (3.0 * mean);
    mean * (1.0 - spread * spread + z * spread).max(0.0).powi(3)
}
