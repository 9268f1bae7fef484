use graphsketch_model::wire::Malformed;
use graphsketch_model::{Seed, Vertex};
use graphsketch_primitives::Hasher;

use super::{SMALL_BYTES, threshold, with_room};
use crate::Error;

/// The sampled vertices that share an entry of a list's directory, at most and on average.
const BUCKET: f64 = 8.0;
/// The vertices that share a count, in a sample that is not listed yet.
const BLOCK: u32 = 256;

/// The vertices whose hash is below a rate. Each has a *slot*, its rank among them.
///
/// Slots let the other parts be arrays. They cost five bytes, where a hash table would cost twenty.
pub(super) enum VertexSample {
    All(u32),
    /// A large sample that has had few look-ups. Each of them hashes part of a block again.
    Counted {
        rule: Rule,
        /// The first slot of each block, and at the end the number of slots.
        starts: Vec<u32>,
        lookups: usize,
    },
    Listed {
        rule: Rule,
        /// In increasing order.
        vertices: Vec<Vertex>,
        /// For each value of `vertex >> shift`, the first slot that has it or more.
        directory: Vec<u32>,
        shift: u32,
    },
}

/// Which of the vertices below `count` are sampled.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    count: u32,
    rate: f64,
    hasher: Hasher,
    threshold: u64,
}

impl Rule {
    fn new(count: u32, rate: f64, seed: Seed) -> Self {
        Self { count, rate, hasher: Hasher::new(seed), threshold: threshold(rate) }
    }

    #[inline]
    fn takes(&self, vertex: Vertex) -> bool {
        self.hasher.hash(vertex.into()) < self.threshold
    }

    fn block(&self, block: u32) -> impl Iterator<Item = Vertex> {
        (block * BLOCK..self.count.min((block + 1) * BLOCK)).filter(|&vertex| self.takes(vertex))
    }

    fn counted(self) -> VertexSample {
        let ends = (0..self.count.div_ceil(BLOCK)).scan(0, |slots, block| {
            *slots += self.block(block).count() as u32;
            Some(*slots)
        });
        VertexSample::Counted {
            starts: [0].into_iter().chain(ends).collect(),
            rule: self,
            lookups: 0,
        }
    }

    /// The list of the first `most` sampled vertices.
    fn listed(self, most: usize) -> Result<VertexSample, Error> {
        let mean = f64::from(self.count) * self.rate;
        let mut vertices = with_room(most.min((mean + 6.0 * mean.sqrt()) as usize))?;
        vertices.extend((0..self.count).filter(|&vertex| self.takes(vertex)).take(most));

        let shift = ((BUCKET / self.rate) as u32).ilog2();
        let mut directory = Vec::new();
        for (slot, vertex) in (0..).zip(&vertices) {
            directory.resize((vertex >> shift) as usize + 1, slot);
        }
        Ok(VertexSample::Listed { rule: self, vertices, directory, shift })
    }
}

impl VertexSample {
    pub(super) fn new(count: u32, rate: f64, seed: Seed) -> Result<Self, Error> {
        let (rule, list_bytes) = (Rule::new(count, rate, seed), 4.0 * f64::from(count) * rate);
        if rate >= 1.0 {
            Ok(Self::All(count))
        } else if list_bytes <= SMALL_BYTES as f64 || rate * f64::from(BLOCK) <= 1.0 {
            rule.listed(usize::MAX)
        } else {
            Ok(rule.counted())
        }
    }

    /// The sample of a byte form that has `slots` slots, without allocating for more.
    pub(super) fn again(
        slots: usize,
        count: u32,
        rate: f64,
        seed: Seed,
    ) -> Result<Self, Malformed> {
        let sample = match rate >= 1.0 {
            true => Some(Self::All(count)),
            false => Rule::new(count, rate, seed).listed(slots + 1).ok(),
        };
        sample
            .filter(|sample| sample.len() == slots)
            .ok_or(Malformed("its sample has another size"))
    }

    /// Prepares for so many more look-ups. The sample is listed once they would have hashed about
    /// as many vertices as listing it does.
    pub(super) fn reserve(&mut self, more: usize) -> Result<(), Error> {
        if let Self::Counted { rule, starts, lookups } = self {
            *lookups = lookups.saturating_add(more);
            if *lookups as f64 * rule.rate > 2.0 * starts.len() as f64 {
                *self = rule.listed(usize::MAX)?;
            }
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::All(count) => *count as usize,
            Self::Counted { starts, .. } => starts.last().map_or(0, |&slots| slots as usize),
            Self::Listed { vertices, .. } => vertices.len(),
        }
    }

    /// The slot of a vertex in range, if it is sampled.
    #[inline]
    pub(super) fn slot(&self, vertex: Vertex) -> Option<u32> {
        match self {
            Self::All(_) => Some(vertex),
            Self::Counted { rule, .. } | Self::Listed { rule, .. } if !rule.takes(vertex) => None,
            Self::Counted { rule, starts, .. } => {
                let further = rule.block(vertex / BLOCK).position(|v| v == vertex)?;
                Some(starts[(vertex / BLOCK) as usize] + further as u32)
            }
            Self::Listed { vertices, directory, shift, .. } => {
                let first = directory[(vertex >> shift) as usize];
                let further = vertices[first as usize..].iter().position(|&v| v == vertex)?;
                Some(first + further as u32)
            }
        }
    }

    pub(super) fn vertex(&self, slot: u32) -> Vertex {
        match self {
            Self::All(_) => slot,
            Self::Counted { rule, starts, .. } => {
                let block = starts.partition_point(|&start| start <= slot) - 1;
                let further = (slot - starts[block]) as usize;
                rule.block(block as u32).nth(further).expect("the block was counted")
            }
            Self::Listed { vertices, .. } => vertices[slot as usize],
        }
    }

    pub(super) fn bytes(&self) -> u64 {
        4 * match self {
            Self::All(_) => 0,
            Self::Counted { starts, .. } => starts.len() as u64,
            Self::Listed { vertices, directory, .. } => (vertices.len() + directory.len()) as u64,
        }
    }
}
