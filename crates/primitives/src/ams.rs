use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{ParameterError, Seed};

use crate::{Fingerprint, Hasher, Incompatible};

/// Estimates F₂, the sum of a vector's squares, within 1 ± ε, and tests whether it is zero.
///
/// This is the sketch of Alon, Matias and Szegedy, *The Space Complexity of Approximating the
/// Frequency Moments*, with each key in one counter of each row. A row of 16/ε² counters is wrong
/// with probability at most 1/8 by Chebyshev's inequality, and the answer is the rows' median.
///
/// ```
/// let mut sketch = graphsketch_primitives::Ams::new(0.1, 0.01, 7)?;
/// (0..5000).for_each(|key| sketch.update(key, 2));
/// assert!((sketch.second_moment() / 20_000.0 - 1.0).abs() < 0.1);
/// assert!(!sketch.is_zero());
/// # Ok::<(), graphsketch_model::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ams {
    hasher: Hasher,
    width: usize,
    counters: Vec<i64>,
    fingerprint: Fingerprint,
}

/// The Kullback–Leibler divergence of a fair coin from one of bias 1/8. By Chernoff's bound, half of
/// r rows are wrong with probability below e^(−0.41 r).
const EXPONENT_PER_ROW: f64 = 0.41;

impl Ams {
    /// The sketch of the zero vector.
    ///
    /// # Errors
    ///
    /// Unless ε is between 0.002 and 1, and the probability strictly between 0 and 1.
    pub fn new(
        epsilon: f64,
        failure_probability: f64,
        seed: impl Into<Seed>,
    ) -> Result<Self, ParameterError> {
        ParameterError::check_range("epsilon", epsilon, 0.002, 1.0)?;
        ParameterError::check_fraction("failure probability", failure_probability)?;
        let width = (16.0 / (epsilon * epsilon)).ceil() as usize;
        let rows = (-failure_probability.ln() / EXPONENT_PER_ROW).ceil() as usize | 1;
        let counters = vec![0; rows * width];
        Ok(Self { hasher: Hasher::new(seed), width, counters, fingerprint: Fingerprint::default() })
    }

    /// Adds `count`, which may be negative, to the entry of `key`.
    pub fn update(&mut self, key: u64, count: i64) {
        self.fingerprint += Fingerprint::of(&self.hasher, key, count);
        let mut hash = self.hasher.hash(key);
        for row in self.counters.chunks_exact_mut(self.width) {
            hash = self.hasher.hash(hash);
            let counter = &mut row[((u128::from(hash) * self.width as u128) >> 64) as usize];
            *counter =
                counter.wrapping_add(if hash & 1 == 0 { count } else { count.wrapping_neg() });
        }
    }

    /// Adds the vector that `other` sketches to this one.
    ///
    /// # Errors
    ///
    /// If the two differ in seed or size.
    pub fn merge(&mut self, other: &Self) -> Result<(), Incompatible> {
        let shape = |sketch: &Self| (sketch.hasher, sketch.width, sketch.counters.len());
        if shape(self) != shape(other) {
            return Err(Incompatible);
        }
        self.fingerprint += other.fingerprint;
        self.counters.iter_mut().zip(&other.counters).for_each(|(a, b)| *a = a.wrapping_add(*b));
        Ok(())
    }

    /// The estimate of F₂.
    pub fn second_moment(&self) -> f64 {
        let squares = |row: &[i64]| row.iter().map(|&counter| (counter as f64).powi(2)).sum();
        let mut rows: Vec<f64> = self.counters.chunks_exact(self.width).map(squares).collect();
        rows.sort_by(f64::total_cmp);
        rows[rows.len() / 2]
    }

    /// Whether the vector is zero, by a [`Fingerprint`].
    pub fn is_zero(&self) -> bool {
        self.fingerprint.is_zero()
    }

    /// The bytes that the sketch holds.
    pub fn state_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.counters.as_slice())
    }
}

impl Wire for Ams {
    fn write(&self, out: &mut Vec<u8>) {
        (self.hasher, (self.fingerprint, self.width as u32)).write(out);
        self.counters.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (hasher, (fingerprint, width)): (_, (_, u32)) = Wire::read(input)?;
        let (width, counters) = (width as usize, Vec::read(input)?);
        if counters.is_empty() || !counters.len().is_multiple_of(width) {
            return Err(Malformed("the counters do not make whole rows"));
        }
        Ok(Self { hasher, width, counters, fingerprint })
    }
}
