//! A spanning forest of the listed edges, and then of all.

use graphsketch_offline::UnionFind;

use super::{Census, Decoder, Known, Skip, Snapshot};
use crate::Error;
use crate::edges::EdgeKind;

/// Edges whose ends are fetched together, before any of them is joined.
const JOINED_TOGETHER: usize = 64;

impl<K: EdgeKind<L>, const L: usize> Decoder<'_, K, L> {
    /// The components as classes of ranks, and edges that span them. The kind has one layer.
    pub(crate) fn forest(&mut self) -> Result<(UnionFind, Vec<K::Edge>), Error> {
        let (mut classes, mut forest) = self.listed_forest()?;
        // An edge that no end lists is in the tables of all its ends. So it can join nothing if one
        // class has every table, as the giant component of a real graph does.
        let sketched = self.census.layers.get(&0).map_or(&[][..], Vec::as_slice);
        if sketched.windows(2).any(|two| classes.root(two[0].0) != classes.root(two[1].0)) {
            let mut tabled = Vec::new();
            self.listed_except(false, Skip::Untabled, |_, known| {
                tabled.extend(known.tabled.then_some(known));
            })?;
            let residual = self.residual_beyond(0, 0, tabled);
            self.span(residual, &mut classes, &mut forest)?;
        }
        Ok((classes, forest))
    }

    /// The same for the listed edges alone.
    fn listed_forest(&mut self) -> Result<(UnionFind, Vec<K::Edge>), Error> {
        let (mut classes, mut forest) = (UnionFind::new(self.len()), Vec::new());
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
                } else {
                    in_vain += 1;
                }
            }
            if in_vain > classes.len() / 4 {
                snapshot.refresh(&mut classes);
                in_vain = 0;
            }
        };
        let mut waiting = Vec::with_capacity(JOINED_TOGETHER);
        self.listed_except(false, Skip::Joined(&snapshot), |census, known| {
            waiting.push(known);
            if waiting.len() == JOINED_TOGETHER {
                join(census, &mut waiting);
            }
        })?;
        join(&self.census, &mut waiting);
        Ok((classes, forest))
    }
}
