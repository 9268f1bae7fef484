use graphsketch_model::{ParameterError, Seed, Update, Vertex, WeightedUpdate};

use crate::constructions::{self, Construction};
use crate::{Bound, Case, Family, Gap, Interval, Part, Question};

/// One draw from a [`Family`]: a stream in two parts, a question, and its true answer.
#[derive(Clone, Debug)]
pub struct Instance {
    family: Family,
    case: Case,
    construction: Construction,
}

/// Chooses the case and the seed of an [`Instance`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct InstanceBuilder {
    family: Family,
    case: Case,
    seed: Seed,
}

impl InstanceBuilder {
    /// The case that holds. The default is yes.
    pub fn case(self, case: Case) -> Self {
        Self { case, ..self }
    }

    /// The source of the players' inputs.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Draws the instance.
    ///
    /// # Errors
    ///
    /// If the family's parameters break a constraint, which the error names.
    pub fn build(self) -> Result<Instance, ParameterError> {
        let Self { family, case, seed } = self;
        // An algorithm under test is often given the same seed, and must not share these draws.
        let seed = seed.derive(u64::from_le_bytes(*b"hardness"));
        Ok(Instance { family, case, construction: constructions::build(family, case, seed)? })
    }
}

impl Instance {
    /// Starts to configure an instance of `family`.
    pub fn builder(family: Family) -> InstanceBuilder {
        InstanceBuilder { family, case: Case::default(), seed: Seed::default() }
    }

    /// The family that it was drawn from.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The case that holds.
    pub fn case(&self) -> Case {
        self.case
    }

    /// The number of vertices, which is the same in both cases. Some may be in no update.
    pub fn vertex_count(&self) -> u32 {
        self.construction.vertices
    }

    /// The first part of the stream, which does not depend on the case.
    pub fn alice(&self) -> &Part {
        &self.construction.alice
    }

    /// The second part of the stream.
    pub fn bob(&self) -> &Part {
        &self.construction.bob
    }

    /// The number of updates in both parts.
    pub fn update_count(&self) -> u64 {
        self.alice().len() + self.bob().len()
    }

    /// The whole stream, without weights.
    pub fn updates(&self) -> impl Iterator<Item = Update> + Send + use<> {
        self.weighted_updates().map(WeightedUpdate::unweighted)
    }

    /// The whole stream. An unweighted family's updates have weight 1.
    pub fn weighted_updates(&self) -> impl Iterator<Item = WeightedUpdate> + Send + use<> {
        self.alice().weighted_updates().chain(self.bob().weighted_updates())
    }

    /// What Bob must learn.
    pub fn question(&self) -> Question {
        self.construction.question
    }

    /// The answer to the question: one value, unless the proof gives only a range.
    pub fn truth(&self) -> Interval {
        self.gap().of(self.case)
    }

    /// The answer in each case.
    pub fn gap(&self) -> Gap {
        self.construction.gap
    }

    /// The theorem's bound.
    pub fn bound(&self) -> Bound {
        self.construction.bound
    }

    /// For [`Family::BfsLayers`], the vertices that the pointers reach in 0, 1, 2, … steps, which
    /// are those of that column in that layer of the search. Empty for other families.
    pub fn layers(&self) -> &[Vec<Vertex>] {
        &self.construction.layers
    }

    /// The case that an estimate of the answer points to: the nearer by additive error for counts
    /// of components, edges and vertices, and by relative error otherwise. `None` for NaN.
    pub fn decide(&self, estimate: f64) -> Option<Case> {
        (!estimate.is_nan()).then(|| self.gap().nearer(estimate, self.question().is_additive()))
    }
}
