//! The driver: one tape of states in vertex order, and sorted runs of what is still to be applied.
//!
//! When the runs outgrow the states, one merge applies them all and writes the states anew. So
//! every scan of the states is paid for by as many bytes of entries.

mod chunks;
mod editor;
mod intake;
mod query;
mod slab;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::driver::{Driver, Finish, Gather, Groups, Map, Sink};

use self::editor::Editor;
use self::intake::Intake;
use self::query::{Scan, Sum};
use crate::plan::Plan;
use crate::sort::{Merge, Runs};
use crate::tape::{Tape, Writer};
use crate::{Disk, Error, Purpose, Result, pipeline, process};

/// The first byte of a record, which tells what follows.
mod tag {
    /// A vertex's state.
    pub(super) const WHOLE: u8 = 0;
    /// The number and state of one of its chunks.
    pub(super) const CHUNK: u8 = 1;
    /// Entries to apply to it.
    pub(super) const ENTRIES: u8 = 2;
    /// A state to add to it.
    pub(super) const ABSORBED: u8 = 3;
    /// The group that it is in.
    pub(super) const MEMBER: u8 = 4;
    /// The sum of some of a group.
    pub(super) const PARTIAL: u8 = 5;
    /// A group's output.
    pub(super) const FINISHED: u8 = 6;
}

/// A batch is this many times the states' size. More saves scans and takes more disk.
const BATCH_FACTOR: u64 = 2;
/// With less working memory than this, what the allocator keeps is too little to ask it for.
const WORTH_RETURNING: usize = 1 << 20;

pub(crate) struct OnDisk<S: VertexSketch> {
    sketch: S,
    disk: Disk,
    plan: Plan,
    /// The caller's and the query's bytes that the plan allows for, once it is in force.
    planned: Option<(u64, u64)>,
    states: Tape,
    /// The bytes of the largest record among the states.
    largest: usize,
    runs: Runs,
    /// What comes after the runs: entries, or else a run of absorbed states and its last vertex.
    intake: Option<Intake<S::Entry>>,
    absorbed: Option<(Writer, Vertex)>,
    /// Why a change was left half done.
    broken: Option<Error>,
}

impl<S: VertexSketch> OnDisk<S> {
    pub(crate) fn new(sketch: S, disk: Disk, plan: Plan) -> Self {
        let (states, runs) = (Tape::empty(&plan.store), Runs::default());
        let (planned, intake, absorbed) = (None, None, None);
        Self {
            sketch,
            disk,
            plan,
            planned,
            states,
            largest: 0,
            runs,
            intake,
            absorbed,
            broken: None,
        }
    }

    /// Runs a step whose failure would lose updates, and is therefore repeated ever after.
    fn change(&mut self, step: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if let Some(error) = &self.broken {
            return Err(error.clone().into());
        }
        self.broken = Some(Error::Broken);
        let outcome = step(self);
        let cause = |error| Error::within(error).cloned().unwrap_or(Error::Broken);
        self.broken = outcome.as_ref().err().map(cause);
        outcome
    }

    /// Fits into what the caller's reserve and this claim leave.
    fn make_room(&mut self, claim: u64) -> Result<()> {
        let reserved = self.disk.reserved();
        if self.planned == Some((reserved, claim)) {
            return Ok(());
        }
        let purpose = if claim > 0 { Purpose::Query } else { Purpose::Sketching };
        let (budget, taken) = (self.disk.memory(), reserved.saturating_add(claim));
        let plan = Plan::new(self.disk.store(), budget, taken, self.largest, purpose)?;
        self.change(|this| {
            this.spill()?;
            plan.store.keep_resident(plan.resident)?;
            (this.plan, this.planned) = (plan, Some((reserved, claim)));
            this.end_phase();
            Ok(())
        })
    }

    /// Turns what comes after the runs into runs, and frees its buffers.
    fn spill(&mut self) -> Result<()> {
        if let Some(mut intake) = self.intake.take() {
            intake.spill(&self.plan, &mut self.runs)?;
            drop(intake);
            self.end_phase();
        }
        if let Some((run, _)) = self.absorbed.take() {
            self.runs.push(run.finish()?);
        }
        Ok(())
    }

    /// Merges runs, or applies them, if it is time to.
    fn digest(&mut self) -> Result<()> {
        let batch = (BATCH_FACTOR * self.states.bytes()).max(self.plan.working as u64);
        if self.runs.bytes() >= batch {
            self.apply()?;
        } else if self.runs.is_crowded(&self.plan) {
            self.spill()?;
            self.runs.thin(&self.plan)?;
            self.end_phase();
        }
        Ok(())
    }

    fn apply(&mut self) -> Result<()> {
        self.spill()?;
        if self.runs.is_empty() {
            return Ok(());
        }
        let plan = &self.plan;
        let runs = std::mem::take(&mut self.runs).into_tapes(plan.fan_in(), plan)?;
        let states = std::mem::replace(&mut self.states, Tape::empty(&plan.store));
        let source = Merge::new([states].into_iter().chain(runs))?;
        let editor = Editor { sketch: &self.sketch, plan, largest: 0.into() };
        let mut states = Writer::new(&plan.store);
        pipeline::run(plan, source, &editor, &mut |records| states.append(records))?;
        (self.states, self.largest) = (states.finish()?, editor.largest.into_inner());
        self.end_phase();
        Ok(())
    }

    /// Brings the states up to date for a query, under the claim that stands.
    fn settle(&mut self) -> Result<()> {
        self.make_room(self.planned.map_or(0, |(_, claim)| claim))?;
        self.change(Self::apply)
    }

    fn end_phase(&self) {
        if self.disk.memory().bytes() >= WORTH_RETURNING as u64 {
            process::return_freed_memory();
        }
    }
}

impl<S: VertexSketch> Driver<S> for OnDisk<S> {
    fn feed(&mut self, mut updates: &[S::Update]) -> Result<()> {
        self.make_room(0)?;
        self.change(|this| {
            if this.absorbed.is_some() {
                this.spill()?;
                this.digest()?;
            }
            loop {
                let intake = this.intake.get_or_insert_with(|| Intake::new(&this.plan));
                intake.take(&this.sketch, &mut updates);
                if updates.is_empty() {
                    return Ok(());
                }
                intake.spill(&this.plan, &mut this.runs)?;
                this.digest()?;
            }
        })
    }

    fn absorb(&mut self, vertex: Vertex, state: S::State) -> Result<()> {
        self.make_room(0)?;
        self.change(|this| {
            if this.absorbed.as_ref().is_none_or(|(_, last)| vertex < *last) {
                this.spill()?;
                this.digest()?;
            }
            let new_run = || (Writer::new(&this.plan.store), vertex);
            let (run, last) = this.absorbed.get_or_insert_with(new_run);
            let mut payload = vec![tag::ABSORBED];
            state.write(&mut payload);
            *last = vertex;
            if payload.len() > 4 * this.plan.state_limit() {
                return Err(this.plan.oversized(payload.len() / 4).into());
            }
            run.push(vertex.into(), &payload)
        })
    }

    fn scan(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<()> {
        self.settle()?;
        pipeline::run(&self.plan, Merge::new([self.states.clone()])?, &Scan(map), sink)
    }

    fn sum(
        &mut self,
        groups: &Groups,
        gather: &Gather<S::State>,
        finish: &Finish<S::State>,
        sink: &mut Sink,
    ) -> Result<()> {
        self.settle()?;
        let sum = Sum { sketch: &self.sketch, plan: &self.plan, groups, gather, finish };
        sum.run(self.states.clone(), sink)?;
        self.end_phase();
        Ok(())
    }

    fn claim(&mut self, bytes: u64) -> Result<()> {
        self.change(Self::apply)?;
        self.make_room(bytes)
    }
}

impl<S: VertexSketch> Drop for OnDisk<S> {
    fn drop(&mut self) {
        self.disk.vacate();
    }
}
