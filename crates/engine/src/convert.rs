//! Rewrites a graph in another format.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use graphsketch_formats::{Batch, Format, GraphWriter, Labels, Numbering, Reader};
use graphsketch_model::{Guarantee, Stats, Update, Vertex};
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::Form;
use crate::input::source::Source;
use crate::input::stream::Stream;
use crate::input::summary::Summary;
use crate::output::{Stopped, Written, foreign_format, is_same_place};
use crate::table::{Row, Table};

/// Where and how [`Engine::convert`] writes.
#[derive(Clone, Debug)]
pub struct Conversion {
    path: PathBuf,
    how: How,
}

#[derive(Clone, Debug, Default)]
struct How {
    to: Option<Format>,
    cliques: bool,
    keep_ids: bool,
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
    });
    setters!(optional how {
        /// The format to write: by default that of the path's name, or else an edge list.
        to: Format,
        /// Writes the label of each numbered vertex to this file, one a line.
        write_labels: PathBuf,
    });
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
        self.run(|| self.rewrite(source, &conversion.path, &conversion.how))
    }

    fn rewrite(&self, source: &Source, path: &Path, how: &How) -> Result<Answer<Converted>> {
        let (file, weighted) = (self.output(path, source)?, self.options.weighted);
        if let Some(ending) = foreign_format(path).filter(|_| how.to.is_none()) {
            return Err(Error::usage(format!(
                ".{ending} files are not written; most graph tools read .csv, .net or .mtx"
            )));
        }
        let format = how.to.unwrap_or_else(|| Format::for_output(path));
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
        let stream = Stream::open(self, source, Form::Plain, |reader| {
            let reader = reader.numbering(numbering).named_values(true).weights(weighted);
            reader.cliques(how.cliques).hyperedges(format == Format::Hmetis)
        })?;
        let mut summary = Summary::default();
        file.fill(|out| {
            summary = self.copy(stream, format, out)?;
            // The list comes before the graph is put in place, so that no graph is left without it.
            let (Some(list), count) = (list, summary.labels.len()) else { return Ok(()) };
            Ok(list.write(&Table::new(Vertex::COLUMNS, &summary.labels, move |emit| {
                (0..count).try_for_each(|vertex| vertex.emit(emit))
            }))?)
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

    fn copy(
        &self,
        mut stream: Stream<'_>,
        format: Format,
        out: &mut dyn Write,
    ) -> std::result::Result<Summary, Stopped> {
        let (mut copy, mut written) = (Copier::new(self, stream.reader(), format, out)?, Ok(()));
        stream.until(&mut |chunk| {
            written = match chunk.batch {
                Some(batch) if format == Format::Hmetis => copy.hyperedges(batch),
                Some(it) => copy.updates(chunk.updates, it.weights(), it.times(), chunk.labels),
                None => {
                    let weights: Vec<_> = chunk.weighted.iter().map(|it| it.weight).collect();
                    copy.updates(chunk.updates, &weights, &[], chunk.labels)
                }
            };
            Ok(if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        written?;
        let summary = stream.finish();
        copy.finish(&summary.labels)?;
        Ok(summary)
    }
}

/// Whether the format numbers the vertices otherwise than the input labels them.
fn loses_labels(format: Format, labels: &Labels) -> bool {
    let first = u32::from(!format.holds_stream());
    let mut vertices = 0..labels.len();
    !format.holds_labels()
        && format != Format::Pajek
        && vertices.any(|vertex| labels.get(vertex).to_string() != (vertex + first).to_string())
}

/// A writer, and what must be said or added when it is done.
struct Copier<'a> {
    engine: &'a Engine,
    writer: GraphWriter<&'a mut dyn Write>,
    format: Format,
    /// For a format without a vertex count: which vertices have been written.
    named: Vec<bool>,
    last_time: f64,
    /// Whether a weight was not a positive integer.
    fractional: bool,
}

impl<'a> Copier<'a> {
    fn new(
        engine: &'a Engine,
        reader: &Reader,
        format: Format,
        out: &'a mut dyn Write,
    ) -> std::result::Result<Self, Stopped> {
        let kept = |present: bool, held: bool, what: &str| {
            if present && !held {
                engine.warn(format!("the {format} format has no place for the {what}"));
            }
            present && held
        };
        let writer = GraphWriter::builder(format)
            .weights(kept(reader.has_weights(), format.holds_weights(), "weights"))
            .times(kept(reader.has_times(), format.holds_labels(), "times"))
            .deletions(reader.can_delete())
            .build(out)?;
        Ok(Self { engine, writer, format, named: Vec::new(), last_time: 0.0, fractional: false })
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
        self.fractional |= weights.iter().any(|weight| *weight < 1.0 || weight.fract() != 0.0);
        Ok(self.writer.write_labelled(updates, weights, times, labels)?)
    }

    fn hyperedges(&mut self, batch: Batch<'_>) -> Written {
        let indices = 0..batch.hyperedges().len();
        let weights: Vec<_> = indices.map_while(|index| batch.hyperedge_weight(index)).collect();
        Ok(self.writer.write_hyperedges(batch.hyperedges(), &weights)?)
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
        if self.fractional && self.format == Format::Metis {
            self.engine.warn("some weights are not positive integers, which METIS itself requires");
        }
        Ok(self.writer.finish_labelled(labels).map(drop)?)
    }
}
