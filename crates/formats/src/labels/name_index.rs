//! Stores names end to end, each with a number, and finds them again.
//!
//! With millions of names a look-up is two cache misses, one after the other. Library maps cannot
//! start those of many look-ups at once; [`NameIndex::prepare`] does.

use ahash::RandomState;
use graphsketch_primitives::cells::prefetch_line;

use super::huge_pages;
use super::label::Spelling;
use super::uuid::{self, Uuid};

/// A record is the name's number in four bytes, and then a [`Uuid`] or a text. The first byte of
/// a text is `SHORT` plus its length, or else `LONG`, which four bytes of length follow.
const NUMBER_BYTES: usize = 4;
const SHORT: u8 = uuid::UPPER + 1;
const LONG: u8 = u8::MAX;

/// A slot has the low bits of a hash, above one more than the start of a record. A free one is 0.
/// The start has bits enough for the most names of the greatest length.
const START_BITS: u32 = 52;
/// How many names ahead their slots are fetched when the table is rebuilt.
const FETCHED_AHEAD: usize = 32;

/// A name, ready to be looked up in the index that made it.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    hash: u64,
    uuid: Option<Uuid>,
    text: &'a str,
}

#[derive(Clone, Debug, Default)]
pub(super) struct NameIndex {
    records: Vec<u8>,
    /// The low 32 bits of the start of each record, and the first record past each 4 GiB.
    starts: Vec<u32>,
    carries: Vec<u32>,
    /// How many of the names are not UUIDs.
    texts: usize,
    /// How many are UUIDs in upper case.
    uppers: usize,
    /// A table with linear probing, at most three quarters full. A hash's high bits pick the slot.
    slots: Vec<u64>,
    hasher: RandomState,
}

impl NameIndex {
    /// The most bytes that a name may have: enough for the longest label, after recoding has
    /// trebled it.
    pub(super) const LONGEST: usize = (1 << 20) - 1;

    pub(super) fn heap_bytes(&self) -> usize {
        self.records.capacity()
            + self.starts.capacity() * size_of::<u32>()
            + self.slots.capacity() * size_of::<u64>()
    }

    pub(super) fn texts(&self) -> usize {
        self.texts
    }

    pub(super) fn uppers(&self) -> usize {
        self.uppers
    }

    /// The name that was added after `index` others.
    #[inline]
    pub(super) fn get(&self, index: usize) -> Spelling<'_> {
        match self.stored(self.start(index)) {
            Ok(uuid) => Spelling::Uuid(uuid),
            Err(text) => Spelling::Name(str::from_utf8(text).unwrap_or_default()),
        }
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        let high = self.carries.partition_point(|&first| first as usize <= index) as u64;
        (high << 32 | u64::from(self.starts[index])) as usize
    }

    /// The UUID of a record, or else its text.
    #[inline]
    fn stored(&self, start: usize) -> Result<&Uuid, &[u8]> {
        let name = &self.records[start + NUMBER_BYTES..];
        match name[0] {
            ..SHORT => name.first_chunk().ok_or(name),
            LONG => Err(&name[5..][..word(&name[1..]) as usize]),
            length => Err(&name[1..][..usize::from(length - SHORT)]),
        }
    }

    #[inline]
    fn hash(&self, stored: Result<&Uuid, &[u8]>) -> u64 {
        match stored {
            Ok(&[_, value @ ..]) => self.hasher.hash_one(u128::from_le_bytes(value)),
            Err(text) => self.hasher.hash_one(text),
        }
    }

    #[inline(always)]
    pub(super) fn query<'a>(&self, text: &'a str) -> Query<'a> {
        let uuid = uuid::parse(text.as_bytes());
        Query { hash: self.hash(uuid.as_ref().ok_or(text.as_bytes())), uuid, text }
    }

    /// The slot at which the search for a hash starts.
    #[inline]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// The starts of the records whose slots have the bits of this hash.
    #[inline]
    fn candidates(&self, hash: u64) -> impl Iterator<Item = usize> {
        let mut at = self.home(hash);
        std::iter::from_fn(move || {
            loop {
                let slot = *self.slots.get(at).filter(|&&slot| slot != 0)?;
                at = self.after(at);
                let start = slot ^ hash << START_BITS;
                if start >> START_BITS == 0 {
                    return Some(start as usize - 1);
                }
            }
        })
    }

    #[inline]
    fn after(&self, at: usize) -> usize {
        if at + 1 == self.slots.len() { 0 } else { at + 1 }
    }

    /// The number of a name.
    #[inline]
    pub(super) fn find(&self, query: &Query<'_>) -> Option<u32> {
        let wanted = query.uuid.as_ref().ok_or(query.text.as_bytes());
        let start = self.candidates(query.hash).find(|&start| self.stored(start) == wanted)?;
        Some(word(&self.records[start..]))
    }

    /// Replaces `queries` by those for some names, and loads what answering them will touch. That
    /// is several times quicker for a hundred names at once than for each in turn.
    #[inline]
    pub(super) fn prepare<'a>(
        &self,
        names: impl Iterator<Item = &'a str>,
        queries: &mut Vec<Query<'a>>,
    ) {
        queries.clear();
        for name in names {
            let query = self.query(name);
            self.prefetch_slots(query.hash);
            queries.push(query);
        }
        for start in queries.iter().filter_map(|query| self.candidates(query.hash).next()) {
            // A record may lie across two cache lines.
            prefetch_line(&self.records, start);
            prefetch_line(&self.records, start + NUMBER_BYTES + size_of::<Uuid>() - 1);
        }
    }

    #[inline]
    fn prefetch_slots(&self, hash: u64) {
        // A search often runs on into the next cache line.
        prefetch_line(&self.slots, self.home(hash));
        prefetch_line(&self.slots, self.home(hash) + 3);
    }

    /// Adds a name that is not there yet, and returns how many were before it.
    #[inline]
    pub(super) fn insert(&mut self, query: &Query<'_>, number: u32) -> u32 {
        let start = self.records.len();
        if 4 * (self.starts.len() + 1) > 3 * self.slots.len() {
            self.rebuild((2 * self.slots.len()).max(16));
        }
        self.place(query.hash, start);
        let most = 2 * NUMBER_BYTES + 1 + query.text.len();
        if self.records.capacity() - start < most {
            self.records.reserve(most);
            huge_pages::request(&mut self.records);
        }
        self.store(query.uuid.as_ref().ok_or(query.text), number)
    }

    /// As [`insert`](Self::insert) for a UUID or another text, which cannot be found until
    /// [`index_stored`](Self::index_stored) has been called.
    #[inline]
    pub(super) fn store(&mut self, name: Result<&Uuid, &str>, number: u32) -> u32 {
        let (index, start) = (self.starts.len(), self.records.len());
        self.records.extend_from_slice(&number.to_le_bytes());
        match name {
            Ok(uuid) => {
                self.records.extend_from_slice(uuid);
                self.uppers += usize::from(uuid[0] == uuid::UPPER);
            }
            Err(text) => {
                let first = u8::try_from(text.len() + usize::from(SHORT)).unwrap_or(LONG);
                self.records.push(first);
                if first == LONG {
                    self.records.extend_from_slice(&(text.len() as u32).to_le_bytes());
                }
                self.records.extend_from_slice(text.as_bytes());
                self.texts += 1;
            }
        }
        if start as u64 >> 32 > self.carries.len() as u64 {
            self.carries.push(index as u32);
        }
        self.starts.push(start as u32);
        index as u32
    }

    /// Makes every stored name one that can be found, with room for an eighth more. Returns false if
    /// two are the same.
    pub(super) fn index_stored(&mut self) -> bool {
        self.starts.is_empty() || self.rebuild((self.starts.len() / 2 * 3).max(16))
    }

    /// Makes a new table from the records, so the old one can be freed first. Returns false if two
    /// of them are the same.
    #[cold]
    fn rebuild(&mut self, slots: usize) -> bool {
        self.slots = Vec::new();
        self.slots.reserve_exact(slots);
        huge_pages::request(&mut self.slots);
        // Zeroed pages would be mapped twice, since a slot is read before it is written.
        self.slots.resize(slots, 0);
        let (count, mut fetched, mut are_distinct) =
            (self.starts.len(), [(0, 0); FETCHED_AHEAD], true);
        for index in 0..count + FETCHED_AHEAD {
            let (hash, start) = fetched[index % FETCHED_AHEAD];
            if index >= FETCHED_AHEAD {
                are_distinct &= self.place(hash, start) || {
                    let is_same = |&other: &usize| self.stored(other) == self.stored(start);
                    self.candidates(hash).find(is_same) == Some(start)
                };
            }
            if index < count {
                let (start, next) = (self.start(index), &mut fetched[index % FETCHED_AHEAD]);
                *next = (self.hash(self.stored(start)), start);
                self.prefetch_slots(next.0);
            }
        }
        are_distinct
    }

    /// Gives a record a slot. Returns false if the search passed one with the same bits of hash.
    #[inline]
    fn place(&mut self, hash: u64, start: usize) -> bool {
        let (mut at, mut is_alone) = (self.home(hash), true);
        while self.slots[at] != 0 {
            is_alone &= (self.slots[at] ^ hash << START_BITS) >> START_BITS != 0;
            at = self.after(at);
        }
        self.slots[at] = hash << START_BITS | (start as u64 + 1);
        is_alone
    }
}

/// The word that some bytes begin with.
#[inline]
fn word(bytes: &[u8]) -> u32 {
    bytes.first_chunk().map_or(0, |&word| u32::from_le_bytes(word))
}

impl PartialEq for NameIndex {
    fn eq(&self, other: &Self) -> bool {
        self.records == other.records
    }
}
