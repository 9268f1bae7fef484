use graphsketch_model::Vertex;
use graphsketch_primitives::cells::prefetch;
use graphsketch_primitives::counting;

use crate::VertexSketch;

/// Updates routed together, and the most entries that they may have and still be packed.
const PIECE_UPDATES: usize = 128;
const PIECE_ENTRIES: usize = 1024;
/// Entries counted between two requests to fetch a few cache lines.
const COUNTED_PER_FETCH: usize = 64;

/// Few enough that the tail of each shard's run stays in the first-level cache.
pub(super) const SHARDS: usize = 256;

/// A vertex's shard, and its slot there.
///
/// The slot is the high bits, so consecutive ids fill every shard densely whatever their number.
/// The low bits are scrambled by it, since hubs often have ids that end alike.
#[inline]
pub(super) fn locate(vertex: Vertex) -> (usize, u32) {
    let slot = vertex >> 8;
    (usize::from(vertex as u8 ^ scramble(slot)), slot)
}

#[inline]
pub(super) fn vertex_at(shard: usize, slot: u32) -> Vertex {
    slot << 8 | u32::from(shard as u8 ^ scramble(slot))
}

#[inline]
fn scramble(slot: u32) -> u8 {
    // Every CPU multiplies vectors of 16-bit numbers.
    (((slot ^ slot >> 16) as u16).wrapping_mul(0x9e37) >> 8) as u8
}

/// The low bits of a packed word are the entry's number, and the others its slot. That serves
/// graphs of up to 2¹⁹ vertices.
const ENTRY_BITS: u32 = 21;

/// The entries of one slice of the stream, with their slots, in a run for each shard.
pub(super) struct Block<S: VertexSketch> {
    ends: [u32; SHARDS],
    /// One of the two is empty.
    packed: Vec<u32>,
    wide: Vec<(u32, S::Entry)>,
}

/// A block's entries in stream order, each with its shard. A thread reuses it.
pub(super) struct Routed<Entry> {
    shards: Vec<u8>,
    packed: Vec<u32>,
    wide: Vec<(u32, Entry)>,
}

impl<S: VertexSketch> Default for Block<S> {
    fn default() -> Self {
        Self { ends: [0; SHARDS], packed: Vec::new(), wide: Vec::new() }
    }
}

impl<Entry> Default for Routed<Entry> {
    fn default() -> Self {
        Self { shards: Vec::new(), packed: Vec::new(), wide: Vec::new() }
    }
}

impl<S: VertexSketch> Block<S> {
    /// Replaces the contents by a stable counting sort of `updates`, and returns their bytes.
    pub(super) fn fill(
        &mut self,
        sketch: &S,
        updates: &[S::Update],
        routed: &mut Routed<S::Entry>,
    ) -> usize {
        if routed.pack(sketch, updates) {
            self.wide = Vec::new();
            self.ends = sort(&routed.shards, &routed.packed, &mut self.packed);
        } else {
            routed.spell_out(sketch, updates);
            self.packed = Vec::new();
            self.ends = sort(&routed.shards, &routed.wide, &mut self.wide);
        }
        size_of_val(self.packed.as_slice()) + size_of_val(self.wide.as_slice())
    }

    /// A shard's run, in stream order.
    #[inline]
    pub(super) fn run(&self, shard: usize) -> Run<'_, S> {
        let start = shard.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        let places = start as usize..self.ends[shard] as usize;
        Run {
            packed: self.packed.get(places.clone()).unwrap_or_default(),
            wide: self.wide.get(places).unwrap_or_default(),
        }
    }
}

impl<Entry: Copy> Routed<Entry> {
    /// Routes into `packed`, and tells whether every entry fitted a word.
    fn pack<S: VertexSketch>(&mut self, sketch: &S, updates: &[S::Update]) -> bool {
        self.shards.clear();
        self.packed.clear();
        let (mut vertices, mut numbers) = ([0; PIECE_ENTRIES], [0; PIECE_ENTRIES]);
        let mut ahead = updates.chunks(PIECE_UPDATES).skip(1);
        for updates in updates.chunks(PIECE_UPDATES) {
            ahead.next().into_iter().for_each(prefetch);
            // Routing only copies, so that the arithmetic is vector code.
            let mut count = 0;
            for update in updates {
                sketch.route(update, |vertex, entry| {
                    vertices[count % PIECE_ENTRIES] = vertex;
                    numbers[count % PIECE_ENTRIES] = S::pack(entry);
                    count += 1;
                });
            }
            let Some(vertices) = vertices.get(..count) else { return false };
            let pairs = || vertices.iter().map(|&vertex| locate(vertex).1).zip(&numbers);
            let (slots, entries) = pairs().fold((0, 0), |(a, b), (slot, n)| (a | slot, b | n));
            if (entries >> ENTRY_BITS | slots >> (u32::BITS - ENTRY_BITS)) != 0 {
                return false;
            }
            self.packed.extend(pairs().map(|(slot, number)| slot << ENTRY_BITS | number));
            self.shards.extend(vertices.iter().map(|&vertex| locate(vertex).0 as u8));
        }
        true
    }

    /// Routes into `wide`.
    fn spell_out<S: VertexSketch<Entry = Entry>>(&mut self, sketch: &S, updates: &[S::Update]) {
        self.wide.clear();
        for update in updates {
            sketch.route(update, |vertex, entry| self.wide.push((vertex, entry)));
        }
        self.shards.resize(self.wide.len(), 0);
        for (shard, (vertex, _)) in self.shards.iter_mut().zip(&mut self.wide) {
            let (index, slot) = locate(*vertex);
            (*shard, *vertex) = (index as u8, slot);
        }
    }
}

/// Orders `items` by shard into `sorted`, and returns where each shard's run ends.
#[inline(never)]
fn sort<T: Copy>(shards: &[u8], items: &[T], sorted: &mut Vec<T>) -> [u32; SHARDS] {
    let mut next = [0; SHARDS];
    // The scatter would stall on each line of the cold buffer, so fetch it while counting.
    let mut cold = sorted.chunks(COUNTED_PER_FETCH);
    for shards in shards.chunks(COUNTED_PER_FETCH) {
        cold.next().into_iter().for_each(prefetch);
        counting::count_bytes(shards, &mut next);
    }
    counting::into_starts(&mut next);
    match items.first() {
        Some(&filler) => sorted.resize(items.len(), filler),
        None => sorted.clear(),
    }
    counting::scatter((shards, usize::from), (items, |item| item), &mut next, sorted);
    next
}

/// The entries that one block has for one shard. One of the two forms is empty.
pub(super) struct Run<'a, S: VertexSketch> {
    packed: &'a [u32],
    wide: &'a [(u32, S::Entry)],
}

impl<S: VertexSketch> Run<'_, S> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.packed.len() + self.wide.len()
    }

    /// The slots and entries.
    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, S::Entry)> {
        let unpacked = |&word: &u32| Some((word >> ENTRY_BITS, Self::entry(word)?));
        self.packed.iter().filter_map(unpacked).chain(self.wide.iter().copied())
    }

    /// Starts loading the entries. Runs are short and far apart, so the hardware would start on
    /// each one late.
    #[inline]
    pub(super) fn prefetch(&self) {
        prefetch(self.packed);
        prefetch(self.wide);
    }

    /// Counts the entries of each slot. The last count also takes all later slots.
    #[inline]
    pub(super) fn count(&self, counts: &mut [u32]) {
        let Some(last) = counts.len().checked_sub(1) else { return };
        counting::count(self.packed, |word| last.min((word >> ENTRY_BITS) as usize), counts);
        counting::count(self.wide, |(slot, _)| last.min(slot as usize), counts);
    }

    /// Appends each entry to its slot's run. `filler` stands in if the sketch cannot unpack what
    /// it packed.
    #[inline]
    pub(super) fn scatter(&self, filler: S::Entry, next: &mut [u32], out: &mut [S::Entry]) {
        let (packed, wide) = (self.packed, self.wide);
        let slots = (packed, |word| (word >> ENTRY_BITS) as usize);
        counting::scatter(slots, (packed, |word| Self::entry(word).unwrap_or(filler)), next, out);
        counting::scatter((wide, |(slot, _)| slot as usize), (wide, |(_, entry)| entry), next, out);
    }

    #[inline]
    fn entry(word: u32) -> Option<S::Entry> {
        S::unpack(word & ((1 << ENTRY_BITS) - 1))
    }
}
