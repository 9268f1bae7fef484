//! Cells over `u64` keys: what the samplers and sparse recovery have in common.

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{ParameterError, Seed};

use crate::Incompatible;
use crate::cells::{Cell, Layout, Scheme, Scope};

/// What a sketch found when asked for a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sample {
    /// The vector is zero.
    Zero,
    /// A key whose count is not zero.
    Key {
        /// The key.
        key: u64,
        /// The sum of its updates.
        count: i64,
    },
    /// The vector is not zero, and no key could be isolated.
    Undecided,
}

/// A key is cut into three limbs of 22, 21 and 21 bits. A limb can hold 31, and a false key fails
/// unless the 29 unused bits are zero, so with the cell's own checksum 60 bits check each key.
const LIMB_BITS: [u32; 3] = [22, 21, 21];

#[derive(Clone, Debug)]
pub(crate) struct KeyTable {
    scheme: Scheme,
    cells: Vec<Cell<5>>,
}

impl KeyTable {
    pub(crate) fn new(layout: Layout, seed: Seed) -> Self {
        Self { scheme: Scheme::new(layout, seed), cells: Vec::new() }
    }

    pub(crate) fn sized(
        layout: impl FnOnce(f64) -> Layout,
        failure_probability: f64,
        seed: Seed,
    ) -> Result<Self, ParameterError> {
        let failure = ParameterError::check_fraction("failure probability", failure_probability)?;
        Ok(Self::new(layout(failure), seed))
    }

    #[inline]
    pub(crate) fn update(&mut self, key: u64, count: i64) {
        let unit = self.unit(key);
        self.scheme.add(&mut self.cells, unit, count);
    }

    /// The same for several keys. Their long chains of hashing overlap if no cell changes between.
    pub(crate) fn update_all(&mut self, updates: &[(u64, i64)]) {
        let mut units = [Cell::ZERO; 32];
        for updates in updates.chunks(units.len()) {
            units.iter_mut().zip(updates).for_each(|(unit, &(key, _))| *unit = self.unit(key));
            for (&unit, &(_, count)) in units.iter().zip(updates) {
                self.scheme.add(&mut self.cells, unit, count);
            }
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) -> Result<(), Incompatible> {
        if self.scheme != other.scheme {
            return Err(Incompatible);
        }
        Cell::add_all(&mut self.cells, &other.cells);
        Ok(())
    }

    /// Up to `limit` keys of the levels from `min_level` on, and whether those were all.
    pub(crate) fn peel(&self, min_level: u32, limit: usize) -> (Vec<(u64, i64)>, bool) {
        let scope = Scope { min_tier: min_level, column: None };
        let (mut cells, mut keys) = (self.cells.clone(), Vec::new());
        self.scheme.peel(&mut cells, scope, limit, |limbs, count| {
            let valid = limbs.iter().zip(LIMB_BITS).all(|(limb, bits)| limb >> bits == 0);
            if valid {
                let [low, middle, high] = [0, 1, 2].map(|i| u64::from(limbs[i]));
                keys.push((low | middle << 22 | high << 43, count));
            }
            valid
        });
        (keys, self.scheme.is_zero(&cells, scope))
    }

    /// The first key that peels.
    pub(crate) fn any_key(&self) -> Sample {
        match self.peel(0, 1) {
            (keys, _) if !keys.is_empty() => Sample::Key { key: keys[0].0, count: keys[0].1 },
            (_, true) => Sample::Zero,
            (_, false) => Sample::Undecided,
        }
    }

    /// The deepest level that is not zero.
    pub(crate) fn deepest_level(&self) -> Option<u32> {
        let last = self.cells.iter().rposition(|cell| !cell.is_zero())?;
        (0..Layout::TIERS).find(|&level| last < self.scheme.layout().tier(level).end)
    }

    pub(crate) fn priority(&self, key: u64) -> u32 {
        self.scheme.priority(&self.unit(key))
    }

    pub(crate) fn state_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.cells.as_slice())
    }

    #[inline]
    fn unit(&self, key: u64) -> Cell<5> {
        let limbs = [key & 0x3f_ffff, key >> 22 & 0x1f_ffff, key >> 43];
        self.scheme.encode(&limbs.map(|limb| limb as u32))
    }
}

impl Wire for KeyTable {
    fn write(&self, out: &mut Vec<u8>) {
        self.scheme.write(out);
        self.cells.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (scheme, cells): (Scheme, Vec<Cell<5>>) = Wire::read(input)?;
        if !scheme.layout().fits() || cells.len() > scheme.layout().cells(Layout::TIERS) {
            return Err(Malformed("there are too many cells"));
        }
        Ok(Self { scheme, cells })
    }
}

/// Gives a wrapper of a [`KeyTable`] the methods that all such sketches share.
macro_rules! linear_sketch {
    ($sketch:ident) => {
        impl $sketch {
            /// Adds `count`, which may be negative, to the entry of `key`. An entry's total must
            /// end below 2³⁰ in magnitude: it is kept modulo 2³¹ − 1.
            #[inline]
            pub fn update(&mut self, key: u64, count: i64) {
                self.0.update(key, count);
            }

            /// Adds the vector that `other` sketches to this one.
            ///
            /// # Errors
            ///
            /// If the two differ in seed or size.
            pub fn merge(&mut self, other: &Self) -> Result<(), $crate::Incompatible> {
                self.0.merge(&other.0)
            }

            /// The bytes that the sketch holds.
            pub fn state_bytes(&self) -> usize {
                self.0.state_bytes()
            }
        }

        impl graphsketch_model::wire::Wire for $sketch {
            fn write(&self, out: &mut Vec<u8>) {
                self.0.write(out);
            }

            fn read(input: &mut &[u8]) -> Result<Self, graphsketch_model::wire::Malformed> {
                $crate::key_table::KeyTable::read(input).map(Self)
            }
        }
    };
}
pub(crate) use linear_sketch;
