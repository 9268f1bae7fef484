use std::collections::BTreeMap;

use graphsketch_model::{Guarantee, WeightedEdge};
use graphsketch_offline::{UnionFind, minimum_spanning_forest};
use graphsketch_primitives::cells::Layout;

use super::definition::DECODING_FAILURE;
use super::{Approximate, Question};
use crate::edges::{EdgeKind, PairKind, Weighted};
use crate::{Error, GraphSketch, Settings, Subgraph, sealed};

/// A spanning forest whose weight is at most 1 + ε times the least possible.
///
/// **Guarantee.** The edges are real, with their exact weights, and the bound holds whenever the
/// query is decided. If no vertex is sketched the forest is a minimum one.
///
/// **Cost.** A vertex takes 12 bytes an edge or, in each weight class where that is less, a
/// connectivity sketch. Each doubling of weight has ⌈1/ε⌉ weight classes, made as they are needed,
/// so the range of weights need not be known.
///
/// **Method.** Kruskal's algorithm, with the edges of a class taken in whatever order they are
/// decoded. Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*, sketch
/// an edge once for each threshold above it; summing one class over the components of the lighter
/// ones needs it only once, and gives the edges as well.
///
/// ```
/// use graphsketch_sketches::MinimumSpanningForest;
/// use graphsketch_sketches::model::Feed;
///
/// let mut graph = MinimumSpanningForest::builder().epsilon(0.1).build()?;
/// graph.feed_from([(0, 1, 2.5), (1, 2, 1e-3), (0, 2, 40.0)])?;
/// graph.delete_weighted(1, 2, 1e-3)?;
/// assert_eq!(graph.forest()?.weight(), 42.5);
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type MinimumSpanningForest = GraphSketch<ForMinimumSpanningForest, 7>;

/// The question of [`MinimumSpanningForest`].
#[derive(Debug)]
pub enum ForMinimumSpanningForest {}

impl sealed::Sealed for ForMinimumSpanningForest {}
impl Approximate for ForMinimumSpanningForest {}

impl Question<7> for ForMinimumSpanningForest {
    type Kind = Weighted;
    const NAME: &'static str = "mst";
    const FAILURE_PROBABILITY: f64 = DECODING_FAILURE;

    fn kind(settings: &Settings) -> Weighted {
        Weighted::new(settings.epsilon.recip().ceil() as u16)
    }

    fn layout(settings: &Settings) -> Layout {
        // A set is decoded once in each class; this allows for weights that span 2³².
        let classes = 32.0 / settings.epsilon;
        let failure_probability = settings.failure_probability / classes;
        Settings { failure_probability, ..*settings }.skeleton_layout(1, false)
    }
}

impl MinimumSpanningForest {
    /// The forest.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, or the driver fails.
    pub fn forest(&mut self) -> Result<Subgraph<WeightedEdge>, Error> {
        let epsilon = self.settings.epsilon;
        let mut decoder = self.decoder(0)?;
        let (vertices, kind) = (decoder.len(), *decoder.sketch.kind());

        // An edge that is heaviest on a cycle of listed edges is in no minimum forest.
        let (mut light, mut sketched) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        decoder.listed(|census, known| {
            light.push(census.pair(&known.edge).weighted(Weighted::weight(&known.edge)));
            if light.len() >= 2 * vertices {
                light = minimum_spanning_forest(vertices, &light);
            }
            if known.tabled {
                sketched.entry(kind.layer(&known.edge)).or_default().push(known);
            }
        })?;
        light = minimum_spanning_forest(vertices, &light);
        light.sort_by(|a, b| a.weight.total_cmp(&b.weight));

        let (mut supernodes, mut decoded) = (UnionFind::new(vertices), Vec::new());
        let mut lighter = light.iter().peekable();
        for class in decoder.census.sketched_classes() {
            while let Some(edge) = lighter.next_if(|edge| kind.layer_of(edge.weight) <= class) {
                supernodes.union(edge.u, edge.v);
            }
            let residual = decoder.residual(class, 0, &sketched.remove(&class).unwrap_or_default());
            decoder.span(residual, &mut supernodes, &mut decoded)?;
        }

        let census = decoder.finish()?;
        light.extend(decoded.iter().map(|edge| census.pair(edge).weighted(Weighted::weight(edge))));
        let named = census.vertices.named();
        let edges = minimum_spanning_forest(vertices, &light).into_iter().map(|edge| {
            WeightedEdge::new(named[edge.u as usize], named[edge.v as usize], edge.weight)
        });
        Ok(match census.is_exact() {
            true => Subgraph::weighted(edges.collect(), Guarantee::Exact, 0.0),
            false => Subgraph::weighted(edges.collect(), Guarantee::Approximate, epsilon),
        })
    }
}
