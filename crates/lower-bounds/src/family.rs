/// A lower-bound construction with its parameters.
///
/// The constructions come from Huang and Peng, *Dynamic Graph Stream Algorithms in o(n) Space*;
/// Feigenbaum, Kannan, McGregor, Suri and Zhang, *Graph Distances in the Data-Stream Model*; and
/// Ganguly and Saha, *On Estimating Path Aggregates over Streaming Graphs*. Each is named as on
/// the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// The weight of a minimum spanning tree, from Boolean hidden hypermatching (Huang and Peng,
    /// Theorem 10). Yes: the lighter tree.
    BhhMst {
        /// Alice's bits, a multiple of `2 t`. There are four vertices for each.
        size: u32,
        /// The bits in each of Bob's hyperedges, at least 2.
        t: u32,
        /// The weight of the heavy edges, from 2 to 2²⁴. The others weigh 1.
        max_weight: u32,
    },
    /// Testing connectivity (Huang and Peng, Theorem 11). Yes: connected.
    BhhConnectivity {
        /// Alice's bits, a multiple of `2 t`. There are four vertices for each.
        size: u32,
        /// The bits in each of Bob's hyperedges, at least 2.
        t: u32,
    },
    /// Testing cycle-freeness (Huang and Peng, Theorem 12). Yes: a forest.
    BhhCycleFree {
        /// Alice's bits, a multiple of `2 t`. There are four vertices for each.
        size: u32,
        /// The bits in each of Bob's hyperedges, at least 2.
        t: u32,
    },
    /// Testing bipartiteness of a planar graph (Huang and Peng, Theorem 13). Yes: bipartite.
    BhhBipartite {
        /// Alice's bits, a multiple of `2 t`. There are four vertices for each, and two more.
        size: u32,
        /// The bits in each of Bob's hyperedges, at least 2.
        t: u32,
    },
    /// The first layers of a breadth-first search from vertex 0, from pointer chasing (Feigenbaum
    /// et al., Theorem 4.1). Yes: the vertex asked about is in the last layer.
    BfsLayers {
        /// The vertices in each of the `layers + 1` columns; more than `degree` to the `layers`.
        size: u32,
        /// The steps of the chase, from 2 to 64.
        layers: u32,
        /// The pointers out of each vertex. The proof's is (size / log₂ size)^(1 / layers).
        degree: Option<u32>,
    },
    /// A balanced property, from INDEX (Feigenbaum et al., Theorem 5.2). Yes: the graph has it.
    Balanced {
        /// The property.
        property: Property,
        /// Alice's bits, at least 8. There is a vertex for each, and three more.
        size: u32,
    },
    /// The distance between two vertices of a weighted graph, from INDEX on `k`-critical edges
    /// (Feigenbaum et al., Theorem 5.5). Yes: they are near; no: over `k − 1` times as far.
    CriticalDistance {
        /// The length of the shortest way around a missing edge, from 3 to 41.
        k: u32,
        /// The degree of the [`HighGirthGraph`](crate::HighGirthGraph), a prime power.
        degree: u32,
    },
    /// The stream of [`Family::CriticalDistance`], whose two vertices are the farthest apart.
    CriticalDiameter {
        /// The length of the shortest way around a missing edge, from 3 to 41.
        k: u32,
        /// The degree of the [`HighGirthGraph`](crate::HighGirthGraph), a prime power.
        degree: u32,
    },
    /// Girth, from set disjointness (Feigenbaum et al., Theorem 5.7). Yes: the sets meet and the
    /// girth is `girth`; no: it is more.
    GirthDisjointness {
        /// The length of the cycle that a common element closes, from 5 to 41.
        girth: u32,
        /// The degree of the [`HighGirthGraph`](crate::HighGirthGraph), a prime power.
        degree: u32,
    },
    /// P₂ of two cliques, from set disjointness (Ganguly and Saha, Lemma 8). Yes: the cliques share
    /// a vertex, and P₂ is larger.
    P2Disjointness {
        /// The universe, from 9 to 2¹⁹. Each clique is a third of it.
        size: u32,
        /// Whether Bob also ties all vertices into one component.
        connected: bool,
    },
    /// P₂ of two stars with one centre, from equality (Ganguly and Saha, Lemma 9). Yes: Bob repeats
    /// Alice's star, and P₂ is smaller; no: he repeats half of it.
    P2Deterministic {
        /// The edges of each star, from 2 to 2²⁶.
        size: u32,
    },
    /// Pₖ of a directed graph, from INDEX (Ganguly and Saha, Lemma 10). Yes: `size`; no: 0.
    PkDirected {
        /// Half of Alice's bits, at least 1.
        size: u32,
        /// The length of the paths, from 2 to 2¹⁶.
        k: u32,
    },
    /// Pₖ of an undirected graph, from INDEX (Ganguly and Saha, Lemma 11). Yes: Bob's pair is one
    /// of Alice's edges, and Pₖ is larger.
    PkUndirected {
        /// The vertices of Alice's graph, from 3 to 2¹⁸.
        size: u32,
        /// The length of the paths, from 3 to 2¹⁶.
        k: u32,
    },
    /// Connectivity under deletions (Ganguly and Saha, Theorem 12). Yes: connected.
    DeterministicConnectivity {
        /// The vertices, from 8 to 2¹⁸.
        size: u32,
    },
    /// The size of the transitive closure under deletions (Ganguly and Saha, Corollary 13). Yes:
    /// connected, and so larger.
    DeterministicClosure {
        /// The vertices of Alice's graph, from 8 to 2¹⁸. Bob adds nearly as many.
        size: u32,
    },
    /// The diameter under deletions (Ganguly and Saha, Corollary 13). Yes: finite.
    DeterministicDiameter {
        /// The vertices, from 8 to 2¹⁸.
        size: u32,
    },
}

/// A balanced property: many edges at one vertex would give it to a graph, and many would not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// The graph is connected.
    Connected,
    /// The graph is bipartite.
    Bipartite,
    /// Some vertex has degree 3.
    DegreeThree,
}

impl Family {
    /// Whether the answer depends on the updates' weights.
    pub fn is_weighted(self) -> bool {
        matches!(
            self,
            Self::BhhMst { .. } | Self::CriticalDistance { .. } | Self::CriticalDiameter { .. }
        )
    }

    /// Whether Bob deletes edges.
    pub fn has_deletions(self) -> bool {
        matches!(
            self,
            Self::DeterministicConnectivity { .. }
                | Self::DeterministicClosure { .. }
                | Self::DeterministicDiameter { .. }
        )
    }

    /// Whether an update's edge leads from `u` to `v`.
    pub fn is_directed(self) -> bool {
        matches!(self, Self::PkDirected { .. })
    }
}
