//! What the threads of a scan may know of a union-find that another thread is changing.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;
use graphsketch_offline::UnionFind;
use graphsketch_primitives::cells::prefetch;

use super::VertexSet;

/// For each rank, a root that its class once had. Two ranks with the same one are joined for good,
/// whichever refreshes they stem from.
pub(super) struct Snapshot(Vec<AtomicU32>);

impl Snapshot {
    pub(super) fn new(ranks: usize) -> Self {
        Self((0..ranks as u32).map(AtomicU32::new).collect())
    }

    pub(super) fn refresh(&self, classes: &mut UnionFind) {
        (0..).zip(&self.0).for_each(|(rank, root)| root.store(classes.find(rank), Relaxed));
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, vertices: &VertexSet, vertex: Vertex) {
        self.cell(vertices, vertex).map(std::slice::from_ref).into_iter().for_each(prefetch);
    }

    /// Whether the ends are known to be in one class.
    #[inline(always)]
    pub(super) fn joins(&self, vertices: &VertexSet, ends: &[Vertex]) -> bool {
        let root = |end: Vertex| Some(self.cell(vertices, end)?.load(Relaxed));
        match (root(ends[0]), ends) {
            (None, _) => false,
            (first, &[_, second]) => root(second) == first,
            (first, _) => ends[1..].iter().all(|&end| root(end) == first),
        }
    }

    #[inline(always)]
    fn cell(&self, vertices: &VertexSet, vertex: Vertex) -> Option<&AtomicU32> {
        self.0.get(vertices.rank(vertex)? as usize)
    }
}
