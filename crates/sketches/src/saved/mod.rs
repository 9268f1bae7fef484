//! Saving, loading and merging sketches.
//!
//! Sketches are linear, so the shards of a stream can be sketched apart and added in any order. A
//! shard may delete an edge that another inserted. Every byte of the saved form is under a
//! checksum, and every later release will open it.
//!
//! ```
//! use graphsketch_sketches::{Connectivity, saved};
//!
//! let mut monday = Connectivity::builder().build()?;
//! monday.insert(0, 1)?;
//! monday.insert(1, 2)?;
//! let mut file = Vec::new();
//! monday.save(&mut file, b"")?;
//!
//! let mut tuesday = Connectivity::builder().build()?;
//! tuesday.delete(0, 1)?;
//! tuesday.merge_saved(saved::Reader::open(file.as_slice())?)?;
//! assert_eq!(tuesday.components()?.count(), 2);
//! # Ok::<(), graphsketch_sketches::Error>(())
//! ```

pub(crate) mod frames;
mod header;
pub(crate) mod states;

use std::io::{Read, Write};

use graphsketch_model::MAX_VERTICES;
use graphsketch_model::wire::{Malformed, Wire};

use self::frames::{AnyFrames, FrameReader};
pub use self::frames::{MAGIC, VERSION};
pub use self::header::Header;
use crate::driver::{Backend, Start, Threads, start_on};
use crate::edges::EdgeSketch;
use crate::question::Question;
use crate::{Error, GraphSketch};

/// A saved sketch whose header has been read.
#[derive(Debug)]
pub struct Reader<R> {
    header: Header,
    pub(crate) frames: FrameReader<R>,
}

impl<R: Read> Reader<R> {
    /// Reads the header, which tells what type to load.
    ///
    /// # Errors
    ///
    /// If this is no saved sketch, is of a newer version, is damaged, or cannot be read.
    pub fn open(input: R) -> Result<Self, Error> {
        let mut frames = FrameReader::open(input)?;
        let header = Header::from_bytes(AnyFrames::next(&mut frames)?.unwrap_or_default())?;
        Ok(Self { header, frames })
    }

    /// What the sketch is.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Checks the rest against its checksums without loading it.
    ///
    /// # Errors
    ///
    /// If it is damaged or cannot be read.
    pub fn verify(mut self) -> Result<Header, Error> {
        while AnyFrames::next(&mut self.frames)?.is_some() {}
        Ok(self.header)
    }
}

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

    fn write(&self, output: &mut dyn Write, attachment: &[u8]) -> Result<(), Error> {
        let mut driver = self.driver.lock();
        let (updates, declared_vertices) = driver.totals(self.updates, self.declared)?;
        let header = Header { updates, declared_vertices, ..self.header(attachment) };
        states::write(&mut **driver, &header.to_bytes(), output)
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
        sketch.add_frames(&saved.header, &mut saved.frames)?;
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
        let mut copy = Self::empty_like(&self.header(&[]), start)?;
        let mut driver = self.driver.lock();
        (copy.updates, copy.declared) = driver.totals(self.updates, self.declared)?;
        states::add(&self.sketch, copy.driver.get(), &mut **driver)?;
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
    /// # Errors
    ///
    /// If it is not alike, and then nothing changes. If it is damaged or cannot be read, part of
    /// it may have been added; [`Reader::verify`] checks beforehand.
    pub fn merge_saved(&mut self, mut saved: Reader<impl Read>) -> Result<(), Error> {
        self.add_frames(&saved.header, &mut saved.frames)
    }

    fn add_frames(&mut self, header: &Header, frames: &mut AnyFrames) -> Result<(), Error> {
        self.admit(header)?;
        states::read(&self.sketch, self.driver.get(), frames)
    }

    /// Adds `other` to this sketch, as if its stream had been fed here too.
    ///
    /// # Errors
    ///
    /// If the two are not alike, or a driver fails.
    pub fn merge(&mut self, other: &mut Self) -> Result<(), Error> {
        self.admit(&other.header(&[]))?;
        states::add(&self.sketch, self.driver.get(), other.driver.get())
    }

    fn header(&self, attachment: &[u8]) -> Header {
        Header {
            question: Q::NAME.to_owned(),
            lanes: L as u32,
            settings: self.settings,
            declared_vertices: self.declared,
            updates: self.updates,
            attachment: attachment.to_vec(),
            layout: *self.sketch.scheme().layout(),
        }
    }

    /// Checks that another sketch can be added, and takes over its totals.
    fn admit(&mut self, other: &Header) -> Result<(), Error> {
        other.check_question::<Q, L>()?;
        self.settings.check_alike(&other.settings)?;
        let layout = self.sketch.scheme().layout();
        if *layout != other.layout {
            let (ours, theirs) = (format!("{layout:?}"), format!("{:?}", other.layout));
            return Err(Error::Incompatible { setting: "layout", ours, theirs });
        }
        let limit = other.settings.vertex_limit.min(MAX_VERTICES / Q::COPIES);
        self.settings.vertex_limit = self.settings.vertex_limit.max(limit);
        self.updates = self.updates.saturating_add(other.updates);
        self.declare_vertices(other.declared_vertices)
    }
}
