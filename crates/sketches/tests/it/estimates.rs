//! The questions that sample, on graphs dense enough that they do.

mod guarantees;
#[cfg(feature = "serde")]
mod serialised;

use graphsketch_model::{Feed, Guarantee, WeightedEdge};
use graphsketch_sketches::{
    DensestSubgraph, Error, Method, MinimumCut, Sparsifier, WeightedSparsifier,
};
use graphsketch_workloads::{Family, Planted, Workload};

use crate::oracle::{self, allowed_failures};
use crate::streams::dice;

const SEEDS: u64 = 20;
const FAILURE: f64 = 0.05;

fn assert_seldom(missed: impl FnMut(&u64) -> bool) {
    assert!((0..SEEDS).filter(missed).count() <= allowed_failures(SEEDS, FAILURE));
}

fn workload(family: Family, seed: u64) -> Workload {
    Workload::builder(family).seed(seed).churn(0.2).max_weight(3).build().unwrap()
}

#[test]
fn a_large_planted_cut_is_estimated_from_a_sample() {
    assert_seldom(|&seed| {
        let workload =
            workload(Family::PlantedCut { vertices: 600, probability: 0.9, cut: 150 }, seed);
        let builder = MinimumCut::builder().epsilon(0.5).failure_probability(FAILURE).vertices(600);
        let mut graph = builder.seed(seed).method(Method::Sketch).build().unwrap();
        graph.feed_from(workload.updates()).unwrap();
        let cut = graph.minimum_cut().unwrap().unwrap();
        assert_eq!(cut.guarantee(), Guarantee::Approximate);
        let edges: Vec<_> = workload.edges().map(|edge| edge.weighted(1.0)).collect();
        let side = oracle::cut(&edges, |vertex| cut.side().binary_search(&vertex).is_ok());
        assert!(cut.crossing().is_none_or(|crossing| crossing.len() as f64 == side));
        (cut.value() / 150.0 - 1.0).abs() > 0.5 || side > 1.5 * 150.0
    });
}

#[test]
fn a_multigraph_that_would_be_sampled_is_refused() {
    let builder = MinimumCut::builder().epsilon(0.9).vertices(300).multigraph(true);
    let mut graph = builder.method(Method::Sketch).build().unwrap();
    graph.feed_from((0..300).flat_map(|u| (0..u).map(move |v| (u, v)))).unwrap();
    assert!(matches!(graph.minimum_cut(), Err(Error::MultigraphSampled)));
}

/// The worst relative error over all singleton cuts, the planted one and some random ones.
fn worst_error(exact: &[WeightedEdge], sparse: &[WeightedEdge], workload: &Workload) -> f64 {
    let vertices = workload.vertex_count();
    let Some(Planted::Cut { side, .. }) = workload.truth().planted else {
        panic!("no planted cut")
    };
    let mut roll = dice(0);
    let mut sets = vec![(0..vertices).map(|v| side.contains(&v)).collect::<Vec<_>>()];
    sets.extend(
        [2, 10, 100].map(|one_in| (0..vertices).map(|v| v == 0 || roll(one_in) == 0).collect()),
    );
    let values = |edges: &[WeightedEdge]| {
        let mut values = vec![0.0; vertices as usize];
        edges
            .iter()
            .for_each(|e| [e.u, e.v].into_iter().for_each(|end| values[end as usize] += e.weight));
        values.extend(sets.iter().map(|set| oracle::cut(edges, |v| set[v as usize])));
        values
    };
    values(sparse).iter().zip(values(exact)).map(|(a, b)| (a / b - 1.0).abs()).fold(0.0, f64::max)
}

#[test]
fn sparsifiers_keep_cuts_and_drop_edges() {
    let family = Family::PlantedCut { vertices: 500, probability: 0.95, cut: 20 };
    assert_seldom(|&seed| {
        let (workload, method) =
            (workload(family, seed), [Method::Hybrid, Method::Sketch][seed as usize % 2]);
        let builder = Sparsifier::builder().epsilon(0.6).failure_probability(FAILURE).vertices(500);
        let mut graph = builder.seed(seed).method(method).build().unwrap();
        graph.feed_from(workload.updates()).unwrap();
        let sparse = graph.sparsify().unwrap();
        let exact: Vec<_> = workload.edges().map(|edge| edge.weighted(1.0)).collect();
        assert!(
            sparse.guarantee() == Guarantee::Approximate && sparse.edges().len() < exact.len() / 2
        );
        worst_error(&exact, sparse.edges(), &workload) > 0.6
    });
}

#[test]
fn weighted_sparsifiers_keep_cuts_and_drop_edges() {
    let family = Family::PlantedCut { vertices: 400, probability: 0.95, cut: 20 };
    assert_seldom(|&seed| {
        let (workload, method) =
            (workload(family, seed), [Method::Hybrid, Method::Sketch][seed as usize % 2]);
        let builder =
            WeightedSparsifier::builder().epsilon(0.7).failure_probability(FAILURE).vertices(400);
        let mut graph = builder.seed(seed).method(method).build().unwrap();
        graph.feed_from(workload.weighted_updates()).unwrap();
        let sparse = graph.sparsify().unwrap();
        let exact: Vec<_> =
            workload.edges().map(|edge| edge.weighted(workload.weight(edge))).collect();
        assert!(sparse.edges().len() < exact.len() * 3 / 4);
        worst_error(&exact, sparse.edges(), &workload) > 0.7
    });
}

#[test]
fn a_sparse_graph_is_its_own_sparsifier() {
    let mut graph = Sparsifier::builder().vertices(12).build().unwrap();
    graph.feed_from((0..10).map(|v| (v, (v + 1) % 10))).unwrap();
    let sparse = graph.sparsify().unwrap();
    assert_eq!((sparse.guarantee(), sparse.weight()), (Guarantee::Exact, 10.0));
    assert_eq!(sparse.cut_values(&[(0, 5), (0, 11), (3, 3)]), [2.0, 0.0, f64::INFINITY]);
}

#[test]
fn a_dense_block_is_found_in_a_sample() {
    let family =
        Family::DenseBlock { vertices: 800, probability: 0.05, size: 400, block_probability: 0.95 };
    assert_seldom(|&seed| {
        let workload = workload(family, seed);
        let Some(Planted::DenseBlock { density, .. }) = workload.truth().planted else {
            panic!("no block")
        };
        let builder =
            DensestSubgraph::builder().epsilon(0.6).failure_probability(FAILURE).vertices(800);
        let mut graph = builder.seed(seed).method(Method::Sketch).build().unwrap();
        graph.feed_from(workload.updates()).unwrap();
        let set = graph.densest().unwrap();
        assert!(set.sample_rate() < 1.0 && set.guarantee() == Guarantee::Approximate);
        let inside = |vertex| set.vertices().binary_search(&vertex).is_ok();
        let edges = workload.edges().filter(|edge| inside(edge.u) && inside(edge.v)).count();
        let real = edges as f64 / set.vertices().len() as f64;
        real < density / 3.2 || (set.density() / real - 1.0).abs() > 0.6
    });
}
