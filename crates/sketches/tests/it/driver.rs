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

#[test]
fn entries_keep_their_order_when_the_buffers_are_applied_in_turns() {
    let mut driver = Threads::new(2).unwrap().drive(Log).unwrap();
    let (mut expected, mut backlogs) = (vec![Vec::new(); 5000], Vec::new());
    for seed in 0..60 {
        // Now and then a few vertices get everything, which outgrows the room guessed for them.
        let vertices = if seed % 7 == 6 { 3 } else { 5000 };
        let update = |i| (Hasher::new(seed).below(i, vertices) as u32, 1, i as u32 % 65_521);
        let updates: Vec<_> = (0..100_000).map(update).collect();
        driver.feed(&updates).unwrap();
        updates.iter().for_each(|&(vertex, _, entry)| expected[vertex as usize].push(entry));
        backlogs.push(driver.backlog());
    }
    // The buffers filled up, and were then never emptied all at once.
    let first_turn = backlogs.windows(2).position(|two| two[1] < two[0]).unwrap();
    assert!(backlogs[first_turn..].iter().all(|it| (0.5..1.0).contains(it)), "{backlogs:?}");
    let mut left = expected.iter();
    let check = |state: Vec<u32>| {
        assert!(Some(&state) == left.next());
        Ok(())
    };
    driver.each(|_, state| [state.clone()], check).unwrap();
    assert!(left.next().is_none());
}

/// The driver stores the short lists of plain edges itself. Whatever it does with them, a query
/// must see the very states that the sketch makes of each vertex's entries.
mod short_lists {
    use std::collections::BTreeSet;

    use graphsketch_model::wire::Wire;
    use graphsketch_model::{Feed, Update};
    use graphsketch_offline::UnionFind;
    use graphsketch_sketches::driver::{Driver, Groups, records};
    use graphsketch_sketches::edges::{Neighbourhood, PlainSketch};
    use graphsketch_sketches::{Connectivity, Error};

    use super::*;
    use crate::streams::dice;

    type States = BTreeMap<Vertex, Neighbourhood<u32, 4>>;

    /// Updates among the vertices `id(0..vertices)`, whose degrees run from one to thousands, with
    /// loops, repeats, and deletions both of earlier edges and of absent ones.
    fn stream(seed: u64, length: usize, vertices: u32, id: impl Fn(u32) -> Vertex) -> Vec<Update> {
        let (mut roll, mut updates) = (dice(seed), Vec::<Update>::new());
        while updates.len() < length {
            let reach = (vertices >> roll(16)).max(1);
            let (u, v) = (id(roll(reach)), id(roll(vertices)));
            let earlier = updates.get(roll(updates.len() as u32) as usize).copied();
            match (roll(40), earlier) {
                (0, _) => updates.push(Update::insert(v, v)),
                (1, _) => updates.push(Update::delete(u, v)),
                (2, _) => updates.extend([Update::insert(u, v); 3]),
                (3..6, Some(earlier)) => updates.push(earlier),
                (6..16, Some(earlier)) => updates.push(Update::delete(earlier.v, earlier.u)),
                _ => updates.push(Update::insert(u, v)),
            }
        }
        updates
    }

    fn apply(sketch: &PlainSketch, states: &mut States, updates: &[Update]) {
        for update in updates {
            sketch.route(update, |vertex, entry| {
                sketch.apply(vertex, states.entry(vertex).or_default(), &[entry]);
            });
        }
    }

    /// Also checks that most vertices had short lists, and some had tables.
    fn assert_same(graph: &mut Connectivity, expected: &mut States) -> Result<(), Error> {
        let stats = graph.stats()?;
        let (sketch, driver) = graph.parts();
        expected.values_mut().for_each(|state| sketch.tidy(state));
        let mut left = expected.iter();
        driver.each(
            |vertex, state| [(vertex, state.to_bytes())],
            |found| {
                assert_eq!(Some(found), left.next().map(|(&at, state)| (at, state.to_bytes())));
                Ok(())
            },
        )?;
        assert!(left.next().is_none());
        assert_eq!(
            stats.state_bytes,
            expected.values().map(|it| sketch.bytes(it) as u64).sum::<u64>()
        );
        assert!(stats.sketched_vertices > 0);
        let omitted = driver.plain_lists().entries();
        assert!(omitted as usize > expected.len(), "only {omitted} entries are in short lists");
        Ok(())
    }

    #[test]
    fn are_shown_as_the_states_that_they_stand_for() -> Result<(), Error> {
        // The largest id decides how entries are buffered and stored. It grows in each phase, which
        // has a long feed that rewrites all lists and a short one that moves a few.
        let mut graph = Connectivity::builder().threads(3).build()?;
        let (sketch, mut expected) = (*graph.parts().0, States::new());
        for (seed, largest) in (0..).zip([1 << 15, 1 << 19, 1 << 23, 1 << 24, (1 << 31) - 1]) {
            let id = |index: u32| if index % 97 == 96 { largest - index } else { index };
            for length in [70_000, 40_000, 300] {
                let updates = stream(seed << 32 | length as u64, length, 20_000, id);
                graph.feed(&updates)?;
                graph.parts().1.flush()?;
                apply(&sketch, &mut expected, &updates);
                if length < 70_000 {
                    assert_same(&mut graph, &mut expected)?;
                }
            }
        }
        Ok(())
    }

    #[test]
    fn are_promoted_at_the_same_entry_whatever_the_batches() -> Result<(), Error> {
        // Vertex v gets v entries and a loop, so the end of a short list is met from every side.
        let star = |hub: u32| (0..hub).map(move |leaf| (hub, 2000 + leaf)).chain([(hub, hub)]);
        let updates: Vec<_> = (240..270).chain([1900]).flat_map(star).map(Update::from).collect();
        for batch in [97, 255, 256, updates.len()] {
            let mut graph = Connectivity::builder().build()?;
            let (sketch, mut expected) = (*graph.parts().0, States::new());
            for updates in updates.chunks(batch) {
                graph.feed(updates)?;
                graph.stats()?;
            }
            apply(&sketch, &mut expected, &updates);
            assert_same(&mut graph, &mut expected)?;
        }
        Ok(())
    }

    #[test]
    fn merge_and_sum_as_states_do() -> Result<(), Error> {
        let mut graph = Connectivity::builder().build()?;
        let (sketch, mut expected) = (*graph.parts().0, States::new());
        for seed in 0..3 {
            let (updates, mut added) = (stream(seed, 60_000, 20_000, |id| id), States::new());
            let mut other = Connectivity::builder().build()?;
            other.feed(&updates)?;
            graph.merge(&mut other)?;
            apply(&sketch, &mut added, &updates);
            for (vertex, mut state) in added {
                sketch.tidy(&mut state);
                let add = |sum: &mut _| sketch.add(vertex, sum, &state);
                expected.entry(vertex).and_modify(add).or_insert(state);
            }
            let later = stream(!seed, 5000, 20_000, |id| id);
            graph.feed(&later)?;
            apply(&sketch, &mut expected, &later);
            assert_same(&mut graph, &mut expected)?;
        }
        let mut groups = Groups::default();
        (0..20_000).for_each(|vertex| groups.push([vertex]));
        let listed = |vertex| expected.get(&vertex).map_or(0, |state| state.listed() as u32);
        let mut found = Vec::new();
        let mut sink = records(|count: u32| {
            found.push(count);
            Ok(())
        });
        Driver::sum(
            graph.parts().1,
            &groups,
            &|_, state, sum| sum.clone_from(state),
            &|_, sum, out| (sum.listed() as u32).write(out),
            &mut sink,
        )?;
        drop(sink);
        assert!(found.into_iter().eq((0..20_000).map(listed)));
        Ok(())
    }

    /// Components are joined from these lists on all threads, and a forest from a scan in order.
    #[test]
    fn give_the_components_and_the_error_that_a_scan_does() -> Result<(), Error> {
        const VERTICES: u32 = 200_000;
        const LAST: u32 = 10 * VERTICES;
        for (seed, threads) in (0..).zip([1, 2, 5]) {
            // Many small components, a hub with a table, a repeated edge, and ids past the others:
            // some in the shards' arrays, and one beyond them.
            let mut roll = dice(seed);
            let mut edges = Vec::from_iter((0..90_000).map(|_| (roll(VERTICES), roll(VERTICES))));
            edges.extend((0..3000).map(|_| (7, roll(VERTICES))));
            edges.extend((0..2000).map(|_| (roll(VERTICES), LAST - 1 - roll(VERTICES))));
            edges.extend([(11, 12), (11, 12), (11, 12), (13, 1 << 30)]);
            let mut graph = Connectivity::builder().threads(threads).build()?;
            graph.feed(&Vec::from_iter(edges.iter().copied().map(Update::from)))?;
            let (stats, plain) = (graph.stats()?, graph.parts().1.plain_lists().vertices());
            assert!(stats.sketched_vertices == 1 && plain > 100_000);

            let mut exact = UnionFind::new(LAST as usize + 1);
            let index = |vertex: Vertex| vertex.min(LAST);
            edges.iter().for_each(|&(u, v)| _ = exact.union(index(u), index(v)));
            let roots = BTreeSet::from_iter(edges.iter().map(|edge| exact.find(index(edge.0))));
            let components = graph.components()?;
            assert_eq!(components.count(), roots.len());
            assert!(edges.iter().all(|&(u, v)| components.connected(u, v)));

            graph.feed(&[Update::delete(150_000, 150_001), Update::delete(90_000, 90_001)])?;
            let error = graph.components().map(drop).unwrap_err();
            assert!(matches!(error, Error::NegativeEdge { ends } if ends == [90_000, 90_001]));
        }
        Ok(())
    }

    #[test]
    fn a_long_feed_stops_at_its_first_bad_update() {
        for bad in [0, 1 << 15, 100_001, 281_071, 281_072, 299_999] {
            let mut updates: Vec<_> = (0..300_000).map(|v| Update::insert(v, v + 1)).collect();
            (updates[bad].v, updates[299_999].v) = (400_000, 400_001);
            let mut graph = Connectivity::builder().vertices(300_001).threads(2).build().unwrap();
            assert!(matches!(graph.feed(&updates), Err(Error::VertexOutOfRange { .. })));
            assert_eq!(graph.updates(), bad as u64);
            assert_eq!(graph.components().unwrap().largest(), bad + 1);
        }
    }
}
