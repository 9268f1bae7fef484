//! The counter: its settings, when its sample thins, and its answer.

use graphsketch_model::{
    ByteSize, Edge, Feed, Guarantee, MAX_VERTICES, ParameterError, Seed, Stats, Update, Vertex,
};

use crate::census::Census;
use crate::error::Error;
use crate::interval::Interval;
use crate::sample::{Colouring, Sample};

/// The entries that are kept before any sampling, unless a setting asks for economy: 32 MiB.
const DEFAULT_ROOM: usize = 1 << 22;
/// The same where an epsilon is given. Smaller samples would save little.
const EPSILON_ROOM: usize = 1 << 18;
const DEFAULT_EPSILON: f64 = 0.1;
/// What an entry costs at the peak of a query, when the sample is the whole graph: itself, and 24
/// bytes for a copy of its edge, its ends while they are renumbered, and its place in the lists.
const PEAK_BYTES: u64 = 32;
const LEAST_MEMORY: u64 = 32 << 10;
/// With more colours than vertices, next to no edge would be kept.
const MOST_COLOURS: u64 = 1 << 32;

/// Configures a [`Triangles`]. Every setting has a default.
///
/// The sample rate is set by the first of these that is given: [`sample_rate`](Self::sample_rate),
/// [`memory`](Self::memory) as a cap, and [`epsilon`](Self::epsilon). With none, up to three million
/// edges are kept whole, and epsilon is 0.1 beyond that.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Builder {
    seed: Seed,
    epsilon: Option<f64>,
    failure_probability: Option<f64>,
    memory: Option<ByteSize>,
    sample_rate: Option<f64>,
}

impl Builder {
    /// The seed, 0 by default. Counters merge only if they share it.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// The relative error to aim for. The sample thins only while the graph so far has triangles
    /// enough for it, so a graph with few is kept whole. Later deletions can still widen the
    /// interval: see [`Count::error`].
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// The chance allowed that the truth lies outside the interval, 0.05 by default.
    pub fn failure_probability(self, probability: f64) -> Self {
        Self { failure_probability: Some(probability), ..self }
    }

    /// A cap on the memory of the sample and its query, from 32 KiB.
    pub fn memory(self, memory: ByteSize) -> Self {
        Self { memory: Some(memory), ..self }
    }

    /// Keeps this share of the edges, rounded to one over a whole number.
    pub fn sample_rate(self, rate: f64) -> Self {
        Self { sample_rate: Some(rate), ..self }
    }

    /// The counter of the empty stream.
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn build(self) -> Result<Triangles, Error> {
        let failure_probability = self.failure_probability.unwrap_or(0.05);
        ParameterError::check_fraction("the failure probability", failure_probability)?;
        ParameterError::check_fraction("epsilon", self.epsilon.unwrap_or(DEFAULT_EPSILON))?;
        let rate = self.sample_rate.unwrap_or(1.0);
        if !(1e-9..=1.0).contains(&rate) {
            return Err(ParameterError::new("the sample rate", "from 1e-9 to 1", rate).into());
        }
        if let Some(memory) = self.memory.filter(|memory| memory.bytes() < LEAST_MEMORY) {
            return Err(ParameterError::new("the memory", "at least 32 KiB", memory).into());
        }
        let cap = self.memory.map_or(usize::MAX, |memory| (memory.bytes() / PEAK_BYTES) as usize);
        let (room, epsilon) = match self {
            Self { sample_rate: Some(_), .. } => (EPSILON_ROOM, None),
            Self { epsilon: Some(epsilon), .. } => (EPSILON_ROOM, Some(epsilon)),
            Self { memory: Some(_), .. } => (EPSILON_ROOM, None),
            Self { .. } => (DEFAULT_ROOM, Some(DEFAULT_EPSILON)),
        };
        let first = Colouring::new(self.seed, (1.0 / rate).round() as u64);
        let sample = Sample::new(first);
        Ok(Triangles {
            first,
            sample,
            room: room.min(cap),
            cap,
            epsilon,
            failure_probability,
            vertices: 0,
            updates: 0,
        })
    }
}

/// Counts the triangles of a stream. See the [crate's page](crate).
#[derive(Clone, Debug)]
pub struct Triangles {
    /// The colouring that it started with.
    first: Colouring,
    sample: Sample,
    /// The entries at which the sample is next settled.
    room: usize,
    /// The most that the room may grow to.
    cap: usize,
    /// The error within which the sample may thin, if it may before it reaches the cap.
    epsilon: Option<f64>,
    failure_probability: f64,
    vertices: u32,
    updates: u64,
}

/// The number of triangles, and what else the sample shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Count {
    /// The number of triangles, or its estimate.
    pub estimate: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
    /// The greatest relative error that the interval allows.
    pub error: f64,
    /// The share of the edges that were kept.
    pub sample_rate: f64,
    /// The share of the paths of two edges that a third edge closes, if there is such a path.
    pub transitivity: Option<f64>,
    /// Exact if every edge was kept, and otherwise approximate.
    pub guarantee: Guarantee,
}

impl Triangles {
    /// Starts on the settings.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Adds a copy of the edge between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range.
    pub fn insert(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v)])
    }

    /// Takes a copy away. The insertion may come later, or in a counter that is merged later.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range.
    pub fn delete(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::delete(u, v)])
    }

    /// Adds `other`, as if its stream had been fed here too. The sum has the lower of the two rates.
    ///
    /// # Errors
    ///
    /// Unless the two were built with the same seed and sample rate.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if self.first != other.first {
            return Err(Error::Incompatible);
        }
        self.sample.refine(self.colours().max(other.colours()));
        self.sample.add(&other.sample);
        self.vertices = self.vertices.max(other.vertices);
        self.updates = self.updates.saturating_add(other.updates);
        self.make_room();
        Ok(())
    }

    /// Counts the triangles as the graph stands.
    ///
    /// # Errors
    ///
    /// If a sampled edge was deleted more often than it was inserted.
    pub fn count(&mut self) -> Result<Count, Error> {
        if let Some((edge, _)) = self.sampled_edges().find(|&(_, copies)| copies < 0) {
            return Err(Error::NegativeEdge(edge));
        }
        let (census, colours) = (Census::of(&self.sample), self.colours());
        let interval = Interval::of(&census, colours, self.failure_probability);
        // A path of two edges is kept as often as a triangle is, so the rates cancel.
        let closed = 3.0 * census.triangles as f64 / census.wedges as f64;
        Ok(Count {
            estimate: interval.estimate,
            low: interval.low,
            high: interval.high,
            error: interval.error(),
            sample_rate: 1.0 / colours as f64,
            transitivity: (census.wedges > 0).then_some(closed),
            guarantee: if colours == 1 { Guarantee::Exact } else { Guarantee::Approximate },
        })
    }

    /// The edges that are kept, each with its insertions less its deletions. Any two edges are kept
    /// independently, so this is also a sample for estimating their number.
    pub fn sampled_edges(&mut self) -> impl Iterator<Item = (Edge, i64)> + Clone {
        self.sample.settle();
        self.sample.edges()
    }

    /// What has been read, and the bytes of the sample.
    pub fn stats(&self) -> Stats {
        Stats::new(self.vertices.into(), self.updates, self.sample.bytes())
    }

    fn colours(&self) -> u64 {
        self.sample.colouring.colours
    }

    /// Leaves at least a quarter of the room free, by cancelling deletions, then by thinning the
    /// sample if it must or can afford to, and otherwise by growing.
    fn make_room(&mut self) {
        self.sample.settle();
        while self.sample.len() > self.room / 4 * 3 {
            if self.colours() < MOST_COLOURS && (self.room == self.cap || self.can_thin()) {
                self.sample.refine(2 * self.colours());
            } else {
                self.room = if self.room < self.cap {
                    (2 * self.room).min(self.cap)
                } else {
                    2 * self.room
                };
            }
        }
    }

    /// Whether half of the sample would still keep to epsilon. Halving it about doubles the
    /// interval's width, and the margin is for the noise in that width.
    fn can_thin(&self) -> bool {
        const MARGIN: f64 = 3.0;
        self.epsilon.is_some_and(|epsilon| {
            if self.colours() > 1 {
                return MARGIN * self.error_of(&self.sample) <= epsilon;
            }
            // The whole graph has no error to scale, so its half is tried.
            let mut half = self.sample.clone();
            half.refine(2);
            self.error_of(&half) <= epsilon
        })
    }

    fn error_of(&self, sample: &Sample) -> f64 {
        Interval::of(&Census::of(sample), sample.colouring.colours, self.failure_probability)
            .error()
    }
}

impl Feed for Triangles {
    type Update = Update;
    type Error = Error;

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        for &update in updates {
            let edge = update.edge();
            if edge.v >= MAX_VERTICES {
                return Err(Error::VertexOutOfRange(edge.v));
            }
            (self.vertices, self.updates) = (self.vertices.max(edge.v + 1), self.updates + 1);
            if self.sample.colouring.keeps(edge) {
                self.sample.push(update, self.room);
                if self.sample.len() >= self.room {
                    self.make_room();
                }
            }
        }
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.updates
    }
}
