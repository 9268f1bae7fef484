//! The densest subgraph, by peeling.

use std::sync::{Mutex, PoisonError};

use graphsketch_model::{ByteSize, Edge, Guarantee, Replay, Vertex};
use graphsketch_offline::{densest_by_peeling, densest_subgraph, memory};

use crate::kernel::Run;
use crate::key::{Entry, PLAIN, PRIORITIES};
use crate::sample::{Plan, SMALL_ROOM, Sink, Source, Sweep};
use crate::tags::Picked;
use crate::{Error, Found, Passes};

/// The most edges for which peeling in memory goes on to the exact answer, by flows. Those take many
/// seconds on large grids.
const MOST_EXACT_EDGES: usize = 1 << 18;
/// Threads count degrees in so many arrays, so that few of them wait for one.
const LANES: usize = 2;
/// A bound on the rounds, for sharing out the failure probability. It enters only as a logarithm.
const MOST_ROUNDS: f64 = 1000.0;
/// Where degrees must be found from slices of the edges, the room is raised so that about so many
/// slices suffice.
const MOST_SLICES: f64 = 16.0;

/// A set of vertices with many edges among them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DenseSet {
    /// The edges within the set, divided by its vertices.
    pub density: f64,
    /// The set, in increasing order.
    pub vertices: Vec<Vertex>,
    /// The share of the set's edges that were seen one by one. Below 1 the density is an estimate.
    pub sample_rate: f64,
}

impl Passes {
    /// A set of vertices whose density, edges per vertex, is at least the greatest over 2(1 + ε).
    /// An edge counts once, however many copies it has.
    ///
    /// **Guarantee.** That factor, and a density within 1 ± ε of the set's own, except with the
    /// failure probability. The set is a densest one, and the answer exact, if peeling leaves at
    /// most 2¹⁸ edges and removed no vertex of a degree above their best density. Degrees are
    /// insertions less deletions, so the factor assumes that no absent edge is deleted.
    ///
    /// **Cost.** About 125 bytes a vertex and at least 20 MiB. A pass for each round of peeling, of
    /// which there are O(log n / ε) at worst and mostly fewer than eight. If edges are repeated,
    /// other than all twice, so often that the counts mislead, a round takes up to 16 passes that
    /// each hold a sixteenth of the edges.
    ///
    /// **Method.** Each round counts degrees, and removes vertices whose degree is at most 2(1 + ε)
    /// times the best density so far (Bahmani, Kumar and Vassilvitskii, *Densest Subgraph in
    /// Streaming and MapReduce*). It removes no more than half of them unless that is harmless,
    /// which gives better sets. Once the edges that are left fit in memory, it peels them there.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::replay;
    ///
    /// let edges = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4)];
    /// let set = Passes::new().densest(&mut replay::from_fn(|| edges))?.value;
    /// assert_eq!((set.density, set.vertices), (1.5, vec![0, 1, 2, 3]));
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`components`](Self::components), and if a setting is out of range.
    pub fn densest(&self, stream: &mut dyn Replay) -> Result<Found<DenseSet>, Error> {
        self.check_accuracy()?;
        let mut source = Source::new(stream, self);
        let mut peeling = Peeling::default();
        while peeling.round(&mut source)? {}
        if !peeling.is_exact {
            source.guarantee = Guarantee::Approximate;
        }
        Ok(source.found(peeling.best))
    }
}

#[derive(Default)]
struct Peeling {
    /// Whether each vertex is gone. It is empty until the first round has shown the vertices.
    removed: Vec<bool>,
    /// The highest degree that a vertex may have had when it was removed.
    highest_removed: i64,
    best: DenseSet,
    is_exact: bool,
}

impl Peeling {
    fn is_left(&self, vertex: Vertex) -> bool {
        self.removed.get(vertex as usize) != Some(&true)
    }

    fn left(&self) -> impl Iterator<Item = Vertex> {
        (0..self.removed.len() as Vertex).filter(|&vertex| self.is_left(vertex))
    }

    /// Selects the updates between vertices that are left.
    fn select(&self, run: &Run, sink: &mut Sink<PLAIN>) -> Picked {
        let picked = Picked::by(run, |i| self.is_left(run.edge(i).u) & self.is_left(run.edge(i).v));
        picked.iter().for_each(|index| sink.edge(run, index));
        picked
    }

    /// Measures the vertices that are left and removes some. Returns whether any are left then.
    fn round(&mut self, source: &mut Source<'_>) -> Result<bool, Error> {
        let Passes { epsilon, failure_probability, memory, .. } = source.settings;
        // Half of ε goes to the rule for removal, and a quarter to the density. So many edges give
        // an estimate within an eighth, by Chernoff's bound, and `Degrees::edges` may move it by another.
        let (slack, error) = (epsilon / 2.0, epsilon / 8.0);
        let enough = 3.0 * (2.0 * MOST_ROUNDS / failure_probability).ln() / (error * error);
        // The lanes, two more degrees, a flag, and places in two sets. An edge is copied, and
        // gets adjacency lists.
        let plan = Plan::new((8 * LANES + 8 + 8 + 1 + 8) as f64, 2.0);
        let plan = Plan { bytes_per_entry: 24.0, least_room: 2 * SMALL_ROOM, ..plan };
        let mut sweep = Sweep::<PLAIN>::new(source, plan);

        let lanes: [Mutex<Lane>; LANES] = Default::default();
        let mut sample =
            sweep.next(&|run, sink| Lane::count(&lanes, run, &self.select(run, sink)))?;
        self.removed.resize(sweep.source.vertices(), false);
        if sample.is_last {
            drop(lanes);
            self.finish(sample.entries, memory);
            return Ok(false);
        }
        let mut counts = Degrees::new(lanes, self.removed.len(), sample.copies);
        let size = self.left().count();
        loop {
            sample.entries.iter().for_each(|entry| counts.add(entry.edge()));
            drop(sample.entries);
            let mut wanted = (enough - counts.sampled as f64).min(sweep.remaining());
            if sample.is_last || wanted <= 0.0 {
                let rate = if sample.is_last {
                    1.0
                } else {
                    sample.priorities.end as f64 / PRIORITIES as f64
                };
                let density = counts.edges(rate, error) / size as f64;
                let degrees = if sample.is_last { &counts.sampled_degrees } else { &counts.bounds };
                let limit = self.limit(degrees, density.max(self.best.density), slack);
                let leaving = self.left().filter(|&v| degrees[v as usize] <= limit).count();
                // By Markov's inequality true degrees remove twice this share. Fewer leave only
                // if copies have inflated the counts, and then every edge must be seen.
                if sample.is_last || leaving as f64 >= size as f64 * slack / (1.0 + slack) / 2.0 {
                    if density > self.best.density {
                        self.best = DenseSet {
                            density,
                            vertices: self.left().collect(),
                            sample_rate: rate,
                        };
                    }
                    for (removed, &degree) in self.removed.iter_mut().zip(degrees) {
                        *removed |= degree <= limit;
                    }
                    self.highest_removed = self.highest_removed.max(limit);
                    return Ok(leaving < size);
                }
                wanted = sweep.remaining() / MOST_SLICES;
            }
            sweep.make_room_for(wanted);
            sample = sweep.next(&|run, sink| _ = self.select(run, sink))?;
        }
    }

    /// The highest degree to remove. A vertex of no more than the best density is in no denser set.
    fn limit(&self, degrees: &[i64], density: f64, slack: f64) -> i64 {
        let mut left: Vec<_> = self.left().map(|vertex| degrees[vertex as usize]).collect();
        let middle = left.len() / 2;
        let median = *left.select_nth_unstable(middle).1;
        median.clamp(density as i64, (2.0 * (1.0 + slack) * density) as i64)
    }

    /// Goes on in memory, with all the edges that are left.
    fn finish(&mut self, entries: Vec<Entry<PLAIN>>, budget: Option<ByteSize>) {
        let left: Vec<_> = self.left().collect();
        let mut places = vec![0; self.removed.len()];
        (0..).zip(&left).for_each(|(place, &vertex)| places[vertex as usize] = place);
        let renumber = |Edge { u, v }| Edge { u: places[u as usize], v: places[v as usize] };
        let mut edges: Vec<_> = entries.into_iter().map(|entry| renumber(entry.edge())).collect();
        drop(places);
        // The order decides between sets that are equally good.
        edges.sort_unstable();

        let for_flows = memory::densest_subgraph(left.len() as u64, edges.len() as u64);
        let by_flows = edges.len() <= MOST_EXACT_EDGES
            && budget.is_none_or(|budget| 2 * for_flows <= budget.bytes());
        let found =
            if by_flows { densest_subgraph } else { densest_by_peeling }(left.len(), &edges);
        self.is_exact = by_flows && found.density >= self.highest_removed as f64;
        if self.is_exact || found.density >= self.best.density {
            let vertices = found.vertices.iter().map(|&place| left[place as usize]).collect();
            self.best = DenseSet { density: found.density, vertices, sample_rate: 1.0 };
        }
    }
}

/// One thread's share of the counts of a pass.
#[derive(Default)]
struct Lane {
    degrees: Vec<i64>,
    /// The exclusive or of the updates' hashes, which is 0 if every edge has an even count.
    parity: u64,
}

impl Lane {
    fn count(lanes: &[Mutex<Self>; LANES], run: &Run, picked: &Picked) {
        let wait =
            || lanes[run.hashes[0] as usize % LANES].lock().unwrap_or_else(PoisonError::into_inner);
        let mut lane = lanes.iter().find_map(|lane| lane.try_lock().ok()).unwrap_or_else(wait);
        let Self { degrees, parity } = &mut *lane;
        degrees.resize(degrees.len().max(run.digest.largest_vertex as usize + 1), 0);
        for index in picked.iter() {
            let (Edge { u, v }, sign) = (run.edge(index), run.signs[index]);
            degrees[u as usize] += sign;
            degrees[v as usize] += sign;
            *parity ^= run.hashes[index] * sign.unsigned_abs();
        }
    }
}

/// What a round knows of the edges between the vertices that are left.
struct Degrees {
    /// For each vertex, a number that its degree does not exceed. It is the degree if every edge
    /// has one copy, or every edge two, as when a file lists both directions.
    bounds: Vec<i64>,
    /// The same for the number of edges.
    edge_bound: f64,
    sampled_degrees: Vec<i64>,
    sampled: u64,
}

impl Degrees {
    fn new(lanes: [Mutex<Lane>; LANES], vertices: usize, copies: i64) -> Self {
        let (mut bounds, mut parity) = (vec![0; vertices], 0);
        for lane in lanes.map(|lane| lane.into_inner().unwrap_or_else(PoisonError::into_inner)) {
            bounds.iter_mut().zip(lane.degrees).for_each(|(sum, degree)| *sum += degree);
            parity ^= lane.parity;
        }
        let fewest_copies = if parity == 0 { 2 } else { 1 };
        bounds.iter_mut().for_each(|bound| *bound /= fewest_copies);
        let edge_bound = (copies / fewest_copies) as f64;
        Self { bounds, edge_bound, sampled_degrees: vec![0; vertices], sampled: 0 }
    }

    fn add(&mut self, edge: Edge) {
        self.sampled_degrees[edge.u as usize] += 1;
        self.sampled_degrees[edge.v as usize] += 1;
        self.sampled += 1;
    }

    /// The number of edges, from the samples so far at this rate. If the bound is within `error` of
    /// their estimate it is taken instead, since it is then mostly exact.
    fn edges(&self, rate: f64, error: f64) -> f64 {
        let estimate = self.sampled as f64 / rate;
        let agree = rate < 1.0 && (self.edge_bound - estimate).abs() <= error * estimate;
        if agree { self.edge_bound } else { estimate }
    }
}
