//! The diameter of graphs that are mostly long chains.

use graphsketch_model::Edge;
use graphsketch_offline::{Adjacency, UNREACHABLE};
use rand::Rng;

use crate::graphs::for_each;

/// Replaces each edge by a path of the given length.
fn subdivided(mut n: u32, edges: &[Edge], mut length: impl FnMut() -> u32) -> Adjacency {
    let mut paths = Vec::new();
    for edge in edges {
        let inner = n..n + length() - 1;
        n = inner.end;
        let path: Vec<_> = [edge.u].into_iter().chain(inner).chain([edge.v]).collect();
        paths.extend(path.windows(2).map(|pair| Edge::new(pair[0], pair[1])));
    }
    Adjacency::new(n as usize, &paths)
}

#[test]
fn chains_give_what_a_search_from_every_vertex_does() {
    for_each(1500, 7, |graph, rng| {
        let mut edges = graph.unweighted();
        edges.truncate(rng.random_range(1..12));
        let graph = subdivided(graph.n as u32, &edges, || rng.random_range(1..12));
        let hops = (0..graph.vertices() as u32).flat_map(|v| graph.hops(v));
        let truth = hops.filter(|&hops| hops != UNREACHABLE).max().unwrap();
        let found = graph.diameter(u64::MAX);
        assert_eq!((found.lower, found.upper), (truth, truth), "{graph:?}");
    });
}

#[test]
fn cycles_take_a_few_searches_however_long() {
    let ring = |n: u32| (0..n).map(|v| Edge::new(v, (v + 1) % n)).collect::<Vec<_>>();
    let three_paths = [Edge::new(0, 1); 3];
    for (graph, truth) in [
        (Adjacency::new(50_000, &ring(50_000)), 25_000),
        (Adjacency::new(50_001, &ring(50_001)), 25_000),
        (subdivided(2, &three_paths, || 10_000), 10_000),
    ] {
        let found = graph.diameter(20 * 2 * graph.edges() as u64);
        assert_eq!((found.lower, found.upper), (truth, truth));
    }
}
