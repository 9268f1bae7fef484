//! The nested samples of the edges that one table holds.

use graphsketch_primitives::cells::Layout;

use crate::edges::{EdgeKind, EdgeSketch};

/// The edges whose hashed priority is below a rate.
///
/// A table's levels from i on are the sample at rate 2⁻ⁱ, and a rate between two of those takes
/// part of level i. It needs no more cells: if level i is too full to decode, the deeper ones,
/// which are all in the sample, yield as many edges as the table was sized for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    level: u32,
    rate: f64,
}

impl Sample {
    /// The sample after so many steps, of which `per_halving`, a power of two, halve the rate.
    pub(super) fn at(steps: u32, per_halving: u32) -> Self {
        let steps = steps.min((Layout::TIERS - 1) * per_halving);
        // Square roots and products are rounded alike on every machine, and powers are not.
        let step = (0..per_halving.ilog2()).fold(0.5f64, |step, _| step.sqrt());
        let level = steps / per_halving;
        let whole = 1.0 / f64::from(1u32 << level);
        Self { level, rate: (0..steps % per_halving).fold(whole, |rate, _| rate * step) }
    }

    /// The shallowest level of a table that has edges of the sample.
    pub(super) fn level(self) -> u32 {
        self.level
    }

    pub(super) fn rate(self) -> f64 {
        self.rate
    }

    #[inline]
    pub(super) fn keeps<K: EdgeKind<L>, const L: usize>(
        self,
        sketch: &EdgeSketch<K, L>,
        edge: &K::Edge,
    ) -> bool {
        const PRIORITIES: f64 = (1u64 << 32) as f64;
        self.rate == 1.0
            || f64::from(sketch.scheme().priority(&sketch.unit(edge))) < self.rate * PRIORITIES
    }
}
