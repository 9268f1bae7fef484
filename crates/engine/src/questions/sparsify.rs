//! The cut sparsifier, and the cuts between pairs that it shows.

use graphsketch_model::{Guarantee, WeightedEdge};
use graphsketch_passes::Passes;
use graphsketch_sketches::Subgraph;
use serde::{Deserialize, Serialize};

use super::edges::{self, Edges};
use super::pairs::{self, Pairs};
use crate::answer::{Answer, Basis};
use crate::any_sketch::AnySketch;
use crate::engine::Engine;
use crate::error::Result;
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::{Kind, Purpose};
use crate::passes::Replayed;
use crate::plan::Request;
use crate::sketch::Sketch;

const NOTHING_DROPPED: &str = "No edge was dropped, so this is the whole graph.";
const ROUGH_ADVICE: &str = "A larger --epsilon drops some if vertices have dozens of neighbours.";

/// A cut sparsifier. The answer's table has its edges and their weights.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sparsifier {
    /// How many edges it has.
    pub edges: usize,
    /// The relative error that its cuts are within, or 0 if no edge was sampled.
    pub epsilon: f64,
}

/// The minimum cuts between pairs of vertices. The answer's table has each pair with its value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stcut {
    /// The value of each pair's cut, in the order of the pairs.
    pub values: Vec<f64>,
    /// The relative error that they are within, or 0 if no edge was sampled.
    pub epsilon: f64,
}

impl Engine {
    /// Finds few weighted edges in which every cut is within a factor of
    /// 1 ± [`epsilon`](Self::epsilon) of the graph's.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn sparsify(&self, source: &Source) -> Result<Answer<Sparsifier>> {
        self.run(|| {
            let mut request = Request::new(self, source, Purpose::Sparsify)?;
            let Some(Replayed { value, basis, summary, epsilon, .. }) =
                request.passes(Passes::sparsify)?
            else {
                return request.sketch()?.answer(Sketch::sparsify);
            };
            Ok(answer(basis, value, epsilon, ROUGH_ADVICE, &summary))
        })
    }

    /// Finds the minimum cut between each of many pairs of vertices, within a factor of
    /// 1 ± [`epsilon`](Self::epsilon).
    ///
    /// # Errors
    ///
    /// As [`sparsify`](Self::sparsify), or if a pair names no vertex of the graph.
    pub fn stcut(&self, source: &Source, pairs: &Pairs) -> Result<Answer<Stcut>> {
        self.run(|| {
            let mut request = Request::new(self, source, Purpose::Stcut)?;
            if self.is_leader() {
                pairs.check()?;
            }
            let Some(Replayed { value, basis, summary, epsilon, .. }) =
                request.passes(Passes::sparsify)?
            else {
                return request.sketch()?.answer(|sketch| sketch.stcut(pairs));
            };
            let pairs = pairs.read(&summary.labels)?;
            let values = graphsketch_passes::cut_values(&value, &pairs);
            let table = pairs::table("cut", pairs, values.clone(), &summary);
            Ok(basis.answer(Stcut { values, epsilon }).with_table(table))
        })
    }
}

impl Sketch {
    /// As [`Engine::sparsify`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn sparsify(&mut self) -> Result<Answer<Sparsifier>> {
        self.run(|sketch| {
            let (basis, sparsifier) = sketch.sparsifier()?;
            let dropping = match &mut sketch.graph {
                _ if basis.guarantee == Guarantee::Approximate => Ok(None),
                AnySketch::Sparsify(graph) => graph.epsilon_that_drops_edges(&sparsifier),
                AnySketch::WeightedSparsify(graph) => graph.epsilon_that_drops_edges(&sparsifier),
                _ => Ok(None),
            };
            let advice = match sketch.summary.explained(dropping)? {
                Some(epsilon) => format!("From --epsilon {epsilon} on, some would be."),
                None => "It is too sparse for any --epsilon to be sure to drop one.".to_owned(),
            };
            let epsilon = sparsifier.epsilon();
            Ok(answer(basis, sparsifier.into_edges(), epsilon, &advice, &sketch.summary))
        })
    }

    /// As [`Engine::stcut`].
    ///
    /// # Errors
    ///
    /// As [`sparsify`](Self::sparsify), or if a pair names no vertex of the graph.
    pub fn stcut(&mut self, pairs: &Pairs) -> Result<Answer<Stcut>> {
        self.run(|sketch| {
            let (basis, sparsifier) = sketch.sparsifier()?;
            // Only the process that shows the answer needs to have the file of pairs.
            let pairs = sketch.engine.is_leader().then(|| pairs.read(&sketch.summary.labels));
            let pairs = pairs.transpose()?.unwrap_or_default();
            let values = sparsifier.cut_values(&pairs);
            let table = pairs::table("cut", pairs, values.clone(), &sketch.summary);
            Ok(basis.answer(Stcut { values, epsilon: sparsifier.epsilon() }).with_table(table))
        })
    }

    fn sparsifier(&mut self) -> Result<(Basis, Subgraph<WeightedEdge>)> {
        self.caution_if_merged(Kind::WeightedSparsify)?;
        let mut basis = self.basis(Guarantee::Exact)?;
        let sparsifier = match &mut self.graph {
            AnySketch::Sparsify(graph) => graph.sparsify(),
            AnySketch::WeightedSparsify(graph) => graph.sparsify(),
            _ => return Err(self.is_not(Kind::Sparsify)),
        };
        let sparsifier = self.summary.explained(sparsifier)?;
        self.caution_if_coarse(sparsifier.epsilon());
        basis.guarantee = sparsifier.guarantee();
        Ok((basis, sparsifier))
    }
}

/// `advice` says what would drop edges, in case none was.
fn answer(
    basis: Basis,
    kept: Vec<WeightedEdge>,
    epsilon: f64,
    advice: &str,
    summary: &Summary,
) -> Answer<Sparsifier> {
    let is_whole = basis.guarantee != Guarantee::Approximate;
    edges::listed(basis, kept, summary)
        .map(|Edges { edges }| Sparsifier { edges, epsilon })
        .remark_if(is_whole, format_args!("{NOTHING_DROPPED} {advice}"))
}
