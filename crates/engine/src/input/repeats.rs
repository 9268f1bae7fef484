//! Notices a stream whose author may not mean its copies to be counted.
//!
//! It follows every edge of a small stream, and a shrinking hash sample of a large one's.

use std::collections::BTreeMap;

use graphsketch_model::{Edge, Op, WeightedUpdate};

/// The sample halves after this many updates have fallen in it, which bounds its time and memory.
const UPDATES_A_RATE: u32 = 1 << 14;

pub(crate) struct Repeats {
    /// The edges whose hash is at most this are followed.
    threshold: u64,
    followed: u32,
    /// By edge and the bits of the weight. An edge with no copies has no entry.
    counts: BTreeMap<(Edge, u64), Copies>,
}

#[derive(Clone, Copy, Default)]
struct Copies {
    count: i64,
    /// Whether the latest event was a deletion.
    deleted: bool,
}

/// A deletion whose weight no insertion gave, of an edge that is present with another.
#[derive(Clone, Copy)]
pub(crate) struct Mismatch {
    pub(crate) edge: Edge,
    pub(crate) deleted: f64,
    pub(crate) inserted: f64,
}

impl Repeats {
    pub(crate) fn new() -> Self {
        Self { threshold: u64::MAX, followed: 0, counts: BTreeMap::new() }
    }

    /// Returns an edge that one of these updates deleted, and that is still present after them.
    pub(crate) fn see(&mut self, updates: impl Iterator<Item = WeightedUpdate>) -> Option<Edge> {
        let mut deleted = Vec::new();
        for update in updates {
            let edge = update.unweighted().edge();
            if hash(edge) > self.threshold || edge.u == edge.v {
                continue;
            }
            let key = (edge, update.weight.to_bits());
            let copies = self.counts.entry(key).or_default();
            *copies =
                Copies { count: copies.count + update.op.sign(), deleted: update.op == Op::Delete };
            if copies.count == 0 {
                self.counts.remove(&key);
            } else if copies.outlives_deletion() {
                deleted.push(key);
            }
            self.followed += 1;
            if self.followed == UPDATES_A_RATE {
                (self.followed, self.threshold) = (0, self.threshold / 2);
                self.counts.retain(|&(edge, _), _| hash(edge) <= self.threshold);
            }
        }
        let stays = |key: &(Edge, u64)| self.counts.get(key).is_some_and(Copies::outlives_deletion);
        deleted.into_iter().find(stays).map(|(edge, _)| edge)
    }

    /// An edge that is present although its latest event deletes it.
    pub(crate) fn survivor(&self) -> Option<Edge> {
        self.counts.iter().find(|(_, copies)| copies.outlives_deletion()).map(|(key, _)| key.0)
    }

    pub(crate) fn mismatches(&self) -> Vec<Mismatch> {
        let negative = self.counts.iter().filter(|(_, copies)| copies.count < 0);
        let mismatch = |(&(edge, deleted), _): (&(Edge, u64), _)| {
            let mut others = self.counts.range((edge, 0)..=(edge, u64::MAX));
            let (&(_, inserted), _) = others.find(|(_, copies)| copies.count > 0)?;
            Some(Mismatch {
                edge,
                deleted: f64::from_bits(deleted),
                inserted: f64::from_bits(inserted),
            })
        };
        negative.filter_map(mismatch).collect()
    }
}

impl Copies {
    fn outlives_deletion(&self) -> bool {
        self.deleted && self.count > 0
    }
}

/// One multiplication, since every update pays for it. A poor sample only delays a warning.
fn hash(edge: Edge) -> u64 {
    (u64::from(edge.u) << 32 | u64::from(edge.v)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
