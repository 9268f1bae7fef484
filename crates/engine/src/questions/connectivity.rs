//! The k-skeleton, and the edge connectivity that it shows.

use std::iter::repeat_n;

use graphsketch_external::Disk;
use graphsketch_insert_only as insert_only;
use graphsketch_model::{Edge, Guarantee, Vertex, WeightedEdge};
use graphsketch_offline::minimum_cut_below;
use graphsketch_sketches::Skeleton;
use serde::{Deserialize, Serialize};

use super::edges::{self, Edges};
use crate::answer::{Answer, Basis};
use crate::any_sketch::AnySketch;
use crate::budget;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::{Kind, Purpose};
use crate::plan::Request;
use crate::sketch::Sketch;

const INSERT_ONLY: &str = "certificate";

/// The edge connectivity up to k. If it is below k, the answer's table has the edges of a minimum
/// cut, and its table named `side` has the vertices on the smaller side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Connectivity {
    /// The edges in a minimum cut, or k if that is less.
    pub edge_connectivity: u32,
    /// Whether every cut has at least k edges.
    pub k_connected: bool,
}

/// The smaller side of a cut, and its edges.
type SmallCut = (Vec<Vertex>, Vec<Edge>);

impl Engine {
    /// Finds a skeleton: few edges in which every cut keeps all of its edges, or at least
    /// [`k`](Self::k).
    ///
    /// # Errors
    ///
    /// If the input is wrong, `k` is missing, or a sketch is undecided.
    pub fn skeleton(&self, source: &Source) -> Result<Answer<Edges>> {
        self.run(|| {
            let mut request = Request::new(self, source, Purpose::Skeleton)?;
            let k = request.k()?;
            if let Some((mut graph, summary)) = request.insertions(self.certificate(k)?)? {
                let mut kept = graph.edges().to_vec();
                kept.sort_unstable();
                let basis = summary.basis(Guarantee::Exact, INSERT_ONLY, graph.stats());
                return Ok(edges::listed(basis, kept, &summary));
            }
            match request.passes(|passes, input| passes.skeleton(input, k))? {
                Some(found) => Ok(edges::listed(found.basis, found.value, &found.summary)),
                None => request.sketch()?.answer(Sketch::skeleton),
            }
        })
    }

    /// Finds the edge connectivity up to [`k`](Self::k), and a cut below k if there is one.
    ///
    /// # Errors
    ///
    /// As [`skeleton`](Self::skeleton).
    pub fn connectivity(&self, source: &Source) -> Result<Answer<Connectivity>> {
        self.run(|| {
            let mut request = Request::new(self, source, Purpose::Connectivity)?;
            let k = request.k()?;
            if let Some((mut graph, summary)) = request.insertions(self.certificate(k)?)? {
                let cut = cut_below(&mut graph, summary.vertices, k);
                let basis = summary.basis(Guarantee::Exact, INSERT_ONLY, graph.stats());
                return Ok(answer(basis, k, cut, &summary));
            }
            let Some(found) = request.passes(|passes, input| passes.cut_below(input, k))? else {
                return request.sketch()?.answer(Sketch::connectivity);
            };
            let copies = |edge: WeightedEdge| repeat_n(edge.edge(), edge.weight as usize);
            let cut =
                found.value.map(|it| (it.side, it.crossing.into_iter().flat_map(copies).collect()));
            Ok(answer(found.basis, k, cut, &found.summary))
        })
    }

    /// An empty k-skeleton for insertions.
    pub(crate) fn certificate(&self, k: u32) -> Result<insert_only::Skeleton> {
        let builder = insert_only::Skeleton::builder().k(k);
        builder.multigraph(self.options.multigraph).build().map_err(Error::usage)
    }
}

impl Sketch {
    /// As [`Engine::skeleton`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn skeleton(&mut self) -> Result<Answer<Edges>> {
        self.run(|sketch| {
            let AnySketch::Skeleton(graph) = &mut sketch.graph else {
                return Err(sketch.is_not(Kind::Skeleton));
            };
            let found = budget::ask(&sketch.engine, graph, Skeleton::skeleton, Disk::skeleton);
            edges::found(sketch, sketch.summary.explained(found)?)
        })
    }

    /// As [`Engine::connectivity`].
    ///
    /// # Errors
    ///
    /// As [`skeleton`](Self::skeleton).
    pub fn connectivity(&mut self) -> Result<Answer<Connectivity>> {
        self.run(|sketch| {
            let AnySketch::Skeleton(graph) = &mut sketch.graph else {
                return Err(sketch.is_not(Kind::Skeleton));
            };
            let (in_memory, on_disk) = (Skeleton::edge_connectivity, Disk::edge_connectivity);
            let found = budget::ask_reduced(&sketch.engine, graph, in_memory, on_disk);
            let (k, found) = (graph.settings().k, sketch.summary.explained(found)?);
            let cut = found.side().map(|side| (side.to_vec(), found.cut().to_vec()));
            Ok(answer(sketch.basis(found.guarantee())?, k, cut, &sketch.summary))
        })
    }
}

fn answer(basis: Basis, k: u32, cut: Option<SmallCut>, summary: &Summary) -> Answer<Connectivity> {
    let edge_connectivity = cut.as_ref().map_or(k, |(_, edges)| edges.len() as u32);
    let answer = basis.answer(Connectivity { edge_connectivity, k_connected: cut.is_none() });
    let (side, edges) = cut.unwrap_or_default();
    answer.with_table(summary.table(edges)).with_named("side", summary.table(side))
}

/// A minimum cut, if it is below `k`.
fn cut_below(graph: &mut insert_only::Skeleton, declared: u32, k: u32) -> Option<SmallCut> {
    let named = graph.vertices();
    if declared > named.max(1) {
        return Some((vec![named], Vec::new()));
    }
    let side = minimum_cut_below(named as usize, graph.edges(), k.into())?.side;
    let inside = |vertex| side.binary_search(&vertex).is_ok();
    let crosses = |edge: &Edge| inside(edge.u) != inside(edge.v);
    let mut edges: Vec<_> = graph.edges().iter().copied().filter(crosses).collect();
    edges.sort_unstable();
    Some((side, edges))
}
