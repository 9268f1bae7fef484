//! A source as a stream that can be replayed.

use std::ops::ControlFlow;
use std::sync::Arc;

use graphsketch_formats::{self as formats, ReaderBuilder};
use graphsketch_model::replay::{Batch, StreamError, Visitor};
use graphsketch_model::{Replay, Update};

use super::input::Input;
use crate::budget;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::{Pass, Stream};
use crate::input::summary::Summary;

/// What weights are to a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weights {
    Ignored,
    /// Any finite number.
    Costs,
    /// Not negative.
    Lengths,
    /// Not negative, and an edge of weight 0 is as good as none.
    Capacities,
}

/// Opens a source once for each pass. The first numbers the labels, and the others look them up.
pub(crate) struct Rereading<'a> {
    engine: &'a Engine,
    source: &'a Source,
    weights: Weights,
    /// Whether a hyperedge is read as a clique rather than as a star.
    cliques: bool,
    next: Pass,
    /// The vertices declared, and after a pass all of them.
    vertices: u32,
    /// That of the last whole pass. Its labels are lent to the reader during the next.
    summary: Option<Summary>,
}

impl<'a> Rereading<'a> {
    /// `next` tells whether an abandoned reading came before.
    pub(crate) fn new(
        engine: &'a Engine,
        source: &'a Source,
        weights: Weights,
        cliques: bool,
        next: Pass,
    ) -> Self {
        Self { engine, source, weights, cliques, next, vertices: 0, summary: None }
    }

    /// Declares vertices before the first pass, which lets it size its tables at once.
    pub(crate) fn with_vertices(self, vertices: u32) -> Self {
        Self { vertices, ..self }
    }

    /// The reading that follows those made so far, whole or not.
    pub(crate) fn next_pass(&self) -> Pass {
        self.next
    }

    fn read(&mut self, visit: &mut Visitor<'_>) -> Result<()> {
        let earlier =
            self.summary.take().map(|it| (Arc::unwrap_or_clone(it.labels), it.mismatches));
        let (labels, mismatches) = earlier.unzip();
        // A table of labels that is growing has its old and its new size for a moment, and a list
        // of labels is loaded anew for each reader.
        let copies = if labels.is_none() || self.source.reading.labels.is_some() { 2 } else { 1 };
        let mut stream = Stream::open(self.engine, self.source, Form::Plain, |reader| {
            let reader = reader.weights(self.weights != Weights::Ignored).cliques(self.cliques);
            let reader = reader.buffer(self.engine.options.memory.map(|_| budget::BUFFER));
            labels.into_iter().fold(reader, ReaderBuilder::labels)
        })?;
        stream.pass = self.next;
        let mut edited = Vec::new();
        let stopped = stream.until(&mut |chunk| {
            let Some(rows) = chunk.batch else { return Ok(ControlFlow::Continue(())) };
            let batch = Batch::new(self.weights.apply(rows, &mut edited)?);
            let batch = batch.with_weights(rows.weights());
            Ok(visit(batch.with_stream_bytes(copies * chunk.labels.bytes())))
        })?;
        if stopped {
            self.next = stream.pass.next();
        } else {
            let mut summary = stream.finish();
            // Only the first pass looks for these.
            summary.mismatches.extend(mismatches.into_iter().flatten());
            (self.next, self.vertices) = (Pass::after(summary.passes), summary.vertices);
            self.summary = Some(summary);
        }
        Ok(())
    }
}

impl Weights {
    /// The updates of `rows` as the question must see them, or the place of a weight it refuses.
    fn apply<'a>(
        self,
        rows: formats::Batch<'a>,
        edited: &'a mut Vec<Update>,
    ) -> Result<&'a [Update]> {
        let is_usual = |weight: &f64| *weight >= f64::MIN_POSITIVE;
        if matches!(self, Self::Ignored | Self::Costs) || rows.weights().iter().all(is_usual) {
            return Ok(rows.updates());
        }
        edited.clear();
        edited.extend_from_slice(rows.updates());
        for (index, (update, &weight)) in edited.iter_mut().zip(rows.weights()).enumerate() {
            if update.u == update.v || is_usual(&weight) || (self == Self::Lengths && weight >= 0.0)
            {
                continue;
            } else if weight != 0.0 {
                let cause = format!("weights must be zero or positive, and this one is {weight}");
                return Err(Error::input(cause).at(rows.place(index)));
            }
            // A loop adds no edge.
            update.v = update.u;
        }
        Ok(edited)
    }
}

impl Replay for Rereading<'_> {
    fn replay(&mut self, visit: &mut Visitor<'_>) -> std::result::Result<(), StreamError> {
        Ok(self.read(visit)?)
    }

    fn vertices(&self) -> u32 {
        self.vertices
    }
}

impl Input for Rereading<'_> {
    fn summary(&self) -> Summary {
        self.summary.clone().unwrap_or_default()
    }
}
