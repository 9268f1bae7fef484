//! Keys to unit cells and back.
//!
//! The first two limbs go through a Feistel network over the field, whose last three words are
//! lanes 1 to 3. Two of them give the limbs back and the third checks them. A sum of several keys
//! thus decodes to uniformly random limbs, so every bit that valid keys leave unused adds to the
//! 31 bits of the checksum.
//!
//! A longer key first adds a hash of its further limbs to the first two, so that the checksum
//! covers them too. Each further limb then has a lane, where a hash of the network's result is added
//! to it.

use std::array;

use graphsketch_model::Seed;

use super::{Cell, field};
use crate::Hasher;
use crate::hash::mix32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Codec {
    pub(super) rounds: [u32; 4],
    tail: Hasher,
}

impl Codec {
    pub(super) fn new(seed: Seed) -> Self {
        let rounds = array::from_fn(|round| seed.derive(round as u64).get() as u32);
        Self { rounds, tail: Hasher::new(seed.derive(4)) }
    }

    /// Lanes 1 to 3 of the units of the keys (a, b). Each round is done for all keys before the
    /// next, so that their multiplications overlap.
    #[inline(always)]
    pub(super) fn scramble<const N: usize>(&self, a: &[u32; N], b: &[u32; N]) -> [[u32; N]; 3] {
        let w2 = self.step(0, a, b);
        let w3 = self.step(1, b, &w2);
        let w4 = self.step(2, &w2, &w3);
        [w3, w4, self.step(3, &w3, &w4)]
    }

    #[inline(always)]
    fn step<const N: usize>(&self, round: usize, left: &[u32; N], right: &[u32; N]) -> [u32; N] {
        let mut next = [0; N];
        for i in 0..N {
            next[i] = field::add(left[i], self.round(round, right[i]));
        }
        next
    }

    #[inline]
    pub(super) fn encode<const L: usize>(&self, key: &[u32]) -> Cell<L> {
        const { assert!(L >= 4, "a cell has at least four lanes") };
        let limbs: [u32; L] = array::from_fn(|i| key.get(i).map_or(0, |limb| limb % field::P));
        let tail = &limbs[2..L - 2];
        let [shift_a, shift_b] = self.shifts(tail);
        let mut unit = Cell([1; L]);
        let (a, b) = (field::add(limbs[0], shift_a), field::add(limbs[1], shift_b));
        unit.0[1..4].copy_from_slice(self.scramble(&[a], &[b]).as_flattened());
        for (i, &limb) in tail.iter().enumerate() {
            unit.0[4 + i] = field::add(limb, self.mask(&unit, i));
        }
        unit
    }

    /// The limbs of a unit, padded with zeros, if its checksum holds.
    #[inline]
    pub(super) fn decode<const L: usize>(&self, unit: &Cell<L>) -> Option<[u32; L]> {
        let [w3, w4, w5] = [unit.0[1], unit.0[2], unit.0[3]];
        if field::add(w3, self.round(3, w4)) != w5 {
            return None;
        }
        let mut limbs = [0; L];
        for i in 0..L - 4 {
            limbs[2 + i] = field::sub(unit.0[4 + i], self.mask(unit, i));
        }
        let [shift_a, shift_b] = self.shifts(&limbs[2..L - 2]);
        let w2 = field::sub(w4, self.round(2, w3));
        let b = field::sub(w3, self.round(1, w2));
        let a = field::sub(w2, self.round(0, b));
        limbs[0] = field::sub(a, shift_a);
        limbs[1] = field::sub(b, shift_b);
        Some(limbs)
    }

    #[inline(always)]
    fn round(&self, round: usize, word: u32) -> u32 {
        mix32(word.wrapping_add(self.rounds[round])) >> 1
    }

    #[inline]
    fn shifts(&self, tail: &[u32]) -> [u32; 2] {
        let pack = |pair: &[u32]| pair.iter().fold(0, |word, &limb| word << 32 | u64::from(limb));
        let hash = tail.chunks(2).fold(0, |hash, pair| self.tail.hash(hash ^ pack(pair)));
        [hash as u32 >> 1, (hash >> 33) as u32]
    }

    #[inline]
    fn mask<const L: usize>(&self, unit: &Cell<L>, limb: usize) -> u32 {
        self.round(0, mix32(unit.0[2].wrapping_add(limb as u32)) ^ unit.0[3])
    }
}
