//! The work of a repair, counted in vertices read, does not grow with the graph.

use graphsketch_model::{Feed, Guarantee};
use graphsketch_primitives::Hasher;

use super::Monitor;
use crate::Method;

type Edges = Vec<(u32, u32)>;

fn shuffled(mut edges: Edges) -> Edges {
    edges.sort_by_key(|&(u, v)| Hasher::new(1).hash(u64::from(u) << 32 | u64::from(v)));
    edges
}

fn ladder(n: u32) -> Edges {
    (0..n).map(|u| (u, (u + 2) % n)).chain((0..n / 2).map(|u| (2 * u, 2 * u + 1))).collect()
}

fn band(n: u32) -> Edges {
    (0..n).flat_map(|u| (u + 1..n.min(u + 4)).map(move |v| (u, v))).collect()
}

/// One grid on the even vertices, and one on the odd.
fn grids(n: u32) -> Edges {
    let width = (n / 2).isqrt();
    let across = (0..n - 2).filter(|u| (u / 2 + 1) % width != 0).map(|u| (u, u + 2));
    across.chain((0..n - 2 * width).map(|u| (u, u + 2 * width))).collect()
}

fn monitor_of(edges: &Edges, method: Method) -> Monitor {
    let mut graph = Monitor::builder().method(method).build().unwrap();
    graph.feed_from(edges.iter().copied()).unwrap();
    graph
}

/// The vertices read for each link that goes down and up, with `components` in between.
fn reads_per_flap(graph: &mut Monitor, links: &[(u32, u32)], components: usize) -> u64 {
    let before = graph.spares.reads;
    for &(u, v) in links {
        graph.delete(u, v).unwrap();
        assert_eq!(graph.component_count().unwrap(), components);
        graph.insert(u, v).unwrap();
    }
    (graph.spares.reads - before).div_ceil(links.len() as u64)
}

#[test]
fn a_link_on_a_short_cycle_is_replaced_nearby() {
    for edges in [ladder(20_000), band(20_000)] {
        let mixed = shuffled(edges.clone());
        for (built, flapped) in [(&edges, &edges), (&edges, &mixed), (&mixed, &edges)] {
            let mut graph = monitor_of(built, Method::Hybrid);
            let reads = reads_per_flap(&mut graph, flapped, 1);
            assert!(reads <= 8, "{reads}");
            assert_eq!(graph.guarantee(), Guarantee::Exact);
        }
    }
}

#[test]
fn two_far_links_that_take_turns_are_remembered() {
    let links = [(0, 1), (39_998, 20_001)];
    let mut graph = monitor_of(&[grids(40_000), links.to_vec()].concat(), Method::Hybrid);
    reads_per_flap(&mut graph, &links, 1);
    let inner = shuffled(grids(40_000));
    let turns: Edges = (0..500).flat_map(|turn| [links[turn % 2], inner[turn]]).collect();
    let reads = reads_per_flap(&mut graph, &turns, 1);
    assert!(reads <= 20, "{reads}");
}

/// Each exit is new, and is not the newest edge, so nothing but the kept sums can find it soon.
#[test]
fn a_far_link_that_was_never_seen_is_decoded_from_kept_sums() {
    const N: u32 = 200_000;
    let end = |index: u64| Hasher::new(2).below(index, (N / 2).into()) as u32 * 2;
    let link = |turn: u64| (end(2 * turn), end(2 * turn + 1) + 1);
    let mut graph = monitor_of(&[grids(N), vec![link(0)]].concat(), Method::Hybrid);
    let mut reads = Vec::new();
    for turn in 1..=60 {
        graph.feed_from([link(turn), (0, 4)]).unwrap();
        let (before, (u, v)) = (graph.spares.reads, link(turn - 1));
        graph.delete(u, v).unwrap();
        assert_eq!(graph.component_count().unwrap(), 1);
        reads.push(graph.spares.reads - before);
    }
    // Walking the tour would read half of a side, or N / 4 vertices.
    let mean = reads[20..].iter().sum::<u64>() / 40;
    assert!(mean < u64::from(N) / 25, "{reads:?}");
    assert_eq!(graph.guarantee(), Guarantee::Exact);
    assert!((1..graph.spares.bytes() / 2).contains(&graph.searcher.bytes()));
}

#[test]
fn a_bridge_between_dense_halves_is_settled_by_the_checksum() {
    let halves: Edges = (0..400).flat_map(|u| (u % 2..u).step_by(2).map(move |v| (u, v))).collect();
    for method in [Method::Hybrid, Method::Sketch] {
        let mut graph = monitor_of(&[halves.clone(), vec![(7, 300)]].concat(), method);
        reads_per_flap(&mut graph, &[(7, 300)], 2);
        assert_eq!(reads_per_flap(&mut graph, &[(7, 300); 100], 2), 1);
    }
}
