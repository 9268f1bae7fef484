//! A sparse-recovery sketch, for streams whose churn would crowd the table.
//!
//! The table must hold every sampled edge while it lives, even if it is deleted in the end. Here
//! each update is added to four cells, where its deletion cancels it, so only the final graph needs
//! room. The price is that the sampling rate must be chosen before the pass. Decoding takes a cell
//! that holds one key, subtracts that key from its other cells, and repeats (Goodrich and
//! Mitzenmacher, *Invertible Bloom Lookup Tables*).
//!
//! A cell is an [`Entry`] whose `key` and `check` are one long integer, least word first: the sum of
//! each key, extended by a hash of itself, times its count.

use graphsketch_primitives::cells::prefetch_line;

use super::sink::{MOST_SHARDS, Sink};
use super::table::close_gaps;
use crate::key::{Entry, KeyHash, reduce};
use crate::threads;

/// The cells that a key is added to. With three, two keys would too often share them all.
const TOUCHES: usize = 4;
/// Shards are no smaller than this, so that their loads are within a few percent of each other.
const LEAST_SHARD: usize = 4096;

/// How many updates ahead their cells are fetched.
const AHEAD: usize = 8;

/// The most keys to put in so many cells. Decoding succeeds up to a load of 0.77 in the limit, and
/// the margin covers the spread between shards and the ill luck of small tables.
pub(super) fn keys_for(cells: usize) -> f64 {
    cells as f64 * if cells < LEAST_SHARD { 0.5 } else { 0.68 }
}

pub(super) struct Sketch<const W: usize> {
    cells: Vec<Entry<W>>,
    stride: usize,
    /// For each shard, the sum of its keys' 64-bit hashes, which a decoded sample must match.
    checksums: Vec<u64>,
    hash: KeyHash,
}

impl<const W: usize> Sketch<W> {
    pub(super) fn new(hash: KeyHash, cells: usize) -> Self {
        let shards = (cells / LEAST_SHARD).clamp(1, MOST_SHARDS);
        let stride = (cells / shards / TOUCHES).max(1) * TOUCHES;
        Self { cells: vec![Entry::ZERO; shards * stride], stride, checksums: vec![0; shards], hash }
    }

    pub(super) fn shards(&self) -> usize {
        self.checksums.len()
    }

    pub(super) fn capacity(&self) -> usize {
        self.cells.len()
    }

    /// Takes the entries of sorted sinks.
    pub(super) fn add(&mut self, sinks: &[Sink<W>]) {
        let (hash, size) = (self.hash, sinks.iter().map(Sink::len).sum());
        let shards = self.cells.chunks_mut(self.stride).zip(&mut self.checksums).enumerate();
        threads::for_each(shards, size, |(index, (cells, checksum))| {
            let mut shard = Shard { cells, checksum, hash };
            let entries = sinks.iter().flat_map(|sink| sink.of_shard(index));
            let mut ahead = entries.clone().skip(AHEAD);
            for entry in entries {
                let places = ahead.next().map(|later| shard.places(hash.hash(later.key)));
                places.into_iter().flatten().for_each(|place| prefetch_line(shard.cells, place));
                shard.add(entry.key, entry.count.into());
            }
        });
    }

    /// The keys whose updates do not cancel, unless there are too many to decode. Their checks are
    /// made with `edge_hash`, as the table's would be.
    pub(super) fn into_entries(mut self, edge_hash: KeyHash) -> Option<Vec<Entry<W>>> {
        let (hash, size) = (self.hash, self.cells.len());
        let mut lens = vec![None; self.checksums.len()];
        let shards = self.cells.chunks_mut(self.stride).zip(&mut self.checksums).zip(&mut lens);
        threads::for_each(shards, size, |((cells, checksum), len)| {
            *len = Shard { cells, checksum, hash }.decode(edge_hash);
        });
        let lens: Vec<_> = lens.into_iter().collect::<Option<_>>()?;
        Some(close_gaps(self.cells, self.stride, lens.into_iter()))
    }
}

struct Shard<'a, const W: usize> {
    cells: &'a mut [Entry<W>],
    checksum: &'a mut u64,
    hash: KeyHash,
}

impl<const W: usize> Shard<'_, W> {
    /// One cell in each quarter of the shard.
    #[inline(always)]
    fn places(&self, hash: u64) -> [usize; TOUCHES] {
        let (width, more) = (self.cells.len() / TOUCHES, self.hash.hash([hash]));
        let draws = [hash, hash << 32, more, more << 32];
        std::array::from_fn(|touch| touch * width + reduce(draws[touch], width))
    }

    /// Adds `count` copies of a key, and returns the cells that changed.
    #[inline(always)]
    fn add(&mut self, key: [u64; W], count: i64) -> [usize; TOUCHES] {
        let hash = self.hash.hash(key);
        *self.checksum = self.checksum.wrapping_add(hash.wrapping_mul(count as u64));
        let places = self.places(hash);
        for place in places {
            add_multiple(&mut self.cells[place], key, extension(hash), count);
        }
        places
    }

    /// The key of a cell that holds just one.
    fn lone_key(&self, place: usize) -> Option<[u64; W]> {
        let mut cell = self.cells[place];
        let (key, count) = (quotient(&cell)?, i64::from(cell.count));
        let hash = self.hash.hash(key);
        add_multiple(&mut cell, key, extension(hash), -count);
        (cell == Entry::ZERO && self.places(hash).contains(&place)).then_some(key)
    }

    /// Replaces the first cells with the keys that were added, and returns their number.
    fn decode(mut self, edge_hash: KeyHash) -> Option<usize> {
        let (mut found, mut waiting) = (Vec::new(), Vec::new());
        for start in 0..self.cells.len() {
            waiting.push(start);
            while let Some(place) = waiting.pop() {
                let Some(key) = self.lone_key(place) else { continue };
                // Every true key empties a cell for good, so only a false one can get here.
                if found.len() == self.cells.len() {
                    return None;
                }
                let count = self.cells[place].count;
                let check = (edge_hash.hash(key) as u32).wrapping_mul(count as u32);
                found.push(Entry { key, count, check });
                let changed = self.add(key, -i64::from(count));
                waiting.extend(changed.into_iter().filter(|&other| other < start));
            }
        }
        if *self.checksum != 0 || self.cells.iter().any(|cell| *cell != Entry::ZERO) {
            return None;
        }
        self.cells[..found.len()].copy_from_slice(&found);
        Some(found.len())
    }
}

/// The 32 bits by which a key with this hash is extended.
#[inline(always)]
fn extension(hash: u64) -> u32 {
    (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

#[inline(always)]
fn add_multiple<const W: usize>(cell: &mut Entry<W>, key: [u64; W], extension: u32, count: i64) {
    let mut carry = 0;
    for (sum, word) in cell.key.iter_mut().zip(key) {
        let total = i128::from(*sum) + i128::from(word) * i128::from(count) + carry;
        (*sum, carry) = (total as u64, total >> 64);
    }
    let top = extension.wrapping_mul(count as u32).wrapping_add(carry as u32);
    cell.check = cell.check.wrapping_add(top);
    cell.count = cell.count.wrapping_add(count as i32);
}

/// The key that the cell's sum is `count` times, if it is a multiple at all. A count that is even
/// shifts bits off the top of the sum, but those are the extension's.
fn quotient<const W: usize>(cell: &Entry<W>) -> Option<[u64; W]> {
    match cell.count {
        0 => return None,
        1 => return Some(cell.key),
        _ => {}
    }
    let mut sum = Entry::ZERO;
    add_multiple(&mut sum, cell.key, cell.check, cell.count.signum().into());
    let shift = cell.count.trailing_zeros();
    let odd = u64::from(cell.count.unsigned_abs() >> shift);
    // Newton's iteration doubles the correct bits of an inverse, and `odd` is its own modulo 8.
    let step = |inverse: u64, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
    let (inverse, mut borrow) = ((0..5).fold(odd, step), 0);
    Some(std::array::from_fn(|word| {
        let above = sum.key.get(word + 1).copied().unwrap_or(sum.check.into());
        let shifted = ((u128::from(above) << 64 | u128::from(sum.key[word])) >> shift) as u64;
        let (rest, underflow) = shifted.overflowing_sub(borrow);
        let digit = rest.wrapping_mul(inverse);
        borrow = ((u128::from(digit) * u128::from(odd)) >> 64) as u64 + u64::from(underflow);
        digit
    }))
}

#[cfg(test)]
mod tests {
    use graphsketch_model::Seed;

    use super::*;

    /// Decodes `keys` keys with counts of every kind from one shard.
    fn round_trip<const W: usize>(seed: u64, cells: usize, keys: u64) -> bool {
        const COUNTS: [i32; 9] = [1, 1, 2, -1, 3, -24, 1 << 20, 999_999_999, 3 << 28];
        let (hash, draw) = (KeyHash::new(Seed::new(seed)), KeyHash::new(Seed::new(!seed)));
        let mut sketch = Sketch::<W>::new(hash, cells);
        let mut shard =
            Shard { cells: &mut sketch.cells, checksum: &mut sketch.checksums[0], hash };
        let key = |i: u64| std::array::from_fn(|word| draw.hash([i, word as u64]));
        let mut given: Vec<_> = (0..keys).map(|i| (key(i), COUNTS[i as usize % 9])).collect();
        for &(key, count) in &given {
            shard.add(key, count.into());
        }
        let Some(found) = sketch.into_entries(hash) else { return false };
        let mut found: Vec<_> = found.iter().map(|entry| (entry.key, entry.count)).collect();
        given.sort_unstable();
        found.sort_unstable();
        assert_eq!(found, given);
        true
    }

    #[test]
    fn decodes_its_stated_load_and_refuses_more() {
        for seed in 0..20 {
            assert!(round_trip::<1>(seed, LEAST_SHARD, keys_for(LEAST_SHARD) as u64));
            assert!(round_trip::<2>(seed, LEAST_SHARD, keys_for(LEAST_SHARD) as u64));
            assert!(!round_trip::<1>(seed, LEAST_SHARD, LEAST_SHARD as u64));
        }
    }
}
