//! Monitors that were saved and loaded, or started from a sketch, go on as if nothing had happened.

use graphsketch_model::{Feed, Guarantee, MAX_VERTICES, Profile, SpanningEdges, Update};
use graphsketch_sketches::monitor::Monitor;
use graphsketch_sketches::saved::Reader;
use graphsketch_sketches::{Connectivity, Error, Method};
use proptest::prelude::*;

use super::Twins;
use crate::streams::{self, dice};

fn saved(monitor: &mut Monitor) -> Vec<u8> {
    let mut file = Vec::new();
    monitor.save(&mut file, b"mine").unwrap();
    file
}

fn load(file: &[u8]) -> Result<Monitor, Error> {
    Monitor::load(Reader::open(file)?)
}

impl Twins {
    /// Replaces the monitor by one that starts from a sketch of the same graph.
    fn restart_from_sketch(&mut self) {
        let settings = *self.monitor.settings();
        let builder = Connectivity::builder().seed(settings.seed).method(settings.method);
        let mut sketch = builder.vertices(self.vertices).build().unwrap();
        let copies = self.counts.iter().flat_map(|(e, &n)| (0..n).map(|_| (e.u, e.v)));
        sketch.feed_from(copies).unwrap();
        self.monitor = Monitor::from_sketch(&mut sketch).unwrap();
        assert_eq!(self.monitor.updates(), sketch.updates());
    }
}

proptest! {
    #![proptest_config(streams::config(16))]

    /// Most saves find broken links that no query has repaired.
    #[test]
    fn answers_survive_restarts(seed: u64, vertices in 8u32..50, method in streams::method()) {
        let mut twins = Twins::new(vertices, Monitor::builder().seed(seed).method(method));
        let (mut roll, mut live) = (dice(seed), Vec::new());
        for step in 0..500 {
            if roll(3 * vertices) >= live.len() as u32 {
                live.push((roll(vertices), roll(vertices)));
                twins.try_update(live[live.len() - 1].into()).unwrap();
            } else {
                let (u, v) = live.swap_remove(roll(live.len() as u32) as usize);
                twins.delete(u, v);
            }
            if step % 200 == 100 {
                twins.restart_from_sketch();
            } else if roll(20) == 0 {
                let file = saved(&mut twins.monitor);
                let loaded = load(&file).unwrap();
                prop_assert_eq!(loaded.stats(), twins.monitor.stats());
                prop_assert_eq!(loaded.guarantee(), twins.monitor.guarantee());
                twins.monitor = loaded;
                prop_assert_eq!(saved(&mut twins.monitor), file);
            }
            if roll(10) == 0 {
                twins.check(roll(vertices), roll(vertices)).unwrap();
            }
        }
    }
}

/// The sides are too large to be read, so the answers come from checksums, which a sketch lacks
/// and a saved monitor keeps, and from kept sums.
#[test]
fn ties_between_large_sides_are_followed_across_restarts() {
    for (seed, method) in [(0, Method::Hybrid), (1, Method::Sketch)] {
        let mut twins = Twins::new(1200, Monitor::builder().seed(seed).method(method));
        let (mut roll, mut ties) = (dice(seed), Vec::new());
        for side in (0..20_000).map(|step| step % 2 * 600) {
            twins.insert(side + roll(600), side + roll(600));
        }
        for step in 0..90 {
            match step {
                20 | 70 => twins.monitor = load(&saved(&mut twins.monitor)).unwrap(),
                40 => twins.restart_from_sketch(),
                _ => {}
            }
            if ties.len() > roll(3) as usize {
                let (u, v) = ties.remove(0);
                twins.delete(u, v);
            } else {
                ties.push((roll(600), 600 + roll(600)));
                twins.try_update(ties[ties.len() - 1].into()).unwrap();
            }
            twins.insert(roll(600), roll(600));
            twins.check(0, 600).unwrap();
        }
        assert_eq!(twins.monitor.stats().sketched_vertices > 0, method == Method::Sketch);
        assert_eq!(twins.monitor.guarantee(), Guarantee::Verified);
    }
}

#[test]
fn a_sketch_with_huge_ids_starts_a_small_monitor() {
    let mut sketch = Connectivity::builder().build().unwrap();
    sketch.feed_from([(MAX_VERTICES - 1, 700), (700, 3), (3, MAX_VERTICES - 1), (9, 9)]).unwrap();
    sketch.declare_vertices(2).unwrap();
    let mut graph = Monitor::from_sketch(&mut sketch).unwrap();
    graph.feed(&[Update::delete(3, 700)]).unwrap();
    assert_eq!((graph.component_count().unwrap(), graph.guarantee()), (4, Guarantee::Exact));
    assert_eq!([1, 2, 9].map(|vertex| graph.contains(vertex)), [true, false, true]);
    assert!(graph.stats().state_bytes < 10_000);
}

#[test]
fn what_is_no_monitor_is_refused() {
    let mut graph = Monitor::builder().build().unwrap();
    graph.feed_from([(0, 1), (1, 2), (2, 0)]).unwrap();
    let file = saved(&mut graph);
    for place in 0..file.len() {
        let mut changed = file.clone();
        changed[place] ^= 1;
        assert!(load(&changed).is_err() && load(&file[..place]).is_err(), "{place}");
    }
    assert!(matches!(Connectivity::load(file.as_slice()), Err(Error::Incompatible { .. })));

    let mut proven = Connectivity::builder().profile(Profile::Proven).build().unwrap();
    assert!(matches!(Monitor::from_sketch(&mut proven), Err(Error::Parameter(_))));
    let mut sketch = Vec::new();
    proven.save(&mut sketch, b"").unwrap();
    assert!(matches!(load(&sketch), Err(Error::Incompatible { setting: "question", .. })));
}

#[test]
fn a_monitor_and_its_sketch_read_alike_through_the_shared_traits() {
    fn read(graph: &mut impl SpanningEdges) -> (usize, Vec<(u32, u32)>, usize) {
        let (mut components, mut edges) = (Vec::new(), 0);
        graph.visit_components(|vertex, number| components.push((vertex, number))).unwrap();
        graph.visit_forest(|_| edges += 1).unwrap();
        (graph.component_count().unwrap(), components, edges)
    }
    let (mut sketch, mut roll) = (Connectivity::builder().build().unwrap(), dice(0));
    sketch.declare_vertices(20).unwrap();
    let mut graph = Monitor::from_sketch(&mut sketch).unwrap();
    let mut updates: Vec<_> = (0..40).map(|_| Update::insert(roll(60), roll(60))).collect();
    updates.extend(updates.clone().iter().step_by(3).map(|it| Update::delete(it.u, it.v)));
    sketch.feed(&updates).and(graph.feed(&updates)).unwrap();
    assert_eq!(read(&mut graph), read(&mut sketch));
}
