//! Random and regular graphs, for tests and benchmarks.

use graphsketch::engine::{Engine, Error, StreamShape};
use graphsketch::workloads::{Family, Planted, Workload};

use super::destination::Destination;
use crate::options::accuracy::Seeded;

pub(crate) const EXAMPLE: &str = "Example:
  graphsketch generate planted --blocks 3 --churn 0.5 -o stream.txt";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Random components of nearly equal size
    #[command(after_help = EXAMPLE)]
    Planted {
        #[command(flatten)]
        graph: Size,
        /// The number of components
        #[arg(long, value_name = "B", default_value_t = 3)]
        blocks: u32,
        /// The number of edges [default: four for each vertex, if they fit]
        #[arg(long, value_name = "M")]
        edges: Option<u64>,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// G(n, p): each pair is an edge independently
    #[command(after_help = "Example:
  graphsketch generate gnp --vertices 4096 -p 0.5 -o dense.bin")]
    Gnp {
        #[command(flatten)]
        graph: Random,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// Two halves, with each pair across them an edge independently
    #[command(after_help = "Example:
  graphsketch generate bipartite --vertices 1000 -p 0.1 -o halves.txt")]
    Bipartite {
        #[command(flatten)]
        graph: Random,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// R-MAT: skewed degrees, and repeated edges
    #[command(after_help = "Example:
  graphsketch generate rmat --scale 16 --edges 1000000 -o skewed.txt.gz")]
    Rmat {
        /// The base-2 logarithm of the number of vertices
        #[arg(long, value_name = "S", default_value_t = 10)]
        scale: u32,
        /// The number of edges, repeats included [default: 16 for each vertex]
        #[arg(long, value_name = "M")]
        edges: Option<u64>,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// One path through all vertices
    #[command(after_help = "Example:
  graphsketch generate path --vertices 10 --plain-ids --sorted -o -")]
    Path {
        #[command(flatten)]
        graph: Size,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// One cycle through all vertices
    #[command(after_help = "Example:
  graphsketch generate cycle --vertices 100001 --churn 2 -o odd.txt")]
    Cycle {
        #[command(flatten)]
        graph: Size,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// Cliques in a ring, each joined to the next by one edge
    #[command(after_help = "Example:
  graphsketch generate ring-of-cliques --cliques 64 --size 100 -o ring.txt")]
    RingOfCliques {
        /// The number of cliques
        #[arg(long, value_name = "C", default_value_t = 32)]
        cliques: u32,
        /// The vertices in each
        #[arg(long, value_name = "S", default_value_t = 32)]
        size: u32,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// Two random halves, joined by a minimum cut that is below every degree
    #[command(after_help = "Example:
  graphsketch generate planted-cut --vertices 2000 -p 0.3 --cut 40 -o cut.txt")]
    PlantedCut {
        #[command(flatten)]
        graph: Random,
        /// The number of edges between the halves
        #[arg(long, value_name = "K", default_value_t = 3)]
        cut: u32,
        #[command(flatten)]
        stream: StreamOptions,
    },
    /// G(n, p) with a denser block
    #[command(after_help = "Example:
  graphsketch generate dense-block --vertices 5000 --size 200 -o block.txt")]
    DenseBlock {
        #[command(flatten)]
        graph: Random,
        /// The vertices in the block
        #[arg(long, value_name = "S", default_value_t = 100)]
        size: u32,
        /// The chance of each edge inside the block
        #[arg(long, value_name = "Q", default_value_t = 0.8)]
        block_probability: f64,
        #[command(flatten)]
        stream: StreamOptions,
    },
}

#[derive(clap::Args)]
pub(crate) struct Size {
    /// The number of vertices
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    vertices: u32,
}

#[derive(clap::Args)]
pub(crate) struct Random {
    #[command(flatten)]
    size: Size,
    /// The chance of each edge
    #[arg(short, long, value_name = "P", default_value_t = 0.01)]
    probability: f64,
}

#[derive(clap::Args)]
pub(crate) struct StreamOptions {
    /// For each lasting edge, insert and later delete this many others
    #[arg(long, value_name = "RATIO", default_value_t = 0.0, help_heading = "Stream")]
    churn: f64,
    /// Give the edges whole weights from 1 to W
    #[arg(long, value_name = "W", help_heading = "Stream")]
    max_weight: Option<u32>,
    /// Order the stream by its first vertex instead of at random
    #[arg(long, help_heading = "Stream")]
    sorted: bool,
    /// Number the vertices along the graph's structure instead of at random
    #[arg(long, help_heading = "Stream")]
    plain_ids: bool,
    #[command(flatten)]
    seed: Seeded,
    #[command(flatten)]
    destination: Destination,
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        match self {
            Self::Planted { graph: Size { vertices }, blocks, edges, stream } => {
                let edges = edges.unwrap_or_else(|| default_edges(vertices, blocks));
                stream.write(&engine, Family::Planted { vertices, blocks, edges })
            }
            Self::Gnp { graph: Random { size, probability }, stream } => {
                stream.write(&engine, Family::Gnp { vertices: size.vertices, probability })
            }
            Self::Bipartite { graph: Random { size, probability }, stream } => {
                stream.write(&engine, Family::Bipartite { vertices: size.vertices, probability })
            }
            Self::Rmat { scale, edges, stream } => stream.write(
                &engine,
                Family::Rmat { scale, edges: edges.unwrap_or(16 << scale.min(32)) },
            ),
            Self::Path { graph: Size { vertices }, stream } => {
                stream.write(&engine, Family::Path { vertices })
            }
            Self::Cycle { graph: Size { vertices }, stream } => {
                stream.write(&engine, Family::Cycle { vertices })
            }
            Self::RingOfCliques { cliques, size, stream } => {
                stream.write(&engine, Family::RingOfCliques { cliques, size })
            }
            Self::PlantedCut { graph: Random { size, probability }, cut, stream } => stream
                .write(&engine, Family::PlantedCut { vertices: size.vertices, probability, cut }),
            Self::DenseBlock { graph, size, block_probability, stream } => {
                let Random { size: Size { vertices }, probability } = graph;
                stream.write(
                    &engine,
                    Family::DenseBlock { vertices, probability, size, block_probability },
                )
            }
        }
    }
}

/// Four edges for each vertex where every block has room for them, and otherwise a tree a block.
fn default_edges(vertices: u32, blocks: u32) -> u64 {
    let (vertices, blocks) = (u64::from(vertices), u64::from(blocks));
    if vertices >= 9 * blocks { 4 * vertices } else { vertices.saturating_sub(blocks) }
}

impl StreamOptions {
    fn write(self, engine: &Engine, family: Family) -> Result<(), Error> {
        let workload = Workload::builder(family)
            .seed(self.seed.get())
            .churn(self.churn)
            .max_weight(self.max_weight.unwrap_or(1))
            .sorted(self.sorted)
            .shuffle_vertices(!self.plain_ids)
            .build()?;
        let header = StreamShape {
            vertices: workload.vertex_count(),
            updates: workload.update_count(),
            weighted: self.max_weight.is_some(),
            deletes: workload.update_count() > workload.edge_count(),
        };
        let answer = if header.weighted {
            self.destination.write(engine, header, workload.weighted_updates())
        } else {
            self.destination.write(
                engine,
                header,
                workload.updates().map(|update| update.weighted(1.0)),
            )
        }?;
        let truth = workload.truth();
        let answer = answer
            .field("components", truth.components)
            .field("largest", truth.largest)
            .field("edges", workload.edge_count());
        self.destination.print(&match truth.planted {
            Some(Planted::Cut { value, .. }) => answer.field("mincut", value),
            Some(Planted::DenseBlock { density, vertices }) => {
                answer.field("block_density", density).field("block_size", vertices.len())
            }
            _ => answer,
        })
    }
}
