//! The minimum cut: exact while it is small, and otherwise found in a sample.

use graphsketch_model::{Guarantee, Replay, Vertex, WeightedEdge};
use graphsketch_offline::{UnionFind, minimum_cut, minimum_cut_below};
use graphsketch_sketches::question::CutSampling;

use super::skeleton::Forests;
use super::spanning_forest::{MAXIMUM, best_forest};
use crate::contraction::Contraction;
use crate::kernel::Run;
use crate::key::{Entry, PLAIN, WEIGHTED, word_to_weight};
use crate::sample::{Plan, Source, Sweep, Weights};
use crate::{Cut, Error, Found, Passes};

/// The factor by which the bound on the cut rises from one search to the next. Memory is in
/// proportion to the bound.
const RISE: f64 = 4.0;
/// The same once edges are sampled. Then each search is as dear as the last, so memory comes first.
const SAMPLED_RISE: f64 = 2.0;
/// A cut so large that the edges which a sample of it needs have reached their limit.
const HUGE_CUT: f64 = 1e9;

impl Passes {
    /// A minimum cut, unless the graph has fewer than two vertices. It follows the settings
    /// [`weighted`](Self::weighted) and [`multigraph`](Self::multigraph).
    ///
    /// **Guarantee.** The value and the crossing edges are always those of the side. The cut is a
    /// minimum one, unless every cut has more than about 4 ln(n/δ)/ε² edges. Then it may be
    /// [`Approximate`](Guarantee::Approximate): at most 1 + ε times the minimum, except with the
    /// failure probability δ. A multigraph is never sampled.
    ///
    /// **Cost.** A cut of 0 or 1 edges, as nearly every real graph has, costs what
    /// [`cut_below`](Self::cut_below) does for k = 2. A cut of c edges takes O(cn) memory, up to
    /// the size from which it is sampled, and a few passes for each factor of 4 in c. With weights,
    /// a [maximum spanning forest](Self::maximum_spanning_forest) comes first.
    ///
    /// **Method.** Look for a cut below a bound, and raise the bound until there is one. Each search
    /// merges the vertices that its samples connect by at least the bound, so later passes drop the
    /// edges between those. The searches that failed show how large the cut is, and so at what rate
    /// it may be sampled (Karger, *Random Sampling in Cut, Flow, and Network Design Problems*). A
    /// last pass weighs the side that a sample chose.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::replay;
    ///
    /// let mut ring = replay::from_fn(|| [(0, 1, 5.0), (1, 2, 0.25), (2, 3, 5.0), (3, 0, 0.5)]);
    /// let cut = Passes::new().weighted(true).minimum_cut(&mut ring)?.value.unwrap();
    /// assert_eq!((cut.value, cut.crossing.len()), (0.75, 2));
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components), and if a setting is out of range or a weight is not
    /// positive and finite.
    #[doc(alias = "mincut")]
    pub fn minimum_cut(&self, stream: &mut dyn Replay) -> Result<Found<Option<Cut>>, Error> {
        self.check_accuracy()?;
        let mut source = Source::new(stream, self);
        source.weights = Weights::Positive;
        let cut = if self.weighted { weighted_cut(&mut source) } else { plain_cut(&mut source) }?;
        Ok(source.found(cut))
    }
}

fn plain_cut(source: &mut Source<'_>) -> Result<Option<Cut>, Error> {
    match Forests::read(source, 2)?.into_small_cut(source)? {
        None if source.vertices() > 1 => raise_bound::<PLAIN>(source, 2.0).map(Some),
        cut => Ok(cut),
    }
}

fn weighted_cut(source: &mut Source<'_>) -> Result<Option<Cut>, Error> {
    let forest = best_forest(source, MAXIMUM)?;
    if forest.len() + 1 < source.vertices() {
        let mut components = UnionFind::new(source.vertices());
        for edge in forest {
            components.union(edge.u, edge.v);
        }
        return Ok(Cut::around_smallest(&components));
    }
    // Every cut has an edge of the forest.
    let Some(lightest) = forest.last().map(|edge| edge.weight) else { return Ok(None) };
    drop(forest);
    raise_bound::<WEIGHTED>(source, lightest).map(Some)
}

/// A minimum cut of a connected graph that has none below `floor`.
fn raise_bound<const W: usize>(source: &mut Source<'_>, floor: f64) -> Result<Cut, Error> {
    let Passes { epsilon, failure_probability, multigraph, .. } = source.settings;
    let sizes =
        CutSampling::minimum_cut(epsilon, failure_probability, source.size.vertices, W != PLAIN);
    let edges_needed = sizes.rate(HUGE_CUT) * HUGE_CUT;
    let (mut least, mut bound) = (floor, floor);
    loop {
        let unit = match W {
            _ if multigraph => 0.0,
            PLAIN => sizes.rate(least).recip(),
            // From here on, the cut around the forest's lightest edge has that many edges.
            _ if least >= edges_needed * floor => least / edges_needed,
            _ => 0.0,
        };
        let is_sampled = unit > if W == PLAIN { 1.0 } else { 0.0 };
        bound *= if is_sampled { SAMPLED_RISE } else { RISE };
        let search = Search { bound, unit, multigraph };
        if is_sampled {
            source.guarantee = Guarantee::Approximate;
        }
        match search.run::<W>(source)? {
            Some(cut) if is_sampled => return search.weigh::<W>(source, &cut.side),
            Some(cut) => return Ok(cut),
            None if bound.is_infinite() => {
                return Err(Error::BadWeight { weight: bound, expected: "small enough to add up" });
            }
            // That a sample makes one given cut 1 + ε times too heavy is far less likely than
            // that it ranks it wrongly among all the others, which the rate allows for.
            None => least = least.max(if is_sampled { bound / (1.0 + epsilon) } else { bound }),
        }
    }
}

/// One search for a cut below a bound.
struct Search {
    bound: f64,
    /// An edge lighter than this is kept with probability weight / unit, and then weighs this.
    unit: f64,
    multigraph: bool,
}

impl Search {
    fn keeps<const W: usize>(&self, run: &Run, index: usize) -> bool {
        let weight = if W == PLAIN { 1.0 } else { word_to_weight(run.weights[index]) };
        // The low half of the hash, since the high half decides in which pass an edge is found.
        f64::from(run.hashes[index] as u32) * self.unit < weight * 2f64.powi(32)
    }

    /// An edge of the graph, with its weight times the copies that count.
    fn edge<const W: usize>(&self, entry: &Entry<W>) -> WeightedEdge {
        let copies = if self.multigraph { entry.count.into() } else { 1.0 };
        entry.edge().weighted((entry.weighted_edge().weight * copies).min(f64::MAX))
    }

    /// A minimum cut of the sample, if one is below the bound or the whole graph fits in memory.
    fn run<const W: usize>(&self, source: &mut Source<'_>) -> Result<Option<Cut>, Error> {
        let weight = |entry: &Entry<W>| self.edge(entry).weight.max(self.unit);
        let mut graph = Contraction::<W>::new(source.vertices());
        let mut sweep = Sweep::<W>::new(source, Contraction::<W>::plan(4.0));
        if W == PLAIN && !self.multigraph {
            // Every vertex has at least this degree in the sample, and none merges before it has.
            sweep.make_room_for(graph.supernodes as f64 * self.bound / self.unit / RISE);
        }
        let mut is_whole = true;
        loop {
            let mut sample = sweep.next(&|run, sink| {
                for index in 0..run.len {
                    if graph.separates(run.edge(index)) && self.keeps::<W>(run, index) {
                        sink.edge(run, index);
                    }
                }
            })?;
            sample.sort();
            graph.edges.reserve_exact(sample.entries.len());
            graph.edges.extend(sample.entries);
            if sample.is_last {
                break;
            }
            is_whole = false;
            graph.contract(self.bound, weight, |_| {});
            if graph.supernodes == 1 {
                return Ok(None);
            }
            // Where nothing merges, this doubles the sample with each pass.
            sweep.plan.held_bytes = graph.bytes();
            sweep.make_room_for(graph.edges.len() as f64);
        }
        let contract = |entry: &Entry<W>| graph.contracted(entry.edge()).weighted(weight(entry));
        let edges: Vec<_> = graph.edges.iter().map(contract).collect();
        let cut = match is_whole {
            true => minimum_cut(graph.supernodes, &edges).filter(|cut| cut.value.is_finite()),
            false => minimum_cut_below(graph.supernodes, &edges, self.bound),
        };
        let edges = graph.edges.iter().map(|entry| self.edge(entry));
        Ok(cut.map(|cut| Cut::new(&Cut::expand(&cut.side, &graph.labels()), edges)))
    }

    /// The true cut around a side.
    fn weigh<const W: usize>(
        &self,
        source: &mut Source<'_>,
        side: &[Vertex],
    ) -> Result<Cut, Error> {
        let mut inside = vec![false; source.vertices()];
        side.iter().for_each(|&vertex| inside[vertex as usize] = true);
        let bytes_per_entry = size_of::<WeightedEdge>() as f64;
        let mut sweep = Sweep::<W>::new(source, Plan { bytes_per_entry, ..Plan::new(5.0, 2.0) });
        let mut crossing = Vec::new();
        loop {
            let sample = sweep.next(&|run, sink| {
                for index in 0..run.len {
                    if inside[run.edge(index).u as usize] != inside[run.edge(index).v as usize] {
                        sink.edge(run, index);
                    }
                }
            })?;
            crossing.extend(sample.entries.iter().map(|entry| self.edge(entry)));
            if sample.is_last {
                return Ok(Cut::new(&inside, crossing));
            }
            sweep.plan.held_bytes = size_of_val(&*crossing) as f64;
            sweep.make_room_for(sweep.remaining());
        }
    }
}
