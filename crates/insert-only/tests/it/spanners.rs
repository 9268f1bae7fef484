use graphsketch_insert_only::spanner::{Bounds, Construction};
use graphsketch_insert_only::{Error, Spanner, WeightedSpanner};
use graphsketch_model::{Feed, Update};
use rand::Rng;

use crate::streams::{Pair, hops, neighbours, pairs, rng, simple};

const CONSTRUCTIONS: [Construction; 2] = [Construction::Elkin, Construction::Feigenbaum];

fn spanner(stream: &[Pair], construction: Construction, stretch: u32, seed: u64) -> Spanner {
    let mut spanner =
        Spanner::builder().stretch(stretch).construction(construction).seed(seed).build().unwrap();
    spanner.feed_from(stream.iter().copied()).unwrap();
    spanner
}

fn kept(spanner: &Spanner) -> Vec<Pair> {
    spanner.edges().iter().map(|edge| (edge.u, edge.v)).collect()
}

/// Edges between vertices at most `band` apart, so that detours cannot be short by luck.
fn banded(seed: u64, n: u32, band: u32, length: usize) -> Vec<Pair> {
    let mut stream = pairs(&mut rng(seed), n, length);
    stream.iter_mut().for_each(|(u, v)| *v = (*u + *v % band) % n);
    if seed.is_multiple_of(3) {
        stream.sort_unstable();
    }
    stream
}

#[test]
fn every_edge_has_a_way_round_within_the_stretch() {
    for construction in CONSTRUCTIONS {
        let mut longest = [0; 12];
        for (seed, stretch) in (0..330).zip((1..12).cycle()) {
            let stream = banded(seed, 120, 3 + seed as u32 % 30, 900);
            let spanner = spanner(&stream, construction, stretch, seed);
            let (edges, kept) = (simple(&stream), kept(&spanner));
            assert!(kept.iter().all(|edge| edges.binary_search(edge).is_ok()));
            assert!(!spanner.is_whole() || kept == edges);
            let rows = neighbours(120, &kept);
            for from_one in edges.chunk_by(|a, b| a.0 == b.0) {
                let hops = hops(&rows, from_one[0].0);
                let worst = from_one.iter().map(|&(_, v)| hops[v as usize].unwrap()).max().unwrap();
                assert!(worst <= spanner.stretch() && spanner.stretch() <= stretch, "seed {seed}");
                longest[stretch as usize] = worst.max(longest[stretch as usize]);
            }
        }
        assert!(longest[5] >= 4, "the streams are too easy for {construction:?}: {longest:?}");
    }
}

#[test]
fn the_expected_size_is_within_the_bound() {
    let (n, seeds) = (400, 10);
    let stream = pairs(&mut rng(1), n, 100_000);
    for k in [2, 3, 4] {
        let sizes = (0..seeds).map(|seed| spanner(&stream, Construction::Elkin, 2 * k - 1, seed));
        let mean = sizes.map(|spanner| spanner.edges().len() as f64).sum::<f64>() / seeds as f64;
        let bound = f64::from(k) * f64::from(n).powf(1.0 + 1.0 / f64::from(k));
        assert!(mean < bound, "{mean} edges at k = {k}");
    }
}

#[test]
fn distances_diameter_and_girth_hold_the_truth() {
    let mut wholes = [0, 0];
    for seed in 0..200 {
        let n = 40;
        let mut stream = banded(seed, n, 4 + seed as u32 % 13, 15 + seed as usize);
        if seed % 4 == 0 {
            stream.retain(|(u, v)| (u + v) % 2 == 1);
        }
        stream.push((n - 1, n - 1));
        let spanner = spanner(&stream, CONSTRUCTIONS[seed as usize % 2], 5, seed);
        let (edges, distances) = (simple(&stream), spanner.distances());
        let holds = |bounds: Option<Bounds<u32>>, truth: Option<u32>| match (bounds, truth) {
            (Some(Bounds { lower, upper }), Some(truth)) => {
                lower <= truth
                    && truth <= upper
                    && upper <= 5 * lower
                    && (lower == upper || !spanner.is_whole())
            }
            _ => bounds.is_none() && truth.is_none(),
        };
        let all: Vec<_> = (0..n).map(|u| hops(&neighbours(n, &edges), u)).collect();
        for (u, v) in (0..n).flat_map(|u| (0..n).map(move |v| (u, v))) {
            let found = distances.between(u, v);
            let found = found.map(|b| Bounds { lower: b.lower as u32, upper: b.upper as u32 });
            assert!(holds(found, all[u as usize][v as usize]), "seed {seed}");
        }
        let diameter = spanner.diameter();
        assert!(holds(Some(diameter.hops), all.iter().flatten().copied().max().unwrap()));
        assert_eq!(diameter.connected, all[0].iter().all(Option::is_some));
        let cycles = edges.iter().filter_map(|&(u, v)| {
            let others: Vec<_> = edges.iter().copied().filter(|&edge| edge != (u, v)).collect();
            Some(hops(&neighbours(n, &others), u)[v as usize]? + 1)
        });
        assert!(holds(spanner.girth(), cycles.min()), "seed {seed}");
        wholes[usize::from(spanner.is_whole())] += 1;
    }
    assert!(wholes.iter().all(|&count| count > 20), "{wholes:?}");
}

#[test]
fn a_repeated_edge_is_not_a_dropped_one() {
    let cycle: Vec<_> = (0..50).flat_map(|v| [(v, (v + 1) % 50), ((v + 1) % 50, v)]).collect();
    for (seed, construction) in (0..20).zip(CONSTRUCTIONS.into_iter().cycle()) {
        let spanner = spanner(&cycle.repeat(3), construction, 5, seed);
        assert_eq!(spanner.girth(), Some(Bounds { lower: 50, upper: 50 }));
    }
}

#[test]
fn every_weighted_edge_has_a_way_round_within_the_stretch() {
    let mut dropped = 0;
    for (seed, stretch) in (0..30).zip([3, 5, 7].into_iter().cycle()) {
        let mut rng = rng(seed);
        let stream: Vec<_> = (banded(seed, 60, 25, 2500).into_iter())
            .map(|(u, v)| (u, v, rng.random_range(1.0..2.0) * [0.01, 1.0][(u % 2) as usize]))
            .collect();
        let builder = WeightedSpanner::builder().stretch(stretch).epsilon(0.5).seed(seed);
        let mut spanner = builder.construction(CONSTRUCTIONS[seed as usize % 2]).build().unwrap();
        spanner.feed_from(stream.iter().copied()).unwrap();
        let mut far = vec![vec![f64::INFINITY; 60]; 60];
        for edge in spanner.edges() {
            let (u, v, weight) = (edge.u, edge.v, edge.weight);
            assert!(stream.contains(&(u, v, weight)) || stream.contains(&(v, u, weight)));
            (far[u as usize][v as usize], far[v as usize][u as usize]) = (weight, weight);
        }
        for (via, u, v) in (0..60 * 60 * 60).map(|i| (i / 3600, i / 60 % 60, i % 60)) {
            far[u][v] = far[u][v].min(far[u][via] + far[via][v]);
        }
        let distances = spanner.distances();
        for &(u, v, weight) in stream.iter().filter(|(u, v, _)| u != v) {
            assert!(far[u as usize][v as usize] <= weight * spanner.stretch(), "seed {seed}");
            assert!(u % 8 != 0 || distances.between(u, v).unwrap().lower <= weight);
        }
        dropped += usize::from(!spanner.is_whole());
    }
    assert!(dropped >= 25);
}

#[test]
fn refuses_what_it_cannot_take() {
    assert!(Spanner::builder().stretch(0).build().is_err());
    assert!(WeightedSpanner::builder().stretch(3).epsilon(0.0).build().is_err());
    let deletion = Spanner::builder().stretch(3).build().unwrap().feed(&[Update::delete(0, 1)]);
    assert_eq!(deletion, Err(Error::Deletion));
    let negative =
        WeightedSpanner::builder().stretch(3).build().unwrap().insert_weighted(0, 1, -2.0);
    assert_eq!(negative, Err(Error::LengthNotPositive(-2.0)));
}
