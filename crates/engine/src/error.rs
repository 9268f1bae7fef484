//! The ways a question ends without an answer.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;
use std::sync::Arc;

use graphsketch_formats as formats;
use graphsketch_model::ParameterError;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why there is no answer. It displays as the command's message: the place, the cause, and what to
/// try.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    io: Option<Arc<io::Error>>,
}

/// What a program can do about an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, ambiguous, damaged or past a limit.
    Input,
    /// A file could not be read or written. [`Error::io`] has the system's reason.
    Io,
    /// The work does not fit in the memory budget.
    Memory,
    /// Another process of the cluster failed, or could not be reached.
    Cluster,
    /// Settings are out of range, or do not go together.
    Usage,
    /// The sketches could not be decoded. Another seed will most likely succeed.
    Undecided,
    /// Whoever read the output has stopped, as `head` does.
    ClosedPipe,
    /// The engine's [`Cancel`](crate::Cancel) was set.
    Cancelled,
}

impl Error {
    /// An error of a program's own, to end a question from a callback.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), io: None }
    }

    /// A failed write to `path`, where `-` is standard output.
    pub fn writing(path: &Path, error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::new(ErrorKind::ClosedPipe, "the reader of the output has stopped");
        }
        let name = if path == "-" { "standard output".into() } else { shown(path) };
        Self::from(error).at(format_args!("cannot write {name}"))
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The system's error, for [`ErrorKind::Io`].
    pub fn io(&self) -> Option<&io::Error> {
        self.io.as_deref()
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn memory(message: impl Display) -> Self {
        Self::new(ErrorKind::Memory, message)
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    pub(crate) fn undecided(message: impl Display) -> Self {
        Self::new(ErrorKind::Undecided, message)
    }

    /// Names the place in the input where it happened, unless the input has no part in it.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        use ErrorKind::*;
        if matches!(self.kind, Input | Io | Memory | Cluster) {
            self.message = format!("{place}: {}", self.message);
        }
        self
    }
}

/// A path as a message shows it.
pub(crate) fn shown(path: &Path) -> String {
    formats::escape(&path.to_string_lossy())
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self { kind: ErrorKind::Io, message: error.to_string(), io: Some(Arc::new(error)) }
    }
}

impl From<ParameterError> for Error {
    fn from(error: ParameterError) -> Self {
        Self::usage(error)
    }
}

impl From<formats::Error> for Error {
    fn from(error: formats::Error) -> Self {
        let message = error.to_string();
        match error {
            formats::Error::Read { cause, .. } | formats::Error::Write(cause) => {
                Self { message, ..cause.into() }
            }
            _ => Self::input(message),
        }
    }
}
