use std::borrow::Cow;

use graphsketch_model::wire::Malformed;
use graphsketch_model::{MAX_VERTICES, Vertex};
use graphsketch_primitives::cells::{Cell, Layout, Scheme, Upcoming};

use super::neighbourhood::{PROMOTION_INTERVAL, read_short_list, reserve};
use super::{EdgeKind, Entry, Neighbourhood, Table, coefficients};
use crate::columns::Columns;
use crate::vertex_sketch::route_singly;
use crate::{Method, VertexSketch};

/// The depth that a vertex's first table usually has.
const FIRST_DEPTH: u32 = 3;
/// Entries handled at a time, so that the rest of a hub's long batch can go straight to a table.
const PIECE: usize = 2048;

/// Keeps the incidence vector of each vertex as a [`Neighbourhood`].
#[derive(Clone, Copy, Debug)]
pub struct EdgeSketch<K, const L: usize> {
    kind: K,
    scheme: Scheme,
    method: Method,
}

impl<K: EdgeKind<L>, const L: usize> EdgeSketch<K, L> {
    pub(crate) fn new(kind: K, scheme: Scheme, method: Method) -> Self {
        Self { kind, scheme, method }
    }

    /// What the edges are.
    pub fn kind(&self) -> &K {
        &self.kind
    }

    /// How they enter the cells.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// The unit cell of an edge.
    #[inline]
    pub fn unit(&self, edge: &K::Edge) -> Cell<L> {
        self.scheme.encode(&K::limbs(edge))
    }

    /// The level of an edge.
    #[doc(alias = "level")]
    #[inline]
    pub fn tier(&self, edge: &K::Edge) -> u32 {
        self.scheme.tier(&self.unit(edge))
    }

    /// Adds copies of an entry's edge to its table, unless the edge is one to be listed.
    #[inline]
    fn try_sketch(
        &self,
        vertex: Vertex,
        state: &mut Neighbourhood<K::Entry, L>,
        entry: K::Entry,
        count: i64,
    ) -> bool {
        let edge = K::edge(vertex, entry);
        let class = self.kind.layer(&edge);
        let table = match self.method {
            Method::Sketch => Some(state.deepen(class, Layout::TIERS)),
            Method::Hybrid => state.table_mut(class),
        };
        let Some(table) = table else { return false };
        let unit = self.unit(&edge);
        if self.scheme.tier(&unit) >= table.depth {
            return false;
        }
        let own = coefficients(K::ends(&edge)).find(|&(end, _)| end == vertex);
        let coefficient = own.map_or(0, |(_, coefficient)| coefficient);
        self.scheme.add(&mut table.cells, unit, count.saturating_mul(coefficient));
        table.copies = table.copies.saturating_add(count.saturating_mul(coefficient.abs()));
        true
    }

    /// Adds to the tables the entries that belong there, and returns the others in order.
    fn sketch_batch<'a>(
        &self,
        vertex: Vertex,
        state: &mut Neighbourhood<K::Entry, L>,
        batch: &'a [K::Entry],
        next: &mut Upcoming,
    ) -> Cow<'a, [K::Entry]> {
        if self.method == Method::Sketch
            && let Some(&first) = batch.first()
        {
            state.deepen(self.kind.layer(&K::edge(vertex, first)), Layout::TIERS);
        }
        let mut rest = Vec::new();
        let settled = match state.tables_mut() {
            [] => return Cow::Borrowed(batch),
            [table] => self.kind.add_batch(&self.scheme, vertex, table, batch, (&mut rest, next)),
            _ => {
                rest.extend_from_slice(batch);
                false
            }
        };
        if !settled {
            rest.retain(|&entry| !self.try_sketch(vertex, state, entry, entry.sign()));
        }
        Cow::Owned(rest)
    }

    /// Applies entries that are not loops, as if one by one.
    fn apply_piece(
        &self,
        vertex: Vertex,
        state: &mut Neighbourhood<K::Entry, L>,
        piece: &[K::Entry],
        next: &mut Upcoming,
    ) {
        let unlisted = self.sketch_batch(vertex, state, piece, next);
        let mut unlisted = unlisted.as_ref();
        while !unlisted.is_empty() {
            if state.countdown == 0 {
                state.countdown = PROMOTION_INTERVAL;
            }
            let now;
            (now, unlisted) = unlisted.split_at(unlisted.len().min(state.countdown as usize));
            state.append(now);
            state.countdown -= now.len() as u32;
            if state.countdown == 0 && self.promote(vertex, state) {
                return self.apply_piece(vertex, state, unlisted, next);
            }
        }
    }

    /// Compacts the list, moves listed edges into tables wherever that saves bytes, and restarts
    /// the countdown. Tells whether any table was made or deepened.
    fn promote(&self, vertex: Vertex, state: &mut Neighbourhood<K::Entry, L>) -> bool {
        state.compact();
        let layout = self.scheme.layout();
        let mut deepened = false;
        for (class, bytes) in
            self.listed_by_class(vertex, state).into_iter().filter(|_| layout.fits())
        {
            let depth = state.table(class).map_or(0, Table::depth);
            let best = self.cheapest_depth(depth, bytes);
            if best > depth {
                let cells = &mut state.deepen(class, best).cells;
                if cells.capacity() < layout.cells(best) {
                    reserve(cells, with_room_to_deepen(layout, best) - cells.len());
                }
                deepened = true;
            }
        }
        if deepened {
            self.move_to_tables(vertex, state);
        }
        state.countdown = self.next_countdown(state);
        deepened
    }

    /// The entries to wait for before the next attempt to promote.
    ///
    /// Each attempt sorts the list, so waiting until it has doubled keeps sorting a constant share
    /// of the work. A list that is a quarter larger than a first table is sure to be promoted. One
    /// that has a sixth of that length waits until it has all of it, to be sorted only once more.
    /// Changing these numbers would change the bytes that a stream is saved as.
    fn next_countdown(&self, state: &Neighbourhood<K::Entry, L>) -> u32 {
        let listed = state.listed();
        let table = self.scheme.layout().cells(FIRST_DEPTH).saturating_mul(size_of::<Cell<L>>());
        let to_table = (table / size_of::<K::Entry>() / 4 * 5).saturating_sub(listed);
        let soon = state.tables().is_empty() && (1..=5 * listed).contains(&to_table);
        let entries = if soon { to_table.max(listed / 4) } else { listed };
        u32::try_from(entries).unwrap_or(u32::MAX).max(PROMOTION_INTERVAL)
    }

    /// Each weight class with the bytes of its listed edges.
    fn listed_by_class(
        &self,
        vertex: Vertex,
        state: &Neighbourhood<K::Entry, L>,
    ) -> Vec<(u32, usize)> {
        if !K::LAYERED {
            return vec![(0, state.listed_bytes())];
        }
        let mut classes = Vec::new();
        state.for_each_listed(|entry, _| classes.push(self.kind.layer(&K::edge(vertex, entry))));
        super::list::sort_words(&mut classes);
        classes
            .chunk_by(|a, b| a == b)
            .map(|edges| (edges[0], edges.len() * size_of::<K::Entry>()))
            .collect()
    }

    /// The depth, from `least` on, at which a weight class takes the fewest bytes. Its list now
    /// takes `listed_bytes`, and each level that the table gains halves that.
    fn cheapest_depth(&self, least: u32, listed_bytes: usize) -> u32 {
        let layout = self.scheme.layout();
        let bytes = |&depth: &u32| {
            let cells = if depth == 0 { 0 } else { layout.cells(depth) };
            (cells * size_of::<Cell<L>>()) as u64 + (listed_bytes as u64 >> (depth - least))
        };
        (least..=Layout::TIERS).min_by_key(bytes).unwrap_or(least)
    }

    /// Moves into the tables the listed edges that belong there.
    fn move_to_tables(&self, vertex: Vertex, state: &mut Neighbourhood<K::Entry, L>) {
        let (mut log, mut counted) = state.take_listed();
        let mut kept = 0;
        for start in (0..log.len()).step_by(PIECE) {
            let piece = &log[start..log.len().min(start + PIECE)];
            let rest =
                self.sketch_batch(vertex, state, piece, &mut Upcoming::default()).into_owned();
            log[kept..][..rest.len()].copy_from_slice(&rest);
            kept += rest.len();
        }
        log.truncate(kept);
        // The list is about to grow again, and keeps its block unless that is far too large.
        let room = kept + PROMOTION_INTERVAL as usize;
        if log.capacity() > room + room / 4 {
            reserve(&mut log, if K::LAYERED { 0 } else { PROMOTION_INTERVAL as usize });
        }
        counted.retain(|&(entry, count)| !self.try_sketch(vertex, state, entry, count));
        state.restore_listed(log, counted);
    }
}

/// The cells to allocate for a table of this depth. Moving a table leaves a hole in the heap that
/// only smaller things can fill, so it gets room for two more levels. It then stays where it is
/// until its vertex has about eight times the edges. Large levels get less: a sixth of the table.
fn with_room_to_deepen(layout: &Layout, depth: u32) -> usize {
    layout.cells(depth + 2).min(layout.cells(depth) / 6 * 7).max(layout.cells(depth))
}

impl<K: EdgeKind<L>, const L: usize> VertexSketch for EdgeSketch<K, L> {
    type Update = K::Update;
    type Entry = K::Entry;
    type State = Neighbourhood<K::Entry, L>;

    #[inline(always)]
    fn route(&self, update: &K::Update, send: impl FnMut(Vertex, K::Entry)) {
        self.kind.route(update, send);
    }

    #[inline]
    fn route_packed(&self, updates: &[K::Update], columns: &mut Columns) -> usize {
        self.kind
            .route_packed(updates, columns)
            .unwrap_or_else(|| route_singly(self, updates, columns))
    }

    fn apply(&self, vertex: Vertex, state: &mut Self::State, batch: &[K::Entry]) {
        self.apply_before(vertex, state, batch, &mut Upcoming::default());
    }

    fn apply_before(
        &self,
        vertex: Vertex,
        state: &mut Self::State,
        batch: &[K::Entry],
        next: &mut Upcoming,
    ) {
        let is_loop = |entry: &K::Entry| K::ends(&K::edge(vertex, *entry)).len() < 2;
        for piece in batch.chunks(PIECE) {
            if self.kind.has_loop(vertex, piece) {
                piece.split(is_loop).for_each(|part| self.apply_piece(vertex, state, part, next));
            } else {
                self.apply_piece(vertex, state, piece, next);
            }
        }
    }

    #[inline]
    fn prefetch(&self, state: &Self::State) {
        state.prefetch_log();
    }

    #[inline]
    fn upcoming(&self, state: &Self::State) -> Upcoming {
        state.prefetch_log();
        if let [table] = state.tables() { Upcoming::of(&table.cells) } else { Upcoming::default() }
    }

    fn add(&self, vertex: Vertex, state: &mut Self::State, other: &Self::State) {
        for table in other.tables() {
            state.deepen(table.class, table.depth).add(table);
        }
        state.append_listed(other);
        if !state.tables().is_empty() {
            self.move_to_tables(vertex, state);
        }
        self.promote(vertex, state);
    }

    fn chunk(&self, vertex: Vertex, entry: &K::Entry) -> u32 {
        let edge = K::edge(vertex, *entry);
        if K::ends(&edge).len() < 2 { 0 } else { self.kind.layer(&edge) }
    }

    fn split(&self, vertex: Vertex, state: Self::State) -> Vec<(u32, Self::State)> {
        state.split(|entry| self.chunk(vertex, &entry))
    }

    #[inline]
    fn pack(entry: K::Entry) -> u32 {
        entry.pack()
    }

    #[inline]
    fn unpack(number: u32) -> Option<K::Entry> {
        K::Entry::unpack(number)
    }

    #[inline]
    fn as_short_list<'a>(&self, state: &'a Self::State) -> Option<(u8, &'a [u32])> {
        state.as_short_list().filter(|_| self.method == Method::Hybrid)
    }

    #[inline]
    fn set_short_list(&self, state: &mut Self::State, received: u8, entries: &[u32]) {
        state.set_short_list(received, entries);
    }

    #[inline]
    fn read_short_list(
        &self,
        vertex: Vertex,
        input: &mut &[u8],
        entries: &mut Vec<u32>,
    ) -> Option<u8> {
        self.as_short_list(&Neighbourhood::default())?;
        read_short_list(vertex, input, entries)
    }

    fn tidy(&self, state: &mut Self::State) {
        state.compact();
        state.tables_mut().iter_mut().for_each(Table::trim);
    }

    #[inline]
    fn bytes(&self, state: &Self::State) -> usize {
        state.bytes()
    }

    fn validate(&self, vertex: Vertex, state: &Self::State) -> Result<(), Malformed> {
        let layout = self.scheme.layout();
        let fits =
            |table: &Table<L>| layout.fits() && table.cells.len() <= layout.cells(table.depth);
        let mut valid = vertex < MAX_VERTICES && state.tables().iter().all(fits);
        state.for_each_listed(|entry, _| {
            let edge = K::edge(vertex, entry);
            let table = state.table(self.kind.layer(&edge));
            valid &= K::from_limbs(&K::limbs(&edge)) == Some(edge)
                && K::ends(&edge).contains(&vertex)
                && K::ends(&edge).iter().all(|&end| end < MAX_VERTICES)
                && table.is_none_or(|table| self.tier(&edge) >= table.depth);
        });
        if valid { Ok(()) } else { Err(Malformed("a vertex holds an impossible edge or table")) }
    }
}
