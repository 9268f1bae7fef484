//! Whether the vertices split into two sides with every edge between them.
//!
//! **Guarantee.** Exact.
//!
//! **Cost.** 13 bytes a vertex, and α(n) amortised time an edge.
//!
//! **Method.** A spanning forest and the first edge to close an odd cycle with it are a strong
//! [certificate](crate::certificate) of bipartiteness. A union-find that knows the parity of each
//! vertex's path to its root turns away every other edge.
//!
//! ```
//! use graphsketch_insert_only::Bipartiteness;
//!
//! let mut graph = Bipartiteness::builder().build()?;
//! graph.insert(0, 1)?;
//! graph.insert(1, 2)?;
//! assert_eq!(graph.sides(), Some(vec![false, true, false]));
//! graph.insert(2, 0)?;
//! assert!(!graph.is_bipartite());
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

use graphsketch_model::{Edge, Vertex};

use crate::certificate::{Builder, Certificate, Rule};

/// Tracks whether a growing graph is bipartite.
pub type Bipartiteness = Certificate<ParityForest>;

/// The rule that keeps a spanning forest until one edge closes an odd cycle, and that edge.
#[derive(Clone, Debug, Default)]
pub struct ParityForest {
    /// Twice the parent, plus one if it is on the other side. A root is its own parent.
    links: Vec<u32>,
    ranks: Vec<u8>,
    odd_cycle: bool,
}

impl ParityForest {
    /// The root of `v`'s tree, and 1 if they are on opposite sides. Halves the path.
    #[inline]
    fn find(&mut self, mut v: Vertex) -> (Vertex, u32) {
        let mut parity = 0;
        loop {
            let link = self.links[v as usize];
            let above = self.links[(link >> 1) as usize];
            if above >> 1 == link >> 1 {
                return (link >> 1, parity ^ (link & 1));
            }
            let shortcut = above ^ (link & 1);
            self.links[v as usize] = shortcut;
            parity ^= shortcut & 1;
            v = shortcut >> 1;
        }
    }
}

impl Rule for ParityForest {
    type Edge = Edge;

    fn reduce(&mut self, _vertices: u32, _forest: &mut Vec<Edge>) {}

    #[inline]
    fn admit(&mut self, edge: Edge) -> bool {
        if self.odd_cycle {
            return false;
        }
        let ((a, side_of_u), (b, side_of_v)) = (self.find(edge.u), self.find(edge.v));
        let clash = side_of_u == side_of_v;
        if a == b {
            self.odd_cycle = clash;
            return clash;
        }
        let (rank_a, rank_b) = (self.ranks[a as usize], self.ranks[b as usize]);
        let (root, child) = if rank_a >= rank_b { (a, b) } else { (b, a) };
        self.links[child as usize] = root << 1 | u32::from(clash);
        self.ranks[root as usize] += u8::from(rank_a == rank_b);
        true
    }

    #[inline]
    fn prefetch(&self, edge: Edge) {
        std::hint::black_box([edge.u, edge.v].map(|end| self.links.get(end as usize).copied()));
    }

    fn grow(&mut self, vertices: u32) {
        self.links.extend((self.ranks.len() as u32..vertices).map(|v| v << 1));
        self.ranks.resize(vertices as usize, 0);
    }

    fn state_bytes(&self) -> usize {
        size_of_val(&*self.links) + self.ranks.len()
    }
}

impl Bipartiteness {
    /// Starts on the settings.
    pub fn builder() -> Builder<ParityForest> {
        Builder::new(ParityForest::default())
    }

    /// Whether the graph has no odd cycle. Loops do not count.
    pub fn is_bipartite(&self) -> bool {
        !self.rule().odd_cycle
    }

    /// Each vertex's side, if the graph is bipartite. A component's smallest vertex has `false`.
    pub fn sides(&self) -> Option<Vec<bool>> {
        let mut forest = self.is_bipartite().then(|| self.rule().clone())?;
        let mut first_parity = vec![None; self.vertices() as usize];
        let side = |v| {
            let (root, parity) = forest.find(v);
            parity != *first_parity[root as usize].get_or_insert(parity)
        };
        Some((0..self.vertices()).map(side).collect())
    }
}
