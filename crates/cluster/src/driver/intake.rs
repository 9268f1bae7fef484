//! Takes each rank's shard to the vertices' owners.
//!
//! In each round every rank sends one turn of its shard, and an owner applies the round's parcels
//! in order of sender. A rank receives a round only after it has sent `lead` more, which bounds
//! what is in flight and leaves all ranks with the same number under way when the shards end.

use std::sync::Arc;

use super::packing::{Body, Items};
use crate::Error;
use crate::dataflow::{Exchange, MAX_UNDER_WAY, Parcel};
use crate::message::{Form, Load, Note};

/// The updates that a rank contributes to one round. The order in which a vertex gets its entries
/// follows from this and from the shards alone.
pub const TURN: usize = 1 << 16;
/// The most turns that a rank packs at once. A wave and the lead, which is one more, are under way.
const MAX_WAVE: usize = (MAX_UNDER_WAY - 1) / 2;

/// A rank's states, with their type erased, so that the rounds are compiled once for all sketches.
pub(super) trait Store {
    /// Packs what is left of this rank's shard, if anything is.
    fn take_unsent(&mut self) -> Option<Vec<Body>>;
    /// Adds bodies of entries, each with its sender.
    fn add_entries(&mut self, bodies: &[(usize, Items<'_>)]) -> Result<(), Error>;
    fn add_states(&mut self, sender: usize, items: Items<'_>) -> Result<(), Error>;
    /// As [`Driver::backlog`](graphsketch_sketches::driver::Driver::backlog).
    fn backlog(&self) -> f64;
    fn flush(&mut self) -> Result<(), Error>;
    /// Frees the buffers of feeding.
    fn rest(&mut self);
}

pub(super) struct Intake {
    /// The turns that this rank packs at once, and the rounds that all keep under way.
    pub(super) wave: usize,
    lead: usize,
    /// The rounds received since the ranks last emptied their buffers.
    since_flush: usize,
    /// The backlog after the last rounds, and what each of them added.
    backlog: f64,
    growth: f64,
}

impl Intake {
    /// It is collective.
    pub(super) fn new(exchange: &mut Exchange, threads: usize) -> Result<Self, Error> {
        let wave = threads.min(MAX_WAVE);
        let longest = exchange.gather::<u8>(&(wave as u8))?.into_iter().max().unwrap_or_default();
        let lead = MAX_WAVE.min(longest.into()) + 1;
        Ok(Self { wave, lead, since_flush: 0, backlog: 0.0, growth: 0.0 })
    }

    /// Sends up to a wave of rounds, each with a body for every rank, and takes in what is due.
    pub(super) fn send(
        &mut self,
        exchange: &mut Exchange,
        rounds: Vec<Vec<Body>>,
        store: &mut dyn Store,
    ) -> Result<(), Error> {
        for bodies in rounds {
            let full = self.will_be_full(exchange);
            let parcel = |Body { form, count, bytes }| {
                (Note::Entries(Load { form, count, done: false, full }), Arc::new(bytes))
            };
            exchange.send(bodies.into_iter().map(parcel).collect())?;
        }
        self.catch_up(exchange, store).map(drop)
    }

    pub(super) fn send_unsent(
        &mut self,
        exchange: &mut Exchange,
        store: &mut dyn Store,
    ) -> Result<(), Error> {
        store.take_unsent().map_or(Ok(()), |bodies| self.send(exchange, vec![bodies], store))
    }

    /// Sends the rest of this shard, and takes what the others send until they too are done.
    pub(super) fn drain(
        &mut self,
        exchange: &mut Exchange,
        store: &mut dyn Store,
    ) -> Result<(), Error> {
        self.send_unsent(exchange, store)?;
        loop {
            let load = Load { done: true, full: self.will_be_full(exchange), ..Load::default() };
            exchange.broadcast(Note::Entries(load), Vec::new())?;
            if self.catch_up(exchange, store)? {
                break;
            }
        }
        store.rest();
        (0..self.lead).try_for_each(|_| exchange.receive().map(drop))
    }

    /// Whether the buffers will be full after the round about to be sent, at the present rate.
    ///
    /// Emptying its buffers stops a rank for many rounds' time, and soon the others with it. If
    /// each chose its own moment they would wait for one another in turn, so all do it at once.
    fn will_be_full(&self, exchange: &Exchange) -> bool {
        let rounds = exchange.under_way() + 2;
        self.backlog + rounds as f64 * self.growth >= 1.0
    }

    /// Takes in all but the last `lead` rounds, and tells whether one found every rank done.
    fn catch_up(&mut self, exchange: &mut Exchange, store: &mut dyn Store) -> Result<bool, Error> {
        let due = exchange.under_way().saturating_sub(self.lead);
        let rounds: Vec<_> = (0..due).map(|_| exchange.receive()).collect::<Result<_, _>>()?;
        self.take_in(&rounds, store).map_err(|error| exchange.fail(error))
    }

    fn take_in(&mut self, rounds: &[Vec<Parcel>], store: &mut dyn Store) -> Result<bool, Error> {
        let (mut bodies, mut full, mut ended) = (Vec::new(), false, false);
        for round in rounds {
            self.since_flush += 1;
            let mut done = true;
            for (sender, parcel) in round.iter().enumerate() {
                let Note::Entries(load) = parcel.note() else {
                    return Err(Error::OutOfStep { rank: sender });
                };
                let items = Items::open(load, parcel).map_err(Error::damaged(sender))?;
                bodies.extend((items.count > 0).then_some((sender, items)));
                // An earlier warning was sent before the last flush.
                full |= load.full && self.since_flush > self.lead;
                done &= load.done;
            }
            ended |= done;
        }
        for run in bodies.chunk_by(|a, b| a.1.form != Form::States && b.1.form != Form::States) {
            match *run {
                [(sender, items)] if items.form == Form::States => store.add_states(sender, items),
                _ => store.add_entries(run),
            }?;
        }
        let backlog = store.backlog();
        if backlog > self.backlog {
            self.growth = (backlog - self.backlog) / rounds.len() as f64;
        }
        self.backlog = backlog;
        if full {
            store.flush()?;
            (self.since_flush, self.backlog) = (0, 0.0);
        }
        Ok(ended)
    }
}
