//! From states to edges: the steps that every question is made of.
//!
//! A [`Decoder`] first reads the listed edges. A [`Residual`] is what the tables of one weight
//! class hold beyond the edges known so far. Summed over a supernode, which is a set of vertices
//! that have been joined, it leaves just the unknown edges that leave the set. Each round decodes
//! some of those and joins more supernodes, until every sum is zero.

mod census;
mod certificate;
mod claim;
mod forest;
mod lightest;
mod residual;
mod snapshot;
mod tally;
mod vertex_set;

use std::collections::BTreeMap;

use graphsketch_model::Vertex;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_primitives::cells::Cell;

pub(crate) use census::Census;
use claim::Claim;
use residual::Residual;
use snapshot::Snapshot;
pub(crate) use tally::Tally;
pub(crate) use vertex_set::VertexSet;

use crate::Error;
use crate::driver::{Driver, records};
use crate::edges::{EdgeKind, EdgeSketch, Table};

/// An edge that was listed or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Known<E> {
    pub(crate) edge: E,
    pub(crate) count: i32,
    /// Its level in a table. It takes a hash, so it is 0 unless the caller asks or a table holds
    /// it.
    pub(crate) tier: u8,
    /// Whether the table of some end holds it, so that it must be subtracted from that end's sums.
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

/// The listed edges of each weight class, with an entry too for each weight class that has only
/// tables.
pub(crate) type WeightClasses<E> = BTreeMap<u32, Vec<Known<E>>>;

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

        let (census, negative) = Census::take(driver, &tally, declared)?;
        Ok(Self { sketch, driver, census, claim, negative })
    }

    /// The number of ranks.
    pub(crate) fn len(&self) -> usize {
        self.census.vertices.named().len()
    }

    /// Visits each edge that some end lists, once.
    pub(crate) fn listed(
        &mut self,
        with_levels: bool,
        visit: impl FnMut(&Census, Known<K::Edge>),
    ) -> Result<(), Error> {
        self.listed_except(with_levels, Skip::Nothing, visit)
    }

    /// As [`Self::listed`], without the edges that `skip` names.
    fn listed_except(
        &mut self,
        with_levels: bool,
        skip: Skip,
        mut visit: impl FnMut(&Census, Known<K::Edge>),
    ) -> Result<(), Error> {
        let (sketch, census) = (self.sketch, &self.census);
        let exact = census.is_exact();
        self.driver.scan(
            &|vertex, state, out| {
                state.for_each_listed(|entry, count| {
                    let edge = K::edge(vertex, entry);
                    let (ends, class) = (K::ends(&edge), sketch.kind().layer(&edge));
                    let mut others = ends.iter().filter(|&&end| end != vertex);
                    // This vertex lists the edge, so only an end with a deeper table can have it
                    // there.
                    let maybe_sketched = !exact && {
                        let own = state.table(class).map_or(0, Table::depth);
                        others.any(|&end| census.depth(end, class) > own)
                    };
                    let valid = (1..Cell::<L>::COUNT_LIMIT).contains(&count);
                    let skipped = || match skip {
                        Skip::Nothing => false,
                        Skip::Joined(snapshot) => valid && snapshot.joins(&census.vertices, ends),
                        Skip::Untabled => !maybe_sketched,
                    };
                    if !maybe_sketched && ends[0] != vertex || skipped() {
                        return;
                    }
                    let level = if with_levels || maybe_sketched { sketch.tier(&edge) } else { 0 };
                    let sketches =
                        |end: &Vertex| maybe_sketched && census.depth(*end, class) > level;
                    // The first end that lists an edge reports it.
                    if ends.iter().find(|end| !sketches(end)) == Some(&vertex) {
                        let count = count.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                        let tabled = ends.iter().any(sketches);
                        Known { edge, count, tier: level as u8, tabled }.write(out);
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

    /// All listed edges, with their levels.
    pub(crate) fn weight_classes(&mut self) -> Result<WeightClasses<K::Edge>, Error> {
        let mut classes: WeightClasses<_> =
            self.census.layers.keys().map(|&at| (at, Vec::new())).collect();
        let kind = self.sketch.kind();
        self.listed(true, |_, known| {
            classes.entry(kind.layer(&known.edge)).or_default().push(known)
        })?;
        Ok(classes)
    }

    /// Ends the query, with the vertices that it saw.
    pub(crate) fn finish(self) -> Result<Census, Error> {
        self.negative.map_or(Ok(self.census), |vertex| Err(Error::NegativeDegree { vertex }))
    }
}
