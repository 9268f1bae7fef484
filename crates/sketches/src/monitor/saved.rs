//! Saves and loads a monitor, and starts one from a connectivity sketch.
//!
//! The saved form is the container and header of a saved sketch, with frames of its own: first the
//! [`Counts`], then a record for each vertex in order of slot, then one for each link.

use std::io::{Read, Write};

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Edge, Feed, Op, ParameterError, Vertex};

use super::Monitor;
use super::checksum::Checksum;
use super::forest::MAX_SLOTS;
use super::slots::Slot;
use super::spares::State;
use crate::saved::frames::{AnyFrames, FrameWriter};
use crate::saved::states::FRAME_BYTES;
use crate::saved::{Header, Reader};
use crate::{Connectivity, Error, VertexSketch};

/// The numbers of vertices and of links, and whether an answer has relied on a hash.
type Counts = ([u32; 2], bool);
/// A link's slots, and whether it is broken.
type LinkRecord = ([Slot; 2], bool);

impl Monitor {
    /// What the [`Header`] of a saved monitor gives as its question.
    pub const QUESTION: &'static str = "monitor";

    /// Writes the monitor, with an `attachment` of the caller's own, such as vertex labels. It
    /// makes no repair, so it cannot be undecided.
    ///
    /// ```
    /// use graphsketch_sketches::monitor::Monitor;
    /// use graphsketch_sketches::saved::Reader;
    ///
    /// let (mut graph, mut file) = (Monitor::builder().build()?, Vec::new());
    /// graph.insert(0, 1)?;
    /// graph.save(&mut file, b"offset 1")?;
    ///
    /// let saved = Reader::open(file.as_slice())?;
    /// assert_eq!(saved.header().attachment, b"offset 1");
    /// assert!(Monitor::load(saved)?.connected(0, 1)?);
    /// # Ok::<(), graphsketch_sketches::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn save(&mut self, mut output: impl Write, attachment: &[u8]) -> Result<(), Error> {
        self.write(&mut output, attachment)
    }

    /// Loads what [`save`](Self::save) wrote.
    ///
    /// # Errors
    ///
    /// If it is no monitor, is damaged, or cannot be read.
    pub fn load(mut saved: Reader<impl Read>) -> Result<Self, Error> {
        let mut monitor = Self::as_in(saved.header())?;
        monitor.read(&mut saved.frames)?;
        Ok(monitor)
    }

    /// A monitor of the graph that `sketch` holds, with its settings and its count of updates. Its
    /// vertices count as named in increasing order. The sketch is left as it was.
    ///
    /// # Errors
    ///
    /// If the sketch has the proven profile, or fails to give its [forest](Connectivity::forest).
    pub fn from_sketch(sketch: &mut Connectivity) -> Result<Self, Error> {
        let (settings, own) = (*sketch.settings(), (sketch.updates(), sketch.declared_vertices()));
        let (edges, states) = sketch.parts();
        let (updates, declared) = states.totals(own.0, own.1)?;
        let mut monitor = Self::empty(settings, *edges.scheme().layout(), declared)?;
        states.each(
            |vertex, state| Some((vertex, state.clone())),
            |(vertex, state)| {
                let checksum = monitor.spares.checksum_of(vertex, &state);
                monitor.restore_vertex(vertex, state, checksum)
            },
        )?;
        let forest = sketch.forest()?;
        for edge in forest.edges() {
            let slots = monitor.slots.get(edge.u).zip(monitor.slots.get(edge.v));
            let (u, v) = slots.ok_or(Malformed("an edge ends at a vertex without a state"))?;
            monitor.restore_link(Edge::new(u, v))?;
            monitor.spares.update(Edge::new(u, v), Op::Delete, &mut monitor.forest);
        }
        monitor.searcher.hashed = forest.guarantee() != monitor.guarantee();
        monitor.updates = updates;
        Ok(monitor)
    }

    fn write(&mut self, output: &mut dyn Write, attachment: &[u8]) -> Result<(), Error> {
        let header = Header {
            question: Self::QUESTION.to_owned(),
            lanes: 4,
            settings: self.settings,
            declared_vertices: self.slots.declared(),
            updates: self.updates,
            attachment: attachment.to_vec(),
            layout: *self.spares.sketch.scheme().layout(),
        };
        let mut frames = FrameWriter::start(output)?;
        frames.write(&header.to_bytes())?;

        let mut links: Vec<_> = self.forest.edges().collect();
        links.sort_unstable();
        let counts: Counts = ([self.slots.len() as u32, links.len() as u32], self.searcher.hashed);
        frames.write(&counts.to_bytes())?;
        self.spares.settle(&mut self.forest);
        let mut frame = Vec::new();
        let records = self.slots.len() + links.len();
        for index in 0..records {
            if let Some(link) = index.checked_sub(self.slots.len()).map(|index| links[index]) {
                let record: LinkRecord = ([link.u, link.v], self.forest.is_broken(link));
                record.write(&mut frame);
            } else {
                let slot = index as Slot;
                (self.slots.vertex(slot), self.forest.own_checksum(slot)).write(&mut frame);
                self.spares.read(slot).write(&mut frame);
            }
            if frame.len() >= FRAME_BYTES || index + 1 == records {
                frames.write(&frame)?;
                frame.clear();
            }
        }
        Ok(frames.finish()?)
    }

    fn as_in(header: &Header) -> Result<Self, Error> {
        if header.question != Self::QUESTION {
            let (ours, theirs) = (Self::QUESTION.to_owned(), header.question.clone());
            return Err(Error::Incompatible { setting: "question", ours, theirs });
        }
        if header.lanes != 4 || !header.layout.fits() {
            return Err(Malformed("its cells are not a monitor's").into());
        }
        let monitor = Self::empty(header.settings, header.layout, header.declared_vertices)?;
        Ok(Self { updates: header.updates, ..monitor })
    }

    fn read(&mut self, frames: &mut AnyFrames) -> Result<(), Error> {
        let ([vertices, mut links], hashed) =
            Counts::from_bytes(frames.next()?.unwrap_or_default())?;
        self.searcher.hashed = hashed;
        while let Some(mut frame) = frames.next()? {
            while !frame.is_empty() && self.slots.len() < vertices as usize {
                let ((vertex, checksum), state) = Wire::read(&mut frame)?;
                self.restore_vertex(vertex, state, checksum)?;
            }
            while !frame.is_empty() {
                links = links.checked_sub(1).ok_or(Malformed("it has too many records"))?;
                let ([u, v], broken) = LinkRecord::read(&mut frame)?;
                self.restore_link(Edge { u, v })?;
                if broken {
                    self.forest.break_link(Edge { u, v });
                }
            }
        }
        let whole = self.slots.len() == vertices as usize && links == 0;
        if whole { Ok(()) } else { Err(Malformed("it has too few records").into()) }
    }

    fn restore_vertex(&mut self, vertex: Vertex, state: State, sum: Checksum) -> Result<(), Error> {
        self.spares.sketch.validate(vertex, &state)?;
        if vertex >= self.settings.vertex_limit || self.slots.get(vertex).is_some() {
            return Err(Malformed("a vertex is out of range or repeated").into());
        }
        let named = self.slots.len() as u32;
        ParameterError::check_range("the number of named vertices", named, 0, MAX_SLOTS - 1)?;
        let slot = self.slot(vertex);
        self.spares.restore(slot, state, sum, &mut self.forest);
        Ok(())
    }

    fn restore_link(&mut self, link: Edge) -> Result<(), Malformed> {
        let Edge { u, v } = link;
        if u >= v || v as usize >= self.slots.len() || self.forest.tree(u) == self.forest.tree(v) {
            return Err(Malformed("its links are no forest"));
        }
        self.forest.link(link);
        Ok(())
    }
}
