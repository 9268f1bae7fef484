//! Sequences that split and join in logarithmic time, with totals over each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::select_unpredictable;

use graphsketch_model::Seed;
use graphsketch_primitives::Hasher;

use super::checksum::Checksum;

/// A place in a sequence. A sequence goes by its root.
pub(super) type Item = u32;
const NONE: Item = Item::MAX;

const LEFT: usize = 0;
const RIGHT: usize = 1;

#[derive(Clone, Copy)]
struct Node {
    children: [Item; 2],
    parent: Item,
    /// The counted items of the subtree.
    size: u32,
    counted: bool,
    flagged: bool,
    /// Whether any item of the subtree is flagged.
    any_flagged: bool,
    /// Whether the subtree's [`Totals`] are out of date. If so, every ancestor's are too.
    stale: bool,
}

/// What is known of a subtree only on request. It is seldom read, so it lies apart from the nodes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Totals {
    /// The checksum of the item itself.
    own: Checksum,
    sum: Checksum,
    /// The least counted item, or [`NONE`].
    least: Item,
}

/// Binary trees over one pool of items, balanced by hashed priorities.
pub(super) struct Treaps {
    nodes: Vec<Node>,
    totals: Vec<Totals>,
    priorities: Hasher,
}

impl Treaps {
    pub(super) const ITEM_BYTES: usize = size_of::<Node>() + size_of::<Totals>();

    pub(super) fn new(seed: Seed) -> Self {
        Self { nodes: Vec::new(), totals: Vec::new(), priorities: Hasher::new(seed) }
    }

    /// Adds the next item, as a sequence of its own.
    pub(super) fn push(&mut self, counted: bool) {
        let least = if counted { self.nodes.len() as Item } else { NONE };
        self.totals.push(Totals { own: Checksum::ZERO, sum: Checksum::ZERO, least });
        self.nodes.push(Node {
            children: [NONE; 2],
            parent: NONE,
            size: counted.into(),
            counted,
            flagged: false,
            any_flagged: false,
            stale: false,
        });
    }

    #[inline]
    pub(super) fn root(&self, mut item: Item) -> Item {
        while self.node(item).parent != NONE {
            item = self.node(item).parent;
        }
        item
    }

    /// The roots of two items. They are sought in step, so that the waits for memory overlap.
    #[inline]
    pub(super) fn roots(&self, mut items: [Item; 2]) -> [Item; 2] {
        loop {
            let parents = items.map(|item| self.node(item).parent);
            if parents.contains(&NONE) {
                return items.map(|item| self.root(item));
            }
            items = parents;
        }
    }

    /// The number of counted items in a sequence.
    pub(super) fn size(&self, root: Item) -> u32 {
        self.node(root).size
    }

    /// Visits the items of a sequence, in no particular order.
    pub(super) fn for_each(&self, root: Item, mut visit: impl FnMut(Item)) {
        let mut waiting = vec![root];
        while let Some(item) = waiting.pop() {
            visit(item);
            waiting.extend(self.below(item));
        }
    }

    /// The children of an item.
    pub(super) fn below(&self, item: Item) -> impl Iterator<Item = Item> + use<> {
        self.node(item).children.into_iter().filter(|&child| child != NONE)
    }

    /// The item after `item`, in a sequence read as a cycle.
    pub(super) fn next(&self, mut item: Item) -> Item {
        if self.node(item).children[RIGHT] == NONE {
            while let Some(above) = self.nodes.get(self.node(item).parent as usize) {
                if above.children[LEFT] == item {
                    return self.node(item).parent;
                }
                item = self.node(item).parent;
            }
        } else {
            item = self.node(item).children[RIGHT];
        }
        while self.node(item).children[LEFT] != NONE {
            item = self.node(item).children[LEFT];
        }
        item
    }

    /// Turns a sequence, read as a cycle, so that it starts with `item`.
    pub(super) fn rotate(&mut self, item: Item) -> Item {
        let [before, rest] = self.split(item, LEFT);
        self.join(rest, before)
    }

    /// Takes an item out, leaving what was before it and what was after it as two sequences.
    pub(super) fn isolate(&mut self, item: Item) {
        self.split(item, LEFT);
        self.split(item, RIGHT);
    }

    /// Puts one sequence after another.
    pub(super) fn join(&mut self, first: Item, second: Item) -> Item {
        let (mut parts, mut parent, mut side) = ([first, second], NONE, LEFT);
        while !parts.contains(&NONE) {
            let [a, b] = parts.map(|item| self.priorities.hash(item.into()));
            let upper = usize::from(a < b);
            self.attach(parent, side, parts[upper]);
            (parent, side) = (parts[upper], 1 - upper);
            parts[upper] = self.node(parent).children[side];
        }
        let mut root = parts[LEFT].min(parts[RIGHT]);
        self.attach(parent, side, root);
        while parent != NONE {
            self.refresh(parent);
            (root, parent) = (parent, self.node(parent).parent);
        }
        root
    }

    /// Splits a sequence at one side of `item`.
    fn split(&mut self, item: Item, side: usize) -> [Item; 2] {
        let mut parts = [item; 2];
        parts[side] = std::mem::replace(&mut self.node_mut(item).children[side], NONE);
        self.refresh(item);
        let (mut below, mut above) = (item, self.node(item).parent);
        while above != NONE {
            let side = usize::from(self.node(above).children[RIGHT] == below);
            self.attach(above, side, std::mem::replace(&mut parts[1 - side], above));
            self.refresh(above);
            (below, above) = (above, self.node(above).parent);
        }
        parts.into_iter().for_each(|root| self.attach(NONE, LEFT, root));
        parts
    }

    pub(super) fn is_flagged(&self, item: Item) -> bool {
        self.node(item).flagged
    }

    pub(super) fn set_flag(&mut self, mut item: Item, flagged: bool) {
        self.node_mut(item).flagged = flagged;
        while item != NONE {
            let any = self.node(item).flagged || self.children(item).any(|child| child.any_flagged);
            if std::mem::replace(&mut self.node_mut(item).any_flagged, any) == any {
                return;
            }
            item = self.node(item).parent;
        }
    }

    /// The first flagged item after `item`, in a sequence read as a cycle.
    pub(super) fn next_flagged(&self, mut item: Item) -> Option<Item> {
        let mut found = self.first_flagged(self.node(item).children[RIGHT]);
        while found.is_none() {
            let parent = self.node(item).parent;
            let Some(above) = self.nodes.get(parent as usize) else {
                return self.first_flagged(item);
            };
            if above.children[LEFT] == item {
                found = above.flagged.then_some(parent);
                found = found.or_else(|| self.first_flagged(above.children[RIGHT]));
            }
            item = parent;
        }
        found
    }

    fn first_flagged(&self, mut item: Item) -> Option<Item> {
        let holds_one = |item: Item| item != NONE && self.node(item).any_flagged;
        while holds_one(item) {
            match self.node(item) {
                Node { children: [left, _], .. } if holds_one(*left) => item = *left,
                Node { flagged: true, .. } => return Some(item),
                Node { children: [_, right], .. } => item = *right,
            }
        }
        None
    }

    pub(super) fn own_checksum(&self, item: Item) -> Checksum {
        self.totals[item as usize].own
    }

    pub(super) fn add_checksum(&mut self, mut item: Item, change: Checksum) {
        self.totals[item as usize].own = self.own_checksum(item) + change;
        while item != NONE && !std::mem::replace(&mut self.node_mut(item).stale, true) {
            item = self.node(item).parent;
        }
    }

    /// The sum of the checksums in the subtree of `item`.
    pub(super) fn checksum(&mut self, item: Item) -> Checksum {
        self.update_totals(item);
        self.totals[item as usize].sum
    }

    /// The `count` least counted items of a sequence, in increasing order.
    pub(super) fn least(&mut self, root: Item, count: usize) -> Vec<Item> {
        self.update_totals(root);
        // Single items and whole subtrees wait, each under the least item that it holds.
        let subtree = |item: Item| Reverse((self.totals[item as usize].least, Some(item)));
        let (mut waiting, mut found) = (BinaryHeap::from([subtree(root)]), Vec::new());
        while found.len() < count
            && let Some(Reverse((least, top))) = waiting.pop()
            && least != NONE
        {
            let Some(top) = top else {
                found.push(least);
                continue;
            };
            waiting.extend(self.node(top).counted.then_some(Reverse((top, None))));
            waiting.extend(self.below(top).map(subtree));
        }
        found
    }

    /// Takes time only for what has changed in the subtree since the last call.
    fn update_totals(&mut self, top: Item) {
        let (mut stale, mut next) = (Vec::from_iter(self.node(top).stale.then_some(top)), 0);
        while let Some(&item) = stale.get(next) {
            stale.extend(self.below(item).filter(|&child| self.node(child).stale));
            next += 1;
        }
        for &item in stale.iter().rev() {
            let own = self.own_checksum(item);
            let (mut sum, mut least) = (own, if self.node(item).counted { item } else { NONE });
            for child in self.below(item).map(|child| self.totals[child as usize]) {
                (sum, least) = (sum + child.sum, least.min(child.least));
            }
            self.totals[item as usize] = Totals { own, sum, least };
            self.node_mut(item).stale = false;
        }
    }

    /// Either may be [`NONE`].
    fn attach(&mut self, parent: Item, side: usize, child: Item) {
        if parent != NONE {
            self.node_mut(parent).children[side] = child;
        }
        if child != NONE {
            self.node_mut(child).parent = parent;
        }
    }

    #[inline]
    fn refresh(&mut self, item: Item) {
        let node = *self.node(item);
        let (mut size, mut any_flagged) = (u32::from(node.counted), node.flagged);
        for child in node.children {
            // The CPU could not predict which children there are, so a missing one is read too.
            let exists = child != NONE;
            let child = self.node(select_unpredictable(exists, child, item));
            size += select_unpredictable(exists, child.size, 0);
            any_flagged |= exists & child.any_flagged;
        }
        let node = self.node_mut(item);
        (node.size, node.any_flagged, node.stale) = (size, any_flagged, true);
    }

    fn children(&self, item: Item) -> impl Iterator<Item = &Node> {
        self.node(item).children.into_iter().filter_map(|child| self.nodes.get(child as usize))
    }

    #[inline]
    fn node(&self, item: Item) -> &Node {
        &self.nodes[item as usize]
    }

    fn node_mut(&mut self, item: Item) -> &mut Node {
        &mut self.nodes[item as usize]
    }
}
