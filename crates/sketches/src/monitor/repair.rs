//! Replaces the forest's broken links, or splits their trees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graphsketch_model::{Edge, Op};

use super::Monitor;
use super::graph::negative;
use super::search::Obstacle;
use crate::Error;

impl Monitor {
    /// Makes the trees the components. A tree that cannot be repaired keeps its broken links, for
    /// the next query to try again.
    pub(super) fn repair(&mut self) -> Result<(), Error> {
        let mut broken = self.forest.take_broken();
        broken.sort_unstable();
        let mut outcome = Ok(());
        for of_one_tree in broken.chunk_by(|a, b| a.0 == b.0) {
            let links: Vec<_> = of_one_tree.iter().map(|&(_, link)| link).collect();
            let repaired = self.repair_tree(&links);
            if repaired.is_err() {
                self.restore(&links);
            }
            outcome = outcome.and(repaired);
        }
        outcome
    }

    /// Always searches the smallest piece, so a vertex is read once for each doubling of its
    /// piece. No spare edge leaves the old tree, so the last piece needs no search.
    fn repair_tree(&mut self, links: &[Edge]) -> Result<(), Error> {
        links.iter().for_each(|&link| self.forest.cut(link));
        let ends = links.iter().flat_map(|link| [link.u, link.v]);
        let mut pieces: Vec<_> = ends.map(|end| (self.forest.tree(end), end)).collect();
        pieces.sort_unstable();
        pieces.dedup_by_key(|&mut (tree, _)| tree);
        let mut waiting: BinaryHeap<_> =
            pieces.iter().map(|&(tree, end)| Reverse((self.forest.size(tree), end))).collect();

        let (mut open, mut obstacle) = (pieces.len(), Obstacle::Undecided);
        while open > 1 {
            let Reverse((size, end)) = waiting.pop().ok_or_else(|| self.explain(obstacle, open))?;
            let tree = self.forest.tree(end);
            if self.forest.size(tree) != size {
                continue;
            }
            match self.searcher.find(end, &self.slots, &mut self.forest, &mut self.spares) {
                Ok(Some(edge)) => {
                    self.spares.update(edge, Op::Delete, &mut self.forest);
                    let joined = self.forest.link(edge);
                    waiting.push(Reverse((self.forest.size(joined), end)));
                    open -= 1;
                }
                Ok(None) => {
                    self.forest.part(tree);
                    open -= 1;
                }
                // Another piece may yet find an edge to this one.
                Err(Obstacle::Undecided) => {}
                Err(fault) => obstacle = fault,
            }
        }
        Ok(())
    }

    /// Joins the pieces with broken links again, so that no spare edge runs between two trees.
    fn restore(&mut self, links: &[Edge]) {
        for &link in links {
            if self.forest.tree(link.u) != self.forest.tree(link.v) {
                self.forest.link(link);
                self.forest.break_link(link);
            }
        }
    }

    fn explain(&self, obstacle: Obstacle, sets: usize) -> Error {
        match obstacle {
            Obstacle::Undecided => Error::Undecided { sets },
            Obstacle::NegativeEdge(edge) => negative(self.by_ids(edge)),
            Obstacle::TooManyCopies(slot) => {
                Error::TooManyCopies { vertex: self.slots.vertex(slot) }
            }
        }
    }
}
