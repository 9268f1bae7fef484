//! A vertex sample S, a sketch of the subgraph G\[S\], and which sampled vertices have an edge that
//! leaves S. A component of G\[S\] that has no such edge is a component of the graph.

use std::cell::{RefCell, RefMut};

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Edge, Feed, Stats, Update, Vertex};
use graphsketch_offline::UnionFind;
use graphsketch_primitives::Hasher;
use graphsketch_sketches::question::Question;
use graphsketch_sketches::{self as sketches, Builder, GraphSketch, Subgraph};

use super::lazy_array::LazyArray;
use super::vertex_sample::VertexSample;
use super::{Item, Part, Purpose};
use crate::Error;
use crate::renumber::renumbered;
use crate::settings::Settings;

/// An outward word holds a checksum in this many low bits, and the count of copies above them.
/// The count decides; the checksum notices a deletion that cancelled some other edge.
const CHECKSUM_BITS: u32 = 24;

/// What the sketch and a query take for a slot that has an edge inside S, and for each end of one.
const LINKED_SLOT_BYTES: f64 = 120.0;
const INNER_END_BYTES: f64 = 24.0;

/// The memory to plan for an [`Induced`] with this many weights, on a graph of this mean degree.
///
/// It allows for lists, since a vertex is sketched only once that takes less.
pub(crate) fn induced_bytes(settings: &Settings, degree: f64, weights: u32) -> f64 {
    let inner_degree = degree * settings.rate;
    let own = if settings.is_whole() { 0.0 } else { 5.0 + 8.0 * f64::from(weights) };
    let inner = LINKED_SLOT_BYTES * inner_degree.min(1.0) + INNER_END_BYTES * inner_degree;
    settings.n() * settings.rate * (own + inner)
}

pub(crate) struct Induced<Q: Question<L>, const L: usize> {
    sample: VertexSample,
    hasher: Hasher,
    /// The number of weights, or 0 if every vertex is sampled.
    weights: usize,
    /// For each slot and weight, the sum of the edges to unsampled vertices.
    outward: LazyArray<u64>,
    /// Its vertices are the slots. It flushes buffers when it is read, hence the cell.
    inner: RefCell<GraphSketch<Q, L>>,
}

impl<Q: Question<L>, const L: usize> Induced<Q, L> {
    pub(crate) fn new(settings: &Settings, inner: Builder<Q, L>) -> Result<Self, Error> {
        let seed = Purpose::Induced.seed(settings);
        let sample = VertexSample::new(settings.vertices, settings.rate, seed)?;
        let inner = (inner.vertices(sample.len() as u32))
            .seed(Purpose::InducedSketch.seed(settings))
            .profile(settings.profile)
            .failure_probability(settings.decoding_failure())
            .build()
            .map_err(|error| Error::Sketch(error.into()))?;
        let outward = LazyArray::new(sample.len() * weights(settings))?;
        Ok(Self::assemble(settings, sample, outward, inner))
    }

    pub(crate) fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        let (outward, saved): (Vec<u64>, Vec<u8>) = Wire::read(input)?;
        let inner = GraphSketch::load(saved.as_slice());
        let inner: GraphSketch<Q, L> = inner.map_err(|_| Malformed("its sketch is damaged"))?;
        let slots = inner.settings().vertex_limit as usize;
        if outward.len() != slots * weights(settings) {
            return Err(Malformed("its sketch is of another sample"));
        }
        let seed = Purpose::Induced.seed(settings);
        let sample = VertexSample::again(slots, settings.vertices, settings.rate, seed)?;
        Ok(Self::assemble(settings, sample, LazyArray::Dense(outward), inner))
    }

    fn assemble(
        settings: &Settings,
        sample: VertexSample,
        outward: LazyArray<u64>,
        inner: GraphSketch<Q, L>,
    ) -> Self {
        let hasher = Hasher::new(Purpose::Outward.seed(settings));
        Self { sample, hasher, weights: weights(settings), outward, inner: RefCell::new(inner) }
    }

    pub(crate) fn feed<U: Item>(&mut self, updates: &[U]) -> Result<(), Error>
    where
        GraphSketch<Q, L>: Feed<Update = U, Error = sketches::Error>,
    {
        self.sample.reserve(2 * updates.len())?;
        self.outward.reserve(updates.len())?;
        let mut inside = Vec::new();
        for &update in updates {
            let Update { u, v, op } = update.plain();
            let (slot, other) = match (self.sample.slot(u), self.sample.slot(v)) {
                (None, None) => continue,
                (Some(slot), None) => (slot, v),
                (None, Some(slot)) => (slot, u),
                (Some(a), Some(b)) => {
                    inside.extend((a != b).then(|| update.between(a, b)));
                    continue;
                }
            };
            let copy = 1 << CHECKSUM_BITS | self.hasher.hash(other.into()) >> (64 - CHECKSUM_BITS);
            let word = self.outward.get_mut(slot as usize * self.weights + update.layer());
            *word = word.wrapping_add_signed(op.sign() * copy as i64);
        }
        self.inner().feed(&inside).map_err(|error| self.explain(error))
    }

    /// Edges of G\[S\], between slots.
    pub(crate) fn decode<E>(
        &self,
        query: impl FnOnce(&mut GraphSketch<Q, L>) -> Result<Subgraph<E>, sketches::Error>,
    ) -> Result<Subgraph<E>, Error> {
        // Valid edges add up to zero or to at least one copy.
        let impossible = |word: u64| word != 0 && (word as i64) < 1 << CHECKSUM_BITS;
        if let Some((index, _)) = self.outward.stored().find(|&(_, &word)| impossible(word)) {
            let vertex = self.vertex((index / self.weights) as u32);
            return Err(Error::NegativeEdge { vertex: Some(vertex) });
        }
        query(&mut self.inner()).map_err(|error| self.explain(error))
    }

    /// Visits the slots, in order, of each component that is sampled whole, in the graph of the
    /// edges up to `weight`. `forest` spans that graph's part of G\[S\].
    pub(crate) fn for_each_whole(
        &self,
        forest: &[Edge],
        weight: u32,
        mut visit: impl FnMut(&[u32]),
    ) {
        let closed = |slot: &u32| {
            let first = *slot as usize * self.weights;
            let mut words = first..first + self.weights.min(weight as usize);
            words.all(|index| self.outward.get(index).is_none_or(|&word| word == 0))
        };
        let (linked, forest) = renumbered(forest);
        let mut rest = linked.iter().peekable();
        let alone = (0..self.slots()).filter(|slot| rest.next_if_eq(&slot).is_none());
        alone.filter(closed).for_each(|slot| visit(&[slot]));

        let mut trees = UnionFind::new(linked.len());
        for edge in forest {
            trees.union(edge.u, edge.v);
        }
        let mut members: Vec<_> = trees.labels().into_iter().zip(linked).collect();
        members.sort_unstable();
        let mut slots = Vec::new();
        for tree in members.chunk_by(|a, b| a.0 == b.0) {
            slots.clear();
            slots.extend(tree.iter().map(|member| member.1));
            if slots.iter().all(closed) {
                visit(&slots);
            }
        }
    }

    pub(crate) fn slots(&self) -> u32 {
        self.sample.len() as u32
    }

    pub(crate) fn vertex(&self, slot: u32) -> Vertex {
        self.sample.vertex(slot)
    }

    fn inner(&self) -> RefMut<'_, GraphSketch<Q, L>> {
        self.inner.borrow_mut()
    }

    fn explain(&self, error: sketches::Error) -> Error {
        let at = |slot: Option<u32>| Error::NegativeEdge { vertex: slot.map(|s| self.vertex(s)) };
        match error {
            sketches::Error::NegativeEdge { ends } => at(ends.first().copied()),
            sketches::Error::NegativeDegree { vertex } => at(Some(vertex)),
            sketches::Error::Undecided { .. } => Error::Undecided,
            sketches::Error::TooManyCopies { vertex } => {
                let vertex = self.vertex(vertex);
                Error::Sketch(sketches::Error::TooManyCopies { vertex }.into())
            }
            other => Error::Sketch(other.into()),
        }
    }
}

fn weights(settings: &Settings) -> usize {
    if settings.is_whole() { 0 } else { settings.max_weight.unwrap_or(1) as usize }
}

impl<Q: Question<L>, const L: usize> Part for Induced<Q, L> {
    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.inner().merge(&mut other.inner()).map_err(|error| self.explain(error))?;
        self.outward.reserve(other.outward.stored_count())?;
        for (index, theirs) in other.outward.stored() {
            let ours = self.outward.get_mut(index);
            *ours = ours.wrapping_add(*theirs);
        }
        Ok(())
    }

    fn tally(&self, stats: &mut Stats) -> Result<(), Error> {
        let inner = self.inner().stats().map_err(|error| self.explain(error))?;
        stats.state_bytes +=
            self.sample.bytes() + 8 * self.outward.stored_count() as u64 + inner.state_bytes;
        stats.sketched_vertices += inner.sketched_vertices;
        Ok(())
    }

    fn write(&self, out: &mut Vec<u8>) {
        let mut saved = Vec::new();
        self.inner().save(&mut saved, &[]).expect("a sketch in memory is saved to memory");
        self.outward.write(out);
        saved.write(out);
    }
}
