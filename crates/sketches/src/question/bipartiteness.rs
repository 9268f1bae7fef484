use graphsketch_model::{Guarantee, Vertex};
use graphsketch_primitives::cells::Layout;

use super::Question;
#[cfg(feature = "serde")]
use super::checked::deserialize_checked;
use super::definition::DECODING_FAILURE;
use crate::decode::VertexSet;
use crate::edges::Plain;
use crate::{Error, GraphSketch, Settings, sealed};

/// Whether the graph is bipartite, and its two sides.
///
/// **Guarantee.** As for [`Connectivity`](crate::Connectivity).
///
/// **Cost.** Twice that of connectivity. Vertices must be below 2³⁰ − 1.
///
/// **Method.** In the double cover each vertex has two copies and each edge joins unlike copies.
/// A vertex's copies are connected exactly if it can reach an odd cycle (Ahn, Guha and McGregor,
/// *Analyzing Graph Structure via Linear Measurements*).
///
/// ```
/// use graphsketch_sketches::Bipartiteness;
/// use graphsketch_sketches::model::Feed;
///
/// let mut graph = Bipartiteness::builder().build()?;
/// graph.feed_from([(0, 1), (1, 2), (2, 0)])?;
/// assert!(!graph.bipartition()?.is_bipartite());
/// graph.delete(2, 0)?;
/// let answer = graph.bipartition()?;
/// assert!(answer.sides().is_some_and(|sides| sides.eq([(0, false), (1, true), (2, false)])));
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type Bipartiteness = GraphSketch<ForBipartiteness, 4>;

/// The question of [`Bipartiteness`].
#[derive(Debug)]
pub enum ForBipartiteness {}

impl sealed::Sealed for ForBipartiteness {}

impl Question<4> for ForBipartiteness {
    type Kind = Plain;
    const NAME: &'static str = "bipartite";
    const FAILURE_PROBABILITY: f64 = DECODING_FAILURE;
    const COPIES: u32 = 2;

    fn kind(_: &Settings) -> Plain {
        Plain::double_cover()
    }

    fn layout(settings: &Settings) -> Layout {
        let expected_vertices = settings.expected_vertices.saturating_mul(Self::COPIES);
        Settings { expected_vertices, ..*settings }.skeleton_layout(1, false)
    }
}

impl Bipartiteness {
    /// Whether the graph is bipartite, with its sides if so.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the driver fails.
    pub fn bipartition(&mut self) -> Result<Bipartition, Error> {
        let cover = self.join_components().map_err(Error::out_of_cover)?;
        // An update names both copies of a vertex, so their ranks are neighbours.
        let side =
            |copies: &[u32]| (copies.first() != copies.last()).then(|| copies[0] > copies[1]);
        let sides = cover.labels.chunks(2).map(side).collect();
        let named = cover.vertices.named().iter().step_by(2).map(|copy| copy / 2).collect();
        let vertices = VertexSet::new(named, cover.vertices.declared() / 2);
        Ok(Bipartition { vertices, sides, guarantee: cover.guarantee() })
    }
}

/// The answer of [`Bipartiteness`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Bipartition {
    vertices: VertexSet,
    /// By rank.
    sides: Option<Vec<bool>>,
    guarantee: Guarantee,
}

impl Bipartition {
    /// Whether the graph has no odd cycle.
    pub fn is_bipartite(&self) -> bool {
        self.sides.is_some()
    }

    /// Each vertex in increasing order with its side, if the graph is bipartite. The smallest
    /// vertex of each component is on the side `false`.
    pub fn sides(&self) -> Option<impl Iterator<Item = (Vertex, bool)>> {
        let sides = self.sides.as_ref()?;
        let side = |rank: Option<u32>| rank.is_some_and(|rank| sides[rank as usize]);
        Some(self.vertices.iter().map(move |(vertex, rank)| (vertex, side(rank))))
    }

    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}

#[cfg(feature = "serde")]
deserialize_checked! {
    Bipartition as "Bipartition" {
        vertices: VertexSet,
        sides: Option<Vec<bool>>,
        guarantee: Guarantee,
    } if |it| it.sides.as_ref().is_none_or(|sides| sides.len() == it.vertices.named().len())
}
