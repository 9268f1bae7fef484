//! Whether the misses over many seeds are consistent with a promised failure probability.

use anyhow::{Result, ensure};

/// The errors and failure probabilities at which the estimates are held to their promises.
pub(super) const EPSILONS: [f64; 2] = [0.2, 0.5];
pub(super) const FAILURE_PROBABILITIES: [f64; 2] = [0.05, 0.01];

/// The chance that one promise which holds is reported as broken.
const FALSE_ALARM: f64 = 1e-3;

/// The promises that the runs so far have shown to be broken.
#[derive(Default)]
pub(super) struct Promises {
    broken: Vec<String>,
}

impl Promises {
    /// Notes a promise if it has too many `misses` in so many `runs`, and passes them through.
    pub(super) fn judge(&mut self, what: &str, misses: usize, runs: u64, promised: f64) -> usize {
        if misses > allowed_misses(runs, promised) {
            self.broken.push(format!("{what}: {misses} misses in {runs} runs, at δ = {promised}"));
        }
        misses
    }

    pub(super) fn finish(self) -> Result<()> {
        ensure!(self.broken.is_empty(), "promises were broken:\n{}", self.broken.join("\n"));
        Ok(())
    }
}

/// The count that a binomial variable exceeds with a probability of at most [`FALSE_ALARM`].
fn allowed_misses(runs: u64, rate: f64) -> usize {
    let (mut log_exactly, mut at_most) = (runs as f64 * (-rate).ln_1p(), 0.0);
    let enough = |&misses: &u64| {
        at_most += log_exactly.exp();
        log_exactly += ((runs - misses) as f64 / (misses + 1) as f64 * rate / (1.0 - rate)).ln();
        at_most >= 1.0 - FALSE_ALARM
    };
    (0..runs).find(enough).unwrap_or(runs) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_allowance_is_the_binomial_quantile() {
        assert_eq!([0.05, 0.01, 0.0].map(|rate| allowed_misses(300, rate)), [28, 10, 0]);
    }
}
