use graphsketch_model::Update;
use graphsketch_model::wire::Malformed;
use graphsketch_sketches::Connectivity;
use graphsketch_sketches::question::ForConnectivity;

use super::Estimate;
use super::whole_components::{EVENTS, WholeComponents, best_limit, small_error};
use crate::bounds::least_fraction;
use crate::question::made_of_parts;
use crate::question::sealed::{Algorithm, Estimator};
use crate::settings::Settings;
use crate::state::{Induced, induced_bytes};
use crate::{Builder, Error, Sampled};

/// The number of connected components, within εn.
///
/// **Guarantee.** Proved for both profiles, as is the interval.
///
/// **Cost.** About n^(1 − ε + ε²) vertices are sampled. Each takes 13 bytes, and the edges between
/// them take a [`Connectivity`] sketch. An update is two hashes.
///
/// **Method.** Theorem 3 of Huang and Peng: components of more than about 1/ε vertices are too few
/// to matter, and the others are counted as by [`SmallComponentCount`]. The estimate leaves the
/// large ones out, and the interval allows for them.
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::ComponentCount;
///
/// let mut pairs = ComponentCount::builder().vertices(200_000).epsilon(0.25).build()?;
/// pairs.feed_from((0..100_000).map(|pair| (2 * pair, 2 * pair + 1)))?;
/// let count = pairs.estimate()?;
/// assert!(pairs.sample_rate() < 0.3 && (count.low..=count.high).contains(&100_000.0));
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type ComponentCount = Sampled<ForComponents>;

/// The number of components of at most 1/ε vertices, or of another size, within εn.
///
/// **Guarantee.** Proved for both profiles, as is the interval.
///
/// **Cost.** For sizes up to s, about n^(1 − 1/s) vertices are sampled, each as for
/// [`ComponentCount`].
///
/// **Method.** Algorithm 1 of Huang and Peng: at rate p, each component of ℓ vertices that is
/// sampled whole counts 1/p^ℓ.
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::SmallComponentCount;
///
/// let builder = SmallComponentCount::builder().vertices(100_000).max_size(1);
/// let mut isolated = builder.epsilon(0.05).build()?;
/// isolated.feed_from((1..60_000).map(|v| (0, v)))?;
/// assert!(isolated.sample_rate() < 0.05);
/// assert!((isolated.estimate()?.value - 40_000.0).abs() < 5000.0);
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type SmallComponentCount = Sampled<ForSmallComponents>;

/// The question of [`ComponentCount`].
pub struct ForComponents(Induced<ForConnectivity, 4>);

/// The question of [`SmallComponentCount`].
pub struct ForSmallComponents(Induced<ForConnectivity, 4>);

impl Builder<ForSmallComponents> {
    /// The most vertices that a small component has. The default is 1/ε, rounded down.
    pub fn max_size(mut self, size: u32) -> Self {
        self.settings.max_size = Some(size);
        self
    }
}

impl SmallComponentCount {
    /// The most vertices that a small component has.
    pub fn max_size(&self) -> u32 {
        max_size(&self.settings)
    }
}

fn max_size(settings: &Settings) -> u32 {
    settings.max_size.unwrap_or((settings.epsilon.recip() + 1e-9) as u32)
}

/// The rate of Algorithm 1 for an error of `error` · n. The paper's failure probability is 1/16.
fn papers_rate(n: f64, size: f64, error: f64, failure_probability: f64) -> f64 {
    (error * error * n * failure_probability.min(1.0 / 16.0)).powf(-size.recip())
}

/// The rate that counts the components within εn, with a share of the failure probability.
pub(super) fn counting_rate(settings: &Settings, epsilon: f64, shares: f64) -> f64 {
    let n = settings.n();
    if settings.is_proven() {
        // Theorem 3 with q = 1.
        let small = epsilon * (1.0 - epsilon);
        return papers_rate(n, small.recip(), small * small, settings.failure_probability / shares);
    }
    let lambda = settings.exponent(EVENTS * shares);
    least_fraction(|rate| best_limit(n, rate, lambda).1 <= epsilon * n)
}

impl Algorithm for ForComponents {
    type Update = Update;
    const NAME: &'static str = "estimate components";

    fn rate(settings: &Settings) -> f64 {
        counting_rate(settings, settings.epsilon, 1.0)
    }

    fn expected_bytes(settings: &Settings, degree: f64) -> f64 {
        induced_bytes(settings, degree, 1)
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        Induced::new(settings, Connectivity::builder()).map(Self)
    }

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.0.feed(updates)
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        Induced::read(settings, input).map(Self)
    }

    made_of_parts!(0);
}

impl Estimator for ForComponents {
    fn estimate(&self, settings: &Settings) -> Result<Estimate, Error> {
        let forest = self.0.decode(Connectivity::forest)?;
        if settings.is_whole() {
            let count = settings.n() - forest.edges().len() as f64;
            return Ok(Estimate::known(count, forest.guarantee()));
        }
        Ok(WholeComponents::take(&self.0, forest.edges(), 1, settings, settings.exponent(EVENTS))
            .all())
    }
}

impl Algorithm for ForSmallComponents {
    type Update = Update;
    const NAME: &'static str = "estimate small-components";

    fn prepare(settings: &mut Settings, _: bool) -> Result<(), Error> {
        // The size belongs to the question, so it stays when a chosen rate changes ε.
        settings.max_size = Some(max_size(settings));
        Ok(())
    }

    fn rate(settings: &Settings) -> f64 {
        let (n, size, epsilon) = (settings.n(), max_size(settings), settings.epsilon);
        if settings.is_proven() {
            return papers_rate(n, size.into(), epsilon, settings.failure_probability);
        }
        least_fraction(|rate| small_error(n, size, rate, settings.exponent(EVENTS)) <= epsilon * n)
    }

    fn expected_bytes(settings: &Settings, degree: f64) -> f64 {
        induced_bytes(settings, degree, 1)
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        Induced::new(settings, Connectivity::builder()).map(Self)
    }

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.0.feed(updates)
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        Induced::read(settings, input).map(Self)
    }

    made_of_parts!(0);
}

impl Estimator for ForSmallComponents {
    fn estimate(&self, settings: &Settings) -> Result<Estimate, Error> {
        let forest = self.0.decode(Connectivity::forest)?;
        let found =
            WholeComponents::take(&self.0, forest.edges(), 1, settings, settings.exponent(EVENTS));
        Ok(if settings.is_whole() {
            Estimate::known(found.seen(max_size(settings)), forest.guarantee())
        } else {
            found.small(max_size(settings))
        })
    }
}
