//! The vertices that a query can take in bulk.

use std::sync::Arc;

use graphsketch_model::Vertex;

const WORD: u32 = u64::BITS;

/// The vertices whose whole state is a *plain list*: a short one that the driver stores itself, with
/// no edge that a state would count. In a sparse graph that is nearly all of them.
#[doc(hidden)]
#[derive(Clone, Default)]
pub struct PlainLists {
    /// A bit for each vertex.
    bits: Arc<[u64]>,
    vertices: usize,
    entries: u64,
}

impl PlainLists {
    /// From a bit for each vertex, and the length of all the lists.
    pub(super) fn new(bits: Vec<u64>, entries: u64) -> Self {
        let vertices = bits.iter().map(|word| word.count_ones() as usize).sum();
        Self { bits: bits.into(), vertices, entries }
    }

    /// How many vertices there are.
    pub fn vertices(&self) -> usize {
        self.vertices
    }

    /// How many entries their lists have.
    pub fn entries(&self) -> u64 {
        self.entries
    }

    #[inline]
    pub(crate) fn contains(&self, vertex: Vertex) -> bool {
        self.bits.get((vertex / WORD) as usize).is_some_and(|word| word >> (vertex % WORD) & 1 == 1)
    }

    /// Appends in order those from `first` up to, but not including, `end`.
    pub(crate) fn append_to(&self, vertices: &mut Vec<Vertex>, first: Vertex, end: Vertex) {
        let words =
            (first / WORD..end.div_ceil(WORD)).zip(self.bits.iter().skip((first / WORD) as usize));
        for (index, &word) in words {
            let start = index * WORD;
            let below = |bound: Vertex| !u64::MAX.unbounded_shl(bound.saturating_sub(start));
            let mut word = word & below(end) & !below(first);
            while word != 0 {
                vertices.push(start + word.trailing_zeros());
                word &= word - 1;
            }
        }
    }

    /// How many runs of `copies` ids have one of them, from the run numbered `first` on. `copies` is
    /// a power of two below 64.
    pub(crate) fn count_runs(&self, copies: u32, first: u32) -> u64 {
        let leaders = u64::MAX / ((1 << copies) - 1);
        let count = |(index, &word): (u64, &u64)| {
            let any = (0..copies).fold(0, |any, copy| any | word >> copy);
            let skipped =
                (u64::from(first) * u64::from(copies)).saturating_sub(index * u64::from(WORD));
            u64::from((any & leaders).unbounded_shr(skipped.min(WORD.into()) as u32).count_ones())
        };
        (0..).zip(self.bits.iter()).map(count).sum()
    }
}

#[cfg(test)]
mod tests {
    use graphsketch_primitives::Hasher;

    use super::*;

    #[test]
    fn ranges_and_runs_agree_with_testing_each_vertex() {
        let lists = PlainLists::new((0..3).map(|word| Hasher::new(1).hash(word)).collect(), 0);
        for first in 0..200 {
            for end in [first, first + 1, 128, 199, Vertex::MAX] {
                let mut found = Vec::new();
                lists.append_to(&mut found, first, end);
                assert!(
                    found.into_iter().eq((first..end.min(200)).filter(|&it| lists.contains(it)))
                );
            }
            for copies in [1, 2] {
                let has_one =
                    |run: &u32| (0..copies).any(|copy| lists.contains(run * copies + copy));
                assert_eq!(
                    lists.count_runs(copies, first),
                    (first..200).filter(has_one).count() as u64
                );
            }
        }
    }
}
