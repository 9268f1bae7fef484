//! Every reported split and join, against components that are found afresh after each update.

use std::collections::BTreeMap;

use graphsketch_model::{Edge, Feed, Update};
use graphsketch_sketches::monitor::{Change, ChangeKind, Monitor};
use graphsketch_sketches::{Error, Method};
use proptest::prelude::*;

use crate::oracle;
use crate::streams::{self, dice};

type Told = (ChangeKind, u32, u32, usize, usize, Vec<u32>);

fn told(change: Change) -> Told {
    (change.kind, change.u, change.v, change.components, change.smaller, change.members)
}

/// The exact graph, and its vertices in order of first appearance.
#[derive(Default)]
struct Replay {
    counts: BTreeMap<Edge, i64>,
    named: Vec<u32>,
}

impl Replay {
    fn components(&self, vertices: u32) -> Vec<u32> {
        let present = self.counts.iter().filter(|(_, count)| **count > 0);
        oracle::components(vertices, present.map(|(&edge, _)| edge))
    }

    fn apply(&mut self, update @ Update { u, v, op }: Update, vertices: u32) -> Option<Told> {
        for end in [u, v] {
            self.named.extend((!self.named.contains(&end)).then_some(end));
        }
        let before = self.components(vertices);
        *self.counts.entry(update.edge()).or_default() += op.sign();
        let after = self.components(vertices);
        let [was, is] = [&before, &after].map(|labels| *labels.iter().max().unwrap() as usize + 1);
        let (kind, apart) = match is.cmp(&was) {
            std::cmp::Ordering::Equal => return None,
            std::cmp::Ordering::Less => (ChangeKind::Join, before),
            std::cmp::Ordering::Greater => (ChangeKind::Split, after),
        };
        let side = |end: u32| -> Vec<u32> {
            let with = |other: &u32| apart[*other as usize] == apart[end as usize];
            self.named.iter().copied().filter(with).collect()
        };
        let smaller = if side(u).len() < side(v).len() { side(u) } else { side(v) };
        Some((kind, u, v, is, smaller.len(), smaller.into_iter().take(Change::MEMBERS).collect()))
    }
}

proptest! {
    #![proptest_config(streams::config(32))]

    /// About as many edges as vertices, so that large sides come and go all the time.
    #[test]
    fn every_change_is_told(seed: u64, vertices in 4u32..90, method in streams::method()) {
        let builder = Monitor::builder().seed(seed).method(method).vertices(vertices);
        let (mut graph, mut replay) = (builder.build().unwrap(), Replay::default());
        let (mut roll, mut live, mut splits) = (dice(seed), Vec::new(), 0);
        for _ in 0..600 {
            let update = if roll(2 * vertices) >= live.len() as u32 {
                live.push((roll(vertices), roll(vertices)));
                Update::from(live[live.len() - 1])
            } else {
                let (u, v) = live.swap_remove(roll(live.len() as u32) as usize);
                if roll(2) == 0 { Update::delete(u, v) } else { Update::delete(v, u) }
            };
            let mut changes = Vec::new();
            graph.apply(update, |change| changes.push(told(change))).unwrap();
            splits += changes.iter().filter(|change| change.0 == ChangeKind::Split).count();
            prop_assert_eq!(changes, Vec::from_iter(replay.apply(update, vertices)));
        }
        prop_assert!(splits > 0);
    }
}

#[test]
fn deletions_that_were_only_fed_are_told_by_the_next_call() {
    let mut graph = Monitor::builder().build().unwrap();
    graph.feed_from([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 3), (0, 6), (6, 4)]).unwrap();
    let gone = [(0, 1), (2, 3), (3, 4), (0, 6)].map(|(u, v)| Update::delete(u, v));
    graph.feed(&gone).unwrap();
    let mut changes = Vec::new();
    graph.apply(Update::insert(0, 2), |change| changes.push(told(change))).unwrap();
    let (split, join) = (ChangeKind::Split, ChangeKind::Join);
    let expected = [
        (split, 0, 1, 2, 1, vec![0]),
        (split, 2, 3, 3, 2, vec![1, 2]),
        (join, 0, 2, 2, 1, vec![0]),
    ];
    assert_eq!(changes, expected);
}

/// Vertex 0 hangs from a clique by pairs of edges, some of which the smallest sketches cannot part.
#[test]
fn a_split_after_an_undecided_repair_is_told_once() {
    let pairs = || (2..30).flat_map(|a| (1..a).map(move |b| (a, b)));
    let mut undecided = 0;
    for seed in 0..20 {
        let builder = Monitor::builder().seed(seed).method(Method::Sketch).vertices(30);
        let mut graph = builder.failure_probability(0.99).build().unwrap();
        graph.feed_from(pairs()).unwrap();
        for (a, b) in pairs() {
            let mut kinds = Vec::new();
            let rounds = [Update::insert, Update::delete].map(|op| [1, a, b].map(|v| op(0, v)));
            for update in rounds.concat() {
                match graph.apply(update, |change| kinds.push((change.kind, change.members))) {
                    Err(Error::Undecided { .. }) => undecided += 1,
                    outcome => outcome.unwrap(),
                }
            }
            assert_eq!(kinds, [(ChangeKind::Join, vec![0]), (ChangeKind::Split, vec![0])]);
        }
    }
    assert!(undecided > 0);
}
