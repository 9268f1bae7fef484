//! Compacting a log of entries: sorting it, and cancelling insertions against deletions.

use std::hint::select_unpredictable;
use std::iter::repeat_n;

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::Kernel;
use graphsketch_primitives::counting;

use super::Entry;

/// An edge with up to this many copies is smaller written out than counted.
const WRITTEN_OUT: usize = 2;

/// Sorts `log` and cancels insertions against deletions. Edges with more than [`WRITTEN_OUT`]
/// copies, in either direction, end up in `counted`, which holds insertion entries in order.
/// The result does not depend on when earlier calls were made.
pub(super) fn compact<E: Entry>(log: &mut Vec<E>, counted: &mut Vec<(E, i64)>) {
    E::sort(log);
    if has_run(log, 2) {
        let kept = cancel(log);
        log.truncate(kept);
    }
    if !counted.is_empty() || has_repeats(log) {
        count_repeats(log, counted);
        write_out(log, counted);
    }
}

/// What [`cancel_short_list`] found.
pub(crate) struct Cancelled {
    /// How many entries are left, at the start of the list.
    pub(crate) len: usize,
    pub(crate) loops: usize,
    /// Whether an edge is left that a state would count, and not write out.
    pub(crate) repeats: bool,
}

/// Sorts and cancels the first `len` plain entries of `vertex`, and drops its loops. It needs room
/// for eight more entries, and may overwrite all the room that it has.
#[inline]
pub(crate) fn cancel_short_list(vertex: Vertex, entries: &mut [u32], len: usize) -> Cancelled {
    /// Entries that are loaded before any is stored. See [`counting`].
    const GROUP: usize = 8;
    let mut kept = 0;
    if len < 2 || Kernel::best().sort_short(entries, len) {
        // An edge then has at most one insertion and one deletion, which are neighbours.
        let padding = vertex << 1;
        entries[len..][..GROUP].fill(padding);
        let (mut before, mut loops) = (padding, 0);
        for start in (0..len).step_by(GROUP) {
            let group: [u32; GROUP + 1] = std::array::from_fn(|i| entries[start..][..=GROUP][i]);
            let out = &mut entries[kept..][..GROUP];
            let mut place = 0;
            for pair in group.windows(2) {
                let (entry, is_loop) = (pair[0], pair[0] >> 1 == vertex);
                out[place % GROUP] = entry;
                place += usize::from(!is_loop & (entry ^ before != 1) & (entry ^ pair[1] != 1));
                (loops, before) = (loops + usize::from(is_loop), entry);
            }
            kept += place;
        }
        return Cancelled { len: kept, loops: loops - len.wrapping_neg() % GROUP, repeats: false };
    }
    for index in 0..len {
        entries[kept] = entries[index];
        kept += usize::from(entries[index] >> 1 != vertex);
    }
    let (loops, len) = (len - kept, cancel(&mut entries[..kept]));
    Cancelled { len, loops, repeats: has_repeats(&entries[..len]) }
}

/// Whether a sorted log has an edge that would be smaller counted.
#[inline]
pub(crate) fn has_repeats<E: Entry>(log: &[E]) -> bool {
    has_run(log, WRITTEN_OUT + 1)
}

/// Whether a sorted log has so many entries of one edge. Without an early exit it is vector code.
#[inline]
fn has_run<E: Entry>(log: &[E], length: usize) -> bool {
    let later = log.get(length - 1..).unwrap_or_default();
    let same_edge = |a: E, b: E| a.with_deletion(false) == b.with_deletion(false);
    log.iter().zip(later).fold(false, |any, (&a, &b)| any | same_edge(a, b))
}

/// Lets each deletion in a sorted log take away an insertion of its edge, while there is one.
/// Returns how many entries are left at its start. The CPU could not predict which entries cancel,
/// so the loop has no branch.
fn cancel<E: Entry>(entries: &mut [E]) -> usize {
    let Some(mut last) = entries.first().map(|entry| entry.with_deletion(false)) else { return 0 };
    let (mut kept, mut count) = (0usize, 0);
    for index in 0..entries.len() {
        let (entry, edge) = (entries[index], entries[index].with_deletion(false));
        let before = select_unpredictable(edge == last, count, 0);
        (entries[kept], count, last) = (entry, before + entry.sign(), edge);
        let cancels = entry.is_deletion() & (before > 0);
        kept = select_unpredictable(cancels, kept.wrapping_sub(1), kept + 1);
    }
    kept
}

/// Moves out of a cancelled log the edges that are counted already, or have too many copies.
fn count_repeats<E: Entry>(log: &mut Vec<E>, counted: &mut Vec<(E, i64)>) {
    let (mut fresh, mut older) = (Vec::new(), counted.iter_mut().peekable());
    let (mut kept, mut start) = (0, 0);
    while start < log.len() {
        let (rest, next) = (&log[start..], older.peek().map(|(edge, _)| *edge));
        let is_repeated = |index: usize| rest.get(index + WRITTEN_OUT) == Some(&rest[index]);
        let stays = |&index: &usize| next.is_none_or(|it| rest[index] < it) && !is_repeated(index);
        let staying = (0..rest.len()).take_while(stays).count();
        log.copy_within(start..start + staying, kept);
        (kept, start) = (kept + staying, start + staying);

        let Some(&entry) = log.get(start) else { break };
        let edge = entry.with_deletion(false);
        if older.next_if(|(it, _)| *it < edge).is_none() {
            let copies = log[start..].iter().take_while(|&&it| it == entry).count();
            let change = entry.sign() * copies as i64;
            match older.next_if(|(it, _)| *it == edge) {
                Some((_, count)) => *count = count.saturating_add(change),
                None => fresh.push((edge, change)),
            }
            start += copies;
        }
    }
    log.truncate(kept);
    if !fresh.is_empty() {
        counted.reserve_exact(fresh.len());
        counted.append(&mut fresh);
        // This sort merges two runs in linear time.
        counted.sort_by_key(|&(edge, _)| edge);
    }
}

/// Moves back into the log the counted edges that have few copies left.
fn write_out<E: Entry>(log: &mut Vec<E>, counted: &mut Vec<(E, i64)>) {
    let length = log.len();
    for (edge, count) in counted.extract_if(.., |it| it.1.unsigned_abs() <= WRITTEN_OUT as u64) {
        log.extend(repeat_n(edge.with_deletion(count < 0), count.unsigned_abs() as usize));
    }
    if log.len() > length {
        log.sort();
    }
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

/// A radix sort, which skips the high bits that no word uses.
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
                compact(&mut log, &mut counted);
                let (many, few): (Vec<(u32, i64)>, Vec<_>) =
                    truth.clone().into_iter().partition(|(_, count): &(_, i64)| count.abs() > 2);
                let written_out = |(edge, count): (u32, i64)| {
                    repeat_n(edge | u32::from(count < 0), count.unsigned_abs() as usize)
                };
                assert_eq!(log, Vec::from_iter(few.into_iter().flat_map(written_out)));
                assert_eq!(counted, many);
            }
        }
    }
}
