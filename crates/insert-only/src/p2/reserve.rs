//! The arcs that the sample has no room for, sketched in case most of them are deleted.

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{ParameterError, Seed};
use graphsketch_primitives::SparseRecovery;

use super::sample::Arc;

/// Band i holds the arcs whose end hashes to between 2^−(i + 1) and 2^−i, and the last band all
/// below. A band takes memory only once it has an arc.
pub(super) const BANDS: usize = 10;

/// A band that fails though it is sparse enough only leaves the rate lower than it could be.
const FAILURE_PROBABILITY: f64 = 1e-4;
/// The most arcs that wait for a band.
const WAITING: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Reserve {
    bands: Vec<SparseRecovery>,
    /// Each band's keys and counts that wait for [`Self::flush`].
    waiting: [Vec<(u64, i64)>; BANDS],
}

fn band(height: f64) -> usize {
    (((height * 2f64.powi(32)) as u32).leading_zeros() as usize).min(BANDS - 1)
}

impl Reserve {
    /// Bands that can each give back this many arcs.
    pub(super) fn new(arcs: u32, seed: Seed) -> Result<Self, ParameterError> {
        Ok(Self::of(vec![SparseRecovery::new(arcs, FAILURE_PROBABILITY, seed)?; BANDS]))
    }

    fn of(bands: Vec<SparseRecovery>) -> Self {
        Self { bands, waiting: Default::default() }
    }

    /// The arc counts from the next [`flush`](Self::flush) on.
    #[inline]
    pub(super) fn add(&mut self, arc: Arc, height: f64) {
        let band = band(height);
        self.waiting[band].push((arc.key(), arc.count));
        if self.waiting[band].len() == WAITING {
            self.bands[band].update_all(&self.waiting[band]);
            self.waiting[band].clear();
        }
    }

    pub(super) fn flush(&mut self) {
        for (band, waiting) in self.bands.iter_mut().zip(&mut self.waiting) {
            waiting.drain(..).for_each(|(key, count)| band.update(key, count));
        }
    }

    /// The highest rate up to which every arc above `rate` can be recovered, and those arcs.
    pub(super) fn recover(&self, mut rate: f64) -> (f64, Vec<Arc>) {
        let mut arcs = Vec::new();
        for i in (0..=band(rate)).rev() {
            let Some(keys) = self.bands[i].recover() else { break };
            arcs.extend(keys.into_iter().map(|(key, count)| Arc::from_key(key, count)));
            rate = 0.5f64.powi(i as i32);
        }
        (rate, arcs)
    }

    pub(super) fn state_bytes(&self) -> usize {
        self.bands.iter().map(SparseRecovery::state_bytes).sum()
    }
}

impl Wire for Reserve {
    fn write(&self, out: &mut Vec<u8>) {
        self.bands.iter().for_each(|band| band.write(out));
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        (0..BANDS).map(|_| SparseRecovery::read(input)).collect::<Result<_, _>>().map(Self::of)
    }
}
