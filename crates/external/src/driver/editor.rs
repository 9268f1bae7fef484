//! Applies a batch: folds each vertex's stored state and pending records into its new state.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_sketches::VertexSketch;

use super::chunks::Chunks;
use super::records::OfVertex;
use crate::Result;
use crate::pipeline::{Fold, Out};
use crate::plan::Plan;
use crate::tape::record;

pub(super) struct Editor<'a, S> {
    pub(super) sketch: &'a S,
    pub(super) plan: &'a Plan,
    /// The bytes of the largest state or chunk written.
    pub(super) largest: AtomicUsize,
}

/// The vertex at hand.
pub(super) struct Open<S: VertexSketch> {
    /// The bytes of its state as they were stored, until something changes it.
    stored: Vec<u8>,
    whole: Option<S::State>,
    chunks: Option<Chunks>,
    batch: Vec<S::Entry>,
}

impl<S: VertexSketch> Default for Open<S> {
    fn default() -> Self {
        Self { stored: Vec::new(), whole: None, chunks: None, batch: Vec::new() }
    }
}

impl<S: VertexSketch> Open<S> {
    fn whole(&mut self) -> Result<&mut Option<S::State>> {
        if !self.stored.is_empty() {
            self.whole = Some(S::State::from_bytes(&self.stored)?);
            self.stored.clear();
        }
        Ok(&mut self.whole)
    }
}

impl<S: VertexSketch> Editor<'_, S> {
    fn apply(&self, open: &mut Open<S>, vertex: Vertex, out: &Out) -> Result<()> {
        let (sketch, mut batch) = (self.sketch, std::mem::take(&mut open.batch));
        let Some(first) = batch.first().map(|entry| sketch.chunk(vertex, entry)) else {
            return Ok(());
        };
        // One entry may start a large chunk, so a mixed batch goes in steps that cannot overshoot
        // the limit by much, to judge by the growth so far.
        let mixed = batch.iter().any(|entry| sketch.chunk(vertex, entry) != first);
        let (mut done, mut step, mut growth) = (0, if mixed { 1 } else { batch.len() }, 1);
        while done < batch.len() && open.chunks.is_none() {
            let state = open.whole()?.get_or_insert_default();
            let (before, piece) = (sketch.bytes(state), &batch[done..batch.len().min(done + step)]);
            sketch.apply(vertex, state, piece);
            let after = sketch.bytes(state);
            growth = growth.max(after.saturating_sub(before) / piece.len());
            step = (out.state_limit.saturating_sub(after) / growth).clamp(1, 2 * step);
            done += piece.len();
            if after > out.state_limit {
                self.split_if_large(open, vertex, out)?;
            }
        }
        if let Some(chunks) = open.chunks.as_mut().filter(|_| done < batch.len()) {
            self.apply_to_chunks(chunks, vertex, &mut batch[done..])?;
        }
        batch.clear();
        open.batch = batch;
        Ok(())
    }

    fn absorb(&self, open: &mut Open<S>, vertex: Vertex, other: S::State, out: &Out) -> Result<()> {
        self.apply(open, vertex, out)?;
        if let Some(chunks) = &mut open.chunks {
            return self.add_to_chunks(chunks, vertex, other);
        }
        match open.whole()? {
            Some(state) => self.sketch.add(vertex, state, &other),
            none => *none = Some(other),
        }
        self.split_if_large(open, vertex, out)
    }

    fn split_if_large(&self, open: &mut Open<S>, vertex: Vertex, out: &Out) -> Result<()> {
        let large = |state: &mut S::State| {
            self.sketch.tidy(state);
            self.sketch.bytes(state) > out.state_limit
        };
        if let Some(state) = open.whole.take_if(large) {
            self.add_to_chunks(self.chunks(open, out)?, vertex, state)?;
        }
        Ok(())
    }

    /// The vertex's chunks. A worker has no room for their blocks, and leaves them to the caller.
    fn chunks<'a>(&self, open: &'a mut Open<S>, out: &Out) -> Result<&'a mut Chunks> {
        if out.is_worker() {
            return Err(self.plan.oversized(out.state_limit).into());
        }
        Ok(open.chunks.get_or_insert_with(|| Chunks::new(self.plan)))
    }

    fn apply_to_chunks(
        &self,
        chunks: &mut Chunks,
        vertex: Vertex,
        batch: &mut [S::Entry],
    ) -> Result<()> {
        let chunk = |entry: &S::Entry| self.sketch.chunk(vertex, entry);
        batch.sort_by_key(chunk);
        let pieces: Vec<_> = batch.chunk_by(|a, b| chunk(a) == chunk(b)).collect();
        let numbers: Vec<_> = pieces.iter().map(|piece| chunk(&piece[0])).collect();
        self.change_chunks(chunks, &numbers, &mut |index, state| {
            let mut state = state.unwrap_or_default();
            self.sketch.apply(vertex, &mut state, pieces[index]);
            state
        })
    }

    fn add_to_chunks(&self, chunks: &mut Chunks, vertex: Vertex, other: S::State) -> Result<()> {
        let mut parts = self.sketch.split(vertex, other);
        let numbers: Vec<_> = parts.iter().map(|&(number, _)| number).collect();
        self.change_chunks(chunks, &numbers, &mut |index, state| {
            let part = std::mem::take(&mut parts[index].1);
            let Some(mut state) = state else { return part };
            self.sketch.add(vertex, &mut state, &part);
            state
        })
    }

    /// [`Chunks::change`], with states in place of bytes.
    fn change_chunks(
        &self,
        chunks: &mut Chunks,
        numbers: &[u32],
        change: &mut dyn FnMut(usize, Option<S::State>) -> S::State,
    ) -> Result<()> {
        chunks.change(self.plan, numbers, &mut |index, bytes| {
            let before = (!bytes.is_empty()).then(|| S::State::from_bytes(bytes));
            let mut state = change(index, before.transpose()?);
            self.sketch.tidy(&mut state);
            self.plan.hold_whole(self.sketch.bytes(&state))?;
            bytes.clear();
            state.write(bytes);
            Ok(())
        })
    }

    fn note(&self, bytes: usize) {
        if bytes > self.largest.load(Relaxed) {
            self.largest.fetch_max(bytes, Relaxed);
        }
    }
}

impl<S: VertexSketch> Fold for Editor<'_, S> {
    type Open = Open<S>;

    fn push(&self, open: &mut Open<S>, key: u64, payload: &[u8], out: &mut Out) -> Result<()> {
        let (vertex, (kind, mut bytes)) = (key as Vertex, record::kind(payload)?);
        match kind {
            OfVertex::Entries => {
                Wire::read_many(&mut bytes, usize::MAX, &mut open.batch)?;
                if size_of_val(open.batch.as_slice()) >= out.state_limit / 2 {
                    self.apply(open, vertex, out)?;
                }
            }
            OfVertex::Whole => open.stored.extend_from_slice(bytes),
            OfVertex::Chunk(number) => self.chunks(open, out)?.keep(number, bytes)?,
            OfVertex::Absorbed => self.absorb(open, vertex, S::State::from_bytes(bytes)?, out)?,
            OfVertex::Member(_) => return Err(Malformed("a batch holds a group's record").into()),
        }
        Ok(())
    }

    fn close(&self, open: &mut Open<S>, key: u64, out: &mut Out) -> Result<()> {
        self.apply(open, key as Vertex, out)?;
        if let Some(chunks) = open.chunks.take() {
            return chunks.write(key, out).map(|largest| self.note(largest));
        }
        self.note(record::put_as(out.bytes, key, OfVertex::Whole, |bytes| {
            match open.whole.take() {
                Some(mut state) => {
                    self.sketch.tidy(&mut state);
                    state.write(bytes);
                }
                None => bytes.append(&mut open.stored),
            }
        }));
        Ok(())
    }
}
