use graphsketch_model::{MAX_VERTICES, Vertex};

/// Marks a slot that holds a parent. Any other slot is a root's, and holds its set's size less one,
/// so that zeroed memory is a collection of singletons.
const CHILD: u32 = 1 << 31;

/// The slots in one 4 KiB page of memory.
const PAGE: usize = 1024;

/// Disjoint sets of the vertices `0..len`, joined by size with path halving.
///
/// A vertex takes 4 bytes, and pages of vertices that were never joined are never touched.
///
/// ```
/// use graphsketch_offline::UnionFind;
///
/// let mut sets = UnionFind::new(4);
/// assert!(sets.union(3, 1));
/// assert!(!sets.union(1, 3));
/// assert_eq!((sets.sets(), sets.size_of(1)), (3, 2));
/// assert_eq!(sets.labels(), [0, 1, 2, 1]);
/// ```
#[derive(Debug, Default)]
pub struct UnionFind {
    /// At least `len` slots; the spare ones are zero.
    slots: Vec<u32>,
    len: usize,
    unions: usize,
}

impl UnionFind {
    /// `n` singletons, or [`MAX_VERTICES`] if that is fewer.
    pub fn new(n: usize) -> Self {
        let len = n.min(MAX_VERTICES as usize);
        Self { slots: vec![0; len], len, unions: 0 }
    }

    /// The sets in which each vertex is joined to its parent, which is no greater than itself. It is
    /// for the crates in this workspace.
    #[doc(hidden)]
    pub fn from_lesser_parents(mut slots: Vec<u32>) -> Self {
        let mut unions = 0;
        for v in 0..slots.len() {
            let parent = std::mem::take(&mut slots[v]);
            if (parent as usize) < v {
                // An earlier vertex is a root, or the child of one.
                let root = slots[parent as usize].checked_sub(CHILD).unwrap_or(parent);
                slots[root as usize] += 1;
                slots[v] = CHILD | root;
                unions += 1;
            }
        }
        Self { len: slots.len(), slots, unions }
    }

    /// Adds singletons until there are `n` vertices, or [`MAX_VERTICES`]. Never shrinks.
    #[inline]
    pub fn grow(&mut self, n: usize) {
        let n = n.min(MAX_VERTICES as usize);
        if n > self.slots.len() {
            self.slots = self.copy_slots(n.max(2 * self.slots.len()).min(MAX_VERTICES as usize));
        }
        self.len = self.len.max(n);
    }

    /// Unlike `Vec::resize` and `Vec::clone`, this leaves pages of singletons untouched.
    #[cold]
    fn copy_slots(&self, capacity: usize) -> Vec<u32> {
        let mut slots = vec![0; capacity];
        for (to, from) in slots.chunks_mut(PAGE).zip(self.slots[..self.len].chunks(PAGE)) {
            if from.iter().fold(0, |bits, slot| bits | slot) != 0 {
                to[..from.len()].copy_from_slice(from);
            }
        }
        slots
    }

    /// The number of vertices.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no vertices.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of sets.
    #[inline]
    pub fn sets(&self) -> usize {
        self.len - self.unions
    }

    #[inline]
    fn slot(&self, v: Vertex) -> u32 {
        self.slots.get(v as usize).copied().unwrap_or(0)
    }

    /// Loads `v` and its parent into the cache. In a run of such calls the cache misses overlap,
    /// as those of a run of [`union`](Self::union) do not.
    #[inline]
    pub fn prefetch(&self, v: Vertex) {
        std::hint::black_box(self.slot(self.slot(v) & !CHILD));
    }

    /// The representative of `v`'s set. A vertex past the end is its own.
    #[inline]
    pub fn find(&mut self, mut v: Vertex) -> Vertex {
        loop {
            let slot = self.slot(v);
            if slot < CHILD {
                return v;
            }
            let above = self.slot(slot - CHILD);
            if above < CHILD {
                return slot - CHILD;
            }
            self.slots[v as usize] = above;
            v = above - CHILD;
        }
    }

    /// As [`find`](Self::find), without shortening the path, which has at most log₂ n steps.
    #[inline]
    pub fn root(&self, mut v: Vertex) -> Vertex {
        while let Some(parent) = self.slot(v).checked_sub(CHILD) {
            v = parent;
        }
        v
    }

    /// Joins the sets of `a` and `b`, and says whether they were apart.
    ///
    /// Grows to hold both if need be. A number from [`MAX_VERTICES`] up is no vertex, and is joined
    /// to nothing.
    #[inline]
    pub fn union(&mut self, a: Vertex, b: Vertex) -> bool {
        let last = a.max(b);
        if last as usize >= self.len {
            if last >= MAX_VERTICES {
                return false;
            }
            self.grow(last as usize + 1);
        }
        // Most calls on a dense graph end here, on a branch so regular that their loads overlap.
        let slot = self.slots[a as usize];
        if (slot >= CHILD) & (slot == self.slots[b as usize]) {
            return false;
        }
        let (a, b) = (self.find(a) as usize, self.find(b) as usize);
        if a == b {
            return false;
        }
        let (root, child) = if self.slots[a] >= self.slots[b] { (a, b) } else { (b, a) };
        self.slots[root] += self.slots[child] + 1;
        self.slots[child] = CHILD | root as u32;
        self.unions += 1;
        true
    }

    /// The number of vertices in `v`'s set.
    #[inline]
    pub fn size_of(&self, v: Vertex) -> usize {
        self.slot(self.root(v)) as usize + 1
    }

    /// Each vertex's set, numbered from 0 in order of the sets' smallest members.
    pub fn labels(&mut self) -> Vec<u32> {
        let mut labels = vec![u32::MAX; self.len];
        let mut next = 0;
        for v in 0..self.len {
            let root = self.find(v as Vertex) as usize;
            if labels[root] == u32::MAX {
                labels[root] = next;
                next += 1;
            }
            labels[v] = labels[root];
        }
        labels
    }
}

impl Clone for UnionFind {
    fn clone(&self) -> Self {
        Self { slots: self.copy_slots(self.len), ..*self }
    }
}
