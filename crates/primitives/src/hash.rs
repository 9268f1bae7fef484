use graphsketch_model::Seed;
use graphsketch_model::wire::{Malformed, Wire};

/// A seeded hash of 64-bit keys that is the same on every machine and in every release.
///
/// For each seed it is a permutation. It is no defence against someone who knows the seed.
///
/// ```
/// let hasher = graphsketch_primitives::Hasher::new(7);
/// let sampled = (0..100_000).filter(|&key| hasher.unit(key) < 0.25).count();
/// assert!((24_000..26_000).contains(&sampled));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hasher {
    keys: [u64; 2],
}

impl Hasher {
    /// The hash function that `seed` picks.
    pub fn new(seed: impl Into<Seed>) -> Self {
        let seed = seed.into();
        Self { keys: [seed.derive(0).get(), seed.derive(1).get()] }
    }

    /// The hash of `key`.
    #[inline]
    pub fn hash(&self, key: u64) -> u64 {
        // The second round keeps two seeds from being shifted copies of one function.
        mix64(mix64(key.wrapping_add(self.keys[0])) ^ self.keys[1])
    }

    /// The hash of `key` as a number in [0, 1).
    #[inline]
    pub fn unit(&self, key: u64) -> f64 {
        (self.hash(key) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// The hash of `key` as an integer below `bound`, or 0 if `bound` is.
    #[inline]
    pub fn below(&self, key: u64, bound: u64) -> u64 {
        ((u128::from(self.hash(key)) * u128::from(bound)) >> 64) as u64
    }

    /// The hash of `key` as a geometric level: at least i with probability 2⁻ⁱ.
    #[inline]
    pub fn level(&self, key: u64) -> u32 {
        self.hash(key).leading_zeros()
    }
}

impl Wire for Hasher {
    fn write(&self, out: &mut Vec<u8>) {
        self.keys.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        Wire::read(input).map(|keys| Self { keys })
    }
}

/// David Stafford's thirteenth 64-bit mixer.
#[inline]
fn mix64(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// What [`mix32`] multiplies by.
pub(crate) const MIX32_FACTORS: [u32; 2] = [0x21f0_aaad, 0x735a_2d97];

/// A 32-bit mixer with constants from Chris Wellons's hash prospector. Vector units multiply
/// 32-bit lanes far faster than 64-bit ones, so the cells hash with this alone.
#[inline(always)]
pub(crate) fn mix32(mut x: u32) -> u32 {
    x = (x ^ (x >> 16)).wrapping_mul(MIX32_FACTORS[0]);
    x = (x ^ (x >> 15)).wrapping_mul(MIX32_FACTORS[1]);
    x ^ (x >> 15)
}
