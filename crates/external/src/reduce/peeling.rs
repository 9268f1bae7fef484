//! A dense set of a graph on disk: remove vertices of low degree in rounds, until the rest fits.
//!
//! A round on a graph of density ρ removes no vertex of degree above 2(1 + ε)ρ. Every vertex of a
//! densest set has a degree of at least the greatest density. So either some round's graph is within
//! that factor of it, or the set survives into memory (Bahmani, Kumar and Vassilvitskii, *Densest
//! Subgraph in Streaming and MapReduce*).

use graphsketch_model::{Edge, Guarantee, Vertex};
use graphsketch_offline::{DenseSubgraph, densest_by_peeling, densest_subgraph, memory};
use graphsketch_sketches::DenseSet;

use super::graph::{Claim, Graph};
use crate::Result;
use crate::plan::Plan;

/// A round removes no more than it must to be rid of one vertex in this many. Removing all that it
/// may would take fewer rounds, and find a sparser set.
const REMOVED_SHARE: u64 = 4;

pub(super) fn densest(
    mut graph: Graph,
    epsilon: f64,
    plan: &Plan,
    claim: &mut Claim,
) -> Result<DenseSet> {
    let input = |graph: &Graph| {
        graph.vertices() * size_of::<Vertex>() as u64 + graph.edges * size_of::<Edge>() as u64
    };
    if graph.edges <= DenseSet::MAX_EXACT_EDGES as u64
        && claim(input(&graph) + memory::densest_subgraph(graph.vertices(), graph.edges)).is_ok()
    {
        let found = in_memory(&graph, densest_subgraph)?;
        return Ok(DenseSet::unsampled(found.density, found.vertices, Guarantee::Exact));
    }
    let density = |graph: &Graph| graph.edges as f64 / graph.vertices().max(1) as f64;
    let mut best = (density(&graph), graph.neighbours.clone());
    while claim(input(&graph) + memory::densest_by_peeling(graph.vertices(), graph.edges)).is_err()
        && graph.edges > 0
    {
        graph = graph.without_degrees_up_to(threshold(&graph, epsilon)?, plan)?;
        if density(&graph) > best.0 {
            best = (density(&graph), graph.neighbours.clone());
        }
    }
    let found = in_memory(&graph, densest_by_peeling)?;
    if found.density >= best.0 {
        return Ok(DenseSet::unsampled(found.density, found.vertices, Guarantee::Approximate));
    }
    drop(found);
    claim(best.1.len * size_of::<Vertex>() as u64)?;
    Ok(DenseSet::unsampled(best.0, best.1.vertices()?, Guarantee::Approximate))
}

/// The highest degree that the next round removes. Some vertex has at most that.
fn threshold(graph: &Graph, epsilon: f64) -> Result<u32> {
    // A vertex of degree below the density is in no densest set, so it may always go.
    let harmless = (graph.edges / graph.vertices()) as usize;
    let most = (2.0 * (1.0 + epsilon) * graph.edges as f64 / graph.vertices() as f64) as usize;
    let mut counts = vec![0u64; most + 1];
    graph.neighbours.each(&mut |_, degree| {
        counts.get_mut(degree as usize).into_iter().for_each(|count| *count += 1);
        Ok(())
    })?;
    let mut removed = 0;
    let enough = counts.iter().position(|count| {
        removed += count;
        removed * REMOVED_SHARE >= graph.vertices()
    });
    Ok(enough.unwrap_or(most).max(harmless) as u32)
}

fn in_memory(graph: &Graph, solve: fn(usize, &[Edge]) -> DenseSubgraph) -> Result<DenseSubgraph> {
    let (names, mut edges) =
        (graph.neighbours.vertices()?, Vec::with_capacity(graph.edges as usize));
    graph.each_numbered(&names, &mut |edge, _| edges.push(edge))?;
    let mut found = solve(names.len(), &edges);
    found.vertices.iter_mut().for_each(|vertex| *vertex = names[*vertex as usize]);
    Ok(found)
}
