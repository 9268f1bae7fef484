//! Our sketches, with their default settings, as contenders.

use anyhow::Result;
use graphsketch::Feed;
use graphsketch::sketches::edges::Plain;
use graphsketch::sketches::{
    self, Builder, Connectivity, DensestSubgraph, GraphSketch, MinimumCut,
};
use graphsketch::workloads::Workload;

use super::contest::{Contender, Question};

pub(super) fn contender(question: Question) -> Contender {
    let run: fn(&Workload, u64) -> _ = match question {
        Question::Components => |workload, seed| {
            let (mut graph, bytes) = fed(Connectivity::builder(), workload, seed)?;
            Ok((graph.components()?.count() as f64, bytes))
        },
        Question::MinimumCut => |workload, seed| {
            let (mut graph, bytes) = fed(MinimumCut::builder(), workload, seed)?;
            Ok((graph.minimum_cut()?.map_or(0.0, |cut| cut.value()), bytes))
        },
        Question::Density => |workload, seed| {
            let (mut graph, bytes) = fed(DensestSubgraph::builder(), workload, seed)?;
            Ok((graph.densest()?.density(), bytes))
        },
    };
    Contender { name: "ours", question, run }
}

/// The sketch of the stream, and the bytes that it takes when saved.
fn fed<Q: sketches::question::Question<4, Kind = Plain>>(
    builder: Builder<Q, 4>,
    workload: &Workload,
    seed: u64,
) -> Result<(GraphSketch<Q, 4>, usize)> {
    let (mut graph, mut file) =
        (builder.vertices(workload.vertex_count()).seed(seed).build()?, Vec::new());
    graph.feed_from(workload.updates())?;
    graph.save(&mut file, b"")?;
    Ok((graph, file.len()))
}
