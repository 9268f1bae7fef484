//! Disjoint sets that many threads join at once, and that know each vertex's side.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::prefetch_line;

/// A union-find without locks, in four bytes a vertex.
///
/// A *label* is twice a vertex, plus 1 for the side opposite to that vertex's. Each vertex stores
/// its label relative to its parent. A parent is always the smaller vertex, so a set's root is its
/// smallest member whatever the order of joining. Any label ever stored stays true, which is why
/// threads need no ordering between them.
pub(crate) struct Partition {
    slots: Vec<AtomicU32>,
}

impl Partition {
    pub(crate) fn new(vertices: usize) -> Self {
        Self { slots: (0..vertices as u32).map(|v| AtomicU32::new(v << 1)).collect() }
    }

    /// A vertex's label relative to its parent, which after [`flatten`](Self::flatten) is its root.
    #[inline(always)]
    pub(crate) fn label(&self, vertex: Vertex) -> u32 {
        self.slots[vertex as usize].load(Relaxed)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, vertex: Vertex) {
        prefetch_line(&self.slots, vertex as usize);
    }

    /// The same side relative to the root. Halves the path on the way.
    #[inline]
    fn find(&self, mut label: u32) -> u32 {
        loop {
            let vertex = label >> 1;
            let parent = self.label(vertex);
            let grandparent = self.label(parent >> 1) ^ (parent & 1);
            label = grandparent ^ (label & 1);
            if grandparent == parent {
                return label;
            }
            self.slots[vertex as usize].store(grandparent, Relaxed);
        }
    }

    /// Joins the sets of two vertices, with those on the same side or on `opposite` ones. Returns
    /// false if they are in one set already, and lie the other way.
    #[inline]
    pub(crate) fn join(&self, u: Vertex, v: Vertex, opposite: bool) -> bool {
        let (mut a, mut b) = (u << 1, v << 1 | u32::from(opposite));
        loop {
            (a, b) = (self.find(a), self.find(b));
            if a >> 1 == b >> 1 {
                return a == b;
            }
            let (parent, child) = (a.min(b), a.max(b));
            let slot = &self.slots[child as usize >> 1];
            if slot.compare_exchange(child & !1, parent ^ (child & 1), Relaxed, Relaxed).is_ok() {
                return true;
            }
        }
    }

    /// Makes every vertex's parent its root, and returns the number of sets.
    pub(crate) fn flatten(&mut self) -> usize {
        let mut sets = 0;
        for vertex in 0..self.slots.len() as Vertex {
            let parent = self.label(vertex);
            sets += usize::from(parent >> 1 == vertex);
            *self.slots[vertex as usize].get_mut() = self.label(parent >> 1) ^ (parent & 1);
        }
        sets
    }

    /// Every vertex's label, in the same memory.
    pub(crate) fn into_labels(self) -> Vec<u32> {
        self.slots.into_iter().map(AtomicU32::into_inner).collect()
    }
}
