use graphsketch_model::Vertex;
use graphsketch_primitives::cells::Layout;

use super::Question;
use super::definition::DECODING_FAILURE;
use crate::edges::{EdgeKind, Hyper};
use crate::{Components, Error, GraphSketch, Settings, Subgraph, sealed};

/// Hyperedges that span a hypergraph of rank at most `L − 2`.
///
/// **Guarantee.** As for [`Connectivity`](crate::Connectivity).
///
/// **Cost.** A listed hyperedge and a cell both take 4`L` bytes, at each member. For components
/// alone, [`Connectivity::update_hyperedge`](crate::GraphSketch::update_hyperedge) is cheaper and
/// takes any rank.
///
/// **Method.** Guha, McGregor and Tench, *Vertex and Hyperedge Connectivity in Dynamic Graph
/// Streams*: a hyperedge of r vertices counts r − 1 at its first and −1 at the others, so it
/// cancels in exactly the sets that hold all of it. A cell holds the members themselves.
///
/// ```
/// use graphsketch_sketches::SpanningHyperedges;
/// use graphsketch_sketches::model::{Feed, HyperUpdate, Op};
///
/// let mut graph = SpanningHyperedges::<8>::builder().build()?; // up to six vertices each
/// let update = |members: &[u32], op| HyperUpdate { members: members.to_vec(), op };
/// graph.feed(&[update(&[3, 1, 2], Op::Insert), update(&[3, 4], Op::Insert)])?;
/// graph.feed(&[update(&[4, 3], Op::Delete)])?;
/// assert_eq!(graph.hyperedges()?.edges(), [vec![1, 2, 3]]);
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type SpanningHyperedges<const L: usize> = GraphSketch<ForHyperedges, L>;

/// The question of [`SpanningHyperedges`].
#[derive(Debug)]
pub enum ForHyperedges {}

impl sealed::Sealed for ForHyperedges {}

impl<const L: usize> Question<L> for ForHyperedges {
    type Kind = Hyper;
    const NAME: &'static str = "hyperedges";
    const FAILURE_PROBABILITY: f64 = DECODING_FAILURE;

    fn kind(_: &Settings) -> Hyper {
        Hyper
    }

    fn layout(settings: &Settings) -> Layout {
        settings.skeleton_layout(1, false)
    }
}

impl<const L: usize> SpanningHyperedges<L> {
    /// Fewer hyperedges than there are vertices, with the same components as the hypergraph.
    /// Each lists its members in increasing order.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the driver fails.
    pub fn hyperedges(&mut self) -> Result<Subgraph<Vec<Vertex>>, Error> {
        let (forest, guarantee) = self.span()?;
        let mut edges: Vec<_> = forest.iter().map(|edge| Hyper::ends(edge).to_vec()).collect();
        edges.sort_unstable();
        Ok(Subgraph::new(edges, guarantee))
    }

    /// The connected components.
    ///
    /// # Errors
    ///
    /// As [`hyperedges`](Self::hyperedges).
    pub fn components(&mut self) -> Result<Components, Error> {
        self.join_components()
    }
}
