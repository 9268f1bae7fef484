use std::marker::PhantomData;

use graphsketch_model::{MAX_VERTICES, Profile, Seed};

use crate::driver::{Backend, Start, Threads, start_on};
use crate::edges::EdgeSketch;
use crate::question::{Approximate, Cuts, Question};
use crate::{Error, GraphSketch, Method, Settings};

/// Configures a [`GraphSketch`]. Every setting has a default.
#[derive(Debug)]
#[must_use]
pub struct Builder<Q, const L: usize> {
    pub(crate) settings: Settings,
    pub(crate) declared: u32,
    threads: Option<usize>,
    question: PhantomData<fn() -> Q>,
}

impl<Q, const L: usize> Clone for Builder<Q, L> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<Q: Question<L>, const L: usize> GraphSketch<Q, L> {
    /// Starts configuring a sketch.
    pub fn builder() -> Builder<Q, L> {
        Builder::new()
    }
}

impl<Q: Question<L>, const L: usize> Builder<Q, L> {
    pub(crate) fn new() -> Self {
        let settings = Settings::new(Q::FAILURE_PROBABILITY, MAX_VERTICES / Q::COPIES);
        Self { settings, declared: 0, threads: None, question: PhantomData }
    }

    /// The seed, 0 by default. Sketches merge only if they share it.
    pub fn seed(mut self, seed: impl Into<Seed>) -> Self {
        self.settings.seed = seed.into();
        self
    }

    /// Measured constants, the default, or proved ones.
    pub fn profile(mut self, profile: Profile) -> Self {
        self.settings.profile = profile;
        self
    }

    /// Which vertices are sketched: by default those for which that saves memory.
    pub fn method(mut self, method: Method) -> Self {
        self.settings.method = method;
        self
    }

    /// Declares that the vertices are exactly 0 to `count − 1`, and sizes the sketches for them.
    /// Without it, the vertices are those that updates name.
    pub fn vertices(mut self, count: u32) -> Self {
        self.declared = count;
        self.settings.vertex_limit = count;
        self.expected_vertices(count)
    }

    /// Sizes the sketches for `count` vertices, 2²⁴ by default, without limiting them. With more,
    /// the failure probability grows in proportion.
    pub fn expected_vertices(mut self, count: u32) -> Self {
        self.settings.expected_vertices = count;
        self
    }

    /// The chance that a query is undecided, 10⁻⁶ by default; or, for the questions that sample
    /// edges, that it is undecided or outside its error, 0.01 by default.
    pub fn failure_probability(mut self, probability: f64) -> Self {
        self.settings.failure_probability = probability;
        self
    }

    /// A thread pool of its own for [`build`](Self::build), in place of rayon's current one.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = Some(count);
        self
    }

    /// The sketch of the empty stream, in memory.
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn build(self) -> Result<GraphSketch<Q, L>, Error> {
        let threads = self.threads.map(Threads::new).transpose()?;
        self.build_on(threads.unwrap_or_default())
    }

    /// The sketch of the empty stream, with its states kept by `backend`.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the backend fails.
    pub fn build_on(self, backend: impl Backend) -> Result<GraphSketch<Q, L>, Error> {
        self.build_with(start_on(backend))
    }

    fn build_with(self, start: Start<EdgeSketch<Q::Kind, L>>) -> Result<GraphSketch<Q, L>, Error> {
        self.settings.check(MAX_VERTICES / Q::COPIES)?;
        let layout = Q::layout(&self.settings);
        let mut sketch = GraphSketch::assemble(self.settings, layout, start)?;
        sketch.declare_vertices(self.declared)?;
        Ok(sketch)
    }
}

impl<Q: Question<L> + Approximate, const L: usize> Builder<Q, L> {
    /// The relative error, from 0.001 to below 1. The default is 0.1.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.settings.epsilon = epsilon;
        self
    }
}

impl<Q: Question<L> + Cuts, const L: usize> Builder<Q, L> {
    /// Whether the copies of an edge are parallel edges. By default they are one edge.
    pub fn multigraph(mut self, multigraph: bool) -> Self {
        self.settings.multigraph = multigraph;
        self
    }
}
