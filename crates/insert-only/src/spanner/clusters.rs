//! The choice of centres, and the construction that grows trees around them.

use graphsketch_model::{Seed, Vertex};

use super::elkin::Elkin;
use super::feigenbaum::Feigenbaum;
use super::node::Node;

/// How the trees are grown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Construction {
    /// One label a vertex, after Elkin, *Streaming and Fully Dynamic Centralized Algorithms for
    /// Constructing and Maintaining Sparse Spanners*. The smaller of the two at low stretches.
    #[default]
    Elkin,
    /// Algorithm 1 of Feigenbaum et al. At stretch 2t + 1 it keeps O(t n^(1 + 1/t) log n) edges,
    /// which at stretch 3 is all of them.
    Feigenbaum,
}

/// Decides which edges a spanner of stretch 2t + 1 keeps.
#[derive(Clone, Debug)]
pub(super) struct Clusters {
    trees: Trees,
    t: u32,
    seed: Seed,
    declared: Option<u32>,
}

#[derive(Clone, Debug)]
enum Trees {
    Elkin(Elkin),
    Feigenbaum(Feigenbaum),
}

impl Clusters {
    pub(super) fn new(
        construction: Construction,
        t: u32,
        seed: Seed,
        declared: Option<u32>,
    ) -> Self {
        let trees = match construction {
            Construction::Elkin => Trees::Elkin(Elkin::default()),
            Construction::Feigenbaum => Trees::Feigenbaum(Feigenbaum::new(t / 2)),
        };
        Self { trees, t, seed, declared }
    }

    pub(super) fn stretch(&self) -> u32 {
        2 * self.t + 1
    }

    #[inline]
    pub(super) fn nodes(&self) -> Node {
        match &self.trees {
            Trees::Elkin(trees) => trees.nodes(),
            Trees::Feigenbaum(trees) => trees.nodes(),
        }
    }

    /// Adds the next node, which stands for `vertex`.
    pub(super) fn add_node(&mut self, vertex: Vertex) {
        let (root, top) = match self.trees {
            Trees::Elkin(_) => (self.t + 1, self.t),
            Trees::Feigenbaum(_) => (self.t.max(1), self.t / 2),
        };
        let radius = self.radius(vertex, root, top);
        match &mut self.trees {
            Trees::Elkin(trees) => trees.add_node(radius),
            Trees::Feigenbaum(trees) => trees.add_node(radius),
        }
    }

    /// How deep `vertex`'s tree may grow: each step, up to `top`, has probability n^(−1/`root`).
    ///
    /// Where n is unknown, four times the vertex's own number stands in. The stretch does not
    /// depend on the radii, and the expected size changes by a constant factor: a step is at most
    /// 4^(1/`root`) times rarer, and the expected number of deepest trees stays of the same order.
    fn radius(&self, vertex: Vertex, root: u32, top: u32) -> u32 {
        let n = self.declared.map_or(4.0 * f64::from(vertex + 1), f64::from).max(2.0);
        let uniform = ((self.seed.derive(vertex.into()).get() >> 11) + 1) as f64 / 2f64.powi(53);
        ((-uniform.log(n) * f64::from(root)) as u32).min(top)
    }

    /// Takes the edge between two distinct nodes, and says whether the spanner needs it.
    #[inline]
    pub(super) fn needs(&mut self, a: Node, b: Node) -> bool {
        match &mut self.trees {
            Trees::Elkin(trees) => trees.needs(a, b),
            Trees::Feigenbaum(trees) => trees.needs(a, b),
        }
    }

    pub(super) fn state_bytes(&self) -> usize {
        match &self.trees {
            Trees::Elkin(trees) => trees.state_bytes(),
            Trees::Feigenbaum(trees) => trees.state_bytes(),
        }
    }
}
