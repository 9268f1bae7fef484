/// A vertex: an integer below [`MAX_VERTICES`].
pub type Vertex = u32;

/// One more than the largest vertex. Sketch cells hold vertices modulo this prime, 2³¹ − 1.
pub const MAX_VERTICES: u32 = (1 << 31) - 1;

/// An undirected edge. [`Edge::new`] puts the smaller end first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Edge {
    /// The smaller end.
    pub u: Vertex,
    /// The larger end.
    pub v: Vertex,
}

impl Edge {
    /// The edge between `a` and `b`, given in either order.
    #[inline]
    pub fn new(a: Vertex, b: Vertex) -> Self {
        Self { u: a.min(b), v: a.max(b) }
    }

    /// This edge with a weight.
    #[inline]
    pub fn weighted(self, weight: f64) -> WeightedEdge {
        WeightedEdge { u: self.u, v: self.v, weight }
    }
}

/// An undirected edge with a weight. The same pair with another weight is a parallel edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WeightedEdge {
    /// The smaller end.
    pub u: Vertex,
    /// The larger end.
    pub v: Vertex,
    /// The weight, length or capacity.
    pub weight: f64,
}

impl WeightedEdge {
    /// The edge between `a` and `b`, given in either order.
    #[inline]
    pub fn new(a: Vertex, b: Vertex, weight: f64) -> Self {
        Edge::new(a, b).weighted(weight)
    }

    /// This edge without its weight.
    #[inline]
    pub fn edge(self) -> Edge {
        Edge { u: self.u, v: self.v }
    }
}

impl From<Edge> for WeightedEdge {
    fn from(edge: Edge) -> Self {
        edge.weighted(1.0)
    }
}
