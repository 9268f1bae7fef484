//! The testers of k-edge and k-vertex connectivity.

use std::iter::repeat_n;

use graphsketch_model::wire::Malformed;
use graphsketch_model::{Edge, Update, WeightedEdge};
use graphsketch_offline::minimum_cut_below;

use super::fans::small_separator;
use super::missing_exponent;
use crate::bounds::hitting_rate;
use crate::question::made_of_parts;
use crate::question::sealed::{Algorithm, Tester};
use crate::settings::Settings;
use crate::state::{EdgeCount, Known, Neighbourhoods, Watch};
use crate::{Builder, Error, Evidence, Sampled, Verdict};

/// Tests whether every cut has at least k edges.
///
/// **Guarantee.** A k-edge-connected graph is accepted. One that is ε-far from it is rejected
/// except with the failure probability. Both are proved for both profiles.
///
/// **Cost.** About n^(1 − ε) vertices are sampled. Each takes 29 bytes and 8 a neighbour, or a
/// sparse-recovery table for about k + 1/ε neighbours once that is less.
///
/// **Method.** Theorem 6 of Huang and Peng: a far graph has too few edges, or εn disjoint sets with
/// small cuts, and one of those is sampled whole. A minimum cut finds it, once every vertex whose
/// neighbours are unknown has been merged into one.
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::EdgeConnectivityTester;
///
/// let n = 50_000;
/// for (k, accepted) in [(2, true), (3, false)] {
///     let mut cycle = EdgeConnectivityTester::builder().vertices(n).k(k).epsilon(0.25).build()?;
///     cycle.feed_from((0..n).map(|v| (v, (v + 1) % n)))?;
///     assert_eq!(cycle.verdict()?.accepts(), accepted);
/// }
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type EdgeConnectivityTester = Sampled<ForEdgeConnected>;

/// Tests whether the graph has more than k vertices and stays connected without any k − 1.
///
/// **Guarantee.** A k-vertex-connected graph is accepted, as is a lone vertex. One that is ε-far
/// from it is rejected except with the failure probability, which is measured for the tuned profile
/// and proved for the other.
///
/// **Cost.** As for [`EdgeConnectivityTester`]; the proven profile samples n^(1 − ε/4) vertices.
///
/// **Method.** Theorem 7 of Huang and Peng: a far graph has too few edges, or many small sets with
/// fewer than k neighbours, and one of those is sampled whole. It shows as a vertex without k
/// disjoint paths to the vertices whose neighbours are unknown.
///
/// ```
/// use graphsketch_sublinear::model::Feed;
/// use graphsketch_sublinear::{Evidence, VertexConnectivityTester};
///
/// let mut bow_tie = VertexConnectivityTester::builder().vertices(5).k(2).build()?;
/// bow_tie.feed_from([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)])?;
/// let verdict = bow_tie.verdict()?;
/// assert!(matches!(verdict.evidence(), Some(Evidence::VertexCut { separator, .. }) if separator == &[2]));
/// # Ok::<(), graphsketch_sublinear::Error>(())
/// ```
pub type VertexConnectivityTester = Sampled<ForVertexConnected>;

/// The question of [`EdgeConnectivityTester`].
pub type ForEdgeConnected = ForCuts<false>;

/// The question of [`VertexConnectivityTester`].
pub type ForVertexConnected = ForCuts<true>;

/// The question whether every cut has k edges or, with `VERTEX`, every separator k vertices.
pub struct ForCuts<const VERTEX: bool> {
    neighbourhoods: Neighbourhoods,
    edges: EdgeCount,
}

impl<const VERTEX: bool> Builder<ForCuts<VERTEX>> {
    /// The connectivity to test for, from 1 to 1024. The default is 2.
    pub fn k(mut self, k: u32) -> Self {
        self.settings.k = k;
        self
    }
}

impl Builder<ForEdgeConnected> {
    /// Whether the copies of an edge are parallel edges. By default they are one edge.
    pub fn multigraph(mut self, multigraph: bool) -> Self {
        self.settings.multigraph = multigraph;
        self
    }
}

impl<const VERTEX: bool> ForCuts<VERTEX> {
    /// The mean size of the witnesses in a far graph, of which there are n over that.
    fn witness_size(settings: &Settings) -> f64 {
        (if VERTEX && settings.is_proven() { 4.0 } else { 1.0 }) / settings.epsilon
    }

    fn watch(settings: &Settings) -> Watch {
        if settings.is_whole() {
            return Watch::ALL;
        }
        // The tangent to p^size at the mean size meets zero here, so ignoring larger witnesses
        // leaves the bound of `hitting_rate` standing.
        let largest = Self::witness_size(settings) - settings.rate.ln().recip();
        Watch { rate: settings.rate, degree: largest + f64::from(settings.k) }
    }
}

impl<const VERTEX: bool> Algorithm for ForCuts<VERTEX> {
    type Update = Update;
    const NAME: &'static str = if VERTEX { "test vertex-connected" } else { "test edge-connected" };

    fn rate(settings: &Settings) -> f64 {
        let (size, mut lambda) = (Self::witness_size(settings), missing_exponent(settings));
        if settings.is_proven() {
            lambda = lambda.max(4.0) * f64::from(settings.k);
        }
        hitting_rate(settings.n() / size, size, lambda)
    }

    fn expected_bytes(settings: &Settings, degree: f64) -> f64 {
        Self::watch(settings).expected_bytes(settings, degree) + EdgeCount::most_bytes()
    }

    fn new(settings: &Settings) -> Result<Self, Error> {
        let neighbourhoods = Neighbourhoods::new(settings, Self::watch(settings))?;
        Ok(Self { neighbourhoods, edges: EdgeCount::new(settings, settings.k) })
    }

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        self.neighbourhoods.feed(updates)?;
        self.edges.feed(updates);
        Ok(())
    }

    fn read(settings: &Settings, input: &mut &[u8]) -> Result<Self, Malformed> {
        let neighbourhoods = Neighbourhoods::read(settings, Self::watch(settings), input)?;
        Ok(Self { neighbourhoods, edges: EdgeCount::new(settings, settings.k).restore(input)? })
    }

    made_of_parts!(neighbourhoods, edges);
}

impl<const VERTEX: bool> Tester for ForCuts<VERTEX> {
    fn verdict(&self, settings: &Settings) -> Result<Verdict, Error> {
        let search = if VERTEX { small_separator } else { small_cut };
        self.edges.verdict(search(&self.neighbourhoods.known()?, settings), settings)
    }
}

/// A set of known vertices that fewer than k edges leave, if there is one.
fn small_cut(known: &Known, settings: &Settings) -> Option<Evidence> {
    let strength = |copies: i32| if settings.multigraph { copies as usize } else { 1 };
    let rest = known.vertices.len() as u32;
    let mut edges = Vec::new();
    for (index, neighbours) in (0..).zip(&known.neighbours) {
        let mut outward = 0;
        for &(neighbour, copies) in neighbours {
            match known.index(neighbour) {
                Some(other) if other < index => {}
                Some(other) => edges.push(WeightedEdge::new(index, other, strength(copies) as f64)),
                None => outward += strength(copies),
            }
        }
        edges.extend((outward > 0).then(|| WeightedEdge::new(index, rest, outward as f64)));
    }
    let nodes = rest as usize + usize::from(rest < settings.vertices);
    let mut side = minimum_cut_below(nodes, &edges, settings.k.into())?.side;
    if side.last() == Some(&rest) {
        side = (0..rest).filter(|index| side.binary_search(index).is_err()).collect();
    }

    let vertices: Vec<_> = side.iter().map(|&index| known.vertices[index as usize]).collect();
    let mut edges = Vec::new();
    for (&index, &vertex) in side.iter().zip(&vertices) {
        for &(neighbour, copies) in &known.neighbours[index as usize] {
            if vertices.binary_search(&neighbour).is_err() {
                edges.extend(repeat_n(Edge::new(vertex, neighbour), strength(copies)));
            }
        }
    }
    Some(Evidence::EdgeCut { side: vertices, edges })
}
