//! What the threads of a scan may know of a union-find that another thread is changing.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;
use graphsketch_offline::UnionFind;

use super::VertexSet;

/// A supernode gets a colour once it has one in this many vertices. There are twice as many
/// colours, since a supernode whose root changes may take a second.
const SMALLEST_SHARE: usize = 128;

/// For each rank, the colour of a large supernode that it has been in, or 0.
///
/// No colour is used twice, so two ranks of one colour are joined for good, even if different
/// refreshes stored the two. A byte a vertex stays in the cache where a root would not, and in
/// most graphs nearly all edges lie in a few large components.
pub(super) struct Snapshot {
    colours: Vec<AtomicU8>,
    used: AtomicU8,
}

impl Snapshot {
    pub(super) fn new(ranks: usize) -> Self {
        Self { colours: (0..ranks).map(|_| AtomicU8::new(0)).collect(), used: AtomicU8::new(0) }
    }

    /// Only one thread may call this.
    pub(super) fn refresh(&self, supernodes: &mut UnionFind) {
        let smallest = supernodes.len() / SMALLEST_SHARE;
        for (rank, own) in (0..).zip(&self.colours) {
            let root = supernodes.find(rank);
            let colour = &self.colours[root as usize];
            if colour.load(Relaxed) == 0
                && supernodes.size_of(root) > smallest
                && self.used.load(Relaxed) < u8::MAX
            {
                colour.store(self.used.fetch_add(1, Relaxed) + 1, Relaxed);
            }
            // A store takes the cache line away from the readers, even if it changes nothing.
            if colour.load(Relaxed) != own.load(Relaxed) {
                own.store(colour.load(Relaxed), Relaxed);
            }
        }
    }

    /// Whether the ends are known to be in one supernode.
    #[inline(always)]
    pub(super) fn joins(&self, vertices: &VertexSet, ends: &[Vertex]) -> bool {
        let first = self.colour(vertices, ends[0]);
        first != 0 && ends[1..].iter().all(|&end| self.colour(vertices, end) == first)
    }

    /// Visits those of a vertex's plain entries whose edges are not known to be inside a supernode.
    #[inline]
    pub(super) fn for_each_leaving(
        &self,
        vertices: &VertexSet,
        vertex: Vertex,
        entries: &[u32],
        mut visit: impl FnMut(u32),
    ) {
        let own = self.colour(vertices, vertex);
        if own == 0 {
            return entries.iter().copied().for_each(visit);
        }
        for entries in entries.chunks(u32::BITS as usize) {
            // Each colour may be a cache miss. With no branch that depends on one, they overlap.
            let leaves = |&entry: &u32| u32::from(self.colour(vertices, entry >> 1) != own);
            let mut leaving = entries.iter().rfold(0, |bits, entry| bits << 1 | leaves(entry));
            while leaving != 0 {
                visit(entries[leaving.trailing_zeros() as usize]);
                leaving &= leaving - 1;
            }
        }
    }

    #[inline(always)]
    fn colour(&self, vertices: &VertexSet, vertex: Vertex) -> u8 {
        let colour = vertices.rank(vertex).and_then(|rank| self.colours.get(rank as usize));
        colour.map_or(0, |colour| colour.load(Relaxed))
    }
}
