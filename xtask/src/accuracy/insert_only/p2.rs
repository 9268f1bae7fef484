//! How often the P2 estimate is within its error, and its interval holds the truth.

use anyhow::{Result, ensure};
use graphsketch::insert_only::TwoHopPairs;
use graphsketch::insert_only::p2::{Builder, Estimate};
use graphsketch::offline::Adjacency;
use graphsketch::workloads::Family;
use graphsketch::{ByteSize, Feed, Update};
use rayon::prelude::*;

use super::stream;
use crate::accuracy::promises::{EPSILONS, FAILURE_PROBABILITIES, Promises};
use crate::row;
use crate::table::Table;

/// The outcome of one setting over many seeds.
pub(super) struct Trials {
    pub(super) within_a_tenth: usize,
    pub(super) covered: usize,
    pub(super) median_rate: f64,
    most_bytes: u64,
}

pub(super) fn trials(
    builder: &Builder,
    updates: &[Update],
    truth: f64,
    seeds: u64,
) -> Result<Trials> {
    let run = |seed| {
        let (mut pairs, mut most_bytes) = (builder.clone().seed(seed).build()?, 0);
        for batch in updates.chunks(4096) {
            pairs.feed(batch)?;
            most_bytes = most_bytes.max(pairs.stats().state_bytes);
        }
        Ok((pairs.estimate(), most_bytes))
    };
    let runs: Vec<_> = (0..seeds).into_par_iter().map(run).collect::<Result<_>>()?;
    let (mut estimates, bytes): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
    estimates.sort_by(|a, b| a.sample_rate.total_cmp(&b.sample_rate));
    Ok(Trials {
        within_a_tenth: estimates
            .iter()
            .filter(|e| (e.value - truth).abs() <= truth / 10.0)
            .count(),
        covered: estimates.iter().filter(|e| (e.low..=e.high).contains(&truth)).count(),
        median_rate: estimates[estimates.len() / 2].sample_rate,
        most_bytes: bytes.into_iter().max().unwrap_or(0),
    })
}

pub(super) fn generated(seeds: u64) -> Result<()> {
    let growing = TwoHopPairs::builder().deletions(false);
    let rmat = stream(Family::Rmat { scale: 15, edges: 100_000 })?;
    let cliques = stream(Family::RingOfCliques { cliques: 100, size: 40 })?;
    let mut shrinking = rmat.clone();
    shrinking.extend(rmat[10_000..].iter().map(|update| Update::delete(update.u, update.v)));
    let mut table = new_table();
    for (name, updates, left, builder) in [
        ("R-MAT", &rmat, &rmat[..], growing.clone()),
        ("R-MAT, 64 KiB", &rmat, &rmat, growing.clone().memory(ByteSize::new(64 << 10))),
        ("Ring of cliques", &cliques, &cliques, growing.clone()),
        (
            "R-MAT, 90% deleted, 4 MiB",
            &shrinking,
            &rmat[..10_000],
            TwoHopPairs::builder().memory(ByteSize::mib(4)),
        ),
    ] {
        push(&mut table, name, updates, &trials(&builder, updates, exact(left), seeds)?);
    }
    let late_star = with_late_star(stream(Family::Gnp { vertices: 50_000, probability: 8e-5 })?);
    for (name, updates) in
        [("Few heavy vertices", few_heavy_vertices(16)), ("G(n, p), then a star", late_star)]
    {
        push(&mut table, name, &updates, &trials(&growing, &updates, exact(&updates), seeds)?);
    }
    table.print(&format!("P2 over {seeds} seeds"));
    Ok(())
}

/// Holds the estimate to its promise on its worst inputs: it misses ε only with a warning.
pub(super) fn worst(seeds: u64) -> Result<()> {
    let sparse = |vertices: u32, edges: u32| {
        let probability = 2.0 * f64::from(edges) / f64::from(vertices).powi(2);
        stream(Family::Gnp { vertices, probability })
    };
    let columns = ["Graph", "ε", "δ", "Missed", "Missed unwarned", "Warned", "Interval missed"];
    let (mut table, mut promises) = (Table::new(columns), Promises::default());
    for (epsilon, edges) in EPSILONS.into_iter().zip([200_000, 80_000]) {
        // The rate is chosen for a random graph, of which an eighth stays, and a hub.
        let (random, hub) =
            (sparse(edges * 5 / 8, edges)?, (2.0 * f64::from(edges).sqrt()) as u32 / 4);
        let (stays, goes) = random.split_at(random.len() / 8);
        let left: Vec<_> =
            (1..=hub).map(|leaf| Update::insert(0, leaf)).chain(stays.iter().copied()).collect();
        let deletions = goes.iter().map(|update| Update::delete(update.u, update.v));
        let shrinking: Vec<_> = left.iter().chain(goes).copied().chain(deletions).collect();
        let (heavy, late_star) = (few_heavy_vertices(11), with_late_star(sparse(20_000, 15_000)?));
        for (name, updates, left) in [
            ("Few heavy vertices", &heavy, &heavy),
            ("G(n, p), then a star", &late_star, &late_star),
            ("88% deleted, a hub kept", &shrinking, &left),
        ] {
            let truth = exact(left);
            for failure in FAILURE_PROBABILITIES {
                let builder = TwoHopPairs::builder().epsilon(epsilon).failure_probability(failure);
                let builder = builder.deletions(updates.len() > left.len());
                let runs = (0..seeds).into_par_iter().map(|seed| {
                    let mut pairs = builder.clone().seed(seed).build()?;
                    pairs.feed(updates)?;
                    Ok(pairs.estimate())
                });
                let runs: Vec<Estimate> = runs.collect::<Result<_>>()?;
                ensure!(runs.iter().all(|run| run.sample_rate < 1.0), "{name} is not sampled");
                let count =
                    |holds: &dyn Fn(&Estimate) -> bool| runs.iter().filter(|it| holds(it)).count();
                let misses = |run: &Estimate| (run.value - truth).abs() > epsilon * truth;
                let unwarned = count(&|run| misses(run) && !run.misses_epsilon);
                let uncovered = count(&|run| !(run.low..=run.high).contains(&truth));
                let what = format!("{name} at ε = {epsilon}");
                // A sample may hold none of the heavy vertices, and then cannot allow for them. The
                // manual excepts such graphs from the interval's promise, but not from that of ε.
                if updates != &heavy {
                    promises.judge(&format!("the interval of {what}"), uncovered, seeds, failure);
                }
                table.push(row![
                    name,
                    epsilon,
                    failure,
                    count(&misses),
                    promises.judge(&what, unwarned, seeds, failure),
                    count(&|run| run.misses_epsilon),
                    uncovered,
                ]);
            }
        }
    }
    table.print(&format!("P2 on its worst inputs, over {seeds} seeds"));
    promises.finish()
}

pub(super) fn large(seeds: u64) -> Result<()> {
    let mut table = new_table();
    for (name, family) in [
        ("G(100000, 0.00201)", Family::Gnp { vertices: 100_000, probability: 0.00201 }),
        ("G(1000000, 0.0000201)", Family::Gnp { vertices: 1_000_000, probability: 0.0000201 }),
    ] {
        let (builder, updates) = (TwoHopPairs::builder().deletions(false), stream(family)?);
        push(&mut table, name, &updates, &trials(&builder, &updates, exact(&updates), seeds)?);
    }
    table.print(&format!("P2 over {seeds} seeds, on ten million edges"));
    Ok(())
}

/// The tuned profile's worst case, where Lemma 2 of Ganguly and Saha is nearly tight: h vertices
/// are joined to 4h² middles with 4h leaves each, and so are in a quarter of all pairs.
fn few_heavy_vertices(h: u32) -> Vec<Update> {
    let middles = 4 * h * h;
    let of_middle = |middle: u32| {
        let leaves = (0..4 * h).map(move |leaf| h + middles + 4 * h * middle + leaf);
        (0..h).chain(leaves).map(move |end| Update::insert(h + middle, end))
    };
    (0..middles).flat_map(of_middle).collect()
}

/// The worst that the tuned rate allows for: a last star with three times the pairs before it.
fn with_late_star(mut updates: Vec<Update>) -> Vec<Update> {
    let leaves = (6.0 * exact(&updates)).sqrt() as u32;
    updates.extend((1..=leaves).map(|leaf| Update::insert(0, leaf)));
    updates
}

fn new_table() -> Table {
    Table::new(["Graph", "Updates", "Median rate", "Within 10%", "Interval holds", "Largest state"])
}

fn push(table: &mut Table, name: &str, updates: &[Update], trials: &Trials) {
    let Trials { within_a_tenth, covered, median_rate, most_bytes } = trials;
    let (rate, bytes) = (format!("{median_rate:.3}"), ByteSize::new(*most_bytes));
    table.push(row![name, updates.len(), rate, within_a_tenth, covered, bytes]);
}

/// By walking two steps from every vertex.
fn exact(insertions: &[Update]) -> f64 {
    let edges: Vec<_> = insertions.iter().map(|update| update.edge()).collect();
    let n = edges.iter().map(|edge| edge.v + 1).max().unwrap_or(0);
    let graph = Adjacency::new(n as usize, &edges);
    let (mut reached_by, mut ends) = (vec![u32::MAX; n as usize], 0u64);
    for u in 0..n {
        reached_by[u as usize] = u;
        for &middle in graph.neighbours(u) {
            for &v in graph.neighbours(middle) {
                ends += u64::from(std::mem::replace(&mut reached_by[v as usize], u) != u);
            }
        }
    }
    (ends / 2) as f64
}
