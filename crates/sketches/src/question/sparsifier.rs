use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use graphsketch_model::{Guarantee, Profile, Vertex, WeightedEdge};
use graphsketch_offline::FlowNetwork;
use graphsketch_primitives::cells::Layout;

use super::skeleton::BYTES_PER_EDGE;
use super::{Approximate, Question, SELDOM, sealed};
use crate::decode::{Decoder, Known, VertexSet, contract};
use crate::edges::{PairKind, Plain, Weighted};
use crate::{Error, GraphSketch, Settings, Subgraph};

/// A cut sparsifier: few weighted edges in which every cut is within 1 ± ε of the graph's.
///
/// **Guarantee.** All cuts at once, with the chosen probability, which is measured for the tuned
/// profile. An edge that is not k-connected is kept as it is, so a sparse graph comes back whole.
///
/// **Cost.** With k = 2.2 ln(2n/δ) / ε², the result has about nk/2 edges where the graph is dense.
/// The sketch is that of a [`MinimumCut`](crate::MinimumCut) of twice this k.
///
/// **Method.** Ahn, Guha and McGregor, *Graph Sketches: Sparsification, Spanners, and Subgraphs*:
/// an edge is sampled at the first rate at which its ends are no longer k-connected in the
/// sample, and is then in that sample's skeleton. Contraction certifies the connectivities, in
/// place of a flow for each edge, and rates fall in steps of 2^¼ rather than 2.
///
/// ```
/// use graphsketch_sketches::Sparsifier;
/// use graphsketch_sketches::model::Feed;
///
/// let mut graph = Sparsifier::builder().epsilon(0.5).build()?;
/// graph.feed_from((0..500).flat_map(|u| (0..u).map(move |v| (u, v))))?;
/// let sparse = graph.sparsify()?;
/// assert!(sparse.edges().len() < 500 * 499 / 2 / 3);
/// let cut = sparse.cut_values(&[(0, 1)])[0];
/// assert!((cut / 499.0 - 1.0).abs() < 0.5);
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type Sparsifier = GraphSketch<ForSparsifier, 4>;

/// [`Sparsifier`] with weights. Each doubling of weight is sparsified on its own.
pub type WeightedSparsifier = GraphSketch<ForSparsifier, 7>;

/// The question of [`Sparsifier`] and [`WeightedSparsifier`].
#[derive(Debug)]
pub enum ForSparsifier {}

impl sealed::Sealed for ForSparsifier {}
impl Approximate for ForSparsifier {}

/// 2^(−1/4).
const STEP: f64 = 0.840_896_415_253_714_5;
/// The rates within one tier, relative to its own.
const STEPS: [f64; 4] = [1.0, STEP, FRAC_1_SQRT_2, STEP / SQRT_2];

/// The connectivity in a sample that lets an edge wait for a sparser one.
fn threshold(settings: &Settings, vertices: u32) -> u32 {
    let exponent = settings.exponent(vertices.saturating_mul(2));
    let scaled = match settings.profile {
        // A degree of μ in the sample strays by ε with probability about e^(−με²/2), and μ is at
        // least 0.9k. Checked by `cargo xtask accuracy linear`.
        Profile::Tuned => 2.2 * exponent,
        // Fung, Hariharan, Harvey and Panigrahi, *A General Framework for Graph Sparsification*,
        // ask for 253 log² n; weights in a layer and the error of the estimate each double it.
        Profile::Proven => 4.0 * 253.0 * exponent * f64::from(vertices.max(2)).log2(),
    };
    (scaled / settings.epsilon.powi(2)).ceil() as u32
}

/// A tier's skeleton must still k-connect at the last of its [`STEPS`].
fn layout(settings: &Settings) -> Layout {
    settings
        .skeleton_layout(threshold(settings, settings.expected_vertices).saturating_mul(2), true)
}

impl Question<4> for ForSparsifier {
    type Kind = Plain;
    const NAME: &'static str = "sparsify";
    const FAILURE_PROBABILITY: f64 = SELDOM;

    fn kind(_: &Settings) -> Plain {
        Plain::graph()
    }

    fn layout(settings: &Settings) -> Layout {
        layout(settings)
    }
}

impl Question<7> for ForSparsifier {
    type Kind = Weighted;
    const NAME: &'static str = "weighted-sparsify";
    const FAILURE_PROBABILITY: f64 = SELDOM;

    fn kind(_: &Settings) -> Weighted {
        Weighted::new(1)
    }

    fn layout(settings: &Settings) -> Layout {
        layout(settings)
    }
}

impl<const L: usize> GraphSketch<ForSparsifier, L>
where
    ForSparsifier: Question<L, Kind: PairKind<L>>,
{
    /// The sparsifier. Ask it for s-t cuts with [`Subgraph::cut_values`].
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the driver fails.
    pub fn sparsify(&mut self) -> Result<Subgraph<WeightedEdge>, Error> {
        let settings = self.settings;
        let mut decoder = self.decoder(BYTES_PER_EDGE)?;
        let k = threshold(&settings, settings.expected_vertices.min(decoder.len() as u32));
        let (mut edges, mut sampled) = (Vec::new(), false);
        for (layer, listed) in decoder.layers()? {
            sampled |= sparsify_layer(&mut decoder, layer, &listed, k, &mut edges)?;
        }
        let census = decoder.finish()?;
        let guarantee = if sampled { Guarantee::Approximate } else { census.guarantee() };
        Ok(Subgraph::weighted(edges, guarantee))
    }
}

/// Appends one layer's share of the sparsifier, and tells whether any of it was sampled.
fn sparsify_layer<K: PairKind<L>, const L: usize>(
    decoder: &mut Decoder<K, L>,
    layer: u32,
    listed: &[Known<K::Edge>],
    k: u32,
    sparsifier: &mut Vec<WeightedEdge>,
) -> Result<bool, Error> {
    // An edge is still waiting while its ends have the same label.
    let mut waiting = vec![0; decoder.len()];
    for tier in 0..Layout::TIERS {
        let (mut edges, certified) =
            decoder.certify(layer, tier, listed, k.saturating_mul(2), false)?;
        let (sketch, census) = (decoder.sketch, &decoder.census);
        let pair = |known: &Known<K::Edge>| census.pair(K::ends(&known.edge));
        for (index, step) in STEPS.into_iter().enumerate() {
            let rate = step / f64::from(1u32 << tier);
            let ceiling = (rate * 2f64.powi(32)) as u64;
            edges.retain(|known| {
                let pair = pair(known);
                waiting[pair.u as usize] == waiting[pair.v as usize]
                    && u64::from(sketch.scheme().priority(&sketch.unit(&known.edge))) < ceiling
            });
            let mut classes = certified.clone();
            let mut crossing = edges.iter().map(|known| pair(known).weighted(1.0)).collect();
            contract(&mut classes, &mut crossing, k.into());
            let labels = classes.labels();
            for known in &edges {
                let (pair, ends) = (pair(known), K::ends(&known.edge));
                if labels[pair.u as usize] != labels[pair.v as usize] {
                    sparsifier.push(WeightedEdge::new(
                        ends[0],
                        ends[1],
                        K::weight(&known.edge) / rate,
                    ));
                }
            }
            if refine(&mut waiting, &labels) == labels.len() {
                return Ok(tier > 0 || index > 0);
            }
        }
    }
    Err(Error::Undecided { sets: 1 })
}

/// Splits the classes of `labels` along those of `other`, and returns how many there are then.
fn refine(labels: &mut [u32], other: &[u32]) -> usize {
    let mut order: Vec<_> =
        (0..labels.len()).map(|rank| ((labels[rank], other[rank]), rank)).collect();
    order.sort_unstable();
    let mut count = 0;
    for class in order.chunk_by(|a, b| a.0 == b.0) {
        class.iter().for_each(|&(_, rank)| labels[rank] = count);
        count += 1;
    }
    count as usize
}

impl Subgraph<WeightedEdge> {
    /// The weight of a minimum s-t cut in these edges, for each pair. It is infinite for a vertex
    /// and itself.
    pub fn cut_values(&self, pairs: &[(Vertex, Vertex)]) -> Vec<f64> {
        let mut named: Vec<_> = self.edges.iter().flat_map(|edge| [edge.u, edge.v]).collect();
        named.sort_unstable();
        named.dedup();
        let vertices = VertexSet::new(named, 0);
        let by_rank = |edge: &WeightedEdge| {
            Some(WeightedEdge::new(vertices.rank(edge.u)?, vertices.rank(edge.v)?, edge.weight))
        };
        let edges: Vec<_> = self.edges.iter().filter_map(by_rank).collect();
        let mut network = FlowNetwork::new(vertices.named().len(), &edges);
        let mut value = |s, t| network.max_flow(vertices.rank(s)?, vertices.rank(t)?);
        let pairs = pairs.iter();
        pairs
            .map(|&(s, t)| if s == t { f64::INFINITY } else { value(s, t).unwrap_or(0.0) })
            .collect()
    }
}
