//! The engine's settings, and the services that every question uses. The questions themselves are
//! added to [`Engine`] by the files that answer them.

use std::fmt::{self, Display};
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use graphsketch_external::Disk;
use graphsketch_insert_only::spanner::Construction;
use graphsketch_model::{ByteSize, ParameterError, Profile, Seed};
use rayon::ThreadPool;

use crate::error::{Error, ErrorKind, Result};
use crate::event::{Cancel, Event};
use crate::options::{Method, Options, Peers};

type Observer = dyn Fn(Event<'_>) + Send + Sync;

/// Answers questions about a [`Source`](crate::Source).
///
/// Every setting has a default, and a question ignores those that it has no use for. An engine is
/// cheap to clone, and prints nothing.
///
/// ```
/// use graphsketch_engine::formats::Input;
/// use graphsketch_engine::{Engine, Event, Source};
///
/// let engine = Engine::default().k(2).threads(2).on_event(|event| {
///     if let Event::Warning(text) = event {
///         eprintln!("warning: {text}");
///     }
/// });
/// let ring = Source::input(Input::reader("ring", "a b\nb c\nc a\n".as_bytes()));
/// assert!(engine.connectivity(&ring)?.k_connected);
/// # Ok::<(), graphsketch_engine::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Engine {
    pub(crate) options: Options,
    observer: Option<Arc<Observer>>,
    cancel: Cancel,
    pool: Arc<OnceLock<ThreadPool>>,
    /// The scratch space, once a question under `memory` has opened it.
    pub(crate) disk: Arc<OnceLock<Disk>>,
    /// The connections to the other processes, once a question has joined them.
    #[cfg(feature = "cluster")]
    pub(crate) joined: Arc<OnceLock<graphsketch_cluster::Cluster>>,
    /// Set by whichever reports the cluster's end: [`Engine::finish`], or the thread that tells a
    /// program that it is stranded.
    #[cfg(feature = "cluster")]
    pub(crate) concluded: Arc<OnceLock<()>>,
}

/// # Accuracy
impl Engine {
    setters!(options {
        /// How to hold the graph.
        method: Method,
        /// Measured constants, the default, or those of the proofs.
        profile: Profile,
    });
    setters!(optional options {
        /// The chance allowed that a query is undecided or outside its error.
        failure_probability: f64,
        /// The error allowed of an estimate, above 0 and below 1: 0.1 by default.
        epsilon: f64,
        /// Sizes the sketches for this many vertices, without limiting them.
        expected_vertices: u32,
        /// The edges that a sample under [`memory`](Self::memory) is planned for.
        expected_edges: u64,
        /// Samples at this rate, above 0 and at most 1, in place of the one that epsilon asks for.
        sample_rate: f64,
    });

    /// The source of all randomness: 0 by default. Sketches merge only if they share it.
    #[must_use]
    pub fn seed(mut self, seed: impl Into<Seed>) -> Self {
        (self.options.seed, self.options.seed_drawn) = (Some(seed.into()), false);
        self
    }

    /// Draws a seed, for input that may depend on the seed. An observer that is already set gets a
    /// note with its value, so that the run can be repeated.
    #[must_use]
    pub fn random_seed(mut self) -> Self {
        let seed = Seed::random();
        self.note(format_args!("drew --seed {}", seed.get()));
        (self.options.seed, self.options.seed_drawn) = (Some(seed), true);
        self
    }
}

/// # The question's details
impl Engine {
    setters!(options {
        /// Reads weights, for the cuts, the spanner and distances.
        weighted: bool,
        /// Counts each copy of a repeated edge, instead of asking about the simple graph.
        multigraph: bool,
        /// Lets a sketch that will be saved number any labels as they appear. By default it does
        /// if a file starts with names.
        names: bool,
        /// Makes [`p2`](Self::p2) refuse deletions, which saves the memory of allowing for them.
        no_deletions: bool,
        /// Takes an update whose time runs backwards as if it came at the latest time so far.
        allow_late: bool,
        /// Makes a watch tell each split and join as it happens.
        events: bool,
        /// Tells a watch that resumes that its input repeats the feed from the start.
        from_start: bool,
        /// Makes [`mst`](Self::mst) find a heaviest spanning forest.
        maximum: bool,
        /// Names the columns in the first row of a table that is written to a file.
        output_header: bool,
    });
    setters!(optional options {
        /// The connectivity to preserve or to test for. A saved sketch brings its own.
        k: u32,
        /// Keeps hyperedges whole, with room for 8 members each or, if this is more, for 64. By
        /// default a hyperedge is a star of edges.
        max_rank: u8,
        /// Gives a new sketch the settings, the sizes and the labels of this saved one, so that the
        /// two merge whichever release saved it.
        like: PathBuf,
        /// How many times longer a distance may get in a spanner: 3 by default.
        stretch: u32,
        /// How to build a spanner: Elkin's by default.
        construction: Construction,
        /// The most vertices that a small component has: 1/epsilon by default.
        max_size: u32,
        /// The greatest weight, for an estimate of a spanning tree.
        max_weight: u32,
        /// Makes a watch or a window answer after every so many updates, as well as at the end.
        every: NonZeroU64,
    });
}

/// # Running
impl Engine {
    setters!(options {
        /// Reads and writes the scratch folder past the system's page cache.
        direct_io: bool,
        /// Tells that the process does nothing else and ends after the answer, as the command
        /// does. [`memory`](Self::memory) then caps the whole process and not just the question,
        /// the allocator is tuned for it, Ctrl-C removes unfinished files, and large states are
        /// left for the system to free.
        owns_process: bool,
    });
    setters!(optional options {
        /// The folder for what does not fit in memory: by default the system's temporary folder.
        scratch: PathBuf,
        /// Saves progress in this file, from which the same question resumes.
        /// [`finish`](Self::finish) removes it.
        checkpoint: PathBuf,
        /// The time between checkpoints: by default 30 s, or ten times what the last one took.
        checkpoint_every: Duration,
        /// Makes this process one of a cluster, each of which asks the same question of its own
        /// shard and then calls [`finish`](Self::finish). It needs the feature `cluster`.
        peers: Peers,
    });

    /// A budget for memory. What does not fit is read again, or goes to the scratch folder.
    #[must_use]
    pub fn memory(mut self, memory: impl Into<Option<ByteSize>>) -> Self {
        (self.options.memory, self.disk) = (memory.into(), Arc::default());
        self
    }

    /// Works on a pool of its own with this many threads. By default it uses rayon's current pool.
    #[must_use]
    pub fn threads(mut self, threads: impl Into<Option<usize>>) -> Self {
        (self.options.threads, self.pool) = (threads.into(), Arc::default());
        self
    }

    /// Calls `observer` with each note, warning and step of progress. Without one they are lost.
    #[must_use]
    pub fn on_event(mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Stops when `cancel` is set.
    #[must_use]
    pub fn cancel_with(mut self, cancel: Cancel) -> Self {
        self.cancel = cancel;
        self
    }

    /// Whether this process should show and write answers. In a cluster only rank 0 does.
    pub fn is_leader(&self) -> bool {
        self.options.peers.as_ref().is_none_or(|peers| peers.rank == 0)
    }
}

impl Engine {
    pub(crate) fn tell(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }

    pub(crate) fn note(&self, text: impl Display) {
        self.tell(Event::Note(&text.to_string()));
    }

    pub(crate) fn warn(&self, text: impl Display) {
        self.tell(Event::Warning(&text.to_string()));
    }

    pub(crate) fn check_cancelled(&self) -> Result<()> {
        if self.cancel.is_cancelled() {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        Ok(())
    }

    /// Runs a public entry point on the engine's threads.
    pub(crate) fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let (mut work, mut outcome) = (Some(work), None);
        self.on_pool(&mut || outcome = work.take().map(|work| work()))?;
        outcome.expect("the pool ran the work")
    }

    /// Not generic, so that rayon's machinery is compiled once.
    fn on_pool(&self, work: &mut (dyn FnMut() + Send)) -> Result<()> {
        self.check_cancelled()?;
        let Some(threads) = self.options.threads else {
            work();
            return Ok(());
        };
        let pool = match self.pool.get() {
            Some(pool) => pool,
            None => {
                ParameterError::check_range("the number of threads", threads, 1, 1024)?;
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                let pool = pool.map_err(|error| {
                    Error::input(format!("cannot start threads: {error}; lower --threads"))
                })?;
                self.pool.get_or_init(|| pool)
            }
        };
        pool.install(work);
        Ok(())
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Engine").field(&self.options).finish()
    }
}
