//! The in-memory driver against a map of lists, with a sketch that keeps every entry.

use std::collections::BTreeMap;

use graphsketch_model::Vertex;
use graphsketch_primitives::Hasher;
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::driver::{Backend, Threads};

/// An update (first, copies, entry) sends the entry to so many vertices from `first` on.
#[derive(Clone)]
struct Log;

impl VertexSketch for Log {
    type Update = (Vertex, u32, u32);
    type Entry = u32;
    type State = Vec<u32>;

    fn route(&self, &(first, copies, entry): &Self::Update, mut send: impl FnMut(Vertex, u32)) {
        (first..first + copies).for_each(|vertex| send(vertex, entry));
    }
    fn apply(&self, _: Vertex, state: &mut Vec<u32>, batch: &[u32]) {
        state.extend_from_slice(batch);
    }
    fn add(&self, _: Vertex, state: &mut Vec<u32>, other: &Vec<u32>) {
        state.extend_from_slice(other);
    }
    fn pack(entry: u32) -> u32 {
        entry
    }
    fn unpack(number: u32) -> Option<u32> {
        Some(number)
    }
}

#[test]
fn each_vertex_gets_its_entries_in_stream_order() {
    // Each phase is a little longer than a block, and differs in what keeps it from being packed.
    // (vertices, entries, most copies)
    let phases: [(u64, u64, u64); 7] = [
        (1000, 1 << 21, 3),
        (1 << 19, 1 << 21, 1),
        (1000, (1 << 21) + 200, 2),
        (1000, 100, 18),
        (1000, 100, 0),
        (1 << 31, 100, 1),
        (1, 100, 1),
    ];
    // Without the huge ids every shard is sorted by counting, and with them by comparing.
    for largest in [1 << 19, 1 << 31] {
        let mut driver = Threads::new(3).unwrap().drive(Log).unwrap();
        let mut expected = BTreeMap::<Vertex, Vec<u32>>::new();
        for (seed, &(vertices, entries, copies)) in (0..).zip(&phases) {
            let below = |index: u64, bound| Hasher::new(seed).below(index, bound) as u32;
            let update = |i: u64| {
                let first = below(3 * i, vertices.min(largest));
                (first, below(3 * i + 1, copies + 1), below(3 * i + 2, entries))
            };
            let updates: Vec<_> = (0..40_000).map(update).collect();
            driver.feed(&updates).unwrap();
            for update in &updates {
                Log.route(update, |vertex, entry| expected.entry(vertex).or_default().push(entry));
            }
        }
        let mut found = Vec::new();
        let take = |item| {
            found.push(item);
            Ok(())
        };
        driver.each(|vertex, state| [(vertex, state.clone())], take).unwrap();
        assert!(found.into_iter().eq(expected), "ids below {largest}");
    }
}
