//! How many passes are made, on graphs large enough for the table to have many shards.

use graphsketch_passes::Passes;
use graphsketch_passes::model::{ByteSize, Update, replay};

use crate::streams::Stream;

const SIDE: u32 = 150;
const N: u32 = SIDE * SIDE;

/// About the room that a large graph has by default, which is more than this one needs in all.
fn usual() -> Passes {
    Passes::new().memory(ByteSize::new(44 * u64::from(N)))
}

#[test]
fn a_path_and_a_grid_take_at_most_four_passes_whatever_the_churn() {
    let path: Vec<_> = (1..N).map(|v| (v - 1, v, 1.0)).collect();
    let across = path.iter().copied().filter(|(_, v, _)| v % SIDE != 0);
    let grid = across.chain((SIDE..N).map(|v| (v - SIDE, v, 1.0))).collect();
    for edges in [path, grid] {
        for churn in [0, 1, 2, 4, 8, 30] {
            let stream = Stream::leaving(N, edges.clone(), churn * N as usize, churn as u64);
            let found = usual().components(&mut stream.replay()).unwrap();
            assert_eq!(found.value.count(), 1);
            assert!(found.passes <= 4, "{} passes at churn {churn}", found.passes);
            assert!(found.passes > 1 || churn < 2);
        }
    }
}

#[test]
fn ordered_and_strided_ids_take_no_more_passes() {
    // Cliques of 30 in order of their ids, whose members are neighbours or far apart.
    for (step, stride) in [(30, 1), (1, N / 30)] {
        let clique = move |c| (0..30).flat_map(move |j| (0..j).map(move |i| (c, i, j)));
        let edge = move |(c, i, j)| (c * step + i * stride, c * step + j * stride);
        let mut stream = replay::from_fn(|| (0..N / 30).flat_map(clique).map(edge));
        let found = usual().components(&mut stream).unwrap();
        assert_eq!((found.value.count(), found.passes), (N as usize / 30, 2));
    }
}

#[test]
fn many_updates_of_one_edge_take_no_room() {
    let flaps = || (0..1_000_000).map(|i| [Update::insert(1, 2), Update::delete(2, 1)][i % 2]);
    let mut stream = replay::from_fn(|| flaps().chain([Update::insert(0, 1)]));
    let found = Passes::new().components(&mut stream).unwrap();
    assert_eq!((found.value.labels(), found.passes), (&[0, 0, 1][..], 1));
}

#[test]
fn threads_change_neither_the_answer_nor_the_passes() {
    let edges = (0..12 * N).map(|i| (i % N, (i * 7919 + i / N * 331) % N, f64::from(i % 97)));
    let stream = Stream::leaving(N + 1, edges.collect(), 3 * N as usize, 1);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let roomier = Passes::new().memory(ByteSize::mib(4));
        pool.install(|| {
            let components = usual().components(&mut stream.replay()).unwrap();
            let skeleton = roomier.skeleton(&mut stream.replay(), 2).unwrap();
            (components, skeleton, roomier.minimum_spanning_forest(&mut stream.replay()).unwrap())
        })
    };
    let alone = on(1);
    assert!(alone.0.passes > 1 && alone.1.passes > 1 && alone.2.passes > 1);
    assert!(on(5) == alone);
}
