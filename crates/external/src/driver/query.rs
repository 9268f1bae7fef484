//! The two operations that questions are made of, on a tape of states.

use std::collections::BTreeMap;
use std::sync::Mutex;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::parallel::lock;
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::driver::{Finish, Gather, Groups, Map, Sink};

use super::records::{OfGroup, OfVertex};
use crate::Result;
use crate::pipeline::{self, Fold, Out};
use crate::plan::Plan;
use crate::sort::{Merge, Sorter};
use crate::tape::{Tape, record};

/// What a sum in the table takes beside its state.
const SLOT_BYTES: usize = 96;

pub(super) struct Scan<'a, State>(pub(super) &'a Map<'a, State>);

impl<State: Wire> Fold for Scan<'_, State> {
    type Open = ();

    fn push(&self, (): &mut (), key: u64, payload: &[u8], out: &mut Out) -> Result<()> {
        let (_, state) = record::kind::<OfVertex>(payload)?;
        self.0(key as Vertex, &State::from_bytes(state)?, out.bytes);
        out.relieve()
    }

    fn close(&self, (): &mut (), _: u64, _: &mut Out) -> Result<()> {
        Ok(())
    }
}

/// Sums by group in one scan and one sort.
///
/// The scan finishes a group of one vertex at once, and adds up as many other groups as fit in
/// memory. Only the states of the rest are sorted by group.
pub(super) struct Sum<'a, S: VertexSketch> {
    pub(super) sketch: &'a S,
    pub(super) plan: &'a Plan,
    pub(super) groups: &'a Groups,
    pub(super) gather: &'a Gather<'a, S::State>,
    pub(super) finish: &'a Finish<'a, S::State>,
}

impl<S: VertexSketch> Sum<'_, S> {
    pub(super) fn run(&self, states: Tape, sink: &mut Sink) -> Result<()> {
        let plan = self.plan;
        let source = Merge::new([memberships(self.groups, plan)?, states])?;
        let gathering = Gathering { sum: self, table: Mutex::default() };
        let mut by_group = Sorter::new(plan, plan.working / 8);
        let mut sort = record::each(|group, payload| by_group.push(group, payload));
        pipeline::run(plan, source, &gathering, &mut sort)?;
        for (group, sum) in std::mem::take(&mut lock(&gathering.table).0) {
            let mut bytes = Vec::new();
            put_partial(&mut bytes, group, &sum);
            sort(&bytes)?;
        }
        drop(sort);
        pipeline::run(plan, by_group.merge()?, self, sink)
    }

    fn add(&self, group: u32, sum: &mut S::State, other: &S::State) {
        self.sketch.add(self.groups.members(group as usize)[0], sum, other);
    }

    /// A sum may be larger than any of its states.
    fn check(&self, sum: &S::State) -> Result<()> {
        match self.sketch.bytes(sum) / 4 {
            quarter if quarter > self.plan.state_limit() => {
                Err(self.plan.oversized(quarter).into())
            }
            _ => Ok(()),
        }
    }
}

/// The group of each vertex that is in one, in order of vertex.
fn memberships(groups: &Groups, plan: &Plan) -> Result<Tape> {
    let mut members = Sorter::new(plan, plan.working / 2);
    for group in 0..groups.len() {
        for &vertex in groups.members(group) {
            members.put(vertex.into(), &OfVertex::Member(group as u32))?;
        }
    }
    members.tape()
}

fn put_partial(out: &mut Vec<u8>, group: u32, sum: &impl Wire) {
    record::put_as(out, group.into(), OfGroup::Partial, |out| sum.write(out));
}

/// From a group's records to what it finishes as.
impl<S: VertexSketch> Fold for Sum<'_, S> {
    type Open = Option<S::State>;

    fn push(&self, open: &mut Self::Open, key: u64, payload: &[u8], out: &mut Out) -> Result<()> {
        let (kind, bytes) = record::kind(payload)?;
        if let OfGroup::Finished = kind {
            out.bytes.extend_from_slice(bytes);
            return Ok(());
        }
        let partial = S::State::from_bytes(bytes)?;
        match open {
            Some(sum) => self.add(key as u32, sum, &partial),
            None => *open = Some(partial),
        }
        open.iter().try_for_each(|sum| self.check(sum))
    }

    fn close(&self, open: &mut Self::Open, key: u64, out: &mut Out) -> Result<()> {
        open.take().into_iter().for_each(|sum| (self.finish)(key as usize, sum, out.bytes));
        Ok(())
    }
}

/// From a vertex's membership and states to a record of its group.
struct Gathering<'a, S: VertexSketch> {
    sum: &'a Sum<'a, S>,
    /// The sums kept in memory, and their bytes.
    table: Mutex<(BTreeMap<u32, S::State>, usize)>,
}

impl<S: VertexSketch> Fold for Gathering<'_, S> {
    type Open = Option<(u32, S::State)>;

    fn push(&self, open: &mut Self::Open, key: u64, payload: &[u8], _: &mut Out) -> Result<()> {
        let (kind, state) = record::kind(payload)?;
        if let OfVertex::Member(group) = kind {
            *open = Some((group, S::State::default()));
        } else if let Some((_, partial)) = open {
            (self.sum.gather)(key as Vertex, &S::State::from_bytes(state)?, partial);
            self.sum.check(partial)?;
        }
        Ok(())
    }

    fn close(&self, open: &mut Self::Open, _: u64, out: &mut Out) -> Result<()> {
        let Some((group, mut partial)) = open.take() else { return Ok(()) };
        let Sum { sketch, plan, groups, finish, .. } = *self.sum;
        if groups.members(group as usize).len() == 1 {
            record::put_as(out.bytes, group.into(), OfGroup::Finished, |out| {
                finish(group as usize, partial, out);
            });
            return Ok(());
        }
        // Adding may double a state's capacity.
        let size = |state: &S::State| 2 * sketch.bytes(state) + SLOT_BYTES;
        let mut table = lock(&self.table);
        if let Some(mut sum) = table.0.remove(&group) {
            table.1 -= size(&sum);
            self.sum.add(group, &mut sum, &partial);
            partial = sum;
        }
        if table.1 + size(&partial) <= plan.working / 8 {
            table.1 += size(&partial);
            table.0.insert(group, partial);
        } else {
            drop(table);
            put_partial(out.bytes, group, &partial);
        }
        Ok(())
    }
}
