//! Leaves out the edges whose weights are out of bounds.

use std::ops::RangeInclusive;

use graphsketch_model::{Op, Update};

use crate::piece::Piece;
use crate::settings::Settings;

pub(crate) struct WeightFilter {
    kept: RangeInclusive<f64>,
    last_wins: bool,
    /// The buffers that the next batch is written to.
    spare: Piece,
}

impl WeightFilter {
    pub(crate) fn new(settings: &Settings) -> Option<Self> {
        let least = settings.weight_at_least.unwrap_or(f64::NEG_INFINITY);
        let kept = least..=settings.weight_at_most.unwrap_or(f64::INFINITY);
        let filter = Self { kept, last_wins: settings.last_wins, spare: Piece::default() };
        settings.filters().then_some(filter)
    }

    /// Replaces each update that is left out with a loop at either end, so that its vertices stay.
    /// If the last event wins it becomes a deletion instead, which ends an earlier insertion.
    pub(crate) fn apply(&mut self, batch: &mut Piece) {
        let out = &mut self.spare;
        out.clear();
        let (mut marks, mut stars) = (batch.marks.iter().peekable(), batch.stars.iter().peekable());
        for (index, (&update, &weight)) in batch.updates.iter().zip(&batch.weights).enumerate() {
            while let Some(&(_, line)) = marks.next_if(|mark| mark.0 as usize <= index) {
                out.lines = line;
            }
            let (start, deletes) = (out.updates.len(), update.op == Op::Delete);
            let opens_star = stars.next_if(|&&star| star as usize == index).is_some();
            let kept = self.kept.contains(&weight) || update.u == update.v;
            if kept || (self.last_wins && deletes) {
                out.push(update, Some(weight));
                out.stars.extend(opens_star.then_some(start as u32));
            } else if self.last_wins {
                out.push(Update::delete(update.u, update.v), Some(f64::NAN));
                out.stars.extend(opens_star.then_some(start as u32));
                batch.tally.filtered += 1;
                batch.tally.deletions += 1;
            } else {
                out.push_vertex(update.u, true);
                out.push_vertex(update.v, true);
                // Among hyperedges, each of the two loops is one of its own.
                if !batch.stars.is_empty() {
                    out.stars.extend([start as u32, start as u32 + 1]);
                }
                batch.tally.filtered += 1;
                batch.tally.deletions -= u64::from(deletes);
            }
            if let Some(&time) = batch.times.get(index) {
                out.times.resize(out.updates.len(), time);
            }
            out.lines += 1;
        }
        std::mem::swap(&mut batch.updates, &mut out.updates);
        std::mem::swap(&mut batch.weights, &mut out.weights);
        std::mem::swap(&mut batch.times, &mut out.times);
        std::mem::swap(&mut batch.marks, &mut out.marks);
        std::mem::swap(&mut batch.stars, &mut out.stars);
    }
}
