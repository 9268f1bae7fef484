//! A spanning forest, or hyperedges that span a hypergraph.

use graphsketch_external::Disk;
use graphsketch_insert_only as insert_only;
use graphsketch_model::Guarantee;
use graphsketch_passes::Passes;
use graphsketch_sketches::{Connectivity, SpanningHyperedges};

use super::edges::{self, Edges};
use crate::answer::Answer;
use crate::any_sketch::AnySketch;
use crate::budget;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::kind::{Kind, Purpose};
use crate::plan::Request;
use crate::sketch::Sketch;

impl Engine {
    /// Finds a spanning forest or, with [`max_rank`](Self::max_rank), hyperedges that span a
    /// hypergraph.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn forest(&self, source: &Source) -> Result<Answer<Edges>> {
        self.run(|| {
            let union_find = insert_only::Connectivity::builder().build().map_err(Error::usage)?;
            let mut request = Request::new(self, source, Purpose::Forest)?;
            if let Some((graph, summary)) = request.insertions(union_find)? {
                let basis = summary.basis(Guarantee::Exact, "union-find", graph.stats());
                return Ok(edges::listed(basis, graph.forest().to_vec(), &summary));
            }
            match request.passes(Passes::forest)? {
                Some(found) => Ok(edges::listed(found.basis, found.value, &found.summary)),
                None => request.sketch()?.answer(Sketch::forest),
            }
        })
    }
}

impl Sketch {
    /// As [`Engine::forest`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn forest(&mut self) -> Result<Answer<Edges>> {
        self.run(|sketch| {
            let engine = &sketch.engine;
            let hyperedges = match &mut sketch.graph {
                AnySketch::Components(graph) => {
                    let found = budget::ask(engine, graph, Connectivity::forest, Disk::forest);
                    return edges::found(sketch, sketch.summary.explained(found)?);
                }
                AnySketch::SmallHyperedges(graph) => {
                    budget::ask(engine, graph, SpanningHyperedges::hyperedges, Disk::hyperedges)
                }
                AnySketch::LargeHyperedges(graph) => {
                    budget::ask(engine, graph, SpanningHyperedges::hyperedges, Disk::hyperedges)
                }
                _ => return Err(sketch.is_not(Kind::Components)),
            };
            edges::found(sketch, sketch.summary.explained(hyperedges)?)
        })
    }
}
