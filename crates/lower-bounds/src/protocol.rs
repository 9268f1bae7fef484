use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Feed, ParameterError, Seed, Update, WeightedUpdate};

use crate::{Case, Family, Instance, Part, Question};

/// Any error of the algorithm under test.
pub type AlgorithmError = Box<dyn std::error::Error + Send + Sync>;

/// Why a [`Protocol`] could not be played to its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProtocolError {
    /// The family's parameters or the number of trials are out of range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The family is weighted, and the algorithm's updates are not.
    #[error("the answer for this family depends on weights, which the algorithm does not read")]
    NeedsWeights,
    /// The algorithm could not be built, refused an update, or failed to answer.
    #[error("the algorithm failed: {0}")]
    Algorithm(AlgorithmError),
    /// The algorithm could not read its own byte form.
    #[error("Bob could not read Alice's message: {0}")]
    Message(#[from] Malformed),
}

/// An update type that an algorithm under test may read.
pub trait StreamItem {
    /// Whether the type keeps the weight.
    const WEIGHTED: bool;

    /// The item for an instance's update.
    fn from_update(update: WeightedUpdate) -> Self;
}

impl StreamItem for Update {
    const WEIGHTED: bool = false;

    fn from_update(update: WeightedUpdate) -> Self {
        update.unweighted()
    }
}

impl StreamItem for WeightedUpdate {
    const WEIGHTED: bool = true;

    fn from_update(update: WeightedUpdate) -> Self {
        update
    }
}

/// What Bob says. A `bool`, an `f64` and an `Option` of either convert to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// The case, as from a tester that accepts (yes) or rejects.
    Case(Case),
    /// An estimate of the answer to the question, which [`Instance::decide`] turns into a case.
    Estimate(f64),
    /// No answer, which counts as a failure.
    Undecided,
}

impl From<bool> for Verdict {
    fn from(yes: bool) -> Self {
        Self::Case(yes.into())
    }
}

impl From<f64> for Verdict {
    fn from(estimate: f64) -> Self {
        Self::Estimate(estimate)
    }
}

impl<T: Into<Verdict>> From<Option<T>> for Verdict {
    fn from(verdict: Option<T>) -> Self {
        verdict.map_or(Self::Undecided, Into::into)
    }
}

/// How an algorithm fared in a [`Protocol`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The instances played, half of each case.
    pub trials: u32,
    /// The yes instances that Bob got right.
    pub yes_successes: u32,
    /// The no instances that Bob got right.
    pub no_successes: u32,
    /// The instances on which Bob gave no answer.
    pub undecided: u32,
    /// The bytes of all messages together.
    pub total_message_bytes: u64,
    /// The bytes of the longest message.
    pub max_message_bytes: u64,
}

impl Report {
    /// The fraction of instances that Bob got right. Guessing scores one half.
    pub fn success_rate(&self) -> f64 {
        f64::from(self.yes_successes + self.no_successes) / f64::from(self.trials)
    }

    /// The bytes of the average message.
    pub fn mean_message_bytes(&self) -> f64 {
        self.total_message_bytes as f64 / f64::from(self.trials)
    }
}

/// The one-way protocol that a streaming algorithm gives for a family's communication problem.
///
/// Alice feeds the algorithm her part and sends its [`Wire`] bytes. Bob rebuilds it from those
/// bytes alone, feeds it his part and answers. Each trial has a fresh instance and a fresh seed for
/// the algorithm, and the cases alternate. [`Protocol::run_with`] plays an algorithm whose state
/// travels in another way.
///
/// ```
/// use graphsketch_lower_bounds::model::wire::{Malformed, Wire};
/// use graphsketch_lower_bounds::model::{Feed, Update};
/// use graphsketch_lower_bounds::{Family, Protocol};
///
/// /// Keeps only a count, and so can do no better than a guess.
/// struct Count(u64);
///
/// impl Feed for Count {
///     type Update = Update;
///     type Error = std::convert::Infallible;
///     fn feed(&mut self, updates: &[Update]) -> Result<(), Self::Error> {
///         Ok(self.0 += updates.len() as u64)
///     }
///     fn updates(&self) -> u64 {
///         self.0
///     }
/// }
///
/// impl Wire for Count {
///     fn write(&self, out: &mut Vec<u8>) {
///         self.0.write(out)
///     }
///     fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
///         u64::read(input).map(Self)
///     }
/// }
///
/// let report = Protocol::new(Family::BhhCycleFree { size: 240, t: 4 })
///     .trials(20)
///     .run(|_vertices, _seed| Ok(Count(0)), |count, _question| Ok(count.0 < 960))?;
/// assert_eq!((report.success_rate(), report.max_message_bytes), (0.5, 8));
/// # Ok::<(), graphsketch_lower_bounds::ProtocolError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Protocol {
    family: Family,
    trials: u32,
    seed: Seed,
}

impl Protocol {
    /// A hundred trials on `family`.
    pub fn new(family: Family) -> Self {
        Self { family, trials: 100, seed: Seed::default() }
    }

    /// The number of instances, which must be even so that the cases have as many each.
    pub fn trials(self, trials: u32) -> Self {
        Self { trials, ..self }
    }

    /// The source of the instances and of the algorithm's seeds.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Plays the trials. `start` builds the algorithm from the number of vertices and a seed, and
    /// `finish` asks it the question once the stream has ended.
    ///
    /// # Errors
    ///
    /// If a parameter is out of range, the algorithm cannot read the family's weights, or it fails.
    pub fn run<A, V>(
        &self,
        start: impl FnMut(u32, Seed) -> Result<A, AlgorithmError>,
        finish: impl FnMut(&mut A, Question) -> Result<V, AlgorithmError>,
    ) -> Result<Report, ProtocolError>
    where
        A: Feed<Update: StreamItem, Error: Send + Sync + 'static> + Wire,
        V: Into<Verdict>,
    {
        let send = |alice: A| {
            let message = alice.to_bytes();
            drop(alice);
            Ok((A::from_bytes(&message)?, message.len() as u64))
        };
        self.play(start, send, finish)
    }

    /// As [`run`](Self::run), for an algorithm that is not [`Wire`]. `send` turns Alice's copy into
    /// Bob's, and tells the bytes of the message. It may save and load the state or, if there is no
    /// byte form, hand over the algorithm itself with the size of its state.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run).
    pub fn run_with<A, V>(
        &self,
        start: impl FnMut(u32, Seed) -> Result<A, AlgorithmError>,
        mut send: impl FnMut(A) -> Result<(A, u64), AlgorithmError>,
        finish: impl FnMut(&mut A, Question) -> Result<V, AlgorithmError>,
    ) -> Result<Report, ProtocolError>
    where
        A: Feed<Update: StreamItem, Error: Send + Sync + 'static>,
        V: Into<Verdict>,
    {
        self.play(start, |alice| send(alice).map_err(ProtocolError::Algorithm), finish)
    }

    fn play<A, V>(
        &self,
        mut start: impl FnMut(u32, Seed) -> Result<A, AlgorithmError>,
        mut send: impl FnMut(A) -> Result<(A, u64), ProtocolError>,
        mut finish: impl FnMut(&mut A, Question) -> Result<V, AlgorithmError>,
    ) -> Result<Report, ProtocolError>
    where
        A: Feed<Update: StreamItem, Error: Send + Sync + 'static>,
        V: Into<Verdict>,
    {
        if self.trials == 0 || self.trials % 2 == 1 {
            return Err(ParameterError::new("trials", "positive and even", self.trials).into());
        }
        if self.family.is_weighted() && !A::Update::WEIGHTED {
            return Err(ProtocolError::NeedsWeights);
        }
        let feed = |algorithm: &mut A, part: &Part| {
            let fed = algorithm.feed_from(part.weighted_updates().map(A::Update::from_update));
            fed.map_err(|error| ProtocolError::Algorithm(error.into()))
        };

        let mut report = Report { trials: self.trials, ..Report::default() };
        for trial in 0..self.trials {
            let (case, seed) = (Case::from(trial % 2 == 0), self.seed.derive(trial.into()));
            let instance =
                Instance::builder(self.family).case(case).seed(seed.derive(0)).build()?;

            let mut alice =
                start(instance.vertex_count(), seed.derive(1)).map_err(ProtocolError::Algorithm)?;
            feed(&mut alice, instance.alice())?;
            let (mut bob, bytes) = send(alice)?;
            report.total_message_bytes = report.total_message_bytes.saturating_add(bytes);
            report.max_message_bytes = report.max_message_bytes.max(bytes);

            feed(&mut bob, instance.bob())?;
            let verdict =
                finish(&mut bob, instance.question()).map_err(ProtocolError::Algorithm)?;
            let said = match verdict.into() {
                Verdict::Case(said) => Some(said),
                Verdict::Estimate(estimate) => instance.decide(estimate),
                Verdict::Undecided => None,
            };
            match (said, case) {
                (Some(Case::Yes), Case::Yes) => report.yes_successes += 1,
                (Some(Case::No), Case::No) => report.no_successes += 1,
                (None, _) => report.undecided += 1,
                _ => {}
            }
        }
        Ok(report)
    }
}
