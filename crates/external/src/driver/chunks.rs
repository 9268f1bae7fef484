//! A vertex whose state is too large to hold, as a tape of its chunks.
//!
//! Each memory's worth of entries costs one scan of the tape, which is the term Nφ/(MB) of the
//! bound.

use graphsketch_model::wire::Wire;

use super::records::OfVertex;
use crate::Result;
use crate::pipeline::Out;
use crate::plan::Plan;
use crate::tape::{Writer, record};

/// Makes the change of that index. It is given the bytes of the chunk's state, which are none if
/// the chunk is new, and leaves those of the new state.
pub(super) type Change<'a> = dyn FnMut(usize, &mut Vec<u8>) -> Result<()> + 'a;

/// The chunks in order, keyed by their numbers.
pub(super) struct Chunks(Writer);

impl Chunks {
    pub(super) fn new(plan: &Plan) -> Self {
        Self(Writer::new(&plan.store))
    }

    /// Takes the next stored chunk.
    pub(super) fn keep(&mut self, chunk: u32, state: &[u8]) -> Result<()> {
        self.0.push(chunk.into(), state)
    }

    /// Copies the tape, with a change to each of the `chunks`, which are in increasing order.
    pub(super) fn change(
        &mut self,
        plan: &Plan,
        chunks: &[u32],
        change: &mut Change,
    ) -> Result<()> {
        let mut old = std::mem::replace(self, Self::new(plan)).0.finish()?.read_sparingly()?;
        let (mut chunks, mut bytes) = (chunks.iter().copied().enumerate().peekable(), Vec::new());
        loop {
            bytes.clear();
            let stored = old.key().map(|key| key as u32);
            let due = chunks.next_if(|&(_, chunk)| stored.is_none_or(|stored| chunk <= stored));
            let Some(chunk) = due.map(|(_, chunk)| chunk).or(stored) else { return Ok(()) };
            if stored == Some(chunk) {
                old.take(&mut bytes)?;
            }
            if let Some((index, _)) = due {
                change(index, &mut bytes)?;
            }
            self.keep(chunk, &bytes)?;
        }
    }

    /// Writes each chunk as a record of the vertex, and returns the bytes of the largest.
    pub(super) fn write(self, vertex: u64, out: &mut Out) -> Result<usize> {
        let (mut chunks, mut largest) = (self.0.finish()?.read_sparingly()?, 0);
        while let Some((chunk, length)) = chunks.head() {
            let kind = OfVertex::Chunk(chunk as u32).to_bytes();
            record::put_header(out.bytes, vertex, kind.len() + length);
            out.bytes.extend(kind);
            chunks.take(out.bytes)?;
            largest = largest.max(length);
            out.relieve()?;
        }
        Ok(largest)
    }
}
