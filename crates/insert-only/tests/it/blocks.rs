use graphsketch_insert_only::{Skeleton, VertexSkeleton};
use graphsketch_model::{Edge, Feed};
use graphsketch_offline::{FlowNetwork, UnionFind};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::streams::{Pair, crossing, pairs, rng, simple};

/// The maximal sets of at least `least` vertices that are pairwise `together` (Bron and Kerbosch).
fn maximal_sets(together: &[Vec<bool>], least: usize) -> Vec<Vec<u32>> {
    fn extend(
        all: &[Vec<bool>],
        set: &[u32],
        mut open: Vec<u32>,
        mut done: Vec<u32>,
    ) -> Vec<Vec<u32>> {
        let near = |v: u32, list: &[u32]| -> Vec<u32> {
            list.iter().copied().filter(|&w| w != v && all[v as usize][w as usize]).collect()
        };
        let Some(&pivot) = done.iter().chain(&open).max_by_key(|&&v| near(v, &open).len()) else {
            return vec![set.to_vec()];
        };
        let (skipped, mut found) = (near(pivot, &open), Vec::new());
        for v in open.clone().into_iter().filter(|v| !skipped.contains(v)) {
            found.extend(extend(all, &[set, &[v]].concat(), near(v, &open), near(v, &done)));
            open.retain(|&w| w != v);
            done.push(v);
        }
        found
    }
    let mut sets = extend(together, &[], (0..together.len() as u32).collect(), Vec::new());
    sets.retain(|set| set.len() >= least);
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort_by_key(|set| (std::cmp::Reverse(set.len()), set.clone()));
    sets
}

/// By trying every cut.
fn edge_blocks(n: u32, edges: &[Pair], k: u32) -> Vec<Vec<u32>> {
    let small: Vec<_> = (0..1 << n).filter(|&side| crossing(edges, side) < k as usize).collect();
    let together = |u, v| small.iter().all(|&side| crossing(&[(u, v)], side) == 0);
    let table: Vec<Vec<_>> = (0..n).map(|u| (0..n).map(|v| together(u, v)).collect()).collect();
    maximal_sets(&table, 2)
}

/// By removing every set of fewer than k vertices.
fn vertex_blocks(n: u32, edges: &[Pair], k: u32) -> Vec<Vec<u32>> {
    let mut together = vec![vec![true; n as usize]; n as usize];
    let mut removals = vec![Vec::new()];
    while let Some(removed) = removals.pop() {
        let mut sets = UnionFind::new(n as usize);
        for (u, v) in edges.iter().filter(|(u, v)| !removed.contains(u) && !removed.contains(v)) {
            sets.union(*u, *v);
        }
        if sets.sets() > removed.len() + 1 {
            let left = (0..n).filter(|v| !removed.contains(v));
            for (u, v) in left.clone().flat_map(|u| left.clone().map(move |v| (u, v))) {
                together[u as usize][v as usize] &= sets.root(u) == sets.root(v);
            }
        }
        if removed.len() + 1 < k as usize {
            let later = removed.last().map_or(0, |last| last + 1)..n;
            removals.extend(later.map(|v| [&removed[..], &[v]].concat()));
        }
    }
    maximal_sets(&together, k.max(2) as usize)
}

fn edge(&(u, v): &Pair) -> Edge {
    Edge::new(u, v)
}

fn skeleton(stream: &[Pair], k: u32, multigraph: bool) -> Skeleton {
    let mut skeleton = Skeleton::builder().k(k).multigraph(multigraph).build().unwrap();
    skeleton.feed_from(stream.iter().copied()).unwrap();
    skeleton
}

fn vertex_skeleton(stream: &[Pair], k: u32) -> VertexSkeleton {
    let mut skeleton = VertexSkeleton::builder().k(k).build().unwrap();
    skeleton.feed_from(stream.iter().copied()).unwrap();
    skeleton
}

/// A ring of overlapping clusters of random density: many small cuts, most of them far apart.
fn beads(seed: u64, n: u32, size: u32) -> Vec<Pair> {
    let (mut rng, mut stream, mut start) = (rng(seed), Vec::new(), 0);
    while start < n {
        let length = rng.random_range(2 * size..size * size);
        let bead = pairs(&mut rng, size, length as usize);
        stream.extend(bead.iter().map(|(u, v)| ((start + u) % n, (start + v) % n)));
        start += size - rng.random_range(1..4);
    }
    stream.extend(pairs(&mut rng, n, seed as usize % 4));
    stream.shuffle(&mut rng);
    stream
}

#[test]
fn every_kind_of_block_matches_brute_force() {
    let mut with_several = [0; 6];
    for seed in 0..500 {
        let n = 5 + seed as u32 % 7;
        let stream = match seed % 2 {
            0 => pairs(&mut rng(seed), n, 8 + seed as usize % 41),
            _ => beads(seed, n, 5),
        };
        let edges = simple(&stream);
        for k in 1..=5 {
            assert_eq!(skeleton(&stream, k, false).blocks(), edge_blocks(n, &edges, k));
            assert_eq!(skeleton(&stream, k, true).blocks(), edge_blocks(n, &stream, k));
            let blocks = vertex_skeleton(&stream, k).blocks();
            assert_eq!(blocks, vertex_blocks(n, &edges, k), "seed {seed}, k {k}");
            with_several[k as usize] += usize::from(blocks.len() > 1);
        }
    }
    assert!(with_several[2..=4].iter().all(|&count| count > 25), "{with_several:?}");
}

#[test]
fn vertex_blocks_survive_many_reductions() {
    for (seed, k) in (0..18).zip([2, 3, 4].into_iter().cycle()) {
        let n = if k == 4 { 45 } else { 150 };
        let stream = beads(seed, n, 12).repeat(2);
        let mut skeleton = vertex_skeleton(&stream, k);
        assert!(stream.len() > 300 && skeleton.edges().len() < simple(&stream).len());
        assert_eq!(skeleton.blocks(), vertex_blocks(n, &simple(&stream), k), "seed {seed}");
    }
}

#[test]
fn edge_blocks_of_long_rings_match_maximum_flows() {
    for (seed, k) in (0..).zip([3, 4, 5, 6]) {
        let n = 600;
        let stream = beads(seed, n, 7);
        let edges: Vec<_> = simple(&stream).iter().map(edge).collect();
        let mut flows = FlowNetwork::new(n as usize, &edges);
        // Splitting every class along each small cut that is found leaves the blocks.
        let (mut open, mut expected) = (vec![(0..n).collect::<Vec<_>>()], Vec::new());
        while let Some(class) = open.pop() {
            let mut cuts = class[1..].iter().map(|&v| flows.minimum_cut(class[0], v).unwrap());
            match cuts.find(|cut| cut.value < f64::from(k)) {
                Some(cut) => {
                    let (near, far) = class.iter().partition(|v| cut.side.contains(v));
                    open.extend([near, far]);
                }
                None => expected.push(class),
            }
        }
        expected.retain(|class| class.len() > 1);
        expected.sort_by_key(|class| (std::cmp::Reverse(class.len()), class.clone()));
        assert_eq!(skeleton(&stream, k, false).blocks(), expected, "seed {seed}");
    }
}

#[test]
fn a_path_all_the_way_round_a_ring_counts() {
    // A circular ladder is 3-connected, but only by way of paths longer than a search's first budget.
    let rungs = 1500;
    let rung =
        |i: u32| [(2 * i, 2 * i + 1), (2 * i, (2 * i + 2) % 3000), (2 * i + 1, (2 * i + 3) % 3000)];
    let ladder: Vec<_> = (0..rungs).flat_map(rung).collect();
    let everything = [(0..2 * rungs).collect::<Vec<_>>()];
    assert_eq!(skeleton(&ladder, 3, false).blocks(), everything);
    assert_eq!(vertex_skeleton(&ladder, 3).blocks(), everything);
    // Opened, it holds together only across each inner rung.
    let opened = &ladder[..ladder.len() - 2];
    assert_eq!(skeleton(opened, 3, false).blocks().len(), rungs as usize - 2);
    assert!(vertex_skeleton(opened, 3).blocks().is_empty());
}

/// A grid of `width` rails, in which each cell has a diagonal and each edge is missing or led
/// through a further vertex, at random: nested cuts of every small size.
fn worn_strip(seed: u64, width: u32, length: u32) -> (u32, Vec<Pair>) {
    let (mut rng, mut n, mut stream) = (rng(seed), width * length, Vec::new());
    for u in 0..width * length {
        let across = (u + 1) % width != 0;
        let steps = [(width, 0.97), (1, f64::from(across)), (width + 1, 0.5 * f64::from(across))];
        for (step, chance) in steps {
            if u + step < width * length && rng.random_bool(chance) {
                if rng.random_bool(0.1) {
                    stream.extend([(u, n), (n, u + step)]);
                    n += 1;
                } else {
                    stream.push((u, u + step));
                }
            }
        }
    }
    stream.extend(pairs(&mut rng, n, seed as usize % 3));
    (n, stream)
}

#[test]
fn blocks_of_strips_match_brute_force_and_maximum_flows() {
    for seed in 0..120 {
        let (n, stream) = worn_strip(seed, 2 + seed as u32 % 2, 10);
        let edges = simple(&stream);
        let mut flows = FlowNetwork::new(n as usize, &Vec::from_iter(edges.iter().map(edge)));
        let paths: Vec<Vec<_>> =
            (0..n).map(|u| (0..n).map(|v| flows.max_flow(u, v)).collect()).collect();
        for k in 3..=4 {
            let joined = |paths: &Option<f64>| paths.is_none_or(|paths| paths >= f64::from(k));
            let together: Vec<_> =
                paths.iter().map(|row| row.iter().map(joined).collect()).collect();
            assert_eq!(skeleton(&stream, k, false).blocks(), maximal_sets(&together, 2), "{seed}");
            assert_eq!(vertex_skeleton(&stream, k).blocks(), vertex_blocks(n, &edges, k), "{seed}");
        }
    }
}

#[test]
fn a_long_ladder_falls_into_its_rungs_or_its_triangles() {
    let n = 10_000;
    let rails = (2..n).map(|v| (v - 2, v));
    let ladder: Vec<_> = rails.clone().chain((0..n).step_by(2).map(|v| (v, v + 1))).collect();
    let inner_rungs: Vec<_> = (2..n - 2).step_by(2).map(|v| [v, v + 1]).collect();
    assert_eq!(skeleton(&ladder, 3, false).blocks(), inner_rungs);
    let braced: Vec<_> = rails.chain((1..n).map(|v| (v - 1, v))).collect();
    let triangles: Vec<_> = (2..n).map(|v| [v - 2, v - 1, v]).collect();
    assert_eq!(vertex_skeleton(&braced, 3).blocks(), triangles);
}

#[test]
fn bridges_are_the_edges_whose_removal_splits_a_component() {
    for seed in 0..100 {
        let stream = pairs(&mut rng(seed), 40, 30 + seed as usize / 2);
        let edges = simple(&stream);
        let is_bridge = |bridge: &&Pair| {
            let mut sets = UnionFind::default();
            for (u, v) in edges.iter().filter(|edge| edge != bridge) {
                sets.union(*u, *v);
            }
            sets.union(bridge.0, bridge.1)
        };
        let expected = edges.iter().filter(is_bridge).map(edge).collect();
        assert_eq!(skeleton(&stream.repeat(9), 2, false).bridges(), Some(expected));
    }
}

#[test]
fn a_skeleton_keeps_every_cut_up_to_k_in_few_edges() {
    for (seed, k) in (0..40).zip((1..=8).cycle()) {
        let stream = beads(seed, 10, 6).repeat(12);
        let mut skeleton = skeleton(&stream, k, seed % 3 == 0);
        let kept: Vec<_> = skeleton.edges().iter().map(|edge| (edge.u, edge.v)).collect();
        let whole = if seed % 3 == 0 { stream } else { simple(&stream) };
        let capped = |edges, side| crossing(edges, side).min(k as usize);
        assert!((0..1 << 9).all(|side| capped(&kept, side) == capped(&whole, side)));
        assert!(kept.len() <= 9 * k as usize);
    }
    assert!(Skeleton::builder().k(0).build().is_err());
}
