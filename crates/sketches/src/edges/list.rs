//! Netting a log of entries.

use super::Entry;
use crate::counting;

/// An edge with up to this many copies is smaller written out than counted.
const WRITTEN_OUT: u64 = 2;

/// Sorts `log` and cancels insertions against deletions. Edges with more than [`WRITTEN_OUT`]
/// copies, in either direction, end up in `counted`, which holds insertion entries in order.
pub(super) fn net<E: Entry>(log: &mut Vec<E>, counted: &mut Vec<(E, i64)>) {
    E::sort(log);
    let same_edge = |a: E, b: E| a.with_deletion(false) == b.with_deletion(false);
    if counted.is_empty() && !log.windows(2).fold(false, |any, two| any | same_edge(two[0], two[1]))
    {
        return;
    }
    // One merge of the two sorted lists. The result does not depend on when earlier calls were made.
    let mut earlier = std::mem::take(counted).into_iter().peekable();
    let mut netted = Vec::with_capacity(log.len());
    let mut keep = |edge: E, count: i64| match count.unsigned_abs() {
        0 => {}
        1 => netted.push(edge.with_deletion(count < 0)),
        WRITTEN_OUT => netted.extend([edge.with_deletion(count < 0); WRITTEN_OUT as usize]),
        _ => counted.push((edge, count)),
    };
    for copies in log.chunk_by(|&a, &b| same_edge(a, b)) {
        let edge = copies[0].with_deletion(false);
        while let Some((edge, count)) = earlier.next_if(|&(other, _)| other < edge) {
            keep(edge, count);
        }
        let before = earlier.next_if(|&(other, _)| other == edge).map_or(0, |(_, count)| count);
        keep(edge, before.saturating_add(copies.iter().map(|entry| entry.sign()).sum()));
    }
    earlier.for_each(|(edge, count)| keep(edge, count));
    counted.shrink_to_fit();
    log.clear();
    log.extend_from_slice(&netted);
}

/// Sorts `counted` and joins the counts of each edge.
pub(super) fn join<E: Entry>(counted: &mut Vec<(E, i64)>) {
    counted.sort_unstable();
    counted.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 = first.1.saturating_add(later.1);
        }
        same
    });
}

/// Sorts by bytes, lowest first, skipping the high ones that no word uses.
pub(super) fn sort_words(words: &mut [u32]) {
    /// Below this length, comparing is faster than clearing the counts.
    const SHORT: usize = 100;
    if !(SHORT..=u32::MAX as usize).contains(&words.len()) {
        return words.sort_unstable();
    }
    let bytes =
        (u32::BITS - words.iter().fold(0, |any, word| any | word).leading_zeros()).div_ceil(8);
    let mut spare = vec![0; words.len()];
    let (mut from, mut to) = (&mut *words, spare.as_mut_slice());
    for shift in (0..bytes).map(|byte| 8 * byte) {
        let byte = |word: u32| usize::from((word >> shift) as u8);
        let mut next = [0; 256];
        counting::count(from, byte, &mut next);
        counting::into_starts(&mut next);
        counting::scatter((from, byte), (from, |word| word), &mut next, to);
        (from, to) = (to, from);
    }
    if bytes % 2 == 1 {
        words.copy_from_slice(&spare);
    }
}
