//! Adds a sketch whose vertices are numbered otherwise, where its edges are still known one by one.
//!
//! Cells hold hashes of vertex numbers, and cannot be renumbered. Lists can: their edges are fed to the
//! other sketch by label.

use graphsketch_model::{Op, Vertex};
use graphsketch_sketches::GraphSketch;
use graphsketch_sketches::edges::{EdgeKind, PairKind};
use graphsketch_sketches::question::Question;

use crate::any_sketch::{AnySketch, Outcome};
use crate::error::Result;
use crate::sketch::Sketch;

/// An edge's ends, its weight and its count of copies. A count of 0 only names a vertex.
type Listed = ([Vertex; 2], (f64, i64));

impl Sketch {
    /// Feeds this sketch the edges of `other`. Returns false, having changed nothing, if they are not
    /// all listed.
    pub(crate) fn add_by_label(&mut self, other: &mut Self) -> Result<bool> {
        if other.graph.kind() != self.graph.kind() || other.stats()?.sketched_vertices > 0 {
            return Ok(false);
        }
        let edges = match &mut other.graph {
            AnySketch::Components(graph) => listed(graph),
            AnySketch::Bipartite(graph) => listed(graph),
            AnySketch::Skeleton(graph) => listed(graph),
            AnySketch::Mincut(graph) => listed(graph),
            AnySketch::WeightedMincut(graph) => listed(graph),
            AnySketch::Sparsify(graph) => listed(graph),
            AnySketch::WeightedSparsify(graph) => listed(graph),
            AnySketch::Mst(graph) => listed(graph),
            AnySketch::Densest(graph) => listed(graph),
            AnySketch::SmallHyperedges(_) | AnySketch::LargeHyperedges(_) => return Ok(false),
        };
        let (edges, theirs) = (other.summary.explained(edges)?, &other.summary.labels);
        // Every label is numbered first, in a copy, so that a refusal comes before any change.
        let mut labels = self.labels().clone();
        let mut number = |vertex| labels.intern(&theirs.get(vertex).text());
        let declared = if theirs.has_gaps() { 0 } else { theirs.len() };
        let named = edges.iter().filter(|(_, (_, copies))| *copies == 0).map(|(ends, _)| ends[0]);
        if (0..declared).chain(named).try_for_each(|vertex| number(vertex).map(drop)).is_err() {
            return Ok(false);
        }
        let updates = self.updates().saturating_add(other.updates());
        *self.summary.labels_mut() = labels;
        let isolated = (0..declared).map(|vertex| ([vertex; 2], (1.0, 0)));
        for (ends, (weight, copies)) in isolated.chain(edges) {
            let [u, v] = ends.map(|end| theirs.get(end).text());
            let op = if copies < 0 { Op::Delete } else { Op::Insert };
            (0..copies.abs().max(1)).try_for_each(|_| self.take(op, &[&u, &v], weight))?;
        }
        self.summary.updates = updates;
        Ok(true)
    }
}

fn listed<Q: Question<L, Kind: PairKind<L>>, const L: usize>(
    graph: &mut GraphSketch<Q, L>,
) -> Outcome<Vec<Listed>> {
    let mut all = Vec::new();
    graph.parts().1.each(
        |state_of, state| {
            // Where a vertex has several states, the first shows each of its edges once.
            let (vertex, mut own) = (state_of / Q::COPIES, Vec::<Listed>::new());
            if state_of % Q::COPIES == 0 {
                own.push(([vertex; 2], (1.0, 0)));
                state.for_each_listed(|entry, copies| {
                    let edge = Q::Kind::edge(state_of, entry);
                    let ends = Q::Kind::ends(&edge).iter().map(|end| end / Q::COPIES);
                    if let Some(end) = ends.max().filter(|&end| end > vertex && copies != 0) {
                        own.push(([vertex, end], (Q::Kind::weight(&edge), copies)));
                    }
                });
            }
            own
        },
        |edge| {
            all.push(edge);
            Ok(())
        },
    )?;
    Ok(all)
}
