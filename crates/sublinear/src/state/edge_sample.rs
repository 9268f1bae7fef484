use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Edge, Stats, Update};
use graphsketch_primitives::Hasher;

use super::sparse_set::{Capacity, SparseSet};
use super::{Part, Purpose, threshold};
use crate::Error;
use crate::settings::Settings;

/// The edges whose hash is below a rate, if no more than a given number of them remain.
pub(crate) struct EdgeSample {
    hasher: Hasher,
    /// The largest hash that is sampled.
    ceiling: u64,
    capacity: Capacity,
    edges: SparseSet<u64>,
}

/// The number that an edge is hashed and stored as.
#[inline]
pub(super) fn key(update: Update) -> u64 {
    let Edge { u, v } = update.edge();
    u64::from(u) << 32 | u64::from(v)
}

impl EdgeSample {
    pub(crate) fn new(settings: &Settings, rate: f64, capacity: f64) -> Self {
        Self {
            hasher: Hasher::new(Purpose::EdgeSample.seed(settings)),
            ceiling: threshold(rate),
            capacity: Capacity::new(capacity.ceil() as usize, settings),
            edges: SparseSet::default(),
        }
    }

    /// The most memory that one of this capacity takes: its last list, and its tables.
    pub(crate) fn most_bytes(capacity: f64) -> f64 {
        2.0 * Capacity::table_bytes(capacity)
    }

    pub(crate) fn restore(self, input: &mut &[u8]) -> Result<Self, Malformed> {
        Ok(Self { edges: Wire::read(input)?, ..self })
    }

    pub(crate) fn feed(&mut self, updates: &[Update]) {
        for &update in updates.iter().filter(|update| update.u != update.v) {
            self.offer(update);
        }
    }

    /// Takes an update that is no loop, and returns the hash of its edge.
    #[inline]
    pub(super) fn offer(&mut self, update: Update) -> u64 {
        let hash = self.hasher.hash(key(update));
        if hash <= self.ceiling {
            self.edges.add(key(update), update.op.sign() as i32, &self.capacity);
        }
        hash
    }

    /// The sampled edges with their copies, or `None` if there are too many.
    pub(super) fn counted(&self) -> Result<Option<Vec<(Edge, i32)>>, Error> {
        let counted = |(key, copies): (u64, i32)| {
            let edge = Edge::new((key >> 32) as u32, key as u32);
            let overdeleted = Error::NegativeEdge { vertex: Some(edge.u) };
            if copies > 0 { Ok((edge, copies)) } else { Err(overdeleted) }
        };
        let keys = self.edges.recover(&self.capacity);
        keys.map(|keys| keys.into_iter().map(counted).collect()).transpose()
    }

    /// The sampled edges, or `None` if there are too many.
    pub(crate) fn edges(&self) -> Result<Option<Vec<Edge>>, Error> {
        Ok(self.counted()?.map(|edges| edges.into_iter().map(|(edge, _)| edge).collect()))
    }
}

impl Part for EdgeSample {
    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.edges.merge(&other.edges, &self.capacity)
    }

    fn tally(&self, stats: &mut Stats) -> Result<(), Error> {
        stats.state_bytes += self.edges.bytes();
        Ok(())
    }

    fn write(&self, out: &mut Vec<u8>) {
        self.edges.write(out);
    }
}
