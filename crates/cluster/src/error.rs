use graphsketch_model::ParameterError;
use graphsketch_model::wire::Malformed;
use graphsketch_sketches as sketches;

/// Why a cluster could not be formed, or did not last.
///
/// A sketch reports it inside [`sketches::Error::Driver`], from which [`Error::within`] takes it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),

    /// A line of a list of hosts is no address, or repeats one.
    #[error("line {line}: {cause}")]
    Hosts {
        /// The line, from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },

    /// This rank's own address cannot be bound.
    #[error("rank {rank} cannot listen on {address}: {cause}")]
    Listen {
        /// This rank.
        rank: usize,
        /// Its address.
        address: String,
        /// What the system said.
        cause: String,
    },

    /// Some ranks were not reached in time.
    #[error("{} did not join within {seconds} s ({detail})", listed(ranks))]
    Missing {
        /// The ranks, in increasing order.
        ranks: Vec<usize>,
        /// How long they were awaited.
        seconds: u64,
        /// What is known of the first.
        detail: String,
    },

    /// The process at a rank's address does not share the token.
    #[error("rank {rank} at {address} has another token")]
    Token {
        /// The rank.
        rank: usize,
        /// Its address.
        address: String,
    },

    /// Two ranks differ where they must be alike.
    #[error("the ranks differ in {setting}: rank {} has {}, and rank {} has {}",
        ranks[0], values[0], ranks[1], values[1])]
    Mismatch {
        /// What differs, such as `seed`.
        setting: String,
        /// The two ranks.
        ranks: [usize; 2],
        /// The value of each.
        values: [String; 2],
    },

    /// A rank's connection broke or fell silent.
    #[error("rank {rank} was lost: {cause}")]
    Lost {
        /// The rank.
        rank: usize,
        /// What was seen of it.
        cause: String,
    },

    /// A rank gave up, and said why.
    #[error("rank {rank} stopped: {reason}")]
    Stopped {
        /// The rank.
        rank: usize,
        /// Its words, with control characters escaped.
        reason: String,
    },

    /// A rank is not making the calls that this one makes.
    #[error("rank {rank} is out of step: all ranks must ask the same questions in the same order")]
    OutOfStep {
        /// The rank.
        rank: usize,
    },

    /// A rank sent bytes that mean nothing here, or they were changed on the way.
    #[error("rank {rank} sent a damaged message: {}", cause.0)]
    Damaged {
        /// The rank.
        rank: usize,
        /// What is wrong with them.
        cause: Malformed,
    },

    /// The cluster was given a second sketch.
    #[error("a cluster holds one sketch; connect again for another")]
    Occupied,

    /// The cluster was used after its end.
    #[error("the cluster has finished")]
    Finished,

    /// The system refused a thread or random bytes.
    #[error("the cluster cannot run: {0}")]
    System(String),
}

impl Error {
    /// The cluster's error inside a sketch's, if that is what it is.
    pub fn within(error: &sketches::Error) -> Option<&Self> {
        match error {
            sketches::Error::Driver(inner) => inner.downcast_ref(),
            _ => None,
        }
    }

    pub(crate) fn system(cause: impl std::fmt::Display) -> Self {
        Self::System(cause.to_string())
    }

    pub(crate) fn no_thread(cause: impl std::fmt::Display) -> Self {
        Self::system(format_args!("the system refused it a thread: {cause}"))
    }

    pub(crate) fn stopped(rank: usize, reason: &[u8]) -> Self {
        Self::Stopped { rank, reason: printable(reason) }
    }

    pub(crate) fn damaged(rank: usize) -> impl Fn(Malformed) -> Self {
        move |cause| Self::Damaged { rank, cause }
    }
}

impl From<Error> for sketches::Error {
    fn from(error: Error) -> Self {
        Self::Driver(Box::new(error))
    }
}

/// Text from a file or a peer, cut short and safe to show on a terminal.
pub(crate) fn printable(bytes: &[u8]) -> String {
    const LONGEST: usize = 1000;
    let mut text = String::new();
    for c in String::from_utf8_lossy(bytes).chars().take(LONGEST) {
        if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
    }
    text
}

fn listed(ranks: &[usize]) -> String {
    let numbers: Vec<_> = ranks.iter().map(usize::to_string).collect();
    format!("rank{} {}", if ranks.len() == 1 { "" } else { "s" }, numbers.join(", "))
}
