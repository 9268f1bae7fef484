use graphsketch_model::{Seed, Vertex};

use super::word_map::{WordMap, word_map};

/// A vertex's number in order of first appearance. A monitor's arrays go by it, so that huge ids
/// cost no more than small ones.
pub(super) type Slot = u32;

/// Ids are looked up in an array while at least one in this many is used.
const SPARSEST_ARRAY: usize = 8;
const UNNAMED: Slot = Slot::MAX;

/// The vertices: those that updates named, each with a slot, and the integers below a count.
pub(super) struct Slots {
    ids: Vec<Vertex>,
    direct: Vec<Slot>,
    /// The ids past the end of `direct`.
    scattered: WordMap<Slot>,
    declared: u32,
    /// The declared vertices that have no slot.
    unnamed: u32,
}

impl Slots {
    pub(super) fn new(seed: Seed) -> Self {
        let scattered = word_map(seed);
        Self { ids: Vec::new(), direct: Vec::new(), scattered, declared: 0, unnamed: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(super) fn unnamed(&self) -> usize {
        self.unnamed as usize
    }

    pub(super) fn declared(&self) -> u32 {
        self.declared
    }

    pub(super) fn vertex(&self, slot: Slot) -> Vertex {
        self.ids[slot as usize]
    }

    #[inline]
    pub(super) fn get(&self, vertex: Vertex) -> Option<Slot> {
        match self.direct.get(vertex as usize) {
            Some(&slot) => (slot != UNNAMED).then_some(slot),
            None => self.scattered.get(&vertex.into()).copied(),
        }
    }

    /// Gives the next slot to a vertex that has none.
    pub(super) fn add(&mut self, vertex: Vertex) -> Slot {
        let slot = self.ids.len() as Slot;
        self.ids.push(vertex);
        self.unnamed -= u32::from(vertex < self.declared);
        if vertex as usize >= self.direct.len() {
            self.widen();
        }
        match self.direct.get_mut(vertex as usize) {
            Some(place) => *place = slot,
            None => _ = self.scattered.insert(vertex.into(), slot),
        }
        slot
    }

    /// Extends the array if it may double, which pays for a pass over the scattered ids.
    fn widen(&mut self) {
        let most = SPARSEST_ARRAY * self.ids.len();
        if most < 2 * self.direct.len() {
            return;
        }
        self.direct.resize(most, UNNAMED);
        self.scattered.retain(|&id, slot| {
            self.direct.get_mut(id as usize).map(|place| *place = *slot).is_none()
        });
    }

    pub(super) fn declare(&mut self, count: u32) {
        let added = self.declared..count.max(self.declared);
        let named = if added.len() < self.ids.len() {
            added.clone().filter(|&vertex| self.get(vertex).is_some()).count()
        } else {
            self.ids.iter().filter(|vertex| added.contains(vertex)).count()
        };
        self.unnamed += (added.len() - named) as u32;
        self.declared = added.end;
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Slot>() * (self.ids.len() + self.direct.len())
            + size_of::<(u64, Slot)>() * self.scattered.len()
    }
}
