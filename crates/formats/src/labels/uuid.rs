//! A UUID in 17 bytes in place of 36: whether it is written in upper case, and its value.

use crate::word::{EACH, TOPS, Word};

pub(crate) type Uuid = [u8; 17];

/// The first byte of one that has no letter in upper case, and of one that has only such.
pub(super) const LOWER: u8 = 0;
pub(super) const UPPER: u8 = 1;

const LENGTH: usize = 36;
const HYPHENS: [usize; 4] = [8, 13, 18, 23];
/// Where each group of four digits stands in the text.
const GROUPS: [usize; 8] = [0, 4, 9, 14, 19, 24, 28, 32];

/// The UUID that [`with_text`] spells exactly so, if there is one.
#[inline(always)]
pub(super) fn parse(text: &[u8]) -> Option<Uuid> {
    let text: &[u8; LENGTH] = text.try_into().ok()?;
    if HYPHENS.iter().any(|&at| text[at] != b'-') {
        return None;
    }
    let group = |at: usize| u64::from(u32::from_be_bytes(std::array::from_fn(|i| text[at + i])));
    let (mut valid, mut any_lower, mut any_upper, mut value) = (TOPS, 0, 0, 0);
    for &[first, second] in GROUPS.as_chunks().0 {
        // Eight digits are worked on side by side.
        let digits = Word(group(first) << 32 | group(second));
        let (lower, upper) = (digits.within(b'a', b'f'), digits.within(b'A', b'F'));
        valid &= digits.within(b'0', b'9') | lower | upper;
        (any_lower, any_upper) = (any_lower | lower, any_upper | upper);
        // Close the gaps between the digits' values, in three steps.
        let spaced = (digits.0 & (0xf * EACH)) + 9 * ((lower | upper) >> 7);
        let spaced = (spaced | spaced >> 4) & 0x00ff_00ff_00ff_00ff;
        let spaced = (spaced | spaced >> 8) & 0x0000_ffff_0000_ffff;
        value = value << 32 | u128::from((spaced | spaced >> 16) as u32);
    }
    let mut uuid = [if any_upper == 0 { LOWER } else { UPPER }; _];
    uuid[1..].copy_from_slice(&u128::to_be_bytes(value));
    (valid == TOPS && (any_lower == 0 || any_upper == 0)).then_some(uuid)
}

/// Calls `visit` with the text of a UUID.
pub(crate) fn with_text<T>([case, value @ ..]: &Uuid, visit: impl FnOnce(&str) -> T) -> T {
    let alphabet = if *case == UPPER { b"0123456789ABCDEF" } else { b"0123456789abcdef" };
    let mut text = [b'-'; LENGTH];
    for (at, &[a, b]) in GROUPS.into_iter().zip(value.as_chunks().0) {
        let digits = [a >> 4, a & 0xf, b >> 4, b & 0xf].map(|it| alphabet[usize::from(it)]);
        text[at..at + digits.len()].copy_from_slice(&digits);
    }
    visit(str::from_utf8(&text).unwrap_or_default())
}
