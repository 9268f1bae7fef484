//! Rounds in which every rank sends a parcel to every rank.

mod parcel;
mod worker;

use std::collections::VecDeque;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use graphsketch_model::wire::{Malformed, Wire};

use self::parcel::Body;
pub(crate) use self::parcel::Parcel;
use crate::Error;
use crate::health::{Health, spawn};
use crate::message::{Envelope, Note};
use crate::net::Mesh;

/// How long a rank that gives up waits for the others to do the same. When a question fails on
/// every rank, each should get that error and not the news of another's.
const GRACE: Duration = Duration::from_secs(1);

/// The most rounds that a rank sends before it receives one, not counting its farewell.
pub(crate) const MAX_UNDER_WAY: usize = 65;

/// This rank's end of the dataflow. Sending never waits; rounds are received in order.
pub(crate) struct Exchange {
    rank: usize,
    ranks: usize,
    health: Arc<Health>,
    /// The worker and the way to it, until the farewell is over.
    worker: Option<(JoinHandle<()>, Sender<Vec<Parcel>>)>,
    inbox: Receiver<Vec<Parcel>>,
    /// The kinds of the rounds sent and not yet received.
    under_way: VecDeque<Discriminant<Note>>,
}

impl Exchange {
    pub(crate) fn start(rank: usize, mesh: Mesh, health: Arc<Health>) -> Result<Self, Error> {
        let (ranks, shared) = (mesh.links.len(), Arc::clone(&health));
        let [(outbox, outgoing), (incoming, inbox)] =
            [(); 2].map(|()| crossbeam_channel::bounded(MAX_UNDER_WAY + 1));
        let thread = spawn("worker", move || worker::run(rank, mesh, &outgoing, incoming, &shared));
        let worker = Some((thread.map_err(|error| health.fail(error))?, outbox));
        Ok(Self { rank, ranks, health, worker, inbox, under_way: VecDeque::new() })
    }

    pub(crate) fn rank(&self) -> usize {
        self.rank
    }

    pub(crate) fn ranks(&self) -> usize {
        self.ranks
    }

    pub(crate) fn under_way(&self) -> usize {
        self.under_way.len()
    }

    /// Whether the job can go on.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.health.check()?;
        self.worker.as_ref().map(drop).ok_or(Error::Finished)
    }

    /// Ends the job with an error that only this rank can see.
    pub(crate) fn fail(&self, error: Error) -> Error {
        self.health.fail(error)
    }

    /// Starts a round with a note and a body for each rank. The notes are of one kind.
    pub(crate) fn send(&mut self, parcels: Vec<(Note, Arc<Vec<u8>>)>) -> Result<(), Error> {
        self.health.check()?;
        let (thread, outbox) = self.worker.as_ref().ok_or(Error::Finished)?;
        let kind = discriminant(&parcels[self.rank].0);
        let parcels = (0..).zip(parcels).map(|(to, (note, body))| Parcel {
            to,
            envelope: Envelope { from: self.rank as u16, note },
            body: Body::Own(body),
        });
        outbox.send(parcels.collect()).map_err(|_| self.worker_gone())?;
        thread.thread().unpark();
        self.under_way.push_back(kind);
        Ok(())
    }

    /// Starts a round with the same parcel for all.
    pub(crate) fn broadcast(&mut self, note: Note, body: Vec<u8>) -> Result<(), Error> {
        self.send(vec![(note, Arc::new(body)); self.ranks])
    }

    /// Waits for the oldest round under way, and returns its parcels in order of sender.
    pub(crate) fn receive(&mut self) -> Result<Vec<Parcel>, Error> {
        let kind = self.under_way.pop_front().ok_or(Error::Finished)?;
        let mut parcels = self.inbox.recv().map_err(|_| self.worker_gone())?;
        parcels.sort_unstable_by_key(|parcel| parcel.envelope.from);
        for rank in 0..self.ranks {
            let parcel = parcels.get(rank).filter(|it| usize::from(it.envelope.from) == rank);
            let error = match parcel.map(|parcel| (parcel.note(), parcel)) {
                Some((Note::Farewell { giving_up: true }, reason)) => Error::stopped(rank, reason),
                Some((note, _)) if discriminant(&note) == kind => continue,
                _ => Error::OutOfStep { rank },
            };
            return Err(self.fail(error));
        }
        Ok(parcels)
    }

    /// Every rank's value. No round may be under way.
    pub(crate) fn gather<T: Wire>(&mut self, value: &T) -> Result<Vec<T>, Error> {
        let mut values = Vec::with_capacity(self.ranks);
        self.gather_bytes(value.to_bytes(), &mut |bytes| {
            T::from_bytes(bytes).map(|it| values.push(it))
        })?;
        Ok(values)
    }

    fn gather_bytes(
        &mut self,
        own: Vec<u8>,
        take: &mut dyn FnMut(&[u8]) -> Result<(), Malformed>,
    ) -> Result<(), Error> {
        self.broadcast(Note::Gather, own)?;
        self.receive()?.iter().enumerate().try_for_each(|(rank, parcel)| {
            take(parcel).map_err(|cause| self.fail(Error::Damaged { rank, cause }))
        })
    }

    /// Waits for every rank's farewell, and closes.
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        let mut outcome = self.broadcast(Note::Farewell { giving_up: false }, Vec::new());
        while outcome.is_ok() && !self.under_way.is_empty() {
            outcome = self.receive().map(drop);
        }
        self.close();
        // Once all have said farewell, a connection that breaks has cost nothing.
        outcome.or_else(|error| if error == Error::Finished { Ok(()) } else { Err(error) })
    }

    pub(crate) fn abort(&mut self, reason: &str) {
        if self.broadcast(Note::Farewell { giving_up: true }, reason.into()).is_ok() {
            let deadline = Instant::now() + GRACE;
            let left = || deadline.saturating_duration_since(Instant::now());
            while self.under_way.pop_front().is_some() && self.inbox.recv_timeout(left()).is_ok() {}
            self.fail(Error::stopped(self.rank, reason.as_bytes()));
        }
        self.close();
    }

    fn close(&mut self) {
        self.under_way.clear();
        if let Some((thread, outbox)) = self.worker.take() {
            // The worker must not wait for room for rounds that nobody will receive.
            self.inbox = crossbeam_channel::never();
            drop(outbox);
            thread.thread().unpark();
            if thread.join().is_err() {
                self.worker_gone();
            }
        }
    }

    /// The failure that stopped the worker.
    fn worker_gone(&self) -> Error {
        self.fail(Error::system("the dataflow ended unexpectedly"))
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        if thread::panicking() {
            self.abort("it panicked");
        } else {
            self.finish().ok();
        }
    }
}
