use super::merge::Merge;
use crate::Result;
use crate::plan::Plan;
use crate::tape::{Tape, Writer};

/// Sorted tapes in the order of their making, each with the number of merges behind it.
///
/// Only neighbours are merged, so records of equal key keep their order.
#[derive(Default)]
pub(crate) struct Runs(Vec<(u32, Tape)>);

impl Runs {
    pub(crate) fn push(&mut self, run: Tape) {
        if !run.is_empty() {
            self.0.push((0, run));
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.0.iter().map(|(_, run)| run.bytes()).sum()
    }

    /// Whether no run has been merged yet, and one more would have some merged.
    pub(crate) fn fill_one_merge(&self, plan: &Plan) -> bool {
        self.0.len() == plan.fan_in() && self.0.iter().all(|&(level, _)| level == 0)
    }

    /// The first of `fan_in` runs of one level, if that level has more than one merge can take.
    fn crowded(&self, fan_in: usize) -> Option<usize> {
        self.0.windows(fan_in + 1).position(|runs| runs[0].0 == runs[fan_in].0)
    }

    pub(crate) fn is_crowded(&self, plan: &Plan) -> bool {
        self.crowded(plan.fan_in()).is_some()
    }

    /// Keeps the runs few, at the cost of moving each record once for each level.
    pub(crate) fn thin(&mut self, plan: &Plan) -> Result<()> {
        while let Some(first) = self.crowded(plan.fan_in()) {
            self.merge(first, plan.fan_in(), plan)?;
        }
        Ok(())
    }

    /// Merges the latest runs, which are the shortest, until at most `most` are left.
    pub(crate) fn into_tapes(
        mut self,
        most: usize,
        plan: &Plan,
    ) -> Result<impl Iterator<Item = Tape> + use<>> {
        self.thin(plan)?;
        while self.0.len() > most {
            let count = plan.fan_in().min(self.0.len() - most + 1);
            self.merge(self.0.len() - count, count, plan)?;
        }
        Ok(self.0.into_iter().map(|(_, run)| run))
    }

    fn merge(&mut self, first: usize, count: usize, plan: &Plan) -> Result<()> {
        let level = self.0[first].0 + 1;
        let merge = Merge::new(self.0.drain(first..first + count).map(|(_, run)| run))?;
        self.0.insert(first, (level, merge.write_to(Writer::new(&plan.store))?));
        Ok(())
    }
}
