use std::borrow::Cow;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{MAX_VERTICES, Vertex};
use graphsketch_primitives::cells::{Cell, Layout, prefetch};

use super::{Entry, Table, list};

/// The fewest entries between two attempts to promote. Most vertices of a real graph get fewer.
pub(super) const PROMOTION_INTERVAL: u32 = 256;

/// The state of one vertex: a list of edges, and a table for each weight class that has outgrown it.
#[derive(Clone, Debug)]
pub struct Neighbourhood<E, const L: usize> {
    /// One entry for each copy, in stream order after those that were compacted.
    log: Vec<E>,
    compact: bool,
    /// How many more entries the log takes before the next attempt to *promote* listed edges, which
    /// is to move them into tables. It is 0 before the first entry.
    ///
    /// The log's length depends on when it was last compacted. Counting entries instead makes the
    /// outcome independent of batches, queries and saving.
    pub(super) countdown: u32,
    /// Boxed, because most vertices of a real graph need neither part.
    extras: Option<Box<Extras<E, L>>>,
}

#[derive(Clone, Debug)]
struct Extras<E, const L: usize> {
    /// Edges with many copies.
    counted: Vec<(E, i64)>,
    /// In order of weight class.
    tables: Vec<Table<L>>,
}

impl<E, const L: usize> Default for Neighbourhood<E, L> {
    fn default() -> Self {
        Self { log: Vec::new(), compact: true, countdown: 0, extras: None }
    }
}

impl<E: Entry, const L: usize> Neighbourhood<E, L> {
    /// The tables, in order of weight class.
    pub fn tables(&self) -> &[Table<L>] {
        self.extras.as_ref().map_or(&[], |extras| &extras.tables)
    }

    /// The table of one weight class.
    pub fn table(&self, layer: u32) -> Option<&Table<L>> {
        let index = self.tables().binary_search_by_key(&layer, Table::layer).ok()?;
        Some(&self.tables()[index])
    }

    /// Visits each listed edge once, as an insertion entry with its count, which is not zero.
    #[inline]
    pub fn for_each_listed(&self, mut visit: impl FnMut(E, i64)) {
        let this = self.as_compact();
        for copies in this.log.chunk_by(|a, b| a == b) {
            visit(copies[0].with_deletion(false), copies[0].sign() * copies.len() as i64);
        }
        this.counted().iter().for_each(|&(entry, count)| visit(entry, count));
    }

    /// All listed edges as plain entries in order, if they are plain and none is counted or
    /// negative. An edge may come twice.
    #[inline]
    pub(crate) fn plain_insertions(&self) -> Option<&[u32]> {
        let entries = E::as_numbers(&self.log)?;
        let deletions = entries.iter().fold(0, |any, entry| any | entry) & 1;
        (self.compact && deletions == 0 && self.counted().is_empty()).then_some(entries)
    }

    /// An upper bound on the number of listed edges.
    pub fn listed(&self) -> usize {
        self.log.len() + self.counted().len()
    }

    /// Adds the cells that `other` has in a weight class, making this the state of a sum of vertices.
    pub fn gather(&mut self, other: &Self, layer: u32) {
        if let Some(table) = other.table(layer) {
            self.deepen(layer, Layout::TIERS).add(table);
        }
    }

    /// The cells of one weight class.
    pub fn into_cells(mut self, layer: u32) -> Vec<Cell<L>> {
        self.table_mut(layer).map(|table| std::mem::take(&mut table.cells)).unwrap_or_default()
    }

    pub(super) fn tables_mut(&mut self) -> &mut [Table<L>] {
        self.extras.as_mut().map_or(&mut [], |extras| &mut extras.tables)
    }

    pub(super) fn table_mut(&mut self, class: u32) -> Option<&mut Table<L>> {
        let index = self.tables().binary_search_by_key(&class, Table::layer).ok()?;
        Some(&mut self.tables_mut()[index])
    }

    /// The table of a weight class, made if need be, with at least this depth. The caller moves the
    /// listed edges that now belong in it.
    pub(super) fn deepen(&mut self, class: u32, depth: u32) -> &mut Table<L> {
        let tables = &mut self.extras_mut().tables;
        let index = tables.binary_search_by_key(&class, Table::layer).unwrap_or_else(|index| {
            tables.reserve_exact(1);
            tables.insert(index, Table::new(class, depth));
            index
        });
        tables[index].depth = tables[index].depth.max(depth);
        &mut tables[index]
    }

    #[inline]
    pub(super) fn append(&mut self, entries: &[E]) {
        if self.log.capacity() - self.log.len() < entries.len() {
            let (len, countdown) = (self.log.len(), self.countdown as usize);
            // Doubling would leave a quarter of the lists' memory unused. A list beside a table is
            // short, and takes all the room that it will need, since moving it would leave holes
            // between the tables.
            let spare = if self.tables().is_empty() {
                len / 8 + len.min(24) / 2 + 4
            } else {
                len.max(PROMOTION_INTERVAL as usize)
            };
            let spare = if countdown > 0 { spare.min(countdown) } else { spare };
            reserve(&mut self.log, entries.len().max(spare));
        }
        self.log.extend_from_slice(entries);
        self.compact &= entries.is_empty();
    }

    /// See [`VertexSketch::as_short_list`](crate::VertexSketch::as_short_list).
    #[inline]
    pub(super) fn as_short_list(&self) -> Option<(u8, &[u32])> {
        let received = received(self.countdown, self.log.len())?;
        let list = E::as_numbers(&self.log)?;
        (self.compact && self.extras.is_none()).then_some((received, list))
    }

    #[inline]
    pub(super) fn set_short_list(&mut self, received: u8, list: &[u32]) {
        let is_new = received == 0 && list.is_empty();
        self.countdown = if is_new { 0 } else { PROMOTION_INTERVAL - u32::from(received) };
        self.log.clear();
        if let Some(filler) = E::unpack(0) {
            self.log.extend(list.iter().map(|&number| E::unpack(number).unwrap_or(filler)));
        }
        (self.extras, self.compact) = (None, !list::has_repeats(&self.log));
        if !self.compact {
            self.compact();
        }
    }

    /// Starts loading the end of the log, which is all of most logs.
    #[inline]
    pub(super) fn prefetch_log(&self) {
        prefetch(&self.log[self.log.len().saturating_sub(128 / size_of::<E>())..]);
    }

    /// Appends the listed edges of `other`.
    pub(super) fn append_listed(&mut self, other: &Self) {
        self.append(&other.log);
        if !other.counted().is_empty() {
            let counted = &mut self.extras_mut().counted;
            counted.extend_from_slice(other.counted());
            list::join(counted);
            self.compact = false;
        }
    }

    /// Takes out the log and the counted edges.
    pub(super) fn take_listed(&mut self) -> (Vec<E>, Vec<(E, i64)>) {
        (std::mem::take(&mut self.log), std::mem::take(&mut self.extras_mut().counted))
    }

    /// Puts back, in their order, some of what [`Self::take_listed`] took out.
    pub(super) fn restore_listed(&mut self, log: Vec<E>, counted: Vec<(E, i64)>) {
        (self.log, self.extras_mut().counted) = (log, counted);
    }

    /// A state for each weight class, in order. There is at least one, so that the vertex still exists.
    pub(super) fn split(mut self, class: impl Fn(E) -> u32) -> Vec<(u32, Self)> {
        self.compact();
        let mut parts = Vec::new();
        self.log.iter().for_each(|&entry| Self::part(&mut parts, class(entry)).log.push(entry));
        for &counted in self.counted() {
            Self::part(&mut parts, class(counted.0)).extras_mut().counted.push(counted);
        }
        for table in self.extras.into_iter().flat_map(|extras| extras.tables) {
            Self::part(&mut parts, table.class).extras_mut().tables.push(table);
        }
        if parts.is_empty() { vec![(0, Self::default())] } else { parts }
    }

    /// The state of a weight class among some that are in order. It is made if need be.
    fn part(parts: &mut Vec<(u32, Self)>, class: u32) -> &mut Self {
        let index = parts.partition_point(|part| part.0 < class);
        if parts.get(index).is_none_or(|part| part.0 != class) {
            parts.insert(index, (class, Self::default()));
        }
        &mut parts[index].1
    }

    pub(super) fn compact(&mut self) {
        if std::mem::replace(&mut self.compact, true) {
            return;
        }
        match &mut self.extras {
            Some(extras) => list::compact(&mut self.log, &mut extras.counted),
            None => {
                let mut counted = Vec::new();
                list::compact(&mut self.log, &mut counted);
                if !counted.is_empty() {
                    self.extras_mut().counted = counted;
                }
            }
        }
    }

    pub(super) fn listed_bytes(&self) -> usize {
        size_of_val(self.log.as_slice()) + size_of_val(self.counted())
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        let table_bytes = |table: &Table<L>| size_of_val(table) + size_of_val(table.cells());
        let extras = self.tables().len() + self.counted().len() > 0;
        size_of::<Self>()
            + self.listed_bytes()
            + usize::from(extras) * size_of::<Extras<E, L>>()
            + self.tables().iter().map(table_bytes).sum::<usize>()
    }

    fn counted(&self) -> &[(E, i64)] {
        self.extras.as_ref().map_or(&[], |extras| &extras.counted)
    }

    fn extras_mut(&mut self) -> &mut Extras<E, L> {
        self.extras
            .get_or_insert_with(|| Box::new(Extras { counted: Vec::new(), tables: Vec::new() }))
    }

    #[inline]
    fn as_compact(&self) -> Cow<'_, Self> {
        let mut this = Cow::Borrowed(self);
        if !self.compact {
            this.to_mut().compact();
        }
        this
    }
}

/// How many entries a short list of this length has received, if it can have this countdown. Having
/// received none stands for a new state if the list is empty, and for a new countdown if it is not.
#[inline]
fn received(countdown: u32, len: usize) -> Option<u8> {
    match (countdown, len) {
        (0, 0) | (PROMOTION_INTERVAL, 1..) => Some(0),
        (1..PROMOTION_INTERVAL, _) => Some((PROMOTION_INTERVAL - countdown) as u8),
        _ => None,
    }
}

/// See [`VertexSketch::read_short_list`](crate::VertexSketch::read_short_list). It takes only
/// insertions of distinct edges, for which validating is simple.
#[inline]
pub(super) fn read_short_list(
    vertex: Vertex,
    input: &mut &[u8],
    entries: &mut Vec<u32>,
) -> Option<u8> {
    let [countdown, len]: [u32; 2] = Wire::read(input).ok()?;
    let len = usize::from(u8::try_from(len).ok()?);
    let words = input.split_off(..len * size_of::<u32>())?.as_chunks().0;
    let has_extras = bool::read(input).ok()?;
    let (mut is_valid, mut least) = (!has_extras && vertex < MAX_VERTICES, 0);
    entries.clear();
    for entry in words.iter().map(|&word| u32::from_le_bytes(word)) {
        let other = entry >> 1;
        is_valid &=
            !entry.is_deletion() & (other != vertex) & (least..MAX_VERTICES).contains(&other);
        least = other + 1;
        entries.push(entry);
    }
    received(countdown, len).filter(|_| is_valid)
}

/// Leaves room for just so many more items. The GNU allocator copies a growing block while it holds
/// the lock of the block's heap, which may be another thread's, so a small one is moved by hand.
pub(super) fn reserve<T: Copy>(items: &mut Vec<T>, more: usize) {
    /// From about this size a block has pages of its own, which move without a copy.
    const LARGE_BYTES: usize = 128 << 10;
    if size_of_val(items.as_slice()) >= LARGE_BYTES {
        items.reserve_exact(more);
        return items.shrink_to(items.len() + more);
    }
    let mut moved = Vec::with_capacity(items.len() + more);
    moved.extend_from_slice(items);
    *items = moved;
}

/// The countdown; the number of entries as a `u32`, and the entries; then, if there are any, the
/// counted edges and the tables.
impl<E: Entry, const L: usize> Wire for Neighbourhood<E, L> {
    fn write(&self, out: &mut Vec<u8>) {
        let this = self.as_compact();
        [this.countdown, this.log.len() as u32].write(out);
        E::write_many(&this.log, out);
        let extras =
            this.extras.as_ref().filter(|extras| extras.counted.len() + extras.tables.len() > 0);
        extras.is_some().write(out);
        if let Some(extras) = extras {
            extras.counted.write(out);
            extras.tables.write(out);
        }
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let [countdown, length]: [u32; 2] = Wire::read(input)?;
        let mut log = Vec::with_capacity((length as usize).min(input.len() / size_of::<E>()));
        // If the input ends too soon, reading the flag says so.
        E::read_many(input, length as usize, &mut log)?;
        let extras =
            Option::read(input)?.map(|(counted, tables)| Box::new(Extras { counted, tables }));
        let this = Self { log, compact: true, countdown, extras };

        let ordered = |a: &E, b: &E| a == b || a.with_deletion(true) < b.with_deletion(false);
        let counted_only = |&(entry, count): &(E, i64)| {
            let logged = |deletion| this.log.binary_search(&entry.with_deletion(deletion)).is_ok();
            count != 0 && !entry.is_deletion() && !logged(false) && !logged(true)
        };
        let valid = this.log.is_sorted_by(ordered)
            && this.counted().is_sorted_by(|a, b| a.0 < b.0)
            && this.counted().iter().all(counted_only)
            && this.tables().is_sorted_by(|a, b| a.class < b.class);
        if valid { Ok(this) } else { Err(Malformed("a vertex's edges or tables are out of order")) }
    }
}
