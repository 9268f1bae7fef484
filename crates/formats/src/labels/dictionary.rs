//! Labels numbered in the order in which they were added.

use ahash::AHashMap;

use super::label::{Label, Spelling};
use super::name_index::{NameIndex, Query};
use super::uuid::{self, Uuid};
use crate::piece::NAME;

/// Ids below this go in the direct table, however few they are: 8 MiB, touched only where used.
const DIRECT_FLOOR: usize = 1 << 21;
/// Beyond the floor, the table has at most this many slots a label.
const DIRECT_SLOTS_PER_LABEL: usize = 16;
/// The slots in a page of memory. A page of the direct table is touched only if it holds an id.
const PAGE_SLOTS: usize = 1024;

#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    /// Each label, as an id or as `NAME` plus the index of a name.
    keys: Vec<u32>,
    /// For each id, one more than its number, or 0.
    direct: Vec<u32>,
    /// The numbers of ids past the direct table.
    scattered: AHashMap<u32, u32>,
    names: NameIndex,
}

impl Dictionary {
    pub(super) fn len(&self) -> u32 {
        self.keys.len() as u32
    }

    pub(super) fn get(&self, number: u32) -> Option<Label<'_>> {
        self.keys.get(number as usize).map(|&key| self.label(key))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Label<'_>> {
        self.keys.iter().map(|&key| self.label(key))
    }

    /// The names that are not UUIDs.
    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        let text = |label| if let Label(Spelling::Name(name)) = label { Some(name) } else { None };
        self.iter().filter_map(text).take(self.names.texts())
    }

    /// The names that may have letters in upper case.
    pub(super) fn mixed_case(&self) -> impl Iterator<Item = Label<'_>> {
        let is_mixed = |label: &Label<'_>| match label.0 {
            Spelling::Uuid(uuid) => uuid[0] == uuid::UPPER,
            spelling => matches!(spelling, Spelling::Name(_)),
        };
        self.iter().filter(is_mixed).take(self.names.texts() + self.names.uppers())
    }

    #[inline]
    fn label(&self, key: u32) -> Label<'_> {
        Label(key.checked_sub(NAME).map_or(Spelling::Id(key), |name| self.names.get(name as usize)))
    }

    pub(super) fn heap_bytes(&self) -> usize {
        // A map has a control byte for each entry, and is at most seven eighths full.
        let scattered = self.scattered.capacity() * (size_of::<(u32, u32)>() + 1) * 8 / 7;
        let direct = self.direct.capacity().min(self.keys.len().saturating_mul(PAGE_SLOTS));
        let words = (self.keys.capacity() + direct) * size_of::<u32>();
        words + scattered + self.names.heap_bytes()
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
        self.names.find(&self.names.query(name))
    }

    /// See [`NameIndex::prepare`].
    #[inline]
    pub(super) fn prepare<'a>(
        &self,
        names: impl Iterator<Item = &'a str>,
        queries: &mut Vec<Query<'a>>,
    ) {
        self.names.prepare(names, queries);
    }

    #[inline]
    pub(super) fn find_prepared(&self, query: &Query<'_>) -> Option<u32> {
        self.names.find(query)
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
        self.add_prepared(&self.names.query(name))
    }

    /// The same for a name that [`Self::prepare`] was given.
    #[inline]
    pub(super) fn add_prepared(&mut self, query: &Query<'_>) -> u32 {
        let number = self.len();
        self.keys.push(self.names.insert(query, number) | NAME);
        number
    }

    /// See [`NameIndex::store`].
    #[inline]
    pub(super) fn store_name(&mut self, name: Result<&Uuid, &str>) {
        self.keys.push(self.names.store(name, self.len()) | NAME);
    }

    /// See [`NameIndex::index_stored`].
    pub(super) fn index_stored(&mut self) -> bool {
        self.names.index_stored()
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
