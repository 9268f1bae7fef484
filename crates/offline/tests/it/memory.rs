//! The bounds of `memory` against an allocator that counts for each thread.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use graphsketch_model::{Edge, WeightedEdge};
use graphsketch_offline::{densest_by_peeling, densest_subgraph, memory, minimum_cut};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::graphs::regular_blocks;

struct Counting;

thread_local! {
    /// The bytes allocated, and the most that they have been.
    static BYTES: Cell<(i64, i64)> = const { Cell::new((0, 0)) };
}

fn count(bytes: i64) {
    let (live, peak) = BYTES.get();
    BYTES.set((live + bytes, peak.max(live + bytes)));
}

#[allow(unsafe_code)]
// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as i64);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as i64);
        // SAFETY: the caller's promise.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as i64));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as i64 - layout.size() as i64);
        // SAFETY: the caller's promise.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn peak<T>(work: impl FnOnce() -> T) -> u64 {
    BYTES.set((0, 0));
    std::hint::black_box(work());
    BYTES.get().1 as u64
}

/// Graphs on `n` vertices that stall contraction, need preflows, have a hub, or contract in steps.
fn graphs(n: u32, rng: &mut Pcg64) -> Vec<Vec<(u32, u32)>> {
    let ring = |step: u32| (0..n).map(move |v| (v, (v + step) % n));
    let tube = (0..n).map(|v| (v, v - v % 4 + (v + 1) % 4)).chain(ring(4));
    let wheel = ring(1).chain((1..n).map(|v| (0, v)));
    let dense = (0..40).flat_map(|_| ring(rng.random_range(1..n))).collect();
    let mut graphs = vec![ring(1).collect(), tube.collect(), wheel.collect(), dense];
    graphs.push(ring(1).chain(ring(50)).collect());
    graphs.push((1..n).map(|v| (0, v)).collect());
    graphs.extend((0..4).map(|_| regular_blocks(n, rng)));
    graphs
}

#[test]
fn each_bound_holds_and_some_graph_takes_two_thirds_of_it() {
    let (n, rng) = (2052, &mut Pcg64::seed_from_u64(1));
    let mut closest = [0f64; 4];
    for (index, pairs) in graphs(n, rng).into_iter().enumerate() {
        let edges: Vec<_> = pairs.iter().map(|&(u, v)| Edge::new(u, v)).collect();
        let mut weighted = |weight: fn(&mut Pcg64) -> f64| -> Vec<WeightedEdge> {
            edges.iter().map(|edge| edge.weighted(weight(rng))).collect()
        };
        let counts = weighted(|rng| rng.random_range(100..102).into());
        let reals = weighted(|rng| rng.random_range(1.0..1.01));
        let (size, n, m) = (n as usize, n.into(), edges.len() as u64);
        for (kind, used, bound) in [
            (0, peak(|| minimum_cut(size, &edges)), memory::minimum_cut(n, m, true)),
            (0, peak(|| minimum_cut(size, &counts)), memory::minimum_cut(n, m, true)),
            (1, peak(|| minimum_cut(size, &reals)), memory::minimum_cut(n, m, false)),
            (2, peak(|| densest_by_peeling(size, &edges)), memory::densest_by_peeling(n, m)),
            (3, peak(|| densest_subgraph(size, &edges)), memory::densest_subgraph(n, m)),
        ] {
            assert!(used <= bound, "bound {kind} on graph {index}: {used} bytes, above {bound}");
            closest[kind] = closest[kind].max(used as f64 / bound as f64);
        }
    }
    assert!(closest.iter().all(|&share| share > 2.0 / 3.0), "{closest:?}");
}
