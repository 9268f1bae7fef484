//! A forest whose trees are kept as Euler tours.
//!
//! A *link* is an edge of the forest, and its two *arcs* are its two directions. A tree's tour is
//! the cycle of arcs on a walk round it, with each vertex placed at one of its visits.

use graphsketch_model::{Edge, Seed};

use super::checksum::Checksum;
use super::slots::Slot;
use super::treap::{Item, Treaps};
use super::word_map::{WordMap, word_map};

/// The most vertices: each brings three items, one for itself and two for the arcs of an edge.
pub(super) const MAX_SLOTS: u32 = 1 << 30;

/// A tree of up to this many vertices that breaks off has its badges taken one by one. For a
/// larger one all badges are voided at once, and handed out again as vertices are looked up.
const LARGEST_REBADGED: u32 = 256;

/// A tree, until the next link or cut.
pub(super) type Tree = Item;
/// A stretch of a tour, until the next link or cut.
pub(super) type Segment = Item;

#[derive(Clone, Copy)]
struct Link {
    /// Its arcs are the two items after the item of this slot.
    arcs: u32,
    /// Whether the stream has deleted it. It holds its tree together until a repair.
    broken: bool,
}

/// A forest on the slots, whose edges are pairs of slots.
pub(super) struct Forest {
    tours: Treaps,
    links: WordMap<Link>,
    /// The link that has each pair of arcs. The first arc leads from `u` to `v`.
    arc_ends: Vec<Edge>,
    unused_arcs: Vec<u32>,
    broken: Vec<Edge>,
    /// A cache of "same tree": vertices with the same valid number here, their *badge*, share a
    /// tree. That spares most updates two walks to the root. Only a split voids badges.
    badges: Vec<u64>,
    /// The valid badges.
    issued: std::ops::Range<u64>,
}

impl Forest {
    pub(super) fn new(seed: Seed) -> Self {
        Self {
            tours: Treaps::new(seed.derive(0)),
            links: word_map(seed.derive(1)),
            arc_ends: Vec::new(),
            unused_arcs: Vec::new(),
            broken: Vec::new(),
            badges: Vec::new(),
            issued: 1..1,
        }
    }

    /// Adds the next slot, as a tree of its own.
    pub(super) fn push(&mut self) {
        [true, false, false].into_iter().for_each(|counted| self.tours.push(counted));
        self.unused_arcs.push(self.badges.len() as u32);
        self.arc_ends.push(Edge::default());
        self.badges.push(0);
    }

    pub(super) fn trees(&self) -> usize {
        self.badges.len() - self.links.len()
    }

    /// In no particular order.
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.links.keys().map(|&key| Edge { u: (key >> 32) as Slot, v: key as Slot })
    }

    #[inline]
    pub(super) fn tree(&self, slot: Slot) -> Tree {
        self.tours.root(3 * slot)
    }

    /// The number of vertices in a tree.
    pub(super) fn size(&self, tree: Tree) -> u32 {
        self.tours.size(tree)
    }

    /// The first `count` vertices of a tree, in order of slot.
    pub(super) fn first_members(
        &mut self,
        tree: Tree,
        count: usize,
    ) -> impl Iterator<Item = Slot> + use<> {
        self.tours.least(tree, count).into_iter().map(|item| item / 3)
    }

    /// The other ends of a vertex's links.
    pub(super) fn neighbours(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let mut item = 3 * slot;
        std::iter::from_fn(move || {
            // What follows a vertex, or an arc into it, is an arc out of it, or the vertex itself.
            let arc = self.tours.next(item);
            let Edge { u, v } = self.arc_ends[arc as usize / 3];
            let (back, neighbour) = match arc % 3 {
                0 => return None,
                1 => (arc + 1, v),
                _ => (arc - 1, u),
            };
            item = back;
            Some(neighbour)
        })
    }

    /// The tour of a tree is a balanced binary tree of *segments*, and a [`Tree`] is the topmost.
    /// This gives what a segment is made of: perhaps a vertex, and up to two shorter segments.
    pub(super) fn parts(
        &self,
        segment: Segment,
    ) -> (Option<Slot>, impl Iterator<Item = Segment> + use<>) {
        (segment.is_multiple_of(3).then_some(segment / 3), self.tours.below(segment))
    }

    /// Whether a path of links, broken or not, joins two vertices. Not for use during a repair.
    #[inline]
    pub(super) fn joins(&mut self, Edge { u, v }: Edge) -> bool {
        let [first, second] = [u, v].map(|slot| self.badges[slot as usize]);
        first == second && first >= self.issued.start || self.look_up(u, v)
    }

    fn look_up(&mut self, u: Slot, v: Slot) -> bool {
        let [tree, other] = self.tours.roots([3 * u, 3 * v]);
        if tree != other {
            return false;
        }
        // The badge of the vertex at the root spreads through the tree.
        let index = tree as usize / 3;
        let holder = if tree.is_multiple_of(3) { index } else { self.arc_ends[index].u as usize };
        if self.badges[holder] < self.issued.start {
            self.badges[holder] = self.issued.end;
            self.issued.end += 1;
        }
        self.badges[u as usize] = self.badges[holder];
        self.badges[v as usize] = self.badges[holder];
        true
    }

    /// Records that a tree which was cut off stays apart.
    pub(super) fn part(&mut self, tree: Tree) {
        if self.size(tree) > LARGEST_REBADGED {
            self.issued.start = self.issued.end;
            return;
        }
        self.tours.for_each(tree, |item| {
            if item.is_multiple_of(3) {
                self.badges[item as usize / 3] = 0;
            }
        });
    }

    /// Adds an edge between two trees.
    pub(super) fn link(&mut self, edge: Edge) -> Tree {
        let arcs = self.unused_arcs.pop().expect("a forest has fewer edges than vertices");
        self.arc_ends[arcs as usize] = edge;
        self.links.insert(key(edge), Link { arcs, broken: false });
        let [first, second] = [(edge.u, 1), (edge.v, 2)].map(|(end, arc)| {
            let tour = self.tours.rotate(3 * end);
            self.tours.join(tour, 3 * arcs + arc)
        });
        self.tours.join(first, second)
    }

    pub(super) fn cut(&mut self, edge: Edge) {
        let Some(Link { arcs, .. }) = self.links.remove(&key(edge)) else { return };
        self.tours.rotate(3 * arcs + 1);
        self.tours.isolate(3 * arcs + 1);
        self.tours.isolate(3 * arcs + 2);
        self.unused_arcs.push(arcs);
    }

    /// Marks an edge as broken if it is a whole link, and tells whether it was.
    #[inline]
    pub(super) fn break_link(&mut self, edge: Edge) -> bool {
        let link = self.links.get_mut(&key(edge));
        let whole = link.is_some_and(|link| !std::mem::replace(&mut link.broken, true));
        self.broken.extend(whole.then_some(edge));
        whole
    }

    pub(super) fn is_broken(&self, edge: Edge) -> bool {
        self.links.get(&key(edge)).is_some_and(|link| link.broken)
    }

    pub(super) fn broken(&self) -> &[Edge] {
        &self.broken
    }

    /// The broken links, each with its tree. The caller must cut them.
    pub(super) fn take_broken(&mut self) -> Vec<(Tree, Edge)> {
        let broken = self.broken.drain(..);
        broken.map(|edge| (self.tours.root(3 * edge.u), edge)).collect()
    }

    /// Whether a vertex may have spare edges.
    pub(super) fn is_flagged(&self, slot: Slot) -> bool {
        self.tours.is_flagged(3 * slot)
    }

    pub(super) fn set_flag(&mut self, slot: Slot, flagged: bool) {
        self.tours.set_flag(3 * slot, flagged);
    }

    /// The next flagged vertex on the way round a vertex's tree.
    pub(super) fn next_flagged(&self, slot: Slot) -> Option<Slot> {
        self.tours.next_flagged(3 * slot).map(|item| item / 3)
    }

    pub(super) fn add_checksum(&mut self, slot: Slot, change: Checksum) {
        self.tours.add_checksum(3 * slot, change);
    }

    pub(super) fn own_checksum(&self, slot: Slot) -> Checksum {
        self.tours.own_checksum(3 * slot)
    }

    pub(super) fn checksum(&mut self, segment: Segment) -> Checksum {
        self.tours.checksum(segment)
    }

    pub(super) fn bytes(&self) -> usize {
        let per_vertex = 3 * Treaps::ITEM_BYTES + size_of::<Edge>() + size_of::<u64>();
        self.badges.len() * per_vertex + self.links.len() * size_of::<(u64, Link)>()
    }
}

/// An edge as one word.
#[inline]
pub(super) fn key(edge: Edge) -> u64 {
    u64::from(edge.u) << 32 | u64::from(edge.v)
}
