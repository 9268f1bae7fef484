//! The options of the questions that linear sketches answer.

use graphsketch::MAX_VERTICES;
use graphsketch::engine::Engine;

use super::accuracy::{Confidence, Constants, MethodChoice, Seeded};
use super::input::InputOptions;
use super::running::{Checkpointing, Cluster, Memory};
use super::setting::{Setting, with};

/// The options of every linear sketch.
#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.help(
    "Graph files and saved sketches, read as one stream; `-` or none reads standard input"
)))]
pub(crate) struct SketchOptions {
    #[command(flatten)]
    pub(crate) input: InputOptions,
    #[command(flatten)]
    choice: MethodChoice,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    confidence: Confidence,
    #[command(flatten)]
    seed: Seeded,
    /// Size the sketches for this many vertices, without limiting them [default: as declared, or
    /// 16777216 if nothing is or the sketch is to be saved]
    #[arg(long, value_name = "N", help_heading = "Algorithm")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_VERTICES)))]
    expected_vertices: Option<u32>,
    #[command(flatten)]
    checkpointing: Checkpointing,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    cluster: Cluster,
}

impl Setting for SketchOptions {
    fn set(&self, engine: Engine) -> Engine {
        let Self { choice, constants, confidence, seed, checkpointing, memory, cluster, .. } = self;
        with(engine, &[choice, constants, confidence, seed, checkpointing, memory, cluster])
            .expected_vertices(self.expected_vertices)
    }
}

#[derive(clap::Args)]
pub(crate) struct WithK {
    /// The connectivity to preserve; a saved sketch brings its own
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    k: Option<u32>,
}

impl Setting for WithK {
    fn set(&self, engine: Engine) -> Engine {
        engine.k(self.k)
    }
}

#[derive(clap::Args)]
pub(crate) struct MaxRank {
    /// Keep hyperedges whole, with room for 8 members each or, if R is more, for 64 [default: each
    /// hyperedge is a star of edges]
    #[arg(long, value_name = "R")]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=64))]
    max_rank: Option<u8>,
}

impl Setting for MaxRank {
    fn set(&self, engine: Engine) -> Engine {
        engine.max_rank(self.max_rank)
    }
}
