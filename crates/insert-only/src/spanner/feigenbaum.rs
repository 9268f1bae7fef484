//! Algorithm 1 of Feigenbaum et al.: every node carries at most one label of each level.
//!
//! A label is a centre and a level. It is *selected* if the centre's radius is above the level, and
//! its successor is the same centre one level up.

use super::node::{Node, key};
use crate::table::{Table, table_bytes};

const NO_LABEL: Node = Node::MAX;

#[derive(Clone, Debug)]
pub(super) struct Feigenbaum {
    /// The highest level, ⌊t/2⌋.
    top: usize,
    radii: Vec<u8>,
    heights: Vec<u8>,
    /// L(v): a row for each node, with the centre of its label at each level.
    labels: Vec<Node>,
    /// H: the pairs of top-level clusters that a kept edge joins.
    joined: Table<u64>,
    /// M(v): the nodes and centres such that the node has kept an edge into the centre's cluster.
    touches: Table<u64>,
}

impl Feigenbaum {
    pub(super) fn new(top: u32) -> Self {
        Self {
            top: top as usize,
            radii: Vec::new(),
            heights: Vec::new(),
            labels: Vec::new(),
            joined: Table::default(),
            touches: Table::default(),
        }
    }

    pub(super) fn nodes(&self) -> Node {
        self.radii.len() as Node
    }

    pub(super) fn add_node(&mut self, radius: u32) {
        let node = self.nodes();
        self.radii.push(radius as u8);
        self.heights.push(0);
        self.labels.resize(self.labels.len() + self.top + 1, NO_LABEL);
        self.join(node, node, 0);
    }

    /// Gives `node` the label of `centre` at `level`, and all its successors.
    fn join(&mut self, node: Node, centre: Node, level: usize) {
        let radius = self.radii[centre as usize];
        self.heights[node as usize] = radius;
        let row = node as usize * (self.top + 1);
        self.labels[row + level..=row + usize::from(radius)].fill(centre);
    }

    pub(super) fn needs(&mut self, a: Node, b: Node) -> bool {
        let height = |node: Node| usize::from(self.heights[node as usize]);
        let row = |node: Node| &self.labels[node as usize * (self.top + 1)..][..=height(node)];
        let (u, v) = if height(a) >= height(b) { (a, b) } else { (b, a) };
        if row(u).iter().zip(row(v)).any(|(x, y)| x == y && *x != NO_LABEL) {
            return false;
        }
        if height(v) == self.top {
            let (x, y) = (row(u)[self.top], row(v)[self.top]);
            return self.joined.insert(key(x.min(y), x.max(y)), ()).is_none();
        }
        let offered = (row(u).iter().copied().enumerate().skip(height(v)))
            .filter(|&(_, centre)| centre != NO_LABEL);
        let selected =
            |&(level, centre): &(usize, Node)| level < usize::from(self.radii[centre as usize]);
        if let Some((level, centre)) = offered.clone().find(selected) {
            self.join(v, centre, level + 1);
            return true;
        }
        if offered.clone().any(|(_, centre)| self.touches.contains_key(&key(v, centre))) {
            return false;
        }
        self.touches.extend(offered.map(|(_, centre)| (key(v, centre), ())));
        true
    }

    pub(super) fn state_bytes(&self) -> usize {
        let rows = size_of_val(&*self.labels) + self.radii.len() + self.heights.len();
        rows + table_bytes(&self.joined) + table_bytes(&self.touches)
    }
}
