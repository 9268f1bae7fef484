//! Saving and merging a vertex sketch from outside the crate.

use graphsketch_model::wire::Malformed;
use graphsketch_model::{Feed, Vertex};
use graphsketch_sketches::driver::Threads;
use graphsketch_sketches::saved::Reader;
use graphsketch_sketches::{Connectivity, CustomSketch, Error, VertexSketch};

/// The sum of what each vertex is sent, which may not pass a limit.
#[derive(Clone)]
struct Total(u64);

impl VertexSketch for Total {
    type Update = (Vertex, u64);
    type Entry = u64;
    type State = u64;

    fn route(&self, &(vertex, amount): &Self::Update, mut send: impl FnMut(Vertex, u64)) {
        send(vertex, amount);
    }
    fn apply(&self, _: Vertex, total: &mut u64, batch: &[u64]) {
        *total += batch.iter().sum::<u64>();
    }
    fn add(&self, _: Vertex, total: &mut u64, other: &u64) {
        *total += other;
    }
    fn validate(&self, _: Vertex, total: &u64) -> Result<(), Malformed> {
        if *total <= self.0 { Ok(()) } else { Err(Malformed("a total is too large")) }
    }
}

fn sketch(name: &str, seed: u32, updates: &[(Vertex, u64)]) -> CustomSketch<Total> {
    let settings = [("seed", seed.to_string())];
    let mut sketch = CustomSketch::new(name, &settings, Total(100), Threads::default()).unwrap();
    sketch.feed(updates).map(|()| sketch).unwrap()
}

fn saved(mut sketch: CustomSketch<Total>) -> Vec<u8> {
    let mut bytes = Vec::new();
    sketch.save(&mut bytes, b"notes").map(|()| bytes).unwrap()
}

#[test]
fn shards_add_up_to_the_bytes_of_the_whole() {
    let updates: Vec<_> = (0..60_000).map(|index| (index * 7 % 20_000, 3)).collect();
    let mut sum = sketch("total", 1, &updates[..100]);
    let file = saved(sketch("total", 1, &updates[100..40_000]));
    let reader = Reader::open(file.as_slice()).unwrap();
    assert_eq!(reader.header().attachment, b"notes");
    sum.merge_saved(reader).unwrap();
    sum.merge(&mut sketch("total", 1, &updates[40_000..])).unwrap();
    assert!(saved(sum) == saved(sketch("total", 1, &updates)));
}

#[test]
fn what_is_unlike_or_invalid_is_refused() {
    let refusal = |file: &[u8]| {
        Reader::open(file).and_then(|file| sketch("total", 1, &[]).merge_saved(file)).unwrap_err()
    };
    let file = saved(sketch("total", 2, &[]));
    assert_eq!(refusal(&file).to_string(), "the sketches differ in seed: 1 against 2");
    let (ours, theirs) = (Connectivity::load(file.as_slice()), saved(sketch("other", 1, &[])));
    for error in [ours.unwrap_err(), refusal(&theirs)] {
        assert!(matches!(error, Error::Incompatible { setting: "question", .. }), "{error}");
    }
    assert!(matches!(refusal(&saved(sketch("total", 1, &[(0, 101)]))), Error::Damaged(_)));
    let file = saved(sketch("total", 1, &[(0, 1)]));
    assert!((1..file.len()).all(|length| matches!(refusal(&file[..length]), Error::Damaged(_))));
}
