use graphsketch_model::{Vertex, WeightedEdge};

use super::growing_sink::{self, Outcome};
use super::padberg_rinaldi;
use super::scan::scan;
use super::split::{Cut, crossing_weight, membership};
use crate::usable::{usable, vertex_count};
use crate::{Adjacency, UnionFind};

/// A minimum cut with its smaller side, or `None` if there are fewer than two vertices.
///
/// Of a disconnected graph, that is a smallest component, with value 0. The value is summed from
/// the crossing edges. With whole weights and a cut below 10¹² it is the exact minimum; otherwise it
/// is so up to rounding relative to that value, however far the weights range.
///
/// Each round takes the lightest vertex and the lightest prefix of a maximum-adjacency scan as
/// candidates, and contracts the edges that no lighter cut needs (Nagamochi, Ono and Ibaraki,
/// *Implementing an Efficient Minimum Capacity Cut Algorithm*, with the tests of Padberg and
/// Rinaldi). On a nearly regular graph, such as a torus or a hypercube, a round contracts next to
/// nothing. One sweep of local flows then finishes the work. The worst case is that of n maximum
/// flows. The `cut_times` example times it on such graphs; the slowest known is a long closed tube
/// whose cross-sections all weigh nearly the same.
///
/// ```
/// use graphsketch_offline::model::WeightedEdge;
/// use graphsketch_offline::minimum_cut;
///
/// let ring = [(0, 1, 5.0), (1, 2, 0.25), (2, 3, 5.0), (3, 4, 5.0), (4, 0, 0.5)];
/// let cut = minimum_cut(5, &ring.map(|(u, v, w)| WeightedEdge::new(u, v, w))).unwrap();
/// assert_eq!((cut.value, cut.side), (0.75, vec![0, 1]));
/// ```
pub fn minimum_cut<E: Copy + Into<WeightedEdge>>(n: usize, edges: &[E]) -> Option<Cut> {
    // Only if every cut's sum overflows is there none below infinity.
    let overflowed = || (n >= 2).then(|| Cut { value: f64::INFINITY, side: vec![0] });
    minimum_cut_below(n, edges, f64::INFINITY).or_else(overflowed)
}

/// As [`minimum_cut`], but `None` unless the cut is lighter than `bound`. The lower the bound, the
/// faster the graph contracts.
///
/// ```
/// use graphsketch_offline::model::Edge;
/// use graphsketch_offline::minimum_cut_below;
///
/// let cycle: Vec<_> = (0..9).map(|v| Edge::new(v, (v + 1) % 9)).collect();
/// assert_eq!(minimum_cut_below(9, &cycle, 2.0), None);
/// assert_eq!(minimum_cut_below(9, &cycle, 3.0).unwrap().value, 2.0);
/// ```
pub fn minimum_cut_below<E: Copy + Into<WeightedEdge>>(
    n: usize,
    edges: &[E],
    bound: f64,
) -> Option<Cut> {
    let side = Adjacency::from_edges(n, edges).minimum_cut_below(bound)?.side;
    let value = crossing_weight(usable(n, edges), &membership(vertex_count(n), &side));
    (value < bound).then_some(Cut { value, side })
}

impl Adjacency {
    /// As [`minimum_cut_below`], for a caller that keeps no list of the edges. The search works in
    /// the graph's own memory; [`memory::minimum_cut`](crate::memory::minimum_cut) bounds it all.
    pub fn minimum_cut_below(self, bound: f64) -> Option<Cut> {
        let (n, vertices) = (self.vertices(), self.vertex_range());
        if n < 2 || bound <= 0.0 || bound.is_nan() {
            return None;
        }
        let mut components = UnionFind::new(n);
        if !self.edge_list().any(|e| components.union(e.u, e.v) && components.sets() == 1) {
            let smallest = vertices.clone().min_by_key(|&v| components.size_of(v))?;
            let smallest = components.root(smallest);
            let side = vertices.filter(|&v| components.find(v) == smallest).collect();
            return Some(Cut { value: 0.0, side });
        }
        drop(components);

        let (value, inside) = Contraction::new(self, bound).finish()?;
        // Of two equal sides, the one with vertex 0.
        let with_first = inside.iter().filter(|&&side| side == inside[0]).count();
        let smaller = inside[0] == (2 * with_first <= n);
        Some(Cut { value, side: vertices.filter(|&v| inside[v as usize] == smaller).collect() })
    }
}

/// A connected graph, contracted so that a minimum cut survives if any is below `bound`.
struct Contraction {
    graph: Adjacency,
    /// The vertex of `graph` that holds each input vertex.
    homes: Vec<Vertex>,
    /// The value of `best`, or the caller's bound until there is one.
    bound: f64,
    /// The side of each input vertex in the lightest cut so far.
    best: Option<Vec<bool>>,
}

impl Contraction {
    fn new(graph: Adjacency, bound: f64) -> Self {
        let homes = graph.vertex_range().collect();
        Self { graph, homes, bound: bound.min(f64::MAX), best: None }
    }

    /// The value of the lightest cut below the bound, and the side of each input vertex.
    fn finish(mut self) -> Option<(f64, Vec<bool>)> {
        while self.graph.vertices() > 1 {
            let n = self.graph.vertices();
            let degree = |v| self.graph.arcs(v).map(|(_, weight)| weight).sum::<f64>();
            let degrees: Vec<_> = self.graph.vertex_range().map(degree).collect();
            let lightest =
                self.graph.vertex_range().min_by_key(|&v| degrees[v as usize].to_bits())?;
            self.record(degrees[lightest as usize], |v| v == lightest);

            let scanned_at = self.bound;
            let mut classes = self.scan(&degrees);
            padberg_rinaldi::contract(&self.graph, &degrees, self.bound, &mut classes);
            drop(degrees);
            if classes.sets() == 1 {
                break;
            }
            // A round is worth its cost if it removes a quarter of the vertices or halves the bound.
            if 4 * classes.sets() > 3 * n && self.bound > scanned_at / 2.0 {
                drop(classes);
                let outcome;
                (self.graph, outcome) = growing_sink::search(self.graph, self.bound);
                match outcome {
                    Outcome::Nothing => break,
                    Outcome::Minimum(side) => {
                        self.measure(&side);
                        break;
                    }
                    Outcome::MuchLighter(side) => {
                        let before = self.bound;
                        self.measure(&side);
                        // Rounding could only mislead the flows in the same way again.
                        if self.bound < before { continue } else { break }
                    }
                }
            }
            let (labels, count) = (classes.labels(), classes.sets());
            drop(classes);
            // An edge as heavy as the bound is in no lighter cut, however heavy it is.
            self.graph = self.graph.quotient(&labels, count, self.bound);
            self.homes.iter_mut().for_each(|home| *home = labels[*home as usize]);
        }
        Some((self.bound, self.best?))
    }

    /// Scans the graph for edges to contract, and tries the lightest prefix of the scan as a cut.
    fn scan(&mut self, degrees: &[f64]) -> UnionFind {
        let n = self.graph.vertices();
        let mut classes = UnionFind::new(n);
        let mut order = Vec::with_capacity(n);
        let (mut value, mut lightest, mut prefix) = (0.0, self.bound, 0);
        let visit = |v: Vertex, attachment: f64| {
            order.push(v);
            value += degrees[v as usize] - 2.0 * attachment;
            if value < lightest && order.len() < n {
                (lightest, prefix) = (value, order.len());
            }
        };
        scan(&self.graph, self.bound, |_| true, &mut classes, visit);
        if prefix > 0 {
            // The running value is a difference of large sums, so it only nominates the cut.
            self.measure(&membership(n, &order[..prefix]));
        }
        classes
    }

    fn measure(&mut self, inside: &[bool]) {
        self.record(crossing_weight(self.graph.edge_list(), inside), |v| inside[v as usize]);
    }

    fn record(&mut self, value: f64, inside: impl Fn(Vertex) -> bool) {
        if value < self.bound {
            self.best = Some(self.homes.iter().map(|&home| inside(home)).collect());
            self.bound = value;
        }
    }
}
