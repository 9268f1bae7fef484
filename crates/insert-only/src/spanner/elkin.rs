//! Elkin's spanner: every node carries the greatest label that has reached it.

use super::node::{Node, key};
use crate::table::{Table, table_bytes};

/// Says that kept edges lead from a node to `centre` in at most `depth` steps.
///
/// Labels compare by depth first, so a node's depth only rises and it joins at most t trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Label(u64);

impl Label {
    fn root(centre: Node, radius: u32) -> Self {
        Self(key(radius, centre))
    }

    fn centre(self) -> Node {
        self.0 as Node
    }

    /// The label for a neighbour, unless the tree has reached its radius.
    fn deeper(self) -> Option<Self> {
        let (depth, radius) = (self.0 >> 48, self.0 >> 32 & 0xffff);
        (depth < radius).then_some(Self(self.0 + (1 << 48)))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Elkin {
    labels: Vec<Label>,
    /// The nodes and centres such that the node has kept an edge into the centre's tree.
    touches: Table<u64>,
}

impl Elkin {
    pub(super) fn nodes(&self) -> Node {
        self.labels.len() as Node
    }

    pub(super) fn add_node(&mut self, radius: u32) {
        self.labels.push(Label::root(self.nodes(), radius));
    }

    /// A dropped edge has a way round: one kept edge into the tree, at most t steps up to its
    /// centre, and at most t down.
    #[inline]
    pub(super) fn needs(&mut self, a: Node, b: Node) -> bool {
        let (label_a, label_b) = (self.labels[a as usize], self.labels[b as usize]);
        if label_a.centre() == label_b.centre() {
            return false;
        }
        let (lesser, label) = (if label_a < label_b { a } else { b }, label_a.max(label_b));
        match label.deeper() {
            Some(deeper) => {
                self.labels[lesser as usize] = deeper;
                true
            }
            None => self.touches.insert(key(lesser, label.centre()), ()).is_none(),
        }
    }

    pub(super) fn state_bytes(&self) -> usize {
        size_of_val(&*self.labels) + table_bytes(&self.touches)
    }
}
