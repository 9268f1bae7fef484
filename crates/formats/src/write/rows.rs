//! The headers and rows of the formats that are written as the stream goes by.

use std::io::{self, Write};

use graphsketch_model::{Op, Update, Vertex};

use super::records::RecordWriter;
use super::settings::GraphWriterBuilder;
use crate::stream::zeppelin::record;
use crate::{Format, Label, Labels};

/// The updates that are prepared before any of them is written.
const TOGETHER: usize = 256;

impl GraphWriterBuilder {
    /// Writes what stands above `rows` rows on `n` vertices.
    pub(super) fn header<W: Write>(
        &self,
        out: &mut RecordWriter<W>,
        n: u32,
        rows: u64,
    ) -> io::Result<()> {
        let GraphWriterBuilder { format, vertices, weights, times, deletions, .. } = *self;
        if let Some(count @ 1..) = vertices
            .filter(|_| format == Format::Edges || (format == Format::Csv && !self.portable))
        {
            out.verbatim(format!("# vertices: 0 to {}", count - 1)).end()?;
        }
        let (source, columns) = match format {
            Format::Zeppelin => {
                return out.bytes(&[&n.to_le_bytes()[..], &rows.to_le_bytes()].concat());
            }
            Format::ZeppelinText => return out.integer(n.into()).integer(rows).end(),
            Format::DynGraph => return out.verbatim("#").integer(n.into()).integer(rows).end(),
            Format::Hmetis if weights => {
                return out.integer(rows).integer(n.into()).integer(1).end();
            }
            Format::Hmetis => return out.integer(rows).integer(n.into()).end(),
            Format::JsonLines | Format::Parquet => {
                let all = [
                    ("source", true),
                    ("target", true),
                    ("weight", weights),
                    ("time", times),
                    ("op", deletions),
                ];
                out.columns(
                    &all.iter().filter(|one| one.1).map(|one| one.0).collect::<Vec<_>>(),
                    false,
                );
                return Ok(());
            }
            _ if self.is_table() => (
                "Source",
                [("Target", true), ("Weight", weights), ("Time", times), ("Op", deletions)],
            ),
            _ => {
                ("# source", [("target", true), ("weight", weights), ("time", times), ("", false)])
            }
        };
        out.verbatim(source);
        columns.iter().filter(|column| column.1).for_each(|column| _ = out.verbatim(column.0));
        out.end()
    }

    /// Writes updates in a format that holds a row for each. `values` gives the weight and the time
    /// at an index.
    pub(super) fn rows<W: Write>(
        &self,
        out: &mut RecordWriter<W>,
        updates: &[Update],
        values: impl Fn(usize) -> [Option<f64>; 2],
        labels: &Labels,
    ) -> io::Result<()> {
        let (mut records, mut ends) = (Vec::new(), Vec::new());
        for (start, updates) in (0..).step_by(TOGETHER).zip(updates.chunks(TOGETHER)) {
            if self.format == Format::Zeppelin {
                records.clear();
                records.extend(updates.iter().map(record));
                out.bytes(records.as_flattened())?;
                continue;
            }
            // Finding a label waits for memory, and in a loop of its own the waits overlap.
            ends.clear();
            if self.format.holds_labels() {
                ends.extend(updates.iter().map(|it| [labels.get(it.u), labels.get(it.v)]));
            }
            for (index, &update) in updates.iter().enumerate() {
                self.row(out, update, values(start + index), ends.get(index))?;
            }
        }
        Ok(())
    }

    /// Writes one update. `ends` are the labels, if the format holds them.
    #[inline(always)]
    pub(super) fn row<W: Write>(
        &self,
        out: &mut RecordWriter<W>,
        update: Update,
        values: [Option<f64>; 2],
        ends: Option<&[Label<'_>; 2]>,
    ) -> io::Result<()> {
        if self.format == Format::Zeppelin {
            return out.bytes(&record(&update));
        }
        let deletes = update.op == Op::Delete;
        if let Some(&[u, v]) = ends {
            if self.format == Format::Edges && deletes && !self.header_row {
                out.verbatim("-");
            }
            out.label(u).label(v);
        } else {
            let flag = if self.format == Format::DynGraph { !deletes } else { deletes };
            out.integer(flag.into()).integer(update.u.into()).integer(update.v.into());
        }
        values.into_iter().flatten().for_each(|value| _ = out.number(value));
        if self.deletions && self.is_table() {
            out.word(if deletes { "delete" } else { "insert" });
        }
        out.end()
    }
}

pub(super) fn hyperedge_row<W: Write>(
    out: &mut RecordWriter<W>,
    members: &[Vertex],
    weight: Option<f64>,
) -> io::Result<()> {
    weight.into_iter().for_each(|weight| _ = out.number(weight));
    members.iter().for_each(|&member| _ = out.integer(u64::from(member) + 1));
    out.end()
}
