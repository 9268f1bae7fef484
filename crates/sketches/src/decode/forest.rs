//! A spanning forest of the listed edges, and then of all.

use graphsketch_model::wire::Wire;
use graphsketch_offline::UnionFind;
use graphsketch_primitives::cells::Cell;

use super::decoder::Skip;
use super::shared_union_find::SharedUnionFind;
use super::snapshot::Snapshot;
use super::{Census, Decoder, Known};
use crate::Error;
use crate::driver::{Driver, records};
use crate::edges::{EdgeKind, Entry};

/// Edges whose ends are fetched together, before any of them is joined.
const JOINED_TOGETHER: usize = 64;

impl<K: EdgeKind<L>, const L: usize> Decoder<'_, K, L> {
    /// The components as supernodes of ranks, and edges that span them, of which the listed ones are
    /// left out unless `with_listed`. The kind has one weight class.
    pub(crate) fn forest(&mut self, with_listed: bool) -> Result<(UnionFind, Vec<K::Edge>), Error> {
        let (mut supernodes, mut forest) = self.listed_forest(with_listed)?;
        // An edge that no end lists is in the tables of all its ends. So it can join nothing if one
        // supernode has every table, as the giant component of a real graph does.
        let sketched = self.census.layers.get(&0).map_or(&[][..], Vec::as_slice);
        if sketched.windows(2).any(|two| supernodes.root(two[0].0) != supernodes.root(two[1].0)) {
            let mut held = Vec::new();
            self.listed_except(false, Skip::Untabled, |_, known| {
                held.extend(known.tabled.then_some(known));
            })?;
            let residual = self.residual_beyond(0, 0, held);
            self.span(residual, &mut supernodes, &mut forest)?;
        }
        Ok((supernodes, forest))
    }

    /// The same for the listed edges alone.
    fn listed_forest(&mut self, with_edges: bool) -> Result<(UnionFind, Vec<K::Edge>), Error> {
        // Which edges make a forest depends on their order, and which vertices they join does not.
        let Some(supernodes) = (!with_edges).then(|| self.join_plain_lists()).flatten() else {
            return self.join_in_order(UnionFind::new(self.len()), with_edges);
        };
        let scan = std::mem::replace(&mut self.scan, Driver::scan_others);
        let joined = self.join_in_order(supernodes, false);
        self.scan = scan;
        joined
    }

    /// What the plain lists join, found on all threads. It gives nothing if there are none, or if an
    /// edge is invalid: a scan in order then names the same edge every time.
    fn join_plain_lists(&mut self) -> Option<UnionFind> {
        let (vertices, count) = (&self.census.vertices, self.driver.plain_lists().vertices());
        let supernodes = (count > 0).then(|| SharedUnionFind::new(vertices.named().len()))?;
        let join = |edges: &mut [[_; 2]]| {
            vertices.to_ranks(edges.as_flattened_mut()).then(|| supernodes.join(edges)).is_some()
        };
        self.driver.plain_edges(&join).then(|| supernodes.finish())
    }

    /// Joins the ends of each edge that the scan shows, and keeps those that joined two supernodes.
    fn join_in_order(
        &mut self,
        mut supernodes: UnionFind,
        with_edges: bool,
    ) -> Result<(UnionFind, Vec<K::Edge>), Error> {
        let mut forest = Vec::new();
        // Joining is serial, so the scan's threads drop the edges that a recent snapshot of the
        // supernodes shows to close a cycle. However stale it is, the forest is the same.
        let snapshot = Snapshot::new(self.len());
        let (mut redundant, mut patience) = (0, self.len() / 4);
        let mut join = |census: &Census, edges: &mut Vec<Known<K::Edge>>| {
            // A run of edges comes from its first end, so only the other is far away.
            edges.iter().for_each(|known| supernodes.prefetch(census.pair(K::ends(&known.edge)).v));
            for known in edges.drain(..) {
                if census.join(&mut supernodes, K::ends(&known.edge)) {
                    forest.extend(with_edges.then_some(known.edge));
                } else {
                    redundant += 1;
                }
            }
            if redundant > patience {
                snapshot.refresh(&mut supernodes);
                // Refreshing does not help where all components are small, so do it ever less often.
                (redundant, patience) = (0, patience + patience / 4);
            }
        };
        let mut waiting = Vec::with_capacity(JOINED_TOGETHER);
        let visit = |census: &Census, known| {
            waiting.push(known);
            if waiting.len() == JOINED_TOGETHER {
                join(census, &mut waiting);
            }
        };
        if self.census.is_exact() {
            self.listed_leaving(&snapshot, visit)?;
        } else {
            self.listed_except(false, Skip::Joined(&snapshot), visit)?;
        }
        join(&self.census, &mut waiting);
        Ok((supernodes, forest))
    }

    /// Visits the edges that `snapshot` does not show to close a cycle, where every end lists every
    /// edge. That is so in any sparse graph, and this scan is then most of the query's time.
    fn listed_leaving(
        &mut self,
        snapshot: &Snapshot,
        mut visit: impl FnMut(&Census, Known<K::Edge>),
    ) -> Result<(), Error> {
        let census = &self.census;
        (self.scan)(
            self.driver,
            &|vertex, state, out| {
                // The first end reports an edge.
                let mut report = |entry, count: i64| {
                    let edge = K::edge(vertex, entry);
                    if K::ends(&edge)[0] == vertex {
                        (edge, count.clamp(i32::MIN.into(), i32::MAX.into()) as i32).write(out);
                    }
                };
                match state.plain_insertions() {
                    Some(entries) => {
                        let lower: u32 = entries.iter().map(|it| u32::from(it >> 1 < vertex)).sum();
                        let higher = &entries[lower as usize..];
                        snapshot.for_each_leaving(&census.vertices, vertex, higher, |number| {
                            K::Entry::unpack(number).into_iter().for_each(|it| report(it, 1));
                        });
                    }
                    None => state.for_each_listed(|entry, count| {
                        let is_joined =
                            || snapshot.joins(&census.vertices, K::ends(&K::edge(vertex, entry)));
                        if !((1..Cell::<L>::COUNT_LIMIT).contains(&count) && is_joined()) {
                            report(entry, count);
                        }
                    }),
                }
            },
            &mut records(|(edge, count): (K::Edge, i32)| {
                census.check::<L>(K::ends(&edge), count)?;
                visit(census, Known { edge, count, tier: 0, tabled: false });
                Ok(())
            }),
        )
    }
}
