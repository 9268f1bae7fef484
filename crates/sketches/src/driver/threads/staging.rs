//! Sorts the records of a slice of the stream by shard, without counting them first.
//!
//! Each shard's records go to a *run* whose room is guessed from the slice before. If one outgrows
//! its room, the attempt has at least counted them, and a second one has room for all.

use graphsketch_model::Vertex;
use graphsketch_primitives::cells::Kernel;

use super::address::{QUEUES, SHARDS, locate};
use super::records::{GROUP, NARROWEST, Records, WIDEST, fits, number_bits};
use crate::columns::Columns;

/// What a run gets beyond one and a half times its last size. With it, a run of random length
/// outgrows its room about once in 100,000 times.
const SPARE_BYTES: u32 = 160;
/// Records that vector code makes before they are scattered.
const ENCODED_TOGETHER: usize = 256;

pub(super) struct Staging {
    /// It only grows, as the ids in a stream do.
    width: usize,
    largest: Vertex,
    /// The runs, and after them room for one to grow by all the records so far.
    area: Vec<u8>,
    /// Where each run starts in the area, and where the last one's room ends.
    starts: [u32; SHARDS + 1],
    /// Where each run ends.
    ends: [u32; SHARDS],
    bytes: usize,
}

impl Default for Staging {
    fn default() -> Self {
        let (starts, ends) = ([0; SHARDS + 1], [0; SHARDS]);
        Self { width: NARROWEST, largest: 0, area: Vec::new(), starts, ends, bytes: 0 }
    }
}

impl Staging {
    /// Sorts the entries that `route` gives for the pieces 0, 1 and so on. Returns the largest of
    /// their vertices, if every entry fits a record.
    pub(super) fn sort(
        &mut self,
        route: &dyn Fn(usize, &mut Columns) -> Option<usize>,
    ) -> Option<Vertex> {
        let mut columns = Columns::new();
        'attempt: loop {
            self.restart();
            for piece in 0.. {
                let Some(count) = route(piece, &mut columns) else { break };
                let (vertices, numbers) =
                    (columns.vertices.get(..count)?, &columns.numbers[..count]);
                if !self.push(vertices, numbers) {
                    self.widen(vertices, numbers)?;
                    continue 'attempt;
                }
            }
            // A record is written as a whole word.
            let has_room = |(end, next): (&u32, &u32)| end + size_of::<u64>() as u32 <= *next;
            if self.ends.iter().zip(&self.starts[1..]).all(has_room) {
                return Some(self.largest);
            }
        }
    }

    /// Copies the runs of a queue's shards to `records`, and returns where each ends there.
    pub(super) fn copy(&self, queue: usize, records: &mut Records) -> [u32; SHARDS / QUEUES] {
        let run = |shard: usize| self.starts[shard] as usize..self.ends[shard] as usize;
        let bytes = |shard| self.area.get(run(shard)).unwrap_or_default();
        records.join((self.width, locate(self.largest).1), queue, bytes)
    }

    /// Starts an attempt, with a little more room for each run than it took in the last one.
    fn restart(&mut self) {
        let mut start = 0;
        for (old_start, end) in self.starts.iter_mut().zip(&mut self.ends) {
            let bytes = *end - *old_start;
            (*old_start, *end) = (start, start);
            start += bytes + bytes / 2 + SPARE_BYTES;
        }
        (self.starts[SHARDS], self.largest, self.bytes) = (start, 0, 0);
    }

    /// Appends a record for each vertex and number, unless one is too large for the width.
    fn push(&mut self, vertices: &[Vertex], numbers: &[u32]) -> bool {
        Kernel::best().call(
            #[inline(always)]
            || {
                let (largest, number) = bounds(vertices, numbers);
                if !fits(self.width, locate(largest).1, number) {
                    return false;
                }
                self.largest = self.largest.max(largest);
                self.bytes += vertices.len() * self.width;
                let room = self.starts[SHARDS] as usize + self.bytes;
                self.area.resize(room.max(self.area.len()), 0);
                let shift = number_bits(self.width);
                if self.width <= size_of::<u32>() {
                    self.scatter(vertices, numbers, |slot, it| (slot << shift | it).to_le_bytes());
                } else {
                    let record = |slot, it| u64::from(slot) << shift | u64::from(it);
                    self.scatter(vertices, numbers, |slot, it| record(slot, it).to_le_bytes());
                }
                true
            },
        )
    }

    /// Appends each record to its run as a whole `WORD`, of which the next overwrites the excess.
    #[inline(always)]
    fn scatter<const WORD: usize>(
        &mut self,
        vertices: &[Vertex],
        numbers: &[u32],
        record: impl Fn(u32, u32) -> [u8; WORD],
    ) {
        let (area, ends, width) = (self.area.as_mut_slice(), &mut self.ends, self.width as u32);
        let (mut shards, mut records) = ([0; ENCODED_TOGETHER], [[0; WORD]; ENCODED_TOGETHER]);
        let mut take = |shard: u8| {
            let place = ends[usize::from(shard)];
            ends[usize::from(shard)] = place.wrapping_add(width);
            place as usize
        };
        let pieces = vertices.chunks(ENCODED_TOGETHER).zip(numbers.chunks(ENCODED_TOGETHER));
        for (vertices, numbers) in pieces {
            let (shards, records) = (&mut shards[..vertices.len()], &mut records[..numbers.len()]);
            for (i, (&vertex, &number)) in vertices.iter().zip(numbers).enumerate() {
                let (shard, slot) = locate(vertex);
                (shards[i], records[i]) = (shard as u8, record(slot, number));
            }
            let (shards, records) = (shards.as_chunks::<GROUP>(), records.as_chunks::<GROUP>());
            for (&[a, b, c, d], records) in shards.0.iter().zip(records.0) {
                let places = [take(a), take(b), take(c), take(d)];
                for i in 0..GROUP {
                    area[places[i]..places[i] + WORD].copy_from_slice(&records[i]);
                }
            }
            for (&shard, record) in shards.1.iter().zip(records.1) {
                area[take(shard)..][..WORD].copy_from_slice(record);
            }
        }
    }

    /// Takes on a width that these vertices and numbers fit, if there is one.
    fn widen(&mut self, vertices: &[Vertex], numbers: &[u32]) -> Option<()> {
        let (largest, number) = bounds(vertices, numbers);
        self.width = (self.width..=WIDEST).find(|&width| fits(width, locate(largest).1, number))?;
        Some(())
    }
}

/// The largest vertex and the largest number.
#[inline(always)]
fn bounds(vertices: &[Vertex], numbers: &[u32]) -> (Vertex, u32) {
    let largest = |words: &[u32]| words.iter().fold(0, |most, &word| word.max(most));
    (largest(vertices), largest(numbers))
}
