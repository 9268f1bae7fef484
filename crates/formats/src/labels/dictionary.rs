//! Labels numbered in the order in which they were added.

use ahash::AHashMap;

use super::Label;
use super::name_index::NameIndex;
use crate::piece::{NAME, Names};

/// Ids below this go in the direct table, however few they are: 8 MiB, touched only where used.
const DIRECT_FLOOR: usize = 1 << 21;
/// Beyond the floor, the table has at most this many slots a label.
const DIRECT_SLOTS_PER_LABEL: usize = 16;
/// The slots in a page of memory. A page of the direct table is touched only if it holds an id.
const PAGE_SLOTS: usize = 1024;

#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    /// Each label, as an id or the key of a name.
    keys: Vec<u32>,
    names: Names,
    /// For each id, one more than its number, or 0.
    direct: Vec<u32>,
    /// The numbers of ids past the direct table.
    scattered: AHashMap<u32, u32>,
    by_name: NameIndex,
}

impl Dictionary {
    pub(super) fn len(&self) -> u32 {
        self.keys.len() as u32
    }

    pub(super) fn get(&self, number: u32) -> Option<Label<'_>> {
        self.keys.get(number as usize).map(|&key| Label::of_key(key, &self.names))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Label<'_>> {
        self.keys.iter().map(|&key| Label::of_key(key, &self.names))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        // A map has a control byte for each entry, and is at most seven eighths full.
        let scattered = self.scattered.capacity() * (size_of::<(u32, u32)>() + 1) * 8 / 7;
        let direct = self.direct.capacity().min(self.keys.len().saturating_mul(PAGE_SLOTS));
        let words = (self.keys.capacity() + direct) * size_of::<u32>();
        words + scattered + self.names.heap_bytes() + self.by_name.heap_bytes()
    }

    pub(super) fn direct(&self) -> &[u32] {
        &self.direct
    }

    #[inline]
    pub(super) fn find_id(&self, id: u32) -> Option<u32> {
        match self.direct.get(id as usize) {
            Some(slot) => slot.checked_sub(1),
            None => self.scattered.get(&id).copied(),
        }
    }

    #[inline]
    pub(super) fn find_name(&self, name: &str) -> Option<u32> {
        self.by_name.find(name.as_bytes(), self.names.bytes())
    }

    /// Prepares to find some names, which is quicker for many at once.
    pub(super) fn warm<'a>(&self, names: impl Iterator<Item = &'a str>) {
        self.by_name.warm(names, self.names.bytes());
    }

    /// Adds an id that is not there yet, and returns its number.
    #[inline]
    pub(super) fn add_id(&mut self, id: u32) -> u32 {
        debug_assert!(id < NAME);
        let number = self.len();
        self.keys.push(id);
        if id as usize >= self.direct.len() {
            self.widen((id as usize + 1).next_power_of_two());
        }
        match self.direct.get_mut(id as usize) {
            Some(slot) => *slot = number + 1,
            None => drop(self.scattered.insert(id, number)),
        }
        number
    }

    /// Adds a name that is not there yet, and returns its number.
    pub(super) fn add_name(&mut self, name: &str) -> u32 {
        let (number, key) = (self.len(), self.names.push(name));
        self.keys.push(key);
        self.by_name.insert(name.len(), self.names.bytes(), number);
        number
    }

    /// Lengthens the direct table to `slots`, if there are labels enough to warrant it.
    #[cold]
    fn widen(&mut self, slots: usize) {
        if slots > DIRECT_FLOOR.max(self.keys.len().saturating_mul(DIRECT_SLOTS_PER_LABEL)) {
            return;
        }
        let mut direct = vec![0; slots];
        for (to, from) in direct.chunks_mut(PAGE_SLOTS).zip(self.direct.chunks(PAGE_SLOTS)) {
            if from.iter().any(|&slot| slot != 0) {
                to[..from.len()].copy_from_slice(from);
            }
        }
        self.scattered.retain(|&id, number| {
            direct.get_mut(id as usize).map(|slot| *slot = *number + 1).is_none()
        });
        self.scattered.shrink_to_fit();
        self.direct = direct;
    }
}

impl PartialEq for Dictionary {
    fn eq(&self, other: &Self) -> bool {
        self.keys == other.keys && self.names == other.names
    }
}
