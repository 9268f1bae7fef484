//! From states to edges: the steps that every question is made of.
//!
//! A [`Decoder`] first learns the listed edges. A [`Residual`] is what the tables of one layer
//! hold beyond the known edges; summed over a set of vertices, it is the unknown edges that leave
//! the set. Rounds of such sums, over sets that grow, uncover enough edges for an answer, and are
//! over only when every sum is zero.

mod certificate;
mod claim;
mod forest;
mod lightest;
mod residual;
mod snapshot;
mod tally;
mod vertex_set;

use std::collections::BTreeMap;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{Edge, Guarantee, Vertex};
use graphsketch_primitives::cells::Cell;

use claim::Claim;
use residual::Residual;
use snapshot::Snapshot;
pub(crate) use tally::Tally;
pub(crate) use vertex_set::VertexSet;

use crate::Error;
use crate::driver::{Driver, records};
use crate::edges::{EdgeKind, EdgeSketch, Table};
use crate::peel::check_copies;

/// An edge that was listed or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Known<E> {
    pub(crate) edge: E,
    pub(crate) count: i32,
    /// Filled in only if the caller asks, or if the edge is `tabled`.
    pub(crate) tier: u8,
    /// Whether the table of some end holds it.
    pub(crate) tabled: bool,
}

impl<E: Wire> Wire for Known<E> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.edge.write(out);
        (self.count, self.tier << 1 | u8::from(self.tabled)).write(out);
    }

    #[inline]
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (edge, (count, flags)): (_, (_, u8)) = Wire::read(input)?;
        Ok(Self { edge, count, tier: flags >> 1, tabled: flags & 1 == 1 })
    }
}

/// Listed edges that a scan need not report. It may report some of them all the same.
#[derive(Clone, Copy)]
enum Skip<'a> {
    Nothing,
    /// Those with a valid count whose ends are joined already.
    Joined(&'a Snapshot),
    /// Those that no table holds.
    Untabled,
}

/// The listed edges of each layer, with an entry too for each layer that has only tables.
pub(crate) type WeightClasses<E> = BTreeMap<u32, Vec<Known<E>>>;

/// The vertices, and how deep their tables are.
pub(crate) struct Census {
    pub(crate) vertices: VertexSet,
    /// (layer, depth) of each table, by rank and then layer.
    tables: Vec<(u32, u32)>,
    /// Where each rank's tables start; empty if there are none at all.
    starts: Vec<usize>,
    /// Each rank's depth in layer 0, which is all that most sketches have; empty likewise.
    lowest: Vec<u8>,
    /// The ranks and depths of each layer's tables.
    layers: BTreeMap<u32, Vec<(u32, u32)>>,
}

impl Census {
    #[inline]
    fn depth(&self, vertex: Vertex, layer: u32) -> u32 {
        let rank = self.vertices.rank(vertex).map_or(usize::MAX - 1, |rank| rank as usize);
        if layer == 0 {
            return self.lowest.get(rank).map_or(0, |&depth| depth.into());
        }
        let Some(&[start, end]) = self.starts.get(rank..).and_then(<[_]>::first_chunk) else {
            return 0;
        };
        let tables = &self.tables[start..end];
        tables.binary_search_by_key(&layer, |table| table.0).map_or(0, |index| tables[index].1)
    }

    /// Whether every edge is listed.
    pub(crate) fn is_exact(&self) -> bool {
        self.tables.is_empty()
    }

    /// The guarantee of an answer that needs no sampling.
    pub(crate) fn guarantee(&self) -> Guarantee {
        if self.is_exact() { Guarantee::Exact } else { Guarantee::Verified }
    }

    /// Whether some vertex has a table in this layer.
    pub(crate) fn is_sketched(&self, layer: u32) -> bool {
        self.layers.contains_key(&layer)
    }

    /// Whether all these vertices have a table in this weight class. If not, one of them lists all
    /// its edges of the class.
    #[inline]
    pub(crate) fn all_sketched(&self, ends: &[Vertex], class: u32) -> bool {
        !self.is_exact() && ends.iter().all(|&end| self.depth(end, class) > 0)
    }

    /// The layers that have tables, in order.
    pub(crate) fn sketched_classes(&self) -> Vec<u32> {
        self.layers.keys().copied().collect()
    }

    /// The first two ends of a known edge, as ranks.
    #[inline]
    pub(crate) fn pair(&self, ends: &[Vertex]) -> Edge {
        let rank = |end: usize| self.vertices.rank(ends[end]).unwrap_or_default();
        Edge { u: rank(0), v: rank(1) }
    }

    /// Refuses an edge that no valid stream leaves.
    #[inline]
    fn check<const L: usize>(&self, ends: &[Vertex], count: i32) -> Result<(), Error> {
        check_copies(ends, count.into())?;
        if ends.iter().all(|&end| self.vertices.rank(end).is_some()) {
            Ok(())
        } else {
            Err(Malformed("an edge ends at a vertex that has no state").into())
        }
    }
}

/// One query's view of the states.
pub(crate) struct Decoder<'a, K: EdgeKind<L>, const L: usize> {
    pub(crate) sketch: &'a EdgeSketch<K, L>,
    driver: &'a mut (dyn Driver<EdgeSketch<K, L>> + 'static),
    pub(crate) census: Census,
    claim: Claim,
    /// A vertex whose table has more deletions than insertions. It is reported last, because
    /// decoding may name the edge.
    negative: Option<Vertex>,
}

impl<'a, K: EdgeKind<L>, const L: usize> Decoder<'a, K, L> {
    pub(crate) fn new(
        sketch: &'a EdgeSketch<K, L>,
        driver: &'a mut (dyn Driver<EdgeSketch<K, L>> + 'static),
        declared: u32,
        bytes_per_edge: u64,
    ) -> Result<Self, Error> {
        let tally = Tally::take(sketch, driver, 0, 1)?;
        let claim = Claim::new::<K::Edge>(&tally, bytes_per_edge);
        driver.claim(claim.bytes(0, 0))?;

        let mut named: Vec<Vertex> = Vec::with_capacity(tally.vertices as usize);
        let (mut tables, mut starts) = (Vec::new(), Vec::new());
        let mut layers = BTreeMap::<_, Vec<_>>::new();
        let mut negative = None;
        driver.each(
            |vertex, state| {
                let tables = state.tables().iter().map(|t| ([t.layer(), t.depth()], t.copies()));
                [(vertex, tables.collect::<Vec<_>>())]
            },
            |(vertex, own)| {
                if named.last() != Some(&vertex) {
                    named.push(vertex);
                    starts.extend((tally.sketched > 0).then_some(tables.len()));
                }
                for ([layer, depth], copies) in own {
                    if copies >= Cell::<L>::COUNT_LIMIT {
                        return Err(Error::TooManyCopies { vertex });
                    }
                    negative = negative.or((copies < 0).then_some(vertex));
                    tables.push((layer, depth));
                    layers.entry(layer).or_default().push((named.len() as u32 - 1, depth));
                }
                Ok(())
            },
        )?;
        starts.extend((tally.sketched > 0).then_some(tables.len()));
        let mut lowest = vec![0; starts.len().saturating_sub(1)];
        for &(rank, depth) in layers.get(&0).into_iter().flatten() {
            lowest[rank as usize] = depth as u8;
        }
        let vertices = VertexSet::new(named, declared);
        let census = Census { vertices, tables, starts, lowest, layers };
        Ok(Self { sketch, driver, census, claim, negative })
    }

    /// The number of ranks.
    pub(crate) fn len(&self) -> usize {
        self.census.vertices.named().len()
    }

    /// Visits each edge that some end lists, once.
    pub(crate) fn listed(
        &mut self,
        with_tiers: bool,
        visit: impl FnMut(&Census, Known<K::Edge>),
    ) -> Result<(), Error> {
        self.listed_except(with_tiers, Skip::Nothing, visit)
    }

    /// As [`Self::listed`], without the edges that `skip` names.
    fn listed_except(
        &mut self,
        with_tiers: bool,
        skip: Skip,
        mut visit: impl FnMut(&Census, Known<K::Edge>),
    ) -> Result<(), Error> {
        let (sketch, census) = (self.sketch, &self.census);
        let exact = census.is_exact();
        self.driver.scan(
            &|vertex, state, out| {
                // On a large sparse graph, each look at the snapshot would wait for memory in turn.
                if let (Skip::Joined(snapshot), true) = (skip, exact) {
                    for &entry in state.log() {
                        if let [first, second, ..] = *K::ends(&K::edge(vertex, entry))
                            && first == vertex
                        {
                            snapshot.prefetch(&census.vertices, second);
                        }
                    }
                }
                state.for_each_listed(|entry, count| {
                    let edge = K::edge(vertex, entry);
                    let (ends, layer) = (K::ends(&edge), sketch.kind().layer(&edge));
                    let mut others = ends.iter().filter(|&&end| end != vertex);
                    // The tier is at least this vertex's depth, so only a deeper end can table it.
                    let maybe_tabled = !exact && {
                        let own = state.table(layer).map_or(0, Table::depth);
                        others.any(|&end| census.depth(end, layer) > own)
                    };
                    let sound = (1..Cell::<L>::COUNT_LIMIT).contains(&count);
                    let skipped = || match skip {
                        Skip::Nothing => false,
                        Skip::Joined(snapshot) => sound && snapshot.joins(&census.vertices, ends),
                        Skip::Untabled => !maybe_tabled,
                    };
                    if !maybe_tabled && ends[0] != vertex || skipped() {
                        return;
                    }
                    let tier = if with_tiers || maybe_tabled { sketch.tier(&edge) } else { 0 };
                    let tables = |end: &Vertex| maybe_tabled && census.depth(*end, layer) > tier;
                    // The first end that lists an edge reports it.
                    if ends.iter().find(|end| !tables(end)) == Some(&vertex) {
                        let count = count.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                        let tabled = ends.iter().any(tables);
                        Known { edge, count, tier: tier as u8, tabled }.write(out);
                    }
                });
            },
            &mut records(|known: Known<K::Edge>| {
                census.check::<L>(K::ends(&known.edge), known.count)?;
                visit(census, known);
                Ok(())
            }),
        )
    }

    /// All listed edges, with their tiers.
    pub(crate) fn weight_classes(&mut self) -> Result<WeightClasses<K::Edge>, Error> {
        let mut layers: WeightClasses<_> =
            self.census.layers.keys().map(|&at| (at, Vec::new())).collect();
        let kind = self.sketch.kind();
        self.listed(true, |_, known| {
            layers.entry(kind.layer(&known.edge)).or_default().push(known)
        })?;
        Ok(layers)
    }

    /// Ends the query, with the vertices that it saw.
    pub(crate) fn finish(self) -> Result<Census, Error> {
        self.negative.map_or(Ok(self.census), |vertex| Err(Error::NegativeDegree { vertex }))
    }
}
