use graphsketch_model::{Edge, Guarantee, Profile, Vertex};
use graphsketch_offline::{DenseSubgraph, UnionFind, densest_by_peeling, densest_subgraph};
use graphsketch_primitives::cells::Layout;

#[cfg(feature = "serde")]
use super::checked::{deserialize_checked, is_error, is_set};
use super::cut_sampling::{least, upper_tail};
use super::definition::SAMPLING_FAILURE;
use super::skeleton::BYTES_PER_EDGE;
use super::{Approximate, Question};
use crate::edges::Plain;
use crate::{Error, GraphSketch, Settings, sealed};

/// The most edges for which the query goes on from peeling to the exact answer, by flows.
/// Those take many seconds on large grids.
const MAX_EXACT_EDGES: usize = 1 << 18;

/// A set of vertices whose density, edges per vertex, is at least the greatest over 2(1 + ε).
///
/// **Guarantee.** That factor, and a reported density within 1 ± ε of the set's own, with the
/// chosen probability and the ε of [`DenseSet::epsilon`]. If every edge can be decoded and there
/// are at most 2¹⁸ of them, the set is a densest one.
///
/// **Cost.** With c = ln(n/δ) / ε², a vertex is sketched once it has 35c edges or more, and then
/// takes about 2c cells for each further doubling of its degree.
///
/// **Method.** Charikar's peeling on a uniform sample of the edges (McGregor, Tench, Vorotnikova
/// and Vu, *Densest Subgraph in Dynamic Graph Streams*). The sample is the densest one that can be
/// decoded whole, vertex by vertex. The next denser one then has a subgraph in which every degree
/// exceeds 2c, so this one has a density of about c/2 or more.
///
/// ```
/// use graphsketch_sketches::DensestSubgraph;
/// use graphsketch_sketches::model::Feed;
///
/// let mut graph = DensestSubgraph::builder().build()?;
/// graph.feed_from([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4)])?;
/// let set = graph.densest()?;
/// assert_eq!((set.density(), set.vertices()), (1.5, &[0, 1, 2, 3][..]));
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type DensestSubgraph = GraphSketch<ForDensestSubgraph, 4>;

/// The question of [`DensestSubgraph`].
#[derive(Debug)]
pub enum ForDensestSubgraph {}

impl sealed::Sealed for ForDensestSubgraph {}
impl Approximate for ForDensestSubgraph {}

impl Question<4> for ForDensestSubgraph {
    type Kind = Plain;
    const NAME: &'static str = "densest";
    const FAILURE_PROBABILITY: f64 = SAMPLING_FAILURE;

    fn kind(_: &Settings) -> Plain {
        Plain::graph()
    }

    fn layout(settings: &Settings) -> Layout {
        // Chernoff's bound at ε/2, joined over the nˢ sets of each size s, needs a sampled density
        // of 12 ln(n/δ) / ε². Whole tables peel in an order that the graph fixes, so both profiles
        // can reuse them.
        let factor = if settings.profile == Profile::Proven { 24.0 } else { 1.0 };
        let capacity =
            factor * settings.exponent(settings.expected_vertices) / settings.epsilon.powi(2);
        Layout::subsampled(capacity.ceil() as u32, settings.failure_per_set())
    }
}

impl DensestSubgraph {
    /// The set and its density.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the driver fails.
    pub fn densest(&mut self) -> Result<DenseSet, Error> {
        let settings = self.settings;
        let mut decoder = self.decoder(BYTES_PER_EDGE)?;
        let listed = decoder.weight_classes()?.remove(&0).unwrap_or_default();
        let singletons = UnionFind::new(decoder.len());
        let (mut level, mut sample) = (0, Vec::new());
        while !decoder.exhaust(0, level, &listed, &singletons, &mut sample)? {
            sample.clear();
            level += 1;
        }
        let census = decoder.finish()?;
        sample.extend(listed.into_iter().filter(|known| u32::from(known.tier) >= level));
        let edges: Vec<Edge> = sample.into_iter().map(|known| census.pair(&known.edge)).collect();

        let named = census.vertices.named();
        let exact = level == 0 && edges.len() <= MAX_EXACT_EDGES;
        let found = if exact { densest_subgraph } else { densest_by_peeling }(named.len(), &edges);
        let sample_rate = 1.0 / (1u64 << level) as f64;
        let epsilon = if level == 0 {
            0.0
        } else {
            earned_epsilon(&settings, named.len(), &found, sample_rate)
        };
        Ok(DenseSet {
            density: found.density / sample_rate,
            vertices: found.vertices.iter().map(|&rank| named[rank as usize]).collect(),
            sample_rate,
            epsilon,
            guarantee: if exact { census.guarantee() } else { Guarantee::Approximate },
        })
    }
}

/// The error that a set found in a sample is proved to be within, or the one asked for if that is
/// more. The set may be any of its size, so the tail bound must hold for all of those at once.
fn earned_epsilon(settings: &Settings, vertices: usize, found: &DenseSubgraph, rate: f64) -> f64 {
    let (n, size, edges) = (vertices as f64, found.vertices.len() as f64, found.edges as f64);
    // A quarter of the failure probability for each tail, shared among all sizes and samples.
    let exponent = (4.0 * n * f64::from(Layout::TIERS) / settings.failure_probability).ln();
    // There are at most (en/s)ˢ sets of s vertices.
    let sets = size * (1.0 + (n / size).ln());
    let too_high =
        least(0.0, 1e3, |error| edges / (1.0 + error) * upper_tail(error, rate) >= sets + exponent);
    // A densest set is at least as dense as this one, and one of density d has over 2d² edges.
    let density = found.density / rate / (1.0 + too_high);
    let too_low = (2.0 * exponent / (rate * 2.0 * density * density)).sqrt().min(0.999);
    let proved = (1.0 + too_high) / (1.0 - too_low) - 1.0;
    if proved <= settings.epsilon { settings.epsilon } else { (proved * 1000.0).ceil() / 1000.0 }
}

/// The answer of [`DensestSubgraph`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct DenseSet {
    density: f64,
    vertices: Vec<Vertex>,
    sample_rate: f64,
    epsilon: f64,
    guarantee: Guarantee,
}

impl DenseSet {
    /// The most edges for which the set is a densest one.
    #[doc(hidden)]
    pub const MAX_EXACT_EDGES: usize = MAX_EXACT_EDGES;

    /// For crates that find the set another way, from all of the edges.
    #[doc(hidden)]
    pub fn unsampled(density: f64, vertices: Vec<Vertex>, guarantee: Guarantee) -> Self {
        Self { density, vertices, sample_rate: 1.0, epsilon: 0.0, guarantee }
    }

    /// The edges within the set divided by its vertices; an estimate if edges were sampled.
    pub fn density(&self) -> f64 {
        self.density
    }

    /// The set, in increasing order.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The share of the edges that the answer rests on.
    pub fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    /// The ε of the guarantee, or 0 if no edge was sampled.
    ///
    /// It is worked out from the set's size and sampled edges. That gives more than was asked for
    /// only if the set is a very small part of the graph, so that many could have taken its place.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

#[cfg(feature = "serde")]
deserialize_checked! {
    DenseSet as "DenseSet" {
        density: f64,
        vertices: Vec<Vertex>,
        sample_rate: f64,
        epsilon: f64,
        guarantee: Guarantee,
    } if |set| {
        (0.0..f64::INFINITY).contains(&set.density)
            && is_set(&set.vertices)
            && set.sample_rate > 0.0
            && set.sample_rate <= 1.0
            && is_error(set.epsilon, set.guarantee)
    }
}
