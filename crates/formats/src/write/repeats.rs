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

fn level(edge: Edge) -> u32 {
    Seed::new(0).derive(u64::from(edge.u) << 32 | u64::from(edge.v)).get().leading_zeros()
}

impl Repeats {
    pub(super) fn add(&mut self, updates: &[Update]) {
        for update in updates {
            let edge = update.edge();
            if level(edge) < self.level || edge.u == edge.v {
                continue;
            }
            let copies = self.copies.entry(edge).or_default();
            *copies += update.op.sign();
            if *copies == 0 {
                self.copies.remove(&edge);
            }
            while self.copies.len() > MOST_EDGES {
                self.level += 1;
                self.copies.retain(|&edge, _| level(edge) >= self.level);
            }
        }
    }

    /// The least of the counted edges that have several copies.
    pub(super) fn example(&self) -> Option<Edge> {
        self.copies.iter().filter(|(_, copies)| **copies > 1).map(|(&edge, _)| edge).min()
    }
}
