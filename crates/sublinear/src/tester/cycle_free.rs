use graphsketch_model::wire::Malformed;
use graphsketch_model::{Edge, Update, Vertex};
use graphsketch_offline::{Adjacency, UnionFind};
use graphsketch_sketches::Skeleton;
use graphsketch_sketches::question::ForSkeleton;

use super::few_edges;
use crate::bounds::{best_size, count_deviation, least_fraction};
use crate::question::made_of_parts;
use crate::question::sealed::{Algorithm, Tester};
use crate::renumber::renumbered;
use crate::settings::Settings;
use crate::state::{DistinctEdges, EdgeSample, Induced, induced_bytes};
use crate::{Error, Evidence, Sampled, Verdict};

/// The relative error allowed in the number of edges, as a share of ε.
const EDGE_ERROR_SHARE: f64 = 1.0 / 16.0;

/// Tests whether the graph is a forest. The copies of an edge are one edge.
///
/// **Guarantee.** A forest is accepted, and a graph that is ε-far from one is rejected, each except
/// with the failure probability. A rejection that comes with a cycle is certain. The error in the
/// number of distinct edges is measured, and the rest is proved.
///
/// **Cost.** About n^(1 − ε + ε²) vertices are sampled. Each takes 23 bytes, and the edges between
/// them take a [`Skeleton`]. Counting the edges takes about 4/ε² KiB for each doubling of n.
///
/// **Method.** Algorithm 4 of Huang and Peng. A graph of few edges is recovered whole. Otherwise
/// the edges outside a spanning forest number m − n + c, where n and c are the vertices and
/// components that have an edge, and the sample estimates both.
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::CycleFreeTester;
///
/// let mut graph = CycleFreeTester::builder().vertices(100_000).epsilon(0.5).build()?;
/// graph.feed_from((1..100_000).flat_map(|v| [(v, v / 2), (v / 2, v)]))?;
/// assert!(graph.sample_rate() < 0.6 && graph.verdict()?.accepts());
/// graph.feed_from((3..100_000).flat_map(|v| [(v, v - 1), (v, v - 2)]))?;
/// assert!(!graph.verdict()?.accepts());
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type CycleFreeTester = Sampled<ForCycleFree>;

/// The question of [`CycleFreeTester`].
pub struct ForCycleFree {
    /// A 2-skeleton has a cycle if its graph does.
    induced: Induced<ForSkeleton, 4>,
    /// All edges, if they are few, and their number. At rate 1 neither is needed.
    whole: Option<EdgeSample>,
    distinct: Option<DistinctEdges>,
}

/// Each way of erring takes one of three estimates to be off: edges, vertices or components.
fn lambda(settings: &Settings) -> f64 {
    settings.exponent(3.0)
}

fn edge_error(settings: &Settings) -> f64 {
    settings.epsilon * EDGE_ERROR_SHARE
}

/// How far the estimates of the vertices, and of the components up to `size`, are off together.
fn noise(edges: f64, size: u32, settings: &Settings) -> f64 {
    let (rate, lambda) = (settings.rate, lambda(settings));
    // For the edges that it takes, a component adds most variance at one end of the sizes.
    let components = |size| count_deviation(edges / f64::from(size - 1), size, rate, lambda);
    count_deviation(2.0 * edges, 1, rate, lambda) + components(2).max(components(size))
}

/// The size up to which components are best counted, and the excess of edges that then shows for
/// certain: larger components number at most m / size, and the noise can go either way.
fn best_limit(edges: f64, settings: &Settings) -> (u32, f64) {
    let most = edges * (1.0 + 2.0 * edge_error(settings));
    best_size(2, |size| edges / f64::from(size) + 2.0 * noise(most, size, settings))
}

impl Algorithm for ForCycleFree {
    type Update = Update;
    const NAME: &'static str = "test cycle-free";

    fn rate(settings: &Settings) -> f64 {
        let (n, epsilon) = (settings.n(), settings.epsilon);
        let tuned = least_fraction(|rate| {
            let settings = &Settings { rate, ..*settings };
            let edges = few_edges(settings);
            best_limit(edges, settings).1 <= (epsilon - 2.0 * edge_error(settings)) * edges
        });
        if !settings.is_proven() {
            return tuned;
        }
        // Steps 2b and 2c, which must each be within ε³m/8.
        let eta = epsilon / (1.0 + epsilon + epsilon * epsilon);
        let constant = 256.0 / epsilon.powi(6) / settings.failure_probability.min(1.0 / 16.0);
        let isolated = constant / n.powf(1.0 - 2.0 * eta);
        tuned.max(isolated).max((constant / n.powf(1.0 - eta)).powf(eta))
    }

    fn expected_bytes(settings: &Settings, degree: f64) -> f64 {
        // A skeleton's query holds about as much again as the sketch.
        let induced = 2.0 * induced_bytes(settings, degree, 1);
        if settings.is_whole() {
            return induced;
        }
        let distinct = DistinctEdges::bytes(settings, edge_error(settings), lambda(settings));
        induced + EdgeSample::most_bytes(few_edges(settings)) + distinct
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        let distinct = || DistinctEdges::new(settings, edge_error(settings), lambda(settings));
        Ok(Self {
            induced: Induced::new(settings, Skeleton::builder().k(2))?,
            whole: whole(settings),
            distinct: (!settings.is_whole()).then(distinct).transpose()?,
        })
    }

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.whole.iter_mut().for_each(|whole| whole.feed(updates));
        self.distinct.iter_mut().for_each(|distinct| distinct.feed(updates));
        self.induced.feed(updates)
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        let induced = Induced::read(settings, input)?;
        let whole = whole(settings).map(|whole| whole.restore(input)).transpose()?;
        let read = || DistinctEdges::read(settings, edge_error(settings), lambda(settings), input);
        Ok(Self { induced, whole, distinct: (!settings.is_whole()).then(read).transpose()? })
    }

    made_of_parts!(induced, whole, distinct);
}

fn whole(settings: &Settings) -> Option<EdgeSample> {
    (!settings.is_whole()).then(|| EdgeSample::new(settings, 1.0, few_edges(settings)))
}

impl Tester for ForCycleFree {
    fn verdict(&self, settings: &Settings) -> Result<Verdict, Error> {
        if let Some(whole) = &self.whole
            && let Some(edges) = whole.edges()?
        {
            return Ok(Verdict::exact(cycle(&edges, |vertex| vertex)));
        }
        let skeleton = self.induced.decode(Skeleton::skeleton)?;
        let evidence = cycle(skeleton.edges(), |slot| self.induced.vertex(slot)).or_else(|| {
            self.excess(self.distinct.as_ref()?.estimate(), skeleton.edges(), settings)
        });
        Ok(Verdict::new(evidence, settings))
    }
}

impl ForCycleFree {
    /// Whether this estimated number of edges is more than noise can explain in a forest.
    fn excess(&self, edges: f64, forest: &[Edge], settings: &Settings) -> Option<Evidence> {
        let (limit, _) = best_limit(edges, settings);
        let (mut vertices, mut components) = (f64::from(self.induced.slots()), 0.0);
        self.induced.for_each_whole(forest, 1, |slots| match slots.len() {
            1 => vertices -= 1.0,
            size if size <= limit as usize => components += settings.rate.powf(-(size as f64)),
            _ => {}
        });
        let error = edges * edge_error(settings);
        let excess = edges - vertices / settings.rate + components;
        let too_many =
            excess - error > noise(edges + error, limit, settings) || edges - error > settings.n();
        let excess = excess.max(edges - settings.n()).ceil() as u64;
        too_many.then_some(Evidence::TooManyEdges { excess })
    }
}

/// A cycle among distinct edges, with its vertices renamed by `vertex`.
fn cycle(edges: &[Edge], vertex: impl Fn(u32) -> Vertex) -> Option<Evidence> {
    let (ends, edges) = renumbered(edges);
    let mut trees = UnionFind::new(ends.len());
    let closing = edges.iter().position(|edge| !trees.union(edge.u, edge.v))?;
    let forest = Adjacency::new(ends.len(), &edges[..closing]);
    let hops = forest.hops(edges[closing].u);
    let nearer = |&at: &u32| {
        forest.neighbours(at).iter().copied().find(|&next| hops[next as usize] < hops[at as usize])
    };
    let path = std::iter::successors(Some(edges[closing].v), nearer);
    Some(Evidence::Cycle { vertices: path.map(|rank| vertex(ends[rank as usize])).collect() })
}
