//! The small files that accompany a graph: a list of labels, and a list of pairs.

use graphsketch_model::Vertex;

use crate::choose::is_label_heading;
use crate::error::{Fault, Spot, excerpt};
use crate::labels::Ids;
use crate::limits::LINE_BYTES;
use crate::lines::Head;
use crate::piece::Piece;
use crate::stream::{Block, Blocks, Progress, Source};
use crate::table::one_label;
use crate::{Error, Format, Input, Labels, Reader, value};

impl Labels {
    /// The labels in a file that has one a line, and no others. Each is numbered by its place in
    /// the list, so readers that share the list agree on every vertex.
    ///
    /// Blank lines are skipped, there are no comments, and a label may be quoted as in CSV. A
    /// first line such as `id` above a list of integers is a header.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or a label comes twice or is past a limit.
    pub fn from_list(input: Input) -> Result<Self, Error> {
        let name = input.name.clone();
        read_list(input).map_err(|fault| fault.in_input(&name))
    }
}

fn read_list(input: Input) -> Result<Labels, Fault> {
    let source = Source::open(input, Some(Format::Edges), &Progress::default())?;
    let mut blocks = Blocks::new(source, 1 << 18, LINE_BYTES, None);
    let (mut labels, mut block, mut piece) =
        (Labels::default(), Block::default(), Piece::default());
    let mut lines = 0;
    loop {
        blocks.fill(&mut block).map_err(|fault| match fault {
            Fault::At(Spot::Line(line), cause) => Fault::line(lines + line, cause),
            other => other,
        })?;
        if block.text().is_empty() {
            labels.close();
            return Ok(labels);
        }
        piece.clear();
        let listed = Head { text: block.text(), complete: false }.lines();
        let is_integer = |text| value::is_integer(&one_label(text));
        let has_header = lines == 0
            && listed.clone().next().is_some_and(|line| is_label_heading(line.text))
            && listed.clone().nth(2).is_some()
            && listed.clone().skip(1).all(|line| is_integer(line.text));
        for line in listed.skip(has_header.into()) {
            let (count, label) = (labels.len(), one_label(line.text));
            let key = piece.key(&label);
            match key.and_then(|key| labels.number(key, 0, &piece.names, Ids::default())) {
                Ok(vertex) if vertex == count => Ok(()),
                Ok(_) => Err(format!("the label {} comes twice", excerpt(label))),
                Err(cause) => Err(cause),
            }
            .map_err(|cause| Fault::line(lines + line.number(), cause))?;
        }
        lines += crate::lines::count(block.text());
    }
}

/// Reads pairs of a graph's labels, one pair a row, from any list or table that a [`Reader`] takes.
/// They are the first two columns, unless a header names others.
///
/// # Errors
///
/// If the file cannot be read, a row is malformed, or a label is not among `labels`.
pub fn read_pairs(input: Input, labels: &Labels) -> Result<Vec<(Vertex, Vertex)>, Error> {
    let columns = crate::Columns(vec![crate::Column::Source, crate::Column::Target]);
    let typed = Format::named_by(input.name())
        .filter(|format| matches!(format, Format::Parquet | Format::JsonLines));
    // Every label stands for itself here, even one such as NA.
    let mut builder =
        Reader::builder().format(typed.unwrap_or(Format::Edges)).missing([""]).columns(columns);
    builder.settings.header_first = true;
    let mut reader = builder.open([input])?;
    let mut pairs = Vec::new();
    while let Some(batch) = reader.next_batch()? {
        for (index, pair) in batch.updates().iter().enumerate() {
            let find = |end| {
                let label = batch.reader().labels().get(end).to_string();
                labels.find(&label).ok_or_else(|| Error::Input {
                    place: batch.place(index),
                    cause: format!("the graph has no vertex {}", excerpt(label)),
                })
            };
            pairs.push((find(pair.u)?, find(pair.v)?));
        }
    }
    Ok(pairs)
}
