use std::marker::PhantomData;

use graphsketch_model::{ByteSize, ParameterError, Profile, Seed};

use crate::bounds::least_fraction;
use crate::question::Question;
use crate::settings::Settings;
use crate::{Error, Sampled};

/// Sampling this few vertices, or at more than this rate, saves too little to give up exactness.
const FEW_VERTICES: u32 = 256;
const NEARLY_ALL: f64 = 0.9;

/// The edges that memory is planned for, for each vertex, unless their number is given.
const DEFAULT_EDGES: f64 = 4.0;

/// Configures a [`Sampled`]. Every setting has a default, except the number of vertices.
#[derive(Debug)]
#[must_use]
pub struct Builder<Q> {
    pub(crate) settings: Settings,
    vertices: Option<u32>,
    epsilon: Option<f64>,
    sample_rate: Option<f64>,
    memory: Option<ByteSize>,
    expected_edges: Option<u64>,
    question: PhantomData<fn() -> Q>,
}

impl<Q> Clone for Builder<Q> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<Q: Question> Builder<Q> {
    pub(crate) fn new() -> Self {
        Self {
            settings: Settings::new(),
            vertices: None,
            epsilon: None,
            sample_rate: None,
            memory: None,
            expected_edges: None,
            question: PhantomData,
        }
    }

    /// Declares that the vertices are exactly 0 to `count − 1`, isolated ones included.
    pub fn vertices(self, count: u32) -> Self {
        Self { vertices: Some(count), ..self }
    }

    /// The error of an estimate, or the farness that a tester must notice. The default is 0.1.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// The chance allowed of a wrong verdict, of an error above ε, and of an interval that misses
    /// the truth. The default is 0.05.
    pub fn failure_probability(mut self, probability: f64) -> Self {
        self.settings.failure_probability = probability;
        self
    }

    /// The least rates that suffice, the default, or those of the paper.
    pub fn profile(mut self, profile: Profile) -> Self {
        self.settings.profile = profile;
        self
    }

    /// The seed, 0 by default. States merge only if they share it.
    pub fn seed(mut self, seed: impl Into<Seed>) -> Self {
        self.settings.seed = seed.into();
        self
    }

    /// Samples at this rate whatever ε asks. [`Sampled::epsilon`] tells what that buys.
    pub fn sample_rate(self, rate: f64) -> Self {
        Self { sample_rate: Some(rate), ..self }
    }

    /// Lowers the rate until the state is expected to fit; if neither ε nor a rate is given, takes
    /// the highest rate that does. [`Sampled::epsilon`] tells what that buys.
    ///
    /// The rate is fixed before the first edge, from [`expected_edges`](Self::expected_edges). A
    /// graph with more may take more, which [`Sampled::stats`] then shows.
    pub fn memory(self, memory: ByteSize) -> Self {
        Self { memory: Some(memory), ..self }
    }

    /// The most edges present at once that [`memory`](Self::memory) plans for, with copies counted.
    /// The default is four for each vertex. Shards must be given the same number.
    pub fn expected_edges(self, count: u64) -> Self {
        Self { expected_edges: Some(count), ..self }
    }

    /// Checks that a state from elsewhere is about what this builder would ask: it has the same k
    /// and view of copies and, where they are set here, vertices, largest size and largest weight.
    /// How it samples is not compared.
    ///
    /// # Errors
    ///
    /// [`Error::Incompatible`], for the first of those that differs.
    pub fn check_question(&self, state: &Sampled<Q>) -> Result<(), Error> {
        let (ours, theirs) = (&self.settings, &state.settings);
        let asked = Settings {
            vertices: self.vertices.unwrap_or(theirs.vertices),
            k: ours.k,
            multigraph: ours.multigraph,
            max_size: ours.max_size.or(theirs.max_size),
            max_weight: ours.max_weight.or(theirs.max_weight),
            ..*theirs
        };
        asked.check_alike(theirs)
    }

    /// The state of the empty stream. Choosing the sample hashes each vertex once.
    ///
    /// # Errors
    ///
    /// If the number of vertices is missing, a setting is out of range, the proven profile is given
    /// a rate or a memory, or the sample does not fit the machine.
    pub fn build(self) -> Result<Sampled<Q>, Error> {
        let missing = || ParameterError::new("the number of vertices", "given", "left out");
        let mut settings = Settings {
            vertices: self.vertices.ok_or_else(missing)?,
            epsilon: self.epsilon.unwrap_or(self.settings.epsilon),
            rate: self.sample_rate.unwrap_or(1.0),
            ..self.settings
        };
        ParameterError::check_fraction("epsilon", settings.epsilon)?;
        settings.check()?;
        let chosen = self.sample_rate.is_some() || self.memory.is_some();
        if chosen && settings.is_proven() {
            let expected = "tuned when a sample rate or a memory is given";
            return Err(ParameterError::new("the profile", expected, settings.profile).into());
        }
        Q::prepare(&mut settings, chosen)?;

        if self.sample_rate.is_none() && (self.epsilon.is_some() || self.memory.is_none()) {
            settings.rate = needed_rate::<Q>(&settings);
        }
        if chosen {
            let at = |rate| {
                let epsilon = bought_epsilon::<Q>(&Settings { rate, ..settings });
                Settings { rate, epsilon, ..settings }
            };
            let each = |edges| edges as f64 / settings.n().max(1.0);
            let degree = 2.0 * self.expected_edges.map_or(DEFAULT_EDGES, each);
            let bytes = |rate| Q::expected_bytes(&at(rate), degree);
            let rate = self.memory.map_or(Ok(1.0), |memory| fitting_rate(memory, bytes))?;
            settings = at(rate.min(settings.rate));
        }
        Sampled::new(settings)
    }
}

fn needed_rate<Q: Question>(settings: &Settings) -> f64 {
    let needed = if settings.vertices <= FEW_VERTICES { 1.0 } else { Q::rate(settings) };
    if needed > NEARLY_ALL { 1.0 } else { least_fraction(|rate| rate >= needed) }
}

fn bought_epsilon<Q: Question>(settings: &Settings) -> f64 {
    if settings.is_whole() {
        return settings.epsilon;
    }
    least_fraction(|epsilon| Q::rate(&Settings { epsilon, ..*settings }) <= settings.rate)
}

fn fitting_rate(memory: ByteSize, bytes: impl Fn(f64) -> f64) -> Result<f64, ParameterError> {
    let fits = |rate| bytes(rate) <= memory.bytes() as f64;
    if fits(1.0) {
        return Ok(1.0);
    }
    // One step in the third digit is at most a hundredth.
    let too_high = least_fraction(|rate| !fits(rate));
    let rate = least_fraction(|rate| rate >= 0.98 * too_high);
    if !fits(rate) {
        let expected = format_args!("at least {}", ByteSize::new(bytes(rate) as u64 + 1024));
        return Err(ParameterError::new("the memory", expected, memory));
    }
    Ok(rate)
}
