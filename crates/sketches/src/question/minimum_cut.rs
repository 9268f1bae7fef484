use graphsketch_model::{Guarantee, Profile, Vertex, WeightedEdge};
use graphsketch_offline::{self as offline, UnionFind};
use graphsketch_primitives::cells::Layout;

use super::skeleton::BYTES_PER_EDGE;
use super::{Approximate, Cuts, Question, SELDOM, sealed};
use crate::decode::{Decoder, Known, Layers};
use crate::edges::{PairKind, Plain, Weighted};
use crate::{Error, GraphSketch, Settings};

/// The minimum cut within 1 ± ε, with one side and the edges that cross it.
///
/// **Guarantee.** Within 1 ± ε with the chosen probability, which is measured for the tuned
/// profile. If no vertex is sketched, or the cut is below k, the answer is not an estimate.
///
/// **Cost.** With k = 2 ln(n/δ) / ε², a vertex is sketched once it has about 25k edges, and then
/// takes about 2k cells for each further doubling of its degree.
///
/// **Method.** Ahn, Guha and McGregor, *Graph Sketches: Sparsification, Spanners, and Subgraphs*:
/// find the densest sample, of rate 2⁻ⁱ, whose k-skeleton has a cut below k. Here all samples
/// share one table, since sample i is the tiers from i on, and i is found by bisection. The least
/// of many sampled cuts is biased low, so its side is measured again on the densest sample in
/// which that one cut can be decoded whole.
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
/// Each doubling of weight is a layer with tables of its own. In sample i, an edge whose weight
/// has the binary exponent e < i is kept with probability 2ᵉ⁻ⁱ, and heavier edges always.
pub type WeightedMinimumCut = GraphSketch<ForMinimumCut, 7>;

/// The question of [`MinimumCut`] and [`WeightedMinimumCut`].
#[derive(Debug)]
pub enum ForMinimumCut {}

impl sealed::Sealed for ForMinimumCut {}
impl Approximate for ForMinimumCut {}
impl Cuts for ForMinimumCut {}

/// The size of a sampled cut from which a sparser sample will do. The sample that answers has
/// k/2 to k edges in the cut, each of one to two times the sample's unit weight.
fn threshold(settings: &Settings, vertices: u32, weighted: bool) -> u32 {
    let exponent = match settings.profile {
        // Checked by `cargo xtask accuracy linear`.
        Profile::Tuned => 2.0 * settings.exponent(vertices),
        // Twice the 3(d + 2) ln n of Karger, *Random Sampling in Cut, Flow, and Network Design
        // Problems*, for a failure probability of n⁻ᵈ shared among the samples.
        Profile::Proven => {
            6.0 * (settings.exponent(vertices) + f64::from(vertices.max(2)).ln() + 5.0)
        }
    };
    ((1.0 + f64::from(weighted)) * exponent / settings.epsilon.powi(2)).ceil() as u32
}

impl Question<4> for ForMinimumCut {
    type Kind = Plain;
    const NAME: &'static str = "mincut";
    const FAILURE_PROBABILITY: f64 = SELDOM;

    fn kind(_: &Settings) -> Plain {
        Plain::graph()
    }

    fn layout(settings: &Settings) -> Layout {
        settings.skeleton_layout(threshold(settings, settings.expected_vertices, false), true)
    }
}

impl Question<7> for ForMinimumCut {
    type Kind = Weighted;
    const NAME: &'static str = "weighted-mincut";
    const FAILURE_PROBABILITY: f64 = SELDOM;

    fn kind(_: &Settings) -> Weighted {
        Weighted::new(1)
    }

    fn layout(settings: &Settings) -> Layout {
        settings.skeleton_layout(threshold(settings, settings.expected_vertices, true), true)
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
        let mut decoder = self.decoder(BYTES_PER_EDGE)?;
        let layers = decoder.layers()?;
        let sized_for = match settings.profile {
            Profile::Tuned => settings.expected_vertices.min(decoder.len() as u32),
            Profile::Proven => settings.expected_vertices,
        };
        let k = threshold(&settings, sized_for, L > 4);
        let cut = Search { decoder: &mut decoder, layers, settings, k }.run()?;
        decoder.finish()?;
        Ok(cut)
    }
}

struct Search<'a, 'b, K: PairKind<L>, const L: usize> {
    decoder: &'a mut Decoder<'b, K, L>,
    layers: Layers<K::Edge>,
    settings: Settings,
    k: u32,
}

impl<K: PairKind<L>, const L: usize> Search<'_, '_, K, L> {
    fn run(&mut self) -> Result<Option<Cut>, Error> {
        if let Some(vertex) = self.decoder.census.vertices.stray() {
            let (side, crossing) = (vec![vertex], Some(Vec::new()));
            return Ok(Some(Cut { value: 0.0, side, crossing, guarantee: Guarantee::Exact }));
        }
        // Layers without tables are never sampled, so sample `whole` is the graph itself.
        let (kind, tabled) = (self.decoder.sketch.kind(), self.decoder.census.tabled_layers());
        let whole = tabled.first().map_or(0, |&layer| kind.exponent(layer));
        let (mut level, mut cut) = (whole, self.cut_at(whole)?);
        if cut.is_none() && self.decoder.len() > 1 {
            if self.settings.multigraph {
                return Err(Error::MultigraphSampled);
            }
            // No cut has 2⁶⁴ edges, so the bound of this level is above them all.
            level = self.layers.keys().last().map_or(0, |&layer| kind.exponent(layer)) + 64;
            let mut too_dense = whole;
            while level - too_dense > 1 {
                // Doubling steps, until a cut is found; the answer is seldom many levels down.
                let step = (too_dense - whole).max(1).min((level - too_dense) / 2);
                let middle = too_dense + step;
                match self.cut_at(middle)? {
                    None => too_dense = middle,
                    found => (level, cut) = (middle, found),
                }
            }
            if cut.is_none() {
                // Only weights whose sum overflows leave no cut below an infinite bound.
                return Err(Error::BadWeight { weight: f64::INFINITY });
            }
        }
        cut.map(|cut| self.measure(cut, level, level == whole)).transpose()
    }

    /// The shallowest tier of a layer in a sample.
    fn min_tier(&self, layer: u32, level: i32) -> u32 {
        let tabled = self.decoder.census.is_tabled(layer);
        let tier = level - self.decoder.sketch.kind().exponent(layer);
        if tabled { tier.clamp(0, Layout::TIERS as i32 - 1) as u32 } else { 0 }
    }

    fn weight(&self, known: &Known<K::Edge>) -> f64 {
        K::weight(&known.edge) * if self.settings.multigraph { known.count.into() } else { 1.0 }
    }

    /// A minimum cut of a sample, if its skeletons are sure to hold all of that cut's edges.
    fn cut_at(&mut self, level: i32) -> Result<Option<offline::Cut>, Error> {
        let (mut edges, mut complete) = (Vec::new(), true);
        for (&layer, listed) in &self.layers {
            let tier = self.min_tier(layer, level);
            let (known, classes) =
                self.decoder.certify(layer, tier, listed, self.k, self.settings.multigraph)?;
            complete &= tier == 0 && classes.sets() == classes.len();
            let scale = f64::from(1u32 << tier);
            let pair = |known: &Known<K::Edge>| self.decoder.census.pair(K::ends(&known.edge));
            edges
                .extend(known.iter().map(|known| pair(known).weighted(scale * self.weight(known))));
        }
        let vertices = self.decoder.len();
        Ok(match complete {
            true => offline::minimum_cut(vertices, &edges),
            false => {
                offline::minimum_cut_below(vertices, &edges, f64::from(self.k) * 2f64.powi(level))
            }
        })
    }

    /// Weighs one cut on the densest sample of each layer in which it decodes whole.
    fn measure(&mut self, cut: offline::Cut, level: i32, unsampled: bool) -> Result<Cut, Error> {
        let mut inside = vec![false; self.decoder.len()];
        cut.side.iter().for_each(|&rank| inside[rank as usize] = true);
        let (mut sides, mut first) = (UnionFind::new(inside.len()), [None; 2]);
        for (rank, &inside) in (0..).zip(&inside) {
            sides.union(*first[usize::from(inside)].get_or_insert(rank), rank);
        }

        let (mut value, mut crossing, mut whole) = (0.0, Vec::new(), true);
        for (&layer, listed) in &self.layers {
            let (sampled_at, mut tier) = (self.min_tier(layer, level), 0);
            let edges = loop {
                let mut edges = Vec::new();
                if self.decoder.exhaust(layer, tier, listed, &sides, &mut edges)? {
                    edges.extend(listed.iter().filter(|known| u32::from(known.tier) >= tier));
                    break edges;
                }
                if tier == sampled_at {
                    // The skeleton found this cut's edges through smaller sets than its sides.
                    break self
                        .decoder
                        .certify(layer, tier, listed, self.k, self.settings.multigraph)?
                        .0;
                }
                tier += 1;
            };
            whole &= tier == 0;
            for known in &edges {
                let (ends, weight) = (K::ends(&known.edge), self.weight(known));
                let pair = self.decoder.census.pair(ends);
                if inside[pair.u as usize] != inside[pair.v as usize] {
                    value += weight * f64::from(1u32 << tier);
                    crossing.push(WeightedEdge::new(ends[0], ends[1], weight));
                }
            }
        }
        crossing.sort_unstable_by_key(|edge| (edge.edge(), edge.weight.to_bits()));

        let census = &self.decoder.census;
        Ok(Cut {
            // The proof bounds the sample's minimum, and the side found only less tightly.
            value: if unsampled || self.settings.profile == Profile::Tuned {
                value
            } else {
                cut.value
            },
            side: cut.side.iter().map(|&rank| census.vertices.named()[rank as usize]).collect(),
            crossing: whole.then_some(crossing),
            guarantee: if unsampled { census.guarantee() } else { Guarantee::Approximate },
        })
    }
}

/// A cut of least weight, or of nearly that.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    value: f64,
    side: Vec<Vertex>,
    crossing: Option<Vec<WeightedEdge>>,
    guarantee: Guarantee,
}

impl Cut {
    /// The number or total weight of the crossing edges.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The smaller side, in increasing order.
    pub fn side(&self) -> &[Vertex] {
        &self.side
    }

    /// The edges that leave the side, in order, unless there are more than the sketch can hold.
    /// Then a second pass over the stream can pick them out by the side.
    pub fn crossing(&self) -> Option<&[WeightedEdge]> {
        self.crossing.as_deref()
    }

    /// How far the value can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }
}
