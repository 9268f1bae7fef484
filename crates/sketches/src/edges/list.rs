//! Netting a log of entries.

use std::hint::select_unpredictable;

use graphsketch_primitives::counting;

use super::Entry;

/// An edge with up to this many copies is smaller written out than counted.
const WRITTEN_OUT: usize = 2;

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
    // Which list is next and where an edge goes cannot be predicted, so neither is a branch: each
    // edge is written to both places, and kept in the one whose length then grows.
    let (most_entries, counts) = (log.len(), count_runs(log));
    let Some(filler) = log.first().or(counted.first().map(|(edge, _)| edge)).copied() else {
        return;
    };
    let mut few = vec![filler; most_entries + (counted.len() + 1) * WRITTEN_OUT];
    let mut many = vec![(filler, 0); counted.len() + most_entries / (WRITTEN_OUT + 1) + 1];
    let (mut few_length, mut many_length) = (0, 0);
    let mut keep = |edge: E, count: i64| {
        let is_few = count.unsigned_abs() <= WRITTEN_OUT as u64;
        few[few_length..][..WRITTEN_OUT].fill(edge.with_deletion(count < 0));
        many[many_length] = (edge, count);
        few_length += select_unpredictable(is_few, count.unsigned_abs() as usize, 0);
        many_length += usize::from(!is_few);
    };
    let (mut i, mut j) = (0, 0);
    while let (Some(&new), Some(&(old, before))) = (log.get(i), counted.get(j)) {
        let added = select_unpredictable(new <= old, counts[i], 0);
        keep(new.min(old), select_unpredictable(old <= new, before, 0).saturating_add(added));
        (i, j) = (i + usize::from(new <= old), j + usize::from(old <= new));
    }
    log[i..].iter().zip(&counts[i..]).for_each(|(&edge, &count)| keep(edge, count));
    counted[j..].iter().for_each(|&(edge, count)| keep(edge, count));
    *counted = many[..many_length].to_vec();
    log.clear();
    log.extend_from_slice(&few[..few_length]);
}

/// Leaves one insertion entry for each edge of a sorted log, and returns their net counts.
fn count_runs<E: Entry>(log: &mut Vec<E>) -> Vec<i64> {
    let mut counts = vec![0; log.len()];
    let Some(mut last) = log.first().map(|entry| entry.with_deletion(false)) else { return counts };
    let (mut run, mut count, entries) = (0, 0, log.as_mut_slice());
    for index in 0..entries.len() {
        let (edge, sign) = (entries[index].with_deletion(false), entries[index].sign());
        run += usize::from(edge != last);
        count = select_unpredictable(edge == last, count, 0) + sign;
        (entries[run], counts[run], last) = (edge, count, edge);
    }
    log.truncate(run + 1);
    counts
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

/// Sorts by digits, lowest first, skipping the high bits that no word uses.
pub(super) fn sort_words(words: &mut [u32]) {
    /// Below this length, comparing is faster than clearing the counts.
    const SHORT: usize = 100;
    const WIDEST_DIGIT: u32 = 9;
    if !(SHORT..=u32::MAX as usize).contains(&words.len()) {
        return words.sort_unstable();
    }
    let bits = words.iter().fold(1, |any, word| any | word).ilog2() + 1;
    let passes = bits.div_ceil(WIDEST_DIGIT);
    let width = bits.div_ceil(passes);
    let mut spare = vec![0; words.len()];
    let (mut from, mut to) = (&mut *words, spare.as_mut_slice());
    for pass in 0..passes {
        let mask = ((1 << width) - 1) % (1 << WIDEST_DIGIT);
        let digit = |word: u32| (word >> (pass * width)) as usize & mask;
        let mut next = [0; 1 << WIDEST_DIGIT];
        counting::count(from, digit, &mut next);
        counting::into_starts(&mut next[..=mask]);
        counting::scatter((from, digit), (from, |word| word), &mut next, to);
        (from, to) = (to, from);
    }
    if passes % 2 == 1 {
        words.copy_from_slice(&spare);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use graphsketch_primitives::Hasher;

    use super::*;

    #[test]
    fn words_of_every_width_are_sorted() {
        for bits in 0..=32 {
            let word = |index| Hasher::new(bits).below(index, 1 << bits) as u32;
            let mut words: Vec<_> = (0..303).map(word).collect();
            let mut expected = words.clone();
            expected.sort();
            sort_words(&mut words);
            assert_eq!(words, expected);
        }
    }

    #[test]
    fn netting_again_and_again_keeps_every_count() {
        for seed in 0..300 {
            let (hasher, edges) = (Hasher::new(seed), 1 + seed % 40);
            let (mut log, mut counted, mut truth) = (Vec::new(), Vec::new(), BTreeMap::new());
            for round in 0..20 {
                for index in 1..=hasher.below(round << 32, 4 * edges) {
                    let entry = hasher.below(round << 32 | index, 2 * edges) as u32;
                    *truth.entry(entry & !1).or_insert(0) += entry.sign();
                    log.push(entry);
                }
                net(&mut log, &mut counted);
                let (many, few): (Vec<(u32, i64)>, Vec<_>) =
                    truth.clone().into_iter().partition(|(_, count): &(_, i64)| count.abs() > 2);
                let written_out = |(edge, count): (u32, i64)| {
                    std::iter::repeat_n(edge | u32::from(count < 0), count.unsigned_abs() as usize)
                };
                assert_eq!(log, Vec::from_iter(few.into_iter().flat_map(written_out)));
                assert_eq!(counted, many);
            }
        }
    }
}
