use std::fmt;

use graphsketch_model::{Edge, Vertex};

use crate::Adjacency;

/// A proof that a graph is not bipartite.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OddCycle {
    /// An odd number of distinct vertices, each adjacent to the next and the last to the first.
    pub vertices: Vec<Vertex>,
}

impl fmt::Display for OddCycle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the graph is not bipartite: it has a cycle of {} edges", self.vertices.len())
    }
}

impl std::error::Error for OddCycle {}

/// A side for each vertex such that every edge crosses, found in linear time. The smallest vertex
/// of each component is on side `false`.
///
/// # Errors
///
/// With an odd cycle, if the graph is not bipartite. Loops are ignored.
///
/// ```
/// use graphsketch_offline::model::Edge;
/// use graphsketch_offline::two_colour;
///
/// let triangle = [Edge::new(0, 1), Edge::new(1, 2), Edge::new(2, 0)];
/// assert_eq!(two_colour(3, &triangle[..2]), Ok(vec![false, true, false]));
/// assert_eq!(two_colour(3, &triangle).unwrap_err().vertices.len(), 3);
/// ```
pub fn two_colour(n: usize, edges: &[Edge]) -> Result<Vec<bool>, OddCycle> {
    Adjacency::new(n, edges).two_colour()
}

impl Adjacency {
    pub(crate) fn two_colour(&self) -> Result<Vec<bool>, OddCycle> {
        const UNSEEN: Vertex = Vertex::MAX;
        let mut sides = vec![false; self.vertices()];
        let mut parents = vec![UNSEEN; self.vertices()];
        let mut queue = std::collections::VecDeque::new();
        for root in self.vertex_range() {
            if parents[root as usize] == UNSEEN {
                parents[root as usize] = root;
                queue.push_back(root);
            }
            while let Some(u) = queue.pop_front() {
                for &v in self.neighbours(u) {
                    if parents[v as usize] == UNSEEN {
                        parents[v as usize] = u;
                        sides[v as usize] = !sides[u as usize];
                        queue.push_back(v);
                    } else if sides[v as usize] == sides[u as usize] {
                        return Err(close_cycle(&parents, u, v));
                    }
                }
            }
        }
        Ok(sides)
    }
}

/// The cycle that an edge between two vertices of one depth closes in a breadth-first tree.
fn close_cycle(parents: &[Vertex], mut u: Vertex, mut v: Vertex) -> OddCycle {
    let (mut vertices, mut way_back) = (Vec::new(), Vec::new());
    while u != v {
        vertices.push(u);
        way_back.push(v);
        (u, v) = (parents[u as usize], parents[v as usize]);
    }
    vertices.push(u);
    vertices.extend(way_back.into_iter().rev());
    OddCycle { vertices }
}
