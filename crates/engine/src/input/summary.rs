//! What is known of a stream once it has been read.

use std::sync::Arc;

use graphsketch_formats::Labels;
use graphsketch_model::{Guarantee, Stats};

use super::repeats::Mismatch;
use crate::answer::Basis;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::table::{Row, Table};

#[derive(Clone, Default)]
pub(crate) struct Summary {
    pub(crate) labels: Arc<Labels>,
    /// Isolated vertices that a header declares count here, though no algorithm was fed them.
    pub(crate) vertices: u32,
    pub(crate) updates: u64,
    /// How many times the input was read.
    pub(crate) passes: u32,
    /// The updates whose two ends are one vertex, as far as they were read here.
    pub(crate) loops: u64,
    /// Whether hyperedges were read as cliques.
    pub(crate) cliques: bool,
    /// Whether hashes vouch for the stream, as they do for its being the same in every pass. No answer
    /// about it is then more than verified.
    pub(crate) verified: bool,
    /// Some of the deletions that differ from an insertion only in weight.
    pub(crate) mismatches: Vec<Mismatch>,
}

impl Summary {
    /// That of a stream which was read once, and whose vertices are those with labels.
    pub(crate) fn new(labels: Labels, updates: u64) -> Self {
        Self {
            vertices: labels.len(),
            labels: Arc::new(labels),
            updates,
            passes: 1,
            ..Self::default()
        }
    }

    /// The labels, to add to. They are copied if an answer still holds them.
    pub(crate) fn labels_mut(&mut self) -> &mut Labels {
        Arc::make_mut(&mut self.labels)
    }

    /// Takes in another part of the same stream.
    pub(crate) fn add(&mut self, other: &Self) -> Result<()> {
        self.labels_mut().merge(&other.labels)?;
        self.vertices = self.vertices.max(other.vertices);
        self.updates = self.updates.saturating_add(other.updates);
        Ok(())
    }

    /// The outcome of a query, with its error in the input's terms.
    pub(crate) fn explained<T>(&self, outcome: std::result::Result<T, impl Explain>) -> Result<T> {
        outcome.map_err(|error| self.explain(&error))
    }

    pub(crate) fn explain(&self, error: &impl Explain) -> Error {
        match self.mismatches.iter().find(|it| Some(it.edge) == error.negative_edge()) {
            Some(Mismatch { edge, deleted, inserted }) => {
                let [u, v] = [edge.u, edge.v].map(|end| self.labels.get(end).escaped());
                Error::input(format_args!(
                    "the edge {u} {v} was deleted more often than it was inserted with the weight {deleted}: only the \
                     weight differs, which was {inserted} at its insertion; give that weight, or pass --last-wins, \
                     under which a deletion needs none"
                ))
            }
            None => error.explain(&self.labels),
        }
    }

    /// Starts the answer, with the input's own counts of vertices and updates.
    pub(crate) fn basis(&self, guarantee: Guarantee, method: &str, mut stats: Stats) -> Basis {
        (stats.vertices, stats.updates) = (self.vertices.into(), self.updates);
        let guarantee = if self.verified { guarantee.max(Guarantee::Verified) } else { guarantee };
        Basis { passes: self.passes, ..Basis::new(guarantee, method, stats) }
    }

    pub(crate) fn table<R: Row + Send + Sync + 'static>(&self, items: Vec<R>) -> Table {
        Table::of(items, &self.labels)
    }
}
