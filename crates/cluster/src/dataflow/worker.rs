//! The thread that runs this rank's timely worker.
//!
//! The dataflow is an input, an exchange and a sink. A round is a timestamp, and it is complete
//! when timely's frontier has passed it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crossbeam_channel::{Receiver, Sender, TryRecvError};
use timely::WorkerConfig;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{Allocator, Hooks};
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::operators::core::Input;
use timely::dataflow::operators::generic::operator::Operator;
use timely::worker::Worker;

use super::parcel::{ByAddress, Parcel};
use crate::Error;
use crate::health::{Health, TICK};
use crate::net::Mesh;

/// Carries rounds from `outbox` to `inbox`, until every rank's outbox has closed or the job fails.
/// The thread must be unparked after each change to `outbox`.
pub(super) fn run(
    rank: usize,
    mesh: Mesh,
    outbox: &Receiver<Vec<Parcel>>,
    inbox: Sender<Vec<Parcel>>,
    health: &Health,
) {
    let mut hooks = Hooks::default();
    // Spare buffers would otherwise stay at their greatest number for good.
    hooks.refill.limit = Some(1);
    let all_started = Arc::new(OnceLock::new());
    let gate = Arc::clone(&all_started);
    hooks.log_fn = Arc::new(move |_| {
        wait_for_the_others(&gate);
        None
    });
    let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
    let started = initialize_networking_from_sockets(local, mesh.links, rank, 1, hooks);
    all_started.get_or_init(|| started.is_ok());
    match started {
        Ok((mut builders, network_threads)) => {
            let allocator = Allocator::Tcp(builders.remove(0).build());
            // The cores are the sketch's, so the worker must not spin. Without a timer it would.
            let config = WorkerConfig::default().idle_spin(Duration::ZERO);
            carry(Worker::new(config, allocator, Some(Instant::now())), outbox, inbox, health);
            drop(network_threads);
        }
        Err(cause) => drop(health.fail(Error::no_thread(cause))),
    }
    health.end();
    mesh.pulses.into_iter().for_each(|pulse| drop(pulse.join()));
}

/// Runs first on each of timely's network threads. If a later one cannot be started, those before
/// it would panic for want of a worker, so they end here, without a message.
fn wait_for_the_others(all_started: &OnceLock<bool>) {
    while !all_started.wait() {
        if cfg!(panic = "unwind") {
            panic::resume_unwind(Box::new(()));
        }
        thread::park();
    }
}

fn carry(
    mut worker: Worker,
    outbox: &Receiver<Vec<Parcel>>,
    inbox: Sender<Vec<Parcel>>,
    health: &Health,
) {
    let mut input = Some(worker.dataflow::<u64, _, _>(|scope| {
        let (input, parcels) = scope.new_input::<Parcel>();
        let mut rounds = BTreeMap::<u64, Vec<Parcel>>::new();
        parcels.sink(DistributorPact(|_| ByAddress), "Rounds", move |(arrivals, frontier)| {
            arrivals.for_each(|time, parcel| {
                if let Some(&round) = time.least() {
                    rounds.entry(round).or_default().push(std::mem::take(parcel));
                }
            });
            while let Some(round) = rounds.first_entry()
                && !frontier.less_equal(round.key())
            {
                inbox.send(round.remove()).ok();
            }
        });
        input
    }));
    while health.failure().is_none() && worker.step_or_park(Some(TICK)) {
        while let Some(open) = &mut input {
            match outbox.try_recv() {
                Ok(mut parcels) => {
                    parcels.iter_mut().for_each(|parcel| open.send_batch(parcel));
                    open.advance_to(open.time() + 1);
                }
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => input = None,
            }
        }
    }
    drop(input);
    worker.installed_dataflows().into_iter().for_each(|index| worker.drop_dataflow(index));
}
