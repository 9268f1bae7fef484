//! A shard's array of slots, and the short lists that most vertices of a real graph have in place
//! of a state.
//!
//! A state of its own costs a vertex a header, an allocation and a cache miss for every few
//! entries. Here a vertex costs eight bytes, and its list lies packed between those of its
//! neighbours in the shard. New entries are merged in by copying all lists in order, which runs at
//! the speed of memory. Lists are sorted, and deletions cancelled, only when that frees enough.

use std::hint::select_unpredictable;
use std::ops::Range;

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::prefetch;

use super::address::vertex_at;
use super::batches::Batch;
use super::segments::{Buffer, LONGEST, Place, Segments};
use crate::edges::{cancel_short_list, has_repeats};

/// The old copies of lists may take one part in this many of the store.
const WASTE: usize = 8;
/// The same for entries that would cancel, which only a sort of every list removes.
const UNCANCELLED: usize = 5;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The kind in the top bits. Below it, the list's segment or the state's index.
    tagged: u32,
    offset: u16,
    len: u8,
    /// The entries that the list has been given, cancelled or not.
    received: u8,
}

/// The kinds of slot. An empty one is all zero, and reads as a list of no entries.
const KIND: u32 = 0b111 << 29;
const EMPTY: u32 = 0;
const STATE: u32 = 0b001 << 29;
/// A list in order, with no loop and nothing to cancel.
const SORTED: u32 = 0b100 << 29;
/// The same, with so many copies of some edge that a state would count them.
const REPEATING: u32 = 0b110 << 29;
/// It has the bits of all other kinds of list.
const UNSORTED: u32 = 0b111 << 29;

impl Slot {
    #[inline]
    fn list(kind: u32, place: Place, len: usize, received: u8) -> Self {
        Self { tagged: kind | place.segment, offset: place.offset, len: len as u8, received }
    }

    #[inline]
    fn kind(self) -> u32 {
        self.tagged & KIND
    }

    #[inline]
    fn place(self) -> Place {
        Place { segment: self.tagged & !KIND, offset: self.offset }
    }
}

/// What a slot holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Nothing,
    List,
    /// The state of this index.
    State(usize),
}

#[derive(Default)]
pub(super) struct Slots {
    shard: usize,
    slots: Vec<Slot>,
    store: Segments,
    /// How many slots hold a list, and how many entries those have.
    lists: usize,
    entries: usize,
    /// The deletions added since all lists were last sorted, if any entries were.
    deletions: Option<usize>,
}

impl Slots {
    pub(super) fn new(shard: usize) -> Self {
        Self { shard, ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn grow(&mut self, len: usize) {
        if len > self.slots.capacity() {
            self.slots.reserve_exact(len.max(self.len() / 8 * 9) - self.len());
        }
        self.slots.resize(len, Slot::default());
    }

    pub(super) fn lists(&self) -> usize {
        self.lists
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.slots.as_slice()) + self.store.bytes()
    }

    #[inline]
    pub(super) fn vertex(&self, slot: u32) -> Vertex {
        vertex_at(self.shard, slot)
    }

    /// What a slot holds, unless it is past the end of the array.
    #[inline]
    pub(super) fn get(&self, slot: u32) -> Option<Content> {
        self.slots.get(slot as usize).map(|slot| match slot.kind() {
            EMPTY => Content::Nothing,
            STATE => Content::State(slot.place().segment as usize),
            _ => Content::List,
        })
    }

    /// Starts loading some slots, as far as there are such.
    #[inline]
    pub(super) fn prefetch(&self, slots: Range<usize>) {
        prefetch(self.within(slots));
    }

    /// Starts loading the lists of some slots.
    pub(super) fn prefetch_lists(&self, slots: Range<usize>) {
        for slot in self.within(slots).iter().filter(|slot| slot.len > 0) {
            self.store.prefetch(slot.place(), slot.len.into());
        }
    }

    #[inline]
    fn within(&self, slots: Range<usize>) -> &[Slot] {
        self.slots.get(slots.start..slots.end.min(self.len())).unwrap_or_default()
    }

    /// Whether the slot can hold so many more entries as a list.
    #[inline]
    pub(super) fn has_room(&self, slot: u32, entries: usize) -> bool {
        self.slots.get(slot as usize).is_some_and(|slot| {
            slot.kind() != STATE && usize::from(slot.len.max(slot.received)) + entries <= LONGEST
        })
    }

    /// How many entries a list has received, and those that have not cancelled, in order.
    #[inline]
    pub(super) fn list<'a>(&self, slot: u32, buffer: &'a mut Buffer) -> (u8, &'a [u32]) {
        let held = self.slots[slot as usize];
        if held.kind() == UNSORTED {
            let (_, received, len) = join(self.vertex(slot), &self.store, held, &[], buffer);
            return (received, &buffer[..len]);
        }
        self.store.read(held.place(), held.len.into(), buffer);
        (held.received, &buffer[..held.len.into()])
    }

    /// The vertex and length of each [plain list](crate::driver::PlainLists) among some slots.
    #[inline]
    pub(super) fn plain_lens(&self, slots: Range<usize>) -> impl Iterator<Item = (Vertex, u8)> {
        self.plain(slots).map(|(vertex, held)| (vertex, held.len))
    }

    /// Visits the vertex and entries of each.
    #[inline]
    pub(super) fn for_each_plain(
        &self,
        slots: Range<usize>,
        mut visit: impl FnMut(Vertex, &[u32]),
    ) {
        let mut buffer = [0; _];
        for (vertex, held) in self.plain(slots) {
            self.store.read(held.place(), held.len.into(), &mut buffer);
            visit(vertex, &buffer[..held.len.into()]);
        }
    }

    #[inline]
    fn plain(&self, slots: Range<usize>) -> impl Iterator<Item = (Vertex, Slot)> {
        let all = (slots.start as u32..).zip(self.within(slots));
        all.filter(|(_, held)| held.kind() == SORTED).map(|(slot, &held)| (self.vertex(slot), held))
    }

    /// Puts the index of a state in a slot, in place of its list if it has one.
    pub(super) fn set_state(&mut self, slot: u32, index: usize) {
        self.forget(slot);
        self.slots[slot as usize].tagged = STATE | index as u32;
    }

    /// Puts a state's list in a slot that has no state, and tells whether it was short enough.
    pub(super) fn set_list(&mut self, slot: u32, received: u8, list: &[u32]) -> bool {
        let fits = list.len() <= LONGEST;
        if fits {
            // Another program's file may write out more copies of an edge than a state does.
            self.store_list(
                slot,
                if has_repeats(list) { REPEATING } else { SORTED },
                received,
                list,
                list.len(),
            );
        }
        fits
    }

    /// Puts the first `len` entries of `list` at the end of the store.
    fn store_list(&mut self, slot: u32, kind: u32, received: u8, list: &[u32], len: usize) {
        self.forget(slot);
        let width = self.store.width_for(&list[len.saturating_sub(1)..len]);
        if width > self.store.width() || self.is_wasteful() {
            self.rewrite(&[], &[], width, false);
        }
        self.slots[slot as usize] = Slot::list(kind, self.store.push(list, len), len, received);
        self.lists += 1;
        self.entries += len;
    }

    /// Appends each batch to its slot's list, which must have room, but skips the slots that hold
    /// a state or lie past the end. With `tidy`, all lists end up sorted.
    pub(super) fn append(&mut self, batches: &[Batch], entries: &[u32], tidy: bool) {
        let width = self.store.width_for(entries);
        if WASTE * batches.len() > self.len() || width > self.store.width() {
            // This counts the deletions that went to states too, so the lists are sorted too early
            // rather than too late. Each deletion takes an insertion with it.
            let added = entries.iter().map(|entry| entry & 1).sum::<u32>() as usize;
            let deletions = *self.deletions.insert(self.deletions.unwrap_or(0) + added);
            let sort = tidy || UNCANCELLED * 2 * deletions > self.entries + entries.len();
            return self.rewrite(batches, entries, width, sort);
        }
        // Few lists change, so they move to the end of the store and the others stay.
        let (mut start, mut buffer) = (0, [0; _]);
        for &Batch { slot, end } in batches {
            let new = &entries[std::mem::replace(&mut start, end as usize)..end as usize];
            if self.has_room(slot, new.len()) {
                let held = self.slots[slot as usize];
                let (kind, received, len) =
                    join(self.vertex(slot), &self.store, held, new, &mut buffer);
                self.store_list(slot, kind, received, &buffer, len);
            }
        }
    }

    /// Sorts the lists that need it, and frees the room of those that are gone.
    pub(super) fn tidy(&mut self, sort: bool) {
        if sort && self.deletions.is_some() || self.is_wasteful() {
            self.rewrite(&[], &[], self.store.width(), sort);
        }
    }

    /// Whether the old copies of lists take enough room to pay for a pass over the slots.
    fn is_wasteful(&self) -> bool {
        self.store.bytes() > self.entries * self.store.width() / WASTE * (WASTE + 1) + self.len()
    }

    fn forget(&mut self, slot: u32) {
        let held = std::mem::take(&mut self.slots[slot as usize]);
        self.lists -= usize::from(held.kind() != EMPTY);
        self.entries -= usize::from(held.len);
    }

    /// Copies every list, with its batch if it has one, to a new store of this width.
    fn rewrite(&mut self, batches: &[Batch], entries: &[u32], width: usize, sort: bool) {
        let old = std::mem::take(&mut self.store);
        let (mut store, mut packed, mut buffer) = (Segments::new(width), Vec::new(), [0; _]);
        let sort = sort || width != old.width();
        if !sort {
            store.pack(entries, &mut packed);
        }
        let (mut next, mut start, mut lists, mut total) = (0, 0, 0, 0);
        for (slot, held) in (0..).zip(&mut self.slots) {
            let batch = batches.get(next).copied().unwrap_or(Batch { slot: u32::MAX, end: 0 });
            next += usize::from(batch.slot == slot);
            let end = select_unpredictable(batch.slot == slot, batch.end as usize, start);
            let new = std::mem::replace(&mut start, end)..end;
            let kind = held.kind() | select_unpredictable(new.is_empty(), EMPTY, UNSORTED);
            if kind == EMPTY || held.kind() == STATE {
                continue;
            }
            *held = if sort && (kind == UNSORTED || width != old.width()) {
                let vertex = vertex_at(self.shard, slot);
                let (kind, received, len) = join(vertex, &old, *held, &entries[new], &mut buffer);
                Slot::list(kind, store.push(&buffer, len), len, received)
            } else {
                let (len, added) = (usize::from(held.len), new.len());
                let packed = packed.get(new.start * width..).unwrap_or_default();
                let place = store.push_joined((old.from(held.place()), len), (packed, added));
                Slot::list(kind, place, len + added, held.received + added as u8)
            };
            lists += 1;
            total += usize::from(held.len);
        }
        (self.store, self.lists, self.entries) = (store, lists, total);
        self.deletions = self.deletions.filter(|_| !sort);
    }
}

/// A slot's list and `new` entries, sorted and cancelled in `buffer`: its kind, how many entries it
/// has received, and how many are left. Loops do not count as received.
#[inline]
fn join(
    vertex: Vertex,
    store: &Segments,
    held: Slot,
    new: &[u32],
    buffer: &mut Buffer,
) -> (u32, u8, usize) {
    let len = usize::from(held.len);
    store.read(held.place(), len, buffer);
    buffer[len..][..new.len()].copy_from_slice(new);
    let left = cancel_short_list(vertex, buffer, len + new.len());
    let received = held.received + new.len() as u8 - left.loops as u8;
    (if left.repeats { REPEATING } else { SORTED }, received, left.len)
}
