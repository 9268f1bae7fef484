//! A minimum spanning forest.

use graphsketch_external::Disk;
use graphsketch_insert_only as insert_only;
use graphsketch_model::{Feed, Guarantee, WeightedEdge, WeightedUpdate};
use graphsketch_passes::Passes;
use graphsketch_sketches::MinimumSpanningForest;
use serde::{Deserialize, Serialize};

use super::edges::{self, Edges};
use crate::answer::{Answer, Basis};
use crate::any_sketch::AnySketch;
use crate::budget::{self, Found};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::{Kind, Purpose};
use crate::plan::Request;
use crate::sketch::Sketch;

/// A minimum or maximum spanning forest. The answer's table has its edges and their weights.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mst {
    /// The sum of the weights.
    pub weight: f64,
    /// How many edges it has.
    pub edges: usize,
}

impl Engine {
    /// Finds a minimum spanning forest, or with [`maximum`](Self::maximum) a heaviest one. It is
    /// exact, and weights may be zero or negative, unless it comes from a sketch, as it does for a
    /// pipe. Then it is at most 1 + [`epsilon`](Self::epsilon) times as heavy.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn mst(&self, source: &Source) -> Result<Answer<Mst>> {
        self.run(|| {
            let maximum = self.options.maximum;
            let mut request = Request::new(self, source, Purpose::Mst)?;
            if let Some(why) = request.needs_sketch().filter(|_| maximum) {
                return Err(Error::usage(format_args!(
                    "--maximum cannot be answered by a sketch, and one is needed since {why}"
                )));
            }
            if let Some((graph, summary)) = request.insertions(Certificate::new(maximum)?)? {
                return graph.answer(&summary);
            }
            let best = if maximum {
                Passes::maximum_spanning_forest
            } else {
                Passes::minimum_spanning_forest
            };
            if let Some(found) = request.passes(best)? {
                return listed(found.basis, found.value, &found.summary);
            } else if !maximum {
                return request.sketch()?.answer(Sketch::mst);
            }
            self.note("no sketch finds the heaviest forest, so the graph is gathered first");
            let (graph, summary) = request.netted(Certificate::new(maximum)?)?;
            graph.answer(&summary)
        })
    }
}

impl Sketch {
    /// As [`Engine::mst`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn mst(&mut self) -> Result<Answer<Mst>> {
        self.run(|sketch| {
            if sketch.engine.options.maximum {
                return Err(Error::usage("--maximum cannot be answered by a sketch"));
            }
            let AnySketch::Mst(graph) = &mut sketch.graph else {
                return Err(sketch.is_not(Kind::Mst));
            };
            let (in_memory, on_disk) =
                (MinimumSpanningForest::forest, Disk::minimum_spanning_forest);
            let found = budget::ask(&sketch.engine, graph, in_memory, on_disk);
            match sketch.summary.explained(found)? {
                Found::InMemory(it) => {
                    listed(sketch.basis(it.guarantee())?, it.into_edges(), &sketch.summary)
                }
                Found::OnDisk(it) => {
                    let weight = sketch.summary.explained(it.weight())?;
                    weighing(edges::found(sketch, Found::OnDisk(it))?, weight)
                }
            }
        })
    }
}

fn listed(basis: Basis, mut edges: Vec<WeightedEdge>, summary: &Summary) -> Result<Answer<Mst>> {
    // Lightest first, so that every method rounds the sum of the same weights alike.
    edges.sort_by(|a, b| a.weight.total_cmp(&b.weight).then(a.edge().cmp(&b.edge())));
    let weight = edges.iter().fold(0.0, |sum, edge| sum + edge.weight);
    weighing(edges::listed(basis, edges, summary), weight)
}

fn weighing(forest: Answer<Edges>, weight: f64) -> Result<Answer<Mst>> {
    if !weight.is_finite() {
        return Err(Error::input("the forest's weight overflows; scale the weights down"));
    }
    Ok(forest.map(|Edges { edges }| Mst { weight, edges }))
}

/// The best forest of the insertions so far. The heaviest is the lightest under negated weights.
struct Certificate {
    lightest: insert_only::MinimumSpanningForest,
    negated: bool,
}

impl Certificate {
    fn new(maximum: bool) -> Result<Self> {
        let lightest =
            insert_only::MinimumSpanningForest::builder().build().map_err(Error::usage)?;
        Ok(Self { lightest, negated: maximum })
    }

    fn answer(mut self, summary: &Summary) -> Result<Answer<Mst>> {
        let sign = if self.negated { -1.0 } else { 1.0 };
        // Adding zero turns −0 into 0.
        let restore = |edge: &WeightedEdge| edge.edge().weighted(sign * edge.weight + 0.0);
        let edges = self.lightest.edges().iter().map(restore).collect();
        listed(
            summary.basis(Guarantee::Exact, "certificate", self.lightest.stats()),
            edges,
            summary,
        )
    }
}

impl Feed for Certificate {
    type Update = WeightedUpdate;
    type Error = insert_only::Error;

    fn feed(&mut self, updates: &[WeightedUpdate]) -> std::result::Result<(), Self::Error> {
        if !self.negated {
            return self.lightest.feed(updates);
        }
        self.lightest.feed_from(updates.iter().map(|it| it.unweighted().weighted(-it.weight)))
    }

    fn updates(&self) -> u64 {
        self.lightest.updates()
    }
}
