//! Buffered entries in three to five bytes each. A *record* is an entry's slot, above the number
//! that [`VertexSketch::pack`](crate::VertexSketch::pack) gave for the entry.
//!
//! The fewer bytes a record takes, the more entries a state gets each time that it is fetched.
//! Nothing here depends on the sketch, so it is compiled once.

use std::ops::Range;

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::prefetch;
use graphsketch_primitives::counting;

use super::address::{SHARDS, locate};

pub(super) const NARROWEST: usize = 3;
const WIDEST: usize = 5;
/// Entries counted between two requests to fetch a few cache lines.
const COUNTED_PER_FETCH: usize = 64;

/// The bits that a record of `width` bytes has for the number. With the rest for the slot, the
/// three widths serve graphs of up to 2¹⁵, 2¹⁹ and 2²³ vertices.
const fn number_bits(width: usize) -> u32 {
    [16, 21, 24][width - NARROWEST]
}

fn fits(width: usize, slot: u32, number: u32) -> bool {
    (number >> number_bits(width) | slot >> (8 * width as u32 - number_bits(width))) == 0
}

#[inline(always)]
fn encode<const WIDTH: usize>(record: u64) -> [u8; WIDTH] {
    std::array::from_fn(|byte| record.to_le_bytes()[byte])
}

/// The slot and the number. Loading each on its own takes fewer instructions than cutting up the
/// whole record.
#[inline(always)]
fn decode<const WIDTH: usize>(record: &[u8; WIDTH]) -> (usize, u32) {
    match record[..] {
        [a, b, slot] => (slot.into(), u16::from_le_bytes([a, b]).into()),
        [a, b, c, d] => {
            let word = u32::from_le_bytes([a, b, c, d]);
            ((word >> number_bits(4)) as usize, word % (1 << number_bits(4)))
        }
        [a, b, c, d, e] => {
            let number = u32::from_le_bytes([a, b, c, d]) % (1 << number_bits(5));
            (u16::from_le_bytes([d, e]).into(), number)
        }
        _ => unreachable!("a record has three to five bytes"),
    }
}

/// Evaluates `$body` with `$records` as the bytes of `$places`, cut into arrays of their width.
macro_rules! by_width {
    ($this:ident, $places:ident, |$records:ident| $body:expr) => {
        match $this.width {
            3 => by_width!(3, $this, $places, $records, $body),
            4 => by_width!(4, $this, $places, $records, $body),
            _ => by_width!(5, $this, $places, $records, $body),
        }
    };
    ($width:literal, $this:ident, $places:ident, $records:ident, $body:expr) => {{
        let $records = &$this.bytes.as_chunks::<$width>().0[$places];
        $body
    }};
}

/// Records of one width.
#[derive(Default)]
pub(super) struct Records {
    bytes: Vec<u8>,
    width: usize,
    /// No record has a slot above this.
    slot_bound: u32,
}

impl Records {
    pub(super) fn bytes(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn slot_bound(&self) -> u32 {
        self.slot_bound
    }

    /// Starts loading some records. Runs are short and far apart, so the hardware would start on
    /// each one late.
    #[inline]
    pub(super) fn prefetch(&self, places: Range<usize>) {
        prefetch(&self.bytes[places.start * self.width..places.end * self.width]);
    }

    /// Visits the slot and number of each record.
    pub(super) fn for_each(&self, places: Range<usize>, visit: &mut dyn FnMut(u32, u32)) {
        by_width!(self, places, |records| for (slot, number) in records.iter().map(decode) {
            visit(slot as u32, number);
        })
    }

    /// Counts the records of each slot.
    pub(super) fn count(&self, places: Range<usize>, counts: &mut [u32]) {
        by_width!(self, places, |records| counting::count(records, |it| decode(&it).0, counts))
    }

    /// Appends each number to its slot's run, whose next place is in `next`.
    pub(super) fn scatter(&self, places: Range<usize>, next: &mut [u32], out: &mut [u32]) {
        by_width!(self, places, |records| {
            counting::scatter(
                (records, |it| decode(&it).0),
                (records, |it| decode(&it).1),
                next,
                out,
            );
        })
    }
}

/// Records in stream order, each with its shard. They are whole words here, which vector code
/// writes faster. The width only grows, as the ids in a stream do.
pub(super) struct Staging {
    width: usize,
    slot_bound: u32,
    shards: Vec<u8>,
    /// The records, if they have up to four bytes.
    narrow: Vec<u32>,
    /// The records otherwise.
    wide: Vec<u64>,
}

impl Default for Staging {
    fn default() -> Self {
        let (shards, narrow, wide) = Default::default();
        Self { width: NARROWEST, slot_bound: 0, shards, narrow, wide }
    }
}

impl Staging {
    pub(super) fn clear(&mut self) {
        self.slot_bound = 0;
        self.shards.clear();
        self.narrow.clear();
        self.wide.clear();
    }

    /// Appends a record for each vertex and number, unless one is too large for the width.
    pub(super) fn push(&mut self, vertices: &[Vertex], numbers: &[u32]) -> bool {
        let (slot, number) = bounds(vertices, numbers);
        if !fits(self.width, slot, number) {
            return false;
        }
        self.slot_bound |= slot;
        let shift = number_bits(self.width);
        let pairs = vertices.iter().map(|&vertex| locate(vertex).1).zip(numbers);
        if self.width <= size_of::<u32>() {
            self.narrow.extend(pairs.map(|(slot, number)| slot << shift | number));
        } else {
            self.wide.extend(pairs.map(|(slot, &it)| u64::from(slot) << shift | u64::from(it)));
        }
        self.shards.extend(vertices.iter().map(|&vertex| locate(vertex).0 as u8));
        true
    }

    /// Starts again with a width that these vertices and numbers fit, if there is one.
    pub(super) fn widen(&mut self, vertices: &[Vertex], numbers: &[u32]) -> bool {
        let (slot, number) = bounds(vertices, numbers);
        let width = (self.width..=WIDEST).find(|&width| fits(width, slot, number));
        self.clear();
        self.width = width.unwrap_or(self.width);
        width.is_some()
    }

    /// Orders the records by shard into `sorted`, and returns where each shard's run ends.
    pub(super) fn sort_into(&self, sorted: &mut Records) -> [u32; SHARDS] {
        (sorted.width, sorted.slot_bound) = (self.width, self.slot_bound);
        let (shards, bytes) = (&self.shards, &mut sorted.bytes);
        bytes.reserve_exact((shards.len() * self.width).saturating_sub(bytes.len()));
        bytes.resize(shards.len() * self.width, 0);
        let (narrow, wide) = (&self.narrow, &self.wide);
        match self.width {
            3 => {
                sort_by_shard(shards, narrow, |it| encode::<3>(it.into()), bytes.as_chunks_mut().0)
            }
            4 => sort_by_shard(shards, narrow, u32::to_le_bytes, bytes.as_chunks_mut().0),
            _ => sort_by_shard(shards, wide, encode::<5>, bytes.as_chunks_mut().0),
        }
    }
}

/// A slot and a number that have every bit of these.
fn bounds(vertices: &[Vertex], numbers: &[u32]) -> (u32, u32) {
    let all_bits = |words: &[u32]| words.iter().fold(0, |bits, word| bits | word);
    (locate(all_bits(vertices)).1, all_bits(numbers))
}

/// Orders the values of `items` by shard into `sorted`, and returns where each shard's run ends.
#[inline(never)]
pub(super) fn sort_by_shard<T: Copy, U>(
    shards: &[u8],
    items: &[T],
    value: impl Fn(T) -> U,
    sorted: &mut [U],
) -> [u32; SHARDS] {
    let mut next = [0; SHARDS];
    // The scatter would stall on each line of the cold buffer, so fetch it while counting.
    for (shards, cold) in shards.chunks(COUNTED_PER_FETCH).zip(sorted.chunks(COUNTED_PER_FETCH)) {
        prefetch(cold);
        counting::count_bytes(shards, &mut next);
    }
    counting::into_starts(&mut next);
    counting::scatter((shards, usize::from), (items, value), &mut next, sorted);
    next
}
