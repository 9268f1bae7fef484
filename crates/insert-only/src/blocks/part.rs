//! One side of a small cut as a graph of its own, so that no later search reads the other side.
//!
//! Disjoint paths between two vertices of one side can pass through the other only once if the cut
//! is three edges or two vertices. In a graph without a bridge or, respectively, a cut vertex, they
//! always can. So one vertex or one edge stands in for the whole other side.

use graphsketch_model::{Edge, Vertex};
use graphsketch_offline::Adjacency;

/// What a cut removes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Removal {
    Edges,
    Vertices,
}

/// A graph, and those of its vertices that are to be sorted into sets.
pub(super) struct Part {
    pub(super) vertices: usize,
    pub(super) edges: Vec<Edge>,
    pub(super) group: Vec<Vertex>,
    /// What each vertex is called in the first graph. A stand-in comes last, and has no name.
    pub(super) names: Vec<Vertex>,
}

impl Part {
    pub(super) fn whole(vertices: usize, edges: Vec<Edge>) -> Self {
        let all: Vec<_> = (0..vertices as Vertex).collect();
        Self { vertices, edges, group: all.clone(), names: all }
    }
}

/// The vertices on one side of a cut, and the edges that leave them.
pub(super) struct Side {
    /// Sorted. A vertex's place here is its number in the part.
    inside: Vec<Vertex>,
    edges: Vec<Edge>,
    /// The number of each leaving edge's inner end, and its outer end.
    leaving: Vec<(Vertex, Vertex)>,
    /// The two vertices of a vertex cut.
    pub(super) cut: Option<[Vertex; 2]>,
}

impl Side {
    /// `None` if the cut is too large for a stand-in.
    pub(super) fn new(
        graph: &Adjacency,
        mut inside: Vec<Vertex>,
        removal: Removal,
    ) -> Option<Self> {
        inside.sort_unstable();
        let (mut edges, mut leaving) = (Vec::new(), Vec::new());
        for (u, &vertex) in (0..).zip(&inside) {
            for &neighbour in graph.neighbours(vertex) {
                match inside.binary_search(&neighbour) {
                    Ok(v) => {
                        edges.extend((vertex < neighbour).then_some(Edge::new(u, v as Vertex)))
                    }
                    Err(_) => leaving.push((u, neighbour)),
                }
            }
        }
        let cut = match removal {
            Removal::Edges => (leaving.len() <= 3).then_some(None)?,
            Removal::Vertices => {
                let mut outer: Vec<_> = leaving.iter().map(|&(_, outer)| outer).collect();
                outer.sort_unstable();
                outer.dedup();
                Some(outer.try_into().ok()?)
            }
        };
        Some(Self { inside, edges, leaving, cut })
    }

    /// The part for a `group` on this side of a graph whose vertices have these `names`.
    ///
    /// The two vertices of a cut are the one pair that can have more paths through the other side.
    /// They become neighbours, which nothing separates, unless they are known to be `separable`.
    pub(super) fn into_part(self, group: &[Vertex], names: &[Vertex], separable: bool) -> Part {
        let Self { inside, mut edges, leaving, cut } = self;
        let next = inside.len() as Vertex;
        let number = |vertex: Vertex| match inside.binary_search(&vertex) {
            Ok(place) => place as Vertex,
            Err(_) => next + Vertex::from(cut.is_some_and(|[_, second]| vertex == second)),
        };
        edges.extend(leaving.iter().map(|&(inner, outer)| Edge::new(inner, number(outer))));
        match cut {
            Some(_) if separable => edges.extend([next, next + 1].map(|v| Edge::new(v, next + 2))),
            Some(_) => edges.push(Edge::new(next, next + 1)),
            None => {}
        }
        // An earlier stand-in is in no group, so any name serves for it.
        let name = |&vertex: &Vertex| names.get(vertex as usize).copied().unwrap_or_default();
        Part {
            vertices: inside.len() + if cut.is_some() { 3 } else { 1 },
            edges,
            group: group.iter().map(|&vertex| number(vertex)).collect(),
            names: inside.iter().chain(cut.iter().flatten()).map(name).collect(),
        }
    }
}
