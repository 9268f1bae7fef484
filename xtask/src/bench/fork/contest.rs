//! Runs contenders on the same seeded streams, and judges them by an exact algorithm.

use std::time::Instant;

use anyhow::Result;
use graphsketch::offline::{densest_subgraph, minimum_cut};
use graphsketch::workloads::{Family, Workload};

use crate::row;
use crate::table::Table;

/// A question whose answer is a number, and can be had exactly.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "a fork's contenders may answer any of them")]
pub(super) enum Question {
    /// The number of connected components.
    Components,
    /// The number of edges in a minimum cut.
    MinimumCut,
    /// The edges per vertex of a densest subgraph.
    Density,
}

#[derive(Clone, Copy)]
pub(super) struct Contender {
    pub(super) name: &'static str,
    pub(super) question: Question,
    /// Reads a stream with a seed, and gives the answer and the bytes of the saved sketch.
    pub(super) run: fn(&Workload, u64) -> Result<(f64, usize)>,
}

/// Every question is asked of all of them. The last is dense enough for our vertices to be sketched
/// when the question is the components.
const GRAPHS: [(&str, Family); 5] = [
    ("cycle", Family::Cycle { vertices: 20_000 }),
    ("planted blocks", Family::Planted { vertices: 20_000, blocks: 3, edges: 100_000 }),
    ("ring of cliques", Family::RingOfCliques { cliques: 200, size: 20 }),
    ("planted cut", Family::PlantedCut { vertices: 1000, probability: 0.2, cut: 10 }),
    ("dense", Family::Gnp { vertices: 2500, probability: 0.7 }),
];

impl Question {
    fn truth(self, workload: &Workload) -> f64 {
        let (n, edges) =
            (workload.vertex_count() as usize, || workload.edges().collect::<Vec<_>>());
        match self {
            Self::Components => workload.truth().components.into(),
            Self::MinimumCut => minimum_cut(n, &edges()).map_or(0.0, |cut| cut.value),
            Self::Density => densest_subgraph(n, &edges()).density,
        }
    }
}

/// A row for each graph and contender. The contenders answer one question.
pub(super) fn run(contenders: &[Contender], seeds: u64) -> Result<Table> {
    let mut table = Table::new([
        "Graph",
        "Algorithm",
        "Truth",
        "Exact",
        "Worst answer",
        "Saved KiB",
        "Seconds",
    ]);
    for (graph, family) in GRAPHS {
        // The churn inserts edges that are later deleted.
        let workload = Workload::builder(family).seed(1).churn(0.5).build()?;
        let truth = contenders[0].question.truth(&workload);
        for contender in contenders {
            let start = Instant::now();
            let runs = (0..seeds).map(|seed| (contender.run)(&workload, seed));
            let runs = runs.collect::<Result<Vec<_>>>()?;
            let seconds = start.elapsed().as_secs_f64() / seeds as f64;
            let error = |answer: f64| (answer - truth).abs();
            let answers = runs.iter().map(|&(answer, _)| answer);
            let worst = answers.clone().max_by(|&a, &b| error(a).total_cmp(&error(b)));
            table.push(row![
                graph,
                contender.name,
                format!("{truth:.2}"),
                format!("{} of {seeds}", answers.filter(|&it| error(it) <= 1e-9 * truth).count()),
                format!("{:.2}", worst.unwrap_or(truth)),
                runs.iter().map(|&(_, bytes)| bytes.div_ceil(1024)).max().unwrap_or(0),
                format!("{seconds:.3}"),
            ]);
        }
    }
    Ok(table)
}
