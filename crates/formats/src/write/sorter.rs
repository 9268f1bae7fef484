//! Sorts weighted pairs and adds up their copies, on disk once they outgrow a buffer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io::{self, BufWriter, Write};
use std::ops::Range;

use graphsketch_model::Vertex;

use super::scratch::Scratch;

/// The entries that are sorted at once, in 24 MiB.
pub(super) const BUFFER_ENTRIES: usize = 1 << 20;

/// The fewest entries to read from a run at once, however many runs share the buffer's room.
const LEAST_READ: usize = 256;

/// The copies of one pair with one weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pair: u64,
    /// The weight's bits, mapped so that they sort as the weights do.
    weight: i64,
    pub(super) copies: i64,
}

/// Turns a float's bits into an integer of the same order, and back.
fn ordered(bits: i64) -> i64 {
    bits ^ (bits >> 63 & i64::MAX)
}

impl Entry {
    pub(super) fn new(from: Vertex, to: Vertex, weight: f64, copies: i64) -> Self {
        // Adding zero makes −0 the same weight as 0.
        let weight = ordered((weight + 0.0).to_bits() as i64);
        Self { pair: u64::from(from) << 32 | u64::from(to), weight, copies }
    }

    pub(super) fn ends(self) -> [Vertex; 2] {
        [(self.pair >> 32) as Vertex, self.pair as Vertex]
    }

    pub(super) fn weight(self) -> f64 {
        f64::from_bits(ordered(self.weight) as u64)
    }

    /// Takes in the copies of `other` if it is the same pair and weight.
    fn absorb(&mut self, other: Self) -> bool {
        let same = (self.pair, self.weight) == (other.pair, other.weight);
        self.copies += if same { other.copies } else { 0 };
        same
    }

    /// A run holds one buffer, so its copies fit 32 bits. The weight comes last, to be left off.
    fn to_bytes(self) -> [u8; 20] {
        let mut bytes = [0; 20];
        bytes[..8].copy_from_slice(&self.pair.to_le_bytes());
        bytes[8..12].copy_from_slice(&(self.copies as i32).to_le_bytes());
        bytes[12..].copy_from_slice(&self.weight.to_le_bytes());
        bytes
    }

    fn from_bytes(bytes: &[u8]) -> Self {
        fn word<const N: usize>(bytes: &[u8]) -> [u8; N] {
            bytes.first_chunk().copied().unwrap_or([0; N])
        }
        Self {
            pair: u64::from_le_bytes(word(bytes)),
            copies: i32::from_le_bytes(word(&bytes[8..])).into(),
            weight: i64::from_le_bytes(word(&bytes[12..])),
        }
    }
}

/// Takes entries of one copy more or less. Without weights, each entry's must be 0.
#[derive(Debug)]
pub(super) struct Sorter {
    buffer: Vec<Entry>,
    capacity: usize,
    entry_bytes: usize,
    file: Option<Scratch>,
    /// Where each sorted run lies in the file.
    runs: Vec<Range<u64>>,
}

impl Sorter {
    pub(super) fn new(capacity: usize, weighted: bool) -> Self {
        let entry_bytes = if weighted { 20 } else { 12 };
        Self { buffer: Vec::new(), capacity, entry_bytes, file: None, runs: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, entry: Entry) -> io::Result<()> {
        if self.buffer.len() == self.capacity {
            self.spill()?;
        }
        self.buffer.push(entry);
        Ok(())
    }

    pub(super) fn finish(mut self) -> io::Result<Sorted> {
        if self.file.is_some() {
            self.spill()?;
            self.buffer = Vec::new();
        }
        self.sort();
        Ok(Sorted(self))
    }

    fn sort(&mut self) {
        self.buffer.sort_unstable_by_key(|entry| (entry.pair, entry.weight));
        self.buffer.dedup_by(|next, kept| kept.absorb(*next));
        self.buffer.retain(|entry| entry.copies != 0);
    }

    fn spill(&mut self) -> io::Result<()> {
        self.sort();
        let start = self.runs.last().map_or(0, |run| run.end);
        self.runs.push(start..start + (self.buffer.len() * self.entry_bytes) as u64);
        let file = self.file.take().map_or_else(Scratch::new, Ok)?;
        let mut out = BufWriter::with_capacity(1 << 16, self.file.insert(file));
        for entry in self.buffer.drain(..) {
            out.write_all(&entry.to_bytes()[..self.entry_bytes])?;
        }
        out.flush()
    }
}

/// The entries whose copies do not cancel, in order. They can be read any number of times.
pub(super) struct Sorted(Sorter);

impl Sorted {
    pub(super) fn for_each(
        &self,
        mut visit: impl FnMut(Entry) -> io::Result<()>,
    ) -> io::Result<()> {
        let Sorter { buffer, capacity, entry_bytes, file, runs } = &self.0;
        let Some(file) = file else { return buffer.iter().copied().try_for_each(visit) };
        let read_bytes = (capacity / runs.len()).max(LEAST_READ) * entry_bytes;
        let (mut readers, mut heads) = (Vec::new(), BinaryHeap::new());
        for unread in runs.iter().cloned() {
            let mut run = Run { unread, read_bytes, bytes: Vec::new(), taken: 0 };
            heads.extend(run.next(file, *entry_bytes)?.map(|head| Reverse((head, readers.len()))));
            readers.push(run);
        }
        while let Some(&Reverse((least, _))) = heads.peek() {
            let mut sum = Entry { copies: 0, ..least };
            while let Some(mut top) = heads.peek_mut()
                && sum.absorb(top.0.0)
            {
                match readers[top.0.1].next(file, *entry_bytes)? {
                    Some(head) => top.0.0 = head,
                    None => drop(PeekMut::pop(top)),
                }
            }
            if sum.copies != 0 {
                visit(sum)?;
            }
        }
        Ok(())
    }
}

/// Reads one run, a stretch at a time.
struct Run {
    unread: Range<u64>,
    read_bytes: usize,
    bytes: Vec<u8>,
    taken: usize,
}

impl Run {
    #[inline]
    fn next(&mut self, file: &Scratch, entry_bytes: usize) -> io::Result<Option<Entry>> {
        if self.taken == self.bytes.len() {
            let length = (self.unread.end - self.unread.start).min(self.read_bytes as u64);
            self.bytes.resize(length as usize, 0);
            file.read_at(self.unread.start, &mut self.bytes)?;
            (self.unread.start, self.taken) = (self.unread.start + length, 0);
        }
        let bytes = self.bytes.get(self.taken..self.taken + entry_bytes);
        self.taken += bytes.map_or(0, <[u8]>::len);
        Ok(bytes.map(Entry::from_bytes))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    #[test]
    fn the_sums_are_the_same_in_memory_and_from_any_number_of_runs() {
        let mut random = Pcg64::seed_from_u64(1);
        for (capacity, runs) in [(6000, 0), (5999, 2), (1000, 6), (2, 3000)] {
            for weights in [&[0.0][..], &[-1e300, -2.5, 0.0, 1e-300, 7.0]] {
                let mut sorter = Sorter::new(capacity, weights.len() > 1);
                let mut sums = BTreeMap::new();
                for _ in 0..6000 {
                    let ends = [(); 2].map(|()| random.random_range(0..32u32) << 26);
                    let weight = random.random_range(0..weights.len());
                    let copies = if random.random() { 1 } else { -1 };
                    sorter.push(Entry::new(ends[0], ends[1], weights[weight], copies)).unwrap();
                    *sums.entry((ends, weight)).or_insert(0) += copies;
                }
                sums.retain(|_, copies| *copies != 0);
                let expected: Vec<_> =
                    sums.iter().map(|(&(ends, w), &copies)| (ends, weights[w], copies)).collect();
                let sorted = sorter.finish().unwrap();
                assert_eq!(sorted.0.runs.len(), runs);
                for _pass in 0..2 {
                    let mut found = Vec::new();
                    let note = |entry: Entry| {
                        found.push((entry.ends(), entry.weight(), entry.copies));
                        Ok(())
                    };
                    sorted.for_each(note).unwrap();
                    assert_eq!(found, expected, "{capacity} entries a run");
                }
            }
        }
    }
}
