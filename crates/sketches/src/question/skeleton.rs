use std::iter::repeat_n;

use graphsketch_model::{Edge, Guarantee, Vertex};
use graphsketch_offline::{minimum_cut_below, sparse_certificate};
use graphsketch_primitives::cells::Layout;

#[cfg(feature = "serde")]
use super::checked::{crosses, deserialize_checked, is_set};
use super::definition::DECODING_FAILURE;
use super::{Cuts, Question};
use crate::decode::{Census, Known};
use crate::edges::Plain;
use crate::{Builder, Error, GraphSketch, Settings, Subgraph, sealed};

/// What the exact steps hold for each known edge: the edge, a weighted copy, and adjacency lists.
pub(super) const BYTES_PER_EDGE: u64 = 96;

/// A k-skeleton, in which every cut keeps all of its edges or at least k, and from it the edge
/// connectivity up to k.
///
/// **Guarantee.** As for [`Connectivity`](crate::Connectivity).
///
/// **Cost.** With the tuned profile a sketch grows by about one cell per level for each unit of k,
/// and an update costs about what it does for connectivity. The proven profile keeps k sketches.
///
/// **Method.** Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, peel
/// off k spanning forests, as the proven profile does. The tuned one asks each set's sum for k
/// edges at once, and merges sets as soon as they are k-connected.
///
/// ```
/// use graphsketch_sketches::Skeleton;
/// use graphsketch_sketches::model::Feed;
///
/// let mut graph = Skeleton::builder().k(3).build()?;
/// graph.feed_from((0..10).map(|v| (v, (v + 1) % 10)))?;
/// let answer = graph.edge_connectivity()?;
/// assert_eq!((answer.value(), answer.is_k_connected(), answer.cut().len()), (2, false, 2));
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type Skeleton = GraphSketch<ForSkeleton, 4>;

/// The question of [`Skeleton`].
#[derive(Debug)]
pub enum ForSkeleton {}

impl sealed::Sealed for ForSkeleton {}
impl Cuts for ForSkeleton {}

impl Question<4> for ForSkeleton {
    type Kind = Plain;
    const NAME: &'static str = "skeleton";
    const FAILURE_PROBABILITY: f64 = DECODING_FAILURE;

    fn kind(_: &Settings) -> Plain {
        Plain::graph()
    }

    fn layout(settings: &Settings) -> Layout {
        settings.skeleton_layout(settings.k, false)
    }
}

impl Builder<ForSkeleton, 4> {
    /// The connectivity to preserve, from 1 to 2²⁰. The default is 2.
    pub fn k(mut self, k: u32) -> Self {
        self.settings.k = k;
        self
    }
}

impl Skeleton {
    /// The union of k forests, each spanning what the earlier ones left. In a multigraph an edge
    /// appears once for each forest that has a copy of it.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the driver fails.
    pub fn skeleton(&mut self) -> Result<Subgraph<Edge>, Error> {
        let (census, skeleton) = self.by_rank()?;
        Ok(Subgraph::new(by_vertex(&census, skeleton), census.guarantee()))
    }

    /// The edge connectivity, or k if it is more, with a minimum cut if it is less.
    ///
    /// # Errors
    ///
    /// As [`skeleton`](Self::skeleton).
    pub fn edge_connectivity(&mut self) -> Result<EdgeConnectivity, Error> {
        let k = self.settings.k;
        let (census, mut edges) = self.by_rank()?;
        let named = census.vertices.named();
        let mut inside = vec![false; named.len()];
        let side = match census.vertices.stray() {
            Some(vertex) => Some(vec![vertex]),
            None => minimum_cut_below(named.len(), &edges, k.into()).map(|cut| {
                cut.side.iter().for_each(|&rank| inside[rank as usize] = true);
                cut.side.iter().map(|&rank| named[rank as usize]).collect()
            }),
        };
        edges.retain(|edge| inside[edge.u as usize] != inside[edge.v as usize]);
        Ok(EdgeConnectivity {
            k,
            side,
            cut: by_vertex(&census, edges),
            guarantee: census.guarantee(),
        })
    }

    fn by_rank(&mut self) -> Result<(Census, Vec<Edge>), Error> {
        let Settings { k, multigraph, .. } = self.settings;
        let mut decoder = self.decoder(BYTES_PER_EDGE)?;
        let mut listed = Vec::new();
        decoder.listed(|_, edge| listed.push(edge))?;
        let capacity =
            |_: &Census, known: &Known<_>| if multigraph { known.count as u32 } else { 1 };
        let (known, _) = decoder.certify(0, 0, &std::mem::take(&mut listed), k, &capacity)?;
        let census = decoder.finish()?;
        let most = if multigraph { k as usize } else { 1 };
        let copies =
            known.into_iter().map(|e| repeat_n(census.pair(&e.edge), most.min(e.count as usize)));
        let edges: Vec<_> = copies.flatten().collect();
        let skeleton = sparse_certificate(census.vertices.named().len(), &edges, k as usize);
        Ok((census, skeleton))
    }
}

fn by_vertex(census: &Census, mut edges: Vec<Edge>) -> Vec<Edge> {
    let named = census.vertices.named();
    edges
        .iter_mut()
        .for_each(|edge| *edge = Edge::new(named[edge.u as usize], named[edge.v as usize]));
    edges.sort_unstable();
    edges
}

/// The edge connectivity up to k. A graph of fewer than two vertices has no cut, so it is
/// k-connected for every k.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct EdgeConnectivity {
    k: u32,
    side: Option<Vec<Vertex>>,
    cut: Vec<Edge>,
    guarantee: Guarantee,
}

impl EdgeConnectivity {
    /// For crates that find the cut another way. `side` is `None` if there is no cut below `k`.
    #[doc(hidden)]
    pub fn from_parts(
        k: u32,
        side: Option<Vec<Vertex>>,
        cut: Vec<Edge>,
        guarantee: Guarantee,
    ) -> Self {
        Self { k, side, cut, guarantee }
    }

    /// The size of a minimum cut, or k if that is less.
    pub fn value(&self) -> u32 {
        if self.is_k_connected() { self.k } else { self.cut.len() as u32 }
    }

    /// Whether every cut has at least k edges.
    pub fn is_k_connected(&self) -> bool {
        self.side.is_none()
    }

    /// The edges of a minimum cut; none if the graph is k-connected or disconnected.
    pub fn cut(&self) -> &[Edge] {
        &self.cut
    }

    /// The smaller side of that cut, in increasing order, unless the graph is k-connected.
    pub fn side(&self) -> Option<&[Vertex]> {
        self.side.as_deref()
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

#[cfg(feature = "serde")]
deserialize_checked! {
    EdgeConnectivity as "EdgeConnectivity" {
        k: u32,
        side: Option<Vec<Vertex>>,
        cut: Vec<Edge>,
        guarantee: Guarantee,
    } if |answer| {
        let side = answer.side().unwrap_or_default();
        answer.cut.len() < answer.k as usize
            && side.is_empty() == answer.is_k_connected()
            && is_set(side)
            && answer.cut.iter().all(|edge| crosses(side, edge.u, edge.v))
    }
}
