//! Warnings for answers that are right as defined, but may not be what was meant.

use graphsketch_model::Vertex;

use crate::engine::Engine;
use crate::error::Result;
use crate::input::summary::Summary;
use crate::kind::Kind;
use crate::sketch::Sketch;

impl Engine {
    /// Warns of what a question of this kind makes of the stream that was read.
    pub(crate) fn caution(&self, kind: Kind, summary: &Summary) {
        if kind == Kind::Bipartite && summary.loops > 0 {
            self.warn(format_args!(
                "loops are ignored (there are {}); a graph in which a loop counts is never bipartite",
                summary.loops
            ));
        }
        use Kind::*;
        if summary.cliques
            && matches!(kind, Skeleton | Mincut | WeightedMincut | Sparsify | WeightedSparsify)
        {
            self.warn(
                "each hyperedge is read as a clique, so a cut counts every pair of its members that \
                 it separates, and is not a cut of the hypergraph",
            );
        }
    }

    /// Warns that a weighted cut took several rows for one edge, such as the one with these ends.
    pub(crate) fn caution_merged(&self, kind: Kind, ends: &[Vertex], summary: &Summary) {
        let advice = match kind {
            Kind::WeightedMincut => "pass --multigraph to add them up",
            _ => "add them up first, as mincut does with --multigraph",
        };
        self.warn(format_args!(
            "rows with the same ends and the same weight count as one edge, as {} does; {advice}",
            spaced(ends, summary)
        ));
    }
}

impl Sketch {
    /// Warns if this sketch is of that weighted kind, and its cuts merge rows.
    pub(crate) fn caution_if_merged(&mut self, kind: Kind) -> Result<()> {
        if self.graph.kind() != kind || self.graph.settings().multigraph {
            return Ok(());
        }
        let found = self.summary.explained(self.graph.inspect())?;
        // A file that lists each edge in both directions means each of them once.
        if let Some(ends) = found.repeated_edge.filter(|_| !found.all_listed_twice) {
            self.engine.caution_merged(kind, &ends, &self.summary);
        }
        Ok(())
    }

    /// The labels of an edge, or of one end of it, that was deleted more often than it was inserted.
    pub(crate) fn overdeleted(&mut self) -> Result<Option<Vec<String>>> {
        let ends = self.summary.explained(self.graph.inspect())?.negative_edge;
        Ok(ends
            .map(|ends| ends.iter().map(|&end| self.summary.labels.get(end).to_string()).collect()))
    }
}

fn spaced(ends: &[Vertex], summary: &Summary) -> String {
    ends.iter().map(|&end| summary.labels.get(end).escaped()).collect::<Vec<_>>().join(" ")
}
