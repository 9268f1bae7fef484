//! The components at several thresholds on the weight, from one run.

use graphsketch_insert_only::{self as insert_only, Connectivity};
use graphsketch_model::{Feed, Guarantee, Stats, Update, WeightedUpdate};
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::final_graph;
use crate::input::source::Source;
use crate::table::{Table, Value};

/// Each threshold takes some words for every vertex, and a column of the table.
const MOST_THRESHOLDS: usize = 64;

/// The components at several thresholds. The answer's table has each vertex, and the number of its
/// component at each threshold in a column such as `component_0.9`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Thresholds {
    /// One for each threshold, in the order given.
    pub thresholds: Vec<Threshold>,
}

/// The components of the edges that weigh at least a threshold. Every vertex stays.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Threshold {
    /// The least weight of an edge that counts.
    pub threshold: f64,
    /// How many components there are.
    pub components: usize,
    /// The vertices in the largest.
    pub largest: usize,
}

impl Engine {
    /// Finds the components at each of the `thresholds`, exactly.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or the thresholds are not 1 to 64 different finite numbers.
    pub fn components_at(&self, source: &Source, thresholds: &[f64]) -> Result<Answer<Thresholds>> {
        let mut descending = thresholds.to_vec();
        descending.sort_by(|a, b| b.total_cmp(a));
        descending.dedup();
        let finite = descending.iter().all(|threshold| threshold.is_finite());
        if !finite
            || descending.len() < thresholds.len()
            || !(1..=MOST_THRESHOLDS).contains(&thresholds.len())
        {
            let why = format!("--thresholds takes 1 to {MOST_THRESHOLDS} different finite numbers");
            return Err(Error::usage(why));
        }
        self.run(|| {
            let new = || Levels::new(&descending).map_err(Error::usage);
            let (levels, summary) = final_graph::feed(self, source, new)?;
            let mut levels = summary.explained(levels.finish(summary.vertices))?;
            let bytes = levels.iter().map(|level| level.graph.stats().state_bytes).sum();
            let place = |threshold| thresholds.iter().position(|&given| given == threshold);
            levels.sort_by_key(|level| place(level.threshold));

            let figures = levels.iter().map(|Level { threshold, graph, .. }| {
                let found = graph.components();
                Threshold {
                    threshold: *threshold,
                    components: found.count(),
                    largest: found.largest(),
                }
            });
            let figures = Thresholds { thresholds: figures.collect() };
            let names = thresholds.iter().map(|threshold| format!("component_{threshold}"));
            let columns: Vec<_> = ["vertex".to_owned()].into_iter().chain(names).collect();
            let numbers: Vec<_> =
                levels.into_iter().map(|it| it.graph.components().labels()).collect();
            let vertices = summary.vertices;
            let table = Table::new(&columns, &summary.labels, move |emit| {
                let mut row = Vec::new();
                (0..vertices).try_for_each(|vertex| {
                    row.clear();
                    row.push(Value::Vertex(vertex));
                    row.extend(numbers.iter().map(|it| Value::Integer(it[vertex as usize].into())));
                    emit(&row)
                })
            });
            let basis = summary.basis(Guarantee::Exact, "union-find", Stats::new(0, 0, bytes));
            Ok(basis.answer(figures).with_table(table))
        })
    }
}

/// An edge goes only to the highest threshold that it reaches. At the end each level takes the forest
/// of the one above, so the time does not grow with the thresholds times the edges.
struct Levels {
    /// The highest threshold first.
    levels: Vec<Level>,
    updates: u64,
}

struct Level {
    threshold: f64,
    graph: Connectivity,
    /// Its share of the updates being fed.
    share: Vec<Update>,
}

type Outcome<T> = std::result::Result<T, insert_only::Error>;

impl Levels {
    fn new(descending: &[f64]) -> Outcome<Self> {
        let level = |&threshold| {
            Ok(Level { threshold, graph: Connectivity::builder().build()?, share: Vec::new() })
        };
        Ok(Self { levels: descending.iter().map(level).collect::<Outcome<_>>()?, updates: 0 })
    }

    fn finish(mut self, vertices: u32) -> Outcome<Vec<Level>> {
        for index in 0..self.levels.len() {
            let (higher, rest) = self.levels.split_at_mut(index);
            let inherited = higher.last().map_or(&[][..], |level| level.graph.forest());
            rest[0].graph.feed_from(inherited.iter().copied())?;
            // A loop names the last vertex, and with it all the others.
            rest[0].graph.feed_from(vertices.checked_sub(1).map(|last| (last, last)))?;
        }
        Ok(self.levels)
    }
}

impl Feed for Levels {
    type Update = WeightedUpdate;
    type Error = insert_only::Error;

    fn feed(&mut self, updates: &[WeightedUpdate]) -> Outcome<()> {
        for update in updates {
            let index = self.levels.partition_point(|level| level.threshold > update.weight);
            if let Some(level) = self.levels.get_mut(index) {
                level.share.push(update.unweighted());
            }
        }
        for Level { graph, share, .. } in &mut self.levels {
            graph.feed(share)?;
            share.clear();
        }
        self.updates += updates.len() as u64;
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.updates
    }
}
