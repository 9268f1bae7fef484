use graphsketch_model::{MAX_VERTICES, ParameterError, Seed};

use crate::binomial::binomial;
use crate::part::{Blocks, Part, pairs};

/// A kind of graph, with its size. Only [`Family::Rmat`] repeats an edge, and none has loops.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Family {
    /// Components of nearly equal size, each a path plus random edges. The command line calls
    /// it `planted`.
    Planted {
        /// The number of vertices.
        vertices: u32,
        /// The number of components.
        blocks: u32,
        /// The number of edges: at least `vertices - blocks`.
        edges: u64,
    },
    /// G(n, p): each pair is an edge independently.
    Gnp {
        /// The number of vertices.
        vertices: u32,
        /// The chance of each edge.
        probability: f64,
    },
    /// Two halves, with each pair across them an edge independently.
    Bipartite {
        /// The number of vertices.
        vertices: u32,
        /// The chance of each edge.
        probability: f64,
    },
    /// Skewed degrees, by Chakrabarti, Zhan and Faloutsos, *R-MAT: A Recursive Model for Graph
    /// Mining*. Edges are drawn independently, so a dense graph repeats many.
    Rmat {
        /// The base-2 logarithm of the number of vertices.
        scale: u32,
        /// The number of edges, repeats included.
        edges: u64,
    },
    /// One path through all vertices.
    Path {
        /// The number of vertices.
        vertices: u32,
    },
    /// One cycle through all vertices.
    Cycle {
        /// The number of vertices: at least 3.
        vertices: u32,
    },
    /// Cliques in a ring, each joined to the next by one edge.
    RingOfCliques {
        /// The number of cliques: at least 2.
        cliques: u32,
        /// The vertices in each: at least 2.
        size: u32,
    },
    /// Two random halves joined by `cut` edges. Each half also holds a graph of higher edge
    /// connectivity, so that these edges are the only minimum cut and every degree is above it.
    PlantedCut {
        /// The number of vertices.
        vertices: u32,
        /// The chance of each further edge inside a half.
        probability: f64,
        /// The number of edges between the halves.
        cut: u32,
    },
    /// G(n, p) with a block of vertices among which edges have another probability.
    DenseBlock {
        /// The number of vertices.
        vertices: u32,
        /// The chance of each edge that is not inside the block.
        probability: f64,
        /// The vertices in the block.
        size: u32,
        /// The chance of each edge inside the block.
        block_probability: f64,
    },
}

/// Leaves room in a `u64` for any churn, and is centuries of generation.
const MAX_EDGES: u64 = 1 << 56;

fn check_vertices(vertices: u32, least: u32) -> Result<u32, ParameterError> {
    ParameterError::check_range("vertices", vertices, least, MAX_VERTICES)
}

fn check_probability(probability: f64) -> Result<f64, ParameterError> {
    ParameterError::check_range("probability", probability, 0.0, 1.0)
}

impl Family {
    /// The number of vertices, and the edges as disjoint parts. What is planted lies on the lowest
    /// vertices, and a dense block's edges are the first part.
    pub(crate) fn lay_out(self, seed: Seed) -> Result<(u32, Vec<Part>), ParameterError> {
        let inside = |blocks: Blocks, skipped, probability, purpose| {
            let seed = seed.derive(purpose);
            let edges = binomial(blocks.room(skipped), probability, seed.derive(0));
            Part::inside(blocks, skipped, edges, seed.derive(1))
        };
        let across = |split: u32, vertices: u32, probability| {
            let room = u64::from(split) * u64::from(vertices - split);
            Part::across(
                split,
                vertices,
                binomial(room, probability, seed.derive(2)),
                seed.derive(3),
            )
        };
        let (vertices, parts) = match self {
            Self::Planted { vertices, blocks, edges } => {
                (vertices, planted_blocks(check_vertices(vertices, 1)?, blocks, edges, seed)?)
            }
            Self::Gnp { vertices, probability } => {
                let all = Blocks::one(0..check_vertices(vertices, 1)?);
                (vertices, vec![inside(all, 0, check_probability(probability)?, 0)])
            }
            Self::Bipartite { vertices, probability } => {
                let half = check_vertices(vertices, 2)? / 2;
                (vertices, vec![across(half, vertices, check_probability(probability)?)])
            }
            Self::Rmat { scale, edges } => {
                ParameterError::check_range("scale", scale, 1, MAX_VERTICES.ilog2())?;
                (1 << scale, vec![Part::rmat(scale, edges, seed)])
            }
            Self::Path { vertices } => {
                let all = Blocks::one(0..check_vertices(vertices, 1)?);
                (vertices, vec![Part::backbones(all, u64::from(vertices) - 1)])
            }
            Self::Cycle { vertices } => {
                let all = Blocks::one(0..check_vertices(vertices, 3)?);
                (vertices, vec![Part::backbones(all, vertices.into())])
            }
            Self::RingOfCliques { cliques, size } => {
                ParameterError::check_range("size", size, 2, MAX_VERTICES / 2)?;
                ParameterError::check_range("cliques", cliques, 2, MAX_VERTICES / size)?;
                let blocks = Blocks { start: 0, size, count: cliques };
                (cliques * size, vec![Part::backbones(blocks, pairs(size)), Part::ring(blocks)])
            }
            Self::PlantedCut { vertices, probability, cut } => {
                let half = check_vertices(vertices, 6)? / 2;
                check_probability(probability)?;
                ParameterError::check_range("cut", cut, 0, (half - 1) / 2 * 2 - 1)?;
                let mut parts = vec![Part::across(half, vertices, cut.into(), seed.derive(3))];
                for (purpose, side) in [(0, 0..half), (1, half..vertices)] {
                    let side = Blocks::one(side);
                    let backbone = u64::from(cut / 2 + 1) * u64::from(side.size);
                    parts.push(Part::backbones(side, backbone));
                    parts.push(inside(side, backbone, probability, purpose));
                }
                (vertices, parts)
            }
            Self::DenseBlock { vertices, probability, size, block_probability } => {
                ParameterError::check_range("size", size, 1, check_vertices(vertices, 1)?)?;
                ParameterError::check_range("block probability", block_probability, 0.0, 1.0)?;
                check_probability(probability)?;
                let block = inside(Blocks::one(0..size), 0, block_probability, 0);
                let rest = inside(Blocks::one(size..vertices), 0, probability, 1);
                (vertices, vec![block, rest, across(size, vertices, probability)])
            }
        };
        let edges = parts.iter().map(|part| part.edges).sum();
        ParameterError::check_range("edges", edges, 0, MAX_EDGES)?;
        Ok((vertices, parts))
    }
}

fn planted_blocks(
    vertices: u32,
    blocks: u32,
    edges: u64,
    seed: Seed,
) -> Result<Vec<Part>, ParameterError> {
    ParameterError::check_range("blocks", blocks, 1, vertices)?;
    let (size, larger) = (vertices / blocks, vertices % blocks);
    let large = Blocks { start: 0, size: size + 1, count: larger };
    let small = Blocks { start: larger * (size + 1), size, count: blocks - larger };
    let (large_path, small_path) = (u64::from(size), u64::from(size) - 1);
    let paths = u64::from(vertices - blocks);
    let room = large.room(large_path) + small.room(small_path);
    let extra = ParameterError::check_range("edges", edges, paths, paths + room)? - paths;
    let share = u128::from(extra) * u128::from(large.room(large_path)) / u128::from(room.max(1));
    Ok(vec![
        Part::backbones(large, large_path),
        Part::backbones(small, small_path),
        Part::inside(large, large_path, share as u64, seed.derive(0)),
        Part::inside(small, small_path, extra - share as u64, seed.derive(1)),
    ])
}
