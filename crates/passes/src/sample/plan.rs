//! How a question's memory is divided between its own state, the sinks and the sample.

use graphsketch_model::ByteSize;

use super::sink::Sink;
use super::source::Size;
use crate::Error;
use crate::kernel::RUN;
use crate::key::Entry;

/// The sample's room on a graph of few vertices: 4 MiB without weights.
pub(crate) const SMALL_ROOM: usize = 1 << 18;
/// No budget leaves less room than this.
const LEAST_ROOM: usize = 64;
/// Nor less than this share of the usual room for each kept edge, which bounds the passes.
const LEAST_SHARE: f64 = 1.0 / 8.0;
/// The index with which a thread compacts a shard is as large as the shard. This allows for eight
/// threads on a table of 256 shards.
const INDEX_SHARE: f64 = 1.0 / 32.0;

/// The most sinks, and so the most threads that can filter a batch.
const MOST_SINKS: usize = 32;
/// The most entries in a sink. All the sinks of an unweighted question take 2 MiB.
const LARGEST_SINK: usize = 1 << 12;
/// The sinks take at most this share of a budget.
const SINKS_SHARE: u64 = 8;

/// What a question asks of memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// The bytes that the question holds for each vertex, beside the sample.
    pub bytes_per_vertex: f64,
    /// The bytes that it needs for each entry of a sample, beside the entry.
    pub bytes_per_entry: f64,
    /// The bytes that it holds beside those, for the edges that it has gathered.
    pub held_bytes: f64,
    /// The most edges that it keeps for each vertex.
    pub kept_per_vertex: f64,
    /// The bytes that it holds for each of those.
    pub bytes_per_kept: f64,
    /// The sample's room, in entries for each edge that may be kept, unless a budget allows less.
    pub room_per_kept: f64,
    /// The room on a graph of few vertices, unless a budget allows less.
    pub least_room: usize,
}

/// The number of sinks, and the entries that each holds.
pub(super) fn sinks<const W: usize>(budget: Option<ByteSize>) -> (usize, usize) {
    let bytes = budget.map_or(u64::MAX, |budget| budget.bytes() / SINKS_SHARE);
    let count = (bytes / sink_bytes::<W>(LARGEST_SINK / 4)).clamp(1, MOST_SINKS as u64);
    let each = (bytes / count).saturating_sub(sink_bytes::<W>(0)) / (entry_bytes::<W>() + 1);
    (count as usize, each.clamp(RUN as u64, LARGEST_SINK as u64) as usize)
}

fn entry_bytes<const W: usize>() -> u64 {
    size_of::<Entry<W>>() as u64
}

fn sink_bytes<const W: usize>(entries: usize) -> u64 {
    size_of::<Sink<W>>() as u64 + entries as u64 * (entry_bytes::<W>() + 1)
}

impl Plan {
    /// The plan of a question that keeps no more than a forest.
    pub(crate) fn new(bytes_per_vertex: f64, room_per_kept: f64) -> Self {
        Self {
            bytes_per_vertex,
            bytes_per_entry: 0.0,
            held_bytes: 0.0,
            kept_per_vertex: 1.0,
            bytes_per_kept: 0.0,
            room_per_kept,
            least_room: SMALL_ROOM,
        }
    }

    pub(crate) fn keeping(self, kept_per_vertex: f64, bytes_per_kept: f64) -> Self {
        Self { kept_per_vertex, bytes_per_kept, ..self }
    }

    /// The most edges that are kept. There cannot be more than updates, but a question has room
    /// for a forest however few those are so far.
    fn kept(&self, size: Size) -> f64 {
        let vertices = f64::from(size.vertices);
        (self.kept_per_vertex * vertices).min(vertices.max(size.updates as f64))
    }

    /// The bytes of the question's state and of a sample of so many entries.
    pub(super) fn state_bytes<const W: usize>(&self, size: Size, entries: usize) -> u64 {
        let sample = entries as f64 * self.per_entry::<W>();
        let kept = self.bytes_per_kept * self.kept(size) + self.held_bytes;
        (self.bytes_per_vertex * f64::from(size.vertices) + kept + sample).ceil() as u64
    }

    fn per_entry<const W: usize>(&self) -> f64 {
        entry_bytes::<W>() as f64 * (1.0 + INDEX_SHARE) + self.bytes_per_entry
    }

    /// The most entries that a sample may have.
    pub(super) fn room<const W: usize>(
        &self,
        size: Size,
        budget: Option<ByteSize>,
    ) -> Result<usize, Error> {
        let scaled = self.room_per_kept * self.kept(size);
        let usual = (scaled as usize).max(self.least_room);
        let Some(budget) = budget else { return Ok(usual) };
        let in_sinks = |budget| {
            let (count, entries) = sinks::<W>(Some(budget));
            count as u64 * sink_bytes::<W>(entries)
        };
        let held = |entries| self.state_bytes::<W>(size, entries).saturating_add(size.stream_bytes);
        let least = ((scaled * LEAST_SHARE) as usize).max(LEAST_ROOM);
        let Some(spare) = budget.bytes().checked_sub(held(least).saturating_add(in_sinks(budget)))
        else {
            // A larger budget has larger sinks, but they stay within their share of it.
            let for_sinks = (held(least) / (SINKS_SHARE - 1) + 1)
                .clamp(in_sinks(ByteSize::new(0)), in_sinks(ByteSize::new(u64::MAX)));
            let needed = ByteSize::new(held(least).saturating_add(for_sinks));
            return Err(Error::TooLittleMemory { vertices: size.vertices, needed, budget });
        };
        Ok(usual.min(least.saturating_add((spare as f64 / self.per_entry::<W>()) as usize)))
    }
}
