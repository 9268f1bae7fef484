//! The *spare* edges, those outside the forest, in a state for each vertex.
//!
//! The states name vertices by id and not by slot, so they are those of a saved connectivity sketch.

use graphsketch_model::{Edge, Op, Seed, Vertex};
use graphsketch_primitives::Hasher;
use graphsketch_primitives::cells::{Cell, prefetch_line};

use super::checksum::Checksum;
use super::forest::{Forest, key};
use super::slots::Slot;
use crate::edges::{Neighbourhood, PlainSketch};
use crate::{Method, VertexSketch};

/// The entries that wait at a vertex. Applying this many takes a few microseconds, most of it
/// spent on the entries rather than on fetching the table.
const BATCH: usize = 256;

pub(super) type State = Neighbourhood<u32, 4>;

/// All that an update touches at one end.
#[derive(Default)]
struct Inbox {
    vertex: Vertex,
    entries: Vec<u32>,
    /// The change in the vertex's checksum that the forest has not been told of.
    drift: Checksum,
    /// Whether the vertex is in [`Spares::drifting`].
    drifting: bool,
}

/// Every copy of an edge that is not a link of the forest. Both ends of each are in one tree.
pub(super) struct Spares {
    pub(super) sketch: PlainSketch,
    method: Method,
    hasher: Hasher,
    inboxes: Vec<Inbox>,
    states: Vec<State>,
    drifting: Vec<Slot>,
    /// The slots of the last edge that was inserted.
    newest: Edge,
    bytes: usize,
    sketched: usize,
    /// The calls of [`Self::read`], by which tests measure the work of searches.
    #[cfg(test)]
    pub(super) reads: u64,
}

impl Spares {
    pub(super) fn new(sketch: PlainSketch, method: Method, seed: Seed) -> Self {
        let (inboxes, states, drifting, newest) = Default::default();
        let hasher = Hasher::new(seed);
        Self {
            sketch,
            method,
            hasher,
            inboxes,
            states,
            drifting,
            newest,
            bytes: 0,
            sketched: 0,
            #[cfg(test)]
            reads: 0,
        }
    }

    /// Adds the next slot.
    pub(super) fn push(&mut self, vertex: Vertex) {
        let state = State::default();
        self.bytes += size_of::<Inbox>() + self.sketch.bytes(&state);
        self.inboxes.push(Inbox { vertex, ..Inbox::default() });
        self.states.push(state);
    }

    /// Gives a saved state, and its checksum, to a slot that has had no update.
    pub(super) fn restore(&mut self, slot: Slot, state: State, sum: Checksum, forest: &mut Forest) {
        self.bytes += self.sketch.bytes(&state) - self.sketch.bytes(self.state(slot));
        self.sketched += usize::from(!state.tables().is_empty());
        forest.set_flag(slot, state.listed() + state.tables().len() > 0);
        forest.add_checksum(slot, sum);
        self.states[slot as usize] = state;
    }

    /// The checksum for a state that comes from a sketch, which keeps none.
    ///
    /// The edges in cells are unknown, so a vertex with cells gets a hash of its id. A tree with
    /// such a vertex never sums to zero, and is shown to have no edge out by its cells instead.
    pub(super) fn checksum_of(&self, vertex: Vertex, state: &State) -> Checksum {
        let unit = |other| self.unit(Edge::new(vertex, other));
        let mut sum = if state.tables().is_empty() { Checksum::ZERO } else { unit(vertex) };
        state.for_each_listed(|entry, count| {
            let other = entry >> 1;
            sum = sum + if vertex < other { unit(other) } else { -unit(other) }.times(count);
        });
        sum
    }

    #[inline]
    fn unit(&self, edge: Edge) -> Checksum {
        Checksum::of(self.hasher.hash(key(edge)))
    }

    /// Counting the entries that wait.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn sketched(&self) -> usize {
        self.sketched
    }

    pub(super) fn newest(&self) -> Edge {
        self.newest
    }

    /// The vertices whose checksums [`Self::settle`] would have to bring up to date.
    pub(super) fn unsettled(&self) -> usize {
        self.drifting.len()
    }

    /// Starts loading a slot's inbox.
    #[inline]
    pub(super) fn prefetch_inbox(&self, slot: Slot) {
        prefetch_line(&self.inboxes, slot as usize);
    }

    /// Starts loading the place of a slot's next entry, which its inbox tells.
    #[inline]
    pub(super) fn prefetch_entry(&self, slot: Slot) {
        let entries = &self.inboxes[slot as usize].entries;
        prefetch_line(entries, entries.len());
    }

    /// Adds or takes away a copy of the edge between two slots, and flags them in the forest.
    #[inline]
    pub(super) fn update(&mut self, slots: Edge, op: Op, forest: &mut Forest) {
        let [u, v] = [slots.u, slots.v].map(|slot| self.inboxes[slot as usize].vertex);
        let unit = self.unit(Edge::new(u, v));
        // The end with the smaller id adds the hash of an insertion.
        let (signed, side) = ([unit, -unit], op as usize ^ usize::from(u > v));
        self.send(slots.u, v << 1 | op as u32, signed[side], forest);
        self.send(slots.v, u << 1 | op as u32, signed[1 - side], forest);
        self.newest = if op == Op::Insert { slots } else { self.newest };
    }

    #[inline(always)]
    fn send(&mut self, slot: Slot, entry: u32, change: Checksum, forest: &mut Forest) {
        let inbox = &mut self.inboxes[slot as usize];
        inbox.entries.push(entry);
        self.bytes += size_of_val(&entry);
        inbox.drift = inbox.drift + change;
        if !std::mem::replace(&mut inbox.drifting, true) {
            self.drifting.push(slot);
        }
        match inbox.entries.len() {
            1 => self.wake(slot, forest),
            BATCH => self.flush(slot, false),
            _ => {}
        }
    }

    /// A flag is cleared only when the inbox is empty, so the first entry is the one to set it.
    fn wake(&mut self, slot: Slot, forest: &mut Forest) {
        if !forest.is_flagged(slot) {
            forest.set_flag(slot, true);
            if self.method == Method::Sketch {
                self.flush(slot, false);
            }
        }
    }

    /// A vertex's state, brought up to date.
    pub(super) fn read(&mut self, slot: Slot) -> &State {
        #[cfg(test)]
        {
            self.reads += 1;
        }
        self.flush(slot, true);
        self.state(slot)
    }

    /// The state of a vertex that has been read since its last update.
    pub(super) fn state(&self, slot: Slot) -> &State {
        &self.states[slot as usize]
    }

    /// Adds the spare edges of a vertex that has been read to a sum of sketches. Its list enters
    /// too, since an edge may be listed at one end and sketched at the other.
    pub(super) fn add_to(&self, sum: &mut Vec<Cell<4>>, slot: Slot) {
        let (vertex, state) = (self.inboxes[slot as usize].vertex, self.state(slot));
        state.tables().iter().for_each(|table| Cell::add_all(sum, table.cells()));
        state.for_each_listed(|entry, count| {
            let Edge { u, v } = Edge::new(vertex, entry >> 1);
            let signed = if vertex == u { count } else { -count };
            self.sketch.scheme().add(sum, self.sketch.unit(&[u, v]), signed);
        });
    }

    fn flush(&mut self, slot: Slot, tidy: bool) {
        let Inbox { vertex, entries, .. } = &mut self.inboxes[slot as usize];
        let state = &mut self.states[slot as usize];
        self.bytes -= self.sketch.bytes(state) + size_of_val(entries.as_slice());
        self.sketched -= usize::from(!state.tables().is_empty());
        self.sketch.apply(*vertex, state, entries);
        if tidy {
            self.sketch.tidy(state);
        }
        entries.clear();
        if state.tables().is_empty() {
            // Beside a short list, an idle buffer would be most of the vertex's memory.
            entries.shrink_to(state.listed());
        }
        self.bytes += self.sketch.bytes(state);
        self.sketched += usize::from(!state.tables().is_empty());
    }

    /// Brings the forest's checksums up to date.
    pub(super) fn settle(&mut self, forest: &mut Forest) {
        for slot in self.drifting.drain(..) {
            let inbox = &mut self.inboxes[slot as usize];
            forest.add_checksum(slot, std::mem::take(&mut inbox.drift));
            inbox.drifting = false;
        }
    }
}

/// The work of reading a state, in listed edges.
pub(super) fn work_of(state: &State) -> usize {
    state.listed() + state.table(0).map_or(0, |table| table.cells().len())
}

/// Whether a count in a state's cells may have wrapped.
pub(super) fn is_overfull(state: &State) -> bool {
    state.table(0).is_some_and(|table| table.copies() >= Cell::<4>::COUNT_LIMIT)
}
