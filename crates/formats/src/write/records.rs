use std::io::{self, Write};
use std::path::Path;

use crate::labels::Spelling;
use crate::lines::{is_comment, trim};
use crate::table::is_rule;
use crate::word::Word;
use crate::{Format, Label};

/// How much is gathered before it is written.
const BUFFER_BYTES: usize = 1 << 16;

/// How records are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordStyle {
    /// Tabs.
    #[default]
    Tabs,
    /// Commas. Text that a spreadsheet would run as a formula gets an apostrophe before it.
    Csv,
    /// A JSON object a line.
    JsonLines,
    /// A Parquet table. It needs this crate's feature `parquet`.
    Parquet,
}

impl RecordStyle {
    /// The style that a name's ending promises, before any compressor's: `.csv`, `.jsonl` or
    /// `.parquet`. Any other name gets tabs.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        Self::of(Format::for_output(path))
    }

    pub(super) fn of(format: Format) -> Self {
        match format {
            Format::Csv => Self::Csv,
            Format::JsonLines => Self::JsonLines,
            Format::Parquet => Self::Parquet,
            _ => Self::Tabs,
        }
    }
}

/// Writes a record a line, and quotes the labels that would otherwise be read back differently.
///
/// ```
/// use graphsketch_formats::{RecordStyle, RecordWriter};
///
/// let mut out = RecordWriter::new(Vec::new(), RecordStyle::Csv);
/// out.text("Depot, north").text("=1+1").integer(7).number(2.5).end()?;
/// assert_eq!(out.finish()?, b"\"Depot, north\",'=1+1,7,2.5\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct RecordWriter<W> {
    out: W,
    style: RecordStyle,
    separator: u8,
    buffer: Vec<u8>,
    /// How many fields the current record has.
    fields: usize,
    /// In JSON, each column's key with its quotes and colon.
    keys: Vec<String>,
    text_labels: bool,
    #[cfg(feature = "parquet")]
    table: Option<Box<crate::parquet::TableWriter>>,
}

impl<W: Write> RecordWriter<W> {
    /// Writes to `out`, through a buffer that [`finish`](Self::finish) empties.
    pub fn new(out: W, style: RecordStyle) -> Self {
        let separator = if style == RecordStyle::Tabs { b'\t' } else { b',' };
        Self {
            out,
            style,
            separator,
            buffer: Vec::new(),
            fields: 0,
            keys: Vec::new(),
            text_labels: false,
            #[cfg(feature = "parquet")]
            table: (style == RecordStyle::Parquet).then(Box::default),
        }
    }

    /// Names the columns, before the first record. JSON and Parquet always hold the names, and call
    /// a column that has none `column_1` and so on. Text gets them as a first row if `header`.
    pub fn columns(&mut self, names: &[impl AsRef<str>], header: bool) -> &mut Self {
        let names = names.iter().map(AsRef::as_ref);
        #[cfg(feature = "parquet")]
        if let Some(table) = &mut self.table {
            table.names = names.clone().map(String::from).collect();
        }
        match self.style {
            RecordStyle::JsonLines => {
                self.keys =
                    names.map(|name| format!("{}:", serde_json::Value::from(name))).collect();
            }
            RecordStyle::Tabs | RecordStyle::Csv if header => {
                names.for_each(|name| _ = self.text(name));
                self.buffer.push(b'\n');
                self.fields = 0;
            }
            _ => {}
        }
        self
    }

    /// Gives all of these labels one type in JSON and Parquet: integers if every one is, else text.
    /// Otherwise JSON goes by each label, and Parquet keeps its rows in a temporary file until it
    /// knows.
    pub fn typed_for(&mut self, labels: &crate::Labels) -> &mut Self {
        if matches!(self.style, RecordStyle::JsonLines | RecordStyle::Parquet) {
            self.text_labels = !labels.are_integers();
        }
        #[cfg(feature = "parquet")]
        if let Some(table) = &mut self.table {
            table.know_labels(self.text_labels);
        }
        self
    }

    /// A writer for the formats whose fields are numbers with a space between them.
    pub(super) fn spaced(out: W) -> Self {
        Self { separator: b' ', ..Self::new(out, RecordStyle::Tabs) }
    }

    /// Adds a field of these very bytes.
    #[inline]
    pub(super) fn verbatim(&mut self, field: impl AsRef<[u8]>) -> &mut Self {
        if self.fields > 0 {
            self.buffer.push(self.separator);
        }
        if self.style == RecordStyle::JsonLines {
            self.key();
        }
        self.fields += 1;
        self.buffer.extend_from_slice(field.as_ref());
        self
    }

    fn key(&mut self) {
        if self.fields == self.keys.len() {
            self.keys.push(format!("\"column_{}\":", self.fields + 1));
        }
        self.buffer.extend((self.fields == 0).then_some(b'{'));
        self.buffer.extend_from_slice(self.keys[self.fields].as_bytes());
    }

    /// Writes bytes that are no record of text.
    #[inline]
    pub(super) fn bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= BUFFER_BYTES {
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }

    /// Adds a vertex's label.
    #[inline]
    pub fn label(&mut self, label: Label<'_>) -> &mut Self {
        match (label.0, self.style) {
            (Spelling::Id(id), RecordStyle::Tabs | RecordStyle::Csv) => self.decimal(id.into()),
            _ => self.any_label(label),
        }
    }

    fn any_label(&mut self, label: Label<'_>) -> &mut Self {
        #[cfg(feature = "parquet")]
        if let Some(table) = &mut self.table {
            table.label(label);
            return self;
        }
        if self.style == RecordStyle::JsonLines {
            return match label.integer().filter(|_| !self.text_labels) {
                Some(id) => self.verbatim(itoa::Buffer::new().format(id)),
                None => self.text(&label.text()),
            };
        }
        match label.0 {
            Spelling::Id(id) => self.integer(id.into()),
            Spelling::Sided(..) => self.verbatim(label.to_string()),
            Spelling::Name(name) => self.text(name),
            Spelling::Uuid(uuid) => crate::labels::uuid::with_text(uuid, |text| self.text(text)),
        }
    }

    /// Adds a word of our own, which needs no guard.
    #[inline]
    pub(super) fn word(&mut self, word: &'static str) -> &mut Self {
        match self.style {
            RecordStyle::Tabs | RecordStyle::Csv => self.verbatim(word),
            _ => self.text(word),
        }
    }

    /// Adds any text.
    pub fn text(&mut self, text: &str) -> &mut Self {
        #[cfg(feature = "parquet")]
        if let Some(table) = &mut self.table {
            table.text(text);
            return self;
        }
        if self.style == RecordStyle::JsonLines {
            // Writing a string to memory cannot fail.
            _ = serde_json::to_writer(&mut self.verbatim("").buffer, text);
            return self;
        }
        if is_plain(text.as_bytes()) { self.verbatim(text) } else { self.guarded(text) }
    }

    /// Adds text to a row of CSV or tabs, with the quotes or the apostrophe that it needs.
    fn guarded(&mut self, text: &str) -> &mut Self {
        let formula = self.style == RecordStyle::Csv
            && (text.trim_start().starts_with(['=', '+', '-', '@'])
                || text.starts_with(['\t', '\r']))
            && !text.parse::<f64>().is_ok_and(f64::is_finite);
        let bytes = text.as_bytes();
        // Other delimiters count too: a reader may have to guess, and a spreadsheet may use its
        // own.
        let quoted = bytes.iter().any(|byte| b"\t,;|\"\n\r#%".contains(byte))
            || trim(bytes).len() != bytes.len()
            || is_comment(bytes)
            || is_rule(bytes)
            || matches!(bytes, b"=" | b":")
            || matches!(
                bytes,
                [] | [b'+' | b'-' | b'?']
                    | [b'+' | b'-' | b'?', b' ', ..]
                    | [b'*' | b'<' | b'{' | b'[', ..]
            )
            || text.contains(" //");
        let (quote, guard) = (if quoted { "\"" } else { "" }, if formula { "'" } else { "" });
        if quoted || formula {
            return self.verbatim([quote, guard, &text.replace('"', "\"\""), quote].concat());
        }
        self.verbatim(text)
    }

    /// Adds a count or an index.
    #[inline]
    pub fn integer(&mut self, value: u64) -> &mut Self {
        #[cfg(feature = "parquet")]
        if let Some(table) = &mut self.table {
            table.integer(value);
            return self;
        }
        self.decimal(value)
    }

    /// Adds an integer's digits. Up to eight are copied as a whole word, which needs no call.
    #[inline]
    fn decimal(&mut self, value: u64) -> &mut Self {
        let Some((digits, count)) = Word::digits(value) else {
            return self.verbatim(itoa::Buffer::new().format(value));
        };
        let end = self.verbatim(digits.0.to_le_bytes()).buffer.len();
        self.buffer.truncate(end - size_of::<Word>() + count);
        self
    }

    /// Adds a number, in the fewest digits that read back as the same one. JSON has null for one
    /// that is not finite.
    pub fn number(&mut self, value: f64) -> &mut Self {
        #[cfg(feature = "parquet")]
        if let Some(table) = &mut self.table {
            table.number(value);
            return self;
        }
        match value.abs() {
            _ if self.style == RecordStyle::JsonLines && !value.is_finite() => {
                self.verbatim("null")
            }
            size if size < 1e15 && value.fract() == 0.0 => {
                self.verbatim(itoa::Buffer::new().format(value as i64))
            }
            1e-6..1e19 => self.verbatim(value.to_string()),
            _ => self.verbatim(format!("{value:e}")),
        }
    }

    /// Ends the record.
    ///
    /// # Errors
    ///
    /// If writing fails.
    #[inline]
    pub fn end(&mut self) -> io::Result<()> {
        #[cfg(feature = "parquet")]
        if let Some(table) = &mut self.table {
            return table.end(&mut self.out);
        }
        match (self.style, std::mem::take(&mut self.fields)) {
            (RecordStyle::JsonLines, 0) => self.bytes(b"{}\n"),
            (RecordStyle::JsonLines, _) => self.bytes(b"}\n"),
            (RecordStyle::Parquet, _) => Err(no_parquet()),
            _ => self.bytes(b"\n"),
        }
    }

    /// Writes what is left, and gives the destination back.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn finish(mut self) -> io::Result<W> {
        #[cfg(feature = "parquet")]
        if let Some(table) = self.table.take() {
            table.finish(&mut self.out)?;
        }
        if self.style == RecordStyle::Parquet && !cfg!(feature = "parquet") {
            return Err(no_parquet());
        }
        self.out.write_all(&self.buffer)?;
        self.out.flush()?;
        Ok(self.out)
    }
}

/// A quick test for most text that needs no guard: it starts with a letter or a digit, and has only
/// those and `-./:_`.
#[inline]
fn is_plain(text: &[u8]) -> bool {
    let is_harmless =
        |byte: u8| (b'-'..=b':').contains(&byte) | byte.is_ascii_alphabetic() | (byte == b'_');
    text.first().is_some_and(u8::is_ascii_alphanumeric)
        && text.iter().fold(true, |all, &byte| all & is_harmless(byte))
}

fn no_parquet() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "the feature `parquet` was left out of this build")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_needs_no_guard() {
        let texts = (0..128u8).flat_map(|a| (0..128).flat_map(move |b| [vec![a], vec![a, b, b]]));
        let plain = Vec::from_iter(texts.filter(|text| is_plain(text)));
        assert_eq!(plain.len(), 62 * (128 + 67));
        for text in plain {
            let mut out = RecordWriter::new(Vec::new(), RecordStyle::Csv);
            assert_eq!(out.guarded(str::from_utf8(&text).unwrap()).buffer, text);
        }
    }
}
