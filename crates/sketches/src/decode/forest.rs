//! A spanning forest of the listed edges, and then of all.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use graphsketch_offline::UnionFind;

use super::Decoder;
use crate::Error;
use crate::edges::EdgeKind;

impl<K: EdgeKind<L>, const L: usize> Decoder<'_, K, L> {
    /// The components as classes of ranks, and edges that span them. The kind has one layer.
    pub(crate) fn forest(&mut self) -> Result<(UnionFind, Vec<K::Edge>), Error> {
        let mut classes = UnionFind::new(self.len());
        let (mut forest, mut tabled) = (Vec::new(), Vec::new());

        // Joining is serial, so the scan's threads drop the edges that a recent snapshot of the
        // roots shows to close a cycle. However stale it is, the forest is the same.
        let roots: Vec<_> = (0..self.len() as u32).map(AtomicU32::new).collect();
        let mut in_vain = 0;
        self.listed_except(
            false,
            |census, ends| {
                let root =
                    |&end: &u32| Some(roots[census.vertices.rank(end)? as usize].load(Relaxed));
                let first = root(&ends[0]);
                first.is_some() && ends[1..].iter().all(|end| root(end) == first)
            },
            |census, known| {
                if census.join(&mut classes, K::ends(&known.edge)) {
                    forest.push(known.edge);
                } else if !known.tabled {
                    in_vain += 1;
                }
                tabled.extend(known.tabled.then_some(known));
                if in_vain > roots.len() / 4 {
                    (0..)
                        .zip(&roots)
                        .for_each(|(rank, root)| root.store(classes.find(rank), Relaxed));
                    in_vain = 0;
                }
            },
        )?;
        let residual = self.residual_beyond(0, 0, tabled);
        self.span(residual, &mut classes, &mut forest)?;
        Ok((classes, forest))
    }
}
