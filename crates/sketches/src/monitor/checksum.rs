use std::ops::{Add, Neg};

use graphsketch_model::wire::{Malformed, Wire};

/// The prime 2⁶¹ − 1.
const MODULUS: u64 = (1 << 61) - 1;

/// A sum of edges' hashes, each added at one end and subtracted at the other. Over a set of
/// vertices only the edges that leave it remain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Checksum(u64);

impl Checksum {
    pub(super) const ZERO: Self = Self(0);

    #[inline]
    pub(super) fn of(hash: u64) -> Self {
        Self((hash >> 3).clamp(1, MODULUS - 1))
    }

    pub(super) fn times(self, count: i64) -> Self {
        Self((i128::from(self.0) * i128::from(count)).rem_euclid(MODULUS.into()) as u64)
    }
}

impl Add for Checksum {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        Self(sum.min(sum.wrapping_sub(MODULUS)))
    }
}

impl Neg for Checksum {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(MODULUS - self.0) + Self::ZERO
    }
}

impl Wire for Checksum {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let sum = Some(u64::read(input)?).filter(|&sum| sum < MODULUS);
        sum.map(Self).ok_or(Malformed("a checksum is not reduced"))
    }
}
