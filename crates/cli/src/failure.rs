//! The ways a command ends without an answer, and their exit codes.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use graphsketch::formats::{self, Labels};
use graphsketch::{ParameterError, Vertex, external, insert_only, sketches};

use crate::console;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad input or failed I/O.
    Input(String),
    /// Options that are out of range or do not go together.
    Usage(String),
    /// The sketch could not be decoded. The message says which flag to change.
    Undecided(String),
    /// Whoever read our output has stopped, as `head` does. That is no error.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub(crate) fn undecided(message: impl Display) -> Self {
        Self::Undecided(message.to_string())
    }

    /// A failed write to `path`, where `-` is standard output.
    pub(crate) fn writing(path: &Path, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedPipe;
        }
        let name = if path == "-" { "standard output".into() } else { path.to_string_lossy() };
        Self::Input(format!("cannot write {}: {error}", formats::escape(&name)))
    }

    /// Names the place in the input that is at fault, if the input is.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            other => other,
        }
    }

    pub(crate) fn report(self) -> ExitCode {
        let (code, message) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Input(message) => (1, message),
            Self::Usage(message) => (2, message),
            Self::Undecided(message) => (3, message),
        };
        console::say(format_args!("error: {message}"));
        ExitCode::from(code)
    }
}

impl From<ParameterError> for Failure {
    fn from(error: ParameterError) -> Self {
        Self::usage(error)
    }
}

impl From<formats::Error> for Failure {
    fn from(error: formats::Error) -> Self {
        Self::input(error)
    }
}

/// An algorithm's error, which knows vertices by number, put in the user's terms.
pub(crate) trait Explain: Display {
    fn explain(&self, _labels: &Labels) -> Failure {
        Failure::input(self)
    }
}

impl Explain for std::convert::Infallible {}

impl Explain for insert_only::Error {
    fn explain(&self, _labels: &Labels) -> Failure {
        match self {
            Self::Parameter(error) => Failure::usage(error),
            _ => Failure::input(self),
        }
    }
}

impl Explain for sketches::Error {
    fn explain(&self, labels: &Labels) -> Failure {
        let label = |vertex: &Vertex| labels.get(*vertex).escaped().to_string();
        match self {
            Self::Parameter(error) => Failure::usage(error),
            Self::NegativeEdge { ends } => Failure::input(format!(
                "the edge {} was deleted more often than it was inserted",
                ends.iter().map(label).collect::<Vec<_>>().join(" ")
            )),
            Self::NegativeDegree { vertex } => Failure::input(format!(
                "the edges at vertex {} were deleted more often than they were inserted",
                label(vertex)
            )),
            Self::TooManyCopies { vertex } => Failure::input(format!(
                "vertex {} has more copies of edges than a sketch can count",
                label(vertex)
            )),
            Self::RankTooHigh { .. } => Failure::input(format!(
                "{self}; raise --max-rank, or leave it out to take each hyperedge as a star"
            )),
            Self::Undecided { .. } => Failure::undecided(format!(
                "undecided: {self}; run again with another --seed or a lower --failure-probability"
            )),
            _ => match external::Error::within(self) {
                Some(external::Error::Memory { .. }) => {
                    Failure::input(format!("{self}; raise --memory"))
                }
                _ => Failure::input(self),
            },
        }
    }
}
