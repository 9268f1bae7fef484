use std::{fmt, io};

/// Why a graph could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input could not be opened, read or decompressed.
    #[error("cannot read {}: {cause}", escape(name))]
    #[non_exhaustive]
    Read {
        /// The input's name.
        name: String,
        /// What the system or the decompressor said.
        cause: io::Error,
    },
    /// An input is malformed, ambiguous or past a limit.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Input {
        /// Where.
        place: Place,
        /// What is wrong there, and what to try.
        cause: String,
    },
    /// A label cannot be added, or two sets of labels give one label different numbers.
    #[error("{0}")]
    Labels(String),
    /// The output's format cannot hold what it was given.
    #[error("{0}")]
    Unwritable(String),
    /// The output could not be written.
    #[error("cannot write: {0}")]
    Write(#[source] io::Error),
}

/// An input, or a line or record of one. It displays as `links.txt:1042` or `g.bin: record 7`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    name: String,
    spot: Spot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spot {
    Whole,
    Line(u64),
    Record(u64),
    Row(u64),
}

impl Place {
    pub(crate) fn new(name: &str, spot: Spot) -> Self {
        Self { name: name.to_owned(), spot }
    }

    /// The input's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The line, record or row, counted from 1, unless the place is a whole input.
    pub fn number(&self) -> Option<u64> {
        match self.spot {
            Spot::Whole => None,
            Spot::Line(number) | Spot::Record(number) | Spot::Row(number) => Some(number),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&escape(&self.name))?;
        match self.spot {
            Spot::Whole => Ok(()),
            Spot::Line(line) => write!(f, ":{line}"),
            Spot::Record(record) => write!(f, ": record {record}"),
            Spot::Row(row) => write!(f, ": row {row}"),
        }
    }
}

/// An error that does not know its input's name yet.
#[derive(Debug)]
pub(crate) enum Fault {
    Io(io::Error),
    At(Spot, String),
}

impl Fault {
    pub(crate) fn whole(cause: impl Into<String>) -> Self {
        Self::At(Spot::Whole, cause.into())
    }

    pub(crate) fn line(line: u64, cause: impl Into<String>) -> Self {
        Self::At(Spot::Line(line), cause.into())
    }

    pub(crate) fn in_input(self, name: &str) -> Error {
        match self {
            Self::Io(cause) => Error::Read { name: name.to_owned(), cause },
            Self::At(spot, cause) => Error::Input { place: Place::new(name, spot), cause },
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Makes text safe to show in a message: control characters, and the invisible ones that reorder
/// text, become escapes such as `\n` and `\u{1b}`.
pub fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
        if c.is_control() || reorders {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// A piece of the input, quoted, escaped and cut short for a message.
pub(crate) fn excerpt(text: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 60;
    let text = text.as_ref();
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * SHOWN + 4)]);
    let shown: String = start.chars().take(SHOWN).collect();
    let rest = if shown.len() < start.len() { "..." } else { "" };
    format!("\"{}{rest}\"", escape(&shown))
}

/// A count and its noun: "1 loop", "2 loops".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
