//! Applies a batch: folds each vertex's stored state and pending records into its new state.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_sketches::VertexSketch;

use super::chunks::Chunks;
use super::tag;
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
    /// Its record as it was stored, until something changes it.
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
        if let Some((_, bytes)) = self.stored.split_first() {
            self.whole = Some(S::State::from_bytes(bytes)?);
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
            chunks.apply(self, vertex, &mut batch[done..])?;
        }
        batch.clear();
        open.batch = batch;
        Ok(())
    }

    fn absorb(&self, open: &mut Open<S>, vertex: Vertex, other: S::State, out: &Out) -> Result<()> {
        self.apply(open, vertex, out)?;
        if let Some(chunks) = &mut open.chunks {
            return chunks.absorb(self, vertex, other);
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
            self.chunks(open, out)?.absorb(self, vertex, state)?;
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

    pub(super) fn note(&self, bytes: usize) {
        if bytes > self.largest.load(Relaxed) {
            self.largest.fetch_max(bytes, Relaxed);
        }
    }
}

impl<S: VertexSketch> Fold for Editor<'_, S> {
    type Open = Open<S>;

    fn push(&self, open: &mut Open<S>, key: u64, payload: &[u8], out: &mut Out) -> Result<()> {
        let (vertex, mut bytes) = (key as Vertex, payload);
        match u8::read(&mut bytes)? {
            tag::ENTRIES => {
                Wire::read_many(&mut bytes, usize::MAX, &mut open.batch)?;
                if size_of_val(open.batch.as_slice()) >= out.state_limit / 2 {
                    self.apply(open, vertex, out)?;
                }
            }
            tag::WHOLE => open.stored.extend_from_slice(payload),
            tag::CHUNK => self.chunks(open, out)?.keep(u32::read(&mut bytes)?, bytes)?,
            _ => self.absorb(open, vertex, S::State::from_bytes(bytes)?, out)?,
        }
        Ok(())
    }

    fn close(&self, open: &mut Open<S>, key: u64, out: &mut Out) -> Result<()> {
        self.apply(open, key as Vertex, out)?;
        if let Some(chunks) = open.chunks.take() {
            return chunks.write(self, key, out);
        }
        self.note(record::put(out.bytes, key, |bytes| match open.whole.take() {
            Some(mut state) => {
                self.sketch.tidy(&mut state);
                bytes.push(tag::WHOLE);
                state.write(bytes);
            }
            None => bytes.append(&mut open.stored),
        }));
        Ok(())
    }
}
