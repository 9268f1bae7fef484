//! The graphs of the proofs, one reduction to a module.

mod balanced;
mod critical_edges;
mod deletions;
mod girth;
mod hypermatching;
mod path_pairs;
mod pointer_chasing;

use graphsketch_model::{MAX_VERTICES, ParameterError, Seed, Vertex};

use crate::{Bound, Case, Family, Gap, Part, Question};

type Result<T> = std::result::Result<T, ParameterError>;

#[derive(Clone, Debug)]
pub(crate) struct Construction {
    pub(crate) vertices: u32,
    pub(crate) alice: Part,
    pub(crate) bob: Part,
    pub(crate) question: Question,
    pub(crate) gap: Gap,
    pub(crate) bound: Bound,
    pub(crate) layers: Vec<Vec<Vertex>>,
}

impl Construction {
    fn new(
        vertices: u32,
        [alice, bob]: [Part; 2],
        question: Question,
        gap: Gap,
        bound: Bound,
    ) -> Self {
        Self { vertices, alice, bob, question, gap, bound, layers: Vec::new() }
    }
}

pub(crate) fn build(family: Family, case: Case, seed: Seed) -> Result<Construction> {
    let hypermatching = |size, t| hypermatching::Hypermatching::new(size, t, case, seed);
    match family {
        Family::BhhMst { size, t, max_weight } => {
            // Any tree then weighs less than 2⁵³.
            ParameterError::check_range("max weight", max_weight, 2, 1 << 24)?;
            Ok(hypermatching(size, t)?.mst(max_weight))
        }
        Family::BhhConnectivity { size, t } => Ok(hypermatching(size, t)?.connectivity()),
        Family::BhhCycleFree { size, t } => Ok(hypermatching(size, t)?.cycle_free()),
        Family::BhhBipartite { size, t } => Ok(hypermatching(size, t)?.bipartite()),
        Family::BfsLayers { size, layers, degree } => {
            pointer_chasing::build(size, layers, degree, case, seed)
        }
        Family::Balanced { property, size } => balanced::build(property, size, case, seed),
        Family::CriticalDistance { k, degree } => critical_edges::build(k, degree, case, seed),
        Family::CriticalDiameter { k, degree } => {
            let distance = critical_edges::build(k, degree, case, seed)?;
            Ok(Construction { question: Question::Diameter, ..distance })
        }
        Family::GirthDisjointness { girth, degree } => girth::build(girth, degree, case, seed),
        Family::P2Disjointness { size, connected } => {
            path_pairs::cliques(size, connected, case, seed)
        }
        Family::P2Deterministic { size } => path_pairs::stars(size, case, seed),
        Family::PkDirected { size, k } => path_pairs::directed(size, k, case, seed),
        Family::PkUndirected { size, k } => path_pairs::undirected(size, k, case, seed),
        Family::DeterministicConnectivity { size } => deletions::connectivity(size, case, seed),
        Family::DeterministicClosure { size } => deletions::closure(size, case, seed),
        Family::DeterministicDiameter { size } => deletions::diameter(size, case, seed),
    }
}

/// Passes a number of vertices through, or blames the parameter that made it too large.
fn check_vertices(vertices: u64, name: &'static str, value: u32) -> Result<u32> {
    u32::try_from(vertices).ok().filter(|&vertices| vertices <= MAX_VERTICES).ok_or_else(|| {
        let expected = format!("small enough for fewer than 2^31 vertices (it gives {vertices})");
        ParameterError::new(name, expected, value)
    })
}

/// The number of unordered pairs among `n` things.
fn pair_count(n: u32) -> u64 {
    u64::from(n) * u64::from(n.saturating_sub(1)) / 2
}

/// The pairs `u < v < n`.
fn pairs(n: u32) -> impl Iterator<Item = (Vertex, Vertex)> + Clone {
    (0..n).flat_map(move |u| (u + 1..n).map(move |v| (u, v)))
}

/// A path from `start` through the `length` new vertices from `first` up, and its far end.
fn path(start: Vertex, first: Vertex, length: u32) -> (Part, Vertex) {
    let vertex = move |step| if step == 0 { start } else { first + step - 1 };
    let edges = (0..length).map(move |step| (vertex(step), vertex(step + 1)));
    (Part::inserting(length.into(), edges), vertex(length))
}

/// Edges from `centre` to the `leaves` new vertices from `first` up.
fn star(centre: Vertex, first: Vertex, leaves: u32) -> Part {
    Part::inserting(leaves.into(), (first..first + leaves).map(move |leaf| (centre, leaf)))
}
