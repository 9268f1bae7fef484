//! A byte for each vertex that tells which of the largest sets it is in.
//!
//! After one sample nearly every vertex is in one of a few large sets, and nearly every update lies
//! within or between those. Their tags settle such an update, and fit a cache where labels do not.

use graphsketch_model::{Edge, Vertex};

use crate::kernel::{RUN, Run};
use crate::key::{reduce, unpack};
use crate::sample::{Sink, TALLIES};
use crate::threads;

/// The number of tags. The tag 0 stands for every set that has none of its own.
const TAGS: usize = TALLIES.isqrt();
/// The vertices that are looked at to find the largest sets.
const POLLED: u64 = 4096;
/// The vertices that one task tags.
const TASK: usize = 1 << 16;

pub(crate) struct Tags {
    tags: Vec<u8>,
    /// The label of each tag from 1 on.
    labels: Vec<u32>,
}

/// The positions of some updates in a run.
pub(crate) struct Picked {
    positions: [u8; RUN],
    len: usize,
}

impl Picked {
    /// Those of which `test` holds. This has no branch to mispredict, so cache misses overlap.
    #[inline(always)]
    pub(crate) fn by(run: &Run, mut test: impl FnMut(usize) -> bool) -> Self {
        let (mut positions, mut len) = ([0; RUN], 0);
        for index in 0..run.len.min(RUN) {
            positions[len % RUN] = index as u8;
            len += usize::from(test(index));
        }
        Self { positions, len }
    }

    #[inline(always)]
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        self.positions[..self.len].iter().map(|&index| index.into())
    }
}

impl Tags {
    /// Tags the most common values of `label` over the vertices.
    pub(crate) fn new(vertices: usize, label: &(impl Fn(Vertex) -> u32 + Sync)) -> Self {
        // Multiples of the golden ratio are spread evenly, and follow no pattern in the ids.
        let vertex = |i: u64| reduce(i.wrapping_mul(0x9e37_79b9_7f4a_7c15), vertices) as Vertex;
        let mut polled: Vec<_> = (0..POLLED.min(vertices as u64)).map(vertex).map(label).collect();
        polled.sort_unstable();
        let mut common: Vec<_> = polled.chunk_by(|a, b| a == b).filter(|it| it.len() > 1).collect();
        common.sort_by_key(|same| std::cmp::Reverse(same.len()));
        let labels: Vec<_> = common.iter().take(TAGS - 1).map(|same| same[0]).collect();

        let mut tags = vec![0; vertices];
        threads::for_each(tags.chunks_mut(TASK).enumerate(), vertices, |(task, tags)| {
            for (vertex, tag) in ((task * TASK) as Vertex..).zip(tags) {
                let own = label(vertex);
                *tag = (1..).zip(&labels).map(|(tag, &label)| tag * u8::from(label == own)).sum();
            }
        });
        Self { tags, labels }
    }

    /// The labels that a tally is for, if both have tags.
    pub(crate) fn labels_of(&self, tally: usize) -> Option<(u32, u32)> {
        let label = |tag: usize| self.labels.get(tag.checked_sub(1)?).copied();
        label(tally / TAGS).zip(label(tally % TAGS))
    }

    /// The tally of each update. This loop does nothing else, so that its cache misses overlap.
    #[inline(always)]
    fn tallies_of(&self, run: &Run) -> [u8; RUN] {
        let mut tallies = [0; RUN];
        for (tally, &ends) in tallies.iter_mut().zip(&run.ends[..run.len]) {
            let Edge { u, v } = unpack(ends);
            *tally = self.tags[u as usize] * TAGS as u8 + self.tags[v as usize];
        }
        tallies
    }

    /// For each tally, whether its updates may matter: `matters` holds of its labels, or it lacks one.
    pub(crate) fn doubtful(&self, matters: impl Fn(u32, u32) -> bool) -> [bool; TALLIES] {
        std::array::from_fn(|tally| self.labels_of(tally).is_none_or(|(a, b)| matters(a, b)))
    }

    /// The updates whose tags are `doubtful`.
    #[inline(always)]
    pub(crate) fn pick(&self, run: &Run, doubtful: &[bool; TALLIES]) -> Picked {
        let tallies = self.tallies_of(run);
        Picked::by(run, |index| doubtful[usize::from(tallies[index])])
    }

    /// The same, while adding every update to the sink's tally for its tags.
    #[inline(always)]
    pub(crate) fn tally_and_pick<const W: usize>(
        &self,
        run: &Run,
        doubtful: &[bool; TALLIES],
        sink: &mut Sink<W>,
    ) -> Picked {
        let tallies = self.tallies_of(run);
        Picked::by(run, |index| {
            let tally = usize::from(tallies[index]);
            let update = (run.hashes[index] << 32 | 1).wrapping_mul(run.signs[index] as u64);
            sink.packed_tallies[tally] = sink.packed_tallies[tally].wrapping_add(update);
            doubtful[tally]
        })
    }
}
