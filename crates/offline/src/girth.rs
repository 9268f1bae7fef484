use std::cmp::Reverse;

use graphsketch_model::Vertex;

use crate::{Adjacency, UNREACHABLE};

impl Adjacency {
    /// The fewest edges on a cycle, or `None` for a forest. Parallel edges count as one.
    ///
    /// Searches from each vertex to half the depth of the best cycle so far, then removes that
    /// vertex and whatever it leaves on no cycle. That is O(nm) at worst, and near linear when the
    /// girth is small or the cycles are few.
    ///
    /// ```
    /// use graphsketch_offline::model::Edge;
    /// use graphsketch_offline::Adjacency;
    ///
    /// let cycle: Vec<_> = (0..9).map(|v| Edge::new(v, (v + 1) % 9)).collect();
    /// assert_eq!(Adjacency::new(9, &cycle).girth(), Some(9));
    /// assert_eq!(Adjacency::new(9, &cycle).girth_at_most(8), None);
    /// ```
    pub fn girth(&self) -> Option<u32> {
        self.girth_at_most(u32::MAX)
    }

    /// The girth if it is at most `limit`, searching no deeper than that needs.
    pub fn girth_at_most(&self, limit: u32) -> Option<u32> {
        let graph = self.quotient(&self.vertex_range().collect::<Vec<_>>(), self.vertices(), 1.0);
        let mut core = Core::new(&graph);
        let mut roots: Vec<_> = graph.vertex_range().filter(|&v| core.contains(v)).collect();
        roots.sort_by_key(|&v| Reverse(graph.degree(v)));
        // An edge met at depth d closes a cycle of 2d + 1 edges or, if none is odd, of 2d + 2.
        let closing = if graph.two_colour().is_ok() { 2 } else { 1 };

        let mut hops = vec![UNREACHABLE; graph.vertices()];
        let mut queue = Vec::new();
        let (mut girth, mut limit) = (None, limit);
        for root in roots {
            if limit < 2 + closing {
                break;
            }
            if !core.contains(root) {
                continue;
            }
            hops[root as usize] = 0;
            queue.push(root);
            let mut next = 0;
            while let Some(&u) = queue.get(next) {
                next += 1;
                let depth = hops[u as usize];
                if 2 * depth + closing > limit {
                    break;
                }
                for &v in graph.neighbours(u).iter().filter(|&&v| core.contains(v)) {
                    let other = hops[v as usize];
                    if other == UNREACHABLE {
                        hops[v as usize] = depth + 1;
                        queue.push(v);
                    } else if other >= depth && depth + other < limit {
                        limit = depth + other;
                        girth = Some(limit + 1);
                    }
                }
            }
            queue.drain(..).for_each(|v| hops[v as usize] = UNREACHABLE);
            core.remove(vec![root]);
        }
        girth
    }
}

/// The 2-core of a simple graph as vertices are taken out of it.
struct Core<'a> {
    graph: &'a Adjacency,
    /// Below 2 for a vertex that is out.
    degrees: Vec<u32>,
}

impl<'a> Core<'a> {
    fn new(graph: &'a Adjacency) -> Self {
        let degrees = graph.vertex_range().map(|v| graph.degree(v) as u32).collect();
        let mut core = Self { graph, degrees };
        core.remove(graph.vertex_range().filter(|&v| !core.contains(v)).collect());
        core
    }

    fn contains(&self, v: Vertex) -> bool {
        self.degrees[v as usize] >= 2
    }

    fn remove(&mut self, mut leaving: Vec<Vertex>) {
        while let Some(u) = leaving.pop() {
            self.degrees[u as usize] = 0;
            for &v in self.graph.neighbours(u) {
                if self.contains(v) {
                    self.degrees[v as usize] -= 1;
                    if !self.contains(v) {
                        leaving.push(v);
                    }
                }
            }
        }
    }
}
