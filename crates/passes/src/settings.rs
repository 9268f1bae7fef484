use graphsketch_model::{ByteSize, Edge, Guarantee, ParameterError, Seed, Stats};

/// The settings for questions that read their stream a few times. Each question is a method.
///
/// The work is shared among the threads of rayon's current pool. The same graph and seed give the
/// same answer whatever the threads.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Passes {
    pub(crate) seed: Seed,
    pub(crate) memory: Option<ByteSize>,
    pub(crate) multigraph: bool,
    pub(crate) weighted: bool,
    pub(crate) epsilon: f64,
    pub(crate) failure_probability: f64,
}

impl Default for Passes {
    fn default() -> Self {
        Self {
            seed: Seed::default(),
            memory: None,
            multigraph: false,
            weighted: false,
            epsilon: 0.1,
            failure_probability: 0.01,
        }
    }
}

impl Passes {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The seed of the hash that samples edges. The default is 0.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// The most memory to use, counting what the stream reports of its own. A budget below what a
    /// question takes by default costs more passes.
    pub fn memory(self, budget: ByteSize) -> Self {
        Self { memory: Some(budget), ..self }
    }

    /// Whether each copy of an edge counts towards a cut. By default an edge counts once.
    pub fn multigraph(self, multigraph: bool) -> Self {
        Self { multigraph, ..self }
    }

    /// Whether weights count where a question can go either way. By default they are ignored. With
    /// weights, an edge is its ends and its weight, so a deletion must give the same weight.
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted, ..self }
    }

    /// The relative error ε allowed to a question that estimates. The default is 0.1.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// The probability δ with which an estimate may miss its error. The default is 0.01.
    pub fn failure_probability(self, failure_probability: f64) -> Self {
        Self { failure_probability, ..self }
    }

    pub(crate) fn check_accuracy(&self) -> Result<(), ParameterError> {
        ParameterError::check_fraction("epsilon", self.epsilon)?;
        ParameterError::check_fraction("the failure probability", self.failure_probability)
            .map(drop)
    }
}

/// An answer, with how far it can be trusted and what it cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found<T> {
    /// The answer.
    pub value: T,
    /// [`Exact`](Guarantee::Exact), unless the question says that it estimates, or heavy churn made
    /// a pass decode its sample from a sketch, which is [`Verified`](Guarantee::Verified).
    pub guarantee: Guarantee,
    /// How many times the stream was read.
    pub passes: u32,
    /// The vertices, the updates of one pass, and the most bytes held at once.
    pub stats: Stats,
    /// An edge that a sample showed to have several copies, for a caller that warns of them. There
    /// is none if every sampled edge had two, as when a file lists both directions.
    pub repeated_edge: Option<Edge>,
}

impl<T> Found<T> {
    /// Another answer with the same guarantee and cost.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Found<U> {
        let Self { value, guarantee, passes, stats, repeated_edge } = self;
        Found { value: change(value), guarantee, passes, stats, repeated_edge }
    }
}
