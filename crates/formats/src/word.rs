//! Work on eight bytes at once, with no branch. A test gives the top bit of every byte that passes.

/// A one in every byte.
pub(crate) const EACH: u64 = u64::from_le_bytes([1; 8]);
pub(crate) const TOPS: u64 = 0x80 * EACH;

/// Eight bytes, of which the first is the lowest.
#[derive(Clone, Copy)]
pub(crate) struct Word(pub(crate) u64);

impl Word {
    #[inline(always)]
    pub(crate) fn new(bytes: [u8; 8]) -> Self {
        Self(u64::from_le_bytes(bytes))
    }

    /// Fewer than eight bytes, and then copies of `padding`.
    #[inline(always)]
    pub(crate) fn padded(bytes: &[u8], padding: u8) -> Self {
        Self(bytes.iter().rfold(u64::from(padding) * EACH, |word, &it| word << 8 | u64::from(it)))
    }

    /// The decimal digits of a value and how many there are, unless that is more than eight.
    #[inline(always)]
    pub(crate) fn digits(value: u64) -> Option<(Self, usize)> {
        if value >= 100_000_000 {
            return None;
        }
        // Split it into fours of digits, pairs, and single ones. Multiplying and shifting divides
        // all parts at once, by 100 and then by 10.
        let fours = (value / 10_000) | (value % 10_000) << 32;
        let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
        let pairs = hundreds | (fours - 100 * hundreds) << 16;
        let tens = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
        let digits = tens | (pairs - 10 * tens) << 8;
        let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
        Some((Self((digits + EACH * u64::from(b'0')) >> (8 * zeros)), 8 - zeros))
    }

    /// The bytes below an ASCII `bound`.
    #[inline(always)]
    pub(crate) fn below(self, bound: u8) -> u64 {
        !(((self.0 & !TOPS) + u64::from(0x80 - bound) * EACH) | self.0) & TOPS
    }

    /// The bytes from an ASCII `first` to an ASCII `last`.
    #[inline(always)]
    pub(crate) fn within(self, first: u8, last: u8) -> u64 {
        self.below(last + 1) & !self.below(first)
    }

    #[inline(always)]
    pub(crate) fn equal(self, byte: u8) -> u64 {
        Self(self.0 ^ (u64::from(byte) * EACH)).below(1)
    }

    #[inline(always)]
    pub(crate) fn beyond_ascii(self) -> u64 {
        self.0 & TOPS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_those_of_the_standard_library() {
        // Each half of the digits is worked on alone, and takes every value here.
        for value in (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]) {
            let (digits, count) = Word::digits(value).unwrap();
            assert_eq!(&digits.0.to_le_bytes()[..count], value.to_string().as_bytes());
        }
        assert!(Word::digits(100_000_000).is_none());
    }

    #[test]
    fn each_byte_is_judged_alone() {
        for (byte, neighbour) in (0..=255).flat_map(|byte| [0, b',', 255].map(|it| (byte, it))) {
            let word = Word::padded(&[neighbour, byte], neighbour);
            let passes = |tops: u64| tops >> 15 & 1 == 1;
            assert_eq!(passes(word.below(b'/')), byte < b'/');
            assert_eq!(passes(word.within(b'a', b'f')), (b'a'..=b'f').contains(&byte));
            assert_eq!(passes(word.equal(b',')), byte == b',');
            assert_eq!(passes(word.beyond_ascii()), !byte.is_ascii());
        }
    }
}
