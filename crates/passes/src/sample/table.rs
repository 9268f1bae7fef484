//! The table that counts the updates of every key below a threshold, and lowers the threshold to
//! stay within its room.
//!
//! Each shard is a log. Updates are appended, which is sequential, and when the log is full those
//! of one key are added up, which happens within the cache. An insertion and its deletion have the
//! same priority, so the keys that are left at the end are a true sample of the final graph.

use graphsketch_model::Seed;

use super::sink::{MOST_SHARDS, Sink};
use crate::key::{Entry, KeyHash, reduce};
use crate::{Error, threads};

/// Shards are no smaller than this, so that they all fill at about the same time.
const LEAST_SHARD: usize = 1024;
/// The entries that a shard starts with.
const FIRST_STRIDE: usize = 256;
/// A full shard that stays fuller than this after compacting lowers the threshold.
const CROWDED: f64 = 0.8;
/// How full it is meant to be afterwards. The rest is what it can take before compacting again.
pub(super) const RELIEVED: f64 = 0.7;

pub(super) struct Table<const W: usize> {
    /// The shards, end to end, each of `stride` entries. One allocation is returned to the system
    /// whole, and becomes the sample without a copy.
    entries: Vec<Entry<W>>,
    stride: usize,
    shards: Vec<Shard>,
    order: Order,
}

/// What all the shards know of priorities.
#[derive(Clone, Copy)]
struct Order {
    hash: KeyHash,
    /// No key has a lower priority.
    floor: u64,
    /// An odd number that spreads priorities over an index. It affects no result, so it is drawn
    /// afresh, and no input can be built to collide.
    spread: u64,
}

#[derive(Clone, Copy)]
struct Shard {
    len: usize,
    /// The first so many entries have distinct keys.
    compacted: usize,
    threshold: u64,
    overflowed: bool,
}

impl<const W: usize> Table<W> {
    /// A table for the priorities from `floor` up to `threshold`, which expects `room` entries.
    pub(super) fn new(hash: KeyHash, floor: u64, threshold: u64, room: usize) -> Self {
        let count = (room / LEAST_SHARD).clamp(1, MOST_SHARDS);
        let stride = (room / count).min(FIRST_STRIDE);
        let mut entries = Vec::new();
        // This takes only addresses, and saves copying later. Growing works without it.
        let _ = entries.try_reserve_exact(room);
        entries.resize(count * stride, Entry::ZERO);
        let shards = vec![Shard { len: 0, compacted: 0, threshold, overflowed: false }; count];
        let order = Order { hash, floor, spread: Seed::random().get() | 1 };
        Self { entries, stride, shards, order }
    }

    pub(super) fn shards(&self) -> usize {
        self.shards.len()
    }

    pub(super) fn capacity(&self) -> usize {
        self.entries.len()
    }

    /// Every update of every key below this priority has been counted.
    pub(super) fn threshold(&self) -> u64 {
        self.shards.iter().map(|shard| shard.threshold).min().unwrap_or(0)
    }

    /// Takes the entries of sorted sinks, within a size of `room` entries.
    pub(super) fn add(&mut self, sinks: &[Sink<W>], room: usize) {
        self.fit(sinks, (room / self.shards.len()).max(2));
        let order = self.order;
        self.for_each_shard(sinks.iter().map(Sink::len).sum(), &|index, shard, log| {
            for sink in sinks {
                let mut rest = sink.of_shard(index);
                while !rest.is_empty() {
                    if shard.len == log.len() {
                        shard.compact(log, order, log.len());
                    }
                    let (now, later) = rest.split_at(rest.len().min(log.len() - shard.len));
                    log[shard.len..][..now.len()].copy_from_slice(now);
                    shard.len += now.len();
                    rest = later;
                }
            }
        });
    }

    /// Grows the shards towards `most` entries if the sinks' would not fit, or shrinks them to it.
    fn fit(&mut self, sinks: &[Sink<W>], most: usize) {
        if most < self.stride {
            // Room is shrinking as vertices turn up, so leave some for those to come.
            let stride = most - most / 16;
            self.compact(stride);
            self.set_stride(stride);
        } else if most > self.stride + self.stride / 16 && self.demand(sinks) > self.stride {
            self.compact(usize::MAX);
            let demand = self.demand(sinks);
            if demand > self.stride / 2 {
                self.set_stride(most.min(4 * demand));
            }
        }
    }

    /// The entries that the fullest shard would have with those of the sinks. One that is far above
    /// the rest has many updates of few keys, and needs compacting rather than room.
    fn demand(&self, sinks: &[Sink<W>]) -> usize {
        let incoming = |index| sinks.iter().map(|sink| sink.of_shard(index).len()).sum::<usize>();
        let demands = self.shards.iter().enumerate().map(|(i, shard)| shard.len + incoming(i));
        let (sum, largest) = demands.fold((0, 0), |(sum, most), it| (sum + it, most.max(it)));
        largest.min(2 * sum / self.shards.len() + FIRST_STRIDE)
    }

    fn set_stride(&mut self, stride: usize) {
        let (old, len) = (std::mem::replace(&mut self.stride, stride), self.shards.len() * stride);
        let moves = self.shards.iter().enumerate().map(|(i, it)| (i * old..i * old + it.len, i));
        if stride > old {
            self.entries.reserve_exact(len - self.entries.len());
            self.entries.resize(len, Entry::ZERO);
            moves.rev().for_each(|(from, index)| self.entries.copy_within(from, index * stride));
        } else {
            moves.for_each(|(from, index)| self.entries.copy_within(from, index * stride));
            self.entries.truncate(len);
            self.entries.shrink_to_fit();
        }
    }

    fn compact(&mut self, limit: usize) {
        let (order, size) = (self.order, self.shards.iter().map(|shard| shard.len).sum());
        self.for_each_shard(size, &|_, shard, log| shard.compact(log, order, limit));
    }

    fn for_each_shard(&mut self, size: usize, work: &ShardWork<'_, W>) {
        let threshold = self.threshold();
        let shards = self.shards.iter_mut().zip(self.entries.chunks_mut(self.stride));
        threads::for_each(shards.enumerate(), size, |(index, (shard, log))| {
            shard.threshold = threshold;
            work(index, shard, log);
        });
    }

    /// The keys below the threshold whose updates do not cancel.
    pub(super) fn into_entries(mut self) -> Result<Vec<Entry<W>>, Error> {
        self.compact(usize::MAX);
        if self.shards.iter().any(|shard| shard.overflowed) {
            return Err(Error::TooManyCopies);
        }
        Ok(close_gaps(self.entries, self.stride, self.shards.iter().map(|shard| shard.len)))
    }
}

type ShardWork<'a, const W: usize> = dyn Fn(usize, &mut Shard, &mut [Entry<W>]) + Sync + 'a;

/// Joins the first entries of every `stride`, as many as `lens` says, and frees the rest.
pub(super) fn close_gaps<const W: usize>(
    mut entries: Vec<Entry<W>>,
    stride: usize,
    lens: impl Iterator<Item = usize>,
) -> Vec<Entry<W>> {
    let mut end = 0;
    for (index, len) in lens.enumerate() {
        entries.copy_within(index * stride..index * stride + len, end);
        end += len;
    }
    entries.truncate(end);
    entries.shrink_to_fit();
    entries
}

impl Shard {
    /// Leaves one entry for each key that is below the threshold and not cancelled, and lowers the
    /// threshold if those crowd a log of `limit` entries.
    fn compact<const W: usize>(&mut self, log: &mut [Entry<W>], order: Order, limit: usize) {
        let mut live = self.add_up(log, order);
        loop {
            let crowded = live as f64 > CROWDED * limit as f64;
            if crowded {
                let share = RELIEVED * limit as f64 / live as f64;
                let width = (self.threshold - order.floor) as f64 * share;
                self.threshold = order.floor + width as u64;
            }
            if live < self.len || crowded {
                self.retain(log, order);
            }
            if !crowded {
                self.compacted = self.len;
                return;
            }
            live = self.len;
        }
    }

    /// Moves each key's sum into one of its entries, and returns how many entries are live: below
    /// the threshold and not cancelled.
    fn add_up<const W: usize>(&mut self, log: &mut [Entry<W>], order: Order) -> usize {
        let (old, new) = log[..self.len].split_at_mut(self.compacted);
        let mut index = Index::new(new.len(), order.spread);
        let mut merge = |into: &mut Entry<W>, from: Entry<W>| {
            let (count, overflowed) = into.count.overflowing_add(from.count);
            (into.count, into.check) = (count, into.check.wrapping_add(from.check));
            self.overflowed |= overflowed;
        };
        let mut len = 0;
        for position in 0..new.len() {
            let entry = new[position];
            let priority = order.hash.priority(entry.key);
            if priority < self.threshold {
                match index.find(priority, |first| new[first].key == entry.key) {
                    Ok(first) => merge(&mut new[first], entry),
                    Err(slot) => {
                        index.insert(priority, slot, len);
                        new[len] = entry;
                        len += 1;
                    }
                }
            }
        }
        // Most old keys have no new update, which the index's filter tells without a probe.
        let mut live = 0;
        for entry in old {
            let priority = order.hash.priority(entry.key);
            live += usize::from(priority < self.threshold);
            if index.may_have(priority)
                && priority < self.threshold
                && let Ok(same) = index.find(priority, |other| new[other].key == entry.key)
            {
                merge(&mut new[same], std::mem::replace(entry, Entry::ZERO));
                live -= 1;
            }
        }
        self.len = self.compacted + len;
        live + new[..len].iter().filter(|entry| !entry.is_cancelled()).count()
    }

    fn retain<const W: usize>(&mut self, log: &mut [Entry<W>], order: Order) {
        let mut len = 0;
        for position in 0..self.len {
            let entry = log[position];
            log[len] = entry;
            let sampled = order.hash.priority(entry.key) < self.threshold;
            len += usize::from(sampled & !entry.is_cancelled());
        }
        self.len = len;
    }
}

/// Finds entries by their priorities: open addressing, with a filter of bits in front.
struct Index {
    /// One more than an entry's position, or 0.
    slots: Vec<u32>,
    filter: Vec<u32>,
    spread: u64,
}

impl Index {
    /// For so many entries. It takes 16 bytes for each, and its filter lets 1 in 32 others through.
    fn new(entries: usize, spread: u64) -> Self {
        Self { slots: vec![0; 3 * entries + 1], filter: vec![0; entries + 1], spread }
    }

    #[inline(always)]
    fn bit(&self, priority: u64) -> (usize, u32) {
        let bit = reduce(priority.wrapping_mul(self.spread), 32 * self.filter.len());
        (bit / 32, 1 << (bit % 32))
    }

    #[inline(always)]
    fn may_have(&self, priority: u64) -> bool {
        let (word, bit) = self.bit(priority);
        self.filter[word] & bit != 0
    }

    /// The position that `matches`, or else the slot in which to insert.
    #[inline(always)]
    fn find(&self, priority: u64, matches: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mut slot = reduce(priority.wrapping_mul(self.spread), self.slots.len());
        while let Some(position) = (self.slots[slot] as usize).checked_sub(1) {
            if matches(position) {
                return Ok(position);
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        Err(slot)
    }

    #[inline(always)]
    fn insert(&mut self, priority: u64, slot: usize, position: usize) {
        let (word, bit) = self.bit(priority);
        self.filter[word] |= bit;
        self.slots[slot] = position as u32 + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::key::PRIORITIES;

    #[test]
    fn a_count_that_overflows_is_an_error() {
        let table_with = |count| {
            let mut table = Table::<1>::new(KeyHash::new(Seed::new(1)), 0, PRIORITIES, 8);
            table.entries[..2].fill(Entry { key: [1], count, check: 1 });
            table.shards[0].len = 2;
            table.into_entries()
        };
        assert_eq!(table_with((1 << 30) - 1).unwrap()[0].count, i32::MAX - 1);
        assert!(matches!(table_with(1 << 30), Err(Error::TooManyCopies)));
    }
}
