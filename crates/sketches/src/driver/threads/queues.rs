//! The blocks that wait to be applied.
//!
//! Applying all of them at once would leave the buffers half empty on average. So the shards are
//! split among a few queues, and only the fullest is applied at a time. The queues then take turns,
//! and in the same memory a state gets 1.8 times as many entries each time that it is fetched.

use super::address::QUEUES;
use super::block::Block;

pub(super) struct Queues<Entry> {
    /// Each is in stream order.
    queues: [Vec<Block<Entry>>; QUEUES],
    bytes: [usize; QUEUES],
    /// Applied blocks, kept for their allocations.
    spares: Vec<Block<Entry>>,
}

impl<Entry> Default for Queues<Entry> {
    fn default() -> Self {
        Self { queues: Default::default(), bytes: [0; _], spares: Vec::new() }
    }
}

impl<Entry: Copy> Queues<Entry> {
    pub(super) fn bytes(&self) -> usize {
        self.bytes.iter().sum()
    }

    /// The same with the spares.
    pub(super) fn allocated_bytes(&self) -> usize {
        self.bytes() + self.spares.iter().map(Block::bytes).sum::<usize>()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.queues.iter().all(Vec::is_empty)
    }

    /// The bytes of the latest records, or 0 if they were not packed.
    pub(super) fn record_bytes(&self) -> usize {
        self.queues.iter().find_map(|queue| queue.last()).map_or(0, |block| block.packed.width())
    }

    /// A block for each queue, to be filled and pushed.
    pub(super) fn spares(&mut self) -> [Block<Entry>; QUEUES] {
        std::array::from_fn(|_| self.spares.pop().unwrap_or_default())
    }

    pub(super) fn push(&mut self, blocks: [Block<Entry>; QUEUES]) {
        for (index, block) in blocks.into_iter().enumerate() {
            self.bytes[index] += block.bytes();
            self.queues[index].push(block);
        }
    }

    /// Marks so many of the queues, from the fullest down.
    pub(super) fn fullest(&self, count: usize) -> [bool; QUEUES] {
        let key = |index: usize| (self.bytes[index], index);
        std::array::from_fn(|index| (0..QUEUES).filter(|&it| key(it) > key(index)).count() < count)
    }

    /// The blocks that have a shard's entries.
    pub(super) fn of_shard(&self, shard: usize) -> &[Block<Entry>] {
        &self.queues[shard % QUEUES]
    }

    /// Empties the marked queues.
    pub(super) fn clear(&mut self, marked: [bool; QUEUES]) {
        for index in (0..QUEUES).filter(|&index| marked[index]) {
            self.spares.append(&mut self.queues[index]);
            self.bytes[index] = 0;
        }
    }
}
