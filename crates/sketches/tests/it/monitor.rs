//! The monitor against a replay of the stream, at every query.

mod changes;
mod saved;

use std::collections::{BTreeMap, BTreeSet};

use graphsketch_model::{Edge, Feed, Guarantee, MAX_VERTICES, Update};
use graphsketch_sketches::monitor::{Monitor, MonitorBuilder};
use graphsketch_sketches::{Error, Method};
use proptest::prelude::*;

use crate::oracle;
use crate::streams::{self, dice};

/// A monitor and the exact graph, fed alike.
struct Twins {
    monitor: Monitor,
    counts: BTreeMap<Edge, i64>,
    vertices: u32,
}

impl Twins {
    fn new(vertices: u32, builder: MonitorBuilder) -> Self {
        let monitor = builder.vertices(vertices).build().unwrap();
        Self { monitor, counts: BTreeMap::new(), vertices }
    }

    fn try_update(&mut self, update: Update) -> Result<(), Error> {
        self.monitor.feed(&[update])?;
        let count = self.counts.entry(update.edge()).or_default();
        *count += update.op.sign();
        if *count == 0 {
            self.counts.remove(&update.edge());
        }
        Ok(())
    }

    fn insert(&mut self, u: u32, v: u32) {
        self.try_update(Update::insert(u, v)).unwrap();
    }

    fn delete(&mut self, u: u32, v: u32) {
        self.try_update(Update::delete(u, v)).unwrap();
    }

    fn count(&self, edge: Edge) -> i64 {
        self.counts.get(&edge).copied().unwrap_or(0)
    }

    /// Panics on a wrong answer, and passes on a refusal to answer.
    #[track_caller]
    fn check(&mut self, u: u32, v: u32) -> Result<(), Error> {
        let present = self.counts.iter().filter(|(_, count)| **count > 0);
        let truth = oracle::components(self.vertices, present.map(|(&edge, _)| edge));
        let components = *truth.iter().max().unwrap() as usize + 1;
        assert_eq!(self.monitor.connected(u, v)?, truth[u as usize] == truth[v as usize]);
        assert_eq!(self.monitor.component_count()?, components);
        let forest = self.monitor.forest()?;
        assert_eq!(forest.edges().len() + components, self.vertices as usize);
        assert!(forest.edges().iter().all(|&edge| self.count(edge) > 0));
        assert_eq!(oracle::components(self.vertices, forest.edges().iter().copied()), truth);
        Ok(())
    }

    /// Fills a few clusters, with repeats, loops and some edges between them, and empties them,
    /// twice over. Returns what each query came to.
    fn tides(&mut self, seed: u64, edges: u32, every: u32) -> Vec<Result<(), Error>> {
        let (mut roll, n) = (dice(seed), self.vertices);
        let (clusters, mut live, mut outcomes) = (1 + roll(3), Vec::new(), Vec::new());
        for step in 0..8 * edges {
            let rising = (step / (2 * edges)).is_multiple_of(2);
            if live.is_empty() || roll(4) < if rising { 3 } else { 1 } {
                let (u, v) = (roll(n), roll(n));
                let near = (v - v % clusters + u % clusters).min(n - 1);
                live.push((u, if roll(edges) < 2 { v } else { near }));
                self.insert(u, live[live.len() - 1].1);
            } else {
                let (u, v) = live.swap_remove(roll(live.len() as u32) as usize);
                self.delete(v, u);
            }
            if roll(every) == 0 {
                outcomes.push(self.check(roll(n), roll(n)));
            }
        }
        outcomes
    }
}

proptest! {
    #![proptest_config(streams::config(48))]

    #[test]
    fn agrees_at_every_query(
        seed: u64,
        vertices in 8u32..60,
        degree in 1u32..8,
        every in prop_oneof![Just(2u32), Just(20), Just(200)],
        method in streams::method(),
    ) {
        let mut twins = Twins::new(vertices, Monitor::builder().seed(seed).method(method));
        let outcomes = twins.tides(seed, vertices * degree, every);
        prop_assert!(outcomes.iter().all(Result::is_ok));
        twins.check(0, 1).unwrap();
        let sketched = twins.monitor.stats().sketched_vertices;
        prop_assert_eq!(sketched > 0, method == Method::Sketch);
    }
}

#[test]
fn dense_churn_is_decoded_from_sketches() {
    for seed in 0..3 {
        let mut twins = Twins::new(200, Monitor::builder().seed(seed).method(Method::Sketch));
        assert!(twins.tides(seed, 10_000, 400).iter().all(Result::is_ok));
        assert_eq!(twins.monitor.stats().sketched_vertices, 200);
        assert_eq!(twins.monitor.guarantee(), Guarantee::Verified);
    }
}

/// Hubs are sketched and their leaves listed, so most edges are tabled at one end only.
#[test]
fn hubs_that_lose_their_leaves() {
    for seed in 0..2 {
        let mut twins = Twins::new(streams::HUB_VERTICES, Monitor::builder().seed(seed));
        for (index, update) in (0..).zip(streams::hubs(seed)) {
            twins.try_update(update).unwrap();
            if index % 30_000 == 0 {
                twins.check(index % 59, 59).unwrap();
            }
        }
        twins.check(0, 1).unwrap();
        assert!((30..=60).contains(&twins.monitor.stats().sketched_vertices));
        assert_eq!(twins.monitor.guarantee(), Guarantee::Verified);
    }
}

/// Two sides of three hubs and 3000 leaves, whose only ties run from hub to hub. A tie is found
/// only if every edge inside a side cancels, though its leaf lists it and its hub tables it.
#[test]
fn edges_listed_at_one_end_cancel() {
    for seed in 0..3 {
        let mut twins = Twins::new(6006, Monitor::builder().seed(seed));
        for (hub, leaf) in (0..6).flat_map(|hub| (3..3003).map(move |leaf| (hub, leaf))) {
            twins.insert(hub, 2 * leaf + hub % 2);
        }
        let ties = [(0, 1), (2, 3), (4, 5), (0, 3), (2, 5), (4, 1)];
        ties.iter().for_each(|&(u, v)| twins.insert(u, v));
        for (u, v) in ties {
            twins.delete(u, v);
            twins.check(6, 7).unwrap();
        }
        assert!(twins.monitor.stats().sketched_vertices >= 4);
        assert_eq!(twins.monitor.component_count().unwrap(), 2);
    }
}

/// The sides are too large to be read, so checksums answer, and must follow every change.
#[test]
fn ties_between_large_sides_come_and_go() {
    for (seed, method) in [(0, Method::Hybrid), (1, Method::Sketch)] {
        let mut twins = Twins::new(900, Monitor::builder().seed(seed).method(method));
        let (mut roll, mut ties) = (dice(seed), Vec::new());
        for step in 0..12_150 {
            let side = 300 * roll(3);
            twins.insert(side + roll(300), side + roll(300));
            if step < 12_000 {
                continue;
            }
            if ties.len() > roll(4) as usize {
                let (u, v) = ties.swap_remove(roll(ties.len() as u32) as usize);
                twins.delete(u, v);
            } else {
                ties.push((roll(900), roll(900)));
                twins.insert(ties[ties.len() - 1].0, ties[ties.len() - 1].1);
            }
            twins.check(roll(900), roll(900)).unwrap();
        }
        assert_eq!(twins.monitor.guarantee(), Guarantee::Verified);
    }
}

/// Reading a side for each cut would take 10⁹ steps here.
#[test]
fn a_long_cycle_is_cut_again_and_again() {
    const LENGTH: u32 = 100_000;
    let (mut cycle, mut roll) = (Monitor::builder().build().unwrap(), dice(0));
    cycle.feed_from((0..LENGTH).map(|u| (u, (u + 1) % LENGTH))).unwrap();
    for _ in 0..10_000 {
        let cuts = BTreeSet::from([roll(LENGTH), roll(LENGTH)]);
        cuts.iter().for_each(|&u| cycle.delete(u, (u + 1) % LENGTH).unwrap());
        let (u, v) = (roll(LENGTH), roll(LENGTH));
        let arc = |vertex| cuts.range(..vertex).count() % cuts.len();
        assert_eq!(cycle.connected(u, v).unwrap(), arc(u) == arc(v));
        assert_eq!(cycle.component_count().unwrap(), cuts.len());
        cuts.iter().for_each(|&u| cycle.insert(u, (u + 1) % LENGTH).unwrap());
    }
    assert_eq!(cycle.guarantee(), Guarantee::Exact);
}

#[test]
fn tiny_sketches_are_undecided_within_their_bound_and_recover() {
    let (runs, rate) = (150, 0.2);
    let (mut undecided, mut recovered, mut last_undecided) = (0, 0, 0);
    for seed in 0..runs {
        let builder = Monitor::builder().seed(seed).method(Method::Sketch);
        let mut twins = Twins::new(24, builder.failure_probability(rate));
        let outcomes = twins.tides(seed, 150, 10);
        let failed = |outcome: &Result<(), Error>| match outcome {
            Ok(()) => false,
            Err(Error::Undecided { .. }) => true,
            Err(error) => panic!("{error}"),
        };
        undecided += outcomes.iter().filter(|outcome| failed(outcome)).count();
        recovered += outcomes.windows(2).filter(|two| failed(&two[0]) && !failed(&two[1])).count();
        // The queries of one run are not independent, so the bound is tested on one of each.
        last_undecided += usize::from(failed(&outcomes[outcomes.len() * 5 / 8]));
    }
    assert!(undecided > 0 && recovered > 0, "{undecided} undecided, {recovered} recovered");
    assert!(last_undecided <= oracle::allowed_failures(runs, rate));
}

#[test]
fn deleting_whatever_the_forest_holds_ends_undecided_but_never_wrong() {
    let mut twins = Twins::new(100, Monitor::builder().method(Method::Sketch));
    (0..50)
        .for_each(|u| (0..u).for_each(|v| (0..2).for_each(|s| twins.insert(2 * u + s, 2 * v + s))));
    (0..50).for_each(|u| (0..50).for_each(|v| twins.insert(2 * u, 2 * v + 1)));
    let error = loop {
        if let Err(error) = twins.check(0, 1) {
            break error;
        }
        let forest = twins.monitor.forest().unwrap();
        let tie = forest.edges().iter().find(|edge| edge.u % 2 != edge.v % 2);
        let tie = tie.expect("not all 2500 ties can be decoded");
        twins.delete(tie.u, tie.v);
    };
    assert!(matches!(error, Error::Undecided { sets: 2 }), "{error}");
}

#[test]
fn deletions_of_absent_edges_are_reported_or_harmless() {
    let (mut refused, mut reported, mut answered) = (0, 0, 0);
    for seed in 0..200 {
        let method = [Method::Hybrid, Method::Sketch][seed as usize % 2];
        let mut twins = Twins::new(7, Monitor::builder().seed(seed).method(method));
        let mut roll = dice(seed);
        for _ in 0..60 {
            let update = [Update::insert, Update::delete][roll(2) as usize](roll(7), roll(7));
            if twins.try_update(update).is_err() {
                assert_eq!(twins.count(update.edge()), 0);
                refused += 1;
            }
            match (roll(3) == 0).then(|| twins.check(roll(7), roll(7))) {
                Some(Err(Error::NegativeEdge { ends })) => {
                    assert!(twins.count(Edge::new(ends[0], ends[1])) < 0);
                    reported += 1;
                }
                Some(outcome) => answered += outcome.map(|()| 1).unwrap(),
                None => {}
            }
        }
    }
    assert!(refused > 0 && reported > 0 && answered > 0);
}

#[test]
fn a_refused_update_changes_nothing() {
    let mut graph = Monitor::builder().build().unwrap();
    let stream = [Update::insert(1, 2), Update::delete(9, 2), Update::insert(3, 4)];
    assert!(matches!(graph.feed(&stream), Err(Error::NegativeEdge { ends }) if ends == [2, 9]));
    assert!(matches!(graph.insert(5, MAX_VERTICES), Err(Error::VertexOutOfRange { .. })));
    assert_eq!((graph.updates(), graph.stats().vertices), (1, 2));
    assert!(Monitor::builder().failure_probability(0.0).build().is_err());
    assert!(Monitor::builder().vertices(3).build().unwrap().declare_vertices(4).is_err());
}

#[test]
fn huge_ids_and_declared_vertices_cost_nothing() {
    let mut graph = Monitor::builder().build().unwrap();
    graph.feed_from([(MAX_VERTICES - 1, 700), (700, 3), (5, 5)]).unwrap();
    assert_eq!(graph.component_count().unwrap(), 2);
    graph.declare_vertices(4).unwrap();
    assert_eq!(graph.component_count().unwrap(), 5);
    graph.declare_vertices(1 << 30).unwrap();
    graph.feed_from((1000..1200).map(|u| (u, 0))).unwrap();
    assert_eq!(graph.component_count().unwrap(), (1 << 30) + 1 - 202);
    assert!(graph.connected(3, MAX_VERTICES - 1).unwrap() && graph.connected(700, 3).unwrap());
    assert!(graph.connected(8, 8).unwrap() && !graph.connected(8, 9).unwrap());
    assert!(graph.stats().state_bytes < 100_000);
}
