//! Buffered entries in three to five bytes each. A *record* is an entry's slot, above the number
//! that [`VertexSketch::pack`](crate::VertexSketch::pack) gave for the entry.
//!
//! The fewer bytes a record takes, the more entries a state gets each time that it is fetched.
//! Nothing here depends on the sketch, so it is compiled once.

use std::ops::Range;

use graphsketch_primitives::cells::Upcoming;
use graphsketch_primitives::counting;

use super::address::{QUEUES, SHARDS};

pub(super) const NARROWEST: usize = 3;
pub(super) const WIDEST: usize = 5;

/// The bits that a record of `width` bytes has for the number. With the rest for the slot, the
/// three widths serve graphs of up to 2¹⁵, 2¹⁹ and 2²³ vertices.
pub(super) const fn number_bits(width: usize) -> u32 {
    [16, 21, 24][width - NARROWEST]
}

pub(super) fn fits(width: usize, slot: u32, number: u32) -> bool {
    (number >> number_bits(width) | slot >> (8 * width as u32 - number_bits(width))) == 0
}

/// Evaluates `$body` with `$records` as the records of `$places`, and `$WIDTH` as their width.
macro_rules! by_width {
    ($this:ident, $places:ident, |$records:ident: $WIDTH:ident| $body:expr) => {
        match $this.width {
            3 => by_width!(3, $this, $places, $records, $WIDTH, $body),
            4 => by_width!(4, $this, $places, $records, $WIDTH, $body),
            _ => by_width!(5, $this, $places, $records, $WIDTH, $body),
        }
    };
    ($width:literal, $this:ident, $places:ident, $records:ident, $WIDTH:ident, $body:expr) => {{
        const $WIDTH: usize = $width;
        let $records = &$this.bytes.as_chunks::<$WIDTH>().0[$places];
        $body
    }};
}

/// The slot and the number. Loading each on its own takes fewer instructions than cutting up the
/// whole record.
#[inline(always)]
fn decode<const WIDTH: usize>(record: &[u8; WIDTH]) -> (usize, u32) {
    let low = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&word| u32::from_le_bytes(word));
    let half = |bytes: &[u8]| bytes.first_chunk().map_or(0, |&half| u16::from_le_bytes(half));
    match WIDTH {
        3 => (record[2].into(), half(record).into()),
        4 => ((low(record) >> number_bits(4)) as usize, low(record) % (1 << number_bits(4))),
        _ => (half(&record[3..]).into(), low(record) % (1 << number_bits(5))),
    }
}

/// How many slots the records of a width can name. With a count for each, no index needs checking.
const fn slots(width: usize) -> usize {
    1 << (8 * width as u32 - number_bits(width))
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
    /// Becomes the records of a queue's shards, whose bytes `run` gives. Returns where each shard's
    /// end.
    pub(super) fn join<'a>(
        &mut self,
        (width, slot_bound): (usize, u32),
        queue: usize,
        run: impl Fn(usize) -> &'a [u8],
    ) -> [u32; SHARDS / QUEUES] {
        (self.width, self.slot_bound) = (width, slot_bound);
        join_runs(queue, run, &mut self.bytes).map(|end| end / width as u32)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn slot_bound(&self) -> u32 {
        self.slot_bound
    }

    /// The memory of some records. Runs are short and far apart, so the hardware would start on
    /// each one late.
    #[inline]
    pub(super) fn upcoming(&self, places: Range<usize>) -> Upcoming {
        Upcoming::of(&self.bytes[places.start * self.width..places.end * self.width])
    }

    /// How long the tables for [`Self::count`] and [`Self::scatter`] must be.
    pub(super) fn slots(&self) -> usize {
        slots(self.width.max(NARROWEST))
    }

    /// Visits the slot and number of each record.
    pub(super) fn for_each(&self, places: Range<usize>, visit: &mut dyn FnMut(u32, u32)) {
        by_width!(self, places, |records: WIDTH| for (slot, number) in records.iter().map(decode) {
            visit(slot as u32, number);
        })
    }

    /// Counts the records of each slot.
    pub(super) fn count(&self, places: Range<usize>, counts: &mut [u32]) {
        by_width!(self, places, |records: WIDTH| {
            counting::count(records, |it| decode(&it).0, &mut counts[..slots(WIDTH)]);
        })
    }

    /// Appends each number to its slot's run, whose next place is in `next`.
    pub(super) fn scatter(
        &self,
        places: Range<usize>,
        next: &mut [u32],
        out: &mut [u32],
        upcoming: &mut Upcoming,
    ) {
        by_width!(self, places, |records: WIDTH| scatter(
            records,
            &mut next[..slots(WIDTH)],
            out,
            upcoming
        ))
    }
}

/// Records whose places are loaded before any is stored. See [`counting`].
pub(super) const GROUP: usize = 4;

#[inline(always)]
fn scatter<const WIDTH: usize>(
    records: &[[u8; WIDTH]],
    next: &mut [u32],
    out: &mut [u32],
    upcoming: &mut Upcoming,
) {
    let mut take = |record: &[u8; WIDTH]| {
        let place = &mut next[decode(record).0];
        std::mem::replace(place, place.wrapping_add(1)) as usize
    };
    let (lines, rest) = records.as_chunks::<{ 3 * GROUP }>();
    let mut ahead = *upcoming;
    for line in lines {
        ahead.fetch_line();
        for group @ [a, b, c, d] in line.as_chunks::<GROUP>().0 {
            let places = [take(a), take(b), take(c), take(d)];
            for i in 0..GROUP {
                out[places[i]] = decode(&group[i]).1;
            }
        }
    }
    rest.iter().for_each(|record| out[take(record)] = decode(record).1);
    *upcoming = ahead;
}

/// Replaces `joined` by the runs of a queue's shards, and returns where each ends there.
pub(super) fn join_runs<'a, T: Copy + 'a>(
    queue: usize,
    run: impl Fn(usize) -> &'a [T],
    joined: &mut Vec<T>,
) -> [u32; SHARDS / QUEUES] {
    let shards = (queue..SHARDS).step_by(QUEUES);
    let len: usize = shards.map(|shard| run(shard).len()).sum();
    // Any queue may have used the vector before. Sizes vary by a few hundredths at random.
    if !(len..=len / 8 * 9).contains(&joined.capacity()) {
        *joined = Vec::with_capacity(len + len / 32);
    }
    joined.clear();
    std::array::from_fn(|index| {
        joined.extend_from_slice(run(index * QUEUES + queue));
        joined.len() as u32
    })
}
