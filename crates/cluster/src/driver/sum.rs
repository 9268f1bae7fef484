//! Sums states by group, a batch of groups at a time.
//!
//! A group belongs to the owner of its first vertex, so a single vertex's state never travels.
//! Every other rank that has members sends that owner their sum.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_sketches::driver::{Finish, Gather, Groups, Sink};
use graphsketch_sketches::{self as sketches, VertexSketch};

use super::local::Local;
use super::merge::{Merge, read_run, write_run};
use super::partition::Partition;
use crate::Error;
use crate::dataflow::{Exchange, Parcel};
use crate::message::Note;

/// The most groups in a batch.
const MAX_GROUPS: usize = 1 << 16;
/// The bytes of partial sums that a rank should send for one batch.
const BATCH_BYTES: usize = 1 << 20;

/// A group, a sender, and the bytes of that sender's sum.
type PartialSum<'a> = (u32, usize, &'a [u8]);

/// Some of a batch's groups, with only this rank's members, as slots.
#[derive(Default)]
pub(super) struct Part {
    slots: Groups,
    numbers: Vec<u32>,
}

/// Gives a group's first vertex, and the sums that other ranks have sent for it.
type Received<'a> = dyn Fn(u32) -> (Vertex, &'a [PartialSum<'a>]) + Sync + 'a;

/// The steps that need the type of the states. Each sinks runs whose keys are groups.
pub(super) trait Summing {
    /// A run for each group holds the sum of this rank's members.
    fn partial(&mut self, part: &Part, sink: &mut Sink) -> Result<(), sketches::Error>;

    /// A run for each group holds the records of its whole sum. A partial sum that cannot be read
    /// is noted in `damage`.
    fn complete(
        &mut self,
        part: &Part,
        received: &Received,
        damage: &OnceLock<Error>,
        sink: &mut Sink,
    ) -> Result<(), sketches::Error>;
}

pub(super) struct Typed<'a, S: VertexSketch> {
    pub(super) local: &'a mut Local<S>,
    pub(super) gather: &'a Gather<'a, S::State>,
    pub(super) finish: &'a Finish<'a, S::State>,
}

impl<S: VertexSketch> Summing for Typed<'_, S> {
    fn partial(&mut self, part: &Part, sink: &mut Sink) -> Result<(), sketches::Error> {
        let (Local { share, states, .. }, gather) = (&mut *self.local, self.gather);
        states.sum(
            &part.slots,
            &|slot, state, sum| gather(share.vertex(slot), state, sum),
            &|index, sum, out| write_run(part.numbers[index], out, |out| sum.write(out)),
            sink,
        )
    }

    fn complete(
        &mut self,
        part: &Part,
        received: &Received,
        damage: &OnceLock<Error>,
        sink: &mut Sink,
    ) -> Result<(), sketches::Error> {
        let (Local { share, states, .. }, gather, finish) =
            (&mut *self.local, self.gather, self.finish);
        let complete = |group: u32, mut sum: S::State| {
            let (first, partial_sums) = received(group);
            for &(_, rank, bytes) in partial_sums {
                let partial = S::State::from_bytes(bytes).map_err(Error::damaged(rank))?;
                share.sketch.validate(first, &partial).map_err(Error::damaged(rank))?;
                share.sketch.add(first, &mut sum, &partial);
            }
            Ok(sum)
        };
        states.sum(
            &part.slots,
            &|slot, state, sum| gather(share.vertex(slot), state, sum),
            &|index, sum, out| match (part.numbers[index], complete(part.numbers[index], sum)) {
                (group, Ok(sum)) => write_run(group, out, |out| finish(group as usize, sum, out)),
                (_, Err(error)) => drop(damage.set(error)),
            },
            sink,
        )
    }
}

/// [`Driver::sum`](graphsketch_sketches::driver::Driver::sum) over the states of all ranks.
pub(super) fn by_groups(
    exchange: &mut Exchange,
    partition: Partition,
    groups: &Groups,
    states: &mut dyn Summing,
    sink: &mut Sink,
) -> Result<(), sketches::Error> {
    // A sum may take bytes or megabytes, so each batch is sized by the last.
    let (mut start, mut most_shared) = (0, exchange.ranks());
    while start < groups.len() {
        let (end, shared) = end_of_batch(groups, start, most_shared);
        let [own, foreign] = split(groups, start..end, partition, exchange.rank());
        let parcels = trade(exchange, partition, groups, &foreign, states)?;
        if shared > 0 {
            let sent = parcels.iter().map(|parcel| match parcel.note() {
                Note::PartialSums { sent } => sent as usize,
                _ => 0,
            });
            let fitting = shared.saturating_mul(BATCH_BYTES) / sent.fold(1, usize::max);
            most_shared = fitting.clamp(exchange.ranks(), 4 * most_shared).min(MAX_GROUPS);
        }
        conclude(exchange, groups, &own, &parcels, states, sink)?;
        start = end;
    }
    Ok(())
}

/// The groups that this rank owns, and the others in which it has members.
fn split(groups: &Groups, batch: Range<usize>, partition: Partition, rank: usize) -> [Part; 2] {
    let mut parts = <[Part; 2]>::default();
    for group in batch {
        let members = groups.members(group);
        let part = &mut parts[usize::from(partition.locate(members[0]).0 != rank)];
        let places = members.iter().map(|&member| partition.locate(member));
        part.slots.push(places.filter(|place| place.0 == rank).map(|place| place.1));
        part.numbers.resize(part.slots.len(), group as u32);
    }
    parts
}

/// Sends the partial sums of foreign groups to their owners, and returns those that came.
fn trade(
    exchange: &mut Exchange,
    partition: Partition,
    groups: &Groups,
    foreign: &Part,
    states: &mut dyn Summing,
) -> Result<Vec<Parcel>, sketches::Error> {
    let mut bodies = vec![Vec::new(); exchange.ranks()];
    states.partial(foreign, &mut |mut runs| {
        while !runs.is_empty() {
            let (group, sum) = read_run(&mut runs)?;
            let (owner, _) = partition.locate(groups.members(group as usize)[0]);
            write_run(group, &mut bodies[owner], |out| out.extend_from_slice(sum));
        }
        Ok(())
    })?;
    let note = Note::PartialSums { sent: bodies.iter().map(|body| body.len() as u64).sum() };
    exchange.send(bodies.into_iter().map(|body| (note, Arc::new(body))).collect())?;
    Ok(exchange.receive()?)
}

/// Completes and finishes the sums of this rank's groups, and sinks the records of all.
fn conclude(
    exchange: &mut Exchange,
    groups: &Groups,
    own: &Part,
    parcels: &[Parcel],
    states: &mut dyn Summing,
    sink: &mut Sink,
) -> Result<(), sketches::Error> {
    let partial_sums = by_group(parcels).map_err(|error| exchange.fail(error))?;
    let received = |group: u32| {
        let [start, end] = [group, group + 1].map(|it| partial_sums.partition_point(|p| p.0 < it));
        (groups.members(group as usize)[0], &partial_sums[start..end])
    };
    let (damage, mut merge) = (OnceLock::<Error>::new(), Merge::new(exchange, sink));
    let outcome = states.complete(own, &received, &damage, &mut |runs| {
        damage.get().map_or_else(|| merge.push(runs), |error| Err(error.clone().into()))
    });
    let outcome = outcome.and_then(|()| merge.finish());
    damage.into_inner().map_or(outcome, |error| Err(exchange.fail(error).into()))
}

/// Where the batch from `start` ends, and how many of its groups have several members.
fn end_of_batch(groups: &Groups, start: usize, most_shared: usize) -> (usize, usize) {
    let (mut end, mut shared) = (start, 0);
    while end < groups.len().min(start + MAX_GROUPS) && shared < most_shared {
        shared += usize::from(groups.members(end).len() > 1);
        end += 1;
    }
    (end, shared)
}

/// The partial sums in order of group, and then of sender.
fn by_group(parcels: &[Parcel]) -> Result<Vec<PartialSum<'_>>, Error> {
    let mut sums = Vec::new();
    for (rank, parcel) in parcels.iter().enumerate() {
        let mut runs: &[u8] = parcel;
        while !runs.is_empty() {
            let (group, bytes) = read_run(&mut runs).map_err(Error::damaged(rank))?;
            sums.push((group, rank, bytes));
        }
    }
    sums.sort_by_key(|sum| sum.0);
    Ok(sums)
}
