//! The cut sparsifier, and the s-t cuts that it gives.

use std::collections::BTreeMap;

use graphsketch_model::{Guarantee, Replay, Vertex, WeightedEdge};
use graphsketch_offline::FlowNetwork;
use graphsketch_sketches::question::CutSampling;

use crate::contraction::Contraction;
use crate::key::{Entry, KeyHash, PLAIN, PRIORITIES, WEIGHTED};
use crate::sample::{Source, Sweep, Weights};
use crate::{Error, Found, Passes};

impl Passes {
    /// A cut sparsifier: weighted edges, in order of their ends, in which every cut is within 1 ± ε
    /// of the graph's. It follows the setting [`weighted`](Self::weighted). An edge counts once,
    /// however many copies it has.
    ///
    /// **Guarantee.** All cuts at once, except with the failure probability δ, with the sample
    /// sizes of the sketches' [`CutSampling`]. An edge whose ends are not k-connected, for k about
    /// 3 ln(n/δ)/ε², is kept as it is. So a sparse graph comes back whole, and is then exact.
    ///
    /// **Cost.** The result has about nk/2 edges where the graph is dense. Memory peaks at about
    /// five times that of the result. Mostly two to four passes.
    ///
    /// **Method.** That of Ahn, Guha and McGregor, *Graph Sketches: Sparsification, Spanners, and
    /// Subgraphs*: an edge is sampled at the first rate at which its ends are no longer k-connected
    /// in the sample. Here the rates are taken from the lowest up, merging k-connected vertices on
    /// the way, so only one sample is ever held.
    ///
    /// ```
    /// use graphsketch_passes::Passes;
    /// use graphsketch_passes::model::replay;
    ///
    /// let mut clique = replay::from_fn(|| (0..500).flat_map(|v| (0..v).map(move |u| (u, v))));
    /// let sparse = Passes::new().epsilon(0.7).sparsify(&mut clique)?.value;
    /// assert!(sparse.len() < 500 * 499 / 2 / 2);
    /// # Ok::<(), graphsketch_passes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`minimum_cut`](Self::minimum_cut).
    pub fn sparsify(&self, stream: &mut dyn Replay) -> Result<Found<Vec<WeightedEdge>>, Error> {
        self.check_accuracy()?;
        let mut source = Source::new(stream, self);
        source.weights = Weights::Positive;
        let mut edges = match self.weighted {
            true => sparsify::<WEIGHTED>(&mut source),
            false => sparsify::<PLAIN>(&mut source),
        }?;
        edges.sort_unstable_by_key(|edge| (edge.edge(), edge.weight.to_bits()));
        Ok(source.found(edges))
    }
}

/// For each pair, the weight of a minimum cut between the two in these edges, such as those of a
/// [sparsifier](Passes::sparsify). It is infinite for a vertex and itself.
#[doc(alias = "stcut")]
pub fn cut_values(edges: &[WeightedEdge], pairs: &[(Vertex, Vertex)]) -> Vec<f64> {
    let vertices = edges.iter().map(|edge| edge.u.max(edge.v) as usize + 1).max().unwrap_or(0);
    let mut network = FlowNetwork::new(vertices, edges);
    let value =
        |&(s, t)| if s == t { f64::INFINITY } else { network.max_flow(s, t).unwrap_or(0.0) };
    pairs.iter().map(value).collect()
}

fn sparsify<const W: usize>(source: &mut Source<'_>) -> Result<Vec<WeightedEdge>, Error> {
    let mut sweep = Sweep::<W>::new(source, Contraction::<W>::plan(8.0));
    let mut sample = sweep.next(&|run, sink| sink.all(run))?;
    let mut levels = Levels::<W>::new(sweep.source);
    loop {
        sample.sort();
        sample.entries.into_iter().for_each(|entry| levels.add(entry));
        levels.climb_to(if sample.is_last { PRIORITIES } else { sample.priorities.end });
        let is_one_supernode = W == PLAIN && levels.classes.values().any(|it| it.supernodes == 1);
        if sample.is_last || is_one_supernode {
            break;
        }
        // The result has about half the threshold in edges for each vertex, or else all of them.
        let result = f64::from(levels.sizes.threshold(0.0)) / 2.0 * levels.vertices as f64;
        let held: usize = levels.classes.values().map(|class| class.edges.len()).sum();
        let supernodes =
            levels.classes.values().map(|it| it.supernodes).max().unwrap_or(usize::MAX);
        let unmerged = (supernodes as f64 / levels.vertices as f64).min(1.0);
        sweep.make_room_for((result * unmerged).max(held as f64).min(sweep.remaining()));
        sweep.plan.held_bytes = levels.classes.values().map(Contraction::bytes).sum::<f64>()
            + size_of_val(&*levels.result) as f64;
        sample = sweep.next(&|run, sink| {
            for index in 0..run.len {
                let class = levels.classes.get(&weight_class::<W>(run.key(index)));
                if class.is_none_or(|class| class.separates(run.edge(index))) {
                    sink.edge(run, index);
                }
            }
        })?;
    }
    if levels.is_sampled {
        source.guarantee = Guarantee::Approximate;
    }
    let unsampled = levels.classes.into_values().flat_map(|class| class.edges);
    levels.result.extend(unsampled.map(|entry| entry.weighted_edge()));
    Ok(levels.result)
}

/// The binary exponent of a key's weight. Each such class is sparsified on its own.
fn weight_class<const W: usize>(key: [u64; W]) -> u64 {
    key.get(1).map_or(0, |word| word >> (f64::MANTISSA_DIGITS - 1))
}

/// The samples at rising rates. The one at rate p has the edges of the lowest p of the priorities.
struct Levels<const W: usize> {
    sizes: CutSampling,
    hash: KeyHash,
    vertices: usize,
    /// The rates still to come, highest first.
    rates: Vec<f64>,
    /// For each weight class, the sample so far.
    classes: BTreeMap<u64, Contraction<W>>,
    result: Vec<WeightedEdge>,
    is_sampled: bool,
}

impl<const W: usize> Levels<W> {
    fn new(source: &Source<'_>) -> Self {
        let Passes { epsilon, failure_probability, .. } = source.settings;
        let sizes =
            CutSampling::sparsifier(epsilon, failure_probability, source.size.vertices, W != PLAIN);
        // No stream has enough updates for the sample at the lowest of these to have an edge.
        let rates = std::iter::successors(Some(1.0), |rate| Some(rate * sizes.step()));
        let rates = rates.take_while(|&rate| ceiling(rate) > 0).collect();
        let (hash, vertices) = (source.hash, source.vertices());
        let (classes, result) = (BTreeMap::new(), Vec::new());
        Self { sizes, hash, vertices, rates, classes, result, is_sampled: false }
    }

    /// Takes the edge of the next higher priority.
    fn add(&mut self, entry: Entry<W>) {
        self.climb_to(self.hash.priority(entry.key));
        let class = self.classes.entry(weight_class(entry.key));
        class.or_insert_with(|| Contraction::new(self.vertices)).add(entry);
    }

    /// Finishes the samples that have only priorities below this one.
    fn climb_to(&mut self, priority: u64) {
        while let Some(rate) = self.rates.pop_if(|rate| ceiling(*rate) <= priority) {
            // Ends that this sample is the first to connect were apart at the rate before.
            let (k, before) = (self.sizes.threshold(rate), rate * self.sizes.step());
            for class in self.classes.values_mut().filter(|it| it.edges.len() >= k as usize) {
                class.contract(
                    k.into(),
                    |_| 1.0,
                    |entry| {
                        self.is_sampled = true;
                        if self.hash.priority(entry.key) < ceiling(before) {
                            let edge = entry.weighted_edge();
                            self.result.push(edge.edge().weighted(edge.weight / before));
                        }
                    },
                );
            }
        }
    }
}

/// The sample at this rate has the priorities below the result.
fn ceiling(rate: f64) -> u64 {
    (rate * PRIORITIES as f64) as u64
}
