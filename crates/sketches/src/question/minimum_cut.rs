use graphsketch_model::{Guarantee, Vertex, WeightedEdge};
use graphsketch_offline::{self as offline, UnionFind};
use graphsketch_primitives::cells::Layout;

pub use super::cut::Cut;
use super::cut::put_in_order;
use super::definition::SAMPLING_FAILURE;
use super::sample::Sample;
use super::skeleton::BYTES_PER_EDGE;
use super::{Approximate, CutSampling, Cuts, Question};
use crate::decode::{Census, Decoder, Known, WeightClasses};
use crate::edges::{PairKind, Plain, Weighted};
use crate::{Error, GraphSketch, Settings, sealed};

/// The minimum cut within 1 ± ε, with one side and the edges that cross it.
///
/// **Guarantee.** With the chosen probability, the value is within 1 ± ε of the minimum, and the
/// side's true cut is at most 1 + ε times the minimum. [`CutSampling`] says what is proved and what
/// is assumed. Only edges between two sketched vertices are ever sampled, and none if the cut is
/// below about k/2; the answer is then no estimate.
///
/// **Cost.** With k ≈ 5 ln(n/δ) / ε², a vertex is sketched once it has 25k to 50k edges, and then
/// takes about 2k cells for each further doubling of its degree.
///
/// **Method.** Ahn, Guha and McGregor, *Graph Sketches: Sparsification, Spanners, and Subgraphs*:
/// find the densest sample whose k-skeleton has a cut below k. Here all samples share one table,
/// and their rates fall in steps of 2^(1/16), so that the cut found has nearly k sampled edges. The
/// least of many sampled cuts is biased low, so its side is weighed again on the densest sample in
/// which that one cut decodes. A single vertex is preferred if its exact count shows it to be
/// lighter.
///
/// ```
/// use graphsketch_sketches::MinimumCut;
/// use graphsketch_sketches::model::{Edge, Feed};
///
/// let mut graph = MinimumCut::builder().epsilon(0.2).build()?;
/// graph.feed_from([(0, 1), (1, 2), (2, 0), (2, 3)])?;
/// let cut = graph.minimum_cut()?.expect("there are two vertices or more");
/// assert_eq!((cut.value(), cut.side()), (1.0, &[3][..]));
/// assert_eq!(cut.crossing(), Some(&[Edge::new(2, 3).weighted(1.0)][..]));
/// # Ok::<(), graphsketch_sketches::Error>(())
/// ```
pub type MinimumCut = GraphSketch<ForMinimumCut, 4>;

/// [`MinimumCut`] with weights.
///
/// Each doubling of weight is a weight class with tables of its own, and is sampled at twice the
/// rate of the class below it, up to 1. A sampled edge then stands for one to two units of weight,
/// which doubles k.
pub type WeightedMinimumCut = GraphSketch<ForMinimumCut, 7>;

/// The question of [`MinimumCut`] and [`WeightedMinimumCut`].
#[derive(Debug)]
pub enum ForMinimumCut {}

impl sealed::Sealed for ForMinimumCut {}
impl Approximate for ForMinimumCut {}
impl Cuts for ForMinimumCut {}

pub(super) fn sizes(settings: &Settings, vertices: u32, weighted: bool) -> CutSampling {
    CutSampling::minimum_cut(settings.epsilon, settings.failure_probability, vertices, weighted)
        .with_profile(settings.profile)
}

fn layout(settings: &Settings, weighted: bool) -> Layout {
    let sizes = sizes(settings, settings.expected_vertices, weighted);
    settings.skeleton_layout(sizes.greatest_threshold(), true)
}

impl Question<4> for ForMinimumCut {
    type Kind = Plain;
    const NAME: &'static str = "mincut";
    const FAILURE_PROBABILITY: f64 = SAMPLING_FAILURE;

    fn kind(_: &Settings) -> Plain {
        Plain::graph()
    }

    fn layout(settings: &Settings) -> Layout {
        layout(settings, false)
    }
}

impl Question<7> for ForMinimumCut {
    type Kind = Weighted;
    const NAME: &'static str = "weighted-mincut";
    const FAILURE_PROBABILITY: f64 = SAMPLING_FAILURE;

    fn kind(_: &Settings) -> Weighted {
        Weighted::new(1)
    }

    fn layout(settings: &Settings) -> Layout {
        layout(settings, true)
    }
}

impl<const L: usize> GraphSketch<ForMinimumCut, L>
where
    ForMinimumCut: Question<L, Kind: PairKind<L>>,
{
    /// A minimum cut, unless the graph has fewer than two vertices.
    ///
    /// # Errors
    ///
    /// If the decode is undecided or meets an impossible count, if a multigraph would have to be
    /// sampled, or if the driver fails.
    pub fn minimum_cut(&mut self) -> Result<Option<Cut>, Error> {
        let settings = self.settings;
        let mut decoder = self.copying_decoder(BYTES_PER_EDGE)?;
        let sizes = sizes(&settings, decoder.len() as u32, L > 4)
            .limited_to(decoder.sketch.scheme().layout(), &settings);
        let cut = Search::new(&mut decoder, sizes, settings.multigraph)?.run()?;
        decoder.finish()?;
        Ok(cut)
    }
}

/// The search for the densest sample that has a small cut. A sample is named by the number of
/// steps that lead to it, and that of no steps is the graph itself.
struct Search<'a, 'b, K: PairKind<L>, const L: usize> {
    decoder: &'a mut Decoder<'b, K, L>,
    sizes: CutSampling,
    multigraph: bool,
    /// The binary exponents of the lightest weight class that is sketched anywhere, and of the
    /// heaviest of all.
    lightest: i32,
    heaviest: i32,
    /// Edges between ranks. The first `certain` have an end without a table. All such edges are
    /// known, so they are never sampled. The rest belong to the sample that was last looked at.
    graph: Vec<WeightedEdge>,
    certain: usize,
    /// For each sketched class, the listed edges that a table holds or that are not certain.
    listed: WeightClasses<K::Edge>,
    /// Of the edges between sketched vertices, those known in the last sample that was decoded.
    skeleton: WeightClasses<K::Edge>,
}

impl<'a, 'b, K: PairKind<L>, const L: usize> Search<'a, 'b, K, L> {
    fn new(
        decoder: &'a mut Decoder<'b, K, L>,
        sizes: CutSampling,
        multigraph: bool,
    ) -> Result<Self, Error> {
        let (sketch, sketched) = (decoder.sketch, decoder.census.sketched_classes());
        let mut listed: WeightClasses<_> = sketched.iter().map(|&it| (it, Vec::new())).collect();
        let (mut graph, mut last_class) = (Vec::new(), sketched.last().copied().unwrap_or(0));
        decoder.listed(|census, known| {
            let (ends, class) = (K::ends(&known.edge), sketch.kind().layer(&known.edge));
            let certain = !census.all_sketched(ends, class);
            if certain {
                graph.push(census.pair(ends).weighted(weight::<K, L>(&known, multigraph)));
            }
            if known.tabled || !certain {
                let tier = sketch.tier(&known.edge) as u8;
                listed.entry(class).or_default().push(Known { tier, ..known });
            }
            last_class = last_class.max(class);
        })?;
        let lightest = sketched.first().map_or(0, |&class| sketch.kind().exponent(class));
        let (heaviest, certain) = (sketch.kind().exponent(last_class), graph.len());
        let skeleton = WeightClasses::new();
        Ok(Self {
            decoder,
            sizes,
            multigraph,
            lightest,
            heaviest,
            graph,
            certain,
            listed,
            skeleton,
        })
    }

    fn run(&mut self) -> Result<Option<Cut>, Error> {
        if let Some(vertex) = self.decoder.census.vertices.stray() {
            return Ok(Some(Cut::unsampled(vec![vertex], Vec::new(), Guarantee::Exact)));
        }
        let found = match self.decode(0)? {
            true => offline::minimum_cut(self.decoder.len(), self.graph(0)),
            false => self.small_cut(0),
        };
        match found {
            Some(cut) => Ok(Some(self.unsampled(&cut.side))),
            None if self.decoder.len() < 2 => Ok(None),
            None if self.multigraph => Err(Error::MultigraphSampled),
            None => {
                let (steps, cut) = self.first_small_cut()?;
                self.skeleton.clear();
                self.graph.truncate(self.certain);
                self.estimate(steps, cut).map(Some)
            }
        }
    }

    /// Finds the densest sample with a small cut: first its halving of the rate, and then its step.
    fn first_small_cut(&mut self) -> Result<(u32, offline::Cut), Error> {
        let per_halving = self.sizes.steps();
        let last_step = |halving: u32| (halving + 1) * per_halving - 1;
        // No cut has 2⁶⁴ edges, so from this halving on every cut is small.
        let (mut low, mut high) = (0, self.heaviest.abs_diff(self.lightest) + 64);
        let (mut found, mut decoded) = (None, 0);
        while low < high {
            // Strides grow until a cut is found, since the answer is seldom far down.
            decoded = low + (low / 2).min((high - low) / 2);
            self.decode(last_step(decoded))?;
            match self.small_cut(last_step(decoded)) {
                None => low = decoded + 1,
                cut => (high, found) = (decoded, cut),
            }
        }
        // Only weights whose sum overflows leave no cut below an infinite bound.
        let mut found = found.ok_or(Error::BadWeight { weight: f64::INFINITY })?;
        if decoded != high {
            self.decode(last_step(high))?;
        }
        let (mut low, mut high) = ((high * per_halving).max(1), last_step(high));
        while low < high {
            let middle = low.midpoint(high);
            match self.small_cut(middle) {
                None => low = middle + 1,
                Some(cut) => (high, found) = (middle, cut),
            }
        }
        Ok((high, found))
    }

    /// The part that a weight class has in a sample.
    fn sample(&self, class: u32, steps: u32) -> Sample {
        let heavier = self.decoder.sketch.kind().exponent(class).abs_diff(self.lightest);
        Sample::at(steps.saturating_sub(heavier * self.sizes.steps()), self.sizes.steps())
    }

    /// The lightest class has the lowest rate, and so needs the most edges.
    fn threshold(&self, steps: u32) -> u32 {
        self.sizes.threshold(Sample::at(steps, self.sizes.steps()).rate())
    }

    /// Decodes a skeleton of a sample, and tells whether it has all edges of the sample's halving.
    /// It is a skeleton of the earlier steps of that halving too.
    fn decode(&mut self, steps: u32) -> Result<bool, Error> {
        let (sketch, k, multigraph) = (self.decoder.sketch, self.threshold(steps), self.multigraph);
        let mut complete = true;
        self.skeleton.clear();
        for class in self.decoder.census.sketched_classes() {
            let sample = self.sample(class, steps);
            let capacity = |census: &Census, known: &Known<K::Edge>| {
                let counts = census.all_sketched(K::ends(&known.edge), class)
                    && sample.keeps(sketch, &known.edge);
                u32::from(counts) * if multigraph { known.count as u32 } else { 1 }
            };
            let (mut edges, supernodes) =
                self.decoder.certify(class, sample.level(), &self.listed[&class], k, &capacity)?;
            edges.retain(|known| self.decoder.census.all_sketched(K::ends(&known.edge), class));
            complete &= supernodes.sets() == supernodes.len();
            self.skeleton.insert(class, edges);
        }
        Ok(complete)
    }

    /// The known edges of a sample, each with the weight that it stands for.
    fn graph(&mut self, steps: u32) -> &[WeightedEdge] {
        self.graph.truncate(self.certain);
        self.graph.reserve_exact(self.skeleton.values().map(Vec::len).sum());
        for (&class, skeleton) in &self.skeleton {
            let sample = self.sample(class, steps);
            for known in skeleton.iter().filter(|it| sample.keeps(self.decoder.sketch, &it.edge)) {
                let edge = self.scaled(known, sample);
                self.graph.push(edge);
            }
        }
        &self.graph
    }

    /// An edge between ranks, with the weight that it stands for in a sample.
    fn scaled(&self, known: &Known<K::Edge>, sample: Sample) -> WeightedEdge {
        let weight = weight::<K, L>(known, self.multigraph) / sample.rate();
        self.decoder.census.pair(K::ends(&known.edge)).weighted(weight)
    }

    /// A minimum cut of a sample, if it is below the threshold, so that none of its edges is
    /// missing.
    fn small_cut(&mut self, steps: u32) -> Option<offline::Cut> {
        let per_halving = self.sizes.steps();
        let unit = 2f64.powi(self.lightest + (steps / per_halving) as i32)
            / Sample::at(steps % per_halving, per_halving).rate();
        // A count that equals the threshold must not round to just below it.
        let bound = f64::from(self.threshold(steps)) * unit * (1.0 - 1e-9);
        offline::minimum_cut_below(self.decoder.len(), self.graph(steps), bound)
    }

    /// The answer, if `graph` is unsampled and has all of a side's edges.
    fn unsampled(&self, side: &[u32]) -> Cut {
        let crossing = self.crossing(&self.membership(side), self.graph.iter().copied());
        Cut::unsampled(self.vertices(side), crossing, self.decoder.census.guarantee())
    }

    /// The answer, from the minimum cut of the sample that the search stopped at.
    fn estimate(&mut self, steps: u32, cut: offline::Cut) -> Result<Cut, Error> {
        let epsilon = self.sizes.earned_epsilon();
        // Weighing again removes the bias of a minimum, but adds noise to a side that may be 1 + ε
        // times too heavy already. The sample's own minimum limits how far that can go.
        let most = cut.value * ((1.0 + epsilon) / self.sizes.overestimate()).max(1.0);
        let mut side = cut.side;
        let (mut value, mut crossing) = match self.weigh(&side, steps)? {
            Some((value, None)) => (value.min(most), None),
            weighed => weighed.unwrap_or((cut.value, None)),
        };
        if let Some((vertex, bound)) = self.decoder.lightest_vertex()?
            && bound < value
            && let Some(rank) = self.decoder.census.vertices.rank(vertex)
        {
            side = vec![rank];
            let whole = self.weigh(&side, 0)?.filter(|(_, crossing)| crossing.is_some());
            (value, crossing) = whole.unwrap_or((bound, None));
        }
        Ok(Cut::estimate(value, self.vertices(&side), crossing, epsilon))
    }

    /// Weighs one cut, taking of each class the densest sample in which it decodes. It gives the
    /// crossing edges too if that is all of them, and nothing if the sample of `steps` is too
    /// dense.
    fn weigh(&mut self, side: &[u32], steps: u32) -> Result<Option<Weighed>, Error> {
        let inside = self.membership(side);
        let (mut sides, mut first) = (UnionFind::new(inside.len()), [None; 2]);
        for (rank, &inside) in (0..).zip(&inside) {
            sides.union(*first[usize::from(inside)].get_or_insert(rank), rank);
        }
        let (mut crossing, mut whole) = (self.crossing(&inside, self.graph.iter().copied()), true);
        for class in self.decoder.census.sketched_classes() {
            let (listed, mut level, mut edges) = (&self.listed[&class], 0, Vec::new());
            while !self.decoder.exhaust(class, level, listed, &sides, &mut edges)? {
                if level == self.sample(class, steps).level() {
                    return Ok(None);
                }
                edges.clear();
                level += 1;
            }
            let census = &self.decoder.census;
            let listed = listed.iter().filter(|known| {
                u32::from(known.tier) >= level && census.all_sketched(K::ends(&known.edge), class)
            });
            let sampled =
                listed.chain(&edges).map(|known| self.scaled(known, Sample::at(level, 1)));
            crossing.extend(self.crossing(&inside, sampled));
            whole &= level == 0;
        }
        let value = put_in_order(&mut crossing);
        Ok(Some((value, whole.then_some(crossing))))
    }

    fn membership(&self, side: &[u32]) -> Vec<bool> {
        let mut inside = vec![false; self.decoder.len()];
        side.iter().for_each(|&rank| inside[rank as usize] = true);
        inside
    }

    fn vertices(&self, ranks: &[u32]) -> Vec<Vertex> {
        ranks.iter().map(|&rank| self.decoder.census.vertices.named()[rank as usize]).collect()
    }

    /// Those of `edges`, between ranks, that have one end inside, as edges between vertices.
    fn crossing(
        &self,
        inside: &[bool],
        edges: impl Iterator<Item = WeightedEdge>,
    ) -> Vec<WeightedEdge> {
        let vertex = |rank: u32| self.decoder.census.vertices.named()[rank as usize];
        let crossing = edges.filter(|edge| inside[edge.u as usize] != inside[edge.v as usize]);
        crossing
            .map(|edge| WeightedEdge::new(vertex(edge.u), vertex(edge.v), edge.weight))
            .collect()
    }
}

fn weight<K: PairKind<L>, const L: usize>(known: &Known<K::Edge>, multigraph: bool) -> f64 {
    K::weight(&known.edge) * if multigraph { known.count.into() } else { 1.0 }
}

/// A cut's weight, and its edges if all are known.
type Weighed = (f64, Option<Vec<WeightedEdge>>);
