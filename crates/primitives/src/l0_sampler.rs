use graphsketch_model::{ParameterError, Seed};

use crate::Sample;
use crate::cells::Layout;
use crate::key_table::{KeyTable, linear_sketch};

/// Names a key chosen uniformly from those whose count is not zero, whatever the counts.
///
/// It recovers the deepest occupied level whole and returns its key of least hash, which is also the
/// least in the whole vector. That level holds j keys or more with probability about 2⁻ʲ, so a
/// table for log₂(1/δ) keys per level fails with probability δ. The method is that of Cormode and
/// Firmani, *A Unifying Framework for ℓ0-Sampling Algorithms*. The vector may have up to 2³² keys.
///
/// ```
/// use graphsketch_primitives::{L0Sampler, Sample};
///
/// let mut sampler = L0Sampler::new(1e-6, 7)?;
/// sampler.update(1, 1_000_000);
/// sampler.update(2, 1); // as likely to be drawn as the other
/// assert!(matches!(sampler.sample(), Sample::Key { key: 1 | 2, .. }));
/// # Ok::<(), graphsketch_model::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct L0Sampler(KeyTable);

impl L0Sampler {
    /// The sketch of the zero vector.
    ///
    /// # Errors
    ///
    /// Unless the failure probability lies strictly between 0 and 1.
    pub fn new(failure_probability: f64, seed: impl Into<Seed>) -> Result<Self, ParameterError> {
        KeyTable::sized(|failure| Layout::subsampled(1, failure), failure_probability, seed.into())
            .map(Self)
    }

    /// A uniform key of the vector. The seed decides which: asking again gives the same one.
    pub fn sample(&self) -> Sample {
        let Some(level) = self.0.deepest_level() else { return Sample::Zero };
        let (keys, complete) = self.0.peel(level, usize::MAX);
        match keys.into_iter().min_by_key(|&(key, _)| self.0.priority(key)) {
            Some((key, count)) if complete => Sample::Key { key, count },
            _ => Sample::Undecided,
        }
    }
}

linear_sketch!(L0Sampler);
