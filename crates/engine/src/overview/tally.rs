//! Two sums for each vertex, which give its degree and tell whether the graph is bipartite.

use graphsketch_model::{Edge, Seed, Update};
use graphsketch_offline::two_colour;
use graphsketch_primitives::Hasher;

use crate::error::{Error, Result};

pub(super) struct Tally {
    hasher: Hasher,
    vertices: Vec<Sums>,
}

#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
struct Sums {
    /// The sum of its edges' hashes, once for each copy.
    fingerprint: u64,
    /// The copies of its edges.
    degree: u32,
}

impl Tally {
    pub(super) fn new(seed: Seed) -> Self {
        Self { hasher: Hasher::new(seed), vertices: Vec::new() }
    }

    pub(super) fn feed(&mut self, updates: &[Update]) -> Result<()> {
        let named = updates.iter().map(|it| it.edge().v as usize + 1).max().unwrap_or(0);
        if let Some(more) = named.checked_sub(self.vertices.len()) {
            let full = |_| Error::memory(format_args!("{named} vertices do not fit in memory"));
            self.vertices.try_reserve(more).map_err(full)?;
            self.vertices.resize(named, Sums::default());
        }
        for update in updates.iter().filter(|it| it.u != it.v) {
            let (Edge { u, v }, sign) = (update.edge(), update.op.sign());
            let hash = self.hasher.hash(u64::from(u) << 32 | u64::from(v));
            for end in [u, v] {
                let sums = &mut self.vertices[end as usize];
                sums.fingerprint = sums.fingerprint.wrapping_add(hash.wrapping_mul(sign as u64));
                sums.degree = sums.degree.wrapping_add(sign as u32);
            }
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> u64 {
        size_of_val(&*self.vertices) as u64
    }

    /// The copies of edges at each vertex up to the last that was named.
    pub(super) fn degrees(&self) -> Vec<u32> {
        self.vertices.iter().map(|sums| sums.degree).collect()
    }

    /// Whether the graph with this spanning forest is bipartite.
    ///
    /// The forest allows only one split of each component. An edge between the two sides adds its hash
    /// to both, so their sums are equal unless an edge lies within a side, or hashes collide.
    pub(super) fn is_bipartite(&self, forest: &[Edge]) -> bool {
        two_colour(self.vertices.len(), forest).is_ok_and(|sides| {
            let signed = |(sums, side): (&Sums, bool)| {
                if side { sums.fingerprint } else { sums.fingerprint.wrapping_neg() }
            };
            self.vertices.iter().zip(sides).map(signed).fold(0, u64::wrapping_add) == 0
        })
    }
}
