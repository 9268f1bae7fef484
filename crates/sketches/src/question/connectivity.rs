use graphsketch_model::{Edge, Feed, Guarantee, HyperUpdate, Update, Vertex};
use graphsketch_primitives::cells::Layout;

use super::Question;
use super::definition::DECODING_FAILURE;
use crate::decode::VertexSet;
use crate::edges::{EdgeKind, Plain};
use crate::{Error, GraphSketch, Settings, Subgraph, sealed};

/// The connected components and a spanning forest.
///
/// **Guarantee.** The answer is verified, or undecided with the chosen probability, which is
/// measured for the tuned profile and proved for the other.
///
/// **Cost.** A vertex takes four bytes an edge, or 3 to 5 KiB once that is less; an update touches
/// about ten cells at each end.
///
/// **Method.** Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*: the
/// sum of a set's sketches yields an edge that leaves it, so Borůvka's algorithm runs on sums.
///
/// ```
/// use graphsketch_sketches::Connectivity;
/// use graphsketch_sketches::model::Feed;
///
/// let mut graph = Connectivity::builder().vertices(5).build()?;
/// graph.feed_from([(0, 1), (1, 2), (2, 0)])?;
/// assert_eq!(graph.components()?.count(), 3);
/// assert_eq!(graph.forest()?.edges().len(), 2);
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type Connectivity = GraphSketch<ForConnectivity, 4>;

/// The question of [`Connectivity`].
#[derive(Debug)]
pub enum ForConnectivity {}

impl sealed::Sealed for ForConnectivity {}

impl Question<4> for ForConnectivity {
    type Kind = Plain;
    const NAME: &'static str = "components";
    const FAILURE_PROBABILITY: f64 = DECODING_FAILURE;

    fn kind(_: &Settings) -> Plain {
        Plain::graph()
    }

    fn layout(settings: &Settings) -> Layout {
        settings.skeleton_layout(1, false)
    }
}

impl Connectivity {
    /// The connected components.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the driver fails.
    pub fn components(&mut self) -> Result<Components, Error> {
        self.join_components()
    }

    /// A spanning forest.
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components).
    pub fn forest(&mut self) -> Result<Subgraph<Edge>, Error> {
        let (forest, guarantee) = self.span()?;
        let mut edges: Vec<_> = forest.into_iter().map(|[u, v]| Edge { u, v }).collect();
        edges.sort_unstable();
        Ok(Subgraph::new(edges, guarantee))
    }

    /// Adds or removes a hyperedge of any rank, as a star around its smallest vertex.
    ///
    /// That gives the hypergraph's components, since shared star edges are counted. Each of them
    /// counts as an update, and [`forest`](Self::forest) is made of them; for whole hyperedges see
    /// [`SpanningHyperedges`](crate::SpanningHyperedges).
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, in which case nothing changes, or the driver fails.
    pub fn update_hyperedge(&mut self, update: &HyperUpdate) -> Result<(), Error> {
        let mut members = update.members.clone();
        members.sort_unstable();
        members.dedup();
        // The largest vertex goes first, so that a refusal comes before any change.
        let leaves = members.iter().skip(usize::from(members.len() > 1)).rev();
        self.feed(&leaves.map(|&v| Update { u: members[0], v, op: update.op }).collect::<Vec<_>>())
    }
}

/// The edges of a spanning forest, and how far they can be trusted.
type Spanned<E> = (Vec<E>, Guarantee);

impl<Q: Question<L>, const L: usize> GraphSketch<Q, L> {
    pub(super) fn span(&mut self) -> Result<Spanned<<Q::Kind as EdgeKind<L>>::Edge>, Error> {
        let mut decoder = self.decoder(0)?;
        let (_, forest) = decoder.forest(true)?;
        Ok((forest, decoder.finish()?.guarantee()))
    }

    pub(super) fn join_components(&mut self) -> Result<Components, Error> {
        let mut decoder = self.decoder(0)?;
        let (mut supernodes, _) = decoder.forest(false)?;
        let census = decoder.finish()?;
        let guarantee = census.guarantee();
        Ok(Components::new(census.vertices, supernodes.labels(), guarantee))
    }
}

/// A partition of the vertices into connected components.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Components {
    pub(super) vertices: VertexSet,
    /// By rank; numbered in order of smallest rank.
    pub(super) labels: Vec<u32>,
    #[cfg_attr(feature = "serde", serde(skip))]
    sizes: Vec<u32>,
    guarantee: Guarantee,
}

impl Components {
    fn new(vertices: VertexSet, labels: Vec<u32>, guarantee: Guarantee) -> Self {
        let mut sizes = vec![0; labels.iter().max().map_or(0, |&last| last as usize + 1)];
        labels.iter().for_each(|&label| sizes[label as usize] += 1);
        Self { vertices, labels, sizes, guarantee }
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.sizes.len() + self.vertices.unnamed() as usize
    }

    /// The number of vertices in the largest component.
    pub fn largest(&self) -> usize {
        self.sizes.iter().copied().max().unwrap_or(self.vertices.len().min(1)) as usize
    }

    /// Whether a path joins `u` and `v`. Any integer is connected to itself.
    pub fn connected(&self, u: Vertex, v: Vertex) -> bool {
        let label = |vertex| self.vertices.rank(vertex).map(|rank| self.labels[rank as usize]);
        u == v || label(u).is_some() && label(u) == label(v)
    }

    /// Whether `vertex` was named or declared.
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.vertices.contains(vertex)
    }

    /// Each vertex in increasing order, with its component. Components are numbered from 0 in
    /// order of their smallest vertex.
    pub fn iter(&self) -> impl Iterator<Item = (Vertex, u32)> {
        let (mut numbers, mut count) = (Vec::with_capacity(self.sizes.len()), 0);
        self.vertices.iter().map(move |(vertex, rank)| {
            let label = rank.map(|rank| self.labels[rank as usize] as usize);
            if let Some(&number) = label.and_then(|label| numbers.get(label)) {
                return (vertex, number);
            }
            numbers.extend(label.map(|_| count));
            count += 1;
            (vertex, count - 1)
        })
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Components {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(rename = "Components")]
        struct Fields {
            vertices: VertexSet,
            labels: Vec<u32>,
            guarantee: Guarantee,
        }
        let Fields { vertices, labels, guarantee } = Fields::deserialize(input)?;
        let in_order = |count: u32, &label: &u32| (label <= count).then(|| count.max(label + 1));
        if labels.len() != vertices.named().len() || labels.iter().try_fold(0, in_order).is_none() {
            let why = "each named vertex needs a label, and new labels must count up from 0";
            return Err(serde::de::Error::custom(why));
        }
        Ok(Self::new(vertices, labels, guarantee))
    }
}
