use graphsketch_model::Update;
use graphsketch_model::wire::Malformed;
use graphsketch_sketches::Connectivity;
use graphsketch_sketches::question::ForConnectivity;

use super::missing_exponent;
use crate::bounds::hitting_rate;
use crate::question::made_of_parts;
use crate::question::sealed::{Algorithm, Tester};
use crate::settings::Settings;
use crate::state::{EdgeCount, Induced, induced_bytes};
use crate::{Error, Evidence, Sampled, Verdict};

/// Tests whether the graph is connected. An isolated vertex is a component.
///
/// **Guarantee.** A connected graph is accepted. One that is ε-far from connected is rejected
/// except with the failure probability. Both are proved for both profiles.
///
/// **Cost.** About n^(1 − ε) vertices are sampled. Each takes 13 bytes, and the edges between them
/// take a [`Connectivity`] sketch. An update is three hashes.
///
/// **Method.** Algorithm 2 of Huang and Peng: a far graph has too few edges or εn components, and
/// one of those is sampled whole. See the [crate's example](crate).
pub type ConnectivityTester = Sampled<ForConnected>;

/// The question of [`ConnectivityTester`].
pub struct ForConnected {
    induced: Induced<ForConnectivity, 4>,
    pub(super) edges: EdgeCount,
}

impl Algorithm for ForConnected {
    type Update = Update;
    const NAME: &'static str = "test connected";

    fn rate(settings: &Settings) -> f64 {
        let lambda = missing_exponent(settings).max(if settings.is_proven() { 10.0 } else { 0.0 });
        hitting_rate(settings.epsilon * settings.n(), settings.epsilon.recip(), lambda)
    }

    fn expected_bytes(settings: &Settings, degree: f64) -> f64 {
        induced_bytes(settings, degree, 1) + EdgeCount::most_bytes()
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        let induced = Induced::new(settings, Connectivity::builder())?;
        Ok(Self { induced, edges: EdgeCount::new(settings, 1) })
    }

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.edges.feed(updates);
        self.induced.feed(updates)
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        let induced = Induced::read(settings, input)?;
        Ok(Self { induced, edges: EdgeCount::new(settings, 1).restore(input)? })
    }

    made_of_parts!(induced, edges);
}

impl Tester for ForConnected {
    fn verdict(&self, settings: &Settings) -> Result<Verdict, Error> {
        self.edges.verdict(self.smallest_component(settings)?, settings)
    }
}

impl ForConnected {
    /// The smallest component that was sampled whole, unless that is the graph.
    pub(super) fn smallest_component(
        &self,
        settings: &Settings,
    ) -> Result<Option<Evidence>, Error> {
        let forest = self.induced.decode(Connectivity::forest)?;
        let (mut size, mut smallest) = (settings.vertices as usize, None);
        self.induced.for_each_whole(forest.edges(), 1, |slots| {
            if slots.len() < size {
                let vertices = slots.iter().map(|&slot| self.induced.vertex(slot)).collect();
                (size, smallest) = (slots.len(), Some(Evidence::Component { vertices }));
            }
        });
        Ok(smallest)
    }
}
