//! The one place where inputs are opened and read.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use graphsketch_formats::{Format, Reader, ReaderBuilder};
use graphsketch_model::{ByteSize, Edge, Op, Update};
use graphsketch_sketches as sketches;
use graphsketch_sketches::saved::MAGIC;

use super::chunk::{Algorithm, Chunk, Form};
use super::net::{Fault, Net, Rule};
use super::part::Part;
use super::repeats::Repeats;
use super::source::Source;
use super::summary::Summary;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::event::Event;

type Take<'a> = dyn FnMut(&Chunk<'_>) -> Result<ControlFlow<()>> + 'a;

/// The part of `--memory` that holds a stream while its deletions are cancelled.
pub(crate) fn netting_budget(engine: &Engine) -> Option<u64> {
    engine.options.memory.map(|memory| memory.bytes() / 8)
}

/// Which reading of its source a stream is.
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    /// From 1.
    pub(crate) number: u32,
    /// How many of the reader's warnings have been told. Each reading gives the same ones.
    warned: usize,
}

impl Pass {
    pub(crate) const FIRST: Self = Self { number: 1, warned: 0 };

    /// The reading after `passes` whole ones, which have told every warning.
    pub(crate) fn after(passes: u32) -> Self {
        Self { number: passes + 1, warned: usize::MAX }
    }

    /// The reading after this one, even if this one stopped early.
    pub(crate) fn next(self) -> Self {
        Self { number: self.number + 1, ..self }
    }

    fn is_repeat(self) -> bool {
        self.warned == usize::MAX
    }

    /// Tells the warnings that are new. A feed may never end, so they cannot wait for its end.
    fn warn(&mut self, engine: &Engine, reader: &Reader) {
        for warning in reader.report().warnings().iter().skip(self.warned) {
            engine.warn(warning);
            self.warned += 1;
        }
    }
}

/// One reading of a source.
pub(crate) struct Stream<'e> {
    engine: &'e Engine,
    reader: Reader,
    form: Form,
    pub(crate) pass: Pass,
    /// Whether to tell the progress. A question that answers as it reads does not.
    pub(crate) shows_progress: bool,
    /// Whether to deliver the rows as they are, even under `--last-wins`.
    pub(crate) raw: bool,
    /// How the stream is reduced to its final graph before it is delivered, if it is.
    netting: Option<Rule>,
    /// Whether there is no input at all, and so nothing to tell of it.
    is_void: bool,
    /// Absent where copies are known to be meant, or once a warning has been given.
    repeats: Option<Repeats>,
}

impl<'e> Stream<'e> {
    /// Opens the inputs for updates of this form, with what `configure` adds to the source's settings.
    pub(crate) fn open(
        engine: &'e Engine,
        source: &Source,
        form: Form,
        configure: impl FnOnce(ReaderBuilder) -> ReaderBuilder,
    ) -> Result<Self> {
        let builder = source.builder()?.weights(form == Form::Weighted);
        Self::open_with(
            engine,
            source,
            form,
            configure(builder.hyperedges(form == Form::Hyperedges)),
        )
    }

    fn open_with(
        engine: &'e Engine,
        source: &Source,
        form: Form,
        builder: ReaderBuilder,
    ) -> Result<Self> {
        source.check()?;
        if let Some(file) = source.files().find(|file| is_saved_sketch(file)) {
            let why = "it is a saved sketch, which only the command that it was built for can read";
            return Err(Error::input(why).at(file.display()));
        }
        let inputs = source.parts.iter().map(Part::open).collect::<Result<Vec<_>>>()?;
        let reader = builder.open(inputs)?;
        let netting = source.reading.last_wins.then_some(Rule::LastWins);
        // GraphZeppelin's format toggles edges, so its authors know what they count.
        let counted = engine.options.multigraph || reader.format() == Format::Zeppelin;
        let repeats = (netting.is_none() && !counted).then(Repeats::new);
        Ok(Self {
            engine,
            reader,
            form,
            pass: Pass::FIRST,
            shows_progress: true,
            raw: false,
            is_void: source.is_empty(),
            netting,
            repeats,
        })
    }

    /// Delivers the graph that remains at the end, as insertions, in place of the stream. That takes
    /// memory for every edge, or scratch space under `--memory`.
    pub(crate) fn cancel_deletions(&mut self) {
        self.netting.get_or_insert(Rule::Count);
    }

    /// Whether it delivers the final graph, and so no deletion.
    pub(crate) fn is_netted(&self) -> bool {
        self.netting.is_some() && !self.raw
    }

    pub(crate) fn reader(&self) -> &Reader {
        &self.reader
    }

    /// Feeds the whole stream to an algorithm.
    pub(crate) fn feed(mut self, algorithm: &mut impl Algorithm) -> Result<Summary> {
        self.for_each(|chunk| chunk.feed(algorithm))?;
        Ok(self.finish())
    }

    /// Hands over each chunk.
    pub(crate) fn for_each(
        &mut self,
        mut take: impl FnMut(&Chunk<'_>) -> Result<()>,
    ) -> Result<()> {
        self.until(&mut |chunk| take(chunk).map(ControlFlow::Continue)).map(drop)
    }

    /// The same until `take` breaks. Returns whether it did.
    pub(crate) fn until(&mut self, take: &mut Take<'_>) -> Result<bool> {
        match self.netting.filter(|_| !self.raw) {
            Some(rule) => self.read_netted(rule, take),
            None => self.read(take),
        }
    }

    fn read_netted(&mut self, rule: Rule, take: &mut Take<'_>) -> Result<bool> {
        let (engine, options) = (self.engine, &self.engine.options);
        if options.checkpoint.is_some() || options.peers.is_some() || self.form == Form::Hyperedges
        {
            return Err(Error::usage(
                "--last-wins does not go with --checkpoint, --hosts or --max-rank, which rest on \
                 adding updates in any order; write the final graph first, with `convert --last-wins`",
            ));
        }
        let weighted = self.form == Form::Weighted || self.reader.has_weights();
        let mut net = Net::new(rule, weighted, netting_budget(engine), options.scratch.clone());
        let mut fault = Ok(());
        self.read(&mut |chunk| {
            let rows = chunk.batch.into_iter().flat_map(|batch| batch.weighted_updates());
            fault = net.extend(rows.filter(|row| row.u != row.v));
            // Where ids have gaps, a vertex exists only if something names it, and a loop does.
            if chunk.labels.has_gaps() && fault.is_ok() {
                let lost = chunk.updates.iter().filter(|it| it.op == Op::Delete || it.u == it.v);
                let loops = lost.flat_map(|it| [it.u, it.v]).map(|end| Update::insert(end, end));
                fault = net.extend(loops.map(|it| it.weighted(1.0)));
            }
            Ok(if fault.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        fault.map_err(|fault| self.explain(fault))?;
        let held = if net.has_spilled() {
            "in a scratch file".to_owned()
        } else {
            format!("in {}", ByteSize::new(net.bytes()))
        };

        let (labels, mut updates, mut flow) =
            (self.reader.labels(), Vec::new(), Ok(ControlFlow::Continue(())));
        let skipped = net.drain(&mut |edges| {
            updates.clear();
            updates.extend(edges.iter().map(|edge| edge.unweighted()));
            let weighted = if weighted { edges } else { &[] };
            let chunk = Chunk { updates: &updates, weighted, hyperedges: &[], labels, batch: None };
            flow = engine.check_cancelled().and_then(|()| take(&chunk));
            matches!(flow, Ok(ControlFlow::Continue(())))
        });
        let skipped = skipped.map_err(|fault| self.explain(fault))?;
        if rule == Rule::LastWins && self.pass.number == 1 {
            engine.note(format_args!(
                "--last-wins held the present edges {held}; deletions of absent edges, skipped: {skipped}"
            ));
        }
        Ok(flow?.is_break())
    }

    fn explain(&self, fault: Fault) -> Error {
        match fault {
            Fault::Io(error) => {
                Error::from(error).at("cannot use the scratch folder (see --scratch)")
            }
            Fault::Negative(Edge { u, v }) => {
                let mut summary = Summary::new(self.reader.labels().clone(), 0);
                summary.mismatches = self.repeats.iter().flat_map(Repeats::mismatches).collect();
                summary.explain(&sketches::Error::NegativeEdge { ends: vec![u, v] })
            }
            Fault::Outgrown(bytes) => Error::memory(format_args!(
                "the edges are too many to sort within --memory; give at least {}",
                ByteSize::mib((8 * bytes).div_ceil(1 << 20))
            )),
        }
    }

    fn read(&mut self, take: &mut Take<'_>) -> Result<bool> {
        let outcome = self.read_batches(take);
        if self.shows_progress {
            self.engine.tell(Event::Done);
        }
        outcome
    }

    fn read_batches(&mut self, take: &mut Take<'_>) -> Result<bool> {
        if self.is_void {
            return Ok(false);
        }
        let mut weighted = Vec::new();
        self.pass.warn(self.engine, &self.reader);
        while let Some(batch) = self.reader.next_batch()? {
            self.engine.check_cancelled()?;
            if self.form == Form::Weighted {
                weighted.clear();
                weighted.extend(batch.weighted_updates());
            }
            let reader = batch.reader();
            self.pass.warn(self.engine, reader);
            if let Some(repeats) =
                self.repeats.as_mut().filter(|_| reader.saw_op() && !self.pass.is_repeat())
            {
                let survivor = repeats.see(batch.weighted_updates());
                // A stream that is answered as it runs may never end.
                if let Some(edge) = survivor.filter(|_| !self.shows_progress) {
                    warn_of_survivor(self.engine, reader, edge);
                    self.repeats = None;
                }
            }
            let chunk = Chunk {
                updates: batch.updates(),
                weighted: &weighted,
                hyperedges: batch.hyperedges(),
                labels: reader.labels(),
                batch: Some(batch),
            };
            if take(&chunk)?.is_break() {
                return Ok(true);
            }
            if self.shows_progress {
                let (pass, bytes, total) =
                    (self.pass.number, reader.bytes_read(), reader.total_bytes());
                self.engine.tell(Event::Reading { pass, bytes, total });
            }
        }
        Ok(false)
    }

    /// Says how the input was read, and frees the reader's buffers.
    pub(crate) fn finish(mut self) -> Summary {
        let report = self.reader.report();
        if !self.pass.is_repeat() && !self.is_void {
            self.engine.note(report);
            self.pass.warn(self.engine, &self.reader);
        }
        if let Some(edge) = self.repeats.as_ref().and_then(Repeats::survivor) {
            warn_of_survivor(self.engine, &self.reader, edge);
        }
        let mismatches = self.repeats.iter().flat_map(Repeats::mismatches).collect();
        let (vertices, updates, loops) = (self.reader.vertices(), report.updates(), report.loops());
        let cliques = report.cliques();
        let summary = Summary::new(self.reader.into_labels(), updates);
        Summary { vertices, passes: self.pass.number, loops, cliques, mismatches, ..summary }
    }
}

fn warn_of_survivor(engine: &Engine, reader: &Reader, edge: Edge) {
    let [u, v] = [edge.u, edge.v].map(|end| reader.labels().get(end).escaped());
    engine.warn(format_args!(
        "the edge {u} {v} is still present after a deletion, since it was inserted more often; if \
         the latest event should decide, pass --last-wins"
    ));
}

fn is_saved_sketch(file: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}
