//! The methods of [`GraphSketch`] that save, load, copy and merge.
//!
//! Each public one erases the types of its arguments, and leaves the work to code that is compiled
//! once for a question, or once for a kind of edge.

use std::io::{Read, Write};

use graphsketch_model::MAX_VERTICES;
use graphsketch_model::wire::Malformed;
use graphsketch_primitives::cells::{Layout, Scheme};

use super::frames::FrameWriter;
use super::header::Header;
use super::labels;
use super::reader::Reader;
use super::states::{self, Source};
use crate::driver::{Backend, Driver, Start, Threads, start_on};
use crate::edges::{EdgeKind, EdgeSketch};
use crate::question::Question;
use crate::{Error, GraphSketch};

impl<Q: Question<L>, const L: usize> GraphSketch<Q, L> {
    /// Writes the sketch, with an `attachment` of the caller's own, such as vertex labels.
    ///
    /// The same stream and settings give the same bytes. To keep an earlier file safe from a
    /// crash, write to a temporary name, sync, and rename.
    ///
    /// # Errors
    ///
    /// If writing or the driver fails.
    pub fn save(&mut self, mut output: impl Write, attachment: &[u8]) -> Result<(), Error> {
        self.write(&mut output, attachment)
    }

    pub(super) fn write(&self, output: &mut dyn Write, attachment: &[u8]) -> Result<(), Error> {
        let mut driver = self.driver.lock();
        let (updates, declared_vertices) = driver.totals(self.updates, self.declared)?;
        let header = Header { updates, declared_vertices, ..self.header() };
        let mut frames = FrameWriter::start(output)?;
        frames.write_parts(&[&header.bytes_before(attachment), attachment])?;
        states::write(&mut **driver, frames)
    }

    /// Loads a saved sketch into memory.
    ///
    /// # Errors
    ///
    /// If it is for another question, is damaged or of a newer version, or cannot be read.
    pub fn load(input: impl Read) -> Result<Self, Error> {
        Self::load_on(Reader::open(input)?, Threads::default())
    }

    /// Loads a saved sketch, with its states kept by `backend`.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load), or if the backend fails.
    pub fn load_on(mut saved: Reader<impl Read>, backend: impl Backend) -> Result<Self, Error> {
        let mut sketch = Self::empty_like(&saved.header, start_on(backend))?;
        sketch.add(saved.header, Source::Frames(&mut saved.frames))?;
        Ok(sketch)
    }

    /// The sketch of the empty stream with the settings and sizes of a saved one, so that the two
    /// merge whichever release saved it.
    ///
    /// # Errors
    ///
    /// If the saved sketch is for another question, or the backend fails.
    pub fn like(saved: &Header, backend: impl Backend) -> Result<Self, Error> {
        Self::empty_like(saved, start_on(backend))
    }

    /// A copy of the sketch, in memory and on the same threads.
    ///
    /// Questions take `&mut self`, so this is the way to ask one thread's sketch from another, or
    /// to try out updates that may not be kept.
    ///
    /// # Errors
    ///
    /// If the driver fails.
    pub fn try_clone(&self) -> Result<Self, Error> {
        let threads = self.driver.lock().threads();
        self.try_clone_on(threads)
    }

    /// A copy of the sketch, with its states kept by `backend`.
    ///
    /// # Errors
    ///
    /// If either driver fails.
    pub fn try_clone_on(&self, backend: impl Backend) -> Result<Self, Error> {
        self.copy(start_on(backend))
    }

    fn copy(&self, start: Start<EdgeSketch<Q::Kind, L>>) -> Result<Self, Error> {
        let mut copy = Self::empty_like(&self.header(), start)?;
        let mut driver = self.driver.lock();
        (copy.updates, copy.declared) = driver.totals(self.updates, self.declared)?;
        copy.labels.clone_from(&self.labels);
        states::add(&self.sketch, copy.driver.get(), Source::Driver(&mut **driver), &|_| Ok(()))?;
        Ok(copy)
    }

    /// The sketch of the empty stream, with the settings and sizes of `header`.
    fn empty_like(header: &Header, start: Start<EdgeSketch<Q::Kind, L>>) -> Result<Self, Error> {
        header.check_question::<Q, L>()?;
        if header.settings.vertex_limit > MAX_VERTICES / Q::COPIES {
            return Err(Malformed("it has more vertices than its question allows").into());
        }
        let mut sketch = Self::assemble(header.settings, header.layout, start)?;
        sketch.declare_vertices(header.declared_vertices)?;
        Ok(sketch)
    }

    /// Adds a saved sketch to this one, holding little of it at a time.
    ///
    /// The command saves the labels of its vertices with a sketch. A sketch remembers those of the
    /// files that were loaded or merged into it, and refuses one that numbers them differently.
    ///
    /// The sizes of a sketch's tables may differ between releases. Two such sketches still merge if
    /// either has no sketched vertex; [`like`](Self::like) builds one that always does.
    ///
    /// # Errors
    ///
    /// If its question, settings or labels differ, and then nothing changes. If it is damaged,
    /// cannot be read, or turns out to have tables of other sizes, part of it may have been added.
    /// [`Reader::verify`] finds damage beforehand.
    pub fn merge_saved(&mut self, mut saved: Reader<impl Read>) -> Result<(), Error> {
        self.add(saved.header, Source::Frames(&mut saved.frames))
    }

    /// Adds `other` to this sketch, as if its stream had been fed here too.
    ///
    /// # Errors
    ///
    /// If the two are not alike, as for [`merge_saved`](Self::merge_saved), or a driver fails.
    pub fn merge(&mut self, other: &mut Self) -> Result<(), Error> {
        let header = Header { attachment: other.labels.clone(), ..other.header() };
        self.add(header, Source::Driver(other.driver.get()))
    }

    fn header(&self) -> Header {
        Header {
            question: Q::NAME.to_owned(),
            lanes: L as u32,
            settings: self.settings,
            declared_vertices: self.declared,
            updates: self.updates,
            attachment: Vec::new(),
            layout: *self.sketch.scheme().layout(),
        }
    }

    fn add(&mut self, other: Header, source: Source<EdgeSketch<Q::Kind, L>>) -> Result<(), Error> {
        other.check_question::<Q, L>()?;
        self.settings.check_alike(&other.settings)?;
        let more_labels = labels::extends(&other.attachment, &self.labels)?;
        add_states(&mut self.sketch, self.driver.get(), &other, source)?;
        if more_labels {
            self.labels = other.attachment;
        }
        let limit = other.settings.vertex_limit.min(MAX_VERTICES / Q::COPIES);
        self.settings.vertex_limit = self.settings.vertex_limit.max(limit);
        self.updates = self.updates.saturating_add(other.updates);
        self.declare_vertices(other.declared_vertices)
    }
}

/// Adds the states of a sketch whose settings are ours, though its layout of cells may not be.
///
/// Lists do not depend on the layout. So a sketch without tables takes over the other's layout, and
/// one with tables takes the other's states as long as they have none.
fn add_states<K: EdgeKind<L>, const L: usize>(
    sketch: &mut EdgeSketch<K, L>,
    driver: &mut (dyn Driver<EdgeSketch<K, L>> + 'static),
    other: &Header,
    mut source: Source<EdgeSketch<K, L>>,
) -> Result<(), Error> {
    if *sketch.scheme().layout() != other.layout && !has_tables(driver)? {
        let scheme = Scheme::new(other.layout, other.settings.seed);
        let theirs = EdgeSketch::new(*sketch.kind(), scheme, other.settings.method);
        if driver.replace_sketch(theirs) {
            *sketch = theirs;
        }
    }
    let ours = *sketch.scheme().layout();
    if let Source::Driver(states) = &mut source
        && ours != other.layout
        && has_tables(*states)?
    {
        return Err(unlike(&ours, &other.layout));
    }
    states::add(sketch, driver, source, &|state| {
        let fits = state.tables().is_empty() || ours == other.layout;
        if fits { Ok(()) } else { Err(unlike(&ours, &other.layout)) }
    })
}

fn has_tables<K: EdgeKind<L>, const L: usize>(
    driver: &mut dyn Driver<EdgeSketch<K, L>>,
) -> Result<bool, Error> {
    let mut any = false;
    driver.scan(
        &|_, state, out| out.extend(state.tables().first().map(|_| 1u8)),
        &mut |marks| {
            any |= !marks.is_empty();
            Ok(())
        },
    )?;
    Ok(any)
}

fn unlike(ours: &Layout, theirs: &Layout) -> Error {
    let cells = |layout: &Layout| format!("{} cells in a table of one level", layout.cells(1));
    let theirs = format!("{}; build the new shard like the saved one", cells(theirs));
    Error::Incompatible { setting: "layout", ours: cells(ours), theirs }
}
