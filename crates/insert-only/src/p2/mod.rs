//! P₂: the number of pairs of vertices with a common neighbour, which is the size of a distinct
//! self-join. Repeated edges change nothing, so a multigraph has its simple graph's answer.
//!
//! **Guarantee.** Exact while the graph is small enough to keep. After that, within a factor of
//! 1 ± ε with probability 1 − δ. That is proved under [`Profile::Proven`], which keeps the whole of
//! any graph that fits a computer. It is measured under [`Profile::Tuned`], which can be misled
//! where a few vertices, each in far more than √P₂ pairs, hold a large share of them all. A memory
//! cap, or deleting most of a large graph, widens the interval instead, and
//! [`Estimate::misses_epsilon`] says so.
//!
//! **Cost.** About 3 bytes for each end of an edge at a sampled vertex, and fewer in a dense graph.
//! At δ = 0.05 the tuned rate is about 4 / (ε² √P₂) where the pairs are spread evenly, and
//! 11 / (ε² √P₂) in a star. An update takes O(log m) amortised time.
//!
//! **Method.** The neighbours of the vertices that hash below a rate p are kept, the sampled pairs
//! with a common neighbour are counted, and the count is scaled up (section 2 of Ganguly and Saha,
//! *On Estimating Path Aggregates over Streaming Graphs*). As the count grows, the rate is lowered
//! to the least that still meets ε. For deletions, the neighbours of the other vertices go into one
//! sparse-recovery sketch for each halving of the rate, so that the rate can rise again.
//!
//! ```
//! use graphsketch_insert_only::TwoHopPairs;
//!
//! let mut star = TwoHopPairs::builder().epsilon(0.1).deletions(false).seed(7).build()?;
//! for leaf in 1..=100_000 {
//!     star.insert(0, leaf)?;
//! }
//! let pairs = star.estimate();
//! assert!(pairs.sample_rate < 0.2);
//! assert!((pairs.low..=pairs.high).contains(&4_999_950_000.0));
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

mod numbering;
mod pair_counts;
mod reserve;
mod sample;
mod sizing;
mod statistics;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{ByteSize, Feed, Op, Profile, Seed, Stats, Update, Vertex};
use graphsketch_primitives::Hasher;

use self::pair_counts::PairCounts;
use self::reserve::Reserve;
use self::sample::{Arc, Sample};
use self::sizing::{Settings, Sizing};
pub use self::statistics::Estimate;
use crate::Error;
use crate::intake::Intake;

/// Estimates how many pairs of vertices have a common neighbour. See the [module](self).
///
/// Its byte form is its whole state: a copy that is read back goes on as the original would.
#[derive(Clone, Debug)]
pub struct TwoHopPairs {
    sizing: Sizing,
    intake: Intake,
    hasher: Hasher,
    /// A vertex is sampled if its hash, between 0 and 1, is below this.
    rate: f64,
    sample: Sample,
    /// The size of the sample at which the rate is next reviewed.
    review_at: u64,
    reserve: Option<Reserve>,
}

/// The settings of a [`TwoHopPairs`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    settings: Settings,
    vertices: Option<u32>,
}

impl Builder {
    /// The relative error to aim for. Default: 0.1, or with a memory cap the least that fits.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.settings.epsilon = Some(epsilon);
        self
    }

    /// The chance allowed of missing ε, and of the interval missing the truth. Default: 0.05.
    pub fn failure_probability(mut self, probability: f64) -> Self {
        self.settings.failure_probability = probability;
        self
    }

    /// A cap on the state and the working memory together. It overrules ε.
    pub fn memory(mut self, memory: ByteSize) -> Self {
        self.settings.memory = Some(memory.bytes());
        self
    }

    /// Whether to take deletions, which costs time and memory. Default: yes.
    pub fn deletions(mut self, deletions: bool) -> Self {
        self.settings.deletions = deletions;
        self
    }

    /// Chooses between measured constants and the proof's.
    pub fn profile(mut self, profile: Profile) -> Self {
        self.settings.proven = profile == Profile::Proven;
        self
    }

    /// Chooses the sample.
    pub fn seed(mut self, seed: impl Into<Seed>) -> Self {
        self.settings.seed = seed.into();
        self
    }

    /// Makes the vertices the integers below `count`. Default: up to the largest that is named.
    pub fn vertices(self, count: u32) -> Self {
        Self { vertices: Some(count), ..self }
    }

    /// The estimator of a graph without edges.
    ///
    /// # Errors
    ///
    /// If ε or the failure probability is not strictly between 0 and 1, the memory is below 1 KiB
    /// (64 KiB with deletions), or there are too many vertices.
    pub fn build(self) -> Result<TwoHopPairs, Error> {
        let sizing = Sizing::new(self.settings)?;
        let seed = self.settings.seed;
        let reserve =
            self.settings.deletions.then(|| Reserve::new(sizing.band_arcs(), seed.derive(1)));
        Ok(TwoHopPairs {
            intake: Intake::new(self.vertices)?,
            hasher: Hasher::new(seed.derive(0)),
            rate: 1.0,
            sample: Sample::new(self.settings.deletions),
            review_at: sizing.next_review(0),
            reserve: reserve.transpose()?,
            sizing,
        })
    }
}

impl TwoHopPairs {
    /// Starts on the settings.
    pub fn builder() -> Builder {
        Builder { settings: Settings::default(), vertices: None }
    }

    /// Adds a copy of the edge between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range.
    pub fn insert(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v)])
    }

    /// Takes away a copy of the edge between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, or [`Builder::deletions`] was turned off.
    pub fn delete(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::delete(u, v)])
    }

    /// The number of unordered pairs of distinct vertices with a common neighbour.
    pub fn estimate(&self) -> Estimate {
        let (rate, mut recovered) = match &self.reserve {
            Some(reserve) => reserve.recover(self.rate),
            None => (self.rate, Vec::new()),
        };
        recovered.sort_unstable();
        let waiting = self.sample.waiting();
        let sampled = sample::sum(self.sample.arcs(), sample::arcs_of(&waiting));
        let counts = PairCounts::of(sample::sum(sampled, recovered.iter().copied()));
        // Knowing how many vertices were sampled removes much of the variance, unless most of them
        // have no edge. Then it is not worth hashing them all.
        let n = self.intake.vertices();
        let sampled = (rate < 1.0 && u64::from(n) / 16 <= self.updates())
            .then(|| (0..n).filter(|&vertex| self.height(vertex) < rate).count());
        Estimate::new(counts, rate, n, sampled, self.sizing.deviations(), self.sizing.aim())
    }

    /// What has been read, and the bytes of the sample and the sketches.
    pub fn stats(&self) -> Stats {
        let reserve = self.reserve.as_ref().map_or(0, Reserve::state_bytes);
        self.intake.stats(self.sample.state_bytes() + reserve)
    }

    #[inline]
    fn height(&self, vertex: Vertex) -> f64 {
        self.hasher.unit(vertex.into())
    }

    #[inline]
    fn update(&mut self, update: Update) -> Result<(), Error> {
        match self.reserve {
            Some(_) => self.intake.update(update)?,
            None => self.intake.insertion(update)?,
        };
        if update.u != update.v {
            self.take(update.u, update.v, update.op);
            self.take(update.v, update.u, update.op);
            if self.sample.is_due(self.sizing.least_batch()) {
                self.review();
            }
        }
        Ok(())
    }

    #[inline]
    fn take(&mut self, middle: Vertex, end: Vertex, op: Op) {
        let height = self.height(end);
        if height < self.rate {
            self.sample.push(middle, end, op);
        } else if let Some(reserve) = &mut self.reserve {
            reserve.add(Arc { middle, end, count: op.sign() }, height);
        }
    }

    /// Merges the waiting arcs in, and lowers the rate if ε allows or the memory demands it.
    fn review(&mut self) {
        self.sample.merge(|_| true);
        if self.sample.len() >= self.review_at {
            let counts = || PairCounts::of(self.sample.arcs());
            let needed = self.sizing.needed_rate(self.intake.vertices(), self.rate, counts);
            self.lower_rate(needed);
            self.review_at = self.sizing.next_review(self.sample.len());
        }
        while self.sample.len() > self.sizing.most_arcs() {
            self.lower_rate(0.85 * self.rate);
        }
    }

    fn lower_rate(&mut self, rate: f64) {
        if rate >= self.rate {
            return;
        }
        self.rate = rate;
        self.sample.merge(|arc| {
            let height = self.hasher.unit(arc.end.into());
            if height >= rate
                && let Some(reserve) = &mut self.reserve
            {
                reserve.add(arc, height);
            }
            height < rate
        });
    }
}

impl Feed for TwoHopPairs {
    type Update = Update;
    type Error = Error;

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        let outcome = updates.iter().try_for_each(|&update| self.update(update));
        self.reserve.iter_mut().for_each(Reserve::flush);
        outcome
    }

    fn updates(&self) -> u64 {
        self.intake.updates()
    }
}

impl Wire for TwoHopPairs {
    fn write(&self, out: &mut Vec<u8>) {
        self.sizing.write(out);
        (self.intake, self.hasher).write(out);
        (self.rate, self.review_at).write(out);
        self.sample.write(out);
        self.reserve.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (sizing, (intake, hasher)) = Wire::read(input)?;
        let (rate, review_at) = Wire::read(input)?;
        let (sample, reserve) = Wire::read(input)?;
        if !(rate > 0.0 && rate <= 1.0) {
            return Err(Malformed("the sampling rate is out of range"));
        }
        Ok(Self { sizing, intake, hasher, rate, sample, review_at, reserve })
    }
}
