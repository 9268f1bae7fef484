//! A union-find that several threads join at once.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_offline::UnionFind;
use graphsketch_primitives::cells::prefetch_line;

/// Pairs whose cache misses are under way together.
const FETCHED_TOGETHER: usize = 128;

/// Each element's parent is a lesser one of its set, or itself, so no order of writes makes a cycle
/// and a stale read is still an ancestor. The sets in the end do not depend on the threads.
pub(super) struct SharedUnionFind {
    parents: Vec<AtomicU32>,
}

impl SharedUnionFind {
    pub(super) fn new(len: usize) -> Self {
        Self { parents: (0..len as u32).map(AtomicU32::new).collect() }
    }

    /// Joins the two elements of each pair. It is quickest if the first ones are close together.
    pub(super) fn join(&self, pairs: &[[u32; 2]]) {
        let mut runs = pairs.chunks(FETCHED_TOGETHER);
        while let Some(run) = runs.next() {
            let mut next = runs.clone().next().unwrap_or_default().iter();
            // Most pairs of a large graph have one parent already, and no branch waits to see that.
            let (mut apart, mut count) = ([[0; 2]; FETCHED_TOGETHER], 0);
            for &[a, b] in run {
                next.next().inspect(|pair| prefetch_line(&self.parents, pair[1] as usize));
                let (a, b) = (self.parent(a), self.parent(b));
                apart[count % FETCHED_TOGETHER] = [a, b];
                count += usize::from(a != b);
            }
            let apart = &mut apart[..count];
            for _ in 0..2 {
                apart.iter_mut().flatten().for_each(|element| *element = self.parent(*element));
            }
            for &mut [a, b] in apart {
                self.union(a, b);
            }
            // The next look at these elements then finds their parents equal.
            if count > 0 {
                run.iter().flatten().for_each(|&element| self.shorten(element));
            }
        }
    }

    #[inline]
    fn parent(&self, element: u32) -> u32 {
        self.parents[element as usize].load(Relaxed)
    }

    /// Makes an element's grandparent its parent.
    #[inline]
    fn shorten(&self, element: u32) {
        let parent = self.parent(element);
        let grandparent = self.parent(parent);
        // A store takes the cache line from other threads, and must never undo a root's new link.
        if grandparent != parent {
            self.parents[element as usize].store(grandparent, Relaxed);
        }
    }

    #[inline]
    fn root(&self, mut element: u32) -> u32 {
        while self.parent(element) != element {
            self.shorten(element);
            element = self.parent(element);
        }
        element
    }

    #[inline]
    fn union(&self, mut a: u32, mut b: u32) {
        while a != b {
            (a, b) = (self.root(a), self.root(b));
            let (lesser, greater) = (a.min(b), a.max(b));
            let link = &self.parents[greater as usize];
            if a == b || link.compare_exchange(greater, lesser, Relaxed, Relaxed).is_ok() {
                break;
            }
        }
    }

    pub(super) fn finish(self) -> UnionFind {
        UnionFind::from_lesser_parents(
            self.parents.into_iter().map(AtomicU32::into_inner).collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use graphsketch_primitives::Hasher;

    use super::*;

    #[test]
    fn threads_find_the_sets_that_one_does() {
        const LEN: u32 = 20_000;
        for seed in 0..20 {
            let end = |index| Hasher::new(seed).below(index, LEN.into()) as u32;
            // Random pairs, from many small sets to one large, and a path in the worst order.
            let random = (0..1000 * seed).map(|index| [end(2 * index), end(2 * index + 1)]);
            let pairs = Vec::from_iter(random.chain((1..LEN / 9).rev().map(|it| [it - 1, it])));
            let (shared, mut expected) =
                (SharedUnionFind::new(LEN as usize), UnionFind::new(LEN as usize));
            std::thread::scope(|scope| {
                for part in pairs.chunks(pairs.len() / 3) {
                    scope.spawn(|| shared.join(part));
                }
            });
            pairs.iter().for_each(|&[a, b]| _ = expected.union(a, b));
            let mut found = shared.finish();
            assert_eq!((found.sets(), found.labels()), (expected.sets(), expected.labels()));
            assert!((0..LEN).all(|it| found.size_of(it) == expected.size_of(it)));
        }
    }
}
