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

/// Whether an edge's hash has at least `level` leading zeros.
#[inline]
fn is_counted(edge: Edge, level: u32) -> bool {
    Seed::new(0).derive(u64::from(edge.u) << 32 | u64::from(edge.v)).get() <= u64::MAX >> level
}

impl Repeats {
    pub(super) fn add(&mut self, updates: &[Update]) {
        for update in updates {
            if is_counted(update.edge(), self.level) && update.u != update.v {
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
            self.copies.retain(|&edge, _| is_counted(edge, self.level));
        }
    }

    /// The least of the counted edges that have several copies.
    pub(super) fn example(&self) -> Option<Edge> {
        self.copies.iter().filter(|(_, copies)| **copies > 1).map(|(&edge, _)| edge).min()
    }
}
