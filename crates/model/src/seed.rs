use std::hash::{BuildHasher, RandomState};

/// The source of all of an algorithm's randomness: same stream and seed, same answer.
///
/// The default is fixed, so that sketches built apart can be added. Failure probabilities assume
/// that the stream does not depend on the seed; where it may, use [`Seed::random`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Seed(u64);

impl Seed {
    /// The seed with this number. The default is 0.
    pub const fn new(number: u64) -> Self {
        Self(number)
    }

    /// A seed from the operating system's randomness.
    pub fn random() -> Self {
        Self(RandomState::new().hash_one(0u8))
    }

    /// This seed's number.
    pub const fn get(self) -> u64 {
        self.0
    }

    /// An unrelated seed for each `purpose`. Saved sketches depend on it, so it never changes.
    #[must_use]
    pub const fn derive(self, purpose: u64) -> Self {
        Self(split_mix(split_mix(self.0).wrapping_add(purpose)))
    }
}

impl From<u64> for Seed {
    fn from(number: u64) -> Self {
        Self(number)
    }
}

/// One step of SplitMix64 (Steele, Lea and Flood, *Fast Splittable Pseudorandom Number Generators*).
const fn split_mix(state: u64) -> u64 {
    let mut x = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn split_mix_gives_the_published_first_output() {
        assert_eq!(split_mix(0), 0xe220_a839_7b1d_cdaf);
    }

    #[test]
    fn nearby_seeds_and_purposes_derive_distinct_seeds() {
        let derived: std::collections::HashSet<_> =
            (0..100).flat_map(|s| (0..100).map(move |p| Seed::new(s).derive(p))).collect();
        assert_eq!(derived.len(), 100 * 100);
    }
}
