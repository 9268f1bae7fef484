//! Finds edges that end with several copies, in bounded memory.
//!
//! It counts the copies of the edges whose hash is below a threshold, and halves the threshold
//! whenever they are too many. So it misses nothing in a small graph, and in a large one it finds
//! repeats unless they are rarer than about one edge in 30,000.

use ahash::AHashMap;
use graphsketch_model::{Edge, Seed, Update};

const MOST_EDGES: usize = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct Repeats {
    /// The leading zeros of a counted edge's hash.
    level: u32,
    copies: AHashMap<Edge, i64>,
}

/// Its leading bits decide whether an edge is counted.
#[inline]
fn hash(edge: Edge) -> u64 {
    Seed::new(0).derive(u64::from(edge.u) << 32 | u64::from(edge.v)).get()
}

impl Repeats {
    pub(super) fn add(&mut self, updates: &[Update]) {
        for update in updates {
            if hash(update.edge()) <= u64::MAX >> self.level && update.u != update.v {
                self.count(update);
            }
        }
    }

    #[inline(never)]
    fn count(&mut self, update: &Update) {
        let copies = self.copies.entry(update.edge()).or_default();
        *copies += update.op.sign();
        if *copies == 0 {
            self.copies.remove(&update.edge());
        }
        while self.copies.len() > MOST_EDGES {
            self.level += 1;
            self.copies.retain(|&edge, _| hash(edge) <= u64::MAX >> self.level);
        }
    }

    /// The least of the counted edges that have several copies.
    pub(super) fn example(&self) -> Option<Edge> {
        self.copies.iter().filter(|(_, copies)| **copies > 1).map(|(&edge, _)| edge).min()
    }
}
