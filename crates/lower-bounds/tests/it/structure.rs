//! The counts, gaps and shapes that each proof relies on.

use std::collections::BTreeSet;

use graphsketch_lower_bounds::{Case, Family, HighGirthGraph, Part, Property, Question};
use graphsketch_model::{Edge, Op, Update, Vertex};

use crate::exact::{Graph, draw, draws};

fn edges(part: &Part) -> BTreeSet<Edge> {
    part.updates().map(|update| update.edge()).collect()
}

fn ends(part: &Part) -> BTreeSet<Vertex> {
    part.updates().flat_map(|update| [update.u, update.v]).collect()
}

#[test]
fn hypermatching_graphs_are_simple_with_the_stated_edges_and_farness() {
    for (size, t) in [(4, 2), (60, 3), (240, 4)] {
        let (n, groups) = (size as usize, (size / t) as usize);
        for (family, edges, edits) in [
            (Family::BhhConnectivity { size, t }, 4 * n + groups - 1, Some(groups)),
            (Family::BhhCycleFree { size, t }, 4 * n - groups, Some(groups)),
            (Family::BhhBipartite { size, t }, 4 * n + 2 * groups, Some(2 * groups)),
            (Family::BhhMst { size, t, max_weight: 9 }, 4 * n + 2 * groups - 1, None),
        ] {
            for instance in draws(family) {
                assert_eq!(Graph::of(&instance).edges.len(), edges);
                assert_eq!(instance.update_count(), edges as u64);
                assert_eq!(instance.gap().farness, edits.map(|edits| edits as f64 / edges as f64));
                let matching = Graph::replay(4 * size, instance.alice().weighted_updates());
                assert!(matching.neighbours(false).iter().all(|list| list.len() == 1));
            }
        }
    }
}

#[test]
fn the_bipartiteness_instances_are_planar_with_the_stated_cycles() {
    let k4 = (0..4).flat_map(|v| (0..v).map(move |u| (u, v, 1.0)));
    assert!(!Graph { n: 4, edges: k4.collect() }.is_series_parallel());
    for t in 2..6 {
        for instance in draws(Family::BhhBipartite { size: 6 * t, t }) {
            let graph = Graph::of(&instance);
            assert!(graph.is_series_parallel());
            let tracks = if instance.case() == Case::Yes { 2 } else { 1 };
            assert_eq!(graph.girth(), f64::from(tracks * (2 * t + 1)));
        }
    }
}

/// Bob's bits w show in which track each closing edge returns to.
#[test]
fn bobs_bits_are_fair_coins_in_both_cases() {
    const GROUPS: usize = 10_000;
    for case in Case::BOTH {
        let instance = draw(Family::BhhCycleFree { size: 4 * GROUPS as u32, t: 4 }, case, 0);
        let closings = instance.bob().updates().skip(6 * GROUPS);
        let crossed = closings.filter(|update| (update.u ^ update.v) & 1 == 1).count();
        // Five standard deviations.
        assert!(crossed.abs_diff(GROUPS / 2) < 250, "{crossed}");
    }
}

#[test]
fn the_chase_gives_each_columns_share_of_its_layer() {
    let (width, degree) = (100, 3);
    for instance in draws(Family::BfsLayers { size: width, layers: 4, degree: Some(degree) }) {
        let graph = Graph::of(&instance);
        assert_eq!(graph.edges.len() as u32, 4 * width * degree);
        let distances = graph.distances([0]).remove(0);
        assert_eq!(instance.layers().len(), 5);
        for (step, layer) in (0..).zip(instance.layers()) {
            let column = step * width..(step + 1) * width;
            let found: Vec<_> =
                column.filter(|&v| distances[v as usize] == f64::from(step)).collect();
            assert_eq!(&found, layer);
        }
        // Steps 1 and 3 are Bob's, and use one function.
        let bob: Vec<_> =
            instance.bob().updates().map(|e| (e.u / width, e.u % width, e.v % width)).collect();
        let (first, third) = bob.split_at(bob.len() / 2);
        assert!(first.iter().zip(third).all(|(a, b)| (a.0, b.0, a.1, a.2) == (0, 2, b.1, b.2)));
    }
}

#[test]
fn half_of_the_edges_at_the_probe_give_a_balanced_property() {
    for property in [Property::Connected, Property::Bipartite, Property::DegreeThree] {
        for instance in draws(Family::Balanced { property, size: 20 }) {
            let probe = instance.bob().updates().next().unwrap().u;
            let gives_it = |&v: &u32| {
                let edge = Update::insert(probe, v).weighted(1.0);
                let updates = instance.alice().weighted_updates().chain([edge]);
                let answer =
                    Graph::replay(instance.vertex_count(), updates).answer(instance.question());
                instance.gap().yes.contains(answer)
            };
            assert_eq!((0..20).filter(gives_it).count(), 10);
        }
    }
}

#[test]
fn alices_edges_are_critical_in_a_graph_of_small_diameter() {
    for (k, degree) in [(3, 3), (5, 4), (7, 3)] {
        let instance = draw(Family::CriticalDistance { k, degree }, Case::Yes, 0);
        let gap = instance.gap();
        assert!(gap.no.lower > f64::from(k - 1) * gap.yes.upper);
        let n = (instance.vertex_count() - 2) / (2 * k * k);
        let copy = Graph::replay(n, instance.alice().weighted_updates().filter(|e| e.u < n));
        let (chosen, spokes): (Vec<_>, _) = copy.edges.iter().partition(|edge| edge.2 == 1.0);
        assert!(Graph { n, edges: spokes }.answer(Question::Diameter) <= f64::from(k + 1));
        // The lemma asks for n^(1 + 1/k) / 144 edges to choose among.
        assert!(instance.bound().growth >= f64::from(n).powf(1.0 + 1.0 / f64::from(k)) / 144.0);
        assert_eq!(chosen.len(), instance.bound().growth as usize / 2);
        for edge @ (u, v, _) in chosen {
            let mut rest = copy.clone();
            rest.edges.retain(|&other| other != edge);
            assert!(rest.answer(Question::Distance(u, v)) >= f64::from(k));
        }
    }
}

#[test]
fn the_girth_instances_are_two_subgraphs_that_share_at_most_one_edge() {
    for (girth, degree) in [(5, 7), (6, 4), (7, 3), (9, 2)] {
        let base = HighGirthGraph::new(girth + 1, degree).unwrap();
        let (side, universe) = (base.side(), base.edges().collect::<BTreeSet<_>>());
        for instance in draws(Family::GirthDisjointness { girth, degree }) {
            assert_eq!(instance.vertex_count(), girth * side);
            assert_eq!(instance.bound().growth, universe.len() as f64);
            // The edges from one column's points to another's lines.
            let [hers, his] =
                [(instance.alice(), 0, 1), (instance.bob(), girth / 2, girth / 2 - 1)].map(
                    |(part, points, lines)| {
                        let between =
                            part.updates().filter(|e| (e.u / side, e.v / side) == (points, lines));
                        between.map(|e| (e.u % side, e.v % side)).collect::<BTreeSet<_>>()
                    },
                );
            for set in [&hers, &his] {
                assert!(set.is_subset(&universe) && set.len() == universe.len() / 4);
            }
            assert_eq!(hers.intersection(&his).count(), usize::from(instance.case() == Case::Yes));
        }
    }
}

#[test]
fn the_players_cliques_share_at_most_one_vertex() {
    for instance in draws(Family::P2Disjointness { size: 30, connected: false }) {
        let [hers, his] = [instance.alice(), instance.bob()].map(|part| {
            assert_eq!((ends(part).len(), edges(part).len()), (10, 45));
            ends(part)
        });
        assert_eq!(hers.intersection(&his).count(), usize::from(instance.case() == Case::Yes));
    }
}

#[test]
fn the_players_stars_share_a_centre_and_all_or_half_of_their_leaves() {
    for instance in draws(Family::P2Deterministic { size: 20 }) {
        let [hers, his] = [instance.alice(), instance.bob()].map(edges);
        assert_eq!((hers.len(), his.len()), (20, 20));
        let degrees = Graph::of(&instance).neighbours(false).into_iter().map(|list| list.len());
        assert_eq!(degrees.filter(|&degree| degree > 1).count(), 1);
        let shared = if instance.case() == Case::Yes { 20 } else { 10 };
        assert_eq!(hers.intersection(&his).count(), shared);
    }
}

/// The proofs from INDEX need Bob's part to reveal a single bit of Alice's, whichever it is.
#[test]
fn one_of_alices_edges_decides_the_count_of_long_paths() {
    for family in [Family::PkDirected { size: 9, k: 4 }, Family::PkUndirected { size: 6, k: 4 }] {
        for instance in draws(family).filter(|instance| instance.case() == Case::Yes) {
            let graph = Graph::of(&instance);
            let decides = |edge: &&Edge| {
                let mut rest = graph.clone();
                rest.edges.retain(|&(u, v, _)| Edge::new(u, v) != **edge);
                instance.gap().no.contains(rest.answer(instance.question()))
            };
            assert_eq!(edges(instance.alice()).iter().filter(decides).count(), 1, "{family:?}");
            assert_eq!(instance.alice().len(), instance.bound().growth as u64 / 2);
        }
    }
}

#[test]
fn bob_deletes_all_but_at_most_one_edge_between_the_halves() {
    for instance in draws(Family::DeterministicConnectivity { size: 20 }) {
        let crosses = |u, v| (u < 10) != (v < 10);
        assert!(instance.bob().updates().all(|e| e.op == Op::Delete && crosses(e.u, e.v)));
        let left = Graph::of(&instance).edges.into_iter().filter(|&(u, v, _)| crosses(u, v));
        assert_eq!(left.count(), usize::from(instance.case() == Case::Yes));
    }
}

#[test]
fn the_gaps_defeat_the_accuracy_that_the_lemmas_name() {
    for (family, accuracy) in [
        (Family::P2Disjointness { size: 30, connected: false }, 1.0 / 8.0),
        (Family::P2Disjointness { size: 600, connected: true }, 1.0 / 8.0),
        (Family::P2Deterministic { size: 10 }, 1.0 / 4.0),
        (Family::PkDirected { size: 10, k: 3 }, 0.999),
        (Family::PkUndirected { size: 1000, k: 3 }, 1.0 / 3.0),
        (Family::PkUndirected { size: 10, k: 30 }, 1.0 / 3.0),
        (Family::DeterministicClosure { size: 100 }, 1.0 / 5.0),
        (Family::DeterministicDiameter { size: 100 }, 0.999),
    ] {
        for instance in Case::BOTH.map(|case| draw(family, case, 0)) {
            assert!(instance.gap().relative_error() > accuracy, "{family:?}");
            let truth = instance.truth();
            for estimate in [truth.lower * (1.0 - accuracy), truth.upper * (1.0 + accuracy)] {
                assert_eq!(instance.decide(estimate), Some(instance.case()), "{family:?}");
            }
        }
    }
}

#[test]
fn the_tree_connects_the_cliques() {
    for instance in draws(Family::P2Disjointness { size: 31, connected: true }) {
        assert_eq!(Graph::of(&instance).components(), 1);
    }
}

#[test]
fn the_graph_and_its_complement_are_connected_before_the_deletions() {
    for size in [8, 9, 20] {
        for instance in draws(Family::DeterministicConnectivity { size }) {
            let graph = Graph::replay(size, instance.alice().weighted_updates());
            let pairs = (0..size).flat_map(|v| (0..v).map(move |u| (u, v, 1.0)));
            let edges = pairs.filter(|pair| !graph.edges.contains(pair)).collect();
            assert_eq!((graph.components(), Graph { n: size, edges }.components()), (1, 1));
            assert_eq!(graph.edges.len() as u64, instance.alice().len());
        }
    }
}
