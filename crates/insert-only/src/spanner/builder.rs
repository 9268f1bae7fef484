use graphsketch_model::{ParameterError, Seed};

use super::clusters::{Clusters, Construction};
use crate::Error;
use crate::intake::Intake;

/// At this stretch, 2 log₂ n + 1 for the most vertices there can be, the size bound stops falling.
const LARGEST_STRETCH: u32 = 63;

/// The settings of a [`Spanner`](super::Spanner) or a [`WeightedSpanner`](super::WeightedSpanner).
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<S> {
    stretch: u32,
    construction: Construction,
    seed: Seed,
    vertices: Option<u32>,
    pub(super) epsilon: f64,
    spanner: std::marker::PhantomData<fn() -> S>,
}

impl<S> Builder<S> {
    pub(super) fn new() -> Self {
        Self {
            stretch: 3,
            construction: Construction::default(),
            seed: Seed::default(),
            vertices: None,
            epsilon: 0.1,
            spanner: std::marker::PhantomData,
        }
    }

    /// How many times longer a distance may get, before weights add their 1 + ε. Default: 3.
    pub fn stretch(self, stretch: u32) -> Self {
        Self { stretch, ..self }
    }

    /// Chooses how the trees are grown.
    pub fn construction(self, construction: Construction) -> Self {
        Self { construction, ..self }
    }

    /// Chooses the centres.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Makes the vertices the integers below `count`. Default: up to the largest that is named.
    pub fn vertices(self, count: u32) -> Self {
        Self { vertices: Some(count), ..self }
    }

    pub(super) fn parts(&self) -> Result<(Intake, Clusters), Error> {
        if self.stretch == 0 {
            return Err(ParameterError::new("the stretch", "at least 1", 0).into());
        }
        let intake = Intake::new(self.vertices)?;
        let t = (self.stretch.min(LARGEST_STRETCH) - 1) / 2;
        Ok((intake, Clusters::new(self.construction, t, self.seed, intake.declared())))
    }
}
