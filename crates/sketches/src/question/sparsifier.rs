use graphsketch_model::{Edge, Guarantee, Profile, Vertex, WeightedEdge};
use graphsketch_offline::{FlowNetwork, contract_k_connected, degeneracy};
use graphsketch_primitives::cells::Layout;

use super::definition::SAMPLING_FAILURE;
use super::sample::Sample;
use super::skeleton::BYTES_PER_EDGE;
use super::{Approximate, CutSampling, Question};
use crate::decode::{Census, Decoder, Known, VertexSet};
use crate::edges::{EdgeKind, PairKind, Plain, Weighted};
use crate::{Error, GraphSketch, Settings, Subgraph, sealed};

/// If a subgraph has all degrees this far above the threshold, a contraction's first scan puts at
/// least 11 + 10 + … + 1 edges up for sampling. All 66 are kept with a probability of about 10⁻⁵.
const SURE_TO_DROP: usize = 10;

/// A cut sparsifier: few weighted edges in which every cut is within 1 ± ε of the graph's.
///
/// **Guarantee.** All cuts at once, with the chosen probability. [`CutSampling`] says what is
/// proved and what is assumed. An edge whose ends are less than about k/2-connected is kept as it
/// is, so a sparse graph comes back whole.
///
/// **Cost.** With k ≈ 3 ln(n/δ) / ε², the result has about nk/2 edges where the graph is dense. The
/// sketch is about as large as that of a [`MinimumCut`](crate::MinimumCut).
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

pub(super) fn sizes(settings: &Settings, vertices: u32, weighted: bool) -> CutSampling {
    CutSampling::sparsifier(settings.epsilon, settings.failure_probability, vertices, weighted)
        .with_profile(settings.profile)
}

/// Only sketches of one layout merge. So the tables keep the size that the first files were saved
/// with wherever that is enough, which it is without weights up to about ε = 0.4.
fn layout(settings: &Settings, weighted: bool) -> Layout {
    let n = settings.expected_vertices;
    let exponent = settings.exponent(n.saturating_mul(2));
    let half = match settings.profile {
        Profile::Tuned => 2.2 * exponent,
        Profile::Proven => 4.0 * 253.0 * exponent * f64::from(n.max(2)).log2(),
    };
    let first = ((half / settings.epsilon.powi(2)).ceil() as u32).saturating_mul(2);
    settings.skeleton_layout(sizes(settings, n, weighted).greatest_threshold().max(first), true)
}

impl Question<4> for ForSparsifier {
    type Kind = Plain;
    const NAME: &'static str = "sparsify";
    const FAILURE_PROBABILITY: f64 = SAMPLING_FAILURE;

    fn kind(_: &Settings) -> Plain {
        Plain::graph()
    }

    fn layout(settings: &Settings) -> Layout {
        layout(settings, false)
    }
}

impl Question<7> for ForSparsifier {
    type Kind = Weighted;
    const NAME: &'static str = "weighted-sparsify";
    const FAILURE_PROBABILITY: f64 = SAMPLING_FAILURE;

    fn kind(_: &Settings) -> Weighted {
        Weighted::new(1)
    }

    fn layout(settings: &Settings) -> Layout {
        layout(settings, true)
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
        let mut decoder = self.copying_decoder(BYTES_PER_EDGE)?;
        let unlimited = sizes(&settings, decoder.len() as u32, L > 4);
        let limited = unlimited.limited_to(decoder.sketch.scheme().layout(), &settings);
        let (mut edges, mut epsilon) = (Vec::new(), 0.0);
        for (class, listed) in decoder.weight_classes()? {
            let sizes = if decoder.census.is_sketched(class) { limited } else { unlimited };
            if sparsify_class(&mut decoder, class, listed, &sizes, &mut edges)? {
                epsilon = sizes.earned_epsilon().max(epsilon);
            }
        }
        let census = decoder.finish()?;
        let guarantee = if epsilon > 0.0 { Guarantee::Approximate } else { census.guarantee() };
        Ok(Subgraph::weighted(edges, guarantee, epsilon))
    }

    /// An ε, in hundredths, at which edges would be dropped from `whole`, or `None` if no ε below 1
    /// is sure to drop any. `whole` is what [`sparsify`](Self::sparsify) gave if it dropped
    /// nothing, which a guarantee other than [`Guarantee::Approximate`] shows.
    ///
    /// It is the least ε whose threshold is at least ten below the graph's [`degeneracy`]. A
    /// threshold above the degeneracy drops nothing.
    ///
    /// # Errors
    ///
    /// If the driver fails.
    pub fn epsilon_that_drops_edges(
        &mut self,
        whole: &Subgraph<WeightedEdge>,
    ) -> Result<Option<f64>, Error> {
        let settings = self.settings;
        let decoder = self.decoder(BYTES_PER_EDGE)?;
        let (n, census) = (decoder.len(), &decoder.census);
        let weighted = <ForSparsifier as Question<L>>::Kind::LAYERED;
        // Valid weights have 2,046 doublings.
        let mut classes = vec![Vec::new(); 1 << 11];
        for edge in &whole.edges {
            let class = Weighted::new(1).layer_of(edge.weight) as usize % classes.len();
            classes[class].push(census.pair(&[edge.u, edge.v]));
        }
        classes.retain(|edges| !edges.is_empty());
        classes.sort_by_key(Vec::len);

        // With the largest class first, the quick bound rules out most of the others.
        let (mut most, mut degrees) = (0, vec![0; n]);
        for edges in classes.into_iter().rev() {
            if most_connected(&edges, &mut degrees) as usize > most {
                most = degeneracy(n, &edges).max(most);
            }
        }
        let sizes = sizes(&settings, n as u32, weighted);
        let drops = |&epsilon: &f64| {
            sizes.with_epsilon(epsilon).threshold(1.0) as usize + SURE_TO_DROP <= most
        };
        Ok((1..100).map(|hundredths| f64::from(hundredths) / 100.0).find(drops))
    }
}

/// A quick bound on the degeneracy of these edges: the greatest of their ends' lesser degrees.
/// `degrees` has a zero for each vertex, before and after.
fn most_connected(edges: &[Edge], degrees: &mut [u32]) -> u32 {
    let ends = || edges.iter().flat_map(|edge| [edge.u as usize, edge.v as usize]);
    ends().for_each(|end| degrees[end] += 1);
    let lesser = |edge: &Edge| degrees[edge.u as usize].min(degrees[edge.v as usize]);
    let most = edges.iter().map(lesser).max().unwrap_or(0);
    ends().for_each(|end| degrees[end] = 0);
    most
}

/// Appends one weight class's share of the sparsifier, and tells whether any of it was sampled.
fn sparsify_class<K: PairKind<L>, const L: usize>(
    decoder: &mut Decoder<K, L>,
    class: u32,
    listed: Vec<Known<K::Edge>>,
    sizes: &CutSampling,
    sparsifier: &mut Vec<WeightedEdge>,
) -> Result<bool, Error> {
    let (sketch, per_level) = (decoder.sketch, sizes.steps());
    // An edge is still waiting for its rate while its ends have the same label.
    let mut waiting = vec![0; decoder.len()];
    // Without tables the lists have every edge, and nothing needs decoding or copying.
    let sketched = decoder.census.is_sketched(class);
    let (listed, mut edges) = if sketched { (listed, Vec::new()) } else { (Vec::new(), listed) };
    let mut supernodes: Vec<_> = (0..decoder.len() as u32).collect();
    for level in 0..Layout::TIERS {
        let steps = level * per_level..(level + 1) * per_level;
        if sketched {
            // What is k-connected in a level's sparsest sample is so in its denser ones.
            let sparsest = Sample::at(steps.end - 1, per_level);
            let capacity =
                |_: &Census, known: &Known<K::Edge>| u32::from(sparsest.keeps(sketch, &known.edge));
            drop(edges);
            let k = sizes.threshold(sparsest.rate());
            let mut certified;
            (edges, certified) = decoder.certify(class, level, &listed, k, &capacity)?;
            supernodes = certified.labels();
        }
        let pair = |known: &Known<K::Edge>| decoder.census.pair(K::ends(&known.edge));
        for step in steps {
            let sample = Sample::at(step, per_level);
            edges.retain(|known| {
                let pair = pair(known);
                waiting[pair.u as usize] == waiting[pair.v as usize]
                    && sample.keeps(sketch, &known.edge)
            });
            let between = edges.iter().map(pair).map(|edge| Edge {
                u: supernodes[edge.u as usize],
                v: supernodes[edge.v as usize],
            });
            let between: Vec<_> = between.filter(|edge| edge.u != edge.v).collect();
            let k = sizes.threshold(sample.rate()).into();
            let joined = contract_k_connected(supernodes.len(), &between, k);
            drop(between);
            let labels: Vec<_> = supernodes.iter().map(|&it| joined[it as usize]).collect();
            for known in &edges {
                let (pair, ends) = (pair(known), K::ends(&known.edge));
                if labels[pair.u as usize] != labels[pair.v as usize] {
                    let weight = K::weight(&known.edge) / sample.rate();
                    sparsifier.push(WeightedEdge::new(ends[0], ends[1], weight));
                }
            }
            if refine(&mut waiting, &labels) == labels.len() {
                return Ok(step > 0);
            }
        }
    }
    Err(Error::Undecided { sets: 1 })
}

/// Splits the sets of equal `labels` along those of `other`, and returns how many there are then.
fn refine(labels: &mut [u32], other: &[u32]) -> usize {
    let mut order: Vec<_> =
        (0..labels.len()).map(|rank| ((labels[rank], other[rank]), rank)).collect();
    order.sort_unstable();
    let mut count = 0;
    for set in order.chunk_by(|a, b| a.0 == b.0) {
        set.iter().for_each(|&(_, rank)| labels[rank] = count);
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
