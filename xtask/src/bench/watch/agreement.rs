//! Every line that `watch` prints, against a union-find that is rebuilt whenever an edge goes.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use ahash::AHashMap;
use anyhow::{Context, Result, ensure};
use graphsketch::{Edge, Op, Update};
use petgraph::unionfind::UnionFind;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;

use crate::table::Table;
use crate::{process, project, row};

pub(super) fn run(graphs: Option<&Path>) -> Result<()> {
    let mut streams = vec![("dense churn", dense_churn())];
    streams.extend(super::streams::recorded(graphs)?);
    let mut table = Table::new(["Stream", "Method", "Sketched vertices", "Answers, all right"]);
    for (name, (vertices, updates)) in streams {
        let file = tempfile::NamedTempFile::new()?;
        let expected = write_script(file.as_file(), vertices, &updates)?;
        for method in ["hybrid", "sketch"] {
            let flags = format!("--every 1 --json --vertices {vertices} --method {method}");
            let mut command = project::graphsketch(&format!("watch {flags}"))?;
            let output = process::measure(command.arg(file.path()))?.stdout;
            ensure!(output.lines().count() == expected.len(), "{name}: lines are missing");
            let mut line = Value::Null;
            for (text, (field, truth)) in output.lines().zip(&expected) {
                line = text.parse()?;
                ensure!(line[field] == *truth, "{name}, {method}: {field} is {truth} at {text}");
            }
            let sketched = line["stats"]["sketched_vertices"].as_u64().context("no stats")?;
            ensure!(method == "hybrid" || sketched > 0, "{name}: no vertex was sketched");
            table.push(row![name, method, sketched, expected.len()]);
        }
    }
    table.print("watch against an exact algorithm, with two queries after every update");
    Ok(())
}

/// Two blocks with a few ties fill to a density of one half, and empty again in random order.
fn dense_churn() -> (u32, Vec<Update>) {
    const VERTICES: u32 = 256;
    const RISE: u32 = 24_000;
    let (mut random, mut live, mut updates) = (Pcg64::seed_from_u64(0), Vec::new(), Vec::new());
    for step in 0..2 * RISE {
        if live.is_empty() || random.random_ratio(if step < RISE { 3 } else { 1 }, 4) {
            let [u, v] = [(); 2].map(|()| random.random_range(0..VERTICES));
            let v = if random.random_ratio(1, 3000) { v } else { v & !1 | u & 1 };
            live.push((u, v));
            updates.push(Update::insert(u, v));
        } else {
            let (u, v) = live.swap_remove(random.random_range(0..live.len()));
            updates.push(Update::delete(u, v));
        }
    }
    (VERTICES, updates)
}

/// Writes the updates with a query after each, and returns the field and value of each answer.
fn write_script(
    file: &File,
    vertices: u32,
    updates: &[Update],
) -> Result<Vec<(&'static str, Value)>> {
    let (mut out, mut random) = (BufWriter::new(file), Pcg64::seed_from_u64(1));
    let fresh = || (UnionFind::<u32>::new(vertices as usize), vertices);
    let (mut counts, mut expected) = (AHashMap::<Edge, i64>::new(), Vec::new());
    let (mut sets, mut components) = fresh();
    for &update @ Update { u, v, op } in updates {
        let count = counts.entry(update.edge()).or_default();
        *count += op.sign();
        if *count > 0 {
            components -= u32::from(sets.union(u, v));
        } else {
            counts.remove(&update.edge());
            (sets, components) = fresh();
            components -= counts.keys().filter(|edge| sets.union(edge.u, edge.v)).count() as u32;
        }
        // The ends of a deleted edge are the pair most likely to be answered wrongly.
        let (sign, other) = match op {
            Op::Insert => ('+', random.random_range(0..vertices)),
            Op::Delete => ('-', v),
        };
        writeln!(out, "{sign} {u} {v}\n? {u} {other}")?;
        expected.push(("components", components.into()));
        expected.push(("connected", sets.equiv(u, other).into()));
    }
    out.flush()?;
    Ok(expected)
}
