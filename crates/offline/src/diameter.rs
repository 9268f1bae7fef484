use std::cmp::Reverse;

use graphsketch_model::Vertex;

use crate::distance::BreadthFirst;
use crate::{Adjacency, UNREACHABLE};

/// Round trips between the rim and the middle of a component, in search of a central vertex. Two
/// find the middle of most real graphs; a grid takes a third.
const SWEEPS: usize = 3;

/// Bounds on the most hops between two vertices of one component. They meet unless work ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diameter {
    /// Some two vertices are this far apart.
    pub lower: u32,
    /// No two vertices of one component are farther apart.
    pub upper: u32,
    /// Whether the graph has at most one component.
    pub connected: bool,
}

impl Adjacency {
    /// The diameter in hops; of a disconnected graph, the largest among its components.
    ///
    /// Searches from the vertices farthest from a central one until the rest are too near it to
    /// matter (Crescenzi, Grossi, Habib, Lanzi and Marino, *On Computing the Diameter of Real-World
    /// Undirected Graphs*), skipping those whose eccentricity an earlier search has bounded (Takes
    /// and Kosters, *Determining the Diameter of Small World Networks*). Real graphs take a few
    /// searches, but tori and random graphs take one for most vertices. A chain of vertices of
    /// degree 2 takes two searches however long it is, so a cycle is quick.
    ///
    /// Once `work_limit` arcs have been read (a search reads two for each edge), each remaining
    /// component gets one search, which leaves `upper` at most twice `lower`.
    ///
    /// ```
    /// use graphsketch_offline::model::Edge;
    /// use graphsketch_offline::Adjacency;
    ///
    /// let cycle: Vec<_> = (0..9).map(|v| Edge::new(v, (v + 1) % 9)).collect();
    /// let diameter = Adjacency::new(9, &cycle).diameter(u64::MAX);
    /// assert_eq!((diameter.lower, diameter.upper), (4, 4));
    /// ```
    pub fn diameter(&self, work_limit: u64) -> Diameter {
        let mut bounds = Eccentricities {
            search: BreadthFirst::new(self),
            least: vec![0; self.vertices()],
            most: vec![UNREACHABLE; self.vertices()],
            lower: 0,
            work_limit,
        };
        let (mut upper, mut components) = (0, 0);
        for v in self.vertex_range() {
            if bounds.most[v as usize] == UNREACHABLE {
                upper = upper.max(bounds.bound_component(self, v));
                components += 1;
            }
        }
        Diameter { lower: bounds.lower, upper: upper.max(bounds.lower), connected: components <= 1 }
    }
}

/// What the searches so far say of each vertex's eccentricity.
struct Eccentricities<'a> {
    search: BreadthFirst<'a>,
    least: Vec<u32>,
    most: Vec<u32>,
    /// The largest eccentricity met.
    lower: u32,
    work_limit: u64,
}

impl Eccentricities<'_> {
    fn measure(&mut self, source: Vertex) -> u32 {
        let eccentricity = self.search.run(source);
        self.lower = self.lower.max(eccentricity);
        for v in self.search.order.iter().map(|&v| v as usize) {
            let hops = self.search.hops[v];
            self.least[v] = self.least[v].max(hops).max(eccentricity - hops);
            self.most[v] = self.most[v].min(eccentricity + hops);
        }
        eccentricity
    }

    fn exhausted(&self) -> bool {
        self.search.work >= self.work_limit
    }

    /// A number that, or else `lower`, is at least the diameter of `start`'s component.
    fn bound_component(&mut self, graph: &Adjacency, start: Vertex) -> u32 {
        let mut radius = self.measure(start);
        let mut layers = self.layers();
        let mut upper = (2 * radius).min(layers.len() as u32 - 1);
        for _ in 0..SWEEPS {
            if upper <= self.lower || self.exhausted() {
                return upper;
            }
            self.measure(self.search.order[layers.len() - 1]);
            let members = layers.iter().map(|&(v, _)| v);
            let centre =
                members.min_by_key(|&v| (self.least[v as usize], Reverse(graph.degree(v))));
            let eccentricity = self.measure(centre.unwrap_or(start));
            if eccentricity <= radius {
                (radius, layers) = (eccentricity, self.layers());
                upper = upper.min(2 * radius);
            }
        }
        for &(v, hops) in layers.iter().rev() {
            // Every pair with a vertex farther from the centre than `v` is accounted for.
            upper = upper.min(2 * hops);
            if upper <= self.lower {
                break;
            }
            if self.most[v as usize] > self.lower {
                if self.exhausted() {
                    break;
                }
                self.measure_with_chain(graph, v);
            }
        }
        upper
    }

    /// Accounts for `v` and, if it has degree 2, for the whole chain of such vertices that it is in.
    ///
    /// Every path out of a chain of length L leaves by one of its ends, a and b. So no vertex of
    /// the chain is farther than (d(a, w) + L + d(b, w)) / 2 from a vertex w that is not inside it,
    /// and one is that far, rounded down. With w = a, that also covers pairs within the chain.
    fn measure_with_chain(&mut self, graph: &Adjacency, v: Vertex) {
        let mut inner = vec![v];
        let ends = match *graph.neighbours(v) {
            [left, right] => match follow_chain(graph, v, left, &mut inner) {
                // The component is a cycle, on which all vertices are alike.
                end if end == v => None,
                end => Some([end, follow_chain(graph, v, right, &mut inner)]),
            },
            _ => None,
        };
        let farthest = match ends {
            Some(_) if inner.len() <= 2 => {
                inner.truncate(1);
                self.measure(v)
            }
            None => self.measure(v),
            Some([a, b]) => {
                self.measure(a);
                let mut from_a = self.layers();
                self.measure(b);
                // The next search resets these marks with the rest.
                inner.iter().for_each(|&w| self.search.hops[w as usize] = UNREACHABLE);
                from_a.retain(|&(w, _)| self.search.hops[w as usize] != UNREACHABLE);
                let length = inner.len() as u64 + 1;
                let round_trip = |&(w, hops): &(Vertex, u32)| {
                    u64::from(hops) + length + u64::from(self.search.hops[w as usize])
                };
                (from_a.iter().map(round_trip).max().unwrap_or_default() / 2) as u32
            }
        };
        self.lower = self.lower.max(farthest);
        for w in inner.iter().map(|&w| w as usize) {
            self.most[w] = self.most[w].min(farthest);
        }
    }

    /// The last search's vertices with their distances, nearest first.
    fn layers(&self) -> Vec<(Vertex, u32)> {
        self.search.order.iter().map(|&v| (v, self.search.hops[v as usize])).collect()
    }
}

/// Walks from `start` through `next` for as long as vertices have degree 2, adding those to `inner`.
/// Returns the vertex at which it stops, which is `start` on a cycle.
fn follow_chain(
    graph: &Adjacency,
    start: Vertex,
    mut next: Vertex,
    inner: &mut Vec<Vertex>,
) -> Vertex {
    let mut previous = start;
    while let (&[left, right], true) = (graph.neighbours(next), next != start) {
        inner.push(next);
        (previous, next) = (next, if left == previous { right } else { left });
    }
    next
}
