//! A minimum cut.

use graphsketch_external::Disk;
use graphsketch_model::{Edge, Guarantee, Vertex, WeightedEdge};
use graphsketch_passes::Passes;
use graphsketch_sketches::Cut;
use serde::{Deserialize, Serialize};

use super::crossing::Crossing;
use crate::answer::{Answer, Basis};
use crate::any_sketch::AnySketch;
use crate::budget;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::{Kind, Purpose};
use crate::passes::Replayed;
use crate::plan::Request;
use crate::sketch::Sketch;
use crate::table::{Row, Table};

/// A minimum cut. The answer's table has the crossing edges, and its table named `side` has the
/// vertices on the smaller side.
///
/// Where the cut has more edges than the sketch holds, visiting them reads the source again, and
/// [`Table::check`] fails if it cannot be.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mincut {
    /// The number of its edges, or their weight. A graph of fewer than two vertices has no cut.
    pub value: Option<f64>,
    /// The vertices on the smaller side.
    pub side_vertices: usize,
    /// The relative error that it is within, or 0 if no edge was sampled.
    pub epsilon: f64,
}

impl Engine {
    /// Finds a minimum cut: exactly if it is small, and otherwise within a factor of
    /// 1 ± [`epsilon`](Self::epsilon).
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn mincut(&self, source: &Source) -> Result<Answer<Mincut>> {
        self.run(|| {
            let mut request = Request::new(self, source, Purpose::Mincut)?;
            let Some(Replayed { value, basis, summary, epsilon, .. }) =
                request.passes(Passes::minimum_cut)?
            else {
                let again = request.replayable();
                return request.sketch()?.answer(|sketch| sketch.cut(again));
            };
            let (value, side, edges) =
                value.map(|cut| (Some(cut.value), cut.side, cut.crossing)).unwrap_or_default();
            let table = crossing_table(request.kind, &summary, move || Ok(edges.clone()));
            Ok(answer(basis, value, epsilon, side, table, &summary))
        })
    }
}

impl Sketch {
    /// As [`Engine::mincut`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn mincut(&mut self) -> Result<Answer<Mincut>> {
        self.run(|sketch| sketch.cut(Err("a sketch does not keep its stream")))
    }

    /// Warns if the error that a sampled cut earns is more than was asked for.
    pub(super) fn caution_if_coarse(&self, earned: f64) {
        if earned > self.graph.settings().epsilon {
            self.engine.warn(format_args!(
                "the sketch earns only epsilon {earned}, since it was saved with smaller tables or \
                 has more vertices than expected; build it again"
            ));
        }
    }

    /// `again` is the stream for a second pass, or why there can be none.
    fn cut(&mut self, again: std::result::Result<Source, &str>) -> Result<Answer<Mincut>> {
        self.caution_if_merged(Kind::WeightedMincut)?;
        let mut basis = self.basis(Guarantee::Exact)?;
        let cut = match &mut self.graph {
            AnySketch::Mincut(graph) => {
                budget::ask_reduced(&self.engine, graph, |it| it.minimum_cut(), Disk::minimum_cut)
            }
            AnySketch::WeightedMincut(graph) => graph.minimum_cut(),
            _ => return Err(self.is_not(Kind::Mincut)),
        };
        let cut = self.summary.explained(cut)?;
        let epsilon = cut.as_ref().map_or(0.0, Cut::epsilon);
        self.caution_if_coarse(epsilon);
        basis.guarantee = cut.as_ref().map_or(Guarantee::Exact, Cut::guarantee);
        let side = cut.as_ref().map_or(&[][..], Cut::side).to_vec();
        let (kind, summary) = (self.graph.kind(), &self.summary);
        let table = match (cut.as_ref().map_or(Some(&[][..]), Cut::crossing), again) {
            (Some(edges), _) => {
                let edges = edges.to_vec();
                crossing_table(kind, summary, move || Ok(edges.clone()))
            }
            (None, Ok(source)) => {
                let (engine, first_pass) = (self.engine.clone(), summary.clone());
                let (multigraph, side) = (self.graph.settings().multigraph, side.clone());
                let crossing = Crossing { engine, source, first_pass, kind, multigraph, side };
                crossing_table(kind, summary, move || crossing.engine.run(|| crossing.pick_out()))
            }
            (None, Err(why)) => Table::unavailable(Error::input(format!(
                "the crossing edges were not written: there are more than the sketch holds, \
                 and {why}; --side FILE writes the side that they leave, and a lower \
                 --epsilon holds more of them"
            ))),
        };
        Ok(answer(basis, cut.as_ref().map(Cut::value), epsilon, side, table, summary))
    }
}

fn answer(
    basis: Basis,
    value: Option<f64>,
    epsilon: f64,
    side: Vec<Vertex>,
    crossing: Table,
    summary: &Summary,
) -> Answer<Mincut> {
    basis
        .answer(Mincut { value, side_vertices: side.len(), epsilon })
        .remark_if(value.is_none(), "A graph of fewer than two vertices has no cut.")
        .with_table(crossing)
        .with_named("side", summary.table(side))
}

fn crossing_table(
    kind: Kind,
    summary: &Summary,
    edges: impl Fn() -> Result<Vec<WeightedEdge>> + Send + Sync + 'static,
) -> Table {
    let weighted = kind == Kind::WeightedMincut;
    let columns = if weighted { WeightedEdge::COLUMNS } else { Edge::COLUMNS };
    Table::new(columns, &summary.labels, move |emit| {
        edges()?.into_iter().try_for_each(|edge| {
            if weighted {
                return edge.emit(emit);
            }
            // Without weights, an edge's weight is its number of copies.
            (0..edge.weight as u64).try_for_each(|_| edge.edge().emit(emit))
        })
    })
}
