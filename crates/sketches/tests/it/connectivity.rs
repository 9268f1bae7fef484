use std::collections::BTreeSet;

use graphsketch_model::{Edge, Feed, Guarantee, HyperUpdate, MAX_VERTICES, Op, Profile, Update};
use graphsketch_sketches::{Bipartiteness, Connectivity, Error, Method, SpanningHyperedges};
use graphsketch_workloads::{Family, Workload};
use proptest::prelude::*;

use crate::oracle;
use crate::streams::{HUB_VERTICES, clusters, config, dice, hubs, method, profile};

/// Checks both answers against a replay, and returns the forest.
pub(crate) fn check(graph: &mut Connectivity, vertices: u32, stream: &[Update]) -> Vec<Edge> {
    let present = oracle::replay(stream);
    let expected = oracle::components(vertices, present.keys().copied());
    let components = graph.components().unwrap();
    assert!(components.iter().eq((0..).zip(expected.iter().copied())));
    let mut sizes = vec![0; components.count()];
    expected.iter().for_each(|&component| sizes[component as usize] += 1);
    assert_eq!(sizes.iter().max(), Some(&components.largest()));
    assert!(!sizes.contains(&0));

    let forest = graph.forest().unwrap().into_edges();
    assert!(forest.iter().all(|edge| present.contains_key(edge)));
    assert_eq!(forest.len(), vertices as usize - components.count());
    assert_eq!(oracle::components(vertices, forest.iter().copied()), expected);
    forest
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn forests_span_the_graph(n in 1..70u32, seed: u64, method in method(), profile in profile()) {
        let stream = clusters(n, seed);
        let builder = Connectivity::builder().vertices(n).seed(seed).method(method).profile(profile);
        let mut graph = builder.build().unwrap();
        graph.feed(&stream).unwrap();
        check(&mut graph, n, &stream);
        let touched = stream.iter().filter(|e| e.u != e.v).flat_map(|e| [e.u, e.v]);
        let sketched = if method == Method::Sketch { touched.collect::<BTreeSet<_>>().len() } else { 0 };
        prop_assert_eq!(graph.stats().unwrap().sketched_vertices, sketched as u64);
    }

    #[test]
    fn sides_are_a_two_colouring(n in 1..50u32, seed: u64, method in method(), profile in profile()) {
        let mut stream = clusters(n, seed);
        stream.retain(|e| e.u == e.v || (e.u ^ e.v) & 4 != 0 || (e.u + e.v) as u64 == seed % 100);
        let builder = Bipartiteness::builder().vertices(n).seed(seed).method(method).profile(profile);
        let mut graph = builder.build().unwrap();
        graph.feed(&stream).unwrap();

        let edges: Vec<_> = oracle::replay(&stream).into_keys().collect();
        let mut exact = petgraph::graph::UnGraph::<(), ()>::default();
        let nodes: Vec<_> = (0..n).map(|_| exact.add_node(())).collect();
        exact.extend_with_edges(edges.iter().map(|edge| (edge.u, edge.v)));
        let expected = nodes.iter().all(|&node| petgraph::algo::is_bipartite_undirected(&exact, node));

        let answer = graph.bipartition().unwrap();
        prop_assert_eq!(answer.is_bipartite(), expected);
        prop_assert_eq!(graph.stats().unwrap().vertices, u64::from(n));
        if let Some(sides) = answer.sides() {
            let (vertices, sides): (Vec<_>, Vec<_>) = sides.unzip();
            prop_assert!(vertices.into_iter().eq(0..n) && !sides[0]);
            prop_assert!(edges.iter().all(|edge| sides[edge.u as usize] != sides[edge.v as usize]));
        }
    }

    #[test]
    fn hyperedges_span_the_hypergraph(n in 1..60u32, seed: u64, method in method(), profile in profile()) {
        let mut roll = dice(seed);
        let builder = SpanningHyperedges::<8>::builder().vertices(n).seed(seed);
        let mut whole = builder.method(method).profile(profile).build().unwrap();
        let mut stars = Connectivity::builder().vertices(n).method(method).build().unwrap();
        let mut present = BTreeSet::new();
        for _ in 0..roll(2 * n) {
            let members: Vec<_> = (0..roll(7)).map(|_| roll(n)).collect();
            let ops = [&[Op::Insert, Op::Delete][..], &[Op::Insert], &[Op::Insert; 3]][roll(3) as usize];
            for (turn, &op) in ops.iter().enumerate() {
                let mut update = HyperUpdate { members: members.clone(), op };
                update.members.rotate_left(turn.min(members.len()));
                stars.update_hyperedge(&update).unwrap();
                whole.feed(&[update]).unwrap();
            }
            present.extend((ops.len() != 2).then(|| Vec::from_iter(BTreeSet::from_iter(members))));
        }
        let paths = |edges: &[Vec<u32>]| -> Vec<_> {
            edges.iter().flat_map(|members| members.windows(2).map(|p| Edge::new(p[0], p[1]))).collect()
        };
        let expected = oracle::components(n, paths(&Vec::from_iter(present.iter().cloned())));
        let spanning = whole.hyperedges().unwrap().into_edges();
        prop_assert!(spanning.len() < n as usize && spanning.iter().all(|edge| present.contains(edge)));
        prop_assert_eq!(&oracle::components(n, paths(&spanning)), &expected);
        prop_assert!(stars.components().unwrap().iter().map(|(_, c)| c).eq(expected));
    }
}

#[test]
fn listed_and_sketched_vertices_give_one_state_whatever_the_threads_batches_and_queries() {
    for seed in 0..2 {
        let stream = hubs(seed);
        let outcomes = [(1, usize::MAX), (2, 40_000), (7, 999)].map(|(threads, batch)| {
            let builder = Connectivity::builder().vertices(HUB_VERTICES).seed(seed);
            let mut graph = builder.threads(threads).build().unwrap();
            for (index, updates) in stream.chunks(batch).enumerate() {
                graph.feed(updates).unwrap();
                if index % 200 == 1 {
                    graph.components().unwrap();
                }
            }
            let (stats, mut bytes) = (graph.stats().unwrap(), Vec::new());
            assert_eq!(stats.sketched_vertices, 60);
            assert_eq!(graph.components().unwrap().guarantee(), Guarantee::Verified);
            graph.save(&mut bytes, &[]).unwrap();
            (check(&mut graph, HUB_VERTICES, &stream), stats, bytes)
        });
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "seed {seed}");
    }
}

#[test]
fn proven_lists_turn_into_sketches_too() {
    let builder = Connectivity::builder().profile(Profile::Proven).vertices(20_000);
    let mut graph = builder.build().unwrap();
    let mut stream = vec![Update::insert(0, 1)];
    for change in [Update::insert, Update::delete] {
        stream.extend((2..20_000).flat_map(|leaf| [change(0, leaf), change(1, leaf)]));
    }
    graph.feed(&stream).unwrap();
    assert_eq!(check(&mut graph, 20_000, &stream), [Edge::new(0, 1)]);
    assert_eq!(graph.stats().unwrap().sketched_vertices, 2);
}

#[test]
fn copies_are_counted_up_to_a_million() {
    for method in [Method::Hybrid, Method::Sketch] {
        let mut graph = Connectivity::builder().method(method).build().unwrap();
        for power in 0..=20 {
            graph.feed(&vec![Update::insert(power, power + 1); 1 << power]).unwrap();
        }
        assert!(
            graph
                .forest()
                .unwrap()
                .edges()
                .iter()
                .copied()
                .eq((0..=20).map(|v| Edge::new(v, v + 1)))
        );
        assert!(method == Method::Sketch || graph.stats().unwrap().state_bytes < 4000);

        graph.feed(&vec![Update::delete(21, 20); (1 << 20) - 1]).unwrap();
        assert_eq!(graph.components().unwrap().count(), 1);
        graph.delete(20, 21).unwrap();
        assert_eq!(graph.components().unwrap().count(), 2);
    }
}

#[test]
fn a_dense_graph_takes_less_than_its_lists() {
    let family = Family::Planted { vertices: 2000, blocks: 1, edges: 1_900_000 };
    let workload = Workload::builder(family).churn(0.1).build().unwrap();
    let mut graph = Connectivity::builder().vertices(2000).build().unwrap();
    graph.feed_from(workload.updates()).unwrap();
    assert_eq!(graph.components().unwrap().count(), 1);
    let stats = graph.stats().unwrap();
    assert_eq!(stats.sketched_vertices, 2000);
    assert!(stats.state_bytes < 8 * workload.edge_count(), "{stats:?}");
}

#[test]
fn huge_ids_and_huge_declared_counts_cost_nothing() {
    let ids = [0, 300, 70_000, 1 << 30, MAX_VERTICES - 1];
    for method in [Method::Hybrid, Method::Sketch] {
        let mut graph = Connectivity::builder().method(method).build().unwrap();
        graph
            .feed_from([(ids[0], ids[4]), (ids[4], ids[2]), (ids[1], ids[1]), (ids[3], ids[3])])
            .unwrap();
        assert!(graph.components().unwrap().iter().eq(ids.into_iter().zip([0, 1, 0, 2, 0])));
        graph.declare_vertices(MAX_VERTICES).unwrap();
        assert_eq!(graph.components().unwrap().count(), MAX_VERTICES as usize - 2);
    }
}

#[test]
fn the_empty_stream_has_no_components() {
    let components = Connectivity::builder().build().unwrap().components().unwrap();
    assert_eq!((components.count(), components.largest()), (0, 0));
}

#[test]
fn sketches_that_are_too_small_are_undecided_and_never_wrong() {
    // Each leaf's two edges must be told apart by its own cells.
    let stream: Vec<_> =
        (2..300).flat_map(|leaf| [(0, leaf), (1, leaf)]).map(Update::from).collect();
    let undecided = (0..40).filter(|&seed| {
        let builder = Connectivity::builder().vertices(300).expected_vertices(2).seed(seed);
        let mut graph = builder.failure_probability(0.5).method(Method::Sketch).build().unwrap();
        graph.feed(&stream).unwrap();
        let undecided = matches!(graph.components(), Err(Error::Undecided { .. }));
        if !undecided {
            check(&mut graph, 300, &stream);
        }
        undecided
    });
    assert!(undecided.count() > 0);
}

#[test]
fn a_hub_sheds_the_edges_that_its_leaves_list() {
    // So many corrections to one sum that threads share them. A wrong one leaves it undecided.
    let mut graph = Connectivity::builder().build().unwrap();
    graph.feed_from((2..400_000).map(|leaf| (leaf % 2, leaf))).unwrap();
    assert_eq!(graph.stats().unwrap().sketched_vertices, 2);
    assert_eq!(graph.components().unwrap().count(), 2);
}

#[test]
fn a_bridge_between_hubs_is_decoded_and_a_leaf_names_its_negative_edge() {
    // With 3000 edges a hub lists under one in eight, so most seeds leave the bridge to the tables.
    for seed in 0..20 {
        let mut graph = Connectivity::builder().seed(seed).build().unwrap();
        let mut stream: Vec<_> = (3..9003).map(|leaf| Update::insert(leaf % 3, leaf)).collect();
        stream.extend([Update::insert(0, 1), Update::insert(1, 2)]);
        graph.feed(&stream).unwrap();
        assert_eq!(graph.stats().unwrap().sketched_vertices, 3);
        assert_eq!(check(&mut graph, 9003, &stream).len(), 9002);

        // By the time the last leaf is read, the lists have joined it to every hub.
        graph.feed_from([(3, 4), (4, 5), (6, 9002)]).unwrap();
        assert_eq!(graph.components().unwrap().count(), 1);
        graph.delete(0, 9002).unwrap();
        let outcome = graph.components();
        assert!(matches!(outcome, Err(Error::NegativeEdge { ends }) if ends == [0, 9002]));
    }
}
