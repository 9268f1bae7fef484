use graphsketch_model::{MAX_VERTICES, ParameterError, Profile, Seed};
use graphsketch_primitives::cells::{Layout, Scheme};

use super::Monitor;
use super::forest::Forest;
use super::search::Searcher;
use super::slots::Slots;
use super::spares::Spares;
use crate::edges::PlainSketch;
use crate::question::{ForConnectivity, Question};
use crate::{Builder, Error, Method, Settings};

/// Configures a [`Monitor`]. Every setting has a default.
///
/// There is no proven profile: the proofs need fresh cells for every query.
#[derive(Clone, Debug)]
#[must_use]
pub struct MonitorBuilder(Builder<ForConnectivity, 4>);

impl Monitor {
    /// Starts configuring a monitor.
    pub fn builder() -> MonitorBuilder {
        MonitorBuilder::new()
    }
}

impl MonitorBuilder {
    pub(super) fn new() -> Self {
        Self(Builder::new())
    }

    /// As [`Builder::seed`].
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self(self.0.seed(seed))
    }

    /// As [`Builder::method`]. The forest's own edges are never sketched.
    pub fn method(self, method: Method) -> Self {
        Self(self.0.method(method))
    }

    /// As [`Builder::vertices`].
    pub fn vertices(self, count: u32) -> Self {
        Self(self.0.vertices(count))
    }

    /// As [`Builder::expected_vertices`].
    pub fn expected_vertices(self, count: u32) -> Self {
        Self(self.0.expected_vertices(count))
    }

    /// The chance that any one query is undecided, 10⁻⁶ by default.
    pub fn failure_probability(self, probability: f64) -> Self {
        Self(self.0.failure_probability(probability))
    }

    /// The monitor of the empty stream.
    ///
    /// # Errors
    ///
    /// If a setting is out of range.
    pub fn build(self) -> Result<Monitor, Error> {
        let Builder { settings, declared, .. } = self.0;
        settings.check(MAX_VERTICES)?;
        Monitor::empty(settings, ForConnectivity::layout(&settings), declared)
    }
}

impl Monitor {
    pub(super) fn empty(settings: Settings, layout: Layout, declared: u32) -> Result<Self, Error> {
        if settings.profile == Profile::Proven {
            let why = "tuned, since the proofs cover a single query";
            return Err(ParameterError::new("a monitor's profile", why, settings.profile).into());
        }
        let scheme = Scheme::new(layout, settings.seed);
        let sketch = PlainSketch::new(ForConnectivity::kind(&settings), scheme, settings.method);
        // The scheme derives its keys from the low indices.
        let seed = settings.seed.derive(u64::MAX);
        let mut monitor = Self {
            settings,
            slots: Slots::new(seed.derive(0)),
            forest: Forest::new(seed.derive(1)),
            spares: Spares::new(sketch, settings.method, seed.derive(2)),
            searcher: Searcher::new(seed.derive(3)),
            updates: 0,
        };
        monitor.declare_vertices(declared)?;
        Ok(monitor)
    }
}
