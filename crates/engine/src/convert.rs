//! Rewrites a graph in another format.

mod largest;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use graphsketch_formats::{Batch, Format, GraphWriter, GraphWriterBuilder, Labels, Numbering};
use graphsketch_model::{Guarantee, HyperUpdate, Stats, Update, Vertex};
use serde::{Deserialize, Serialize};

use self::largest::{Largest, Rereadable};
use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, ErrorKind, Result};
use crate::input::chunk::{Chunk, Form};
use crate::input::source::Source;
use crate::input::stream::{Pass, Stream};
use crate::input::summary::Summary;
use crate::output::{Stopped, Written, foreign_format, inner_ending, is_same_place};
use crate::table::{Row, Table};

/// Where and how [`Engine::convert`] writes.
#[derive(Clone, Debug)]
pub struct Conversion {
    pub(crate) path: PathBuf,
    how: How,
}

#[derive(Clone, Debug, Default)]
struct How {
    to: Option<Format>,
    cliques: bool,
    keep_ids: bool,
    largest_component: bool,
    portable: bool,
    write_labels: Option<PathBuf>,
}

impl Conversion {
    /// Writes to `path`, where `-` is standard output.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().to_owned(), how: How::default() }
    }

    setters!(how {
        /// Joins every two members of a hyperedge, and not just its first to the others.
        cliques: bool,
        /// Keeps integer ids as vertex numbers. The unused numbers below them become isolated
        /// vertices.
        keep_ids: bool,
        /// Keeps only the largest component, or the first of several that are equally large. The
        /// input is read again for this, so a pipe is first copied to a temporary file.
        largest_component: bool,
        /// Writes what the format's own tools expect, even where that drops something: each edge
        /// once for GraphZeppelin, a pair's lightest edge for METIS and Matrix Market, two arcs an
        /// edge in a `.gr` file, and no comment in CSV.
        portable: bool,
    });
    setters!(optional how {
        /// The format to write: by default that of the path's name, or else an edge list.
        to: Format,
        /// Writes the label of each numbered vertex to this file, one a line.
        write_labels: PathBuf,
    });

    pub(crate) fn format(&self) -> Format {
        self.how.to.unwrap_or_else(|| Format::for_output(&self.path))
    }

    /// The settings of a writer for this destination. It warns if the name promises something else.
    pub(crate) fn writer(&self, engine: &Engine) -> GraphWriterBuilder {
        let (format, portable) = (self.format(), self.how.portable);
        let promises_arcs = format == Format::Dimacs && inner_ending(&self.path) == "gr";
        if promises_arcs && !portable {
            engine.warn(
                "this .gr file begins with `p edge`, where shortest-path solvers expect `p sp` and \
                 arcs; --portable writes that",
            );
        }
        let builder = GraphWriter::builder(format).header_row(engine.options.output_header);
        builder.portable(portable).arcs(promises_arcs && portable)
    }
}

/// A graph that was rewritten.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Converted {
    /// The name of the format that was written.
    pub format: String,
}

impl Engine {
    /// Rewrites a graph in another format. Weights and times are kept where the input names them
    /// and the output has a place; [`weighted`](Self::weighted) takes a bare list's third column.
    ///
    /// # Errors
    ///
    /// If the input is wrong, the format cannot hold it, or the file cannot be written.
    pub fn convert(&self, source: &Source, conversion: &Conversion) -> Result<Answer<Converted>> {
        self.run(|| self.rewrite(source, conversion))
    }

    fn rewrite(&self, source: &Source, conversion: &Conversion) -> Result<Answer<Converted>> {
        let (path, how) = (&*conversion.path, &conversion.how);
        let (file, weighted) = (self.output(path, source)?, self.options.weighted);
        if let Some(ending) = foreign_format(path).filter(|_| how.to.is_none()) {
            return Err(Error::usage(format!(
                ".{ending} files are not written; most graph tools read .csv, .net or .mtx"
            )));
        }
        let format = conversion.format();
        if weighted && !format.holds_weights() {
            return Err(Error::usage(format!("the {format} format has no place for weights")));
        }
        if how.write_labels.as_deref().is_some_and(|list| is_same_place(list, path)) {
            return Err(Error::usage("-o and --write-labels name the same file"));
        }
        // A list of labels has no header, since `--labels` would read it as a vertex.
        let bare = self.clone().output_header(false);
        let list = how.write_labels.as_deref().map(|path| bare.output(path, source)).transpose()?;

        let numbering = if how.keep_ids { Numbering::Stable } else { Numbering::Compact };
        let copies = how.largest_component.then(|| Rereadable::of(source)).transpose()?;
        let source = copies.as_ref().map_or(source, |copies| &copies.source);
        let largest =
            how.largest_component.then(|| Largest::of(self, source, how.keep_ids)).transpose()?;
        let mut stream = Stream::open(self, source, Form::Plain, |reader| {
            let reader = reader.numbering(numbering).named_values(true).weights(weighted);
            reader.cliques(how.cliques).hyperedges(format == Format::Hmetis)
        })?;
        if let Some(largest) = &largest {
            stream.pass = Pass::after(largest.passes());
        }
        let mut summary = Summary::default();
        file.fill(|out| {
            let mut copier = Copier::new(self, &stream, conversion, out)?;
            copier.drops_loops = source.reading.filters() && format.holds_stream();
            summary = copier.copy(stream, largest)?;
            // The list comes before the graph is put in place, so that no graph is left without it.
            let (Some(list), count) = (list, summary.labels.len()) else { return Ok(()) };
            let table = Table::new(Vertex::COLUMNS, &summary.labels, move |emit| {
                (0..count).try_for_each(|vertex| vertex.emit(emit))
            });
            match list.write(&table) {
                // Whoever has seen enough of the labels still wants the graph.
                Err(error) if error.kind() == ErrorKind::ClosedPipe => Ok(()),
                outcome => Ok(outcome?),
            }
        })?;
        if how.write_labels.is_none() && loses_labels(format, &summary.labels) {
            let or = if how.keep_ids { "" } else { ", and --keep-ids numbers by integer ids" };
            self.note(format!(
                "the vertices were renumbered; --write-labels FILE keeps their labels{or}"
            ));
        }
        let basis = summary.basis(Guarantee::Exact, "copy", Stats::default());
        Ok(basis.answer(Converted { format: format.name().to_owned() }))
    }
}

/// Whether the format numbers the vertices otherwise than the input labels them.
fn loses_labels(format: Format, labels: &Labels) -> bool {
    let first = u32::from(!format.holds_stream());
    let mut vertices = 0..labels.len();
    !format.holds_labels()
        && format != Format::Pajek
        && vertices.any(|vertex| labels.get(vertex).integer() != Some((vertex + first).into()))
}

/// A writer, and what must be said or added when it is done.
struct Copier<'a> {
    engine: &'a Engine,
    writer: GraphWriter<&'a mut dyn Write>,
    format: Format,
    /// For a format without a vertex count: which vertices have been written.
    named: Vec<bool>,
    last_time: f64,
    /// Whether to leave out loops. Each edge that is filtered out leaves two behind.
    drops_loops: bool,
}

impl<'a> Copier<'a> {
    fn new(
        engine: &'a Engine,
        stream: &Stream<'_>,
        conversion: &Conversion,
        out: &'a mut dyn Write,
    ) -> std::result::Result<Self, Stopped> {
        let format = conversion.format();
        // Under `last_wins` only the edges that remain arrive, without times.
        let (reader, is_stream) = (stream.reader(), !stream.is_netted());
        let kept = |present: bool, held: bool, what: &str| {
            if present && !held {
                engine.warn(format!("the {format} format has no place for the {what}"));
            }
            present && held
        };
        let writer = conversion
            .writer(engine)
            .weights(kept(reader.has_weights(), format.holds_weights(), "weights"))
            .times(kept(reader.has_times() && is_stream, format.holds_labels(), "times"))
            .deletions(reader.can_delete() && is_stream)
            .build(out)?;
        Ok(Self { engine, writer, format, named: Vec::new(), last_time: 0.0, drops_loops: false })
    }

    /// Writes the stream, or its part in the `largest` component, and completes the file.
    fn copy(
        mut self,
        mut stream: Stream<'_>,
        mut largest: Option<Largest>,
    ) -> std::result::Result<Summary, Stopped> {
        let mut written = Ok(());
        stream.until(&mut |chunk| {
            written = self.chunk(chunk, largest.as_mut());
            Ok(if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        written?;
        let mut summary = stream.finish();
        if let Some(labels) = largest.and_then(Largest::into_labels) {
            (summary.vertices, summary.labels) = (labels.len(), Arc::new(labels));
        }
        self.finish(&summary.labels)?;
        Ok(summary)
    }

    fn chunk(&mut self, chunk: &Chunk<'_>, mut largest: Option<&mut Largest>) -> Written {
        if let Some(batch) = chunk.batch.filter(|_| self.format == Format::Hmetis) {
            return self.hyperedges(batch, largest);
        }
        let derived: Vec<_> = chunk.weighted.iter().map(|it| it.weight).collect();
        let (weights, times) =
            chunk.batch.map_or((&derived[..], &[][..]), |it| (it.weights(), it.times()));
        if largest.is_none() && !self.drops_loops {
            return self.updates(chunk.updates, weights, times, chunk.labels);
        }
        let (mut updates, mut values) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (index, &update) in chunk.updates.iter().enumerate() {
            let mut kept =
                |end| largest.as_mut().map_or(Some(end), |it| it.vertex(end, chunk.labels));
            if let Some((u, v)) =
                kept(update.u).zip(kept(update.v)).filter(|(u, v)| u != v || !self.drops_loops)
            {
                updates.push(Update { u, v, ..update });
                values[0].extend(weights.get(index));
                values[1].extend(times.get(index));
            }
        }
        let labels = largest.as_deref().and_then(Largest::labels).unwrap_or(chunk.labels);
        self.updates(&updates, &values[0], &values[1], labels)
    }

    fn updates(
        &mut self,
        updates: &[Update],
        weights: &[f64],
        times: &[f64],
        labels: &Labels,
    ) -> Written {
        // Ids with gaps may run to billions, and none of them is an isolated vertex.
        if self.format.holds_labels() && !labels.has_gaps() {
            self.named.resize(labels.len() as usize, false);
            for &Update { u, v, .. } in updates {
                (self.named[u as usize], self.named[v as usize]) = (true, true);
            }
        }
        self.last_time = times.last().copied().unwrap_or(self.last_time);
        Ok(self.writer.write_labelled(updates, weights, times, labels)?)
    }

    fn hyperedges(&mut self, batch: Batch<'_>, mut largest: Option<&mut Largest>) -> Written {
        for (index, hyperedge) in batch.hyperedges().iter().enumerate() {
            let labels = batch.reader().labels();
            let kept =
                |&member| largest.as_mut().map_or(Some(member), |it| it.vertex(member, labels));
            if let Some(members) = hyperedge.members.iter().map(kept).collect() {
                let (one, weight) =
                    (HyperUpdate { members, op: hyperedge.op }, batch.hyperedge_weight(index));
                self.writer.write_hyperedges(&[one], weight.as_slice())?;
            }
        }
        Ok(())
    }

    fn finish(mut self, labels: &Labels) -> Written {
        if self.format.holds_labels() && !labels.has_gaps() {
            let unnamed = |vertex: &Vertex| self.named.get(*vertex as usize) != Some(&true);
            let mut isolated = 0;
            for vertex in (0..labels.len()).filter(unnamed) {
                let row = [Update::insert(vertex, vertex)];
                self.writer.write_labelled(&row, &[1.0], &[self.last_time], labels)?;
                isolated += 1;
            }
            if isolated > 0 {
                self.engine.note(format!(
                    "isolated vertices ({isolated}) are written as loops, to keep them"
                ));
            }
        }
        let (_, warnings) = self.writer.finish_with_warnings(labels)?;
        warnings.iter().for_each(|warning| self.engine.warn(warning));
        Ok(())
    }
}
