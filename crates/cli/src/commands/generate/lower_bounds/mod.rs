//! The hard instances of the papers' lower bounds.

mod instance;

use graphsketch::engine::{Engine, Error, StreamShape};
use graphsketch::lower_bounds::{Family, MatrixVector, Property};

use self::instance::InstanceOptions;
use super::destination::Destination;
use crate::options::accuracy::Seeded;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Lower bound for MST weight, from hidden hypermatching (yes: the lighter tree)
    #[command(after_help = "Example:
  graphsketch generate bhh-mst --size 240 -t 4 --max-weight 9 --answer no -o heavy.txt")]
    BhhMst {
        /// The weight of the heavy edges; the others weigh 1
        #[arg(long, value_name = "W", default_value_t = 9)]
        max_weight: u32,
        #[command(flatten)]
        problem: Hypermatching,
    },
    /// Lower bound for testing connectivity, from hidden hypermatching (yes: connected)
    #[command(after_help = "Example:
  graphsketch generate bhh-connectivity --size 240 -t 4 --answer no -o far.txt")]
    BhhConnectivity(Hypermatching),
    /// Lower bound for testing cycle-freeness, from hidden hypermatching (yes: a forest)
    #[command(after_help = "Example:
  graphsketch generate bhh-cycle-free --size 240 -t 4 --answer yes -o forest.txt")]
    BhhCycleFree(Hypermatching),
    /// Lower bound for testing planar bipartiteness, from hidden hypermatching (yes: bipartite)
    #[command(after_help = "Example:
  graphsketch generate bhh-bipartite --size 240 -t 3 --answer no -o odd.txt")]
    BhhBipartite(Hypermatching),
    /// Lower bound for BFS layers, from pointer chasing (yes: the target is in the last layer)
    #[command(after_help = "Example:
  graphsketch generate bfs-layers --size 10000 -k 4 -o chase.txt")]
    BfsLayers {
        /// The vertices in each column
        #[arg(long, value_name = "N", default_value_t = 1000)]
        size: u32,
        /// The number of layers
        #[arg(short = 'k', long, value_name = "K", default_value_t = 4)]
        layers: u32,
        /// The pointers out of each vertex [default: (N / log N)^(1/K)]
        #[arg(long, value_name = "D")]
        degree: Option<u32>,
        #[command(flatten)]
        options: InstanceOptions,
    },
    /// Lower bound for a balanced property, from INDEX (yes: the graph has it)
    #[command(after_help = "Example:
  graphsketch generate balanced --property bipartite --answer no -o odd.txt")]
    Balanced {
        /// The property
        #[arg(long, value_name = "P", default_value = "connected")]
        property: PropertyName,
        #[command(flatten)]
        problem: Scaled,
    },
    /// Lower bound for a distance, from INDEX on critical edges (yes: near)
    #[command(after_help = "Example:
  graphsketch generate critical-distance -k 5 --degree 7 --answer no -o far.txt")]
    CriticalDistance(CriticalEdges),
    /// Lower bound for the diameter, from INDEX on critical edges (yes: small)
    #[command(after_help = "Example:
  graphsketch generate critical-diameter -k 3 --degree 4 -o near.txt")]
    CriticalDiameter(CriticalEdges),
    /// Lower bound for girth, from set disjointness (yes: the girth is G; no: more)
    #[command(after_help = "Example:
  graphsketch generate girth-disjointness --girth 7 --degree 9 -o cycle.txt")]
    GirthDisjointness {
        /// The length of the cycle that a common element closes
        #[arg(short, long, value_name = "G", default_value_t = 5)]
        girth: u32,
        #[command(flatten)]
        base: BaseGraph,
    },
    /// Lower bound for P2, from set disjointness (yes: two cliques meet)
    #[command(after_help = "Example:
  graphsketch generate p2-disjointness --size 900 --connected -o cliques.txt")]
    P2Disjointness {
        /// Tie all vertices into one component with a tree
        #[arg(long)]
        connected: bool,
        #[command(flatten)]
        problem: Scaled,
    },
    /// Lower bound for deterministic P2, from equality (yes: one star twice)
    #[command(after_help = "Example:
  graphsketch generate p2-deterministic --size 5000 --answer no -o stars.txt")]
    P2Deterministic(Scaled),
    /// Lower bound for Pk of a directed graph, from INDEX (yes: N pairs; no: none)
    #[command(after_help = "Example:
  graphsketch generate pk-directed -k 2 -o arcs.txt")]
    PkDirected(Paths),
    /// Lower bound for Pk of an undirected graph, from INDEX (yes: many pairs)
    #[command(after_help = "Example:
  graphsketch generate pk-undirected --size 200 -k 3 -o leaves.txt")]
    PkUndirected(Paths),
    /// Lower bound for deterministic connectivity under deletions (yes: connected)
    #[command(after_help = "Example:
  graphsketch generate deterministic-connectivity --size 500 -o bridge.txt")]
    DeterministicConnectivity(Scaled),
    /// Lower bound for deterministic transitive closure under deletions (yes: connected)
    #[command(after_help = "Example:
  graphsketch generate deterministic-closure --size 500 --answer no -o halves.txt")]
    DeterministicClosure(Scaled),
    /// Lower bound for deterministic diameter under deletions (yes: finite)
    #[command(after_help = "Example:
  graphsketch generate deterministic-diameter --size 500 -o bridge.txt")]
    DeterministicDiameter(Scaled),
    /// Lower bound for disk transfers, from a sparse matrix times a vector
    #[command(after_help = "Example:
  graphsketch generate matrix-vector --vertices 65536 --updates 1000000 -o product.bin")]
    MatrixVector(Product),
}

#[derive(clap::Args)]
pub(crate) struct Hypermatching {
    /// Alice's bits, a multiple of 2T; there are four vertices for each
    #[arg(long, value_name = "N", default_value_t = 1200)]
    size: u32,
    /// The bits in each of Bob's hyperedges
    #[arg(short, value_name = "T", default_value_t = 4)]
    t: u32,
    #[command(flatten)]
    options: InstanceOptions,
}

#[derive(clap::Args)]
pub(crate) struct Scaled {
    /// The size of the problem: the n of the proof
    #[arg(long, value_name = "N", default_value_t = 1000)]
    size: u32,
    #[command(flatten)]
    options: InstanceOptions,
}

#[derive(clap::Args)]
pub(crate) struct Paths {
    /// The length of the paths
    #[arg(short, value_name = "K", default_value_t = 3)]
    k: u32,
    #[command(flatten)]
    problem: Scaled,
}

#[derive(clap::Args)]
pub(crate) struct CriticalEdges {
    /// The length of the way around a missing edge; the cases are over K - 1 times apart
    #[arg(short, value_name = "K", default_value_t = 3)]
    k: u32,
    #[command(flatten)]
    base: BaseGraph,
}

#[derive(clap::Args)]
pub(crate) struct BaseGraph {
    /// The degree of the underlying graph of high girth, a prime power
    #[arg(long, value_name = "Q", default_value_t = 5)]
    degree: u32,
    #[command(flatten)]
    options: InstanceOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum PropertyName {
    Connected,
    Bipartite,
    /// Some vertex has degree 3
    DegreeThree,
}

#[derive(clap::Args)]
pub(crate) struct Product {
    /// The number of vertices
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1000)]
    vertices: u32,
    /// The number of edges, each two columns of the matrix [default: 16 for each vertex]
    #[arg(long, value_name = "M")]
    updates: Option<u64>,
    #[command(flatten)]
    seed: Seeded,
    #[command(flatten)]
    destination: Destination,
}

impl Command {
    pub(crate) fn run(self, engine: Engine) -> Result<(), Error> {
        let (family, options) = match self {
            Self::BhhMst { max_weight, problem: Hypermatching { size, t, options } } => {
                (Family::BhhMst { size, t, max_weight }, options)
            }
            Self::BhhConnectivity(Hypermatching { size, t, options }) => {
                (Family::BhhConnectivity { size, t }, options)
            }
            Self::BhhCycleFree(Hypermatching { size, t, options }) => {
                (Family::BhhCycleFree { size, t }, options)
            }
            Self::BhhBipartite(Hypermatching { size, t, options }) => {
                (Family::BhhBipartite { size, t }, options)
            }
            Self::BfsLayers { size, layers, degree, options } => {
                (Family::BfsLayers { size, layers, degree }, options)
            }
            Self::Balanced { property, problem: Scaled { size, options } } => {
                (Family::Balanced { property: property.into(), size }, options)
            }
            Self::CriticalDistance(CriticalEdges { k, base: BaseGraph { degree, options } }) => {
                (Family::CriticalDistance { k, degree }, options)
            }
            Self::CriticalDiameter(CriticalEdges { k, base: BaseGraph { degree, options } }) => {
                (Family::CriticalDiameter { k, degree }, options)
            }
            Self::GirthDisjointness { girth, base: BaseGraph { degree, options } } => {
                (Family::GirthDisjointness { girth, degree }, options)
            }
            Self::P2Disjointness { connected, problem: Scaled { size, options } } => {
                (Family::P2Disjointness { size, connected }, options)
            }
            Self::P2Deterministic(Scaled { size, options }) => {
                (Family::P2Deterministic { size }, options)
            }
            Self::PkDirected(Paths { k, problem: Scaled { size, options } }) => {
                (Family::PkDirected { size, k }, options)
            }
            Self::PkUndirected(Paths { k, problem: Scaled { size, options } }) => {
                (Family::PkUndirected { size, k }, options)
            }
            Self::DeterministicConnectivity(Scaled { size, options }) => {
                (Family::DeterministicConnectivity { size }, options)
            }
            Self::DeterministicClosure(Scaled { size, options }) => {
                (Family::DeterministicClosure { size }, options)
            }
            Self::DeterministicDiameter(Scaled { size, options }) => {
                (Family::DeterministicDiameter { size }, options)
            }
            Self::MatrixVector(product) => return product.write(&engine),
        };
        options.write(&engine, family)
    }
}

impl From<PropertyName> for Property {
    fn from(name: PropertyName) -> Self {
        match name {
            PropertyName::Connected => Self::Connected,
            PropertyName::Bipartite => Self::Bipartite,
            PropertyName::DegreeThree => Self::DegreeThree,
        }
    }
}

impl Product {
    fn write(self, engine: &Engine) -> Result<(), Error> {
        let builder = MatrixVector::builder().vertices(self.vertices).seed(self.seed.get());
        let workload = self.updates.into_iter().fold(builder, |it, m| it.updates(m)).build()?;
        let (vertices, updates) = (workload.vertex_count(), workload.update_count());
        let header = StreamShape { vertices, updates, weighted: false, deletes: false };
        let stream = workload.updates().map(|update| update.weighted(1.0));
        let answer = self.destination.write(engine, header, stream)?;
        self.destination.print(&answer.field("components", workload.components()))
    }
}
