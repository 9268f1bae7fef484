//! The stated errors on the inputs that are worst for them, and what the answers say of themselves.

#[path = "worst.rs"]
mod worst;

use graphsketch_model::{Feed, Guarantee, Update};
use graphsketch_sketches::driver::Threads;
use graphsketch_sketches::saved::Reader;
use graphsketch_sketches::{
    self as sketches, Bipartiteness, Connectivity, DensestSubgraph, Method, MinimumCut, Sparsifier,
    WeightedMinimumCut,
};

use self::worst::Case;
use crate::oracle::allowed_failures;

fn assert_within_epsilon(case: &Case, failure: f64, seeds: u64) {
    let missed = |&seed: &u64| {
        let errors = case.run(failure, seed).unwrap();
        errors.is_none_or(|errors| errors.value.max(errors.witness) > case.epsilon)
    };
    let misses = (0..seeds).filter(missed).count();
    assert!(misses <= allowed_failures(seeds, failure), "{}: {misses} of {seeds}", case.name);
}

/// A size that covers the value and not the side misses about as often whatever it is asked for. So
/// a low failure probability shows it up in few seeds.
#[test]
fn a_light_cut_is_told_from_its_decoys() {
    assert_within_epsilon(&Case::light_vertex(0.9, 140), 0.001, 20);
    assert_within_epsilon(&Case::two_cliques(0.9, 140), 0.001, 12);
    assert_within_epsilon(&Case::weighted_ring_cut(0.9, 400, 60), 0.001, 20);
}

/// A normal tail is furthest from the true one at the largest ε, and with uneven weights.
#[test]
fn every_leaf_and_every_cut_of_a_ring_is_sparsified_within_epsilon() {
    assert_within_epsilon(&Case::weighted_leaves(0.99, 200, 600), 0.01, 30);
    assert_within_epsilon(&Case::leaves(0.9, 160, 200), 0.001, 4);
    assert_within_epsilon(&Case::weighted_ring(0.9, 120, 200), 0.001, 8);
}

#[test]
fn forests_and_dense_sets_pass_over_their_decoys() {
    assert_within_epsilon(&Case::hidden_path(0.2, 60), 0.001, 5);
    assert_within_epsilon(&Case::dense_clique(0.9, 340, 6), 0.001, 5);
}

fn clique(size: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..size).flat_map(|u| (0..u).map(move |v| (u, v)))
}

#[test]
fn one_sketched_hub_leaves_a_large_cut_exact() {
    let (ring, reach) = (8000, 50);
    let builder = MinimumCut::builder().epsilon(0.9).failure_probability(0.5);
    let mut graph = builder.vertices(ring + 2).build().unwrap();
    graph.feed_from((0..ring).flat_map(|v| (1..=reach).map(move |i| (v, (v + i) % ring)))).unwrap();
    graph.feed_from((0..ring).map(|v| (v, ring)).chain((0..90).map(|v| (v, ring + 1)))).unwrap();
    assert_eq!(graph.stats().unwrap().sketched_vertices, 1);
    let cut = graph.minimum_cut().unwrap().unwrap();
    assert_eq!((cut.value(), cut.side()), (90.0, &[ring + 1][..]));
    assert_eq!((cut.guarantee(), cut.epsilon()), (Guarantee::Verified, 0.0));
}

#[test]
fn listed_edges_are_weighed_whole_beside_a_sampled_core() {
    // The core's vertices are sketched, and then lose the edges that made them so.
    let (core, spare) = (200, 4000);
    let passing = (0..core).flat_map(|u| (0..spare).map(move |v| Update::insert(u, core + v)));
    let mut stream: Vec<_> = passing.collect();
    let stays = |update: &Update| (update.u + update.v) % core < 120 + u32::from(update.v > core);
    let gone: Vec<_> = stream.iter().filter(|update| !stays(update)).copied().collect();
    stream.extend(gone.iter().map(|update| Update::delete(update.u, update.v)));
    stream.extend(clique(core).map(|(u, v)| Update::insert(u, v)));
    let builder = MinimumCut::builder().epsilon(0.9).failure_probability(0.5);
    let mut graph = builder.vertices(core + spare).build().unwrap();
    graph.feed(&stream).unwrap();
    assert_eq!(graph.stats().unwrap().sketched_vertices, u64::from(core));
    let cut = graph.minimum_cut().unwrap().unwrap();
    assert_eq!((cut.value(), cut.side()), (120.0, &[core][..]));
    assert_eq!(cut.crossing().map(<[_]>::len), Some(120));
}

#[test]
fn a_vertex_whose_count_is_lower_than_the_estimate_is_preferred() {
    // The sample cannot tell 330 from 399, and the count can.
    let found = |seed| {
        let builder = MinimumCut::builder().epsilon(0.9).vertices(401).method(Method::Sketch);
        let mut graph = builder.seed(seed).build().unwrap();
        graph.feed_from(clique(400).chain((0..330).map(|v| (v, 400)))).unwrap();
        let cut = graph.minimum_cut().unwrap().unwrap();
        assert_eq!((cut.guarantee(), cut.epsilon()), (Guarantee::Approximate, 0.9));
        cut.value()
    };
    assert!((0..8).map(found).all(|value| value <= 330.0));
}

#[test]
fn tables_sized_for_fewer_vertices_report_the_error_that_they_earn() {
    let builder = MinimumCut::builder().epsilon(0.6).failure_probability(0.2).expected_vertices(4);
    let mut graph = builder.method(Method::Sketch).build().unwrap();
    graph.feed_from(clique(300)).unwrap();
    let cut = graph.minimum_cut().unwrap().unwrap();
    assert!((0.8..1.2).contains(&cut.epsilon()), "{}", cut.epsilon());
    assert!((cut.value() / 299.0 - 1.0).abs() <= cut.epsilon());

    let builder = DensestSubgraph::builder().epsilon(0.9).vertices(300).method(Method::Sketch);
    let mut graph = builder.build().unwrap();
    graph.feed_from(clique(300)).unwrap();
    assert_eq!(graph.densest().unwrap().epsilon(), 0.9);
}

/// The files are sketches of 400 vertices and no edge that release 0.1.0 saved, at ε = 0.5 and with
/// every vertex sketched. Whatever is fed to them goes into tables of that release's sizes.
#[test]
fn tables_of_the_first_release_are_sampled_and_report_the_error_that_they_earn() {
    let file = &include_bytes!("mincut-0.1.0.gsk")[..];
    let header = Reader::open(file).unwrap().verify().unwrap();
    let mut shard = MinimumCut::like(&header, Threads::default()).unwrap();
    shard.feed_from(clique(400)).unwrap();
    let mut graph = MinimumCut::load(file).unwrap();
    graph.merge(&mut shard).unwrap();
    let cut = graph.minimum_cut().unwrap().unwrap();
    assert!(cut.epsilon() > 0.6 && Some(cut.epsilon()) <= header.earned_epsilon());
    assert!((cut.value() / 399.0 - 1.0).abs() <= cut.epsilon() && cut.side().len() == 1);

    let mut graph = Sparsifier::load(&include_bytes!("sparsify-0.1.0.gsk")[..]).unwrap();
    graph.feed_from(clique(400)).unwrap();
    let sparse = graph.sparsify().unwrap();
    assert!(sparse.edges().len() < 400 * 399 / 4 && sparse.epsilon() == 0.5);
    assert!((sparse.cut_values(&[(0, 1)])[0] / 399.0 - 1.0).abs() <= 0.5);
}

#[test]
fn a_sparsifier_that_dropped_nothing_names_nearly_the_least_epsilon_that_would() {
    let sparsify = |edges: &[(u32, u32)], epsilon| {
        let mut graph = Sparsifier::builder().epsilon(epsilon).build().unwrap();
        graph.feed_from(edges.iter().copied()).unwrap();
        (graph.sparsify().unwrap(), graph)
    };
    // Contraction gains least on the clique. In the others, degrees far exceed the degeneracy.
    let band = clique(600).filter(|(u, v)| u - v < 150);
    let hubs = clique(600).filter(|&(u, v)| v < 150 && u >= 150);
    for edges in [Vec::from_iter(clique(150)), band.collect(), hubs.collect()] {
        let (whole, mut graph) = sparsify(&edges, 0.1);
        assert_eq!((whole.guarantee(), whole.epsilon()), (Guarantee::Exact, 0.0));
        let epsilon = graph.epsilon_that_drops_edges(&whole).unwrap().unwrap();
        assert_eq!(sparsify(&edges, epsilon - 0.04).0.edges().len(), edges.len());
        let (sparse, _) = sparsify(&edges, epsilon);
        assert!(sparse.edges().len() < edges.len() && sparse.epsilon() == epsilon);
    }
    let (whole, mut graph) = sparsify(&Vec::from_iter(clique(10)), 0.1);
    assert_eq!(graph.epsilon_that_drops_edges(&whole).unwrap(), None);
}

#[test]
fn a_last_query_frees_the_lists_and_gives_the_same_answer() {
    // Large enough to be drained in parts, and with a vertex far from the others.
    let weigh = |u: u32, v: u32| (u, v, f64::from(1 + (u + 3 * v) % 4));
    let clique = (0..900).flat_map(|u| (0..u).map(move |v| weigh(u, v)));
    let mut graph = WeightedMinimumCut::builder().build().unwrap();
    graph.feed_from(clique.chain([weigh(5, 1 << 30), weigh(899, 1 << 30)])).unwrap();
    let (cut, before) = (graph.minimum_cut().unwrap().unwrap(), graph.stats().unwrap());
    assert_eq!((cut.side(), cut.value()), (&[1 << 30][..], 6.0));
    assert!(before.state_bytes > 8 << 20);
    graph.expend_on_next_query();
    assert_eq!(graph.minimum_cut().unwrap(), Some(cut));
    let after = graph.stats().unwrap();
    assert!(after.vertices == before.vertices && after.state_bytes < 64 << 10, "{after:?}");
}

#[test]
fn inspection_finds_repeats_and_deletions_of_absent_edges() {
    for method in [Method::Hybrid, Method::Sketch] {
        let mut graph = WeightedMinimumCut::builder().epsilon(0.9).method(method).build().unwrap();
        graph.feed_from([(0, 1, 2.0), (1, 0, 2.5), (1, 2, 7.0)]).unwrap();
        assert_eq!(graph.inspect().unwrap(), Default::default());
        graph.insert_weighted(2, 1, 7.0).unwrap();
        let seen = graph.inspect().unwrap();
        assert_eq!((seen.repeated_edge, seen.all_listed_twice), (Some(vec![1, 2]), false));
        graph.feed_from([(1, 0, 2.0), (0, 1, 2.5)]).unwrap();
        assert!(graph.inspect().unwrap().all_listed_twice);

        let mut graph = Bipartiteness::builder().method(method).build().unwrap();
        graph.feed(&[Update::insert(3, 4), Update::insert(4, 5), Update::delete(5, 3)]).unwrap();
        assert_eq!(graph.inspect().unwrap().negative_edge, Some(vec![3, 5]));
        graph.insert(3, 5).unwrap();
        assert_eq!(graph.inspect().unwrap().negative_edge, None);
    }

    // A hub's table is too full to show the edge, but the other end lists it.
    let mut graph = Connectivity::builder().build().unwrap();
    graph.feed_from((1..5000).map(|leaf| (0, leaf))).unwrap();
    graph.delete(0, 7000).unwrap();
    assert_eq!(graph.stats().unwrap().sketched_vertices, 1);
    assert_eq!(graph.inspect().unwrap().negative_edge, Some(vec![0, 7000]));
}
