//! An engine's settings, as plain data.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use graphsketch_insert_only::spanner::Construction;
use graphsketch_model::{ByteSize, ParameterError, Profile, Seed};
use graphsketch_sketches as sketches;

/// How to hold the graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The cheapest method that the input allows.
    #[default]
    Auto,
    /// One pass, with a list for each vertex until a sketch is smaller.
    Hybrid,
    /// One pass, with a sketch for every vertex, as in the papers.
    Sketch,
    /// Read the input as often as needed, in a few words of memory a vertex.
    Passes,
}

impl Method {
    /// What it asks of a sketch, if anything.
    pub(crate) fn of_sketch(self) -> Option<sketches::Method> {
        match self {
            Self::Auto | Self::Passes => None,
            Self::Hybrid => Some(sketches::Method::Hybrid),
            Self::Sketch => Some(sketches::Method::Sketch),
        }
    }
}

impl FromStr for Method {
    type Err = ParameterError;

    fn from_str(name: &str) -> Result<Self, ParameterError> {
        match name {
            "auto" => Ok(Self::Auto),
            "hybrid" => Ok(Self::Hybrid),
            "sketch" => Ok(Self::Sketch),
            "passes" => Ok(Self::Passes),
            _ => Err(ParameterError::new("the method", "auto, hybrid, sketch or passes", name)),
        }
    }
}

/// The processes of a cluster, and this one's place among them.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cluster"), allow(dead_code))]
pub struct Peers {
    pub(crate) hosts: PathBuf,
    pub(crate) rank: usize,
    pub(crate) token_file: PathBuf,
    pub(crate) timeout: Option<Duration>,
}

impl Peers {
    /// `hosts` is a file with one `HOST:PORT` a line, and `rank` is this process's line, from 0.
    /// `token_file` holds the secret that the processes share, of 16 bytes or more.
    pub fn new(hosts: impl Into<PathBuf>, rank: usize, token_file: impl Into<PathBuf>) -> Self {
        Self { hosts: hosts.into(), rank, token_file: token_file.into(), timeout: None }
    }

    /// How long to wait for a process to join, or for a sign of life from it: 20 s by default.
    #[must_use]
    pub fn timeout(self, timeout: impl Into<Option<Duration>>) -> Self {
        Self { timeout: timeout.into(), ..self }
    }
}

/// Each field is described at the engine's setter of its name. `None` stands for the default, which
/// may depend on the question or on a saved sketch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) method: Method,
    pub(crate) profile: Profile,
    pub(crate) seed: Option<Seed>,
    /// Whether the seed was drawn at random.
    pub(crate) seed_drawn: bool,
    pub(crate) failure_probability: Option<f64>,
    pub(crate) epsilon: Option<f64>,
    pub(crate) expected_vertices: Option<u32>,
    pub(crate) expected_edges: Option<u64>,
    pub(crate) sample_rate: Option<f64>,

    pub(crate) k: Option<u32>,
    pub(crate) weighted: bool,
    pub(crate) multigraph: bool,
    pub(crate) max_rank: Option<u8>,
    pub(crate) names: bool,
    pub(crate) like: Option<PathBuf>,
    pub(crate) stretch: Option<u32>,
    pub(crate) construction: Option<Construction>,
    pub(crate) no_deletions: bool,
    pub(crate) max_size: Option<u32>,
    pub(crate) max_weight: Option<u32>,
    pub(crate) every: Option<NonZeroU64>,
    pub(crate) allow_late: bool,
    pub(crate) events: bool,
    pub(crate) from_start: bool,
    pub(crate) maximum: bool,

    pub(crate) threads: Option<usize>,
    pub(crate) memory: Option<ByteSize>,
    pub(crate) scratch: Option<PathBuf>,
    pub(crate) direct_io: bool,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) checkpoint_every: Option<Duration>,
    pub(crate) peers: Option<Peers>,
    pub(crate) output_header: bool,
    pub(crate) owns_process: bool,
}

impl Options {
    pub(crate) fn seed(&self) -> Seed {
        self.seed.unwrap_or_default()
    }

    /// Whether an answer is due after this many updates, under `every`.
    pub(crate) fn is_step(&self, updates: u64) -> bool {
        updates > 0 && self.every.is_some_and(|n| updates % n == 0)
    }
}
