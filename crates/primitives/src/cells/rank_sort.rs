//! Sorts a short list without a branch that depends on its contents.
//!
//! A word's place is the number of words below it. Counting takes quadratic time, but a vector
//! instruction makes 8 or 16 of the comparisons at once.

use std::hint::black_box;

/// The most words that may be sorted so.
pub(super) const LONGEST: usize = 128;
/// Words whose places are counted together.
const LANES: usize = 32;
const SIGN: u32 = 1 << 31;
/// Places that are loaded before any word is stored at one. See [`counting`](crate::counting).
const GROUP: usize = 8;

/// Sorts the first `len` words. Returns true only if they are distinct.
#[inline(always)]
pub(super) fn sort(words: &mut [u32; LONGEST], len: usize) -> bool {
    // AVX2 compares only signed numbers. The padding is larger than the words, and sorts after them.
    let (mut keys, padded) = ([0; LONGEST], len.next_multiple_of(LANES).min(LONGEST));
    let groups = keys.as_chunks_mut::<LANES>().0.iter_mut().zip(words.as_chunks_mut::<LANES>().0);
    for (start, (keys, words)) in (0..padded as i32).step_by(LANES).zip(groups) {
        for i in 0..LANES {
            let key = (words[i] ^ SIGN) as i32;
            keys[i] = if start + (i as i32) < len as i32 { key } else { i32::MAX };
        }
        *words = [0; LANES];
    }
    let mut sum = 0;
    for (start, group) in (0..padded).step_by(LANES).zip(keys.as_chunks::<LANES>().0) {
        let mut places = [0u32; LANES];
        for &other in &keys[..len] {
            for i in 0..LANES {
                places[i] += u32::from(other < group[i]);
            }
            // Otherwise the compiler vectorises the outer loop, and adds across lanes.
            black_box(());
        }
        sum += places.iter().sum::<u32>() as usize;
        let pairs = places.as_chunks::<GROUP>().0.iter().zip(group.as_chunks::<GROUP>().0);
        for (&places, keys) in pairs.take((len - start).div_ceil(GROUP)) {
            for i in 0..GROUP {
                words[places[i] as usize % LONGEST] = keys[i] as u32 ^ SIGN;
                // A scatter instruction would be slower than these stores.
                black_box(());
            }
        }
    }
    // Equal words share a place. That lowers the sum, and leaves zeros in the places after it.
    let distinct = sum == len * len.saturating_sub(1) / 2 + (padded - len) * len;
    if !distinct {
        let mut last = 0;
        for word in &mut words[..len] {
            last = last.max(*word);
            *word = last;
        }
    }
    distinct
}

/// The most words that [`sort_few`] takes.
pub(super) const FEW: usize = 8;

/// As [`sort`], by Batcher's network of 19 comparisons, which is quicker for so few words.
#[inline]
pub(super) fn sort_few(words: &mut [u32; FEW], len: usize) -> bool {
    let mut keys: [_; FEW] = std::array::from_fn(|i| if i < len { words[i] } else { u32::MAX });
    macro_rules! order {
        ($($a:literal $b:literal),*) => {
            $((keys[$a], keys[$b]) = (keys[$a].min(keys[$b]), keys[$a].max(keys[$b]));)*
        };
    }
    order!(0 1, 2 3, 4 5, 6 7, 0 2, 1 3, 4 6, 5 7, 1 2, 5 6);
    order!(0 4, 1 5, 2 6, 3 7, 2 4, 3 5, 1 2, 3 4, 5 6);
    *words = keys;
    (1..FEW).fold(true, |distinct, i| distinct & ((keys[i - 1] < keys[i]) | (i >= len)))
}
