//! The parts that few edges, or few vertices, cannot take apart.

use graphsketch_insert_only::{Skeleton, VertexSkeleton};
use graphsketch_model::Guarantee;
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::chunk::Form;
use crate::input::final_graph::{self, Needed};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::Purpose;
use crate::plan::Request;
use crate::table::{Table, Value};

/// What a block must withstand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    /// Sets of two or more vertices that removing fewer than this many edges never separates.
    Edge(u32),
    /// Sets of at least this many vertices that removing fewer other vertices never separates.
    Vertex(u32),
}

/// The blocks of a graph. The answer's table has each block's number and vertices, largest first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Blocks {
    /// How many there are.
    pub blocks: usize,
    /// The vertices in the largest.
    pub largest: usize,
    /// How many edges are a cut by themselves, for edge blocks from 2 on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bridges: Option<usize>,
}

impl Engine {
    /// Finds the blocks. The paths that hold a block together may run outside it.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or the number of edges or vertices is out of range.
    pub fn blocks(&self, source: &Source, kind: BlockKind) -> Result<Answer<Blocks>> {
        self.run(|| {
            let (summary, stats, blocks, bridges) = match kind {
                BlockKind::Edge(k) => {
                    let (mut graph, summary) = self.edge_skeleton(source, k)?;
                    (summary, graph.stats(), graph.blocks(), graph.bridges())
                }
                // Removing a vertex removes every copy of its edges, so copies change nothing.
                BlockKind::Vertex(k) => {
                    let new = || VertexSkeleton::builder().k(k).build().map_err(Error::usage);
                    let stream = final_graph::open(self, source, Form::Plain)?;
                    let needed = Needed::VertexSkeleton(k);
                    let (mut graph, summary) =
                        final_graph::feed_opened(self, source, stream, needed, new)?;
                    (summary, graph.stats(), graph.blocks(), None)
                }
            };
            let figures = Blocks {
                blocks: blocks.len(),
                largest: blocks.first().map_or(0, Vec::len),
                bridges: bridges.map(|bridges| bridges.len()),
            };
            let table = Table::new(&["block", "vertex"], &summary.labels, move |emit| {
                (0..).zip(&blocks).try_for_each(|(number, block)| {
                    let row = |&vertex| [Value::Integer(number), Value::Vertex(vertex)];
                    block.iter().try_for_each(|vertex| emit(&row(vertex)))
                })
            });
            let basis = summary.basis(Guarantee::Exact, "certificate", stats);
            Ok(basis.answer(figures).with_table(table))
        })
    }

    /// A k-skeleton of the final graph, with hyperedges as cliques.
    pub(crate) fn edge_skeleton(&self, source: &Source, k: u32) -> Result<(Skeleton, Summary)> {
        let (engine, mut graph) = (self.clone().k(k), self.certificate(k)?);
        let stream = final_graph::open(&engine, source, Form::Plain)?;
        if !final_graph::is_marked_pipe(self, source, &stream) {
            let new = || self.certificate(k);
            return final_graph::feed_opened(self, source, stream, Needed::EdgeSkeleton(k), new);
        }
        let mut sketch =
            Request::new(&engine, source, Purpose::Skeleton)?.with_opened(stream).sketch()?;
        let skeleton = sketch.skeleton()?;
        skeleton.table().values(&mut |row| match *row {
            [Value::Vertex(u), Value::Vertex(v)] => graph.insert(u, v).map_err(Error::input),
            _ => Ok(()),
        })?;
        let verified = skeleton.guarantee() != Guarantee::Exact;
        Ok((graph, Summary { verified, ..sketch.summary.clone() }))
    }
}
