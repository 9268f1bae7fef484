//! The insert-only benchmarks.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use graphsketch::formats::{Format, GraphWriter};
use graphsketch::{ByteSize, Update};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::Options;
use crate::process::{self, Run};
use crate::table::Table;
use crate::{project, row, streams};

#[derive(clap::Parser)]
pub(crate) struct Args {}

type Case = fn(&Options) -> Result<()>;

pub(crate) fn run(_args: &Args, options: &Options) -> Result<()> {
    let cases: [(&str, Case); 5] = [
        ("spanner", spanner),
        ("p2", p2),
        ("blocks", blocks),
        ("window-memory", window_memory),
        ("window-instructions", window_instructions),
    ];
    cases.iter().filter(|(name, _)| options.wants(name)).try_for_each(|(_, case)| case(options))
}

fn measure(arguments: &str, path: &Path, options: &Options) -> Result<Run> {
    let mut command = project::graphsketch(&format!("{arguments} --json"))?;
    process::median(command.arg(path), options.runs)
}

fn state_bytes(run: &Run) -> Result<u64> {
    run.json()?["stats"]["state_bytes"].as_u64().context("no state_bytes")
}

/// The spanners' time, beside that of the hybrid sketch.
fn spanner(options: &Options) -> Result<()> {
    let n = if options.quick { 512 } else { 8192 };
    let mut table = Table::new(["Command", "File", "Seconds", "Against components", "Peak MiB"]);
    for extension in ["txt", "bin"] {
        let stream = streams::generate(&format!("gnp -n {n} -p 0.25"), extension)?;
        stream.warm()?;
        let mut first = None;
        for command in [
            "components --method hybrid",
            "spanner --stretch 5",
            "spanner --stretch 5 --construction feigenbaum",
        ] {
            let run = measure(command, &stream.path, options)?;
            let ratio = run.seconds / *first.get_or_insert(run.seconds);
            let [seconds, ratio] = [run.seconds, ratio].map(|x| format!("{x:.2}"));
            table.push(row![
                format!("`{command}`"),
                extension,
                seconds,
                ratio,
                run.peak_mib().round()
            ]);
        }
    }
    table.print(&format!("Spanners of G({n}, 1/4)"));
    Ok(())
}

/// P2's memory, beside a list of 8 bytes an edge.
fn p2(options: &Options) -> Result<()> {
    let large = [
        "gnp -n 8192 -p 0.3",
        "gnp -n 100000 -p 0.00201",
        "rmat --scale 20 --edges 10000000",
        "gnp -n 1000000 -p 0.0000201",
    ];
    let header = [
        "Graph",
        "Rate",
        "State",
        "Process",
        "Seconds",
        "`--no-deletions`: state",
        "Process",
        "Seconds",
    ];
    let mut table = Table::new(header);
    for family in if options.quick { &["gnp -n 2500 -p 0.3"][..] } else { &large } {
        let stream = streams::generate(family, "bin")?;
        let list = 8.0 * stream.updates()? as f64;
        let share = |bytes: u64| format!("{:.0}%", 100.0 * bytes as f64 / list);
        let mut row = row![format!("`{family}`")];
        for flag in ["", "--no-deletions"] {
            let run = measure(&format!("p2 --epsilon 0.1 {flag}"), &stream.path, options)?;
            if flag.is_empty() {
                row.push(format!("{:.3}", run.json()?["sample_rate"].as_f64().context("no rate")?));
            }
            row.extend([
                share(state_bytes(&run)?),
                share(run.peak_bytes),
                format!("{:.1}", run.seconds),
            ]);
        }
        table.push(row);
    }
    table.print("P2 at ε = 0.1: memory as a share of the edge list");
    Ok(())
}

fn blocks(options: &Options) -> Result<()> {
    let large = [
        "rmat --scale 18 --edges 1000000",
        "gnp -n 400000 -p 0.0000125",
        "ring-of-cliques --cliques 20000 --size 10",
    ];
    let kinds = ["--edge 2", "--edge 3", "--edge 4", "--vertex 2", "--vertex 3", "--vertex 4"];
    let mut table = Table::new(["Graph", "Updates"].into_iter().chain(kinds));
    let mut push = |name: String, updates: u64, path: &Path| {
        let mut row = row![name, updates];
        for kind in kinds {
            row.push(format!("{:.2}", measure(&format!("blocks {kind}"), path, options)?.seconds));
        }
        table.push(row);
        anyhow::Ok(())
    };
    for family in if options.quick { &["rmat --scale 12 --edges 20000"][..] } else { &large } {
        let stream = streams::generate(family, "bin")?;
        push(format!("`{family}`"), stream.updates()?, &stream.path)?;
    }
    let file = tempfile::NamedTempFile::new()?;
    let grids = if options.quick { &[(2, 1000)][..] } else { &[(2, 300_000), (3, 10_000)] };
    for &(width, length) in grids {
        let updates = grid(width, length);
        write_stream(file.path(), width * length, &updates)?;
        push(format!("A {width} × {length} grid"), updates.len() as u64, file.path())?;
    }
    table.print("Blocks, in seconds");
    Ok(())
}

/// A long chain of cuts, each of `width` edges or vertices.
fn grid(width: u32, length: u32) -> Vec<Update> {
    let along = (width..width * length).map(|v| Update::insert(v - width, v));
    let across = (0..width * length).filter(|v| v % width > 0).map(|v| Update::insert(v - 1, v));
    along.chain(across).collect()
}

fn write_stream(path: &Path, n: u32, updates: &[Update]) -> Result<()> {
    let writer = GraphWriter::builder(Format::Zeppelin).vertices(n).updates(updates.len() as u64);
    let mut writer = writer.build(File::create(path)?)?;
    writer.write(updates, &[], &[])?;
    Ok(writer.finish().map(drop)?)
}

fn window_memory(options: &Options) -> Result<()> {
    let n = if options.quick { 500 } else { 3000 };
    let stream = streams::generate(&format!("gnp -n {n} -p 0.25"), "bin")?;
    let questions = ["connectivity -k 2", "matching"];
    let mut table = Table::new(["--last"].into_iter().chain(questions));
    for last in [30_000, 200_000, 1_000_000] {
        let mut row = row![last];
        for question in questions {
            let run = measure(&format!("window {question} --last {last}"), &stream.path, options)?;
            let state = ByteSize::new(state_bytes(&run)?);
            row.push(format!("{state} (peak {:.0} MiB, {:.1} s)", run.peak_mib(), run.seconds));
        }
        table.push(row);
    }
    table.print(&format!("A window's state on G({n}, 1/4)"));
    Ok(())
}

/// Instructions an edge, counted by Valgrind, on 2n edges that all stay in the window.
fn window_instructions(options: &Options) -> Result<()> {
    if Command::new("valgrind").arg("--version").output().is_err() {
        eprintln!("window-instructions is skipped: it needs valgrind");
        return Ok(());
    }
    let sizes = if options.quick { [1000, 10_000] } else { [10_000, 1_000_000] };
    let header = sizes.map(|n| format!("n = {n}"));
    let mut table = Table::new(["Question", "Stream", &header[0], &header[1], "Growth"]);
    type Generator = fn(u32, &mut Pcg64) -> Vec<Update>;
    let cases: [(&str, &str, Generator); 3] = [
        ("connectivity", "random", random),
        ("connectivity", "long paths", ring_laps),
        ("matching", "random", random),
    ];
    for (question, name, generate) in cases {
        let mut per_edge = Vec::new();
        for n in sizes {
            let updates = generate(n, &mut Pcg64::seed_from_u64(1));
            let arguments = format!("window {question} --last {} --threads 1", 2 * n);
            let spent = instructions(&arguments, n, &updates)? - instructions(&arguments, n, &[])?;
            per_edge.push(spent / updates.len() as u64);
        }
        let growth = format!("{:.2}", per_edge[1] as f64 / per_edge[0] as f64);
        table.push(row![format!("`{question}`"), name, per_edge[0], per_edge[1], growth]);
    }
    table.print("Instructions an edge");
    Ok(())
}

fn random(n: u32, rng: &mut Pcg64) -> Vec<Update> {
    (0..2 * n).map(|_| Update::insert(rng.random_range(0..n), rng.random_range(0..n))).collect()
}

/// A ring's edges, twice in one random order. In the second lap, the first forest is a
/// path through every vertex, and each edge joins its two ends.
fn ring_laps(n: u32, rng: &mut Pcg64) -> Vec<Update> {
    let mut ring: Vec<_> = (0..n).map(|v| Update::insert(v, (v + 1) % n)).collect();
    ring.shuffle(rng);
    ring.repeat(2)
}

fn instructions(arguments: &str, n: u32, updates: &[Update]) -> Result<u64> {
    let folder = tempfile::tempdir()?;
    let (stream, counts) = (folder.path().join("stream.bin"), folder.path().join("counts"));
    write_stream(&stream, n, updates)?;
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--tool=cachegrind", "--cache-sim=no"]);
    valgrind.arg(format!("--cachegrind-out-file={}", counts.display())).arg(project::binary()?);
    process::measure(valgrind.args(arguments.split(' ')).arg(stream))?;
    let counts = fs::read_to_string(counts)?;
    let total = counts.lines().find_map(|line| line.strip_prefix("summary:"));
    Ok(total.context("Valgrind gave no summary")?.trim().parse()?)
}
