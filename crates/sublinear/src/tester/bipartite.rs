use graphsketch_model::wire::Malformed;
use graphsketch_model::{Edge, Update};
use graphsketch_offline::two_colour;

use super::{FEW_EDGES_SHARE, few_edges, missing_exponent};
use crate::bounds::{deviation, hitting_rate};
use crate::question::made_of_parts;
use crate::question::sealed::{Algorithm, Tester};
use crate::renumber::renumbered;
use crate::settings::Settings;
use crate::state::EdgeSample;
use crate::{Error, Evidence, Sampled, Verdict};

/// At rate 1 this many edges can always be listed, so that a small graph need not be planar.
const SMALL_GRAPH_EDGES: f64 = 1e5;

/// Tests whether a planar graph is bipartite. Planarity is not checked.
///
/// **Guarantee.** A rejection comes with an odd cycle, so it is right for any graph. A planar graph
/// that is ε-far from bipartite is rejected except with the failure probability. That is measured;
/// the paper's proof leaves a constant open, which the proven profile takes to be 4. A graph with
/// far more edges than a planar one gets [`Error::NotPlanar`].
///
/// **Cost.** Edges are sampled at a rate p of about n^(−ε/(1 + ε)), and take 16 bytes each. Tables
/// of 10np bytes recover a graph that has too few edges for that.
///
/// **Method.** Section 4.4 of Huang and Peng: a far planar graph has many short odd cycles that
/// share no edge, and one of those is sampled whole.
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::{Evidence, PlanarBipartiteTester};
///
/// let mut strip = PlanarBipartiteTester::builder().vertices(50_000).epsilon(0.2).build()?;
/// strip.feed_from((2..50_000).flat_map(|v| [(v - 2, v), (v - 1, v)]))?;
/// let verdict = strip.verdict()?;
/// assert!(matches!(verdict.evidence(), Some(Evidence::Cycle { vertices }) if vertices.len() % 2 == 1));
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type PlanarBipartiteTester = Sampled<ForPlanarBipartite>;

/// The question of [`PlanarBipartiteTester`].
pub struct ForPlanarBipartite {
    sample: EdgeSample,
    /// All edges, if they are few. At rate 1 the sample serves.
    whole: Option<EdgeSample>,
}

/// The most edges that the sample of a planar graph has.
fn most_sampled(settings: &Settings) -> f64 {
    let mean = 3.0 * settings.n() * settings.rate;
    if settings.is_whole() {
        return mean.max(SMALL_GRAPH_EDGES);
    }
    mean + deviation(mean, 1.0, -settings.decoding_failure().ln())
}

impl Algorithm for ForPlanarBipartite {
    type Update = Update;
    const NAME: &'static str = "test planar-bipartite";

    fn rate(settings: &Settings) -> f64 {
        let epsilon = settings.epsilon;
        // Lemma 6 gives εm/q cycles of length q/2. Disjoint cycles of length 1/ε are the hardest
        // graph that `cargo xtask accuracy sublinear` knows.
        let q = 4.0 / (epsilon * epsilon);
        let (cycles_per_edge, length) =
            if settings.is_proven() { (epsilon / q, q / 2.0) } else { (epsilon, epsilon.recip()) };
        // The edges to sample from number at least `few_edges`, which holds one more factor p.
        let cycles = cycles_per_edge * settings.n() * FEW_EDGES_SHARE;
        hitting_rate(cycles, length + 1.0, missing_exponent(settings))
    }

    fn expected_bytes(settings: &Settings, _: f64) -> f64 {
        EdgeSample::most_bytes(most_sampled(settings) + few_edges(settings))
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        Ok(Self::empty(settings))
    }

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.sample.feed(updates);
        self.whole.iter_mut().for_each(|whole| whole.feed(updates));
        Ok(())
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        let Self { sample, whole } = Self::empty(settings);
        let sample = sample.restore(input)?;
        Ok(Self { sample, whole: whole.map(|whole| whole.restore(input)).transpose()? })
    }

    made_of_parts!(sample, whole);
}

impl ForPlanarBipartite {
    fn empty(settings: &Settings) -> Self {
        let whole = || EdgeSample::new(settings, 1.0, few_edges(settings));
        let sample = EdgeSample::new(settings, settings.rate, most_sampled(settings));
        Self { sample, whole: (!settings.is_whole()).then(whole) }
    }
}

impl Tester for ForPlanarBipartite {
    fn verdict(&self, settings: &Settings) -> Result<Verdict, Error> {
        if let Some(whole) = &self.whole
            && let Some(edges) = whole.edges()?
        {
            return Ok(Verdict::exact(odd_cycle(&edges)));
        }
        let edges = self.sample.edges()?.ok_or(Error::NotPlanar)?;
        Ok(Verdict::new(odd_cycle(&edges), settings))
    }
}

fn odd_cycle(edges: &[Edge]) -> Option<Evidence> {
    let (ends, edges) = renumbered(edges);
    let ranks = two_colour(ends.len(), &edges).err()?.vertices;
    Some(Evidence::Cycle { vertices: ranks.iter().map(|&rank| ends[rank as usize]).collect() })
}
