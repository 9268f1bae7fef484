//! Rewrites a graph in another format.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;

use graphsketch::formats::{Batch, Format, GraphWriter, Labels, Numbering, Reader};
use graphsketch::{Guarantee, Stats, Update, Vertex};

use crate::console;
use crate::failure::{Failure, Result};
use crate::options::{InputOptions, Output, format_parser};
use crate::output_file::{OutputFile, Stopped, Written, foreign_format, is_same_place};
use crate::stream::{Stream, Summary};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Convert(Args),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        let Self::Convert(args) = self;
        args.run()
    }
}

/// Rewrite a graph in another format
///
/// edges, csv, dyngraph, zeppelin and zeppelin-text keep the stream, with its order and deletions.
/// konect, mtx, metis, dimacs and pajek hold the graph that remains at the end, which is sorted in
/// the temporary folder if it is large. Weights and times are kept where the input names them and
/// the output has a place.
#[derive(clap::Args)]
#[command(after_help = "Example:
  graphsketch convert links.csv -o links.mtx --write-labels links.labels")]
#[command(mut_arg("output", |o| o.required(true).help("The file to write, or `-` for standard output")))]
pub(crate) struct Args {
    #[command(flatten)]
    input: InputOptions,
    /// The format to write [default: from the output's name, else edges]
    #[arg(long, value_name = "F", value_parser = format_parser())]
    to: Option<Format>,
    /// Take the third column of a bare list as weights
    #[arg(long)]
    weighted: bool,
    /// Join every two members of a hyperedge, and not just its first to the others
    #[arg(long)]
    cliques: bool,
    /// Keep integer ids as vertex numbers; the unused numbers below them become isolated vertices
    #[arg(long, conflicts_with = "labels")]
    keep_ids: bool,
    /// Write the label of each numbered vertex to this file, one a line
    #[arg(long, value_name = "FILE")]
    write_labels: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Args {
    fn run(self) -> Result<()> {
        let (Some(path), Some(file)) = (&self.output.output, self.output.file(&self.input)?) else {
            return Err(Failure::usage("say where to write with -o FILE"));
        };
        if let Some(ending) = foreign_format(path).filter(|_| self.to.is_none()) {
            return Err(Failure::usage(format!(
                ".{ending} files are not written; most graph tools read .csv, .net or .mtx"
            )));
        }
        let format = self.to.unwrap_or_else(|| Format::for_output(path));
        if self.weighted && !format.holds_weights() {
            return Err(Failure::usage(format!("the {format} format has no place for weights")));
        }
        if self.write_labels.as_deref().is_some_and(|list| is_same_place(list, path)) {
            return Err(Failure::usage("-o and --write-labels name the same file"));
        }
        let inputs = self.input.paths();
        let list = self.write_labels.as_deref().map(|path| OutputFile::new(path, &inputs));
        let list = list.transpose()?;

        let numbering = if self.keep_ids { Numbering::Stable } else { Numbering::Compact };
        let stream = Stream::open_with(&self.input, |reader| {
            let reader = reader.numbering(numbering).named_values(true).weights(self.weighted);
            reader.cliques(self.cliques).hyperedges(format == Format::Hmetis)
        })?;
        let mut summary = None;
        file.write(|out| {
            let summary = summary.insert(self.copy(stream, format, out)?);
            // The list comes before the graph is put in place, so that no graph is left without it.
            let Some(list) = list else { return Ok(()) };
            let labels = &summary.labels;
            let mut vertices = 0..labels.len();
            Ok(list.records(|out| Ok(vertices.try_for_each(|v| out.label(labels.get(v)).end())?))?)
        })?;
        let Some(summary) = summary else { return Ok(()) };
        if self.write_labels.is_none() && loses_labels(format, &summary.labels) {
            let or = if self.keep_ids { "" } else { ", and --keep-ids numbers by integer ids" };
            console::note(format!(
                "the vertices were renumbered; --write-labels FILE keeps their labels{or}"
            ));
        }
        let answer = summary.answer(Guarantee::Exact, "copy", Stats::default());
        self.output.print(&answer.field("format", format.name()))
    }

    fn copy(
        &self,
        mut stream: Stream,
        format: Format,
        out: &mut dyn Write,
    ) -> std::result::Result<Summary, Stopped> {
        let mut copy = Conversion::new(stream.reader(), format, out)?;
        let stopped = stream.until(|batch, _| {
            let written = match format {
                Format::Hmetis => copy.hyperedges(*batch),
                _ => copy.updates(
                    batch.updates(),
                    batch.weights(),
                    batch.times(),
                    batch.reader().labels(),
                ),
            };
            Ok(written.err().map_or(ControlFlow::Continue(()), ControlFlow::Break))
        })?;
        stopped.map_or(Ok(()), Err)?;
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
struct Conversion<'a> {
    writer: GraphWriter<&'a mut dyn Write>,
    format: Format,
    /// For a format without a vertex count: which vertices have been written.
    named: Vec<bool>,
    last_time: f64,
    /// Whether a weight was not a positive integer.
    fractional: bool,
}

impl<'a> Conversion<'a> {
    fn new(
        reader: &Reader,
        format: Format,
        out: &'a mut dyn Write,
    ) -> std::result::Result<Self, Stopped> {
        let kept = |present: bool, held: bool, what: &str| {
            if present && !held {
                console::warn(format!("the {format} format has no place for the {what}"));
            }
            present && held
        };
        let writer = GraphWriter::builder(format)
            .weights(kept(reader.has_weights(), format.holds_weights(), "weights"))
            .times(kept(reader.has_times(), format.holds_labels(), "times"))
            .deletions(reader.can_delete())
            .build(out)?;
        Ok(Self { writer, format, named: Vec::new(), last_time: 0.0, fractional: false })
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
                console::note(format!(
                    "isolated vertices ({isolated}) are written as loops, to keep them"
                ));
            }
        }
        if self.fractional && self.format == Format::Metis {
            console::warn("some weights are not positive integers, which METIS itself requires");
        }
        Ok(self.writer.finish_labelled(labels).map(drop)?)
    }
}
