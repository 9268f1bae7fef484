//! A copy of a pipe's updates, from which it can be replayed.

use std::io::{self, Read, Seek, Write};

use graphsketch_model::replay::{Batch, StreamError, Visitor};
use graphsketch_model::{Op, Replay, Update};
use tempfile::SpooledTempFile;

use super::input::Input;
use crate::engine::Engine;
use crate::error::Error;
use crate::input::chunk::{Chunk, Form};
use crate::input::summary::Summary;

/// A copy of up to this size needs no scratch file.
const IN_MEMORY: usize = 1 << 20;
/// The updates that are read back at a time.
const BATCH: u64 = 1 << 16;
/// An update is a word of its two vertices, which leave this bit free, and then its weight if any.
const DELETES: u64 = 1 << 63;
const WORD: usize = size_of::<u64>();

pub(crate) struct Spool<'a> {
    engine: &'a Engine,
    file: SpooledTempFile,
    words_per_update: usize,
    bytes: u64,
    /// That of the pipe, once it has ended.
    pub(crate) summary: Summary,
}

impl<'a> Spool<'a> {
    pub(crate) fn new(engine: &'a Engine, form: Form) -> Self {
        let file = match &engine.options.scratch {
            Some(folder) => SpooledTempFile::new_in(IN_MEMORY, folder),
            None => SpooledTempFile::new(IN_MEMORY),
        };
        let words_per_update = if form == Form::Weighted { 2 } else { 1 };
        Self { engine, file, words_per_update, bytes: 0, summary: Summary::default() }
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes
    }

    pub(crate) fn append(&mut self, chunk: &Chunk<'_>) -> Result<(), Error> {
        let mut bytes = Vec::with_capacity(chunk.updates.len() * self.words_per_update * WORD);
        for (index, update) in chunk.updates.iter().enumerate() {
            let deletes = if update.op == Op::Delete { DELETES } else { 0 };
            bytes.extend((deletes | u64::from(update.u) << 32 | u64::from(update.v)).to_ne_bytes());
            if let Some(update) = chunk.weighted.get(index) {
                bytes.extend(update.weight.to_ne_bytes());
            }
        }
        self.bytes += bytes.len() as u64;
        self.file.write_all(&bytes).map_err(scratch_error)
    }
}

fn scratch_error(error: io::Error) -> Error {
    Error::from(error).at("cannot keep a copy of the input in a scratch file (see --scratch)")
}

impl Replay for Spool<'_> {
    fn replay(&mut self, visit: &mut Visitor<'_>) -> Result<(), StreamError> {
        let record = self.words_per_update * WORD;
        let (mut bytes, mut updates, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        self.file.rewind().map_err(scratch_error)?;
        loop {
            self.engine.check_cancelled()?;
            let mut part = (&mut self.file).take(BATCH * record as u64);
            part.read_to_end(&mut bytes).map_err(scratch_error)?;
            for words in bytes.as_chunks::<WORD>().0.chunks_exact(self.words_per_update) {
                let ends = u64::from_ne_bytes(words[0]);
                let op = if ends & DELETES == 0 { Op::Insert } else { Op::Delete };
                updates.push(Update { u: ((ends & !DELETES) >> 32) as u32, v: ends as u32, op });
                weights.extend(words.get(1).copied().map(f64::from_ne_bytes));
            }
            let batch = Batch::new(&updates).with_weights(&weights);
            let batch = batch.with_stream_bytes(self.summary.labels.bytes());
            if bytes.is_empty() || visit(batch).is_break() {
                return Ok(());
            }
            bytes.clear();
            updates.clear();
            weights.clear();
        }
    }

    fn vertices(&self) -> u32 {
        self.summary.vertices
    }
}

impl Input for Spool<'_> {
    fn summary(&self) -> Summary {
        self.summary.clone()
    }
}
