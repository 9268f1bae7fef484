//! Minimum cuts, sparsifiers and dense sets: exact where they say so, and otherwise within ε.

use graphsketch_offline::densest_subgraph;
use graphsketch_passes::model::{ByteSize, Edge, Guarantee, WeightedEdge, replay};
use graphsketch_passes::{Error, Passes, cut_values};
use rand::Rng;

use crate::answers::counted;
use crate::oracle;
use crate::streams::{Stream, random};

fn clique(vertices: std::ops::Range<u32>) -> impl Iterator<Item = (u32, u32)> + Clone {
    vertices.clone().flat_map(move |v| (vertices.start..v).map(move |u| (u, v)))
}

/// The most misses in so many runs that a failure probability of 0.01 gives once in 10,000 times.
fn allowed_misses(runs: u32) -> u32 {
    let (mut chance, mut tail) = (0.99f64.powi(runs as i32), 1.0);
    let is_enough = |&misses: &u32| {
        tail -= chance;
        chance *= f64::from(runs - misses) / f64::from(misses + 1) / 99.0;
        tail < 1e-4
    };
    (0..runs).find(is_enough).unwrap_or(runs)
}

#[test]
fn a_small_minimum_cut_is_exact() {
    let mut searched = 0;
    for seed in 0..72 {
        let (weighted, multigraph) = (seed / 18 % 2 == 1, seed / 36 == 1);
        let mut stream = Stream::varied(seed, 120);
        stream.updates.iter_mut().for_each(|update| update.weight = update.weight.abs() + 0.25);
        let copies = |count: u32| if multigraph { count.into() } else { 1.0 };
        let edges = match weighted {
            false => counted(&stream, multigraph),
            true => (oracle::final_weighted_edges(&stream.updates).into_iter())
                .map(|(edge, count)| edge.edge().weighted(edge.weight * copies(count)))
                .collect(),
        };
        let least = oracle::minimum_cut(stream.n, edges.clone());
        let passes = Passes::new().seed(seed).weighted(weighted).multigraph(multigraph);
        let roomy = passes.minimum_cut(&mut stream.replay()).unwrap();
        let tight = stream.ask_tightly(passes, 8000, |it, stream| it.minimum_cut(stream)).unwrap();
        searched += u32::from(least > 1.0 && tight.passes > roomy.passes + 2);
        for found in [roomy, tight] {
            let cut = found.value.unwrap();
            assert!(found.guarantee <= Guarantee::Verified);
            assert_eq!((cut.value, oracle::weigh(&cut.side, edges.clone())), (least, least));
            assert_eq!(oracle::weigh(&cut.side, cut.crossing), least);
        }
    }
    assert!(searched >= 10, "{searched}");
}

/// One vertex has little more than the least degree that is sampled. All the others are decoys, just
/// over 1 + ε times as heavy.
#[test]
fn a_sampled_minimum_cut_is_ranked_below_its_decoys() {
    const RUNS: u32 = 10;
    let (n, light, epsilon) = (2000, 130, 0.9);
    let ring = (0..n).flat_map(|v| (1..=124).map(move |step| (v, (v + 7 * step) % n)));
    let edges: Vec<_> = ring.chain((0..light).map(|v| (v, n))).collect();
    let mut misses = 0;
    for seed in 0..RUNS {
        let passes = Passes::new().seed(u64::from(seed)).epsilon(epsilon);
        let found = passes.minimum_cut(&mut replay::from_fn(|| edges.iter().copied())).unwrap();
        assert_eq!(found.guarantee, Guarantee::Approximate);
        let cut = found.value.unwrap();
        assert_eq!(
            cut.value,
            oracle::weigh(&cut.side, edges.iter().map(|&(u, v)| (Edge::new(u, v)).into()))
        );
        misses += u32::from(cut.value > (1.0 + epsilon) * f64::from(light));
    }
    assert!(misses <= allowed_misses(RUNS), "{misses} misses");
}

#[test]
fn a_sampled_weighted_cut_has_its_true_weight() {
    let weight = |(u, v): (u32, u32)| (u, v, f64::from(100 + (u * 31 + v) % 7) / 128.0);
    // One heavy edge must not be sampled away: without it, vertex 1400 would be the lightest cut.
    let edges =
        clique(1..1400).chain((1..=720).map(|v| (0, v))).map(weight).chain([(1, 1400, 5000.0)]);
    let passes = Passes::new().weighted(true).epsilon(0.99).failure_probability(0.5);
    let mut stream = replay::from_fn(|| edges.clone());
    let found = passes.memory(ByteSize::mib(80)).minimum_cut(&mut stream).unwrap();
    assert_eq!(found.guarantee, Guarantee::Approximate);
    let cut = found.value.unwrap();
    assert_eq!(
        cut.value,
        oracle::weigh(&cut.side, edges.map(|(u, v, w)| WeightedEdge::new(u, v, w)))
    );
    assert_eq!((cut.side, cut.crossing.len()), (vec![0], 720));
}

/// Leaves on a clique have the least degree that is sampled, and so the heaviest tails.
#[test]
fn every_degree_and_a_planted_cut_survive_sparsifying() {
    const RUNS: u32 = 16;
    let (core, n, epsilon) = (300, 700, 0.9);
    let leaves =
        (core..n).flat_map(|leaf| (0..100).map(move |i| ((leaf * 7 + i * 3) % core, leaf)));
    let pairs: Vec<_> =
        clique(0..core).chain(leaves).chain(clique(n..n + 200)).chain([(0, n), (1, n)]).collect();
    let mut misses = 0;
    for seed in 0..RUNS {
        let weighted = seed % 2 == 1;
        let weight = |u: u32| {
            if weighted { [1.0, 1.9, 1.0, 1.9, 1.0, 1.9, 1.0, 700.0][u as usize % 8] } else { 1.0 }
        };
        let edges: Vec<_> =
            pairs.iter().map(|&(u, v)| WeightedEdge::new(u, v, weight(u + v))).collect();
        let stream = || replay::from_fn(|| edges.iter().copied());
        let passes = Passes::new().seed(u64::from(seed)).epsilon(epsilon).weighted(weighted);
        let found = passes.sparsify(&mut stream()).unwrap();
        assert_eq!(found.guarantee, Guarantee::Approximate);
        assert!(
            found.value.len() < edges.len() * if weighted { 8 } else { 6 } / 10,
            "{}",
            found.value.len()
        );
        if seed < 2 {
            let updates = edges.iter().map(|&edge| edge.into()).collect();
            let same = Stream { n: n + 200, updates };
            let tight =
                same.ask_tightly(passes, 500_000, |it, stream| it.sparsify(stream)).unwrap();
            assert!(tight.passes >= 3 && tight.value == found.value, "{}", tight.passes);
            let values = cut_values(&found.value, &[(5, n + 5), (5, 5), (5, 9999)]);
            assert_eq!(values, [weight(n) + weight(n + 1), f64::INFINITY, 0.0]);
        }
        let degrees = |edges: &[WeightedEdge]| {
            let mut degrees = vec![0.0; n as usize + 200];
            for edge in edges {
                degrees[edge.u as usize] += edge.weight;
                degrees[edge.v as usize] += edge.weight;
            }
            degrees
        };
        let (kept, truth) = (degrees(&found.value), degrees(&edges));
        misses += u32::from(kept.iter().zip(&truth).any(|(a, b)| (a / b - 1.0).abs() > epsilon));
        // The total has so many edges that a bias in the weights would show.
        assert!((kept.iter().sum::<f64>() / truth.iter().sum::<f64>() - 1.0).abs() < 0.03);
    }
    assert!(misses <= allowed_misses(RUNS), "{misses} misses");
}

#[test]
fn a_sparse_graph_is_its_own_sparsifier() {
    let stream = Stream::varied(7, 300);
    let found =
        stream.ask_tightly(Passes::new(), 30_000, |it, stream| it.sparsify(stream)).unwrap();
    assert!(found.passes >= 3 && found.guarantee <= Guarantee::Verified);
    assert_eq!(found.value, counted(&stream, false));
}

#[test]
fn cuts_refuse_weights_that_are_not_positive_and_errors_out_of_range() {
    let passes = Passes::new().weighted(true);
    for weight in [0.0, -1.0, f64::NAN] {
        let stream = || replay::from_fn(move || [(0, 1, weight)]);
        assert!(matches!(passes.minimum_cut(&mut stream()), Err(Error::BadWeight { .. })));
        assert!(matches!(passes.sparsify(&mut stream()), Err(Error::BadWeight { .. })));
    }
    let mut overflowing = replay::from_fn(|| clique(0..3).map(|(u, v)| (u, v, f64::MAX)));
    assert!(matches!(passes.minimum_cut(&mut overflowing), Err(Error::BadWeight { .. })));
    assert!(matches!(passes.epsilon(0.0).densest(&mut overflowing), Err(Error::Parameter(_))));
}

/// A clique hidden in a random graph that is far less dense, so that returning every vertex fails.
/// Copies of the other edges make those look denser than the clique.
#[test]
fn a_dense_set_is_found_however_edges_are_repeated() {
    let (n, epsilon, mut exact) = (5000, 0.5, 0);
    for seed in 0..6 {
        let mut random = random(seed);
        let mut edges: Vec<_> = clique(0..100).map(|(u, v)| (u * 13, v * 13, 1.0)).collect();
        for _ in 0..12 * n {
            let edge = (random.random_range(0..n), random.random_range(0..n), 1.0);
            edges.extend(std::iter::repeat_n(edge, if seed % 3 == 2 { 9 } else { 1 }));
        }
        if seed % 3 == 1 {
            edges.extend_from_within(..);
        }
        let stream = Stream::leaving(n, edges, seed as usize / 3 * 40_000, seed);
        let edges: Vec<_> = oracle::final_edges(&stream.updates).into_keys().collect();
        let best = densest_subgraph(n as usize, &edges).density;
        let passes = Passes::new().seed(seed).epsilon(epsilon);
        let roomy = passes.densest(&mut stream.replay()).unwrap();
        assert_eq!((roomy.value.density, roomy.guarantee), (best, Guarantee::Exact));

        let memory = ByteSize::new([600_000, 2_000_000][seed as usize % 2]);
        let found = passes.memory(memory).densest(&mut stream.replay()).unwrap();
        assert!(found.passes >= 2);
        let set = found.value;
        let inside = |vertex| set.vertices.binary_search(&vertex).is_ok();
        let within = edges.iter().filter(|edge| inside(edge.u) && inside(edge.v)).count();
        let density = within as f64 / set.vertices.len() as f64;
        assert!(density >= best / 2.0 / (1.0 + epsilon), "seed {seed}: {density} against {best}");
        assert!((set.density / density - 1.0).abs() <= epsilon / 4.0);
        if found.guarantee != Guarantee::Approximate {
            assert_eq!((set.density, density), (best, best));
            exact += 1;
        }
    }
    assert!((1..6).contains(&exact), "{exact}");
}
