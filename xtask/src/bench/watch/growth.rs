//! How the time of `watch` grows on graphs whose cuts have few replacement edges.
//!
//! A graph of n vertices is inserted, and then n times a link goes down, is asked about, and comes
//! up again. So ten times the size would ideally take ten times as long.

use std::io::{BufWriter, Write};

use anyhow::{Result, ensure};
use graphsketch::Seed;

use crate::bench::Options;
use crate::table::Table;
use crate::{process, project, row};

type Edges = Vec<(u32, u32)>;

/// Which of a graph's edges goes down at each step.
#[derive(Clone, Copy)]
enum Flaps {
    InOrder,
    AtRandom,
    LastTwoInTurn,
}

fn ladder(n: u32) -> Edges {
    (0..n).map(|u| (u, (u + 2) % n)).chain((0..n / 2).map(|u| (2 * u, 2 * u + 1))).collect()
}

fn band(n: u32) -> Edges {
    (0..n).flat_map(|u| (u + 1..n.min(u + 4)).map(move |v| (u, v))).collect()
}

/// A grid on the even vertices and one on the odd, and last two links between them, far apart.
fn grids(n: u32) -> Edges {
    let width = (n / 2).isqrt();
    let across = (0..n - 2).filter(|u| (u / 2 + 1) % width != 0).map(|u| (u, u + 2));
    let down = (0..n - 2 * width).map(|u| (u, u + 2 * width));
    across.chain(down).chain([(0, 1), (n - 2, n / 2 + 1)]).collect()
}

pub(super) fn run(options: &Options) -> Result<()> {
    let smallest = if options.quick { 100 } else { 10_000 };
    let sizes = [smallest, 10 * smallest, 100 * smallest];
    let mut table =
        Table::new(["Graph", "Links that flap", "n", "10 n", "100 n", "Growth", "Growth again"]);
    for (graph, make, links, flaps) in [
        ("Circular ladder", ladder as fn(u32) -> Edges, "in order", Flaps::InOrder),
        ("Circular ladder", ladder, "at random", Flaps::AtRandom),
        ("Band of width 3", band, "in order", Flaps::InOrder),
        ("Band of width 3", band, "at random", Flaps::AtRandom),
        ("Two grids, two links", grids, "those two", Flaps::LastTwoInTurn),
        ("Two grids, two links", grids, "at random", Flaps::AtRandom),
    ] {
        let times = sizes.iter().map(|&n| seconds(&make(n), n, flaps, options));
        let times = times.collect::<Result<Vec<_>>>()?;
        let shown = times.iter().map(|time| format!("{time:.2} s"));
        let growth = times.windows(2).map(|two| format!("{:.1}", two[1] / two[0]));
        table.push(row![graph, links].into_iter().chain(shown).chain(growth).collect());
    }
    table.print(&format!("watch with as many flaps as vertices, for n = {smallest}"));
    Ok(())
}

fn seconds(edges: &Edges, steps: u32, flaps: Flaps, options: &Options) -> Result<f64> {
    let file = tempfile::NamedTempFile::new()?;
    let mut out = BufWriter::new(file.as_file());
    edges.iter().try_for_each(|(u, v)| writeln!(out, "+ {u} {v}"))?;
    for step in 0..steps as usize {
        let (u, v) = edges[match flaps {
            Flaps::InOrder => step,
            Flaps::AtRandom => Seed::new(1).derive(step as u64).get() as usize % edges.len(),
            Flaps::LastTwoInTurn => edges.len() - 2 + step % 2,
        }];
        writeln!(out, "- {u} {v}\n? {u} {v}\n+ {u} {v}")?;
    }
    out.flush()?;
    let run = process::median(project::graphsketch("watch")?.arg(file.path()), options.runs)?;
    let connected = run.stdout.lines().filter(|line| line.starts_with("connected: yes")).count();
    ensure!(connected == steps as usize, "these graphs have no bridge, but a link cut one");
    Ok(run.seconds)
}
