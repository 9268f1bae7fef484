//! One pass: the stream's batches go through the kernel on all threads, and are checked against the
//! first pass.

use std::ops::{ControlFlow, Range};

use graphsketch_model::replay::Batch;
use graphsketch_model::{ByteSize, Edge, Guarantee, MAX_VERTICES, Replay, Seed, Stats};

use super::sink::Sink;
use crate::kernel::{Digest, Kernel, RUN, Run};
use crate::key::{Entry, KeyHash, PLAIN, weight_to_word, word_to_weight};
use crate::{Error, Found, Passes, threads};

/// The most updates that are shared out at once. Within so many, their order is not kept.
const ROUND: usize = 1 << 18;
/// The fewest updates that are worth a task of their own.
const LEAST_PIECE: usize = 1 << 12;

/// Looks at a run, and selects the updates that matter.
pub(crate) type Select<'a, const W: usize> = dyn Fn(&Run, &mut Sink<W>) + Sync + 'a;

/// Empties the sinks.
pub(super) type Drain<'a, const W: usize> =
    dyn FnMut(&mut [Sink<W>], Size) -> Result<(), Error> + 'a;

/// The weights that a question takes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Weights {
    Finite,
    Positive,
}

/// What is known of the stream's size.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub vertices: u32,
    /// The updates of a pass, or those so far.
    pub updates: u64,
    /// The memory that the stream itself holds.
    pub stream_bytes: u64,
}

/// A stream, and what the passes over it have shown and cost.
pub(crate) struct Source<'a> {
    stream: &'a mut dyn Replay,
    pub(crate) settings: Passes,
    pub(crate) weights: Weights,
    pub(crate) hash: KeyHash,
    pub(crate) size: Size,
    pub(crate) guarantee: Guarantee,
    pub(super) kernel: Kernel,
    pub(super) peak_bytes: u64,
    /// The least sampled edge that has several copies.
    repeated_edge: Option<Edge>,
    /// Whether every sampled edge has two copies.
    all_twice: bool,
    first: Option<Digest>,
    passes: u32,
}

impl<'a> Source<'a> {
    pub(crate) fn new(stream: &'a mut dyn Replay, settings: &Passes) -> Self {
        Self {
            size: Size { vertices: stream.vertices().min(MAX_VERTICES), ..Size::default() },
            stream,
            settings: *settings,
            weights: Weights::Finite,
            hash: KeyHash::new(settings.seed),
            guarantee: Guarantee::Exact,
            kernel: Kernel::best(),
            peak_bytes: 0,
            repeated_edge: None,
            all_twice: true,
            first: None,
            passes: 0,
        }
    }

    pub(crate) fn vertices(&self) -> usize {
        self.size.vertices as usize
    }

    pub(crate) fn found<T>(&self, value: T) -> Found<T> {
        let stats = Stats::new(self.size.vertices.into(), self.size.updates, self.peak_bytes);
        let repeated_edge = self.repeated_edge.filter(|_| !self.all_twice);
        Found { value, guarantee: self.guarantee, passes: self.passes, stats, repeated_edge }
    }

    /// Fails unless the budget has so many bytes for a step that reads nothing.
    pub(crate) fn check_fits(&self, bytes: u64) -> Result<(), Error> {
        let (vertices, needed) =
            (self.size.vertices, ByteSize::new(bytes + self.size.stream_bytes));
        match self.settings.memory {
            Some(budget) if budget < needed => {
                Err(Error::TooLittleMemory { vertices, needed, budget })
            }
            _ => Ok(()),
        }
    }

    /// Takes note of sampled edges with several copies, and refuses any with fewer than none.
    pub(super) fn check_counts<const W: usize>(
        &mut self,
        sample: &[Entry<W>],
    ) -> Result<(), Error> {
        let least = |test: fn(i32) -> bool| {
            sample.iter().filter(|it| test(it.count)).map(Entry::edge).min()
        };
        self.repeated_edge = self.repeated_edge.or_else(|| least(|count| count > 1));
        self.all_twice = self.all_twice && sample.iter().all(|entry| entry.count == 2);
        least(|count| count < 0).map_or(Ok(()), |edge| Err(Error::NegativeEdge { edge }))
    }

    /// A seed for the next pass. After the first it depends on every update, so a stream cannot
    /// be built against it.
    pub(super) fn salt(&self) -> Seed {
        let stream = self.first.map_or(0, |digest| digest.hashes);
        self.settings.seed.derive(stream).derive(self.passes.into())
    }

    /// Reads the stream once. `drain` is called whenever a sink is full, and at the end.
    pub(super) fn pass<const W: usize>(
        &mut self,
        sinks: &mut [Sink<W>],
        select: &Select<'_, W>,
        drain: &mut Drain<'_, W>,
    ) -> Result<(), Error> {
        self.passes += 1;
        let mut pass = Pass {
            kernel: self.kernel,
            hash: self.hash,
            weights: self.weights,
            repeat: self.first.map(|_| self.passes),
            size: self.size,
            digest: Digest::default(),
            select,
        };
        let mut outcome = Ok(());
        let read = self.stream.replay(&mut |batch| {
            if outcome.is_ok() {
                outcome = pass.batch(batch, sinks, drain);
            }
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        outcome?;
        read.map_err(Error::Stream)?;

        let vertices = pass.size.vertices.max(self.stream.vertices().min(MAX_VERTICES));
        let grew = pass.repeat.is_some() && vertices != self.size.vertices;
        if *self.first.get_or_insert(pass.digest) != pass.digest || grew {
            return Err(Error::Changed { pass: self.passes });
        }
        self.size = Size { vertices, ..pass.size };
        drain(sinks, self.size)
    }
}

struct Pass<'a, const W: usize> {
    kernel: Kernel,
    hash: KeyHash,
    weights: Weights,
    /// The number of this pass, unless it is the first.
    repeat: Option<u32>,
    size: Size,
    digest: Digest,
    select: &'a Select<'a, W>,
}

/// The updates of a batch that one sink is given, and what came of those read so far.
struct Piece {
    rest: Range<usize>,
    digest: Digest,
    fault: Option<Error>,
}

impl<const W: usize> Pass<'_, W> {
    fn batch(
        &mut self,
        batch: Batch<'_>,
        sinks: &mut [Sink<W>],
        drain: &mut Drain<'_, W>,
    ) -> Result<(), Error> {
        self.size.stream_bytes = batch.stream_bytes;
        for start in (0..batch.updates.len()).step_by(ROUND) {
            let end = batch.updates.len().min(start + ROUND);
            // The pieces depend on the batch alone, so the sample does not depend on the threads.
            let step = (end - start).div_ceil(sinks.len()).max(LEAST_PIECE).next_multiple_of(RUN);
            let piece = |from| Piece {
                rest: from..end.min(from + step),
                digest: Digest::default(),
                fault: None,
            };
            let mut pieces: Vec<_> = (start..end).step_by(step).map(piece).collect();
            while let size @ 1.. = pieces.iter().map(|piece| piece.rest.len()).sum() {
                threads::for_each(pieces.iter_mut().zip(&mut *sinks), size, |(piece, sink)| {
                    piece.fault = self.read(batch, piece, sink).err();
                });
                for piece in &mut pieces {
                    piece.fault.take().map_or(Ok(()), Err)?;
                    self.digest.add(std::mem::take(&mut piece.digest));
                }
                self.size.vertices = self.size.vertices.max(self.digest.largest_vertex + 1);
                self.size.updates = self.size.updates.max(self.digest.updates);
                if sinks.iter().any(Sink::is_full) {
                    drain(sinks, self.size)?;
                }
            }
        }
        Ok(())
    }

    /// Reads a piece until it ends or the sink is full.
    fn read(&self, batch: Batch<'_>, piece: &mut Piece, sink: &mut Sink<W>) -> Result<(), Error> {
        let mut run = Run::new();
        while !piece.rest.is_empty() && !sink.is_full() {
            let weights = batch.weights.get(piece.rest.start..).unwrap_or_default();
            self.kernel.load::<W>(&mut run, self.hash, &batch.updates[piece.rest.clone()], weights);
            self.check(&run)?;
            (self.select)(&run, sink);
            piece.digest.add(run.digest);
            piece.rest.start += run.len;
        }
        sink.widen_tallies();
        Ok(())
    }

    /// After the first pass, this is what lets a question index its arrays by vertex.
    fn check(&self, run: &Run) -> Result<(), Error> {
        let vertex = run.digest.largest_vertex;
        match self.repeat {
            Some(pass) if vertex >= self.size.vertices => return Err(Error::Changed { pass }),
            None if vertex >= MAX_VERTICES => return Err(Error::VertexOutOfRange { vertex }),
            _ if W == PLAIN => return Ok(()),
            _ => {}
        }
        let (least, expected) = match self.weights {
            Weights::Finite => (f64::MIN, "finite"),
            Weights::Positive => (f64::MIN_POSITIVE, "positive and finite"),
        };
        let allowed = weight_to_word(least)..=weight_to_word(f64::MAX);
        match (0..run.len).find(|&i| !allowed.contains(&run.weights[i]) && run.signs[i] != 0) {
            Some(i) => Err(Error::BadWeight { weight: word_to_weight(run.weights[i]), expected }),
            None => Ok(()),
        }
    }
}
