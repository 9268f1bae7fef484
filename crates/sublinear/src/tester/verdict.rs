use graphsketch_model::{Edge, Vertex};

use crate::settings::Settings;

/// Why a tester rejected. Sets of vertices are in increasing order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
pub enum Evidence {
    /// A component that is not the whole graph.
    Component {
        /// Its vertices.
        vertices: Vec<Vertex>,
    },
    /// A set of vertices that fewer than k edges join to the rest.
    EdgeCut {
        /// The set.
        side: Vec<Vertex>,
        /// Every edge that leaves it; in a multigraph, once for each copy.
        edges: Vec<Edge>,
    },
    /// A set of vertices that fewer than k others separate from the rest.
    VertexCut {
        /// The set.
        side: Vec<Vertex>,
        /// Every neighbour that it has.
        separator: Vec<Vertex>,
    },
    /// A cycle; an odd one, from the test of bipartiteness.
    Cycle {
        /// Distinct vertices, each adjacent to the next and the last to the first.
        vertices: Vec<Vertex>,
    },
    /// Three vertices of odd degree.
    OddDegrees {
        /// The vertices.
        vertices: [Vertex; 3],
    },
    /// The graph has too few edges to have the property.
    TooFewEdges {
        /// No more than this many edges are left.
        at_most: u64,
        /// The fewest that the property allows.
        needed: u64,
    },
    /// The graph seems to have more edges than a forest with its components. Unlike the others this
    /// is no proof: it is wrong with at most the failure probability.
    TooManyEdges {
        /// The estimated number of edges that lie outside a spanning forest.
        excess: u64,
    },
}

/// A tester's answer.
///
/// Acceptance does not mean that the graph has the property. It means that a graph more than
/// [`epsilon`](Self::epsilon)-far from it would most likely have been rejected.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Verdict {
    evidence: Option<Evidence>,
    epsilon: f64,
    repeats: bool,
}

impl Verdict {
    pub(crate) fn new(evidence: Option<Evidence>, settings: &Settings) -> Self {
        let epsilon = if settings.is_whole() { 0.0 } else { settings.epsilon };
        Self { epsilon, ..Self::exact(evidence) }
    }

    pub(crate) fn exact(evidence: Option<Evidence>) -> Self {
        Self { evidence, epsilon: 0.0, repeats: false }
    }

    /// Copies may hide a lack of edges. If a fraction ε or more is lacking, that alone makes
    /// witnesses enough; otherwise the graph has 1 − ε of the edges that the rate was chosen for.
    pub(crate) fn with_repeats(self) -> Self {
        let epsilon = ((1e6 * self.epsilon / (1.0 - self.epsilon)).ceil() / 1e6).min(1.0);
        Self { epsilon, repeats: epsilon > self.epsilon, ..self }
    }

    /// Whether the tester found nothing against the property.
    pub fn accepts(&self) -> bool {
        self.evidence.is_none()
    }

    /// Why the tester rejected, if it did.
    pub fn evidence(&self) -> Option<&Evidence> {
        self.evidence.as_ref()
    }

    /// The farness that the test would have noticed: 0 if it saw the whole graph, and is exact.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// Whether repeated edges raised [`epsilon`](Self::epsilon) from ε to ε / (1 − ε). A stream that
    /// lists every edge twice does not.
    pub fn is_weakened_by_repeats(&self) -> bool {
        self.repeats
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Verdict {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(remote = "Verdict", rename = "Verdict")]
        struct Unchecked {
            evidence: Option<Evidence>,
            epsilon: f64,
            repeats: bool,
        }
        let verdict = Unchecked::deserialize(input)?;
        let is_set = |set: &[Vertex]| set.is_sorted_by(|a, b| a < b);
        let sound = match verdict.evidence() {
            Some(Evidence::Component { vertices: side } | Evidence::EdgeCut { side, .. }) => {
                !side.is_empty() && is_set(side)
            }
            Some(Evidence::VertexCut { side, separator }) => {
                !side.is_empty() && is_set(side) && is_set(separator)
            }
            Some(Evidence::Cycle { vertices }) => vertices.len() >= 3,
            Some(Evidence::OddDegrees { vertices }) => is_set(vertices),
            Some(Evidence::TooFewEdges { at_most, needed }) => at_most < needed,
            Some(Evidence::TooManyEdges { .. }) | None => true,
        };
        match (sound, (0.0..=1.0).contains(&verdict.epsilon)) {
            (true, true) => Ok(verdict),
            (false, _) => Err(serde::de::Error::custom("no tester gives this evidence")),
            (_, false) => Err(serde::de::Error::custom("epsilon must be between 0 and 1")),
        }
    }
}
