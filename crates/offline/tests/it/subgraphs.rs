use graphsketch_model::Edge;
use graphsketch_offline::{
    degeneracy, densest_by_peeling, densest_subgraph, minimum_spanning_forest, sparse_certificate,
    two_colour,
};
use petgraph::data::Element;
use rand::Rng;

use crate::graphs::for_each;
use crate::oracles::{close, components, members, pair_cuts, to_petgraph, unit_graph};

#[test]
fn certificate_keeps_edge_connectivity_up_to_k() {
    for_each(1000, 9, |graph, rng| {
        let (k, mut edges) = (rng.random_range(0..7), graph.unweighted());
        let certificate = sparse_certificate(graph.n, &edges, k);
        assert!(certificate.len() <= k * (graph.n - 1));
        let capped = |edges: &[Edge]| -> Vec<f64> {
            let cuts = pair_cuts(&unit_graph(graph.n, edges.iter().copied()));
            cuts.concat().into_iter().map(|cut| cut.min(k as f64)).collect()
        };
        assert_eq!(capped(&certificate), capped(&edges));
        for edge in certificate {
            edges.swap_remove(edges.iter().position(|&other| other == edge).expect("a subgraph"));
        }
    });
}

#[test]
fn certificate_keeps_components_when_fewer_than_k_vertices_go() {
    for_each(500, 11, |graph, rng| {
        let (k, edges) = (rng.random_range(1..5), graph.simple());
        let certificate = sparse_certificate(graph.n, &edges, k);
        for gone in (0..1u32 << graph.n).filter(|set| (set.count_ones() as usize) < k) {
            let stays = |edge: &Edge| (gone >> edge.u | gone >> edge.v) & 1 == 0;
            let after = |edges: &[Edge]| components(graph.n, edges.iter().copied().filter(stays));
            assert_eq!(after(&certificate), after(&edges));
        }
    });
}

#[test]
fn flows_find_the_greatest_density_and_peeling_half_or_more() {
    let mut improved = 0;
    for_each(2500, 11, |graph, _| {
        let edges = graph.unweighted();
        let within = |set: &[u32]| {
            edges.iter().filter(|e| e.u != e.v && set.contains(&e.u) && set.contains(&e.v)).count()
        };
        let density = |set: &[u32]| within(set) as f64 / set.len().max(1) as f64;
        let best = (0..1 << graph.n).map(|set| density(&members(set))).fold(0.0, f64::max);
        let found = densest_by_peeling(graph.n, &edges);
        assert_eq!(found.edges, within(&found.vertices) as u64);
        assert_eq!(found.density, density(&found.vertices));
        assert!(2.0 * found.density >= best);
        let exact = densest_subgraph(graph.n, &edges);
        assert_eq!((exact.density, density(&exact.vertices)), (best, best));
        assert_eq!(exact.edges, within(&exact.vertices) as u64);
        improved += u32::from(found.density < best);
    });
    assert!(improved >= 25, "{improved}");
}

#[test]
fn the_degeneracy_is_the_largest_minimum_degree_of_any_subgraph() {
    for_each(1000, 10, |graph, _| {
        let edges = graph.unweighted();
        let least_degree = |set: Vec<u32>| {
            let is_inside = |e: &&Edge| e.u != e.v && set.contains(&e.u) && set.contains(&e.v);
            let degree =
                |&v| edges.iter().filter(is_inside).filter(|e| e.u == v || e.v == v).count();
            set.iter().map(degree).min()
        };
        let best = (0..1 << graph.n).filter_map(|set| least_degree(members(set))).max();
        assert_eq!(degeneracy(graph.n, &edges), best.unwrap_or(0));
    });
}

/// Peeling takes the bipartite graph apart first, for its low degrees.
#[test]
fn flows_find_a_lopsided_bipartite_graph_among_cliques() {
    let bipartite = (4..1000).flat_map(|v| (0..4).map(move |hub| Edge::new(hub, v)));
    let cliques = (1002..7002).flat_map(|v| (v - v % 6..v).map(move |u| Edge::new(u, v)));
    let edges: Vec<_> = bipartite.chain(cliques).collect();
    assert!(densest_by_peeling(7002, &edges).density < 3.0);
    let found = densest_subgraph(7002, &edges);
    assert_eq!((found.edges, found.vertices), (4 * 996, (0..1000).collect()));
}

#[test]
fn peeling_finds_a_clique_among_stars_of_higher_degree() {
    let clique = (0..10).flat_map(|v| (0..v).map(move |u| Edge::new(u, v)));
    let stars = (13..400).map(|leaf| Edge::new(10 + leaf % 3, leaf));
    let found = densest_by_peeling(400, &clique.chain(stars).collect::<Vec<_>>());
    assert_eq!((found.density, found.vertices), (4.5, (0..10).collect()));
}

#[test]
fn spanning_forest_weighs_as_much_as_petgraphs() {
    for_each(500, 60, |graph, _| {
        let forest = minimum_spanning_forest(graph.n, &graph.edges);
        let theirs = to_petgraph(graph);
        let weights = petgraph::algo::min_spanning_tree(&theirs).map(|element| match element {
            Element::Edge { weight, .. } => weight,
            Element::Node { .. } => 0.0,
        });
        assert!(close(forest.iter().map(|edge| edge.weight).sum(), weights.sum()));
        let spanned = components(graph.n, forest.iter().map(|edge| edge.edge()));
        assert_eq!(spanned, components(graph.n, graph.unweighted()));
    });
}

#[test]
fn colouring_or_odd_cycle_proves_itself() {
    let mut outcomes = [0, 0];
    for_each(1000, 40, |graph, _| {
        let edges = graph.simple();
        let outcome = two_colour(graph.n, &graph.unweighted());
        outcomes[usize::from(outcome.is_ok())] += 1;
        match outcome {
            Ok(sides) => assert!(edges.iter().all(|e| sides[e.u as usize] != sides[e.v as usize])),
            Err(cycle) => {
                let cycle = cycle.vertices;
                assert_eq!(cycle.len() % 2, 1);
                for (i, &v) in cycle.iter().enumerate() {
                    assert!(edges.contains(&Edge::new(v, cycle[(i + 1) % cycle.len()])));
                    assert!(!cycle[..i].contains(&v));
                }
            }
        }
    });
    assert!(outcomes.iter().all(|&count| count >= 50), "{outcomes:?}");
}
