use graphsketch_insert_only::{Error, Window, WindowConnectivity, WindowMatching};
use graphsketch_model::Feed;
use graphsketch_offline::UnionFind;
use petgraph::algo::maximum_matching;
use petgraph::graph::UnGraph;
use rand::Rng;

use crate::streams::{Pair, crossing, pairs, rng, simple};

/// A stream with times that repeat and jump, and a window of about `length` of its edges.
fn timed(seed: u64, n: u32, length: u64, total: usize) -> (Vec<Pair>, Vec<f64>, Window) {
    let (mut rng, mut now) = (rng(seed), 0.0);
    let mut tick = |_| {
        now += if rng.random_ratio(1, 200) { length as f64 } else { rng.random_range(0..3).into() };
        now
    };
    let times = (0..total).map(&mut tick).collect();
    let window =
        if seed.is_multiple_of(2) { Window::Last(length) } else { Window::Span(length as f64) };
    (pairs(&mut rng, n, total), times, window)
}

/// Where the window that ends with update `last` starts.
fn start(window: Window, times: &[f64], last: usize) -> usize {
    match window {
        Window::Last(length) => (last + 1).saturating_sub(length as usize),
        Window::Span(span) => times.partition_point(|&time| time <= times[last] - span),
        _ => unreachable!("no test has another kind of window"),
    }
}

#[test]
fn connectivity_matches_a_replay_at_every_position() {
    let mut answers = [0, 0];
    for seed in 0..120 {
        let (n, k, multigraph) = (3 + seed as u32 % 5, 1 + seed as usize / 30, seed % 3 == 0);
        let (stream, times, window) = timed(seed, n, 5 + seed / 2, 300);
        let builder = WindowConnectivity::builder(window).k(k as u32).multigraph(multigraph);
        let mut recent = builder.vertices(n).build().unwrap();
        for (last, &(u, v)) in stream.iter().enumerate() {
            recent.insert_at(u, v, times[last]).unwrap();
            let inside = &stream[start(window, &times, last)..=last];
            let inside = if multigraph { inside.to_vec() } else { simple(inside) };
            let stored: Vec<_> = recent.edges().iter().map(|edge| (edge.u, edge.v)).collect();
            let mut connected = true;
            for side in 1..1 << (n - 1) {
                let cut = crossing(&inside, side);
                assert!((cut.min(k)..=cut).contains(&crossing(&stored, side)), "seed {seed}");
                connected &= cut >= k;
            }
            assert_eq!(recent.is_k_connected(), connected, "seed {seed}, update {last}");
            assert!(stored.len() <= k * (n as usize - 1));
            answers[usize::from(connected)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 5000), "{answers:?}");
}

#[test]
fn components_match_a_replay_along_long_paths() {
    for seed in 0..6 {
        let n = 300;
        let (mut stream, times, window) = timed(seed, n, 200 + 150 * seed, 2500);
        stream.iter_mut().for_each(|(u, v)| *v = (*u + 1 + *v % 3 / 2) % n);
        let mut recent = WindowConnectivity::builder(window).k(2).vertices(n).build().unwrap();
        for (last, &(u, v)) in stream.iter().enumerate() {
            recent.insert_at(u, v, times[last]).unwrap();
            let mut sets = UnionFind::new(n as usize);
            for &(u, v) in &stream[start(window, &times, last)..=last] {
                sets.union(u, v);
            }
            assert_eq!((recent.components(), recent.labels()), (sets.sets(), sets.labels()));
            assert_eq!(recent.active_vertices(), (0..n).filter(|&v| sets.size_of(v) > 1).count());
        }
    }
}

#[test]
fn the_matching_is_valid_and_large_at_every_position() {
    for (seed, epsilon) in (0..12).zip([0.05, 0.3, 1.0].into_iter().cycle()) {
        let (mut stream, times, window) = timed(seed, 100, 3 + 25 * seed, 700);
        // Phases of few vertices make the matching shrink as well as grow.
        stream[300..500].iter_mut().for_each(|(u, _)| *u %= 4);
        let mut recent = WindowMatching::builder(window).epsilon(epsilon).build().unwrap();
        for (last, &(u, v)) in stream.iter().enumerate() {
            recent.insert_at(u, v, times[last]).unwrap();
            let inside = simple(&stream[start(window, &times, last)..=last]);
            let mut used = [false; 100];
            for edge in recent.matching() {
                assert!(inside.binary_search(&(edge.u, edge.v)).is_ok());
                assert!(
                    [edge.u, edge.v]
                        .iter()
                        .all(|&v| !std::mem::replace(&mut used[v as usize], true))
                );
            }
            let best = maximum_matching(&UnGraph::<(), ()>::from_edges(inside)).len();
            assert!(best as f64 <= (3.0 + epsilon) * recent.matching().len() as f64);
            assert!(best <= recent.upper_bound(), "seed {seed}, update {last}");
        }
    }
}

#[test]
fn memory_does_not_follow_the_windows_length() {
    let stream = pairs(&mut rng(0), 200, 40_000);
    let bytes = |length| {
        let mut connectivity =
            WindowConnectivity::builder(Window::Last(length)).k(2).build().unwrap();
        let mut matching = WindowMatching::builder(Window::Last(length)).build().unwrap();
        connectivity.feed_from(stream.iter().copied()).unwrap();
        matching.feed_from(stream.iter().copied()).unwrap();
        [connectivity.stats().state_bytes, matching.stats().state_bytes]
    };
    let (short, long) = (bytes(3000), bytes(30_000));
    assert!((0..2).all(|i| long[i] * 10 <= short[i] * 11), "{short:?} {long:?}");
}

#[test]
fn time_may_pass_but_not_run_backwards() {
    let mut recent = WindowConnectivity::builder(Window::Span(10.0)).build().unwrap();
    recent.insert_at(0, 1, 5.0).unwrap();
    let refused = recent.insert_at(1, 2, 4.0);
    assert_eq!(refused, Err(Error::TimeRunsBackwards { time: 4.0, latest: 5.0 }));
    assert!(matches!(recent.advance(f64::NAN), Err(Error::TimeNotFinite(_))));
    recent.advance(14.5).unwrap();
    assert_eq!((recent.updates(), recent.components()), (1, 1));
    recent.advance(15.0).unwrap();
    assert_eq!(recent.components(), 2);
    assert!(WindowMatching::builder(Window::Last(0)).build().is_err());
}
