//! Checks the answers on public graphs against a table of true ones.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use graphsketch::formats::{Columns, Format, Input, Reader};
use graphsketch::insert_only::{
    MinimumSpanningForest, Skeleton, TwoHopPairs, Window, WindowConnectivity, WindowMatching,
};
use graphsketch::offline::{UnionFind, minimum_cut_below};
use graphsketch::{Edge, Feed, Op, Update};
use petgraph::algo::maximum_matching;
use petgraph::graph::UnGraph;

use super::p2::trials;
use crate::row;
use crate::table::Table;

/// The file of the corpus whose third column is a time.
const MESSAGES: &str = "CollegeMsg.txt";

pub(super) fn run(folder: &Path, seeds: u64) -> Result<()> {
    let truth = fs::read_to_string(folder.join("truth.tsv")).context("cannot read truth.tsv")?;
    let mut lines = truth.lines().map(|line| line.split('\t'));
    let header = lines.next().context("truth.tsv is empty")?;
    let columns = [
        "File",
        "Forest",
        "Bridges",
        "P2 within 10%",
        "Sampled: rate",
        "within 10%",
        "interval holds",
    ];
    let (mut table, mut wrong) = (Table::new(columns), 0);
    for line in lines {
        let truth: HashMap<_, _> = header.clone().zip(line).collect();
        let field = |name: &str| truth.get(name).copied().with_context(|| format!("no {name}"));
        let weight = field("mst_weight")?.parse::<f64>().ok();
        let (mut updates, weights) =
            read(&folder.join(field("file")?), field("flags")?, weight.is_some())?;
        match field("view")?.split(' ').collect::<Vec<_>>()[..] {
            ["after", "first", lines, ..] => updates.truncate(lines.parse()?),
            ["all", "insertions,", ..] => updates.retain(|update| update.op == Op::Insert),
            _ => {}
        }
        let growing = updates.iter().all(|update| update.op == Op::Insert);
        let forest = weight.map(|weight| forest_weighs(&updates, &weights, weight)).transpose()?;
        let bridges = field("bridges")?.parse()?;
        let bridges = growing.then(|| has_bridges(&updates, bridges)).transpose()?;
        let p2 = field("p2")?.parse()?;
        let default = trials(&TwoHopPairs::builder(), &updates, p2, seeds)?;
        // Allowing for deletions, graphs of this size are kept whole, so try the sample as well.
        let sampled = trials(&TwoHopPairs::builder().deletions(!growing), &updates, p2, seeds)?;
        wrong += [forest, bridges].iter().filter(|&&right| right == Some(false)).count();
        wrong += [&default, &sampled]
            .iter()
            .filter(|t| 10 * t.within_a_tenth < 9 * seeds as usize)
            .count();
        let [forest, bridges] = [forest, bridges].map(|right| match right {
            Some(true) => "right",
            Some(false) => "WRONG",
            None => "",
        });
        let (rate, close) = (format!("{:.2}", sampled.median_rate), sampled.within_a_tenth);
        table.push(row![
            field("file")?,
            forest,
            bridges,
            default.within_a_tenth,
            rate,
            close,
            sampled.covered
        ]);
    }
    table.print(&format!("Public graphs, P2 over {seeds} seeds"));
    ensure!(wrong == 0, "{wrong} checks failed");
    Ok(())
}

/// A file's updates and weights. A hyperedge becomes a clique.
fn read(path: &Path, flags: &str, weighted: bool) -> Result<(Vec<Update>, Vec<f64>)> {
    let mut builder = Reader::builder().weights(weighted).cliques(true);
    match flags.split_once(' ') {
        Some(("--format", name)) => builder = builder.format(name.parse::<Format>()?),
        Some(("--columns", list)) => builder = builder.columns(list.parse::<Columns>()?),
        _ => ensure!(flags.is_empty(), "unknown flags: {flags}"),
    }
    let (mut reader, mut updates, mut weights) =
        (builder.open([Input::path(path)])?, vec![], vec![]);
    while let Some(batch) = reader.next_batch()? {
        updates.extend_from_slice(batch.updates());
        weights.extend_from_slice(batch.weights());
    }
    Ok((updates, weights))
}

fn forest_weighs(updates: &[Update], weights: &[f64], truth: f64) -> Result<bool> {
    let mut forest = MinimumSpanningForest::builder().build()?;
    forest
        .feed_from(updates.iter().zip(weights).map(|(update, &weight)| update.weighted(weight)))?;
    Ok((forest.weight() - truth).abs() <= 1e-9 * truth)
}

fn has_bridges(updates: &[Update], truth: usize) -> Result<bool> {
    let mut skeleton = Skeleton::builder().k(2).build()?;
    skeleton.feed(updates)?;
    Ok(skeleton.bridges().is_some_and(|bridges| bridges.len() == truth))
}

/// Compares both window algorithms with the window itself, recomputed from scratch.
pub(super) fn replay(folder: &Path) -> Result<()> {
    /// A largest matching is slow to find, so only one window in this many gets one.
    const MATCH_EVERY: usize = 100;
    let mut reader = Reader::builder().times(true).open([Input::path(folder.join(MESSAGES))])?;
    let mut events = Vec::new();
    while let Some(batch) = reader.next_batch()? {
        events.extend(batch.updates().iter().map(|u| u.edge()).zip(batch.times().iter().copied()));
    }
    let mut table = Table::new(["Window", "Positions right", "Largest matching / found, at worst"]);
    for (name, window) in
        [("--last 2000", Window::Last(2000)), ("--span 7d", Window::Span(604_800.0))]
    {
        let mut connectivity = WindowConnectivity::builder(window).k(2).build()?;
        let mut matching = WindowMatching::builder(window).build()?;
        let (mut n, mut worst) = (0, 1f64);
        for (last, &(edge, now)) in events.iter().enumerate() {
            connectivity.insert_at(edge.u, edge.v, now)?;
            matching.insert_at(edge.u, edge.v, now)?;
            n = n.max(edge.v as usize + 1);
            let first = match window {
                Window::Last(length) => (last + 1).saturating_sub(length as usize),
                Window::Span(span) => events.partition_point(|&(_, time)| time <= now - span),
                _ => bail!("{name} cannot be replayed"),
            };
            let inside = || events[first..=last].iter().map(|&(edge, _)| edge);
            let mut sets = UnionFind::new(n);
            inside().for_each(|edge| _ = sets.union(edge.u, edge.v));
            let connected =
                sets.sets() == 1 && minimum_cut_below(n, &simple(inside()), 2.0).is_none();
            let found = (connectivity.components(), connectivity.is_k_connected());
            ensure!(
                found == (sets.sets(), connected),
                "{name} is wrong after {} updates",
                last + 1
            );
            if last % MATCH_EVERY == 0 {
                let edges = simple(inside());
                ensure!(matching.matching().iter().all(|edge| edges.binary_search(edge).is_ok()));
                let graph =
                    UnGraph::<(), ()>::from_edges(edges.iter().map(|edge| (edge.u, edge.v)));
                let largest = maximum_matching(&graph).len();
                ensure!(largest <= matching.upper_bound());
                worst = worst.max(largest as f64 / matching.matching().len() as f64);
            }
        }
        table.push(row![name, events.len(), format!("{worst:.2}")]);
    }
    table.print(&format!("Windows on {MESSAGES}"));
    Ok(())
}

fn simple(edges: impl Iterator<Item = Edge>) -> Vec<Edge> {
    let mut edges: Vec<_> = edges.filter(|edge| edge.u != edge.v).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}
