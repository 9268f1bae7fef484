use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{ParameterError, Seed};

use crate::{Hasher, Incompatible};

/// Counts the distinct keys inserted, within 1 ± ε; exactly, while there are few.
///
/// It keeps the k = 3 ln(2/δ) / ε² smallest hashes (Bar-Yossef, Jayram, Kumar, Sivakumar and
/// Trevisan, *Counting Distinct Elements in a Data Stream*). It merges, but takes no deletions.
///
/// ```
/// let mut counter = graphsketch_primitives::DistinctCounter::new(0.05, 0.01, 7)?;
/// (0..300_000).for_each(|i| counter.insert(i % 100_000));
/// assert!((counter.estimate() / 100_000.0 - 1.0).abs() < 0.05);
/// # Ok::<(), graphsketch_model::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DistinctCounter {
    hasher: Hasher,
    k: usize,
    /// The k smallest hashes, mixed with up to k later ones that have not been compared yet.
    hashes: Vec<u64>,
    /// No larger hash can be among the k smallest.
    ceiling: u64,
}

impl DistinctCounter {
    /// A counter that has seen nothing.
    ///
    /// # Errors
    ///
    /// Unless ε is between 0.001 and 1, and the probability strictly between 0 and 1.
    pub fn new(
        epsilon: f64,
        failure_probability: f64,
        seed: impl Into<Seed>,
    ) -> Result<Self, ParameterError> {
        ParameterError::check_range("epsilon", epsilon, 0.001, 1.0)?;
        ParameterError::check_fraction("failure probability", failure_probability)?;
        let k =
            (3.0 * (2f64.ln() - failure_probability.ln()) / (epsilon * epsilon)).ceil() as usize;
        Ok(Self { hasher: Hasher::new(seed), k, hashes: Vec::new(), ceiling: u64::MAX })
    }

    /// Notes one occurrence of `key`.
    #[inline]
    pub fn insert(&mut self, key: u64) {
        self.offer(self.hasher.hash(key));
    }

    /// Notes every key that `other` has seen.
    ///
    /// # Errors
    ///
    /// If the two differ in seed or size.
    pub fn merge(&mut self, other: &Self) -> Result<(), Incompatible> {
        if (self.hasher, self.k) != (other.hasher, other.k) {
            return Err(Incompatible);
        }
        other.hashes.iter().for_each(|&hash| self.offer(hash));
        Ok(())
    }

    /// The estimated number of distinct keys. It takes O(k log k) time.
    pub fn estimate(&self) -> f64 {
        let hashes = self.smallest();
        match hashes.get(self.k - 1) {
            Some(&kth) => (self.k - 1) as f64 * 2f64.powi(64) / kth as f64,
            None => hashes.len() as f64,
        }
    }

    /// The bytes that the counter holds.
    pub fn state_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.hashes.as_slice())
    }

    #[inline]
    fn offer(&mut self, hash: u64) {
        if hash <= self.ceiling {
            self.hashes.push(hash);
            if self.hashes.len() / 2 >= self.k {
                self.hashes = self.smallest();
                self.ceiling = self.hashes.get(self.k - 1).copied().unwrap_or(u64::MAX);
            }
        }
    }

    fn smallest(&self) -> Vec<u64> {
        let mut hashes = self.hashes.clone();
        hashes.sort_unstable();
        hashes.dedup();
        hashes.truncate(self.k);
        hashes
    }
}

impl Wire for DistinctCounter {
    fn write(&self, out: &mut Vec<u8>) {
        ((self.hasher, self.k as u64), self.smallest()).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let ((hasher, k), hashes): ((_, u64), _) = Wire::read(input)?;
        match usize::try_from(k) {
            Ok(k @ 2..) => Ok(Self { hasher, k, hashes, ceiling: u64::MAX }),
            _ => Err(Malformed("a distinct counter's size is out of range")),
        }
    }
}
