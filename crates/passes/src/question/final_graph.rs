//! The edges that a stream leaves, for algorithms that take no deletions.

use graphsketch_model::replay::StreamError;
use graphsketch_model::{Replay, WeightedEdge};

use crate::key::{PLAIN, WEIGHTED};
use crate::sample::{Plan, Source, Sweep};
use crate::{Error, Found, Passes};

/// The edges handed over at a time.
const BATCH: usize = 1 << 12;
/// Without a budget, the room is raised after the first pass so that about so many more suffice.
const LATER_PASSES: f64 = 3.0;

/// Takes some edges of the final graph, each with its number of copies.
pub type EdgeVisitor<'a> = dyn FnMut(&[(WeightedEdge, u32)]) -> Result<(), StreamError> + 'a;

impl Passes {
    /// Gives `visit` each edge of the final graph once, with its number of copies, and returns the
    /// number of edges. Unless the graph is [weighted](Self::weighted), every edge weighs 1.
    ///
    /// **Guarantee.** Exact. The order is random, and depends on the seed but not on the order of
    /// the updates or on the budget. Edges are handed over only after a pass has been checked, but
    /// a later pass may still fail.
    ///
    /// **Cost.** One pass up to an average degree of 12, in 16 bytes an edge and some slack, or 24
    /// with weights. A denser graph takes about four passes, each for a slice of the edges. A budget
    /// makes the slices smaller.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::{Update, WeightedEdge};
    ///
    /// let updates = [Update::insert(0, 1), Update::insert(1, 2), Update::delete(1, 0)];
    /// let mut edges = Vec::new();
    /// Passes::new().final_graph(&mut &updates[..], &mut |some| Ok(edges.extend_from_slice(some)))?;
    /// assert_eq!(edges, [(WeightedEdge::new(1, 2, 1.0), 1)]);
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components). An error from `visit` comes back as [`Error::Stream`].
    #[doc(alias = "net")]
    pub fn final_graph(
        &self,
        stream: &mut dyn Replay,
        visit: &mut EdgeVisitor<'_>,
    ) -> Result<Found<u64>, Error> {
        let mut source = Source::new(stream, self);
        let edges = match self.weighted {
            true => in_slices::<WEIGHTED>(&mut source, visit),
            false => in_slices::<PLAIN>(&mut source, visit),
        }?;
        Ok(source.found(edges))
    }
}

fn in_slices<const W: usize>(
    source: &mut Source<'_>,
    visit: &mut EdgeVisitor<'_>,
) -> Result<u64, Error> {
    let mut sweep = Sweep::<W>::new(source, Plan::new(0.0, 1.0).keeping(8.0, 0.0));
    let mut edges = 0;
    loop {
        let mut slice = sweep.next(&|run, sink| sink.all(run))?;
        slice.sort();
        for entries in slice.entries.chunks(BATCH) {
            let batch: Vec<_> =
                entries.iter().map(|it| (it.weighted_edge(), it.count as u32)).collect();
            visit(&batch).map_err(Error::Stream)?;
        }
        edges += slice.entries.len() as u64;
        if slice.is_last {
            return Ok(edges);
        }
        sweep.make_room_for(sweep.remaining() / LATER_PASSES);
    }
}
