//! The formats that hold a graph and not a stream. They are written from the edges that remain.

use std::io::{self, Write};

use graphsketch_model::{Edge, Update};

use super::RecordWriter;
use super::sorter::{BUFFER_ENTRIES, Entry, Sorted, Sorter};
use crate::{Error, Format, Labels};

/// Counts the copies of each edge, and for METIS of its reverse too.
#[derive(Debug)]
pub(super) struct FinalGraph {
    format: Format,
    weighted: bool,
    sorter: Sorter,
}

impl FinalGraph {
    pub(super) fn new(format: Format, weighted: bool) -> Self {
        Self { format, weighted, sorter: Sorter::new(BUFFER_ENTRIES, weighted) }
    }

    pub(super) fn add(&mut self, update: Update, weight: Option<f64>) -> io::Result<()> {
        let (Edge { u, v }, weight) = (update.edge(), weight.unwrap_or(0.0));
        if u == v {
            return Ok(());
        }
        if self.format == Format::Metis {
            self.sorter.push(Entry::new(v, u, weight, update.op.sign()))?;
        }
        self.sorter.push(Entry::new(u, v, weight, update.op.sign()))
    }

    /// Reads the edges twice: once for what the header says of them, and once to write them.
    pub(super) fn write<W: Write>(
        self,
        out: &mut RecordWriter<W>,
        vertices: u32,
        labels: &Labels,
    ) -> Result<(), Error> {
        let Self { format, weighted, sorter } = self;
        let entries = sorter.finish().map_err(Error::Write)?;
        let (mut edges, mut whole, mut overdeleted) = (0, true, None);
        let survey = |entry: Entry| {
            let [u, v] = entry.ends();
            edges += u64::from(u < v);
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
        let graph = Remaining { format, vertices, edges, weighted, whole, entries };
        match format {
            Format::Metis => graph.write_lists(out),
            Format::Pajek => {
                write_vertices(out, vertices, labels).and_then(|()| graph.write_rows(out))
            }
            _ => graph.write_rows(out),
        }
        .map_err(Error::Write)
    }
}

struct Remaining {
    format: Format,
    vertices: u32,
    edges: u64,
    weighted: bool,
    /// Whether every weight is written as an integer.
    whole: bool,
    entries: Sorted,
}

impl Remaining {
    fn header(&self) -> String {
        let (n, m) = (self.vertices, self.edges);
        let matrix =
            |field| format!("%%MatrixMarket matrix coordinate {field} symmetric\n{n} {n} {m}");
        match (self.format, self.weighted) {
            (Format::MatrixMarket, false) => matrix("pattern"),
            (Format::MatrixMarket, true) => matrix(if self.whole { "integer" } else { "real" }),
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
        self.entries.for_each(|entry| {
            let [u, v] = entry.ends().map(|end| u64::from(end) + 1);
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
        self.entries.for_each(|entry| {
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
