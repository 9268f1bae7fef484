//! A spanning forest of the listed edges, and then of all.

use graphsketch_offline::UnionFind;

use super::{Census, Decoder, Known, Snapshot};
use crate::Error;
use crate::edges::EdgeKind;

/// Edges whose ends are fetched together, before any of them is joined.
const JOINED_TOGETHER: usize = 64;

impl<K: EdgeKind<L>, const L: usize> Decoder<'_, K, L> {
    /// The components as classes of ranks, and edges that span them. The kind has one layer.
    pub(crate) fn forest(&mut self) -> Result<(UnionFind, Vec<K::Edge>), Error> {
        let mut classes = UnionFind::new(self.len());
        let (mut forest, mut tabled) = (Vec::new(), Vec::new());

        // Joining is serial, so the scan's threads drop the edges that a recent snapshot of the
        // roots shows to close a cycle. However stale it is, the forest is the same.
        let snapshot = Snapshot::new(self.len());
        let mut in_vain = 0;
        let mut join = |census: &Census, edges: &mut Vec<Known<K::Edge>>| {
            // A run of edges comes from its first end, so only the other is far away.
            edges.iter().for_each(|known| classes.prefetch(census.pair(K::ends(&known.edge)).v));
            for known in edges.drain(..) {
                if census.join(&mut classes, K::ends(&known.edge)) {
                    forest.push(known.edge);
                } else if !known.tabled {
                    in_vain += 1;
                }
                tabled.extend(known.tabled.then_some(known));
            }
            if in_vain > classes.len() / 4 {
                snapshot.refresh(&mut classes);
                in_vain = 0;
            }
        };
        let mut waiting = Vec::with_capacity(JOINED_TOGETHER);
        self.listed_except(false, Some(&snapshot), |census, known| {
            waiting.push(known);
            if waiting.len() == JOINED_TOGETHER {
                join(census, &mut waiting);
            }
        })?;
        join(&self.census, &mut waiting);

        let residual = self.residual_beyond(0, 0, tabled);
        self.span(residual, &mut classes, &mut forest)?;
        Ok((classes, forest))
    }
}
