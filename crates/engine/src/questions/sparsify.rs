//! The cut sparsifier, and the cuts between pairs that it shows.

use graphsketch_model::WeightedEdge;
use graphsketch_sketches::Subgraph;
use serde::{Deserialize, Serialize};

use super::edges::{self, Edges};
use super::pairs::{self, Pairs};
use crate::answer::{Answer, Basis};
use crate::any_sketch::AnySketch;
use crate::engine::Engine;
use crate::error::Result;
use crate::input::source::Source;
use crate::kind::{Kind, Purpose};
use crate::plan::Request;
use crate::sketch::Sketch;

/// The minimum cuts between pairs of vertices. The answer's table has each pair with its value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stcut {
    /// The value of each pair's cut, in the order of the pairs.
    pub values: Vec<f64>,
}

impl Engine {
    /// Finds few weighted edges in which every cut is within a factor of
    /// 1 ± [`epsilon`](Self::epsilon) of the graph's.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn sparsify(&self, source: &Source) -> Result<Answer<Edges>> {
        self.run(|| {
            Request::new(self, source, Purpose::Sparsify)?.sketch()?.answer(Sketch::sparsify)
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
            let request = Request::new(self, source, Purpose::Stcut)?;
            if self.is_leader() {
                pairs.check()?;
            }
            request.sketch()?.answer(|sketch| sketch.stcut(pairs))
        })
    }
}

impl Sketch {
    /// As [`Engine::sparsify`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn sparsify(&mut self) -> Result<Answer<Edges>> {
        self.run(|sketch| {
            let (basis, sparsifier) = sketch.sparsifier()?;
            Ok(edges::listed(basis, sparsifier.into_edges(), &sketch.summary))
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
            Ok(basis.answer(Stcut { values }).with_table(table))
        })
    }

    fn sparsifier(&mut self) -> Result<(Basis, Subgraph<WeightedEdge>)> {
        let sparsifier = match &mut self.graph {
            AnySketch::Sparsify(graph) => graph.sparsify(),
            AnySketch::WeightedSparsify(graph) => graph.sparsify(),
            _ => return Err(self.is_not(Kind::Sparsify)),
        };
        let sparsifier = self.summary.explained(sparsifier)?;
        Ok((self.basis(sparsifier.guarantee())?, sparsifier))
    }
}
