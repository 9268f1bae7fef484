//! A minimum spanning forest.

use graphsketch_external::Disk;
use graphsketch_insert_only as insert_only;
use graphsketch_model::{Feed, Guarantee, WeightedEdge, WeightedUpdate};
use graphsketch_sketches::{self as sketches, MinimumSpanningForest};
use serde::{Deserialize, Serialize};

use super::edges::{self, Edges};
use crate::answer::{Answer, Basis};
use crate::any_sketch::{AnySketch, Outcome};
use crate::budget::{self, Found};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::{Kind, Purpose};
use crate::plan::{Fed, Request};
use crate::sketch::Sketch;

/// A minimum spanning forest. The answer's table has its edges and their weights.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mst {
    /// The sum of the weights.
    pub weight: f64,
    /// How many edges it has.
    pub edges: usize,
}

impl Engine {
    /// Finds a minimum spanning forest or, from a sketch, one at most
    /// 1 + [`epsilon`](Self::epsilon) times as heavy.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn mst(&self, source: &Source) -> Result<Answer<Mst>> {
        self.run(|| {
            let exact = insert_only::MinimumSpanningForest::builder().build();
            let exact = Positive(exact.map_err(Error::usage)?);
            match Request::new(self, source, Purpose::Mst)?.read(exact)? {
                Fed::InsertOnly(Positive(mut graph), summary) => {
                    let edges = graph.edges().to_vec();
                    let basis = summary.basis(Guarantee::Exact, "certificate", graph.stats());
                    listed(basis, edges, &summary)
                }
                Fed::Sketch(sketch) => sketch.answer(Sketch::mst),
            }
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

/// Refuses the weights that a sketch would, so that the method never decides what is valid input.
struct Positive(insert_only::MinimumSpanningForest);

impl Feed for Positive {
    type Update = WeightedUpdate;
    type Error = sketches::Error;

    fn feed(&mut self, updates: &[WeightedUpdate]) -> Outcome<()> {
        let valid =
            |it: &WeightedUpdate| it.u == it.v || (it.weight.is_normal() && it.weight > 0.0);
        let (good, bad) = updates.split_at(updates.iter().take_while(|it| valid(it)).count());
        self.0.feed(good).map_err(|error| sketches::Error::Driver(error.into()))?;
        bad.first().map_or(Ok(()), |it| Err(sketches::Error::BadWeight { weight: it.weight }))
    }

    fn updates(&self) -> u64 {
        self.0.updates()
    }
}
