//! A dense set of vertices.

use graphsketch_external::Disk;
use graphsketch_passes::{DenseSet, Passes};
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::any_sketch::AnySketch;
use crate::budget;
use crate::engine::Engine;
use crate::error::Result;
use crate::input::source::Source;
use crate::kind::{Kind, Purpose};
use crate::plan::Request;
use crate::sketch::Sketch;

/// A dense set of vertices. The answer's table has them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Densest {
    /// The edges within the set, for each of its vertices.
    pub density: f64,
    /// The vertices in the set.
    pub size: usize,
    /// The share of the edges that it was found from.
    pub sample_rate: f64,
    /// The ε of the guarantee, or 0 if the set was found from all the edges.
    pub epsilon: f64,
}

impl Engine {
    /// Finds a set of vertices whose density is at least the most possible over
    /// 2(1 + [`epsilon`](Self::epsilon)).
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn densest(&self, source: &Source) -> Result<Answer<Densest>> {
        self.run(|| {
            let mut request = Request::new(self, source, Purpose::Densest)?;
            let Some(found) = request.passes(Passes::densest)? else {
                return request.sketch()?.answer(Sketch::densest);
            };
            let DenseSet { density, vertices, sample_rate, .. } = found.value;
            let (size, epsilon) = (vertices.len(), found.epsilon);
            let answer = found.basis.answer(Densest { density, size, sample_rate, epsilon });
            Ok(answer.with_table(found.summary.table(vertices)))
        })
    }
}

impl Sketch {
    /// As [`Engine::densest`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn densest(&mut self) -> Result<Answer<Densest>> {
        self.run(|sketch| {
            let AnySketch::Densest(graph) = &mut sketch.graph else {
                return Err(sketch.is_not(Kind::Densest));
            };
            let set = budget::ask_reduced(&sketch.engine, graph, |it| it.densest(), Disk::densest);
            let set = sketch.summary.explained(set)?;
            let (density, size, sample_rate) =
                (set.density(), set.vertices().len(), set.sample_rate());
            let epsilon = set.epsilon();
            if epsilon > sketch.graph.settings().epsilon {
                sketch.engine.warn(format_args!(
                    "the sketch earns only epsilon {epsilon}, since the set is a very small part \
                     of the graph"
                ));
            }
            let answer = sketch.basis(set.guarantee())?.answer(Densest {
                density,
                size,
                sample_rate,
                epsilon,
            });
            Ok(answer.with_table(sketch.summary.table(set.vertices().to_vec())))
        })
    }
}
