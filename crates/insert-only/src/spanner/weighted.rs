//! The spanner of a graph with lengths: one spanner for each class of nearly equal weights.

use graphsketch_model::{
    Edge, Feed, ParameterError, Stats, Update, Vertex, WeightedEdge, WeightedUpdate,
};
use graphsketch_offline::Adjacency;

use super::clusters::Clusters;
use super::node::{Node, key};
use super::{Builder, Distances};
use crate::Error;
use crate::intake::Intake;
use crate::split::Split;
use crate::table::{Table, table_bytes};

/// A subgraph of a growing weighted graph in which no distance is more than
/// [`stretch`](Self::stretch) times as long. Of parallel edges the lightest counts.
///
/// ```
/// use graphsketch_insert_only::WeightedSpanner;
///
/// let mut roads = WeightedSpanner::builder().stretch(3).epsilon(0.25).build()?;
/// for (u, v, length) in [(0, 1, 2.0), (1, 2, 3.0), (0, 2, 40.0)] {
///     roads.insert_weighted(u, v, length)?;
/// }
/// assert_eq!(roads.stretch(), 3.75);
/// assert_eq!(roads.distances().between(0, 2).unwrap().upper, 5.0);
/// # Ok::<(), graphsketch_insert_only::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WeightedSpanner {
    intake: Intake,
    classes: Classes,
    /// Each class has its own copy of the vertices that its edges touch, so one set of clusters
    /// serves them all.
    nodes: Table<u64, Node>,
    clusters: Clusters,
    kept: Table<Edge, f64>,
    whole: bool,
}

impl Builder<WeightedSpanner> {
    /// Treats weights within a factor of 1 + `epsilon` alike. Default: 0.1.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.epsilon = epsilon;
        self
    }

    /// The spanner of a graph without edges.
    ///
    /// # Errors
    ///
    /// If the stretch is 0, ε is not between 0.0001 and 1, or there are too many vertices.
    pub fn build(self) -> Result<WeightedSpanner, Error> {
        let (intake, clusters) = self.parts()?;
        let classes =
            Classes::new(ParameterError::check_range("epsilon", self.epsilon, 1e-4, 1.0)?);
        let (nodes, kept) = Default::default();
        Ok(WeightedSpanner { intake, classes, nodes, clusters, kept, whole: true })
    }
}

impl WeightedSpanner {
    /// Starts on the settings.
    pub fn builder() -> Builder<Self> {
        Builder::new()
    }

    /// Adds an edge of this length between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, or the length is not finite and above zero.
    pub fn insert_weighted(&mut self, u: Vertex, v: Vertex, length: f64) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v).weighted(length)])
    }

    /// The stretch that is guaranteed: 1 + ε times that of a [`Spanner`](super::Spanner).
    pub fn stretch(&self) -> f64 {
        self.classes.ratio * f64::from(self.clusters.stretch())
    }

    /// Whether no edge has been dropped, so that every answer is exact. An edge parallel to a kept
    /// one does not count as dropped.
    pub fn is_whole(&self) -> bool {
        self.whole
    }

    /// The edges kept, with their own weights, sorted by their ends, each pair once.
    pub fn edges(&self) -> Vec<WeightedEdge> {
        let mut edges: Vec<_> = self.kept.iter().map(|(edge, &w)| edge.weighted(w)).collect();
        edges.sort_unstable_by_key(|edge| edge.edge());
        edges
    }

    /// A snapshot that bounds the distance between any two vertices.
    pub fn distances(&self) -> Distances {
        let edges = self.edges();
        let touched = edges.iter().map(|edge| edge.v as usize + 1).max().unwrap_or(0);
        let graph = Adjacency::weighted(touched, &edges);
        Distances::in_lengths(graph, if self.whole { 1.0 } else { self.stretch() })
    }

    /// What has been read, and the bytes of the edges and labels.
    pub fn stats(&self) -> Stats {
        let tables = table_bytes(&self.kept) + table_bytes(&self.nodes);
        self.intake.stats(tables + self.clusters.state_bytes())
    }

    fn node(&mut self, class: u32, vertex: Vertex) -> Node {
        *self.nodes.entry(key(class, vertex)).or_insert_with(|| {
            self.clusters.add_node(vertex);
            self.clusters.nodes() - 1
        })
    }

    fn take(&mut self, edge: Edge, weight: f64) {
        let class = self.classes.of(weight);
        let (a, b) = (self.node(class, edge.u), self.node(class, edge.v));
        if self.clusters.needs(a, b) {
            self.kept.entry(edge).and_modify(|kept| *kept = kept.min(weight)).or_insert(weight);
        } else if self.whole {
            match self.kept.get_mut(&edge) {
                Some(kept) => *kept = kept.min(weight),
                None => self.whole = false,
            }
        }
    }
}

impl Feed for WeightedSpanner {
    type Update = WeightedUpdate;
    type Error = Error;

    fn feed(&mut self, updates: &[WeightedUpdate]) -> Result<(), Error> {
        for &update in updates {
            let (update, edge) = update.split()?;
            let proper = edge.u != edge.v;
            if proper && edge.weight <= 0.0 {
                return Err(Error::LengthNotPositive(edge.weight));
            }
            self.intake.insertion(update)?;
            if proper {
                self.take(edge.edge(), edge.weight);
            }
        }
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.intake.updates()
    }
}

/// Cuts each doubling of weight at the powers of 1 + ε. It takes no logarithm, whose last bit
/// differs between platforms.
#[derive(Clone, Debug)]
struct Classes {
    ratio: f64,
    /// The powers of the ratio from 1 to below 2.
    steps: Vec<f64>,
}

impl Classes {
    fn new(epsilon: f64) -> Self {
        let ratio = 1.0 + epsilon;
        let powers = std::iter::successors(Some(1.0), |power| Some(power * ratio));
        Self { ratio, steps: powers.take_while(|&power| power < 2.0).collect() }
    }

    /// The class of a positive, finite weight.
    fn of(&self, weight: f64) -> u32 {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        // Subnormal numbers have no leading 1 until they are scaled up.
        let (weight, shift) =
            if weight.is_normal() { (weight, 64) } else { (weight * 2f64.powi(64), 0) };
        let exponent = (weight.to_bits() >> FRACTION_BITS) as u32 + shift;
        let fraction = weight.to_bits() & ((1 << FRACTION_BITS) - 1);
        let mantissa = f64::from_bits(1f64.to_bits() | fraction);
        exponent << 16 | self.steps.partition_point(|&step| step <= mantissa) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_spans_at_most_its_ratio() {
        for epsilon in [1e-4, 0.1, 1.0] {
            let classes = Classes::new(epsilon);
            for start in [1e-315, 2e-308, 0.9, 1e300] {
                let weights = (0..500).map(|i| start * (1.0 + f64::from(i) / 100.0));
                for weight in weights {
                    assert!(classes.of(weight) < classes.of(weight * (1.0 + 1.01 * epsilon)));
                }
            }
        }
    }
}
