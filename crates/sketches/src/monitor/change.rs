//! Tells each split and join as it happens.

use graphsketch_model::{Edge, Feed, Op, Update, Vertex};
use graphsketch_offline::UnionFind;

use super::Monitor;
use crate::Error;

/// Whether a [`Change`] made one component more, or one fewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ChangeKind {
    /// A deletion cut a component in two.
    Split,
    /// An insertion joined two components.
    Join,
}

/// A split or a join, as [`Monitor::apply`] reports it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Which of the two it is.
    pub kind: ChangeKind,
    /// One end of the edge that came or went, as the update gave it.
    pub u: Vertex,
    /// The other end.
    pub v: Vertex,
    /// The number of components afterwards.
    pub components: usize,
    /// The number of vertices on the smaller side. Of two equal sides, that of `v` is taken.
    pub smaller: usize,
    /// The first [`Change::MEMBERS`] vertices of that side, in the order in which updates first
    /// named them.
    pub members: Vec<Vertex>,
}

impl Change {
    /// The most [`members`](Self::members) that a change lists.
    pub const MEMBERS: usize = 10;
}

impl Monitor {
    /// Takes one update, and tells `report` if it splits a component or joins two. Unlike
    /// [`feed`](Feed::feed), it repairs the forest at once.
    ///
    /// ```
    /// use graphsketch_sketches::model::{Feed, Update};
    /// use graphsketch_sketches::monitor::{ChangeKind, Monitor};
    ///
    /// let mut graph = Monitor::builder().build()?;
    /// graph.feed_from([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)])?;
    /// let mut changes = Vec::new();
    /// for update in [Update::delete(0, 1), Update::delete(2, 3)] {
    ///     graph.apply(update, |change| changes.push(change))?;
    /// }
    /// assert_eq!((changes.len(), changes[0].kind), (1, ChangeKind::Split));
    /// assert_eq!(changes[0].members, [3, 4]);
    /// # Ok::<(), graphsketch_sketches::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the update is refused, as by [`insert`](Self::insert) or [`delete`](Self::delete); or if
    /// it is taken and the repair fails, as in [`connected`](Self::connected).
    /// [`updates`](Feed::updates) tells which. Until a later call succeeds, the two sides count as
    /// one component. If they are still apart then, that call reports the split, as it does for
    /// deletions that were fed and not yet repaired.
    pub fn apply(&mut self, update: Update, mut report: impl FnMut(Change)) -> Result<(), Error> {
        // What fails here is tried again below, and the update may be what resolves it.
        self.tell_splits(update, &mut report).ok();
        if update.op == Op::Insert {
            let slots = self.slots_of(update)?;
            if slots.u != slots.v && !self.forest.joins(slots) {
                report(self.change(ChangeKind::Join, slots, update, self.trees() - 1));
            }
        }
        self.feed(&[update])?;
        self.tell_splits(update, &mut report)
    }

    /// Repairs the forest, and reports one broken link for each tree that this has added.
    fn tell_splits(&mut self, update: Update, report: &mut dyn FnMut(Change)) -> Result<(), Error> {
        if self.forest.broken().is_empty() {
            return Ok(());
        }
        let (links, mut components) = (self.forest.broken().to_vec(), self.trees());
        let outcome = self.repair();
        if self.trees() == components {
            return outcome;
        }
        let sides = |link: &Edge| [link.u, link.v].map(|end| self.forest.tree(end));
        let sides: Vec<_> = links.iter().map(sides).collect();
        let mut trees = sides.concat();
        trees.sort_unstable();
        let mut told = UnionFind::new(trees.len());
        for (link, sides) in links.into_iter().zip(sides) {
            let [a, b] = sides.map(|tree| trees.partition_point(|&other| other < tree) as u32);
            if told.union(a, b) {
                components += 1;
                report(self.change(ChangeKind::Split, link, update, components));
            }
        }
        outcome
    }

    /// Describes the change at the edge between two `slots`, which are in different trees.
    fn change(
        &mut self,
        kind: ChangeKind,
        slots: Edge,
        cause: Update,
        components: usize,
    ) -> Change {
        let mut ends = [slots.u, slots.v];
        if ends.map(|end| self.slots.vertex(end)) == [cause.v, cause.u] {
            ends.reverse();
        }
        let [first, second] = ends.map(|end| self.forest.tree(end));
        let side = if self.forest.size(first) < self.forest.size(second) { first } else { second };
        let members = self.forest.first_members(side, Change::MEMBERS);
        let members = members.map(|slot| self.slots.vertex(slot)).collect();
        let [u, v] = ends.map(|end| self.slots.vertex(end));
        Change { kind, u, v, components, smaller: self.forest.size(side) as usize, members }
    }
}
