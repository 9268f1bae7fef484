//! A block of cells, and the hash words that pick a key's places in it.

use graphsketch_model::wire::{Malformed, Wire};

use super::Cell;
use crate::hash::mix32;

/// An endless supply of hash words for each of `N` keys: `N` is 1 for a lone key and a block's
/// length in the kernels, where these loops become vector code.
///
/// Word i is a hash of start + i · step. The start and step together hold all 62 bits of the
/// scrambled key, so two keys that collide in one word are no likelier to collide in the next.
pub(super) struct Words<const N: usize> {
    next: [u32; N],
    step: [u32; N],
}

impl<const N: usize> Words<N> {
    /// From lanes 2 and 3 of the keys' units.
    #[inline(always)]
    pub(super) fn new(second: &[u32; N], third: &[u32; N]) -> Self {
        let mut step = [0; N];
        for i in 0..N {
            step[i] = third[i] << 1 | 1;
        }
        Self { next: *second, step }
    }

    #[inline(always)]
    pub(super) fn draw(&mut self) -> [u32; N] {
        let mut words = [0; N];
        for (word, (next, &step)) in words.iter_mut().zip(self.next.iter_mut().zip(&self.step)) {
            *next = next.wrapping_add(step);
            *word = mix32(*next);
        }
        words
    }
}

impl Words<1> {
    #[inline]
    pub(super) fn of<const L: usize>(unit: &Cell<L>) -> Self {
        Self::new(&[unit.0[2]], &[unit.0[3]])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grid {
    /// A key enters one cell of each row, chosen uniformly.
    Uniform { rows: u32, width: u32 },
    /// A key enters one cell of each column, the one at depth d with probability 2⁻⁽ᵈ⁺¹⁾. The
    /// shallow cells of all columns come first, so that deep ones need not be allocated.
    Geometric { columns: u32, depth: u32 },
}

impl Grid {
    pub(super) const EMPTY: Self = Self::Uniform { rows: 0, width: 1 };

    pub(super) fn cells(self) -> usize {
        let (Self::Uniform { rows: a, width: b } | Self::Geometric { columns: a, depth: b }) = self;
        (a as usize).saturating_mul(b as usize)
    }

    /// How many cells a key enters.
    pub(super) fn touches(self) -> usize {
        let (Self::Uniform { rows: n, .. } | Self::Geometric { columns: n, .. }) = self;
        n as usize
    }

    /// Calls `visit` once for each row or column, with the place of each key in it.
    #[inline(always)]
    pub(super) fn places<const N: usize>(
        self,
        words: &mut Words<N>,
        mut visit: impl FnMut(&[u32; N]),
    ) {
        let mut places = [0; N];
        match self {
            // One word serves several rows whose width is a power of two.
            Self::Uniform { rows, width } if width.is_power_of_two() => {
                let bits = width.ilog2();
                let (mut word, mut used) = ([0; N], u32::BITS);
                for row in 0..rows {
                    if used + bits.max(1) > u32::BITS {
                        (word, used) = (words.draw(), 0);
                    }
                    for i in 0..N {
                        places[i] = row * width + (word[i] >> used & (width - 1));
                    }
                    used += bits;
                    visit(&places);
                }
            }
            Self::Uniform { rows, width } => {
                for row in 0..rows {
                    let word = words.draw();
                    for i in 0..N {
                        let scaled = (u64::from(word[i]) * u64::from(width)) >> 32;
                        places[i] = row * width + scaled as u32;
                    }
                    visit(&places);
                }
            }
            Self::Geometric { columns, depth } => {
                for column in 0..columns {
                    let (high, low) = (words.draw(), words.draw());
                    for i in 0..N {
                        let zeros = (u64::from(high[i]) << 32 | u64::from(low[i])).leading_zeros();
                        places[i] = zeros.min(depth - 1) * columns + column;
                    }
                    visit(&places);
                }
            }
        }
    }
}

impl Wire for Grid {
    fn write(&self, out: &mut Vec<u8>) {
        match *self {
            Self::Uniform { rows, width } => (false, [rows, width]),
            Self::Geometric { columns, depth } => (true, [columns, depth]),
        }
        .write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        match <(bool, [u32; 2])>::read(input)? {
            (_, [_, 0]) => Err(Malformed("a grid has no width")),
            (false, [rows, width]) => Ok(Self::Uniform { rows, width }),
            (true, [columns, depth]) => Ok(Self::Geometric { columns, depth }),
        }
    }
}
