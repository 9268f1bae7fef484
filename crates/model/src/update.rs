use crate::{Edge, Vertex, WeightedEdge};

/// Whether an update adds a copy of its edge or takes one away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Op {
    /// Adds one copy.
    #[default]
    Insert = 0,
    /// Takes one copy away.
    Delete = 1,
}

impl Op {
    /// The change in the edge's count: 1 or −1.
    #[inline]
    pub fn sign(self) -> i64 {
        1 - 2 * self as i64
    }
}

/// One item of a graph stream. An edge is present while it has more insertions than deletions.
///
/// A loop (`u == v`) names its vertex and adds no edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Update {
    /// One end.
    pub u: Vertex,
    /// The other end.
    pub v: Vertex,
    /// Insertion or deletion.
    pub op: Op,
}

impl Update {
    /// Adds a copy of the edge between `u` and `v`.
    #[inline]
    pub fn insert(u: Vertex, v: Vertex) -> Self {
        Self { u, v, op: Op::Insert }
    }

    /// Takes away a copy of the edge between `u` and `v`.
    #[inline]
    pub fn delete(u: Vertex, v: Vertex) -> Self {
        Self { u, v, op: Op::Delete }
    }

    /// The edge that changes.
    #[inline]
    pub fn edge(self) -> Edge {
        Edge::new(self.u, self.v)
    }

    /// The same change to the edge of this weight.
    #[inline]
    pub fn weighted(self, weight: f64) -> WeightedUpdate {
        WeightedUpdate { u: self.u, v: self.v, op: self.op, weight }
    }
}

impl From<Edge> for Update {
    fn from(edge: Edge) -> Self {
        Self::insert(edge.u, edge.v)
    }
}

impl From<(Vertex, Vertex)> for Update {
    fn from((u, v): (Vertex, Vertex)) -> Self {
        Self::insert(u, v)
    }
}

/// One item of a weighted stream. A deletion gives the weight that the insertion gave.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WeightedUpdate {
    /// One end.
    pub u: Vertex,
    /// The other end.
    pub v: Vertex,
    /// Insertion or deletion.
    pub op: Op,
    /// The weight, which is part of the edge's identity.
    pub weight: f64,
}

impl WeightedUpdate {
    /// The edge that changes.
    #[inline]
    pub fn edge(self) -> WeightedEdge {
        WeightedEdge::new(self.u, self.v, self.weight)
    }

    /// The same change without the weight.
    #[inline]
    pub fn unweighted(self) -> Update {
        Update { u: self.u, v: self.v, op: self.op }
    }
}

impl From<WeightedEdge> for WeightedUpdate {
    fn from(edge: WeightedEdge) -> Self {
        Update::insert(edge.u, edge.v).weighted(edge.weight)
    }
}

impl From<(Vertex, Vertex, f64)> for WeightedUpdate {
    fn from((u, v, weight): (Vertex, Vertex, f64)) -> Self {
        Update::insert(u, v).weighted(weight)
    }
}

/// One item of a hypergraph stream.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct HyperUpdate {
    /// The hyperedge's vertices. Their order and repeats do not matter.
    pub members: Vec<Vertex>,
    /// Insertion or deletion.
    pub op: Op,
}
