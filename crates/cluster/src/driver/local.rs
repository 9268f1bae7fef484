//! What a rank does with the types of one sketch: packing, unpacking and holding states. It is
//! compiled for each sketch, so all that can do without those types is elsewhere.

use std::sync::Mutex;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::parallel::lock;
use graphsketch_sketches::driver::{Backend, Driver, Threads};
use graphsketch_sketches::{self as sketches, VertexSketch};
use rayon::prelude::*;

use super::intake::{Intake, Store, TURN};
use super::packing::{Bodies, Body, Items, Widths, pack};
use super::share::Share;
use crate::Error;
use crate::dataflow::Exchange;
use crate::message::Form;

/// Absorbed states are sent when they reach this size.
const STATE_BYTES: usize = 1 << 20;

pub(super) struct Local<S: VertexSketch> {
    pub(super) share: Share<S>,
    pub(super) states: Box<dyn Driver<Share<S>>>,
    widths: Widths,
    /// The start of the next turn: updates, or else absorbed states.
    staged: Vec<S::Update>,
    absorbed: Option<Bodies>,
    /// Kept for its allocation.
    arrived: Vec<(u32, S::Entry)>,
}

impl<S: VertexSketch> Local<S> {
    pub(super) fn new(share: Share<S>) -> Result<Self, sketches::Error> {
        let states = Threads::default().drive(share.clone())?;
        let (widths, staged, absorbed, arrived) = Default::default();
        Ok(Self { share, states, widths, staged, absorbed, arrived })
    }

    pub(super) fn feed(
        &mut self,
        mut updates: &[S::Update],
        intake: &mut Intake,
        exchange: &mut Exchange,
    ) -> Result<(), Error> {
        exchange.check()?;
        if self.absorbed.is_some() {
            intake.send_unsent(exchange, self)?;
        }
        while self.staged.len() + updates.len() >= TURN {
            let mut turns = Vec::with_capacity(intake.wave);
            if !self.staged.is_empty() {
                let (rest_of_turn, later) = updates.split_at(TURN - self.staged.len());
                self.staged.extend_from_slice(rest_of_turn);
                turns.push(self.staged.as_slice());
                updates = later;
            }
            while turns.len() < intake.wave
                && let Some(turn) = updates.split_off(..TURN)
            {
                turns.push(turn);
            }
            let (share, widths) = (&self.share, self.widths);
            let rounds =
                pack_all(turns.len(), &mut self.widths, &|index| pack(share, turns[index], widths));
            self.staged.clear();
            intake.send(exchange, rounds, self)?;
        }
        self.staged.extend_from_slice(updates);
        Ok(())
    }

    pub(super) fn absorb(
        &mut self,
        (vertex, state): (Vertex, &S::State),
        intake: &mut Intake,
        exchange: &mut Exchange,
    ) -> Result<(), Error> {
        if !self.staged.is_empty() {
            intake.send_unsent(exchange, self)?;
        }
        let (owner, slot) = self.share.partition.locate(vertex);
        let bodies = self.absorbed.get_or_insert_with(|| Bodies::new(exchange.ranks(), 0));
        bodies.push(owner, slot, state);
        if bodies.bytes() >= STATE_BYTES { intake.send_unsent(exchange, self) } else { Ok(()) }
    }
}

impl<S: VertexSketch> Store for Local<S> {
    fn take_unsent(&mut self) -> Option<Vec<Body>> {
        if self.staged.is_empty() {
            return self.absorbed.take().map(|bodies| bodies.seal(Form::States));
        }
        let bodies;
        (bodies, self.widths) = pack(&self.share, &std::mem::take(&mut self.staged), self.widths);
        Some(bodies)
    }

    fn add_entries(&mut self, bodies: &[(usize, Items<'_>)]) -> Result<(), Error> {
        let Some(&(sender, items)) = bodies.first() else { return Ok(()) };
        let total = bodies.iter().map(|(_, items)| items.count).sum();
        if self.arrived.len() < total {
            self.arrived.resize(total, items.first::<S>().map_err(Error::damaged(sender))?);
        }
        let mut free = self.arrived.as_mut_slice();
        let places = bodies.iter().filter_map(|(_, items)| free.split_off_mut(..items.count));
        let places: Vec<_> = places.map(Mutex::new).collect();
        try_all(places.len(), &|index| {
            let (sender, items) = bodies[index];
            items.unpack::<S>(&mut lock(&places[index])).map_err(Error::damaged(sender))
        })?;
        self.states.feed(&self.arrived[..total]).map_err(Error::system)
    }

    fn add_states(&mut self, sender: usize, mut items: Items<'_>) -> Result<(), Error> {
        let damaged = Error::damaged(sender);
        for _ in 0..items.count {
            let (slot, state) = Wire::read(&mut items.bytes).map_err(&damaged)?;
            self.share.sketch.validate(self.share.vertex(slot), &state).map_err(&damaged)?;
            self.states.absorb(slot, state).map_err(Error::system)?;
        }
        Ok(())
    }

    fn backlog(&self) -> f64 {
        self.states.backlog()
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.states.flush().map_err(Error::system)
    }

    fn rest(&mut self) {
        (self.staged, self.arrived) = (Vec::new(), Vec::new());
    }
}

/// Packs the turns numbered below `count` on all threads, and adds what they saw to `widths`.
fn pack_all(
    count: usize,
    widths: &mut Widths,
    pack: &(dyn Fn(usize) -> (Vec<Body>, Widths) + Sync),
) -> Vec<Vec<Body>> {
    let packed: Vec<_> = (0..count).into_par_iter().map(pack).collect();
    *widths = packed.iter().fold(*widths, |all, (_, seen)| all.union(*seen));
    packed.into_iter().map(|(bodies, _)| bodies).collect()
}

/// Runs `work` for each number below `count`, on all threads.
fn try_all(count: usize, work: &(dyn Fn(usize) -> Result<(), Error> + Sync)) -> Result<(), Error> {
    (0..count).into_par_iter().try_for_each(work)
}
