use graphsketch_model::Update;
use graphsketch_model::wire::Malformed;

use super::connected::ForConnected;
use super::missing_exponent;
use crate::question::made_of_parts;
use crate::question::sealed::{Algorithm, Tester};
use crate::settings::Settings;
use crate::state::{Neighbourhoods, Part, Watch};
use crate::{Builder, Error, Evidence, Sampled, Verdict};

/// Tests whether the graph is connected and has at most two vertices of odd degree, so that a path
/// takes each edge once. An isolated vertex counts against connectivity.
///
/// **Guarantee.** Such a graph is accepted. One that is ε-far from it is rejected except with the
/// failure probability. Both are proved for both profiles.
///
/// **Cost.** That of a [`ConnectivityTester`](crate::ConnectivityTester) for 7ε/8, and the
/// neighbours of about 100/ε vertices.
///
/// **Method.** Section 4.5 of Huang and Peng. A graph with c components and d odd vertices is at
/// most c + d/2 changes from Eulerian, so a far one has 7εm/8 components or εm/4 odd vertices. At
/// least half of those have degree up to 16/ε, and so can have their distinct neighbours listed.
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::EulerianTester;
///
/// let mut graph = EulerianTester::builder().vertices(4).build()?;
/// graph.feed_from([(0, 1), (1, 2), (2, 3)])?;
/// assert!(graph.verdict()?.accepts());
/// graph.delete(2, 3)?;
/// graph.insert(1, 3)?;
/// assert!(!graph.verdict()?.accepts());
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type EulerianTester = Sampled<ForEulerian>;

/// The question of [`EulerianTester`].
pub struct ForEulerian {
    connected: Connected,
    degrees: Neighbourhoods,
}

/// The connectivity tester as a part of this one.
struct Connected(ForConnected);

impl Part for Connected {
    fn merge(&mut self, other: &Self) -> Result<(), Error> {
        self.0.merge(&other.0)
    }

    fn tally(&self, stats: &mut graphsketch_model::Stats) -> Result<(), Error> {
        let held = self.0.held()?;
        stats.state_bytes += held.state_bytes;
        stats.sketched_vertices += held.sketched_vertices;
        Ok(())
    }

    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
    }
}

impl Builder<ForEulerian> {
    /// Whether the copies of an edge are parallel edges. By default they are one edge.
    pub fn multigraph(mut self, multigraph: bool) -> Self {
        self.settings.multigraph = multigraph;
        self
    }
}

/// A sample that holds three of εn/8 vertices: by Chernoff's bound, one whose mean is μ has at most
/// two with probability exp(−(μ − 2)² / 2μ).
fn watch(settings: &Settings) -> Watch {
    if settings.is_whole() {
        return Watch::ALL;
    }
    let lambda = missing_exponent(settings);
    let mean = 2.0 + lambda + (lambda * lambda + 4.0 * lambda).sqrt();
    Watch { rate: 8.0 * mean / (settings.epsilon * settings.n()), degree: 16.0 / settings.epsilon }
}

impl Algorithm for ForEulerian {
    type Update = Update;
    const NAME: &'static str = "test eulerian";

    fn rate(settings: &Settings) -> f64 {
        ForConnected::rate(&Settings { epsilon: settings.epsilon * 7.0 / 8.0, ..*settings })
    }

    fn expected_bytes(settings: &Settings, degree: f64) -> f64 {
        ForConnected::expected_bytes(settings, degree)
            + watch(settings).expected_bytes(settings, degree)
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        let connected = Connected(ForConnected::new(settings)?);
        Ok(Self { connected, degrees: Neighbourhoods::new(settings, watch(settings))? })
    }

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.degrees.feed(updates)?;
        self.connected.0.feed(updates)
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        let connected = Connected(ForConnected::read(settings, input)?);
        Ok(Self { connected, degrees: Neighbourhoods::read(settings, watch(settings), input)? })
    }

    made_of_parts!(connected, degrees);
}

impl Tester for ForEulerian {
    fn verdict(&self, settings: &Settings) -> Result<Verdict, Error> {
        let known = self.degrees.known()?;
        let counts = |&&(_, copies): &&(_, i32)| copies % 2 == 1 || !settings.multigraph;
        let odd = (known.vertices.iter().zip(&known.neighbours))
            .filter(|(_, neighbours)| neighbours.iter().filter(counts).count() % 2 == 1);
        let odd: Vec<_> = odd.map(|(&vertex, _)| vertex).take(3).collect();
        let odd = odd.try_into().ok().map(|vertices| Evidence::OddDegrees { vertices });
        let Connected(connected) = &self.connected;
        connected.edges.verdict(connected.smallest_component(settings)?.or(odd), settings)
    }
}
