use std::borrow::Cow;
use std::collections::BTreeMap;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_primitives::cells::{Cell, Layout, prefetch};

use super::{Entry, Table, list};

/// The state of one vertex: a list of edges, and a table for each layer that has outgrown it.
#[derive(Clone, Debug)]
pub struct Neighbourhood<E, const L: usize> {
    /// One entry for each copy, in stream order after the netted ones.
    log: Vec<E>,
    netted: bool,
    /// How many more entries the log takes before the next review, or 0 before the first entry.
    ///
    /// Only a review moves edges into tables. Counting entries towards it, rather than looking at
    /// the log's length, makes the outcome independent of batches, queries and saving.
    pub(super) due: u32,
    /// Boxed, because most vertices of a real graph need neither part.
    rare: Option<Box<Rare<E, L>>>,
}

#[derive(Clone, Debug)]
struct Rare<E, const L: usize> {
    /// Edges with many copies.
    counted: Vec<(E, i64)>,
    /// In order of layer.
    tables: Vec<Table<L>>,
}

impl<E, const L: usize> Default for Neighbourhood<E, L> {
    fn default() -> Self {
        Self { log: Vec::new(), netted: true, due: 0, rare: None }
    }
}

impl<E: Entry, const L: usize> Neighbourhood<E, L> {
    /// The tables, in order of layer.
    pub fn tables(&self) -> &[Table<L>] {
        self.rare.as_ref().map_or(&[], |rare| &rare.tables)
    }

    /// The table of one layer.
    pub fn table(&self, layer: u32) -> Option<&Table<L>> {
        let index = self.tables().binary_search_by_key(&layer, Table::layer).ok()?;
        Some(&self.tables()[index])
    }

    /// Visits each listed edge once, as an insertion entry with its count, which is not zero.
    #[inline]
    pub fn for_each_listed(&self, mut visit: impl FnMut(E, i64)) {
        let this = self.as_netted();
        for copies in this.log.chunk_by(|a, b| a == b) {
            visit(copies[0].with_deletion(false), copies[0].sign() * copies.len() as i64);
        }
        this.counted().iter().for_each(|&(entry, count)| visit(entry, count));
    }

    /// The entries of the listed edges that have few copies.
    #[inline]
    pub(crate) fn log(&self) -> &[E] {
        &self.log
    }

    /// An upper bound on the number of listed edges.
    pub fn listed(&self) -> usize {
        self.log.len() + self.counted().len()
    }

    /// Adds the cells that `other` has in a layer, making this the state of a sum of vertices.
    pub fn gather(&mut self, other: &Self, layer: u32) {
        if let Some(table) = other.table(layer) {
            self.deepen(layer, Layout::TIERS).add(table);
        }
    }

    /// The cells of one layer.
    pub fn into_cells(mut self, layer: u32) -> Vec<Cell<L>> {
        self.table_mut(layer).map(|table| std::mem::take(&mut table.cells)).unwrap_or_default()
    }

    pub(super) fn tables_mut(&mut self) -> &mut [Table<L>] {
        self.rare.as_mut().map_or(&mut [], |rare| &mut rare.tables)
    }

    pub(super) fn table_mut(&mut self, layer: u32) -> Option<&mut Table<L>> {
        let index = self.tables().binary_search_by_key(&layer, Table::layer).ok()?;
        Some(&mut self.tables_mut()[index])
    }

    /// The table of a layer, made if need be, with at least this depth. The caller moves the
    /// listed edges that now belong in it.
    pub(super) fn deepen(&mut self, layer: u32, depth: u32) -> &mut Table<L> {
        let tables = &mut self.rare_mut().tables;
        let index = tables.binary_search_by_key(&layer, Table::layer).unwrap_or_else(|index| {
            tables.reserve_exact(1);
            tables.insert(index, Table::new(layer, depth));
            index
        });
        tables[index].depth = tables[index].depth.max(depth);
        &mut tables[index]
    }

    #[inline]
    pub(super) fn append(&mut self, entries: &[E]) {
        if self.log.capacity() - self.log.len() < entries.len() {
            // Doubling would leave a quarter of a sparse graph's memory unused.
            self.log.reserve_exact(
                entries.len().max(self.log.len() / 4 + self.log.len().min(24) / 2 + 4),
            );
        }
        self.log.extend_from_slice(entries);
        self.netted &= entries.is_empty();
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
            let counted = &mut self.rare_mut().counted;
            counted.extend_from_slice(other.counted());
            list::join(counted);
            self.netted = false;
        }
    }

    /// Takes out the log and the counted edges.
    pub(super) fn take_listed(&mut self) -> (Vec<E>, Vec<(E, i64)>) {
        (std::mem::take(&mut self.log), std::mem::take(&mut self.rare_mut().counted))
    }

    /// Puts back, in their order, some of what [`Self::take_listed`] took out.
    pub(super) fn restore_listed(&mut self, log: Vec<E>, counted: Vec<(E, i64)>) {
        (self.log, self.rare_mut().counted) = (log, counted);
    }

    /// A state for each layer, in order. There is at least one, so that the vertex stays named.
    pub(super) fn split(mut self, layer: impl Fn(E) -> u32) -> Vec<(u32, Self)> {
        self.net();
        let mut parts = BTreeMap::<u32, Self>::new();
        self.log.iter().for_each(|&entry| parts.entry(layer(entry)).or_default().log.push(entry));
        for &counted in self.counted() {
            parts.entry(layer(counted.0)).or_default().rare_mut().counted.push(counted);
        }
        for table in self.rare.into_iter().flat_map(|rare| rare.tables) {
            parts.entry(table.layer).or_default().rare_mut().tables.push(table);
        }
        if parts.is_empty() { vec![(0, Self::default())] } else { parts.into_iter().collect() }
    }

    pub(super) fn net(&mut self) {
        if std::mem::replace(&mut self.netted, true) {
            return;
        }
        match &mut self.rare {
            Some(rare) => list::net(&mut self.log, &mut rare.counted),
            None => {
                let mut counted = Vec::new();
                list::net(&mut self.log, &mut counted);
                if !counted.is_empty() {
                    self.rare_mut().counted = counted;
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
        let rare = self.tables().len() + self.counted().len() > 0;
        size_of::<Self>()
            + self.listed_bytes()
            + usize::from(rare) * size_of::<Rare<E, L>>()
            + self.tables().iter().map(table_bytes).sum::<usize>()
    }

    fn counted(&self) -> &[(E, i64)] {
        self.rare.as_ref().map_or(&[], |rare| &rare.counted)
    }

    fn rare_mut(&mut self) -> &mut Rare<E, L> {
        self.rare.get_or_insert_with(|| Box::new(Rare { counted: Vec::new(), tables: Vec::new() }))
    }

    #[inline]
    fn as_netted(&self) -> Cow<'_, Self> {
        let mut this = Cow::Borrowed(self);
        if !self.netted {
            this.to_mut().net();
        }
        this
    }
}

/// The countdown; the number of entries as a `u32`, and the entries; then, if there are any, the
/// counted edges and the tables.
impl<E: Entry, const L: usize> Wire for Neighbourhood<E, L> {
    fn write(&self, out: &mut Vec<u8>) {
        let this = self.as_netted();
        [this.due, this.log.len() as u32].write(out);
        E::write_many(&this.log, out);
        let rare = this.rare.as_ref().filter(|rare| rare.counted.len() + rare.tables.len() > 0);
        rare.is_some().write(out);
        if let Some(rare) = rare {
            rare.counted.write(out);
            rare.tables.write(out);
        }
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let [due, length]: [u32; 2] = Wire::read(input)?;
        let mut log = Vec::with_capacity((length as usize).min(input.len() / size_of::<E>()));
        // If the input ends too soon, reading the flag says so.
        E::read_many(input, length as usize, &mut log)?;
        let rare = Option::read(input)?.map(|(counted, tables)| Box::new(Rare { counted, tables }));
        let this = Self { log, netted: true, due, rare };

        let netted = |a: &E, b: &E| a == b || a.with_deletion(true) < b.with_deletion(false);
        let counted_only = |&(entry, count): &(E, i64)| {
            let logged = |deletion| this.log.binary_search(&entry.with_deletion(deletion)).is_ok();
            count != 0 && !entry.is_deletion() && !logged(false) && !logged(true)
        };
        let valid = this.log.is_sorted_by(netted)
            && this.counted().is_sorted_by(|a, b| a.0 < b.0)
            && this.counted().iter().all(counted_only)
            && this.tables().is_sorted_by(|a, b| a.layer < b.layer);
        if valid { Ok(this) } else { Err(Malformed("a vertex's edges or tables are out of order")) }
    }
}
