//! The two halves of a counting sort, for the drivers in this workspace.
//!
//! Each works on groups, and loads a group's keys before it stores anything. A CPU that will not
//! guess whether a load overlaps an earlier store, as in many virtual machines, otherwise waits
//! for each item's address in turn, and takes twice as long.

const GROUP: usize = 8;
/// Scattering holds a key and a place for each item, and eight of those would not fit the registers.
const SCATTERED: usize = 4;

/// Counts the items of each key.
#[inline(always)]
pub fn count<T: Copy>(items: &[T], key: impl Fn(T) -> usize, counts: &mut [u32]) {
    let (groups, rest) = items.as_chunks::<GROUP>();
    for group in groups {
        let mut keys = [0; GROUP];
        for i in 0..GROUP {
            keys[i] = key(group[i]);
        }
        for key in keys {
            counts[key] += 1;
        }
    }
    rest.iter().for_each(|&item| counts[key(item)] += 1);
}

/// Counts each byte.
#[inline(always)]
pub fn count_bytes(bytes: &[u8], counts: &mut [u32; 256]) {
    let (groups, rest) = bytes.as_chunks::<GROUP>();
    for &group in groups {
        let word = u64::from_le_bytes(group);
        (0..GROUP).for_each(|i| counts[usize::from((word >> (8 * i)) as u8)] += 1);
    }
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
}

/// Turns counts into the starts of their runs, and returns their sum.
#[inline]
pub fn into_starts(counts: &mut [u32]) -> usize {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start)) as usize
}

/// Appends `value(items[i])` to the run of `key(keys[i])`, whose next place is in `next`.
#[inline(always)]
pub fn scatter<K: Copy, T: Copy, U>(
    (keys, key): (&[K], impl Fn(K) -> usize),
    (items, value): (&[T], impl Fn(T) -> U),
    next: &mut [u32],
    out: &mut [U],
) {
    let mut take = |key: usize| {
        let place = next[key];
        next[key] = place.wrapping_add(1);
        place as usize
    };
    let (keys, items) = (keys.as_chunks::<SCATTERED>(), items.as_chunks::<SCATTERED>());
    for (keys, items) in keys.0.iter().zip(items.0) {
        let mut places = [0; SCATTERED];
        for i in 0..SCATTERED {
            places[i] = key(keys[i]);
        }
        for place in &mut places {
            *place = take(*place);
        }
        for i in 0..SCATTERED {
            out[places[i]] = value(items[i]);
        }
    }
    keys.1.iter().zip(items.1).for_each(|(&k, &item)| out[take(key(k))] = value(item));
}
