use graphsketch_model::{Edge, Guarantee, Profile, Vertex};
use graphsketch_offline::{UnionFind, densest_by_peeling, densest_subgraph};
use graphsketch_primitives::cells::Layout;

use super::skeleton::BYTES_PER_EDGE;
use super::{Approximate, Question, SELDOM, sealed};
use crate::edges::Plain;
use crate::{Error, GraphSketch, Settings};

/// The most edges for which the query goes on from peeling to the exact answer, by flows.
/// Those take many seconds on large grids.
const MAX_EXACT_EDGES: usize = 1 << 18;

/// A set of vertices whose density, edges per vertex, is at least the greatest over 2(1 + ε).
///
/// **Guarantee.** That factor, and a reported density within 1 ± ε of the set's own, with the
/// chosen probability, which is measured for the tuned profile. If every edge can be decoded and
/// there are at most 2¹⁸ of them, the set is a densest one.
///
/// **Cost.** With c = ln(n/δ) / ε², a vertex is sketched once it has about 25c edges, and then
/// takes about 2c cells for each further doubling of its degree.
///
/// **Method.** Charikar's peeling on a uniform sample of the edges (McGregor, Tench, Vorotnikova
/// and Vu, *Densest Subgraph in Dynamic Graph Streams*). The sample is the densest one that can be
/// decoded whole, vertex by vertex. The next denser one then has a subgraph in which every degree
/// exceeds c, so this one has a density of about c/2 or more, which is what the bound needs.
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
    const FAILURE_PROBABILITY: f64 = SELDOM;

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
        let mut decoder = self.decoder(BYTES_PER_EDGE)?;
        let listed = decoder.layers()?.remove(&0).unwrap_or_default();
        let singletons = UnionFind::new(decoder.len());
        let (mut tier, mut sample) = (0, Vec::new());
        while !decoder.exhaust(0, tier, &listed, &singletons, &mut sample)? {
            sample.clear();
            tier += 1;
        }
        let census = decoder.finish()?;
        sample.extend(listed.into_iter().filter(|known| u32::from(known.tier) >= tier));
        let edges: Vec<Edge> = sample.into_iter().map(|known| census.pair(&known.edge)).collect();

        let named = census.vertices.named();
        let exact = tier == 0 && edges.len() <= MAX_EXACT_EDGES;
        let found = if exact { densest_subgraph } else { densest_by_peeling }(named.len(), &edges);
        Ok(DenseSet {
            density: found.density * (1u64 << tier) as f64,
            vertices: found.vertices.iter().map(|&rank| named[rank as usize]).collect(),
            sample_rate: 1.0 / (1u64 << tier) as f64,
            guarantee: if exact { census.guarantee() } else { Guarantee::Approximate },
        })
    }
}

/// The answer of [`DensestSubgraph`].
#[derive(Clone, Debug, PartialEq)]
pub struct DenseSet {
    density: f64,
    vertices: Vec<Vertex>,
    sample_rate: f64,
    guarantee: Guarantee,
}

impl DenseSet {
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

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
