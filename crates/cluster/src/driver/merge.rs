//! Hands every rank the records of all ranks, in order of their keys.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_sketches as sketches;
use graphsketch_sketches::driver::Sink;

use crate::Error;
use crate::dataflow::Exchange;
use crate::message::Note;

/// What all ranks together offer in a round, and the least that one does.
const ROUND_BYTES: usize = 1 << 19;
const MIN_OFFER: usize = 1 << 14;

/// Appends a *run*: a key, a length and what `write` appends. An empty one is left out.
#[inline]
pub(super) fn write_run(key: u32, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    [key, 0].write(out);
    write(out);
    match out.len() - start - 8 {
        0 => out.truncate(start),
        length => out[start + 4..][..4].copy_from_slice(&(length as u32).to_le_bytes()),
    }
}

/// Takes a run off the front of `input`.
#[inline]
pub(super) fn read_run<'a>(input: &mut &'a [u8]) -> Result<(u32, &'a [u8]), Malformed> {
    let [key, length]: [u32; 2] = Wire::read(input)?;
    Ok((key, input.split_off(..length as usize).ok_or(Malformed("a run is cut short"))?))
}

/// The runs of one rank that wait for those of the others.
#[derive(Clone, Default)]
struct Queue {
    bytes: Vec<u8>,
    ended: bool,
}

/// All ranks hold the same queues after each round, so they sink the same records between the same
/// rounds, and an error from the sink stops them all at one place.
pub(super) struct Merge<'a, 'b> {
    exchange: &'a mut Exchange,
    sink: &'a mut Sink<'b>,
    offer: usize,
    unsent: Vec<u8>,
    queues: Vec<Queue>,
}

impl<'a, 'b> Merge<'a, 'b> {
    pub(super) fn new(exchange: &'a mut Exchange, sink: &'a mut Sink<'b>) -> Self {
        let offer = MIN_OFFER.max(ROUND_BYTES / exchange.ranks());
        let queues = vec![Queue::default(); exchange.ranks()];
        Self { exchange, sink, offer, unsent: Vec::new(), queues }
    }

    /// Takes this rank's next runs, and waits while it is ahead of the others.
    pub(super) fn push(&mut self, mut runs: &[u8]) -> Result<(), sketches::Error> {
        while !runs.is_empty() {
            let before = runs;
            while !runs.is_empty() && self.unsent.len() + before.len() - runs.len() < self.offer {
                read_run(&mut runs)?;
            }
            self.unsent.extend_from_slice(&before[..before.len() - runs.len()]);
            while self.unsent.len() >= self.offer {
                self.round(false)?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<(), sketches::Error> {
        while !self.queues.iter().all(|queue| queue.ended) {
            self.round(true)?;
        }
        Ok(())
    }

    fn round(&mut self, last: bool) -> Result<(), sketches::Error> {
        if self.queues[self.exchange.rank()].bytes.len() < self.offer {
            self.exchange.broadcast(Note::Records { last }, std::mem::take(&mut self.unsent))?;
        } else {
            self.exchange.broadcast(Note::Records { last: false }, Vec::new())?;
        }
        for (queue, parcel) in self.queues.iter_mut().zip(self.exchange.receive()?) {
            queue.bytes.extend_from_slice(&parcel);
            queue.ended |= matches!(parcel.note(), Note::Records { last: true });
        }
        let records = self.take_ready().map_err(|error| self.exchange.fail(error))?;
        (self.sink)(&records)
    }

    /// Takes runs in order of key until a rank that has more to send has none waiting.
    fn take_ready(&mut self) -> Result<Vec<u8>, Error> {
        let mut records = Vec::new();
        if self.queues.iter().any(|queue| queue.bytes.is_empty() && !queue.ended) {
            return Ok(records);
        }
        let mut left: Vec<_> = self.queues.iter().map(|queue| queue.bytes.as_slice()).collect();
        let head = |rank: usize, mut runs: &[u8]| Some(Reverse((u32::read(&mut runs).ok()?, rank)));
        let mut heads: BinaryHeap<_> =
            (0..).zip(&left).filter_map(|(r, runs)| head(r, runs)).collect();
        while let Some(Reverse((_, rank))) = heads.pop() {
            records.extend_from_slice(read_run(&mut left[rank]).map_err(Error::damaged(rank))?.1);
            match head(rank, left[rank]) {
                Some(next) => heads.push(next),
                None if self.queues[rank].ended => {}
                None => break,
            }
        }
        let left: Vec<_> = left.into_iter().map(<[u8]>::len).collect();
        for (queue, left) in self.queues.iter_mut().zip(left) {
            queue.bytes.drain(..queue.bytes.len() - left);
        }
        Ok(records)
    }
}
