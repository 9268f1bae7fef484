use graphsketch_model::Vertex;

use crate::Family;
use crate::graph::Graph;

/// The right answers for the graph that a workload's stream leaves behind.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Truth {
    /// The number of connected components, isolated vertices included.
    pub components: u32,
    /// The vertices in the largest.
    pub largest: u32,
    /// What the family planted, if anything.
    pub planted: Option<Planted>,
}

/// A structure put into a graph for an algorithm to find.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Planted {
    /// The only minimum cut, with or without weights: its edges have weight 1.
    Cut {
        /// The number of crossing edges.
        value: u32,
        /// One side, in increasing order.
        side: Vec<Vertex>,
    },
    /// A dense block. The densest subgraph is at least as dense.
    DenseBlock {
        /// The edges inside the block divided by its vertices.
        density: f64,
        /// The block, in increasing order.
        vertices: Vec<Vertex>,
    },
}

impl Truth {
    pub(crate) fn of(family: Family, graph: &Graph) -> Self {
        let all = graph.vertices;
        let (components, largest) = match family {
            Family::Planted { blocks, .. } => (blocks, all.div_ceil(blocks)),
            Family::PlantedCut { cut: 0, .. } => (2, all.div_ceil(2)),
            Family::PlantedCut { .. }
            | Family::Path { .. }
            | Family::Cycle { .. }
            | Family::RingOfCliques { .. } => (1, all),
            Family::Gnp { .. }
            | Family::Bipartite { .. }
            | Family::Rmat { .. }
            | Family::DenseBlock { .. } => count_components(graph),
        };
        let lowest = |count: u32| {
            let mut vertices: Vec<_> = (0..count).map(|vertex| graph.name(vertex)).collect();
            vertices.sort_unstable();
            vertices
        };
        let planted = match family {
            Family::PlantedCut { cut, .. } => {
                Some(Planted::Cut { value: cut, side: lowest(all / 2) })
            }
            Family::DenseBlock { size, .. } => {
                let density = graph.parts[0].edges as f64 / f64::from(size);
                Some(Planted::DenseBlock { density, vertices: lowest(size) })
            }
            _ => None,
        };
        Self { components, largest, planted }
    }
}

/// The number of components and the size of the largest. This union-find is the crate's own, so
/// that the truth shares no code with what it judges.
fn count_components(graph: &Graph) -> (u32, u32) {
    // A vertex's parent or, at a root, its tree's size negated.
    let mut links = vec![-1i32; graph.vertices as usize];
    let (mut components, mut largest) = (graph.vertices, 1);
    for (u, v) in graph.laid_out() {
        let [a, b] = [u, v].map(|vertex| {
            let mut at = vertex as usize;
            while links[at] >= 0 {
                at = links[at] as usize;
            }
            at
        });
        if a != b {
            let (large, small) = if links[a] <= links[b] { (a, b) } else { (b, a) };
            links[large] += links[small];
            links[small] = large as i32;
            largest = largest.max(links[large].unsigned_abs());
            components -= 1;
            if components == 1 {
                break;
            }
        }
    }
    (components, largest)
}
