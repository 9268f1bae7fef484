//! The neighbours of the sampled vertices, sorted and packed.

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Op, Vertex};

/// A page ends with the arc that takes it to this size.
const PAGE_BYTES: usize = 1 << 14;

/// Copies of the edge from `middle` to the vertex `end`, whose hash decides where they are kept.
/// Two ends with the same middle are a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arc {
    pub(super) middle: Vertex,
    pub(super) end: Vertex,
    pub(super) count: i64,
}

impl Arc {
    /// The two vertices, in 63 bits that sort as arcs do.
    pub(super) fn key(self) -> u64 {
        u64::from(self.middle) << 31 | u64::from(self.end)
    }

    pub(super) fn from_key(key: u64, count: i64) -> Self {
        Self { middle: (key >> 31) as Vertex, end: key as Vertex & (Vertex::MAX >> 1), count }
    }
}

/// A sorted run of arcs, and a batch of updates that wait to be merged in.
///
/// An arc's *place* is its middle above `end_bits` bits of its end. The run holds each place's
/// distance from the one before. A zero comes between, with a new count, where the count changes.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    /// Whether copies are counted. If not, every count is 1.
    counting: bool,
    /// A merge frees each page as it goes, so the run is never held twice.
    pages: Vec<Vec<u8>>,
    len: u64,
    end_bits: u32,
    /// Twice the key, plus one for a deletion.
    waiting: Vec<u64>,
}

impl Sample {
    pub(super) fn new(counting: bool) -> Self {
        Self { counting, pages: Vec::new(), len: 0, end_bits: 0, waiting: Vec::new() }
    }

    /// The number of arcs in the run.
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub(super) fn push(&mut self, middle: Vertex, end: Vertex, op: Op) {
        self.waiting.push(Arc { middle, end, count: 0 }.key() << 1 | op as u64);
    }

    /// Whether enough updates wait to pay for a merge: half a byte for each arc in the run.
    #[inline]
    pub(super) fn is_due(&self, least: u64) -> bool {
        self.waiting.len() as u64 >= least.max(self.len / 16)
    }

    /// The waiting updates, sorted.
    pub(super) fn waiting(&self) -> Vec<u64> {
        let mut waiting = self.waiting.clone();
        waiting.sort_unstable();
        waiting
    }

    /// The run.
    pub(super) fn arcs(&self) -> impl Iterator<Item = Arc> + Clone {
        Unpacked::new(self.pages.iter().map(Vec::as_slice), self.end_bits)
    }

    /// Merges the waiting updates into the run, and leaves out the arcs that `keep` refuses.
    pub(super) fn merge(&mut self, mut keep: impl FnMut(Arc) -> bool) {
        self.waiting.sort_unstable();
        let run = Unpacked::new(std::mem::take(&mut self.pages).into_iter(), self.end_bits);
        let ends = arcs_of(&self.waiting).fold(0, |bits, arc| bits | arc.end);
        self.end_bits = self.end_bits.max(Vertex::BITS - ends.leading_zeros());
        let (mut pages, mut page) = (Vec::new(), Vec::new());
        let (mut last, mut len) = (Cursor::START, 0);
        for arc in sum(run, arcs_of(&self.waiting)).filter(|&arc| arc.count != 0 && keep(arc)) {
            let place = u64::from(arc.middle) << self.end_bits | u64::from(arc.end);
            last.write(place, if self.counting { arc.count } else { 1 }, &mut page);
            len += 1;
            if page.len() >= PAGE_BYTES {
                pages.push(page.clone());
                page.clear();
            }
        }
        pages.push(page.clone());
        (self.pages, self.len) = (pages, len);
        self.waiting.clear();
    }

    pub(super) fn state_bytes(&self) -> usize {
        self.pages.iter().map(Vec::len).sum::<usize>() + size_of_val(&*self.waiting)
    }
}

/// The arcs that waiting updates stand for.
pub(super) fn arcs_of(waiting: &[u64]) -> impl Iterator<Item = Arc> + Clone {
    waiting.iter().map(|&update| Arc::from_key(update >> 1, 1 - 2 * (update & 1) as i64))
}

/// Sorted, distinct arcs and some more sorted arcs, with the copies of each added up.
pub(super) fn sum<A, B>(mut run: A, mut more: B) -> Sum<A, B>
where
    A: Iterator<Item = Arc>,
    B: Iterator<Item = Arc>,
{
    Sum { next: (run.next(), more.next()), run, more }
}

#[derive(Clone)]
pub(super) struct Sum<A, B> {
    /// The arcs that were taken from `run` and from `more`, and not yet given.
    next: (Option<Arc>, Option<Arc>),
    run: A,
    more: B,
}

impl<A: Iterator<Item = Arc>, B: Iterator<Item = Arc>> Iterator for Sum<A, B> {
    type Item = Arc;

    #[inline(always)]
    fn next(&mut self) -> Option<Arc> {
        let limit = self.next.1.map_or(u64::MAX, Arc::key);
        let mut sum = match self.next.0 {
            Some(arc) if arc.key() <= limit => {
                self.next.0 = self.run.next();
                arc
            }
            _ => Arc { count: 0, ..self.next.1? },
        };
        while let Some(copy) = self.next.1.filter(|copy| copy.key() == sum.key()) {
            (sum.count, self.next.1) = (sum.count.saturating_add(copy.count), self.more.next());
        }
        Some(sum)
    }
}

/// The last arc that was packed or unpacked.
#[derive(Clone, Copy)]
struct Cursor {
    place: u64,
    count: i64,
}

impl Cursor {
    /// One before place 0, so that no distance is zero.
    const START: Self = Self { place: u64::MAX, count: 1 };

    #[inline(always)]
    fn write(&mut self, place: u64, count: i64, out: &mut Vec<u8>) {
        if count != self.count {
            out.push(0);
            put(zigzag(count), out);
        }
        put(place.wrapping_sub(self.place), out);
        *self = Self { place, count };
    }
}

/// Seven bits a byte, lowest first.
#[inline]
fn put(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

fn unzigzag(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}

/// The arcs of a run, from its pages, which may be borrowed or owned.
#[derive(Clone)]
struct Unpacked<I: Iterator> {
    pages: I,
    page: I::Item,
    offset: usize,
    last: Cursor,
    end_bits: u32,
}

impl<I: Iterator<Item: AsRef<[u8]> + Default>> Unpacked<I> {
    fn new(pages: I, end_bits: u32) -> Self {
        Self { pages, page: Default::default(), offset: 0, last: Cursor::START, end_bits }
    }

    #[inline]
    fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = *self.page.as_ref().get(self.offset)?;
            self.offset += 1;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }
}

impl<I: Iterator<Item: AsRef<[u8]> + Default>> Iterator for Unpacked<I> {
    type Item = Arc;

    #[inline(always)]
    fn next(&mut self) -> Option<Arc> {
        if self.offset == self.page.as_ref().len() {
            (self.page, self.offset) = (self.pages.next()?, 0);
        }
        let mut distance = self.number()?;
        if distance == 0 {
            self.last.count = unzigzag(self.number()?);
            distance = self.number()?;
        }
        self.last.place = self.last.place.wrapping_add(distance);
        let Cursor { place, count } = self.last;
        let end = place & ((1 << self.end_bits) - 1);
        Some(Arc { middle: (place >> self.end_bits) as Vertex, end: end as Vertex, count })
    }
}

impl Wire for Sample {
    fn write(&self, out: &mut Vec<u8>) {
        (self.counting, (self.len, self.end_bits)).write(out);
        self.pages.write(out);
        self.waiting.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let ((counting, (len, end_bits)), (pages, waiting)) = Wire::read(input)?;
        let sample = Self { counting, pages, len, end_bits, waiting };
        let valid = end_bits < Vertex::BITS
            && sample.arcs().count() as u64 == len
            && sample.arcs().is_sorted_by(|a, b| a.key() < b.key());
        if valid { Ok(sample) } else { Err(Malformed("the sample is not a sorted run of edges")) }
    }
}
