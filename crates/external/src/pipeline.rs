//! Folds each key's records into output records, in parallel, in order and in bounded memory.
//!
//! The caller cuts sorted records into packets, and reads the next wave of them while workers fold
//! this one. Whatever a worker cannot do within its share of memory is left to the caller: a key
//! that spans packets, a large state, or output that grew more than expected.

use std::ops::Range;

use graphsketch_sketches::driver::Sink;

use crate::Result;
use crate::plan::Plan;
use crate::sort::Merge;
use crate::tape::record;

/// A smaller packet is not worth handing to another thread, and a larger one leaves the cache.
const PACKET_BYTES: Range<usize> = 4 << 10..1 << 20;

pub(crate) trait Fold: Sync {
    /// What is held between the records of one key.
    type Open: Default;

    /// Takes a record. If this fails on a worker, the caller starts the key again.
    fn push(&self, open: &mut Self::Open, key: u64, payload: &[u8], out: &mut Out) -> Result<()>;

    /// Ends a key, and leaves `open` ready for the next.
    fn close(&self, open: &mut Self::Open, key: u64, out: &mut Out) -> Result<()>;
}

/// A fold with its open key. Without its type, the pipeline is compiled once for all sketches.
trait Folding {
    fn push(&mut self, key: u64, payload: &[u8], out: &mut Out) -> Result<()>;
    fn close(&mut self, key: u64, out: &mut Out) -> Result<()>;
}

impl<F: Fold> Folding for (&F, F::Open) {
    fn push(&mut self, key: u64, payload: &[u8], out: &mut Out) -> Result<()> {
        self.0.push(&mut self.1, key, payload, out)
    }

    fn close(&mut self, key: u64, out: &mut Out) -> Result<()> {
        self.0.close(&mut self.1, key, out)
    }
}

/// Where a fold writes.
pub(crate) struct Out<'a, 'b> {
    pub(crate) bytes: &'a mut Vec<u8>,
    /// The largest state that this thread may hold.
    pub(crate) state_limit: usize,
    /// Only the caller has it.
    sink: Option<(&'a mut Sink<'b>, usize)>,
}

impl Out<'_, '_> {
    pub(crate) fn is_worker(&self) -> bool {
        self.sink.is_none()
    }

    /// Lets the caller pass on what has piled up. It must end with a whole record.
    pub(crate) fn relieve(&mut self) -> Result<()> {
        match self.sink {
            Some((_, most)) if self.bytes.len() >= most => self.pass_on(&[]),
            _ => Ok(()),
        }
    }

    fn pass_on(&mut self, more: &[u8]) -> Result<()> {
        if let Some((sink, most)) = &mut self.sink {
            [self.bytes.as_slice(), more].into_iter().try_for_each(sink)?;
            self.bytes.clear();
            self.bytes.shrink_to(2 * *most);
        }
        Ok(())
    }
}

#[derive(Default)]
struct Packet {
    records: Vec<u8>,
    /// The records of keys that lie wholly in this packet; after the work, those that are done.
    whole: Range<usize>,
    /// How many keys those are.
    keys: usize,
}

impl Packet {
    /// Takes about `size` bytes and at most `keys` keys. `last` is the key before them.
    fn fill(
        &mut self,
        source: &mut Merge,
        last: &mut Option<u64>,
        size: usize,
        keys: usize,
    ) -> Result<()> {
        self.records.clear();
        self.records.shrink_to(size + size / 4);
        self.records.reserve_exact(size + size / 4);
        let (mut start, mut end, mut begun) = (None, 0, 0);
        loop {
            let (key, length) = (source.key(), self.records.len());
            if key != *last || key.is_none() {
                (start, end) = (start.or(Some(length)), length);
                if key.is_none() || length >= size - size / 4 || begun == keys {
                    break;
                }
                (*last, begun) = (key, begun + 1);
            } else if length >= size {
                break;
            }
            source.take_record(&mut self.records)?;
        }
        self.whole = start.unwrap_or(0)..end;
        Ok(())
    }

    /// Folds whole keys until one fails or the output has `size` bytes.
    fn work(&mut self, fold: &mut dyn Folding, out: &mut Out, size: usize) {
        let end = self.whole.end;
        let mut rest = &self.records[self.whole.clone()];
        (self.whole.end, self.keys) = (self.whole.start, 0);
        while !rest.is_empty() && out.bytes.len() < size {
            let mark = out.bytes.len();
            if fold_key(fold, &mut rest, out).is_err() {
                return out.bytes.truncate(mark);
            }
            (self.whole.end, self.keys) = (end - rest.len(), self.keys + 1);
        }
    }
}

fn fold_key(fold: &mut dyn Folding, rest: &mut &[u8], out: &mut Out) -> Result<()> {
    let (key, mut payload) = record::take(rest)?;
    loop {
        fold.push(key, payload, out)?;
        let mut after = *rest;
        match record::take(&mut after) {
            Ok((next, bytes)) if next == key => (payload, *rest) = (bytes, after),
            _ => return fold.close(key, out),
        }
    }
}

/// The caller's own folding, which carries a key from one packet to the next.
struct Leftovers<'a, 'b> {
    fold: &'a mut dyn Folding,
    key: Option<u64>,
    out: Out<'a, 'b>,
}

impl Leftovers<'_, '_> {
    fn take(&mut self, mut records: &[u8]) -> Result<()> {
        while !records.is_empty() {
            let (key, payload) = record::take(&mut records)?;
            if self.key != Some(key) {
                self.close()?;
            }
            self.key = Some(key);
            self.fold.push(key, payload, &mut self.out)?;
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        if let Some(key) = self.key.take() {
            self.fold.close(key, &mut self.out)?;
        }
        self.out.relieve()
    }
}

/// Folds all of `source` into `sink`, with packets and their output in a quarter of the plan.
pub(crate) fn run<F: Fold>(plan: &Plan, source: Merge, fold: &F, sink: &mut Sink) -> Result<()> {
    run_erased(plan, source, &|| Box::new((fold, F::Open::default())), sink)
}

fn run_erased<'a>(
    plan: &Plan,
    mut source: Merge,
    start: &(dyn Fn() -> Box<dyn Folding + 'a> + Sync),
    sink: &mut Sink,
) -> Result<()> {
    let (wave, threads) = (plan.working / 20, rayon::current_num_threads());
    let tasks = (wave / PACKET_BYTES.start).clamp(1, 4 * threads);
    let size = (wave / tasks).min(PACKET_BYTES.end);
    let (state_limit, mut bytes) = (plan.state_limit(), Vec::new());
    let out = Out { bytes: &mut bytes, state_limit, sink: Some((sink, size / 2)) };
    let mut fold = start();
    let mut caller = Leftovers { fold: &mut *fold, key: None, out };

    let packets = || (0..tasks).map(|_| Packet::default()).collect::<Vec<_>>();
    let (mut now, mut next, mut outputs) = (packets(), packets(), vec![Vec::new(); tasks]);
    let (mut last, mut keys, mut ready) = (None, 1, 0);
    loop {
        let mut read_wave = || -> Result<usize> {
            let (mut count, mut bytes) = (0, 0);
            while count < tasks && bytes < wave && source.key().is_some() {
                next[count].fill(&mut source, &mut last, size, keys)?;
                (bytes, count) = (bytes + next[count].records.len(), count + 1);
            }
            // A packet that once held a large state must not keep its room.
            next[count..].fill_with(Packet::default);
            Ok(count)
        };
        let coming = if tasks == 1 {
            now[0].whole = 0..0;
            read_wave()
        } else {
            rayon::in_place_scope(|scope| {
                for (packet, bytes) in now[..ready].iter_mut().zip(&mut outputs) {
                    let state_limit = state_limit / threads.min(tasks);
                    scope.spawn(move |_| {
                        bytes.reserve_exact(size + size / 4);
                        packet.work(
                            &mut *start(),
                            &mut Out { bytes, state_limit, sink: None },
                            size,
                        );
                    });
                }
                read_wave()
            })
        }?;

        let (mut done, mut written) = (0, 0);
        for (packet, output) in now[..ready].iter().zip(&mut outputs) {
            caller.take(&packet.records[..packet.whole.start])?;
            if !packet.whole.is_empty() {
                caller.close()?;
                caller.out.pass_on(output)?;
                (done, written) = (done + packet.keys, written + output.len());
            }
            caller.take(&packet.records[packet.whole.end..])?;
            output.clear();
            output.shrink_to(size + size / 4);
        }
        // As many keys as should fill three quarters of a worker's output.
        keys = (3 * size / 4).saturating_mul(done + 1) / (written + 1);
        keys = if tasks == 1 { usize::MAX } else { keys.clamp(1, 8 * (done + 1)) };
        if coming == 0 {
            caller.close()?;
            return caller.out.pass_on(&[]);
        }
        std::mem::swap(&mut now, &mut next);
        ready = coming;
    }
}
