//! Finds supernodes that no cut of fewer than k edges splits.
//!
//! Take k − 1 spanning forests out of a graph, one after another. The ends of an edge that is left
//! are joined by a path in each forest and by the edge itself, so they are k-connected (Nagamochi
//! and Ibaraki, *Computing Edge-Connectivity in Multigraphs and Capacitated Graphs*).

use graphsketch_model::wire::Wire;
use graphsketch_model::{Edge, Vertex};
use graphsketch_offline::UnionFind;

use super::graph::{Graph, Visit};
use crate::Result;
use crate::boruvka::{Labels, Unions};
use crate::keys::{pack, unpack};
use crate::plan::Plan;
use crate::tape::{Tape, Writer};

/// With more passes over the edges than this, asking for more memory is the kinder answer.
const MOST_PASSES: u64 = 64;

/// The components of what k − 1 forests leave of the graph.
pub(super) fn k_connected(graph: &Graph, k: u64, plan: &Plan) -> Result<Labels> {
    // A forest takes a word for each vertex, and so do the vertices' names.
    let words = (plan.working / 2 / size_of::<Vertex>()) as u64;
    let at_once = (words / (graph.vertices() + 16)).saturating_sub(1);
    if (k - 1).div_ceil(at_once.max(1)) > MOST_PASSES {
        return Ok(Labels::singletons(plan));
    }
    let mut left = Writer::new(&plan.store);
    graph.each_edge(&mut |Edge { u, v }, copies| left.put(pack(u, v), &copies))?;
    let (mut left, mut forests) = (left.finish()?, k - 1);
    while forests > 0 && !left.is_empty() {
        left = match at_once.min(forests) {
            0 => without_one_forest(left, plan)?,
            count => without_forests(left, count as usize, &graph.neighbours.vertices()?, plan)?,
        };
        forests -= at_once.clamp(1, forests);
    }
    unions(left, plan)?.supernodes(plan, &mut |_| Ok(()))
}

fn each(edges: Tape, visit: &mut Visit) -> Result<()> {
    let mut edges = edges.read()?;
    while let Some((key, copies)) = edges.next()? {
        let [u, v] = unpack(key);
        visit(Edge { u, v }, copies)?;
    }
    Ok(())
}

/// A union for each edge, which carries the edge's key.
fn unions(edges: Tape, plan: &Plan) -> Result<Unions> {
    let mut unions = Unions::new(plan);
    each(edges, &mut |Edge { u, v }, _| unions.push(&[u, v], &pack(u, v).to_le_bytes()))?;
    Ok(unions)
}

/// Takes out one forest, holding nothing for each vertex.
fn without_one_forest(edges: Tape, plan: &Plan) -> Result<Tape> {
    let mut forest = Writer::new(&plan.store);
    unions(edges.clone(), plan)?
        .supernodes(plan, &mut |key| forest.put(u64::from_bytes(key)?, &1u64))?;
    let (mut forest, mut left) = (forest.finish()?.read_sparingly()?, Writer::new(&plan.store));
    each(edges, &mut |Edge { u, v }, mut copies| {
        if forest.key() == Some(pack(u, v)) {
            copies -= forest.next::<u64>()?.map_or(0, |(_, taken)| taken);
        }
        if copies > 0 { left.put(pack(u, v), &copies) } else { Ok(()) }
    })?;
    left.finish()
}

/// Takes out `count` forests in one pass. They are those that so many passes would find.
fn without_forests(edges: Tape, count: usize, names: &[Vertex], plan: &Plan) -> Result<Tape> {
    let (mut forests, mut left) =
        (vec![UnionFind::new(names.len()); count], Writer::new(&plan.store));
    each(edges, &mut |Edge { u, v }, mut copies| {
        let [a, b] = [u, v].map(|end| names.partition_point(|&name| name < end) as Vertex);
        // What one forest connects, all earlier ones do.
        let first = forests.partition_point(|forest| forest.root(a) == forest.root(b));
        for forest in forests[first..].iter_mut().take(copies.try_into().unwrap_or(usize::MAX)) {
            copies -= u64::from(forest.union(a, b));
        }
        if copies > 0 { left.put(pack(u, v), &copies) } else { Ok(()) }
    })?;
    left.finish()
}
