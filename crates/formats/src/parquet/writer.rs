//! Writes records as Parquet, a row group at a time.
//!
//! A column's type must be known before its first page. Labels are written as integers if all of
//! them are, so row groups wait in a temporary file for as long as that may still turn out
//! otherwise.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::{ColumnCloseResult, get_column_writer, get_typed_column_writer_mut};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesPtr};
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, Type};
use rayon::prelude::*;

use crate::labels::{Label, Spelling, uuid};

/// A row group ends at so many rows, or so many bytes of one column's text.
const GROUP_ROWS: usize = 1 << 17;
const GROUP_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// Labels that have all been integers.
    Labels,
    Integers,
    Numbers,
    Text,
}

#[derive(Debug)]
struct Column {
    kind: Kind,
    /// For each row: an integer, the bits of a number, or where its text ends.
    words: Vec<i64>,
    text: Vec<u8>,
}

impl Column {
    fn push_text(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
        self.words.push(self.text.len() as i64);
    }

    /// Turns labels that are integers into text.
    fn spell_labels(&mut self) {
        if self.kind == Kind::Labels {
            self.kind = Kind::Text;
            for id in std::mem::take(&mut self.words) {
                self.push_text(itoa::Buffer::new().format(id));
            }
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct TableWriter {
    pub names: Vec<String>,
    /// Whether labels are text, even those that are integers.
    text_labels: bool,
    /// Whether that is known for good.
    labels_known: bool,
    columns: Vec<Column>,
    /// The column of the next field, and whether some field did not fit its column.
    next: usize,
    misfit: bool,
    /// The row groups that wait, and for each of their columns its kind, rows and bytes of text.
    waiting: Option<BufWriter<File>>,
    shapes: Vec<Vec<(Kind, usize, usize)>>,
    file: Option<SerializedFileWriter<Vec<u8>>>,
}

impl TableWriter {
    /// The column of the next field, which is of this kind if it is new.
    #[inline]
    fn column(&mut self, kind: Kind) -> &mut Column {
        if self.next == self.columns.len() {
            self.columns.push(Column { kind, words: Vec::new(), text: Vec::new() });
        }
        self.next += 1;
        &mut self.columns[self.next - 1]
    }

    /// Learns, before the first record, whether some label is not an integer.
    pub(crate) fn know_labels(&mut self, text: bool) {
        if self.columns.is_empty() {
            (self.text_labels, self.labels_known) = (text, true);
        }
    }

    pub(crate) fn label(&mut self, label: Label<'_>) {
        match if self.text_labels { None } else { label.integer() } {
            Some(id) => self.word(Kind::Labels, id),
            None => {
                self.misfit |= !self.text_labels && self.file.is_some();
                if !std::mem::replace(&mut self.text_labels, true) {
                    self.columns.iter_mut().for_each(Column::spell_labels);
                }
                match label.0 {
                    Spelling::Uuid(uuid) => uuid::with_text(uuid, |text| self.text(text)),
                    _ => self.text(&label.text()),
                }
            }
        }
    }

    pub(crate) fn text(&mut self, text: &str) {
        let column = self.column(Kind::Text);
        match (column.kind, text) {
            (Kind::Text, _) => column.push_text(text),
            (Kind::Numbers, _) if let Ok(number) = text.parse::<f64>() => {
                column.words.push(number.to_bits() as i64)
            }
            _ => self.misfit = true,
        }
    }

    pub(crate) fn integer(&mut self, value: u64) {
        self.misfit |= value > i64::MAX as u64;
        self.word(Kind::Integers, value as i64);
    }

    fn word(&mut self, kind: Kind, value: i64) {
        let column = self.column(kind);
        match column.kind {
            Kind::Labels | Kind::Integers => column.words.push(value),
            Kind::Numbers => column.words.push((value as f64).to_bits() as i64),
            Kind::Text => column.push_text(itoa::Buffer::new().format(value)),
        }
    }

    pub(crate) fn number(&mut self, value: f64) {
        let column = self.column(Kind::Numbers);
        match column.kind {
            Kind::Numbers => column.words.push(value.to_bits() as i64),
            Kind::Text => column.push_text(&value.to_string()),
            _ => self.misfit = true,
        }
    }

    /// Ends a record.
    pub(crate) fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let rows = self.columns.first().map_or(0, |column| column.words.len());
        self.next = 0;
        if self.misfit || self.columns.iter().any(|column| column.words.len() != rows) {
            let cause = "in Parquet, every record must have the same kinds of field";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        if rows < GROUP_ROWS && self.columns.iter().all(|column| column.text.len() < GROUP_BYTES) {
            return Ok(());
        }
        match !self.labels_known && self.columns.iter().any(|column| column.kind == Kind::Labels) {
            true => self.hold_group(),
            false => self.write_groups(out),
        }
    }

    pub(crate) fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        // Without a record, nothing tells the types.
        while self.columns.len() < self.names.len()
            && self.columns.iter().all(|one| one.words.is_empty())
        {
            self.column(Kind::Text);
        }
        self.write_groups(out)?;
        let rest = self.file.map(SerializedFileWriter::into_inner).transpose()?;
        out.write_all(&rest.unwrap_or_default())
    }

    fn hold_group(&mut self) -> io::Result<()> {
        let waiting = match &mut self.waiting {
            Some(waiting) => waiting,
            none => none.insert(BufWriter::with_capacity(1 << 16, tempfile::tempfile()?)),
        };
        self.shapes.push(
            self.columns.iter().map(|one| (one.kind, one.words.len(), one.text.len())).collect(),
        );
        for column in &mut self.columns {
            column.words.drain(..).try_for_each(|word| waiting.write_all(&word.to_le_bytes()))?;
            waiting.write_all(&std::mem::take(&mut column.text))?;
        }
        Ok(())
    }

    /// Writes the groups that wait, and then the current one.
    fn write_groups(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(start(&self.names, &self.columns)?),
        };
        if let Some(waiting) = self.waiting.take() {
            let mut waiting = BufReader::new(waiting.into_inner()?);
            waiting.rewind()?;
            for shape in std::mem::take(&mut self.shapes) {
                let mut columns = Vec::new();
                for (kind, rows, bytes) in shape {
                    let (mut words, mut text) = (vec![0; 8 * rows], vec![0; bytes]);
                    waiting.read_exact(&mut words).and_then(|()| waiting.read_exact(&mut text))?;
                    let words = words.as_chunks().0.iter().map(|&word| i64::from_le_bytes(word));
                    columns.push(Column { kind, words: words.collect(), text });
                }
                columns.iter_mut().filter(|_| self.text_labels).for_each(Column::spell_labels);
                write_group(file, &mut columns, out)?;
            }
        }
        write_group(file, &mut self.columns, out)
    }
}

fn start(names: &[String], columns: &[Column]) -> Result<SerializedFileWriter<Vec<u8>>> {
    let field = |(index, column): (usize, &Column)| {
        let name = names.get(index).cloned().unwrap_or_else(|| format!("column_{}", index + 1));
        let (physical, logical) = match column.kind {
            Kind::Labels | Kind::Integers => (Physical::INT64, None),
            Kind::Numbers => (Physical::DOUBLE, None),
            Kind::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(&name, physical).with_logical_type(logical);
        field.with_repetition(Repetition::REQUIRED).build().map(Arc::new)
    };
    let fields = columns.iter().enumerate().map(field).collect::<Result<_>>()?;
    // Labels seldom repeat within a group, so dictionaries and statistics would only cost time.
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .build();
    let schema = Type::group_type_builder("schema").with_fields(fields).build()?;
    SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties))
}

/// Writes the columns as a row group, if they have rows, and empties them.
fn write_group(
    file: &mut SerializedFileWriter<Vec<u8>>,
    columns: &mut [Column],
    out: &mut dyn Write,
) -> io::Result<()> {
    if columns.iter().all(|column| column.words.is_empty()) {
        return Ok(());
    }
    let (described, properties) = (file.schema_descr().columns(), file.properties());
    let pairs = columns.par_iter_mut().zip(described);
    let encoded: Vec<_> = pairs.map(|(column, it)| encode(column, it, properties)).collect();
    let mut group = file.next_row_group()?;
    for column in encoded {
        let (pages, closed) = column?;
        group.append_column(&pages, closed)?;
    }
    group.close()?;
    file.flush()?;
    out.write_all(file.inner_mut())?;
    file.inner_mut().clear();
    Ok(())
}

/// Compresses a column into pages, and empties it.
fn encode(
    column: &mut Column,
    described: &ColumnDescPtr,
    properties: &WriterPropertiesPtr,
) -> Result<(Bytes, ColumnCloseResult)> {
    let mut pages = TrackedWrite::new(Vec::new());
    let sink = Box::new(SerializedPageWriter::new(&mut pages));
    let mut writer = get_column_writer(described.clone(), properties.clone(), sink);
    match column.kind {
        Kind::Labels | Kind::Integers => get_typed_column_writer_mut::<Int64Type>(&mut writer)
            .write_batch(&column.words, None, None),
        Kind::Numbers => {
            let numbers: Vec<_> =
                column.words.iter().map(|&bits| f64::from_bits(bits as u64)).collect();
            get_typed_column_writer_mut::<DoubleType>(&mut writer).write_batch(&numbers, None, None)
        }
        Kind::Text => {
            // The next group will need as much room.
            let room = Vec::with_capacity(column.text.len());
            let (text, mut start) = (Bytes::from(std::mem::replace(&mut column.text, room)), 0);
            let slice = |&end: &i64| {
                ByteArray::from(
                    text.slice(std::mem::replace(&mut start, end as usize)..end as usize),
                )
            };
            let values: Vec<_> = column.words.iter().map(slice).collect();
            get_typed_column_writer_mut::<ByteArrayType>(&mut writer)
                .write_batch(&values, None, None)
        }
    }?;
    let closed = writer.close()?;
    column.words.clear();
    Ok((pages.into_inner()?.into(), closed))
}
