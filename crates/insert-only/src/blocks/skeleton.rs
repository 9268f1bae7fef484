//! The two certificates of k-connectivity, and the blocks that each gives.

use std::cmp::Reverse;

use graphsketch_model::{Edge, ParameterError, Vertex};
use graphsketch_offline::{UnionFind, contract_k_connected, sparse_certificate};

use super::biconnected::{Piece, for_each_piece};
use super::part::Removal;
use super::splitter::inseparable_sets;
use crate::LARGEST_K;
use crate::certificate::{Builder, Certificate, Rule};

const DEFAULT_K: u32 = 2;

/// A subgraph of a growing graph with all the edges of every cut below k, and at least k of every
/// other cut's. See the [module](super).
pub type Skeleton = Certificate<EdgeForests>;

/// A subgraph of a growing graph that removing fewer than k vertices breaks into the same
/// components. See the [module](super).
pub type VertexSkeleton = Certificate<VertexForests>;

/// The rule that keeps k forests, and turns away an edge whose ends are known to be k-connected.
#[derive(Clone, Debug)]
pub struct EdgeForests {
    k: u32,
    multigraph: bool,
    /// Vertices with the same label were k-connected at some reduction.
    labels: Vec<u32>,
}

impl Rule for EdgeForests {
    type Edge = Edge;

    fn reduce(&mut self, vertices: u32, edges: &mut Vec<Edge>) {
        let buffered = edges.len();
        keep_forests(vertices, edges, self.k, self.multigraph);
        // The labels cost a few passes, which only a stream with many spare edges repays.
        if 4 * edges.len() < 3 * buffered {
            self.labels = contract_k_connected(vertices as usize, edges, self.k.into());
        }
    }

    #[inline]
    fn admit(&mut self, edge: Edge) -> bool {
        self.labels.get(edge.v as usize).is_none_or(|&label| label != self.labels[edge.u as usize])
    }

    fn check(&self) -> Result<(), ParameterError> {
        ParameterError::check_range("k", self.k, 1, LARGEST_K).map(drop)
    }

    fn state_bytes(&self) -> usize {
        size_of_val(&*self.labels)
    }
}

/// The rule that keeps k scan-first forests.
#[derive(Clone, Debug)]
pub struct VertexForests {
    k: u32,
}

impl Rule for VertexForests {
    type Edge = Edge;

    fn reduce(&mut self, vertices: u32, edges: &mut Vec<Edge>) {
        keep_forests(vertices, edges, self.k, false);
    }

    fn check(&self) -> Result<(), ParameterError> {
        ParameterError::check_range("k", self.k, 1, LARGEST_K).map(drop)
    }
}

fn keep_forests(vertices: u32, edges: &mut Vec<Edge>, k: u32, multigraph: bool) {
    if !multigraph {
        edges.sort_unstable_by_key(|edge| u64::from(edge.u) << 32 | u64::from(edge.v));
        edges.dedup();
    }
    *edges = sparse_certificate(vertices as usize, edges, k as usize);
}

impl Builder<VertexForests> {
    /// The connectivity to certify. Default: 2.
    pub fn k(mut self, k: u32) -> Self {
        self.rule.k = k;
        self
    }
}

impl Builder<EdgeForests> {
    /// The connectivity to certify. Default: 2.
    pub fn k(mut self, k: u32) -> Self {
        self.rule.k = k;
        self
    }

    /// Counts each repeat of an edge as one more edge across a cut.
    pub fn multigraph(mut self, multigraph: bool) -> Self {
        self.rule.multigraph = multigraph;
        self
    }
}

impl Skeleton {
    /// Starts on a certificate of edge connectivity up to k.
    pub fn builder() -> Builder<EdgeForests> {
        Builder::new(EdgeForests { k: DEFAULT_K, multigraph: false, labels: Vec::new() })
    }

    /// The k-edge blocks, largest first, each sorted.
    pub fn blocks(&mut self) -> Vec<Vec<Vertex>> {
        let (k, n) = (self.rule().k, self.vertices() as usize);
        // A path between two pieces passes their cut vertices, so the pieces' blocks chain up there.
        let mut blocks = UnionFind::new(n);
        for_each_piece(n, self.edges(), |piece| {
            if piece.edges.len() >= k as usize {
                let leaders =
                    if k <= 2 { vec![0; piece.vertices.len()] } else { leaders(piece, k) };
                for (&vertex, leader) in piece.vertices.iter().zip(leaders) {
                    blocks.union(vertex, piece.vertices[leader as usize]);
                }
            }
        });
        classes(blocks)
    }

    /// The edges whose removal splits a component, sorted; `None` if k is 1, which cannot tell.
    pub fn bridges(&mut self) -> Option<Vec<Edge>> {
        (self.rule().k > 1).then(|| {
            let mut bridges = Vec::new();
            for_each_piece(self.vertices() as usize, self.edges(), |piece| {
                if piece.edges.len() == 1 {
                    bridges.push(Edge::new(piece.vertices[0], piece.vertices[1]));
                }
            });
            bridges.sort_unstable();
            bridges
        })
    }
}

/// For each vertex of `piece`, one member of its class of k-edge-connected vertices.
fn leaders(piece: &Piece, k: u32) -> Vec<Vertex> {
    let labels = contract_k_connected(piece.vertices.len(), &piece.edges, k.into());
    let label = |vertex: Vertex| labels[vertex as usize];
    let mut leaders = vec![0; labels.iter().max().map_or(0, |&last| last as usize + 1)];
    for (vertex, &label) in (0..).zip(&labels) {
        leaders[label as usize] = vertex;
    }
    let contracted = piece.edges.iter().map(|edge| Edge::new(label(edge.u), label(edge.v)));
    for set in inseparable_sets(leaders.len(), contracted.collect(), Removal::Edges, k) {
        for &member in &set {
            leaders[member as usize] = leaders[set[0] as usize];
        }
    }
    labels.iter().map(|&label| leaders[label as usize]).collect()
}

impl VertexSkeleton {
    /// Starts on a certificate of vertex connectivity up to k.
    pub fn builder() -> Builder<VertexForests> {
        Builder::new(VertexForests { k: DEFAULT_K })
    }

    /// The k-vertex blocks, largest first, each sorted.
    pub fn blocks(&mut self) -> Vec<Vec<Vertex>> {
        let (k, n) = (self.rule().k, self.vertices() as usize);
        if k == 1 {
            let mut components = UnionFind::new(n);
            for edge in self.edges() {
                components.union(edge.u, edge.v);
            }
            return classes(components);
        }
        let mut blocks = Vec::new();
        for_each_piece(n, self.edges(), |Piece { vertices, edges }| {
            if k == 2 {
                blocks.push(vertices.clone());
            } else if vertices.len() >= k as usize {
                for set in inseparable_sets(vertices.len(), edges.clone(), Removal::Vertices, k) {
                    blocks.push(set.into_iter().map(|member| vertices[member as usize]).collect());
                }
            }
        });
        in_order(blocks)
    }
}

/// The sets of two or more.
fn classes(mut sets: UnionFind) -> Vec<Vec<Vertex>> {
    let mut members: Vec<_> = (0..sets.len() as Vertex).filter(|&v| sets.size_of(v) > 1).collect();
    members.sort_by_cached_key(|&vertex| sets.find(vertex));
    in_order(members.chunk_by(|&a, &b| sets.root(a) == sets.root(b)).map(<[_]>::to_vec).collect())
}

fn in_order(mut blocks: Vec<Vec<Vertex>>) -> Vec<Vec<Vertex>> {
    blocks.iter_mut().for_each(|block| block.sort_unstable());
    blocks.sort_unstable_by(|a, b| (Reverse(a.len()), a).cmp(&(Reverse(b.len()), b)));
    blocks
}
