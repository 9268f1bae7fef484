//! What tells one [`Sampled`](crate::Sampled) from another, for code that is generic over them.

pub use crate::estimator::components::{ForComponents, ForSmallComponents};
pub use crate::estimator::mst::ForMstWeight;
pub use crate::tester::bipartite::ForPlanarBipartite;
pub use crate::tester::connected::ForConnected;
pub use crate::tester::cuts::{ForCuts, ForEdgeConnected, ForVertexConnected};
pub use crate::tester::cycle_free::ForCycleFree;
pub use crate::tester::eulerian::ForEulerian;

/// A question that a sample can answer. Only this crate implements it.
pub trait Question: sealed::Algorithm {}

/// A question whose answer is an [`Estimate`](crate::Estimate).
pub trait Quantity: Question + sealed::Estimator {}

/// A question whose answer is a [`Verdict`](crate::Verdict).
pub trait Property: Question + sealed::Tester {}

impl<Q: sealed::Algorithm> Question for Q {}
impl<Q: sealed::Estimator> Quantity for Q {}
impl<Q: sealed::Tester> Property for Q {}

pub(crate) mod sealed {
    use graphsketch_model::Stats;
    use graphsketch_model::wire::Malformed;

    use crate::settings::Settings;
    use crate::state::Item;
    use crate::{Error, Estimate, Verdict};

    /// A question's sizing rule, and its summary of the stream.
    pub trait Algorithm: Sized + Send + 'static {
        /// The stream's items.
        type Update: Item;
        /// The name that the byte form carries.
        const NAME: &'static str;

        /// The sample rate that meets `settings.epsilon`. It may exceed 1.
        fn rate(settings: &Settings) -> f64;
        /// The memory that `settings.rate` takes on a graph of this mean degree.
        fn expected_bytes(settings: &Settings, degree: f64) -> f64;
        /// Fills in the defaults that depend on other settings, and checks the question's own.
        fn prepare(_settings: &mut Settings, _rate_is_chosen: bool) -> Result<(), Error> {
            Ok(())
        }

        /// The summary of the empty stream.
        fn new(settings: &Settings) -> Result<Self, Error>;
        /// Takes updates that have been checked.
        fn feed(&mut self, updates: &[Self::Update]) -> Result<(), Error>;
        /// Adds a summary with the same settings.
        fn merge(&mut self, other: &Self) -> Result<(), Error>;
        /// The bytes held and the vertices sketched.
        fn held(&self) -> Result<Stats, Error>;
        /// Appends what the settings do not determine.
        fn write(&self, out: &mut Vec<u8>);
        /// Undoes [`Self::write`].
        fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed>;
    }

    /// The last step of an estimator.
    pub trait Estimator: Algorithm {
        /// The estimate.
        fn estimate(&self, settings: &Settings) -> Result<Estimate, Error>;
    }

    /// The last step of a tester.
    pub trait Tester: Algorithm {
        /// The verdict.
        fn verdict(&self, settings: &Settings) -> Result<Verdict, Error>;
    }
}

/// Implements the methods of [`sealed::Algorithm`] that treat each field as a
/// [`Part`](crate::state::Part).
macro_rules! made_of_parts {
    ($($part:tt),+) => {
        fn merge(&mut self, other: &Self) -> Result<(), $crate::Error> {
            $($crate::state::Part::merge(&mut self.$part, &other.$part)?;)+
            Ok(())
        }

        fn held(&self) -> Result<graphsketch_model::Stats, $crate::Error> {
            let mut stats = graphsketch_model::Stats::default();
            $($crate::state::Part::tally(&self.$part, &mut stats)?;)+
            Ok(stats)
        }

        fn write(&self, out: &mut Vec<u8>) {
            $($crate::state::Part::write(&self.$part, out);)+
        }
    };
}
pub(crate) use made_of_parts;
