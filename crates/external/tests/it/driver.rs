//! The driver's contract, with a sketch that shows any entry that is lost or out of order.

use std::collections::BTreeMap;

use graphsketch_model::wire::Wire;
use graphsketch_model::{Seed, Vertex};
use graphsketch_sketches::VertexSketch;
use graphsketch_sketches::driver::{Backend, Driver, Groups, Threads, records};
use proptest::prelude::*;

use crate::devices::{Ram, assert_spilled, disk, sized};
use crate::streams::cases;

/// Keeps every entry, in order within each of so many chunks.
#[derive(Clone)]
struct Diary(u32);

impl VertexSketch for Diary {
    type Update = (Vertex, u32);
    type Entry = u32;
    type State = Vec<u32>;

    fn route(&self, &(vertex, entry): &Self::Update, mut send: impl FnMut(Vertex, u32)) {
        (0..entry % 4).for_each(|copy| send(vertex ^ copy, entry));
    }

    fn apply(&self, _: Vertex, state: &mut Vec<u32>, batch: &[u32]) {
        state.extend(batch);
    }

    fn add(&self, _: Vertex, state: &mut Vec<u32>, other: &Vec<u32>) {
        state.extend(other);
    }

    fn chunk(&self, _: Vertex, entry: &u32) -> u32 {
        entry / 4 % self.0
    }

    fn split(&self, vertex: Vertex, state: Vec<u32>) -> Vec<(u32, Vec<u32>)> {
        let mut chunks = BTreeMap::<_, Vec<_>>::new();
        state.iter().for_each(|e| chunks.entry(self.chunk(vertex, e)).or_default().push(*e));
        chunks.into_iter().collect()
    }

    fn bytes(&self, state: &Vec<u32>) -> usize {
        size_of_val(state) + size_of_val(state.as_slice())
    }
}

type Diaries = Box<dyn Driver<Diary>>;

/// Each vertex with its entries by chunk, and how many states were shown.
fn contents(driver: &mut Diaries, sketch: &Diary) -> (Vec<(Vertex, Vec<u32>)>, usize) {
    let (mut all, mut shown) = (Vec::<(Vertex, Vec<u32>)>::new(), 0);
    let take = |(vertex, state): (Vertex, Vec<u32>)| {
        match all.last_mut().filter(|last| last.0 == vertex) {
            Some(last) => last.1.extend(state),
            None => all.push((vertex, state)),
        }
        shown += 1;
        Ok(())
    };
    driver.each(|vertex, state| [(vertex, state.clone())], take).unwrap();
    all.iter_mut().for_each(|(v, state)| state.sort_by_key(|entry| sketch.chunk(*v, entry)));
    (all, shown)
}

/// For each group, its number and one checksum of its entries for each member with a state.
fn sums(driver: &mut Diaries, groups: &Groups) -> Vec<(u64, u32)> {
    let total = |entries: &[u32]| entries.iter().fold(0u32, |sum, &entry| sum.wrapping_add(entry));
    let mut all = Vec::new();
    let mut sink = records(|sum| {
        all.push(sum);
        Ok(())
    });
    let finish = |group, sum: Vec<u32>, out: &mut Vec<u8>| (group as u64, total(&sum)).write(out);
    driver.sum(groups, &|_, state, sum| sum.push(total(state)), &finish, &mut sink).unwrap();
    drop(sink);
    all
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn every_vertex_gets_its_entries_in_order(
        seed: u64,
        (kibibytes, block, threads) in prop::sample::select(vec![
            (24, 64, 0), (32, 100, 0), (64, 512, 0), (300, 1024, 0), (300, 1024, 2), (600, 4096, 1),
        ]),
        stride in prop::sample::select(vec![1u32, 5, 1 << 19]),
    ) {
        let disk = sized(kibibytes, block).io_threads(threads).device(Ram::default()).build()?;
        let sketch = Diary(1);
        let mut drivers = [disk.clone().drive(Diary(1))?, Threads::default().drive(Diary(1))?];
        let draw = |index: u64| Seed::new(seed).derive(index).get();
        // The largest vertex grows as the stream goes on.
        let update = |index: u64| {
            let vertex = draw(index) % (1000 + index / 10).min(8000);
            (vertex as u32 * stride, (draw(index) >> 32) as u32)
        };
        let mut next = 0;
        for step in 0..12 {
            let length = [1, 50, 40 * kibibytes.min(200)][step % 3];
            let updates: Vec<_> = (next..next + length).map(update).collect();
            next += length;
            for driver in &mut drivers {
                driver.feed(&updates)?;
                if step % 4 == 1 {
                    updates.iter().take(9).try_for_each(|&(v, entry)| driver.absorb(v, vec![entry]))?;
                }
            }
            if step % 6 == 5 {
                let mut groups = Groups::default();
                let vertices: Vec<_> = (0..4000).map(|v| v * 7 % 4001 * stride).collect();
                groups.push(vertices[..500].iter().copied());
                vertices[500..2000].chunks(3).for_each(|group| groups.push(group.to_vec()));
                vertices[2000..].iter().for_each(|&vertex| groups.push([vertex]));
                let [ours, theirs] = &mut drivers;
                prop_assert!(contents(ours, &sketch) == contents(theirs, &sketch));
                prop_assert!(sums(ours, &groups) == sums(theirs, &groups));
            }
        }
        assert_spilled(&disk);
    }
}

#[test]
fn a_state_larger_than_the_budget_is_kept_in_chunks() {
    let (disk, sketch) = (disk(32, 128), Diary(256));
    let mut drivers =
        [disk.clone().drive(Diary(256)).unwrap(), Threads::default().drive(Diary(256)).unwrap()];
    let updates: Vec<_> =
        (0..20_000).map(|i| (if i % 9 == 0 { i } else { 64 }, 4 * i + 1)).collect();
    for driver in &mut drivers {
        driver.feed(&updates[..15_000]).unwrap();
        driver.absorb(64, vec![8, 4, 1028]).unwrap();
        driver.feed(&updates[15_000..]).unwrap();
    }
    let [(ours, shown), (theirs, states)] = drivers.each_mut().map(|it| contents(it, &sketch));
    assert!(ours == theirs);
    assert_eq!(shown, states + 255);
    assert!(ours.iter().any(|(_, state)| 4 * state.len() as u64 > 2 * disk.memory().bytes()));
}

#[test]
fn a_state_that_cannot_be_split_is_refused_with_a_budget_that_would_do() {
    let updates = [(3, 1); 10];
    let fill = |kibibytes| {
        let mut driver = disk(kibibytes, 128).drive(Diary(1))?;
        driver.absorb(3, vec![1; 1000])?;
        driver.feed(&updates)?;
        driver.claim(0)
    };
    let error = fill(32).unwrap_err();
    let Some(graphsketch_external::Error::Memory { purpose, needed, .. }) =
        graphsketch_external::Error::within(&error)
    else {
        panic!("{error}");
    };
    assert_eq!(*purpose, graphsketch_external::Purpose::State);
    fill((needed.bytes() >> 10) + 1).unwrap();
}
