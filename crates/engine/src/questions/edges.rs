//! Answers that are a set of edges, wherever they are kept.

use graphsketch_external::StoredEdges;
use graphsketch_sketches::Subgraph;
use serde::{Deserialize, Serialize};

use crate::answer::{Answer, Basis};
use crate::budget::Found;
use crate::error::Result;
use crate::explain::Explain;
use crate::input::summary::Summary;
use crate::sketch::Sketch;
use crate::table::{Row, Table};

/// A forest or a skeleton. The answer's table has the edges.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Edges {
    /// How many edges there are.
    pub edges: usize,
}

pub(crate) trait EdgeRow: Row + Send + Sync + 'static {}

impl<R: Row + Send + Sync + 'static> EdgeRow for R {}

pub(crate) fn listed(basis: Basis, edges: Vec<impl EdgeRow>, summary: &Summary) -> Answer<Edges> {
    basis.answer(Edges { edges: edges.len() }).with_table(summary.table(edges))
}

/// The answer that a sketch's query gave, in memory or on disk.
pub(crate) fn found<E: EdgeRow>(
    sketch: &mut Sketch,
    found: Found<Subgraph<E>, StoredEdges<E>>,
) -> Result<Answer<Edges>> {
    Ok(match found {
        Found::InMemory(it) => {
            listed(sketch.basis(it.guarantee())?, it.into_edges(), &sketch.summary)
        }
        Found::OnDisk(it) => {
            let answer = sketch.basis(it.guarantee())?.answer(Edges { edges: it.len() });
            let labels = sketch.summary.labels.clone();
            answer.with_table(Table::new(E::COLUMNS, &sketch.summary.labels, move |emit| {
                let mut edges = it.iter().map_err(|error| error.explain(&labels))?;
                edges.try_for_each(|edge| edge.map_err(|error| error.explain(&labels))?.emit(emit))
            }))
        }
    })
}
