//! Whether the vertices split into two sides with every edge between them.

use std::iter::repeat;

use graphsketch_external::Disk;
use graphsketch_insert_only as insert_only;
use graphsketch_model::Guarantee;
use graphsketch_passes::Passes;
use graphsketch_sketches::Bipartiteness;
use serde::{Deserialize, Serialize};

use super::components::numbered;
use crate::answer::Answer;
use crate::any_sketch::AnySketch;
use crate::budget::{self, Found};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::{Kind, Purpose};
use crate::passes::Replayed;
use crate::plan::Request;
use crate::sketch::Sketch;

/// Whether the graph is bipartite. If so, the answer's table has each vertex and its side, 0 or 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bipartite {
    /// Whether it is.
    pub bipartite: bool,
}

impl Engine {
    /// Tells whether the vertices split into two sides with every edge between them.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn bipartite(&self, source: &Source) -> Result<Answer<Bipartite>> {
        self.run(|| {
            let exact = insert_only::Bipartiteness::builder().build().map_err(Error::usage)?;
            let mut request = Request::new(self, source, Purpose::Bipartite)?;
            if let Some((graph, summary)) = request.insertions(exact)? {
                return Ok(of_union_find(graph, &summary));
            }
            if let Some(Replayed { value, basis, summary, .. }) =
                request.passes(Passes::bipartition)?
            {
                let answer = basis.answer(Bipartite { bipartite: value.is_some() });
                return Ok(answer.with_table(numbered("side", &summary, move |take| {
                    (0..).zip(value.iter().flatten().map(|&side| side.into())).try_for_each(take)
                })));
            }
            request.sketch()?.answer(Sketch::bipartite)
        })
    }
}

impl Sketch {
    /// As [`Engine::bipartite`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn bipartite(&mut self) -> Result<Answer<Bipartite>> {
        self.run(|sketch| {
            let AnySketch::Bipartite(graph) = &mut sketch.graph else {
                return Err(sketch.is_not(Kind::Bipartite));
            };
            let found =
                budget::ask(&sketch.engine, graph, Bipartiteness::bipartition, Disk::bipartition);
            let summary = sketch.summary.clone();
            let (guarantee, bipartite, table) = match summary.explained(found)? {
                Found::InMemory(it) => (
                    it.guarantee(),
                    it.is_bipartite(),
                    numbered("side", &summary, move |take| {
                        let mut sides = it.sides().into_iter().flatten();
                        sides.try_for_each(|(vertex, side)| take((vertex, side.into())))
                    }),
                ),
                Found::OnDisk(it) => (
                    it.guarantee(),
                    it.is_bipartite(),
                    numbered("side", &sketch.summary, move |take| {
                        summary.explained(it.sides())?.into_iter().flatten().try_for_each(|row| {
                            let (vertex, side) = summary.explained(row)?;
                            take((vertex, side.into()))
                        })
                    }),
                ),
            };
            Ok(sketch.basis(guarantee)?.answer(Bipartite { bipartite }).with_table(table))
        })
    }
}

fn of_union_find(graph: insert_only::Bipartiteness, summary: &Summary) -> Answer<Bipartite> {
    let basis = summary.basis(Guarantee::Exact, "union-find", graph.stats());
    let (answer, vertices) =
        (basis.answer(Bipartite { bipartite: graph.is_bipartite() }), summary.vertices);
    answer.with_table(numbered("side", summary, move |take| {
        let Some(sides) = graph.sides() else { return Ok(()) };
        // Declared vertices above the last one named go on the first side.
        let sides = sides.into_iter().chain(repeat(false)).map(u32::from);
        (0..vertices).zip(sides).try_for_each(take)
    }))
}
