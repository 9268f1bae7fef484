use anyhow::{Result, ensure};
use graphsketch::sublinear::question::Quantity;
use graphsketch::sublinear::{Builder, ComponentCount, Estimate, MstWeight, SmallComponentCount};
use graphsketch::{Edge, Feed, Profile, Seed, Update, WeightedUpdate};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::Trials;
use super::graphs::{N, churned, distinct, paths, random};
use crate::accuracy::promises::{EPSILONS, FAILURE_PROBABILITIES};
use crate::row;
use crate::table::Table;

struct Results<'a> {
    trials: &'a mut Trials,
    table: Table,
}

/// A stream, its true answer, and what ε is a fraction of.
struct Case<U> {
    graph: String,
    updates: Vec<U>,
    truth: f64,
    unit: f64,
}

impl Results<'_> {
    /// Judges every case at both failure probabilities, and adds a row of the worst figures for
    /// each.
    fn add<Q>(&mut self, name: &str, builder: Builder<Q>, cases: &[Case<Q::Update>]) -> Result<()>
    where
        Q: Quantity<Update: Sync>,
    {
        for failure in FAILURE_PROBABILITIES {
            let builder = builder.clone().vertices(N).failure_probability(failure);
            let built = builder.clone().build()?;
            ensure!(built.sample_rate() < 1.0, "{name} does not sample");
            let (mut far, mut uncovered, mut worst) = (0, 0, (0.0, ""));
            for &Case { ref graph, ref updates, truth, unit } in cases {
                let estimates = (0..self.trials.seeds).into_par_iter().map(|seed| {
                    let mut estimator = builder.clone().seed(seed).build()?;
                    estimator.feed(updates)?;
                    Ok(estimator.estimate()?)
                });
                let estimates: Vec<Estimate> = estimates.collect::<Result<_>>()?;
                let errors = || estimates.iter().map(|it| (it.value - truth).abs() / unit);
                let what = format!("{name} on {graph}");
                let misses = errors().filter(|&error| error > built.epsilon()).count();
                far = far.max(self.trials.judge(&what, misses, failure));
                let misses =
                    estimates.iter().filter(|it| truth < it.low || it.high < truth).count();
                let what = format!("the interval of {what}");
                uncovered = uncovered.max(self.trials.judge(&what, misses, failure));
                let error = errors().fold(0.0, f64::max);
                worst = if error > worst.0 { (error, graph) } else { worst };
            }
            self.table.push(row![
                name,
                built.epsilon(),
                failure,
                built.sample_rate(),
                far,
                uncovered,
                format!("{:.3}", worst.0),
                worst.1,
            ]);
        }
        Ok(())
    }
}

/// The largest size that is counted has the most variance, and the next the most bias. Which those
/// are depends on the rate, so all sizes are tried. No one answer is within ε of them all.
pub(super) fn measure(trials: &mut Trials) -> Result<Table> {
    let columns = ["Estimator", "ε", "δ", "Rate", "Missed", "Interval missed", "Worst error", "On"];
    let mut results = Results { trials, table: Table::new(columns) };
    let graphs = |largest, max_size| {
        let pieces = |size| counting(format!("paths of {size}"), &paths(N, size), max_size);
        let sparse = counting("random, degree 1".into(), &random(N, N / 2), max_size);
        (1..=largest).map(pieces).chain([sparse]).collect::<Vec<_>>()
    };
    let every = |run: u32| {
        let weight = |edge: Edge| 1 + u32::from(edge.v.is_multiple_of(run));
        weighing(format!("path, 1 edge in {run} heavy"), &paths(N, N), weight)
    };
    for (epsilon, largest) in EPSILONS.into_iter().zip([9, 4]) {
        results.add(
            "components",
            ComponentCount::builder().epsilon(epsilon),
            &graphs(largest, N),
        )?;
        let heavy: Vec<_> = (1..=largest).map(every).collect();
        results.add("mst, W = 2", MstWeight::builder().max_weight(2).epsilon(epsilon), &heavy)?;
    }
    let chosen = ComponentCount::builder().sample_rate(0.05);
    results.add("components, chosen rate", chosen, &graphs(3, N))?;

    let small = || SmallComponentCount::builder().max_size(3).epsilon(0.05);
    results.add("small-components, up to 3", small(), &graphs(4, 3))?;
    results.add(
        "small-components, proven",
        small().epsilon(0.1).profile(Profile::Proven),
        &graphs(3, 3)[2..3],
    )?;

    let connected = distinct(paths(N, N).into_iter().chain(random(N, N / 4)));
    let drawn = |edge: Edge| 1 + Seed::new(edge.u.into()).derive(edge.v.into()).get() as u32 % 3;
    let case = weighing("path and chords, random weights".into(), &connected, drawn);
    results.add("mst, W = 3", MstWeight::builder().max_weight(3).epsilon(0.5), &[case])?;
    Ok(results.table)
}

/// The number of components of at most `max_size` vertices.
fn counting(graph: String, edges: &[Edge], max_size: u32) -> Case<Update> {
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
fn weighing(graph: String, edges: &[Edge], weight: impl Fn(Edge) -> u32) -> Case<WeightedUpdate> {
    let (mut tree, mut sets) = (edges.to_vec(), UnionFind::new(N as usize));
    tree.sort_by_key(|&edge| weight(edge));
    tree.retain(|edge| sets.union(edge.u, edge.v));
    let truth = tree.iter().map(|&edge| f64::from(weight(edge))).sum();
    let weighted = churned(N, edges).into_iter().map(|u| u.weighted(weight(u.edge()).into()));
    Case { graph, updates: weighted.collect(), truth, unit: truth }
}
