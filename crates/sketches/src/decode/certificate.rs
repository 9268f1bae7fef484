//! Sequences of rounds: a spanning forest, a certificate of k-connectivity, or everything.

use std::ops::Range;

use graphsketch_model::WeightedEdge;
use graphsketch_offline::{UnionFind, contract_k_connected};

use super::residual::Residual;
use super::{Census, Decoder, Known};
use crate::Error;
use crate::edges::{EdgeKind, PairKind};
use crate::peel::edges_per_round;

/// Known edges, and the supernodes that they k-connect.
type Certificate<E> = (Vec<Known<E>>, UnionFind);

/// What a known edge adds to the cuts that a certificate is to keep. With 0 it is left out of them.
type Capacity<'a, E> = dyn Fn(&Census, &Known<E>) -> u32 + 'a;

impl Census {
    /// Joins the supernodes of an edge's ends, and tells whether any were apart.
    #[inline]
    pub(crate) fn join(&self, supernodes: &mut UnionFind, ends: &[u32]) -> bool {
        ends.windows(2).fold(false, |joined, ends| {
            let pair = self.pair(ends);
            supernodes.union(pair.u, pair.v) | joined
        })
    }
}

impl<K: EdgeKind<L>, const L: usize> Decoder<'_, K, L> {
    /// Borůvka's algorithm: grows `supernodes`, which the known edges have joined already, until no
    /// edge leaves any. Each edge that joins two is added to `forest`.
    pub(crate) fn span(
        &mut self,
        residual: Residual<K::Edge>,
        supernodes: &mut UnionFind,
        forest: &mut Vec<K::Edge>,
    ) -> Result<(), Error> {
        let columns = self.sketch.scheme().layout().column_count().map(|count| 0..count);
        self.span_with(residual, supernodes, columns, |known, joined| {
            forest.extend(joined.then_some(known.edge));
        })
    }

    /// With `columns`, each round has a fresh one. Without, every round looks at all cells, which
    /// can cost a decode but never correctness, since each edge is verified.
    fn span_with(
        &mut self,
        mut residual: Residual<K::Edge>,
        supernodes: &mut UnionFind,
        mut columns: Option<Range<u32>>,
        mut decoded: impl FnMut(Known<K::Edge>, bool),
    ) -> Result<(), Error> {
        while !residual.is_closed() {
            let column =
                columns.as_mut().map(|left| left.next().ok_or_else(|| residual.undecided()));
            let found =
                self.round(&mut residual, supernodes, column.transpose()?, edges_per_round(1))?;
            if found.is_empty() && columns.is_none() && !residual.is_closed() {
                return Err(residual.undecided());
            }
            for known in found {
                decoded(known, self.census.join(supernodes, K::ends(&known.edge)));
            }
        }
        Ok(())
    }

    /// Decodes into `edges` every edge between `supernodes` that it can, in one weight class from
    /// `min_level` on, and tells whether that was all. Taking one supernode's edges out of the
    /// others may let those be decoded in turn.
    pub(crate) fn exhaust(
        &mut self,
        class: u32,
        min_level: u32,
        listed: &[Known<K::Edge>],
        supernodes: &UnionFind,
        edges: &mut Vec<Known<K::Edge>>,
    ) -> Result<bool, Error> {
        let mut residual = self.residual(class, min_level, listed);
        while !residual.is_closed() {
            let found = self.round(&mut residual, supernodes, None, usize::MAX)?;
            if found.is_empty() {
                break;
            }
            edges.extend(found);
        }
        Ok(residual.is_closed())
    }
}

impl<K: PairKind<L>, const L: usize> Decoder<'_, K, L> {
    /// Edges of one weight class, from `min_level` on, among which every cut has all of its edges
    /// or at least `k`. They include the weight class's `listed` ones.
    ///
    /// With them come supernodes that are `k`-connected and that no other edge leaves. If those are
    /// single vertices, no edge is missing.
    pub(crate) fn certify(
        &mut self,
        class: u32,
        min_level: u32,
        listed: &[Known<K::Edge>],
        k: u32,
        capacity: &Capacity<K::Edge>,
    ) -> Result<Certificate<K::Edge>, Error> {
        let residual = self.residual(class, min_level, listed);
        let mut edges = listed.iter().filter(|e| u32::from(e.tier) >= min_level).copied().collect();
        let supernodes = match self.sketch.scheme().layout().column_count() {
            Some(columns) if !residual.is_closed() => {
                self.certify_by_forests(residual, &mut edges, k, columns, capacity)
            }
            _ => self.certify_by_contraction(residual, &mut edges, k, capacity),
        }?;
        Ok((edges, supernodes))
    }

    /// Borůvka's algorithm for k-connectivity: merge the supernodes that the known edges k-connect,
    /// ask each supernode for more edges, and repeat. Once every supernode has k known edges, some
    /// two are k-connected (Nagamochi and Ibaraki), so no cut is ever asked for more than k.
    fn certify_by_contraction(
        &mut self,
        mut residual: Residual<K::Edge>,
        edges: &mut Vec<Known<K::Edge>>,
        k: u32,
        capacity: &Capacity<K::Edge>,
    ) -> Result<UnionFind, Error> {
        let mut supernodes = UnionFind::new(self.len());
        let (mut crossing, mut seen, mut decoded) = (Vec::new(), 0, true);
        while !residual.is_closed() {
            crossing.extend(edges[seen..].iter().filter_map(|known| {
                let capacity = capacity(&self.census, known);
                (capacity > 0)
                    .then(|| self.census.pair(K::ends(&known.edge)).weighted(capacity.into()))
            }));
            seen = edges.len();
            let merged = contract(&mut supernodes, &mut crossing, k.into());
            if !merged && !decoded {
                return Err(residual.undecided());
            }
            edges.extend(self.round(&mut residual, &supernodes, None, edges_per_round(k))?);
            decoded = edges.len() > seen;
        }
        Ok(supernodes)
    }

    /// The papers' way: k forests, each spanning what the earlier ones left, from its own columns.
    fn certify_by_forests(
        &mut self,
        mut residual: Residual<K::Edge>,
        edges: &mut Vec<Known<K::Edge>>,
        k: u32,
        columns: u32,
        capacity: &Capacity<K::Edge>,
    ) -> Result<UnionFind, Error> {
        let mut unused: Vec<u32> =
            edges.iter().map(|known| capacity(&self.census, known)).collect();
        let (mut supernodes, share) = (UnionFind::new(self.len()), columns / k);
        for forest in 0..k {
            supernodes = UnionFind::new(self.len());
            for (known, unused) in edges.iter().zip(&mut unused).filter(|(_, unused)| **unused > 0)
            {
                *unused -= u32::from(self.census.join(&mut supernodes, K::ends(&known.edge)));
            }
            let (before, columns) = (edges.len(), forest * share..(forest + 1) * share);
            let mut used = Vec::new();
            self.span_with(residual.clone(), &mut supernodes, Some(columns), |known, joined| {
                used.push(u32::from(joined));
                edges.push(known);
            })?;
            let decoded = edges[before..].iter().zip(used);
            unused.extend(
                decoded.map(|(known, used)| capacity(&self.census, known).saturating_sub(used)),
            );
            residual.learn(&edges[before..]);
        }
        Ok(supernodes)
    }
}

/// Merges supernodes that `crossing` shows to be `k`-connected, drops the edges inside supernodes,
/// and tells whether anything merged.
fn contract(supernodes: &mut UnionFind, crossing: &mut Vec<WeightedEdge>, k: f64) -> bool {
    let (before, labels) = (supernodes.sets(), supernodes.labels());
    crossing.retain(|edge| labels[edge.u as usize] != labels[edge.v as usize]);
    let coarser = if before == labels.len() {
        contract_k_connected(before, crossing, k)
    } else {
        let between = |edge: &WeightedEdge| {
            WeightedEdge::new(labels[edge.u as usize], labels[edge.v as usize], edge.weight)
        };
        contract_k_connected(before, &crossing.iter().map(between).collect::<Vec<_>>(), k)
    };
    let mut first = vec![None; before];
    for (rank, &label) in (0..).zip(&labels) {
        supernodes.union(*first[coarser[label as usize] as usize].get_or_insert(rank), rank);
    }
    supernodes.sets() < before
}
