//! Numbered blocks: the lowest in memory, the others in a file.
//!
//! Transfers are positioned reads and writes, not a memory map, whose pages would count as
//! resident. Each block has its own I/O thread, so its transfers happen in the order asked.

mod device;
mod space;
mod transfer;

use std::io;
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, bounded};
use graphsketch_primitives::parallel::lock;

pub use self::device::Device;
pub(crate) use self::device::Medium;
use self::space::Space;
pub(crate) use self::transfer::{Address, Buffer};
use self::transfer::{CHECKSUM_BYTES, Transfers};
use crate::Error;

/// What direct I/O asks of addresses, offsets and lengths, on any common disk.
pub(crate) const ALIGNMENT: usize = 4096;
/// Transfers that may wait for one thread.
const QUEUE: usize = 2;
/// What a block in memory takes beside its bytes.
const SLOT_BYTES: usize = 128;

/// What a [`Disk`](crate::Disk) has moved and what it holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// Blocks read from the scratch file.
    pub blocks_read: u64,
    /// Blocks written to it.
    pub blocks_written: u64,
    /// The bytes in blocks now, in the file or in memory.
    pub stored_bytes: u64,
    /// The most that they have been.
    pub peak_stored_bytes: u64,
}

impl Usage {
    /// Blocks read and written.
    pub fn transfers(&self) -> u64 {
        self.blocks_read + self.blocks_written
    }
}

enum Job {
    Write(Address, Buffer),
    Read(Address, Buffer, Sender<Result<Buffer, Error>>),
}

/// A block that has been asked for.
pub(crate) enum Coming {
    Here(Result<Buffer, Error>),
    Awaited(Receiver<Result<Buffer, Error>>),
}

/// The blocks that stay in memory, which are those below `limit`.
#[derive(Default)]
struct Resident {
    blocks: Vec<Option<(Address, Buffer)>>,
    limit: usize,
}

pub(crate) struct Store {
    transfers: Arc<Transfers>,
    queues: Vec<Sender<Job>>,
    threads: Vec<JoinHandle<()>>,
    space: Mutex<Space>,
    resident: Mutex<Resident>,
    owners: AtomicU64,
    stored: AtomicU64,
    peak: AtomicU64,
}

impl Store {
    pub(crate) fn new(
        medium: Medium,
        block: usize,
        alignment: usize,
        thread_count: usize,
    ) -> Result<Self, Error> {
        let (failure, spare, reads, writes) = Default::default();
        let most_spare = 2 + QUEUE * thread_count;
        let transfers =
            Transfers { medium, block, alignment, failure, spare, most_spare, reads, writes };
        let transfers = Arc::new(transfers);
        let (mut queues, mut threads) = (Vec::new(), Vec::new());
        for _ in 0..thread_count {
            let ((queue, jobs), shared) = (bounded(QUEUE), transfers.clone());
            let thread = thread::Builder::new().name("graphsketch-io".into());
            let thread = thread.spawn(move || serve(&shared, &jobs));
            threads.push(thread.map_err(|e| transfers.medium.failure("start a thread for", e))?);
            queues.push(queue);
        }
        let (space, resident, owners, stored, peak) = Default::default();
        Ok(Self { transfers, queues, threads, space, resident, owners, stored, peak })
    }

    pub(crate) fn block(&self) -> usize {
        self.transfers.block
    }

    /// The bytes that a block holds.
    pub(crate) fn capacity(&self) -> usize {
        self.block() - CHECKSUM_BYTES
    }

    pub(crate) fn threads(&self) -> usize {
        self.queues.len()
    }

    pub(crate) fn usage(&self) -> Usage {
        let (blocks_read, blocks_written) = self.transfers.counts();
        let [stored_bytes, peak_stored_bytes] = [&self.stored, &self.peak].map(|n| n.load(Relaxed));
        Usage { blocks_read, blocks_written, stored_bytes, peak_stored_bytes }
    }

    pub(crate) fn new_owner(&self) -> u64 {
        self.owners.fetch_add(1, Relaxed)
    }

    pub(crate) fn buffer(&self) -> Buffer {
        self.transfers.buffer()
    }

    pub(crate) fn recycle(&self, buffer: Buffer) {
        self.transfers.recycle(buffer);
    }

    pub(crate) fn allocate(&self, wanted: u64) -> Range<u64> {
        lock(&self.space).take(wanted)
    }

    /// Frees blocks that hold so many bytes.
    pub(crate) fn free(&self, blocks: Range<u64>, bytes: u64) {
        let mut resident = lock(&self.resident);
        let slots = resident.blocks.iter_mut().take(blocks.end as usize);
        slots.skip(blocks.start as usize).for_each(|slot| *slot = None);
        self.stored.fetch_sub(bytes, Relaxed);
        lock(&self.space).give(blocks);
    }

    /// Keeps at most `bytes` of blocks in memory from now on, and moves the rest to the file.
    pub(crate) fn keep_resident(&self, bytes: usize) -> Result<(), Error> {
        let mut resident = lock(&self.resident);
        resident.limit = bytes / self.slot_bytes();
        let limit = resident.limit.min(resident.blocks.len());
        resident.blocks.drain(limit..).flatten().for_each(|(at, buffer)| self.send(at, buffer));
        resident.blocks.shrink_to_fit();
        self.transfers.check()
    }

    /// As [`keep_resident`](Self::keep_resident), if that moves any block. Tells whether it did.
    pub(crate) fn keep_fewer(&self, bytes: usize) -> Result<bool, Error> {
        let fewer = bytes / self.slot_bytes() < lock(&self.resident).blocks.len();
        if fewer { self.keep_resident(bytes).map(|()| true) } else { Ok(false) }
    }

    fn slot_bytes(&self) -> usize {
        self.block() + self.transfers.alignment + SLOT_BYTES
    }

    /// Starts writing a block. A failure may be reported by any later call, and is by its read.
    pub(crate) fn write(&self, at: Address, buffer: Buffer) -> Result<(), Error> {
        let length = at.length as u64;
        self.peak.fetch_max(self.stored.fetch_add(length, Relaxed) + length, Relaxed);
        let (mut resident, slot) = (lock(&self.resident), at.block as usize);
        if slot < resident.limit {
            if slot >= resident.blocks.len() {
                resident.blocks.resize_with(slot + 1, || None);
            }
            resident.blocks[slot] = Some((at, buffer));
        } else {
            drop(resident);
            self.send(at, buffer);
        }
        self.transfers.check()
    }

    /// Starts reading a block.
    pub(crate) fn read(&self, at: Address) -> Coming {
        let mut buffer = self.buffer();
        if let Some(Some((_, held))) = lock(&self.resident).blocks.get(at.block as usize) {
            buffer[..at.length].copy_from_slice(&held[..at.length]);
            return Coming::Here(Ok(buffer));
        }
        self.transfers.reads.fetch_add(1, Relaxed);
        let Some(queue) = self.queue(at) else {
            return Coming::Here(self.transfers.read(at, buffer));
        };
        let (reply, answer) = bounded(1);
        // If the thread is gone, so is `reply`, and waiting fails.
        drop(queue.send(Job::Read(at, buffer, reply)));
        Coming::Awaited(answer)
    }

    pub(crate) fn wait(&self, coming: Coming) -> Result<Buffer, Error> {
        match coming {
            Coming::Here(outcome) => outcome,
            Coming::Awaited(answer) => answer.recv().unwrap_or_else(|_| Err(self.stopped("read"))),
        }
    }

    fn send(&self, at: Address, buffer: Buffer) {
        self.transfers.writes.fetch_add(1, Relaxed);
        let Some(queue) = self.queue(at) else { return self.transfers.write(at, buffer) };
        if queue.send(Job::Write(at, buffer)).is_err() {
            self.transfers.failure.get_or_init(|| self.stopped("write"));
        }
    }

    fn queue(&self, at: Address) -> Option<&Sender<Job>> {
        self.queues.get((at.block as usize).checked_rem(self.queues.len())?)
    }

    fn stopped(&self, action: &'static str) -> Error {
        self.transfers.medium.failure(action, io::Error::other("its thread has stopped"))
    }
}

fn serve(transfers: &Transfers, jobs: &Receiver<Job>) {
    for job in jobs {
        match job {
            Job::Write(at, buffer) => transfers.write(at, buffer),
            // A reader may lose interest in what it asked for ahead.
            Job::Read(at, buffer, reply) => drop(reply.send(transfers.read(at, buffer))),
        }
    }
}

impl Drop for Store {
    /// Waits for the threads, so that the file is closed when this returns.
    fn drop(&mut self) {
        self.queues.clear();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}
