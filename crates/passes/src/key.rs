//! Edges as words, and the hash that puts them in a random order.

use graphsketch_model::{Edge, Seed, Vertex, WeightedEdge};

/// Priorities, which are hashes without their lowest bit, lie in `0..PRIORITIES`.
pub(crate) const PRIORITIES: u64 = 1 << 63;

/// The number of words in the key of an edge without a weight: its two ends.
pub(crate) const PLAIN: usize = 1;
/// The number of words in the key of a weighted edge: its ends, then its weight.
pub(crate) const WEIGHTED: usize = 2;

/// A key, and the sum of some updates to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry<const W: usize> {
    pub key: [u64; W],
    /// Insertions less deletions.
    pub count: i32,
    /// The same sum, of the edges' hashes. Where a key stands for many edges, it shows whether a
    /// count of 0 means none, or a real edge and the deletion of an absent one.
    pub check: u32,
}

impl<const W: usize> Entry<W> {
    pub(crate) const ZERO: Self = Self { key: [0; W], count: 0, check: 0 };

    pub(crate) fn is_cancelled(&self) -> bool {
        self.count == 0 && self.check == 0
    }

    pub(crate) fn edge(&self) -> Edge {
        unpack(self.key[0])
    }

    pub(crate) fn weighted_edge(&self) -> WeightedEdge {
        self.edge().weighted(self.key.get(1).map_or(1.0, |&word| word_to_weight(word)))
    }
}

/// Two vertices as one word that sorts as their [`Edge`] does.
#[inline(always)]
pub(crate) fn pack(a: Vertex, b: Vertex) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

#[inline(always)]
pub(crate) fn unpack(ends: u64) -> Edge {
    Edge { u: (ends >> 32) as Vertex, v: ends as Vertex }
}

/// A weight as a word that sorts as the weight does. Both zeros give the same word.
#[inline(always)]
pub(crate) fn weight_to_word(weight: f64) -> u64 {
    let bits = (weight + 0.0).to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

#[inline(always)]
pub(crate) fn word_to_weight(word: u64) -> f64 {
    f64::from_bits(word ^ ((!word as i64 >> 63) as u64 | 1 << 63))
}

/// A seeded hash of keys, the same on every machine. It has half the multiplications of the
/// sketches' hasher, because every pass applies it to every update.
#[derive(Clone, Copy, Debug)]
pub(crate) struct KeyHash([u64; 2]);

impl KeyHash {
    pub(crate) fn new(seed: Seed) -> Self {
        Self([seed.derive(0).get(), seed.derive(1).get()])
    }

    #[inline(always)]
    pub(crate) fn hash<const W: usize>(self, key: [u64; W]) -> u64 {
        key.iter().fold(self.0[0], |hash, word| self.mix(hash.wrapping_add(*word)))
    }

    /// The key's place in the random order. A sample is the keys with priorities in a range.
    #[inline(always)]
    pub(crate) fn priority<const W: usize>(self, key: [u64; W]) -> u64 {
        self.hash(key) >> 1
    }

    /// David Stafford's thirteenth 64-bit mixer, with a second seed between its rounds.
    #[inline(always)]
    fn mix(self, mut x: u64) -> u64 {
        x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        x = (x ^ (x >> 27) ^ self.0[1]).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ (x >> 31)
    }
}

/// A number below `bound`, from the high bits of `hash`.
#[inline(always)]
pub(crate) fn reduce(hash: u64, bound: usize) -> usize {
    ((u128::from(hash) * bound as u128) >> 64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_sort_as_their_weights_and_give_them_back() {
        let weights = [f64::MIN, -2.5, -5e-324, 0.0, 5e-324, 1.0, f64::MAX];
        assert!(weights.map(weight_to_word).is_sorted_by(|a, b| a < b));
        assert_eq!(weights.map(weight_to_word).map(word_to_weight), weights);
        assert_eq!(weight_to_word(-0.0), weight_to_word(0.0));
    }
}
