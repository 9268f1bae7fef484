//! The half of the driver that handles bytes only, and so is compiled once for all sketches.

use std::sync::Arc;

use graphsketch_model::Vertex;

use crate::budget::Budget;
use crate::plan::Plan;
use crate::sort::{Merge, Runs};
use crate::tape::{Tape, Writer};
use crate::{Error, Purpose, Result, process};

/// A batch is this many times the states' size. More saves scans and takes more disk.
const BATCH_FACTOR: u64 = 2;
/// With less working memory than this, what the allocator keeps is too little to ask it for.
const WORTH_RETURNING: usize = 1 << 20;

/// The other half, which knows the sketch's types.
pub(super) trait Typed {
    /// Writes the entries that wait in memory as runs, and frees their buffers. Tells whether there
    /// were such buffers.
    fn spill(&mut self, plan: &Plan, runs: &mut Runs) -> Result<bool>;

    /// Folds each vertex's state and pending records into its new state. Returns the bytes of the
    /// largest.
    fn edit(&self, plan: &Plan, source: Merge, states: &mut Writer) -> Result<usize>;
}

pub(super) struct Tapes {
    budget: Arc<Budget>,
    pub(super) plan: Plan,
    /// The caller's and the query's bytes that the plan allows for, once it is in force.
    planned: Option<(u64, u64)>,
    pub(super) states: Tape,
    /// The bytes of the largest record among the states.
    largest: usize,
    pub(super) runs: Runs,
    /// A run of absorbed states that comes after the others, and its last vertex.
    absorbed: Option<(Writer, Vertex)>,
    /// Why a change was left half done.
    broken: Option<Error>,
}

impl Tapes {
    pub(super) fn new(budget: Arc<Budget>) -> Result<Self> {
        let plan = budget.occupy()?;
        let (states, runs) = (Tape::empty(&plan.store), Runs::default());
        let (planned, absorbed, broken) = (None, None, None);
        Ok(Self { budget, plan, planned, states, largest: 0, runs, absorbed, broken })
    }

    /// Runs a step whose failure would lose updates, and is therefore repeated ever after.
    pub(super) fn change(&mut self, step: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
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
    pub(super) fn make_room(&mut self, claim: u64, typed: &mut dyn Typed) -> Result<()> {
        let Budget { memory, store, .. } = &*self.budget;
        let reserved = self.budget.reserved();
        if self.planned == Some((reserved, claim)) {
            return Ok(());
        }
        let purpose = if claim > 0 { Purpose::Query } else { Purpose::Sketching };
        let plan =
            Plan::new(store, *memory, reserved.saturating_add(claim), self.largest, purpose)?;
        self.change(&mut |this| {
            this.spill(typed)?;
            plan.store.keep_resident(plan.resident)?;
            (this.plan, this.planned) = (plan.clone(), Some((reserved, claim)));
            this.end_phase();
            Ok(())
        })
    }

    /// Ends a run of absorbed states, since entries are about to follow it.
    pub(super) fn end_absorbing(&mut self, typed: &mut dyn Typed) -> Result<()> {
        if self.absorbed.is_some() {
            self.spill(typed)?;
            self.digest(typed)?;
        }
        Ok(())
    }

    /// Queues the record of a state that is to be added to that of `vertex`.
    pub(super) fn absorb(
        &mut self,
        vertex: Vertex,
        record: &[u8],
        typed: &mut dyn Typed,
    ) -> Result<()> {
        self.make_room(0, typed)?;
        self.change(&mut |this| {
            if this.absorbed.as_ref().is_none_or(|(_, last)| vertex < *last) {
                this.spill(typed)?;
                this.digest(typed)?;
            }
            if record.len() > 4 * this.plan.state_limit() {
                return Err(this.plan.oversized(record.len() / 4).into());
            }
            let new_run = || (Writer::new(&this.plan.store), vertex);
            let (run, last) = this.absorbed.get_or_insert_with(new_run);
            *last = vertex;
            run.push(vertex.into(), record)
        })
    }

    /// Merges runs, or applies them, if it is time to.
    pub(super) fn digest(&mut self, typed: &mut dyn Typed) -> Result<()> {
        // A merge rewrites the runs. Once they outweigh the states, it is cheaper to apply them.
        let factor = if self.runs.fill_one_merge(&self.plan) { 1 } else { BATCH_FACTOR };
        let batch = (factor * self.states.bytes()).max(self.plan.working as u64);
        if self.runs.bytes() >= batch {
            self.apply(typed)?;
        } else if self.runs.is_crowded(&self.plan) {
            self.spill(typed)?;
            self.runs.thin(&self.plan)?;
            self.end_phase();
        }
        Ok(())
    }

    /// Brings the states up to date, and leaves `bytes` to the query.
    pub(super) fn claim(&mut self, bytes: u64, typed: &mut dyn Typed) -> Result<()> {
        self.change(&mut |this| this.apply(typed))?;
        self.make_room(bytes, typed)
    }

    /// Brings the states up to date for a query, under the claim that stands.
    pub(super) fn settle(&mut self, typed: &mut dyn Typed) -> Result<()> {
        self.make_room(self.planned.map_or(0, |(_, claim)| claim), typed)?;
        self.change(&mut |this| this.apply(typed))
    }

    pub(super) fn end_phase(&self) {
        if self.budget.memory.bytes() >= WORTH_RETURNING as u64 {
            process::return_freed_memory();
        }
    }

    /// Turns all that comes after the runs into runs, and frees its buffers.
    fn spill(&mut self, typed: &mut dyn Typed) -> Result<()> {
        if typed.spill(&self.plan, &mut self.runs)? {
            self.end_phase();
        }
        if let Some((run, _)) = self.absorbed.take() {
            self.runs.push(run.finish()?);
        }
        Ok(())
    }

    fn apply(&mut self, typed: &mut dyn Typed) -> Result<()> {
        self.spill(typed)?;
        if self.runs.is_empty() {
            return Ok(());
        }
        let plan = &self.plan;
        let runs = std::mem::take(&mut self.runs).into_tapes(plan.fan_in(), plan)?;
        let states = std::mem::replace(&mut self.states, Tape::empty(&plan.store));
        let source = Merge::new([states].into_iter().chain(runs))?;
        let mut states = Writer::new(&plan.store);
        self.largest = typed.edit(plan, source, &mut states)?;
        self.states = states.finish()?;
        self.end_phase();
        Ok(())
    }
}

impl Drop for Tapes {
    fn drop(&mut self) {
        self.budget.vacate();
    }
}
