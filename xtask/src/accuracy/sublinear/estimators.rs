use anyhow::Result;
use graphsketch::sublinear::question::Quantity;
use graphsketch::sublinear::{Builder, ComponentCount, Estimate, MstWeight, SmallComponentCount};
use graphsketch::{Edge, Feed, Profile, Seed, Update, WeightedUpdate};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::graphs::{N, churned, distinct, paths, random};
use super::{FAILURE_PROBABILITY, Trials};
use crate::row;
use crate::table::Table;

struct Results<'a> {
    trials: &'a mut Trials,
    table: Table,
}

/// A stream, its true answer, and what ε is a fraction of.
struct Case<'a, U> {
    graph: &'a str,
    updates: Vec<U>,
    truth: f64,
    unit: f64,
}

impl Results<'_> {
    fn add<Q>(&mut self, name: &str, builder: Builder<Q>, case: &Case<Q::Update>) -> Result<()>
    where
        Q: Quantity<Update: Sync>,
    {
        let (builder, &Case { graph, ref updates, truth, unit }) = (builder.vertices(N), case);
        let estimates = (0..self.trials.seeds).into_par_iter().map(|seed| {
            let mut estimator = builder.clone().seed(seed).build()?;
            estimator.feed(updates)?;
            Ok(estimator.estimate()?)
        });
        let estimates: Vec<Estimate> = estimates.collect::<Result<_>>()?;
        let built = builder.build()?;
        let errors = || estimates.iter().map(|estimate| (estimate.value - truth).abs() / unit);
        let far = errors().filter(|&error| error > built.epsilon()).count();
        let uncovered = estimates.iter().filter(|e| truth < e.low || e.high < truth).count();
        let width = estimates.iter().map(|e| e.high - e.low).sum::<f64>() / estimates.len() as f64;
        let what = format!("{name} on {graph}");
        self.table.push(row![
            name,
            built.epsilon(),
            built.sample_rate(),
            graph,
            self.trials.judge(&what, far, FAILURE_PROBABILITY),
            format!("{:.3}", errors().fold(0.0, f64::max)),
            self.trials.judge(&format!("the interval of {what}"), uncovered, FAILURE_PROBABILITY),
            format!("{:.3}", width / unit),
        ]);
        Ok(())
    }
}

pub(super) fn measure(trials: &mut Trials) -> Result<Table> {
    let columns =
        ["Estimator", "ε", "Rate", "Graph", "Within ε", "Worst error", "Covered", "Width"];
    let mut results = Results { trials, table: Table::new(columns) };
    let sparse = ("random, degree 1", random(N, N / 2));
    let pieces = |name, size| (name, paths(N, size));

    // The largest size that is counted has the most variance, and the next the most bias.
    let all = || ComponentCount::builder().epsilon(0.25);
    for (graph, edges) in [pieces("paths of 4", 4), pieces("paths of 5", 5), sparse.clone()] {
        results.add("components", all(), &counting(graph, &edges, N))?;
    }
    let case = counting(sparse.0, &sparse.1, N);
    results.add("components, chosen rate", all().sample_rate(0.05), &case)?;

    let small = || SmallComponentCount::builder().max_size(3).epsilon(0.05);
    for (graph, edges) in [pieces("paths of 3", 3), sparse] {
        results.add("small-components, up to 3", small(), &counting(graph, &edges, 3))?;
    }

    let case = counting("paths of 3", &paths(N, 3), 3);
    results.add("small-components, proven", small().profile(Profile::Proven), &case)?;

    let connected = distinct(paths(N, N).into_iter().chain(random(N, N / 4)));
    let drawn = |edge: Edge| 1 + Seed::new(edge.u.into()).derive(edge.v.into()).get() as u32 % 3;
    let case = weighing("path and chords, random weights", &connected, drawn);
    results.add("mst, W = 3", MstWeight::builder().max_weight(3).epsilon(0.5), &case)?;
    for (graph, run) in [("path, every 4th edge heavy", 4), ("path, every 5th edge heavy", 5)] {
        let case = weighing(graph, &paths(N, N), |edge| 1 + u32::from(edge.v % run == 0));
        results.add("mst, W = 2", MstWeight::builder().max_weight(2).epsilon(0.25), &case)?;
    }
    Ok(results.table)
}

/// The number of components of at most `max_size` vertices.
fn counting<'a>(graph: &'a str, edges: &[Edge], max_size: u32) -> Case<'a, Update> {
    let mut sets = UnionFind::new(N as usize);
    for edge in edges {
        sets.union(edge.u, edge.v);
    }
    let mut sizes = vec![0; N as usize];
    sets.into_labeling().into_iter().for_each(|root| sizes[root as usize] += 1);
    let truth = sizes.iter().filter(|size| (1..=max_size).contains(size)).count() as f64;
    Case { graph, updates: churned(N, edges), truth, unit: N.into() }
}

/// The weight of a minimum spanning tree, by Kruskal's algorithm.
fn weighing<'a>(
    graph: &'a str,
    edges: &[Edge],
    weight: impl Fn(Edge) -> u32,
) -> Case<'a, WeightedUpdate> {
    let (mut tree, mut sets) = (edges.to_vec(), UnionFind::new(N as usize));
    tree.sort_by_key(|&edge| weight(edge));
    tree.retain(|edge| sets.union(edge.u, edge.v));
    let truth = tree.iter().map(|&edge| f64::from(weight(edge))).sum();
    let weighted = churned(N, edges).into_iter().map(|u| u.weighted(weight(u.edge()).into()));
    Case { graph, updates: weighted.collect(), truth, unit: truth }
}
