use graphsketch_insert_only::p2::{Builder, Estimate};
use graphsketch_insert_only::{Error, TwoHopPairs};
use graphsketch_model::wire::Wire;
use graphsketch_model::{ByteSize, Feed, Profile, Update};
use graphsketch_workloads::{Family, Workload};

use crate::streams::{Pair, neighbours, pairs, rng, simple};

fn truth(stream: &[Pair]) -> f64 {
    let n = stream.iter().map(|&(u, v)| u.max(v) + 1).max().unwrap_or(0);
    let rows = neighbours(n, &simple(stream));
    let (mut seen_by, mut pairs) = (vec![u32::MAX; n as usize], 0.0);
    for (u, row) in (0..).zip(&rows) {
        for &v in row.iter().flat_map(|&middle| &rows[middle as usize]).filter(|&&v| v > u) {
            pairs += f64::from(std::mem::replace(&mut seen_by[v as usize], u) != u);
        }
    }
    pairs
}

fn fed(builder: Builder, stream: &[Pair]) -> TwoHopPairs {
    let mut estimator = builder.build().unwrap();
    estimator.feed_from(stream.iter().copied()).unwrap();
    estimator
}

fn family(family: Family) -> Vec<Pair> {
    let workload = Workload::builder(family).seed(1).build().unwrap();
    workload.updates().map(|update| (update.u, update.v)).collect()
}

/// Of 60 runs that each fail with probability 0.05, more than 9 fail with probability under 0.001.
fn assert_rarely(fails: impl Fn(&Estimate) -> bool, estimates: &[Estimate]) {
    assert_eq!(estimates.len(), 60);
    assert!(estimates.iter().filter(|estimate| fails(estimate)).count() <= 9, "{estimates:?}");
}

#[test]
fn a_small_graph_is_counted_exactly() {
    for seed in 0..100 {
        let n = 2 + 7 * seed as u32;
        let mut stream = pairs(&mut rng(seed), n, 30 * seed as usize);
        // Hubs, so that some rows are bit sets.
        stream.iter_mut().step_by(3).for_each(|(u, _)| *u %= 1 + seed as u32 % 4);
        let builder = TwoHopPairs::builder().deletions(seed % 2 == 0);
        let estimate = fed(builder, &stream.repeat(2)).estimate();
        let (found, exact) = ([estimate.low, estimate.value, estimate.high], truth(&stream));
        assert_eq!((found, estimate.sample_rate), ([exact; 3], 1.0), "seed {seed}");
    }
}

#[test]
fn a_graph_kept_whole_is_counted_exactly_however_its_ids_are_spread() {
    // Enough arcs for several stripes, with hubs, and with counts that vary along the run.
    let mut stream = pairs(&mut rng(6), 40_000, 80_000);
    stream.iter_mut().step_by(20).for_each(|(u, _)| *u %= 2);
    stream.extend_from_within(..30_000);
    let exact = truth(&stream);
    for spacing in [1, 16, 50_000] {
        let spread: Vec<_> = stream.iter().map(|&(u, v)| (u * spacing, v * spacing)).collect();
        let estimate = fed(TwoHopPairs::builder().profile(Profile::Proven), &spread).estimate();
        assert_eq!((estimate.value, estimate.sample_rate), (exact, 1.0), "spacing {spacing}");
    }
}

#[test]
fn a_sample_meets_epsilon_and_its_interval_holds_the_truth() {
    // The rate falls on even pairs, and then a star brings three times as many: its worst case.
    let mut late_star = pairs(&mut rng(1), 20_000, 15_000);
    let leaves = (6.0 * truth(&late_star)).sqrt() as u32;
    late_star.extend((0..leaves).map(|leaf| (7, leaf)));
    let streams = [
        family(Family::Rmat { scale: 12, edges: 15_000 }),
        family(Family::RingOfCliques { cliques: 80, size: 20 }),
        family(Family::Gnp { vertices: 3000, probability: 0.003 }),
        late_star,
    ];
    for stream in streams {
        let builder = TwoHopPairs::builder().epsilon(0.2).deletions(false);
        let run = |seed| fed(builder.clone().seed(seed), &stream).estimate();
        let (estimates, exact): (Vec<_>, _) = ((0..60).map(run).collect(), truth(&stream));
        assert!(estimates.iter().all(|estimate| estimate.sample_rate < 0.8));
        assert_rarely(|estimate| (estimate.value - exact).abs() > 0.2 * exact, &estimates);
        assert_rarely(|estimate| exact < estimate.low || estimate.high < exact, &estimates);
    }
}

#[test]
fn a_memory_cap_is_kept_and_the_interval_stays_honest() {
    let stream = family(Family::Rmat { scale: 11, edges: 10_000 });
    let exact = truth(&stream);
    for (kib, deletions) in [(8, false), (100, false), (64, true), (300, true)] {
        let builder = TwoHopPairs::builder().memory(ByteSize::new(kib << 10)).deletions(deletions);
        let run = |seed| {
            let estimator = fed(builder.clone().seed(seed), &stream);
            assert!(estimator.stats().state_bytes <= kib << 10);
            estimator.estimate()
        };
        let estimates: Vec<_> = (0..60).map(run).collect();
        assert!(estimates.iter().all(|estimate| estimate.sample_rate < 0.5));
        assert_rarely(|estimate| exact < estimate.low || estimate.high < exact, &estimates);
    }
}

#[test]
fn the_rate_rises_again_as_edges_are_deleted() {
    let stream = pairs(&mut rng(2), 400, 16_000);
    let (half, few) = (truth(&stream[..8000]), truth(&stream[..100]));
    let delete = |&(u, v): &Pair| Update::delete(v, u);
    let run = |seed| {
        let builder = TwoHopPairs::builder().memory(ByteSize::new(400 << 10)).seed(seed);
        let mut estimator = fed(builder, &stream);
        estimator.feed_from(stream[8000..].iter().map(delete)).unwrap();
        let midway = estimator.estimate();
        estimator.feed_from(stream[100..8000].iter().map(delete)).unwrap();
        let end = estimator.estimate();
        assert!(midway.sample_rate < 0.5);
        assert_eq!((end.value, end.sample_rate), (few, 1.0));
        midway
    };
    let estimates: Vec<_> = (0..60).map(run).collect();
    assert_rarely(|estimate| half < estimate.low || estimate.high < half, &estimates);
}

#[test]
fn the_proven_profile_keeps_what_the_tuned_one_samples() {
    let star: Vec<_> = (1..=30_000).map(|leaf| (0, leaf)).collect();
    let run = |profile| fed(TwoHopPairs::builder().deletions(false).profile(profile), &star);
    assert_eq!(run(Profile::Proven).estimate().value, 30_000.0 * 29_999.0 / 2.0);
    assert!(run(Profile::Tuned).estimate().sample_rate < 0.2);
}

#[test]
fn counts_exactly_on_either_side_of_two_to_the_fifteen_and_sixteen_vertices() {
    for n in [1 << 15, (1 << 15) + 1, 70_000] {
        // Each vertex has a common neighbour with the four before it and the four after it.
        let ring: Vec<_> = (0..n).flat_map(|v| [(v, (v + 1) % n), (v, (v + 2) % n)]).collect();
        let exact = TwoHopPairs::builder().deletions(false).profile(Profile::Proven);
        assert_eq!(fed(exact, &ring).estimate().value, 4.0 * f64::from(n));
    }
}

#[test]
fn a_copy_read_from_bytes_goes_on_as_the_original() {
    let stream = pairs(&mut rng(3), 2000, 30_000);
    let (first, second) = stream.split_at(17_001);
    let by_epsilon = TwoHopPairs::builder().epsilon(0.3).deletions(false);
    for builder in [by_epsilon, TwoHopPairs::builder().memory(ByteSize::new(64 << 10))] {
        let mut copy = TwoHopPairs::from_bytes(&fed(builder.clone(), first).to_bytes()).unwrap();
        copy.feed_from(second.iter().copied()).unwrap();
        assert_eq!(copy.to_bytes(), fed(builder, &stream).to_bytes());
        assert!(copy.estimate().sample_rate < 1.0);
    }
}

#[test]
fn damaged_bytes_are_refused_or_harmless() {
    let builder = TwoHopPairs::builder().memory(ByteSize::new(2048)).deletions(false);
    let bytes = fed(builder, &pairs(&mut rng(4), 100, 300)).to_bytes();
    let mut refused = 0;
    for place in 0..bytes.len() {
        assert!(TwoHopPairs::from_bytes(&bytes[..place]).is_err());
        let mut damaged = bytes.clone();
        damaged[place] ^= 0x91;
        match TwoHopPairs::from_bytes(&damaged) {
            Ok(mut estimator) => {
                estimator.feed_from(pairs(&mut rng(5), 50, 50)).unwrap();
                let estimate = estimator.estimate();
                assert!(estimate.low <= estimate.high);
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 20);
}

#[test]
fn refuses_what_it_cannot_take() {
    let mut growing = TwoHopPairs::builder().deletions(false).build().unwrap();
    assert_eq!(growing.delete(0, 1), Err(Error::Deletion));
    assert!(TwoHopPairs::builder().epsilon(1.0).build().is_err());
    assert!(TwoHopPairs::builder().memory(ByteSize::new(100)).build().is_err());
}

#[test]
fn an_estimate_that_deletions_leave_short_of_epsilon_says_so() {
    // The rate is chosen for the whole random graph. An eighth of it stays, and a hub.
    let (stream, epsilon) = (pairs(&mut rng(7), 50_000, 80_000), 0.5);
    let hub: Vec<_> = (1..=130).map(|leaf| (0, 7 * leaf)).collect();
    let exact = truth(&[&stream[..10_000], &hub].concat());
    let run = |seed| {
        let builder = TwoHopPairs::builder().epsilon(epsilon).seed(seed);
        let mut estimator = fed(builder, &[&hub[..], &stream].concat());
        let before = estimator.estimate();
        estimator.feed_from(stream[10_000..].iter().map(|&(u, v)| Update::delete(u, v))).unwrap();
        (before, estimator.estimate())
    };
    let (before, after): (Vec<_>, Vec<_>) = (0..60).map(run).unzip();
    assert!(before.iter().all(|estimate| estimate.sample_rate < 0.5));
    assert_rarely(|estimate| estimate.misses_epsilon, &before);

    let misses = |estimate: &Estimate| (estimate.value - exact).abs() > epsilon * exact;
    assert!(after.iter().filter(|estimate| misses(estimate)).count() > 9, "{after:?}");
    assert_rarely(|estimate| misses(estimate) && !estimate.misses_epsilon, &after);
}
