//! The formats that hold a graph and not a stream. They are written from the edges that remain.

use std::io::{self, Write};

use graphsketch_model::{Edge, Update};

use super::records::RecordWriter;
use super::settings::GraphWriterBuilder;
use super::sorter::{BUFFER_ENTRIES, Entry, Sorted, Sorter};
use crate::{Error, Format, Labels};

/// Counts the copies of each edge, and for METIS of its reverse too.
#[derive(Debug)]
pub(super) struct FinalGraph {
    settings: GraphWriterBuilder,
    sorter: Sorter,
}

impl FinalGraph {
    pub(super) fn new(settings: GraphWriterBuilder) -> Self {
        Self { sorter: Sorter::new(BUFFER_ENTRIES, settings.weights), settings }
    }

    pub(super) fn add(&mut self, update: Update, weight: Option<f64>) -> io::Result<()> {
        let (Edge { u, v }, weight) = (update.edge(), weight.unwrap_or(0.0));
        if u == v {
            return Ok(());
        }
        if self.settings.format == Format::Metis {
            self.sorter.push(Entry::new(v, u, weight, update.op.sign()))?;
        }
        self.sorter.push(Entry::new(u, v, weight, update.op.sign()))
    }

    /// Reads the edges twice: once for what the header says of them, and once to write them.
    /// Returns a warning if the format's own tools would misread a pair with two weights.
    pub(super) fn write<W: Write>(
        self,
        out: &mut RecordWriter<W>,
        vertices: u32,
        labels: &Labels,
    ) -> Result<Option<String>, Error> {
        let Self { settings, sorter } = self;
        let GraphWriterBuilder { format, weights: weighted, portable, .. } = settings;
        let once = matches!(format, Format::Metis | Format::MatrixMarket);
        let (mut last, mut repeated) = (None, None);
        let entries = sorter.finish().map_err(Error::Write)?;
        let (mut edges, mut whole, mut overdeleted) = (0, true, None);
        let survey = |entry: Entry| {
            let [u, v] = entry.ends();
            let again = last.replace([u, v]) == Some([u, v]) && once;
            repeated = repeated.or(again.then_some([u, v]));
            edges += u64::from(u < v && !(again && portable));
            whole &= entry.weight().fract() == 0.0 && entry.weight().abs() < 1e15;
            overdeleted = overdeleted.or((entry.copies < 0).then_some([u, v]));
            Ok(())
        };
        entries.for_each(survey).map_err(Error::Write)?;
        if let Some(ends) = overdeleted {
            return Err(Error::Unwritable(format!(
                "the edge {} is deleted more often than it is inserted",
                ends.map(|end| labels.get(end).escaped()).join(" ")
            )));
        }
        let (arcs, lightest) = (settings.arcs && format == Format::Dimacs, once && portable);
        let graph = Remaining { format, vertices, edges, weighted, whole, arcs, lightest, entries };
        match format {
            _ if settings.toggles() => settings.header(out, vertices, edges).and_then(|()| {
                graph.for_each(|entry| {
                    let [u, v] = entry.ends();
                    settings.row(out, Update::insert(u, v), [None; 2], None)
                })
            }),
            Format::Metis => graph.write_lists(out),
            Format::Pajek => {
                write_vertices(out, vertices, labels).and_then(|()| graph.write_rows(out))
            }
            _ => graph.write_rows(out),
        }
        .map_err(Error::Write)?;
        Ok(repeated.filter(|_| !portable).map(|ends| {
            let outcome = if format == Format::Metis { "METIS refuses" } else { "SciPy adds up" };
            format!(
                "some pairs, such as {}, are repeated with different weights, which {outcome}; \
                 --portable keeps the lightest",
                ends.map(|end| labels.get(end).escaped()).join(" ")
            )
        }))
    }
}

struct Remaining {
    format: Format,
    vertices: u32,
    edges: u64,
    weighted: bool,
    /// Whether every weight is written as an integer.
    whole: bool,
    /// Whether each edge is written as two arcs.
    arcs: bool,
    /// Whether only the lightest edge of a pair is written.
    lightest: bool,
    entries: Sorted,
}

impl Remaining {
    fn for_each(&self, mut write: impl FnMut(Entry) -> io::Result<()>) -> io::Result<()> {
        let mut last = None;
        self.entries.for_each(|entry| {
            let again = last.replace(entry.ends()) == Some(entry.ends());
            if again && self.lightest { Ok(()) } else { write(entry) }
        })
    }

    fn header(&self) -> String {
        let (n, m) = (self.vertices, self.edges);
        let matrix =
            |field| format!("%%MatrixMarket matrix coordinate {field} symmetric\n{n} {n} {m}");
        match (self.format, self.weighted) {
            (Format::MatrixMarket, false) => matrix("pattern"),
            (Format::MatrixMarket, true) => matrix(if self.whole { "integer" } else { "real" }),
            (Format::Dimacs, _) if self.arcs => format!("p sp {n} {}", 2 * m),
            (Format::Dimacs, _) => format!("p edge {n} {m}"),
            (Format::Konect, true) => format!("% sym multiweighted\n% {m} {n} {n}"),
            (Format::Konect, false) => format!("% sym unweighted\n% {m} {n} {n}"),
            (Format::Metis, true) => format!("{n} {m} 001"),
            (Format::Metis, false) => format!("{n} {m}"),
            _ => "*Edges".into(),
        }
    }

    fn write_rows<W: Write>(&self, out: &mut RecordWriter<W>) -> io::Result<()> {
        out.verbatim(self.header()).end()?;
        self.for_each(|entry| {
            let [u, v] = entry.ends().map(|end| u64::from(end) + 1);
            if self.arcs {
                let weight = if self.weighted { entry.weight() } else { 1.0 };
                out.verbatim("a").integer(u).integer(v).number(weight).end()?;
                return out.verbatim("a").integer(v).integer(u).number(weight).end();
            }
            match self.format {
                // A symmetric matrix stores its lower triangle.
                Format::MatrixMarket => out.integer(v).integer(u),
                Format::Dimacs => out.verbatim("e").integer(u).integer(v),
                _ => out.integer(u).integer(v),
            };
            if self.weighted {
                out.number(entry.weight());
            }
            out.end()
        })
    }

    fn write_lists<W: Write>(&self, out: &mut RecordWriter<W>) -> io::Result<()> {
        out.verbatim(self.header()).end()?;
        let mut ended = 0;
        self.for_each(|entry| {
            let [vertex, neighbour] = entry.ends();
            (std::mem::replace(&mut ended, vertex)..vertex).try_for_each(|_| out.end())?;
            out.integer(u64::from(neighbour) + 1);
            if self.weighted {
                out.number(entry.weight());
            }
            Ok(())
        })?;
        (ended..self.vertices).try_for_each(|_| out.end())
    }
}

fn write_vertices<W: Write>(
    out: &mut RecordWriter<W>,
    vertices: u32,
    labels: &Labels,
) -> io::Result<()> {
    out.verbatim("*Vertices").integer(vertices.into()).end()?;
    for vertex in 0..vertices {
        let label = labels.get(vertex);
        let name = label.to_string();
        if name.contains(['"', '\n', '\r']) {
            let cause = format!("Pajek has no way to quote the label {}", label.escaped());
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        out.integer(u64::from(vertex) + 1).verbatim(format!("\"{name}\"")).end()?;
    }
    Ok(())
}
