use std::io::{self, Write};

use graphsketch_model::{HyperUpdate, MAX_VERTICES, Op, Update};

use super::final_graph::FinalGraph;
use super::records::{RecordStyle, RecordWriter};
use super::repeats::Repeats;
use super::rows::hyperedge_row;
use super::scratch::Scratch;
use super::settings::GraphWriterBuilder;
use crate::{Error, Format, Labels};

/// Writes a stream of updates in any [`Format`] but lists of neighbours and matrices.
///
/// Edge lists, CSV, JSON lines, Parquet, DynGraphLab and
/// GraphZeppelin files hold the stream itself, and hMETIS files its
/// hyperedges. The other formats hold the graph that remains at the end, without loops or repeats.
/// That is sorted in 24 MiB, and beyond it in a file in the system's temporary folder.
///
/// ```
/// use graphsketch_formats::{Format, GraphWriter};
/// use graphsketch_formats::model::Update;
///
/// let mut writer = GraphWriter::builder(Format::Metis).build(Vec::new())?;
/// writer.write(&[Update::insert(0, 1), Update::insert(1, 2), Update::delete(0, 1)], &[], &[])?;
/// assert_eq!(writer.finish()?, b"3 1\n\n3\n2\n");
/// # Ok::<(), graphsketch_formats::Error>(())
/// ```
#[derive(Debug)]
pub struct GraphWriter<W = io::Sink> {
    settings: GraphWriterBuilder,
    out: RecordWriter<W>,
    body: Body,
    /// One more than the largest vertex, and the rows written.
    vertices: u32,
    rows: u64,
    /// For a format that toggles: a sample of the edges, with their copies.
    repeats: Option<Repeats>,
    /// Whether some weight is not a positive integer.
    fractional: bool,
}

#[derive(Debug)]
enum Body {
    Direct,
    /// The rows wait in a file until the header's counts are known.
    Spooled(RecordWriter<Scratch>),
    Final(FinalGraph),
}

impl GraphWriter {
    /// The settings for a file of this format, without weights or times.
    pub fn builder(format: Format) -> GraphWriterBuilder {
        GraphWriterBuilder {
            format,
            vertices: None,
            updates: None,
            weights: false,
            times: false,
            deletions: true,
            portable: false,
            arcs: false,
            header_row: false,
        }
    }
}

impl GraphWriterBuilder {
    /// Starts writing to `out`.
    ///
    /// # Errors
    ///
    /// If the format has no place for the weights or times, or writing fails.
    pub fn build<W: Write>(self, out: W) -> Result<GraphWriter<W>, Error> {
        let format = self.format;
        if matches!(format, Format::Adjacency | Format::Matrix) {
            return Err(Error::Unwritable(format!(
                "the {format} format is not written; write metis or mtx"
            )));
        }
        for (wanted, held, what) in [
            (self.weights, format.holds_weights(), "weights"),
            (self.times, format.holds_labels(), "times"),
        ] {
            if wanted && !held {
                return Err(Error::Unwritable(format!(
                    "the {format} format has no place for {what}; write an edge list or CSV"
                )));
            }
        }
        let out = match format {
            _ if format.holds_labels() => RecordWriter::new(out, RecordStyle::of(format)),
            _ => RecordWriter::spaced(out),
        };
        let body = match format {
            _ if (!format.holds_stream() && format != Format::Hmetis)
                || (self.toggles() && self.portable) =>
            {
                Body::Final(FinalGraph::new(self.clone()))
            }
            _ if format.holds_labels() || self.vertices.and(self.updates).is_some() => Body::Direct,
            _ => Body::Spooled(RecordWriter::spaced(Scratch::new().map_err(Error::Write)?)),
        };
        let mut writer = GraphWriter {
            vertices: self.vertices.unwrap_or(0),
            repeats: (self.toggles() && !self.portable).then(Repeats::default),
            fractional: false,
            settings: self,
            out,
            body,
            rows: 0,
        };
        if let Body::Direct = writer.body {
            let rows = writer.settings.updates.unwrap_or(0);
            writer.settings.header(&mut writer.out, writer.vertices, rows).map_err(Error::Write)?;
        }
        Ok(writer)
    }
}

impl<W: Write> GraphWriter<W> {
    /// Writes updates whose vertices are their own labels. `weights` and `times` run parallel to
    /// them if the builder asked for them, and are otherwise ignored.
    ///
    /// # Errors
    ///
    /// If an update breaks a promise made to the builder, a value is missing or not finite, or
    /// writing fails.
    pub fn write(
        &mut self,
        updates: &[Update],
        weights: &[f64],
        times: &[f64],
    ) -> Result<(), Error> {
        self.write_labelled(updates, weights, times, &Labels::default())
    }

    /// As [`write`](Self::write), with these labels if the format [holds
    /// labels](Format::holds_labels).
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    pub fn write_labelled(
        &mut self,
        updates: &[Update],
        weights: &[f64],
        times: &[f64],
        labels: &Labels,
    ) -> Result<(), Error> {
        let weights = checked(weights, self.settings.weights, updates.len(), "weight")?;
        let times = checked(times, self.settings.times, updates.len(), "time")?;
        if self.rows == 0 && self.settings.format == Format::JsonLines {
            self.out.typed_for(labels);
        }
        self.note_weights(weights);
        self.repeats.iter_mut().for_each(|repeats| repeats.add(updates));
        let values = |index: usize| [weights.get(index).copied(), times.get(index).copied()];
        if self.settings.format == Format::Hmetis {
            let mut numbered = updates.iter().enumerate();
            return numbered.try_for_each(|(index, it)| {
                self.hyperedge(&[it.u, it.v], it.op, values(index)[0])
            });
        }
        // The updates before one that is refused are still written.
        let before = self.rows;
        let admitted = updates.iter().try_for_each(|it| self.admit(it.u.max(it.v), it.op));
        let updates = &updates[..(self.rows - before) as usize];
        match &mut self.body {
            Body::Direct => self.settings.rows(&mut self.out, updates, values, labels),
            Body::Spooled(spool) => self.settings.rows(spool, updates, values, labels),
            Body::Final(graph) => updates
                .iter()
                .enumerate()
                .try_for_each(|(index, &it)| graph.add(it, values(index)[0])),
        }
        .map_err(Error::Write)?;
        admitted
    }

    /// Writes hyperedges to an hMETIS file. `weights` runs parallel to them if the builder asked
    /// for it, and is otherwise ignored.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write), and for a deletion, an empty hyperedge or another format.
    pub fn write_hyperedges(
        &mut self,
        hyperedges: &[HyperUpdate],
        weights: &[f64],
    ) -> Result<(), Error> {
        let weights = checked(weights, self.settings.weights, hyperedges.len(), "weight")?;
        self.note_weights(weights);
        let mut numbered = hyperedges.iter().enumerate();
        numbered.try_for_each(|(index, one)| {
            self.hyperedge(&one.members, one.op, weights.get(index).copied())
        })
    }

    fn note_weights(&mut self, weights: &[f64]) {
        self.fractional |= matches!(self.settings.format, Format::Metis | Format::Hmetis)
            && weights.iter().any(|weight| *weight < 1.0 || weight.fract() != 0.0);
    }

    fn hyperedge(&mut self, members: &[u32], op: Op, weight: Option<f64>) -> Result<(), Error> {
        let cause = match (self.settings.format, members.iter().max(), op) {
            (Format::Hmetis, Some(&largest), Op::Insert) => {
                self.admit(largest, op)?;
                let written = match &mut self.body {
                    Body::Spooled(spool) => hyperedge_row(spool, members, weight),
                    _ => hyperedge_row(&mut self.out, members, weight),
                };
                return written.map_err(Error::Write);
            }
            (Format::Hmetis, None, _) => "a hyperedge has no members",
            (Format::Hmetis, ..) => "the hmetis format has no place for deletions",
            _ => "only the hmetis format holds hyperedges",
        };
        Err(Error::Unwritable(cause.into()))
    }

    /// Checks a row against the builder's promises, and counts it.
    #[inline]
    fn admit(&mut self, largest: u32, op: Op) -> Result<(), Error> {
        let limit = self.settings.vertices.unwrap_or(MAX_VERTICES).min(MAX_VERTICES);
        if largest >= limit {
            return Err(Error::Unwritable(format!("vertex {largest} is not below {limit}")));
        }
        if op == Op::Delete && !self.settings.deletions {
            return Err(Error::Unwritable("a stream that was to have no deletions has one".into()));
        }
        (self.vertices, self.rows) = (self.vertices.max(largest + 1), self.rows + 1);
        Ok(())
    }

    /// Completes the file, and gives the destination back.
    ///
    /// # Errors
    ///
    /// If the count of updates is not the promised one, an edge of a final graph has been deleted
    /// more often than inserted, or writing fails.
    pub fn finish(self) -> Result<W, Error> {
        self.finish_labelled(&Labels::default())
    }

    /// As [`finish`](Self::finish). A header counts all of `labels`, and Pajek names its vertices
    /// by them.
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish).
    pub fn finish_labelled(self, labels: &Labels) -> Result<W, Error> {
        self.finish_with_warnings(labels).map(|(out, _)| out)
    }

    /// As [`finish_labelled`](Self::finish_labelled). It also says, a sentence each, where the
    /// format's own tools would refuse the file or read another graph from it.
    ///
    /// # Errors
    ///
    /// As [`finish`](Self::finish).
    pub fn finish_with_warnings(mut self, labels: &Labels) -> Result<(W, Vec<String>), Error> {
        let mut warnings = self.warnings(labels);
        self.vertices = self.vertices.max(labels.len());
        if let Some(promised) = self.settings.updates.filter(|&promised| promised != self.rows) {
            return Err(Error::Unwritable(format!(
                "{promised} updates were promised, and {} written",
                self.rows
            )));
        }
        match std::mem::replace(&mut self.body, Body::Direct) {
            Body::Direct => self.out.finish(),
            Body::Spooled(spool) => spool.finish().and_then(|rows| {
                self.settings.header(&mut self.out, self.vertices, self.rows)?;
                let mut out = self.out.finish()?;
                rows.copy_to(&mut out).map(|()| out)
            }),
            Body::Final(graph) => {
                warnings.extend(graph.write(&mut self.out, self.vertices, labels)?);
                self.out.finish()
            }
        }
        .map(|out| (out, warnings))
        .map_err(Error::Write)
    }

    fn warnings(&self, labels: &Labels) -> Vec<String> {
        let GraphWriterBuilder { format, vertices, portable, .. } = self.settings;
        let mut warnings = Vec::new();
        if let Some(edge) = self.repeats.as_ref().and_then(Repeats::example) {
            let [u, v] = [edge.u, edge.v].map(|end| labels.get(end).escaped());
            warnings.push(format!(
                "some edges, such as {u} {v}, are repeated or reversed; GraphZeppelin takes a second \
                 insertion for a deletion, so pass --portable to write each edge once"
            ));
        }
        if self.fractional {
            let tool = if format == Format::Metis { "METIS" } else { "hMETIS" };
            warnings.push(format!(
                "some weights are not positive integers, which {tool} itself requires"
            ));
        }
        if format == Format::Csv && vertices > Some(0) && !portable {
            warnings.push(
                "the CSV file begins with a comment that counts the vertices, which other tools take \
                 for the header; --portable leaves it out"
                    .into(),
            );
        }
        warnings
    }
}

/// The values, if they are wanted, once it is clear that every update has a finite one.
fn checked<'a>(
    values: &'a [f64],
    wanted: bool,
    updates: usize,
    what: &str,
) -> Result<&'a [f64], Error> {
    match wanted {
        false => Ok(&[]),
        true if values.len() == updates && values.iter().all(|value| value.is_finite()) => {
            Ok(values)
        }
        true => Err(Error::Unwritable(format!("every update needs a finite {what}"))),
    }
}
