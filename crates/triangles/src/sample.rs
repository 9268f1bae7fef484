//! The edges whose ends have the same colour, with their counts of copies.

use std::collections::BTreeMap;

use graphsketch_model::{Edge, Op, Seed, Update, Vertex};
use graphsketch_primitives::Hasher;
use rayon::prelude::*;

/// Gives each vertex one of `colours` colours. Twice as many colours split each of them in two, so
/// the edges kept by more colours are among those kept by fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colouring {
    hasher: Hasher,
    pub(crate) colours: u64,
}

impl Colouring {
    pub(crate) fn new(seed: Seed, colours: u64) -> Self {
        Self { hasher: Hasher::new(seed), colours }
    }

    #[inline]
    pub(crate) fn of(&self, vertex: Vertex) -> u64 {
        self.hasher.below(vertex.into(), self.colours)
    }

    #[inline]
    pub(crate) fn keeps(&self, edge: Edge) -> bool {
        edge.u != edge.v && (self.colours == 1 || self.of(edge.u) == self.of(edge.v))
    }
}

/// An entry is an edge in its upper 62 bits, and in the lower two an index into this table. Most
/// edges have one copy, or two if a file lists both directions.
const COUNTS: [i64; 4] = [1, -1, 2, -2];

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) colouring: Colouring,
    /// An edge may have several until they are settled.
    entries: Vec<u64>,
    /// The counts that no entry can hold, by edge.
    large: BTreeMap<u64, i64>,
}

impl Sample {
    pub(crate) fn new(colouring: Colouring) -> Self {
        Self { colouring, entries: Vec::new(), large: BTreeMap::new() }
    }

    /// How many entries it has. Once settled, that is its number of edges.
    pub(crate) fn len(&self) -> usize {
        self.entries.len() + self.large.len()
    }

    pub(crate) fn bytes(&self) -> u64 {
        /// A key and a count, in nodes that are about half full.
        const LARGE_BYTES: usize = 32;
        (size_of_val(&*self.entries) + LARGE_BYTES * self.large.len()) as u64
    }

    /// Logs an update that the colouring keeps, growing by no more than `room` entries in all.
    #[inline]
    pub(crate) fn push(&mut self, update: Update, room: usize) {
        if self.entries.len() == self.entries.capacity() {
            let length = self.entries.len();
            self.entries.reserve_exact(length.max(64).min(room.saturating_sub(length)).max(1));
        }
        let Edge { u, v } = update.edge();
        self.entries
            .push(u64::from(u) << 33 | u64::from(v) << 2 | u64::from(update.op == Op::Delete));
    }

    /// Adds up each edge's entries.
    pub(crate) fn settle(&mut self) {
        self.entries.par_sort_unstable();
        let (mut kept, mut start) = (0, 0);
        while let Some(key) = self.entries.get(start).map(|entry| entry >> 2) {
            let mut count =
                if self.large.is_empty() { 0 } else { self.large.remove(&key).unwrap_or(0) };
            while let Some(entry) = self.entries.get(start).filter(|&entry| entry >> 2 == key) {
                count += COUNTS[(entry & 3) as usize];
                start += 1;
            }
            match COUNTS.iter().position(|&small| small == count) {
                Some(index) => {
                    self.entries[kept] = key << 2 | index as u64;
                    kept += 1;
                }
                None if count != 0 => _ = self.large.insert(key, count),
                None => {}
            }
        }
        self.entries.truncate(kept);
    }

    /// Keeps the edges that this finer colouring does.
    pub(crate) fn refine(&mut self, colours: u64) {
        self.colouring.colours = colours;
        let colouring = self.colouring;
        self.entries.retain(|&entry| colouring.keeps(edge(entry >> 2)));
        self.large.retain(|&key, _| colouring.keeps(edge(key)));
    }

    /// Adds a sample whose colouring is this one, or a coarser one.
    pub(crate) fn add(&mut self, other: &Self) {
        let colouring = self.colouring;
        self.entries
            .extend(other.entries.iter().filter(|&entry| colouring.keeps(edge(entry >> 2))));
        for (&key, count) in other.large.iter().filter(|&(&key, _)| colouring.keeps(edge(key))) {
            *self.large.entry(key).or_default() += count;
        }
        self.large.retain(|_, count| *count != 0);
    }

    /// Each edge of a settled sample, with its count.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (Edge, i64)> + Clone {
        let small =
            self.entries.iter().map(|entry| (edge(entry >> 2), COUNTS[(entry & 3) as usize]));
        small.chain(self.large.iter().map(|(&key, &count)| (edge(key), count)))
    }
}

#[inline]
fn edge(key: u64) -> Edge {
    Edge { u: (key >> 31) as u32, v: (key & ((1 << 31) - 1)) as u32 }
}
