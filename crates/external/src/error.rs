use std::sync::Arc;
use std::{fmt, io};

use graphsketch_model::{ByteSize, ParameterError};
use graphsketch_sketches as sketches;

/// Failures travel as the sketches' error, which is what a driver returns.
pub(crate) type Result<T> = std::result::Result<T, sketches::Error>;

/// Why the disk could not do its part.
///
/// A sketch reports it inside [`sketches::Error::Driver`], from which [`Error::within`] takes it.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),

    /// The budget is too small.
    #[error("{purpose} needs a budget of {needed}, and it is {budget}")]
    Memory {
        /// What does not fit.
        purpose: Purpose,
        /// A budget with which that step would go on.
        needed: ByteSize,
        /// The budget.
        budget: ByteSize,
    },

    /// The scratch file could not be made, written or read, or gave back other bytes.
    #[error("cannot {action} {place}: {cause}")]
    Scratch {
        /// What was tried, such as `write`.
        action: &'static str,
        /// The file, by its folder.
        place: String,
        /// The system's error.
        cause: Arc<io::Error>,
    },

    /// A second sketch was built on a disk whose budget the first still has.
    #[error("a disk serves one sketch at a time; build another for this one")]
    Busy,

    /// An earlier call panicked halfway, or met a state that it could not read.
    #[error("an earlier failure lost updates, so the sketch can no longer be used")]
    Broken,
}

/// What memory is needed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// The buffers that any sketch on disk takes.
    Sketching,
    /// One vertex's state, or a chunk of it, which must be held whole.
    State,
    /// What a question holds. [`Disk::components`](crate::Disk::components) and its kin hold less.
    Query,
}

impl fmt::Display for Purpose {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sketching => "sketching on disk",
            Self::State => "one vertex's sketch",
            Self::Query => "the query",
        })
    }
}

impl Error {
    /// Rounds up to a size that prints exactly: the figure in the message is itself enough.
    pub(crate) fn memory(purpose: Purpose, needed: ByteSize, budget: ByteSize) -> Self {
        let needed = needed.bytes();
        let unit = 1u64 << (needed.max(1).ilog2() / 10 * 10).min(40);
        let needed = if unit >= 1 << 20 && needed < 10 * unit {
            // Tenths, since a whole unit could nearly double it. The extra KiB covers their rounding.
            ((needed + 1025) * 10).div_ceil(unit) * unit / 10
        } else {
            needed.checked_next_multiple_of(unit).unwrap_or(u64::MAX)
        };
        Self::Memory { purpose, needed: ByteSize::new(needed), budget }
    }

    /// The disk's error inside a sketch's, if that is what it is.
    pub fn within(error: &sketches::Error) -> Option<&Self> {
        match error {
            sketches::Error::Driver(inner) => inner.downcast_ref(),
            _ => None,
        }
    }
}

impl From<Error> for sketches::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Parameter(error) => Self::Parameter(error),
            error => Self::Driver(Box::new(error)),
        }
    }
}
