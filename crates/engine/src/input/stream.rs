//! The one place where inputs are opened and read.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use graphsketch_formats::{Reader, ReaderBuilder};
use graphsketch_sketches::saved::MAGIC;

use super::chunk::{Algorithm, Chunk, Form};
use super::part::Part;
use super::source::Source;
use super::summary::Summary;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::event::Event;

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
        Ok(Self {
            engine,
            reader: builder.open(inputs)?,
            form,
            pass: Pass::FIRST,
            shows_progress: true,
        })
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
    pub(crate) fn until(
        &mut self,
        take: &mut dyn FnMut(&Chunk<'_>) -> Result<ControlFlow<()>>,
    ) -> Result<bool> {
        let outcome = self.read(take);
        if self.shows_progress {
            self.engine.tell(Event::Done);
        }
        outcome
    }

    fn read(
        &mut self,
        take: &mut dyn FnMut(&Chunk<'_>) -> Result<ControlFlow<()>>,
    ) -> Result<bool> {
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
        self.engine.note(report);
        self.pass.warn(self.engine, &self.reader);
        let (vertices, updates) = (self.reader.vertices(), report.updates());
        Summary {
            vertices,
            passes: self.pass.number,
            ..Summary::new(self.reader.into_labels(), updates)
        }
    }
}

fn is_saved_sketch(file: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}
