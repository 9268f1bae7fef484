use std::io::{self, Write};
use std::path::Path;

use crate::labels::Spelling;
use crate::syntax::lines::{is_comment, trim};
use crate::{Format, Label};

/// How much is gathered before it is written.
const BUFFER_BYTES: usize = 1 << 16;

/// What separates the fields of a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordStyle {
    /// Tabs.
    #[default]
    Tabs,
    /// Commas. Text that a spreadsheet would run as a formula gets an apostrophe before it.
    Csv,
}

impl RecordStyle {
    /// CSV for a name that ends in `.csv`, before any compressor's ending, and tabs for any other.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        if Format::for_output(path) == Format::Csv { Self::Csv } else { Self::Tabs }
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
    /// Whether the current record has a field.
    begun: bool,
}

impl<W: Write> RecordWriter<W> {
    /// Writes to `out`, through a buffer that [`finish`](Self::finish) empties.
    pub fn new(out: W, style: RecordStyle) -> Self {
        let separator = if style == RecordStyle::Csv { b',' } else { b'\t' };
        Self { out, style, separator, buffer: Vec::new(), begun: false }
    }

    /// A writer for the formats whose fields are numbers with a space between them.
    pub(super) fn spaced(out: W) -> Self {
        Self { separator: b' ', ..Self::new(out, RecordStyle::Tabs) }
    }

    /// Adds a field of these very bytes.
    #[inline]
    pub(super) fn verbatim(&mut self, field: impl AsRef<[u8]>) -> &mut Self {
        if std::mem::replace(&mut self.begun, true) {
            self.buffer.push(self.separator);
        }
        self.buffer.extend_from_slice(field.as_ref());
        self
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
        match label.0 {
            Spelling::Id(id) => self.integer(id.into()),
            Spelling::Sided(..) => self.verbatim(label.to_string()),
            Spelling::Name(name) => self.text(name),
        }
    }

    /// Adds any text.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let formula = self.style == RecordStyle::Csv
            && (text.trim_start().starts_with(['=', '+', '-', '@'])
                || text.starts_with(['\t', '\r']))
            && !text.parse::<f64>().is_ok_and(f64::is_finite);
        let bytes = text.as_bytes();
        // Other delimiters count too: a reader may have to guess, and a spreadsheet may use its own.
        let quoted = bytes.iter().any(|byte| b"\t,;|\"\n\r#%".contains(byte))
            || trim(bytes).len() != bytes.len()
            || is_comment(bytes)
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
        self.verbatim(itoa::Buffer::new().format(value))
    }

    /// Adds a number, in the fewest digits that read back as the same one.
    pub fn number(&mut self, value: f64) -> &mut Self {
        match value.abs() {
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
        self.begun = false;
        self.bytes(b"\n")
    }

    /// Writes what is left, and gives the destination back.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(&self.buffer)?;
        self.out.flush()?;
        Ok(self.out)
    }
}
