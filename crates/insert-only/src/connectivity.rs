//! Connected components and a spanning forest.
//!
//! **Guarantee.** Exact.
//!
//! **Cost.** 12 bytes a vertex, and α(n) amortised time an edge.
//!
//! **Method.** A spanning forest is a strong [certificate](crate::certificate) of connectivity. A
//! union-find turns away every edge that would close a cycle, so nothing is left to reduce.
//!
//! ```
//! use graphsketch_insert_only::Connectivity;
//!
//! let mut graph = Connectivity::builder().vertices(5).build()?;
//! for (u, v) in [(0, 1), (1, 2), (2, 0)] {
//!     graph.insert(u, v)?;
//! }
//! assert_eq!(graph.forest().len(), 2);
//! let components = graph.components();
//! assert_eq!((components.count(), components.largest()), (3, 3));
//! assert!(components.connected(0, 2));
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

use graphsketch_model::{Edge, Vertex};
use graphsketch_offline::UnionFind;

use crate::certificate::{Builder, Certificate, Rule};

/// Tracks the connected components of a growing graph.
pub type Connectivity = Certificate<SpanningForest>;

/// The rule that keeps an edge only if it joins two components.
#[derive(Clone, Debug, Default)]
pub struct SpanningForest(UnionFind);

impl Rule for SpanningForest {
    type Edge = Edge;

    fn reduce(&mut self, _vertices: u32, _forest: &mut Vec<Edge>) {}

    #[inline]
    fn admit(&mut self, edge: Edge) -> bool {
        self.0.union(edge.u, edge.v)
    }

    #[inline]
    fn prefetch(&self, edge: Edge) {
        self.0.prefetch(edge.u);
        self.0.prefetch(edge.v);
    }

    #[inline]
    fn grow(&mut self, vertices: u32) {
        self.0.grow(vertices as usize);
    }

    fn state_bytes(&self) -> usize {
        self.0.len() * size_of::<u32>()
    }
}

impl Connectivity {
    /// Starts on the settings.
    pub fn builder() -> Builder<SpanningForest> {
        Builder::new(SpanningForest::default())
    }

    /// The components as they stand, in constant time.
    pub fn components(&self) -> Components<'_> {
        Components { sets: &self.rule().0, forest: self.forest() }
    }

    /// The edges that joined two components, in order of arrival.
    pub fn forest(&self) -> &[Edge] {
        self.held()
    }
}

/// A graph's connected components.
#[derive(Clone, Copy, Debug)]
pub struct Components<'a> {
    sets: &'a UnionFind,
    forest: &'a [Edge],
}

impl Components<'_> {
    /// How many there are. A vertex without edges is one.
    pub fn count(&self) -> usize {
        self.sets.sets()
    }

    /// The number of vertices in the largest.
    pub fn largest(&self) -> usize {
        let joined = self.forest.iter().map(|edge| self.sets.size_of(edge.u)).max();
        joined.unwrap_or(self.sets.len().min(1))
    }

    /// Whether a path joins `u` and `v`.
    pub fn connected(&self, u: Vertex, v: Vertex) -> bool {
        self.sets.root(u) == self.sets.root(v)
    }

    /// Each vertex's component, numbered from 0 in order of their smallest vertices.
    pub fn labels(&self) -> Vec<u32> {
        self.sets.clone().labels()
    }
}
