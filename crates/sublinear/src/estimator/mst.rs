use graphsketch_model::wire::Malformed;
use graphsketch_model::{Feed, Guarantee, ParameterError, Update, Vertex};
use graphsketch_model::{WeightedEdge, WeightedUpdate};
use graphsketch_sketches::MinimumSpanningForest;
use graphsketch_sketches::question::ForMinimumSpanningForest;

use super::Estimate;
use super::components::counting_rate;
use super::whole_components::{EVENTS, WholeComponents};
use crate::question::made_of_parts;
use crate::question::sealed::{Algorithm, Estimator};
use crate::settings::Settings;
use crate::state::{Induced, induced_bytes};
use crate::{Builder, Error, Sampled};

/// The sketch of the sample tells the integer weights up to this apart, and rounds greater ones by
/// one part in this many. No rate below 1 meets any ε for such weights.
const DISTINCT_WEIGHTS: u32 = 1000;

/// The weight of a minimum spanning tree, within 1 ± ε, for integer weights from 1 to W.
///
/// **Guarantee.** Proved for both profiles, as is the interval, if the graph is connected. If it is
/// not, the estimate is of the minimum spanning forest, and each component that the sample misses
/// makes it too high by up to W.
///
/// **Cost.** About n^(1 − ε/(W − 1)) vertices are sampled. Each takes 5 + 8W bytes, and the edges
/// between them take a [`MinimumSpanningForest`] sketch. Only a small W leaves a saving.
///
/// **Method.** Theorem 4 of Huang and Peng: the weight is n − W + Σ cₗ, where cₗ is the number of
/// components of the edges up to weight ℓ < W. One sample gives every cₗ, as in
/// [`ComponentCount`](crate::ComponentCount).
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::MstWeight;
///
/// let mut path = MstWeight::builder().vertices(100_001).max_weight(2).epsilon(0.25).build()?;
/// path.feed_from((0..100_000).map(|v| (v, v + 1, f64::from(1 + v % 2))))?;
/// let weight = path.estimate()?;
/// assert!(path.sample_rate() < 0.4 && (weight.low..=weight.high).contains(&150_000.0));
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type MstWeight = Sampled<ForMstWeight>;

/// The question of [`MstWeight`].
pub struct ForMstWeight(Induced<ForMinimumSpanningForest, 7>);

impl Builder<ForMstWeight> {
    /// The greatest weight, W. Without it any may come, so every vertex is sampled.
    pub fn max_weight(mut self, weight: u32) -> Self {
        self.settings.max_weight = Some(weight);
        self
    }
}

impl MstWeight {
    /// Adds a copy of the edge of this weight between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, or the weight is no integer from 1 to W.
    pub fn insert_weighted(&mut self, u: Vertex, v: Vertex, weight: f64) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v).weighted(weight)])
    }

    /// Takes away a copy of the edge that has this weight.
    ///
    /// # Errors
    ///
    /// As [`insert_weighted`](Self::insert_weighted).
    pub fn delete_weighted(&mut self, u: Vertex, v: Vertex, weight: f64) -> Result<(), Error> {
        self.feed(&[Update::delete(u, v).weighted(weight)])
    }
}

/// W, if it is small enough to sample with.
fn max_weight(settings: &Settings) -> Option<u32> {
    settings.max_weight.filter(|&weight| weight <= DISTINCT_WEIGHTS)
}

impl Algorithm for ForMstWeight {
    type Update = WeightedUpdate;
    const NAME: &'static str = "estimate mst";

    fn prepare(settings: &mut Settings, rate_is_chosen: bool) -> Result<(), Error> {
        if rate_is_chosen && max_weight(settings).is_none() {
            let expected = format_args!("at most {DISTINCT_WEIGHTS} for a chosen rate or memory");
            let found = settings.max_weight.map_or("left out".to_owned(), |w| w.to_string());
            return Err(ParameterError::new("the largest weight", expected, found).into());
        }
        Ok(())
    }

    fn rate(settings: &Settings) -> f64 {
        let Some(weight) = max_weight(settings) else { return 1.0 };
        // The tree weighs at least n − 1, and the errors of the counts add up.
        let allowed = settings.epsilon * (1.0 - settings.n().recip());
        counting_rate(settings, allowed / f64::from(weight.max(2) - 1), weight.into())
    }

    fn expected_bytes(settings: &Settings, degree: f64) -> f64 {
        // A weighted edge takes three times the bytes of a plain one, which is about half of all.
        2.0 * induced_bytes(settings, degree, settings.max_weight.unwrap_or(1))
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        let weights = max_weight(settings).unwrap_or(DISTINCT_WEIGHTS).max(2);
        let inner = MinimumSpanningForest::builder().epsilon(f64::from(weights).recip());
        Induced::new(settings, inner).map(Self)
    }

    fn feed(&mut self, updates: &[WeightedUpdate]) -> Result<(), Error> {
        self.0.feed(updates)
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        Induced::read(settings, input).map(Self)
    }

    made_of_parts!(0);
}

impl Estimator for ForMstWeight {
    fn estimate(&self, settings: &Settings) -> Result<Estimate, Error> {
        let forest = self.0.decode(MinimumSpanningForest::forest)?;
        if let Some(weight) = max_weight(settings).filter(|_| !settings.is_whole()) {
            return Ok(self.add_up_counts(forest.edges(), weight, settings));
        }
        let (total, distinct) = (forest.weight(), f64::from(DISTINCT_WEIGHTS));
        Ok(match forest.guarantee() {
            Guarantee::Exact => Estimate::known(total, Guarantee::Exact),
            _ if forest.edges().iter().all(|edge| edge.weight <= distinct) => {
                Estimate::known(total, Guarantee::Verified)
            }
            _ => Estimate::within([total, total / (1.0 + distinct.recip()), total], 0.0, total),
        })
    }
}

impl ForMstWeight {
    /// A spanning forest weighs n − W c + Σ cₗ, where c is the number of components of the graph.
    fn add_up_counts(&self, forest: &[WeightedEdge], max: u32, settings: &Settings) -> Estimate {
        let (n, w) = (settings.n(), f64::from(max));
        let found = |weight: u32| {
            let light = forest.iter().filter(|edge| edge.weight <= weight.into());
            let light: Vec<_> = light.map(|edge| edge.edge()).collect();
            WholeComponents::take(&self.0, &light, weight, settings, settings.exponent(EVENTS * w))
        };
        let whole = found(max);
        let seems_connected = whole.seen(u32::MAX) == 0.0;
        let c = if seems_connected {
            Estimate::known(n.min(1.0), Guarantee::Approximate)
        } else {
            whole.all()
        };
        let mut sum = [n - w * c.value, n - w * c.high, n - w * c.low];
        for count in (1..max).map(|weight| found(weight).all()) {
            sum = [sum[0] + count.value, sum[1] + count.low, sum[2] + count.high];
        }
        Estimate::within(sum, n - c.high, w * (n - c.low))
    }
}
