use std::array;
use std::ops::{AddAssign, SubAssign};

use graphsketch_model::wire::{Malformed, Wire};

use super::field;

const NOT_REDUCED: Malformed = Malformed("a cell is not reduced");

/// A sum of encoded keys, in `LANES` residues of four bytes.
///
/// One lane counts copies and one is a checksum, so a key has up to `LANES − 2` limbs. There are
/// at least four lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Cell<const LANES: usize>(pub(super) [u32; LANES]);

impl<const LANES: usize> Cell<LANES> {
    /// The cell that holds nothing.
    pub const ZERO: Self = Self([0; LANES]);

    /// Counts are exact while they are smaller than this, in either direction.
    pub const COUNT_LIMIT: i64 = 1 << 30;

    /// Whether everything added has been taken out again.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) == 0
    }

    /// This cell, `count` times over.
    #[inline]
    #[must_use]
    pub fn times(self, count: i64) -> Self {
        match count {
            1 => self,
            -1 => Self(self.0.map(|lane| field::sub(0, lane))),
            _ => self.scaled(field::from_signed(count)),
        }
    }

    /// Adds `other` to `cells`, place by place. Cells past the end of either are zero.
    pub fn add_all(cells: &mut Vec<Self>, other: &[Self]) {
        cells.iter_mut().zip(other).for_each(|(cell, &other)| *cell += other);
        cells.extend_from_slice(other.get(cells.len()..).unwrap_or_default());
    }

    /// The unit and count of this cell's key, supposing that it holds only one.
    #[inline]
    pub(super) fn divide(self) -> Option<(Self, i64)> {
        let count = self.0[0];
        (count != 0).then(|| (self.scaled(field::inverse(count)), field::to_signed(count)))
    }

    #[inline]
    fn scaled(self, factor: u32) -> Self {
        Self(self.0.map(|lane| field::mul(lane, factor)))
    }
}

impl<const LANES: usize> Default for Cell<LANES> {
    fn default() -> Self {
        Self::ZERO
    }
}

impl<const LANES: usize> AddAssign for Cell<LANES> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 = array::from_fn(|lane| field::add(self.0[lane], other.0[lane]));
    }
}

impl<const LANES: usize> SubAssign for Cell<LANES> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        self.0 = array::from_fn(|lane| field::sub(self.0[lane], other.0[lane]));
    }
}

impl<const LANES: usize> Wire for Cell<LANES> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.0.map(u32::to_le_bytes).as_flattened());
    }

    #[inline]
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let lanes: [u32; LANES] = Wire::read(input)?;
        if lanes.iter().all(|&lane| lane < field::P) { Ok(Self(lanes)) } else { Err(NOT_REDUCED) }
    }

    fn write_many(cells: &[Self], out: &mut Vec<u8>) {
        let start = out.len();
        out.resize(start + size_of_val(cells), 0);
        let words = out[start..].as_chunks_mut().0.as_chunks_mut::<LANES>().0;
        words.iter_mut().zip(cells).for_each(|(bytes, cell)| *bytes = cell.0.map(u32::to_le_bytes));
    }

    fn read_many(input: &mut &[u8], most: usize, cells: &mut Vec<Self>) -> Result<(), Malformed> {
        let whole = input.as_chunks().0.as_chunks::<LANES>().0;
        let taken = &whole[..most.min(whole.len())];
        // Without an early exit, the check is vector code.
        let lanes = taken.as_flattened().iter().map(|&bytes| u32::from_le_bytes(bytes));
        if lanes.fold(false, |any, lane| any | (lane >= field::P)) {
            return Err(NOT_REDUCED);
        }
        cells.extend(taken.iter().map(|bytes| Self(bytes.map(u32::from_le_bytes))));
        *input = &input[size_of_val(taken)..];
        if taken.len() == most || input.is_empty() { Ok(()) } else { Self::read(input).map(drop) }
    }
}
