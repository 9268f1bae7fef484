use graphsketch_model::Vertex;
use graphsketch_model::wire::Wire;
use graphsketch_primitives::cells::Cell;

use super::claim::Claim;
use super::snapshot::Snapshot;
use super::{Census, Known, Tally, WeightClasses};
use crate::driver::{Driver, Map, Sink, records};
use crate::edges::{EdgeKind, EdgeSketch, Table};
use crate::{Error, VertexSketch};

/// Listed edges that a scan need not report. It may report some of them all the same.
#[derive(Clone, Copy)]
pub(super) enum Skip<'a> {
    Nothing,
    /// Those with a valid count whose ends are joined already.
    Joined(&'a Snapshot),
    /// Those that no table holds.
    Untabled,
}

/// [`Driver::scan`], or one of its variants.
type Scan<S> = fn(
    &mut (dyn Driver<S> + 'static),
    &Map<<S as VertexSketch>::State>,
    &mut Sink,
) -> Result<(), Error>;

/// One query's view of the states.
pub(crate) struct Decoder<'a, K: EdgeKind<L>, const L: usize> {
    pub(crate) sketch: &'a EdgeSketch<K, L>,
    pub(super) driver: &'a mut (dyn Driver<EdgeSketch<K, L>> + 'static),
    pub(crate) census: Census,
    pub(super) claim: Claim,
    /// A vertex whose table has more deletions than insertions. It is reported last, because
    /// decoding may name the edge.
    pub(super) negative: Option<Vertex>,
    /// How the listed edges are scanned.
    pub(super) scan: Scan<EdgeSketch<K, L>>,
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
        Ok(Self { sketch, driver, census, claim, negative, scan: Driver::scan })
    }

    /// Says that the query scans the listed edges once, and that no other query follows. Unless it
    /// has tables to decode, the scan then frees the lists as it goes.
    pub(crate) fn drain_lists(&mut self) {
        if self.census.is_exact() {
            self.scan = Driver::drain;
        }
    }

    /// The number of ranks.
    pub(crate) fn len(&self) -> usize {
        self.census.vertices.named().len()
    }

    /// Visits each edge that some end lists, once.
    pub(crate) fn listed(
        &mut self,
        visit: impl FnMut(&Census, Known<K::Edge>),
    ) -> Result<(), Error> {
        self.listed_except(false, Skip::Nothing, visit)
    }

    /// As [`Self::listed`], without the edges that `skip` names. Levels are found for the edges that
    /// a table may hold, or `with_levels` for all.
    pub(super) fn listed_except(
        &mut self,
        with_levels: bool,
        skip: Skip,
        mut visit: impl FnMut(&Census, Known<K::Edge>),
    ) -> Result<(), Error> {
        let (sketch, census) = (self.sketch, &self.census);
        let exact = census.is_exact();
        (self.scan)(
            self.driver,
            &|vertex, state, out| {
                state.for_each_listed(|entry, count| {
                    let edge = K::edge(vertex, entry);
                    let (ends, class) = (K::ends(&edge), sketch.kind().layer(&edge));
                    if let Skip::Joined(snapshot) = skip
                        && (1..Cell::<L>::COUNT_LIMIT).contains(&count)
                        && snapshot.joins(&census.vertices, ends)
                    {
                        return;
                    }
                    let mut others = ends.iter().filter(|&&end| end != vertex);
                    // This vertex lists the edge, so only an end with a deeper table can have it
                    // there.
                    let maybe_sketched = !exact && {
                        let own = state.table(class).map_or(0, Table::depth);
                        others.any(|&end| census.depth(end, class) > own)
                    };
                    if !maybe_sketched && (ends[0] != vertex || matches!(skip, Skip::Untabled)) {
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

    /// All listed edges, with their levels if there are tables.
    pub(crate) fn weight_classes(&mut self) -> Result<WeightClasses<K::Edge>, Error> {
        let mut classes: WeightClasses<_> =
            self.census.layers.keys().map(|&at| (at, Vec::new())).collect();
        let kind = self.sketch.kind();
        self.listed_except(!self.census.is_exact(), Skip::Nothing, |_, known| {
            classes.entry(kind.layer(&known.edge)).or_default().push(known)
        })?;
        Ok(classes)
    }

    /// Ends the query, with the vertices that it saw.
    pub(crate) fn finish(self) -> Result<Census, Error> {
        self.negative.map_or(Ok(self.census), |vertex| Err(Error::NegativeDegree { vertex }))
    }
}
