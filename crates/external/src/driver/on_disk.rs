//! The half of the driver that knows the sketch's types.

use std::sync::Arc;

use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::driver::{Driver, Finish, Gather, Groups, Map, Sink};

use super::editor::Editor;
use super::intake::Intake;
use super::query::{Scan, Sum};
use super::records::OfVertex;
use super::tapes::{Tapes, Typed};
use crate::budget::Budget;
use crate::plan::Plan;
use crate::sort::{Merge, Runs};
use crate::tape::Writer;
use crate::{Result, pipeline};

pub(crate) struct OnDisk<S: VertexSketch> {
    front: Front<S>,
    tapes: Tapes,
}

/// The sketch, and the entries that come after all runs.
struct Front<S: VertexSketch> {
    sketch: S,
    intake: Option<Intake<S::Entry>>,
}

impl<S: VertexSketch> OnDisk<S> {
    pub(crate) fn new(sketch: S, budget: Arc<Budget>) -> Result<Self> {
        Ok(Self { front: Front { sketch, intake: None }, tapes: Tapes::new(budget)? })
    }
}

impl<S: VertexSketch> Typed for Front<S> {
    fn spill(&mut self, plan: &Plan, runs: &mut Runs) -> Result<bool> {
        let Some(mut intake) = self.intake.take() else { return Ok(false) };
        intake.spill(plan, runs).map(|()| true)
    }

    fn edit(&self, plan: &Plan, source: Merge, states: &mut Writer) -> Result<usize> {
        let editor = Editor { sketch: &self.sketch, plan, largest: 0.into() };
        pipeline::run(plan, source, &editor, &mut |records| states.append(records))?;
        Ok(editor.largest.into_inner())
    }
}

impl<S: VertexSketch> Driver<S> for OnDisk<S> {
    fn feed(&mut self, mut updates: &[S::Update]) -> Result<()> {
        let front = &mut self.front;
        self.tapes.make_room(0, front)?;
        self.tapes.change(&mut |tapes| {
            tapes.end_absorbing(front)?;
            loop {
                let intake = front.intake.get_or_insert_with(|| Intake::new(&tapes.plan));
                intake.take(&front.sketch, &mut updates);
                if updates.is_empty() {
                    return Ok(());
                }
                intake.spill(&tapes.plan, &mut tapes.runs)?;
                tapes.digest(front)?;
            }
        })
    }

    fn absorb(&mut self, vertex: Vertex, state: S::State) -> Result<()> {
        let mut record = OfVertex::Absorbed.to_bytes();
        state.write(&mut record);
        self.tapes.absorb(vertex, &record, &mut self.front)
    }

    fn replace_sketch(&mut self, sketch: S) -> bool {
        self.front.sketch = sketch;
        true
    }

    fn scan(&mut self, map: &Map<S::State>, sink: &mut Sink) -> Result<()> {
        self.tapes.settle(&mut self.front)?;
        let Tapes { plan, states, .. } = &self.tapes;
        pipeline::run(plan, Merge::new([states.clone()])?, &Scan(map), sink)
    }

    fn sum(
        &mut self,
        groups: &Groups,
        gather: &Gather<S::State>,
        finish: &Finish<S::State>,
        sink: &mut Sink,
    ) -> Result<()> {
        self.tapes.settle(&mut self.front)?;
        let Tapes { plan, states, .. } = &self.tapes;
        Sum { sketch: &self.front.sketch, plan, groups, gather, finish }
            .run(states.clone(), sink)?;
        self.tapes.end_phase();
        Ok(())
    }

    fn claim(&mut self, bytes: u64) -> Result<()> {
        self.tapes.claim(bytes, &mut self.front)
    }
}
