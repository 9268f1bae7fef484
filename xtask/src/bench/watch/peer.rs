//! `watch` beside an exact library: the `outils` crate's form of Holm, de Lichtenberg and Thorup's
//! algorithm. Both read the same file, with a query after each deletion, and must answer alike.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use ahash::AHashMap;
use anyhow::{Context, Result, ensure};
use graphsketch::{Op, Update};
use outils::prelude::{DynamicConnectivity, DynamicGraph, EmptyWeight, VertexIndex};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::streams::{self, Named};
use crate::bench::Options;
use crate::process::{self, Run};
use crate::table::Table;
use crate::{project, row};

pub(super) fn run(graphs: Option<&Path>, options: &Options) -> Result<()> {
    let mut all = streams::recorded(graphs)?;
    all.push(sparse_churn(if options.quick { 1 << 10 } else { 1 << 14 }));
    let mut table = Table::new([
        "Stream",
        "Vertices",
        "Updates",
        "Queries",
        "watch, s",
        "outils, s",
        "watch, MiB",
        "outils, MiB",
    ]);
    for (name, (vertices, updates)) in all {
        let file = tempfile::NamedTempFile::new()?;
        let queries = write_script(file.as_file(), vertices, &updates)?;
        let mut ours = project::graphsketch(&format!("watch --vertices {vertices}"))?;
        let mut theirs = Command::new(std::env::current_exe()?);
        theirs.args(["bench", "watch", "--answer-exactly"]);
        let commands = [&*ours.arg(file.path()), &*theirs.arg(file.path())];
        let runs = process::medians(&commands, options.runs, process::measure)?;
        let answers = |run: &Run| -> Vec<bool> {
            let lines = run.stdout.lines().filter_map(|line| line.strip_prefix("connected: "));
            lines.map(|answer| answer.starts_with("yes")).collect()
        };
        let alike = answers(&runs[0]) == answers(&runs[1]) && answers(&runs[0]).len() == queries;
        ensure!(alike, "{name}: the answers differ");
        let times = runs.iter().map(|run| format!("{:.2}", run.seconds));
        let peaks = runs.iter().map(|run| format!("{:.0}", run.peak_mib()));
        let sizes = row![name, vertices, updates.len(), queries];
        table.push(sizes.into_iter().chain(times).chain(peaks).collect());
    }
    table.print("watch beside an exact library, with a query after every deletion");
    Ok(())
}

/// Two random edges for each vertex; then, four times over, each is replaced by another.
fn sparse_churn(vertices: u32) -> Named {
    let (mut random, mut live, mut updates) = (Pcg64::seed_from_u64(0), Vec::new(), Vec::new());
    for step in 0..10 * vertices {
        if step >= 2 * vertices {
            let (u, v) = live.swap_remove(random.random_range(0..live.len()));
            updates.push(Update::delete(u, v));
        }
        let [u, v] = [(); 2].map(|()| random.random_range(0..vertices));
        live.push((u, v));
        updates.push(Update::insert(u, v));
    }
    ("sparse churn", (vertices, updates))
}

/// Returns the number of queries. The first line is a comment with the number of vertices.
fn write_script(file: &File, vertices: u32, updates: &[Update]) -> Result<usize> {
    let mut out = BufWriter::new(file);
    writeln!(out, "# {vertices}")?;
    for &Update { u, v, op } in updates {
        match op {
            Op::Insert => writeln!(out, "+ {u} {v}")?,
            Op::Delete => writeln!(out, "- {u} {v}\n? {u} {v}")?,
        }
    }
    out.flush()?;
    Ok(updates.iter().filter(|update| update.op == Op::Delete).count())
}

/// The peer's process. Like `watch`, it flushes each answer.
pub(super) fn answer(script: &Path) -> Result<()> {
    let mut lines = BufReader::new(File::open(script)?).lines();
    let vertices =
        lines.next().context("the script is empty")??.trim_start_matches("# ").parse()?;
    // It reserves room for this many edges at each vertex on each level, so the least is fairest.
    let mut graph = DynamicGraph::<EmptyWeight>::new(vertices, 1);
    // It deletes by handle. Loops have none, and further copies of an edge are only counted.
    let (mut edges, mut out) = (AHashMap::new(), io::stdout().lock());
    for line in lines {
        let line = line?;
        let (sign, ends) = line.split_at_checked(2).context("a line is too short")?;
        let (u, v) = ends.split_once(' ').context("a line has one vertex")?;
        let (u, v): (u32, u32) = (u.parse()?, v.parse()?);
        let (key, [a, b]) = ((u.min(v), u.max(v)), [u, v].map(|end| VertexIndex(end as usize)));
        if sign == "? " {
            let connected = u == v || graph.is_connected(a, b);
            writeln!(out, "connected: {}", if connected { "yes" } else { "no" })?;
        } else if sign == "+ " {
            edges.entry(key).or_insert_with(|| (graph.insert_edge(a, b), 0u32)).1 += 1;
        } else {
            let (handle, copies) = edges.get_mut(&key).context("an absent edge is deleted")?;
            *copies -= 1;
            if *copies == 0 {
                handle.iter().for_each(|&edge| graph.delete_edge(edge));
                edges.remove(&key);
            }
        }
    }
    Ok(())
}
