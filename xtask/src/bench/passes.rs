//! Answers by reading a file again, beside the peer and an earlier release, which read it once.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use graphsketch::Seed;
use serde_json::{Value, json};

use super::Options;
use super::programs::{Program, THREADS};
use crate::process::{self, Run};
use crate::streams::{self, Stream};
use crate::table::Table;
use crate::{project, row};

/// What the process may take beside its bytes for each vertex.
const BASE_BYTES: u64 = 16 << 20;

type Case = fn(&Options) -> Result<()>;

const CASES: [(&str, Case); 7] = [
    ("dense", dense),
    ("wide", |options| real_density("Wide", &options.wide()?, options)),
    ("rmat", rmat),
    ("thin", thin),
    ("growth", growth),
    ("mst", mst),
    ("billion", billion),
];

pub(super) fn run(options: &Options) -> Result<()> {
    CASES.iter().filter(|(name, _)| options.wants(name)).try_for_each(|(_, case)| case(options))
}

/// A table of figures, each beside its target.
struct Figures(Table);

impl Figures {
    fn new() -> Self {
        Self(Table::new(["Figure", "Measured", "Target", ""]))
    }

    fn show(&mut self, figure: &str, measured: f64) {
        self.0.push(row![figure, rounded(measured), "", ""]);
    }

    fn at_most(&mut self, figure: &str, measured: f64, target: f64) {
        let verdict = if measured <= target { "" } else { "MISSES" };
        self.0.push(row![figure, rounded(measured), format!("≤ {}", rounded(target)), verdict]);
    }

    fn at_least(&mut self, figure: &str, measured: f64, target: f64) {
        let verdict = if measured >= target { "" } else { "MISSES" };
        self.0.push(row![figure, rounded(measured), format!("≥ {}", rounded(target)), verdict]);
    }

    /// The time and passes of one of our runs, which must have read the file again by choice.
    fn run(&mut self, name: &str, run: &Run) -> Result<()> {
        ensure!(run.json()?["stats"]["method"] == "passes", "{name} chose another method");
        self.show(&format!("{name}: seconds"), run.seconds);
        self.show(&format!("{name}: passes"), passes(run)?);
        Ok(())
    }
}

fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

fn passes(run: &Run) -> Result<f64> {
    run.json()?["stats"]["passes"].as_f64().context("the answer does not count its passes")
}

fn mib(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

/// Our run of a command and, if there is a baseline, its run, which must agree on `field`.
fn race(
    arguments: &str,
    field: &str,
    file: &Path,
    options: &Options,
) -> Result<(Run, Option<Run>)> {
    let binaries: Vec<_> =
        [project::binary()?].into_iter().chain(options.baseline.as_deref()).collect();
    std::io::copy(&mut File::open(file)?, &mut std::io::sink())?;
    let mut runs = process::medians(&binaries, options.runs, |binary| {
        process::measure(&command(binary, arguments, file)?)
    })?;
    let (ours, baseline) = (runs.remove(0), runs.pop());
    if let Some(baseline) = &baseline {
        let (found, expected) = (&ours.json()?[field], &baseline.json()?[field]);
        ensure!(found == expected, "{arguments} gave {found}, and the baseline {expected}");
    }
    Ok((ours, baseline))
}

fn command(binary: &Path, arguments: &str, file: &Path) -> Result<Command> {
    let mut command = Command::new(absolute(binary)?);
    command.args(format!("{arguments} --json --threads {THREADS}").split_whitespace()).arg(file);
    Ok(command)
}

fn dense(options: &Options) -> Result<()> {
    let (stream, mut figures) = (options.dense()?, Figures::new());
    let peer = options.peer.as_deref().map(Program::GraphZeppelin);
    let programs: Vec<_> = [Program::OURS].into_iter().chain(peer).collect();
    let runs = Program::race(&programs, &stream, options)?;
    Program::OURS.check(&runs[0], &stream)?;
    figures.run("components", &runs[0])?;
    figures.show("components: peak MiB", runs[0].peak_mib());
    if let Some(peer) = runs.get(1) {
        figures.at_least(
            "GraphZeppelin (one pass): time over ours",
            peer.seconds / runs[0].seconds,
            30.0,
        );
        figures.at_least(
            "GraphZeppelin: memory over ours",
            peer.peak_mib() / runs[0].peak_mib(),
            25.0,
        );
    }
    figures.0.print("Dense");
    Ok(())
}

fn rmat(options: &Options) -> Result<()> {
    let (scale, updates) = options.scaled(21, 50_000_000);
    let family = format!("rmat --scale {scale} --edges {} --churn 0.25", updates * 2 / 3);
    real_density("R-MAT", &streams::generate(&family, "bin")?, options)
}

/// Three questions on a graph with tens of edges a vertex, and components within a small budget.
fn real_density(title: &str, stream: &Stream, options: &Options) -> Result<()> {
    let (mut figures, vertices) = (Figures::new(), stream.vertices()?);
    for (arguments, field, bytes_per_vertex) in [
        ("components", "components", 40),
        ("bipartite", "bipartite", 80),
        ("connectivity -k 2", "edge_connectivity", 120),
    ] {
        let (ours, baseline) = race(arguments, field, &stream.path, options)?;
        if field == "components" {
            Program::OURS.check(&ours, stream)?;
        }
        figures.run(arguments, &ours)?;
        let limit = mib(BASE_BYTES + bytes_per_vertex * vertices);
        figures.at_most(&format!("{arguments}: peak MiB"), ours.peak_mib(), limit);
        if let Some(baseline) = baseline {
            let figure = format!("{arguments}: baseline's time over ours");
            figures.at_least(&figure, baseline.seconds / ours.seconds, 2.5);
            figures.show(&format!("{arguments}: baseline's peak MiB"), baseline.peak_mib());
        }
    }
    // Only sketches use scratch space, so an answer by passes has written no scratch file.
    let budget = BASE_BYTES + 12 * vertices;
    let flags = format!("--memory {budget}");
    let capped =
        Program::Graphsketch { threads: THREADS, flags: &flags }.measure(stream, options)?;
    figures.run("components --memory", &capped)?;
    figures.at_most("components --memory: peak MiB", capped.peak_mib(), mib(budget));
    figures.0.print(title);
    Ok(())
}

/// Graphs in which every edge matters, so that no sample but the whole is enough.
fn thin(options: &Options) -> Result<()> {
    let (side, mut figures) = (if options.quick { 512 } else { 2048 }, Figures::new());
    for churn in [1, 5] {
        let path = format!("path --vertices {} --churn {churn}", side * side);
        let streams = [("path", streams::generate(&path, "bin")?), ("grid", grid(side, churn)?)];
        for (shape, stream) in streams {
            let name = format!("{shape}, churn {churn}");
            let (ours, baseline) = race("components", "components", &stream.path, options)?;
            Program::OURS.check(&ours, &stream)?;
            figures.show(&format!("{name}: seconds"), ours.seconds);
            figures.at_most(&format!("{name}: passes"), passes(&ours)?, 4.0);
            if let Some(baseline) = baseline {
                let figure = format!("{name}: baseline's time over ours");
                figures.at_least(&figure, baseline.seconds / ours.seconds, 1.0);
            }
        }
    }
    figures.0.print("A path and a grid");
    Ok(())
}

/// A square grid in order, with `churn` random pairs for each edge that are all deleted at the end.
fn grid(side: u32, churn: u64) -> Result<Stream> {
    let (vertices, edges) = (side * side, 2 * u64::from(side * (side - 1)));
    let path = cached(&format!("grid-{side}-churn-{churn}.bin"), |out| {
        let across = (1..vertices).filter(|v| v % side != 0).map(|v| (v - 1, v));
        let lasting = across.chain((side..vertices).map(|v| (v - side, v)));
        let passing = || (0..churn * edges).map(|index| random_pair(index, vertices));
        out.write_all(&vertices.to_le_bytes())?;
        out.write_all(&(edges * (1 + 2 * churn)).to_le_bytes())?;
        let insertions = passing().chain(lasting).map(|pair| (0, pair));
        for (deletes, (u, v)) in insertions.chain(passing().map(|pair| (1, pair))) {
            out.write_all(&[deletes])?;
            out.write_all(&(u64::from(u) | u64::from(v) << 32).to_le_bytes())?;
        }
        Ok(())
    })?;
    Stream::binary(&path, 1)
}

fn growth(options: &Options) -> Result<()> {
    let mut figures = Figures::new();
    let on = |updates| Program::OURS.measure(&options.planted(20, updates, "")?, options);
    let (short, long) = (on(20_000_000)?, on(200_000_000)?);
    for (name, run) in [("short", &short), ("ten times as long", &long)] {
        figures.run(name, run)?;
        figures.show(&format!("{name}: peak MiB"), run.peak_mib());
    }
    figures.at_most("time over the short stream's", long.seconds / short.seconds, 12.0);
    // The allocator's leftovers differ by a few percent between runs.
    figures.at_most("memory over the short stream's", long.peak_mib() / short.peak_mib(), 1.03);
    figures.0.print("Ten times the updates");
    Ok(())
}

/// The stream takes 9 GB, so this runs only when it is named.
fn billion(options: &Options) -> Result<()> {
    if options.only.is_empty() {
        return Ok(());
    }
    let (stream, mut figures) = (options.planted(25, 1_000_000_008, "")?, Figures::new());
    let run = Program::OURS.measure(&stream, options)?;
    figures.show("vertices", stream.vertices()? as f64);
    figures.show("updates", stream.updates()? as f64);
    figures.run("components", &run)?;
    figures.at_most("peak MiB", run.peak_mib(), mib(BASE_BYTES + 40 * stream.vertices()?));
    figures.0.print("A billion updates");
    Ok(())
}

/// Deleting the lightest tenth takes away every edge of the forest that the insertions alone have.
fn mst(options: &Options) -> Result<()> {
    const WEIGHTS: u64 = 1_000_000;
    let (vertices, count) = if options.quick { (2000, 200_000) } else { (20_000, 4_000_000) };
    let weight = |index| 1 + Seed::new(1).derive(index).get() % WEIGHTS;
    let edges = || (0..count).map(|index| (random_pair(index, vertices), weight(index)));
    let is_light = |edge: &(_, u64)| edge.1 <= WEIGHTS / 10;
    let stream = cached(&format!("weighted-{count}-churn.txt"), |out| {
        let deletions = edges().filter(is_light).map(|edge| ('-', edge));
        let mut lines = edges().map(|edge| ('+', edge)).chain(deletions);
        lines.try_for_each(|(sign, ((u, v), weight))| writeln!(out, "{sign} {u} {v} {weight}"))
    })?;
    let left = cached(&format!("weighted-{count}-left.txt"), |out| {
        let mut lines = edges().filter(|edge| !is_light(edge));
        lines.try_for_each(|((u, v), weight)| writeln!(out, "{u} {v} {weight}"))
    })?;

    // The edges that are left go to the insert-only algorithm, which shares no code with the passes.
    let truth = process::measure(&command(project::binary()?, "mst", &left)?)?.json()?;
    ensure!(truth["stats"]["method"] == "certificate", "the truth came from {}", truth["stats"]);
    let (ours, baseline) = race("mst", "edges", &stream, options)?;
    let answer: Value = ours.json()?;
    let found = json!([answer["weight"], answer["guarantee"]]);
    ensure!(
        found == json!([truth["weight"], "exact"]),
        "mst gave {found}, not {}",
        truth["weight"]
    );

    let mut figures = Figures::new();
    figures.run("mst", &ours)?;
    figures.at_most("mst: peak MiB", ours.peak_mib(), 48.0);
    if let Some(baseline) = baseline {
        figures.show("baseline's time over ours", baseline.seconds / ours.seconds);
        figures.show("baseline's peak MiB", baseline.peak_mib());
    }
    figures.0.print("An exact minimum spanning forest");
    Ok(())
}

fn random_pair(index: u64, vertices: u32) -> (u32, u32) {
    let bits = Seed::new(0).derive(index).get();
    (bits as u32 % vertices, (bits >> 32) as u32 % vertices)
}

/// The cached file of this name, which `write` makes the first time.
fn cached(
    name: &str,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<PathBuf> {
    let path = project::cache()?.join(name);
    if !path.exists() {
        eprintln!("generating {name}");
        let mut file = BufWriter::new(tempfile::NamedTempFile::new_in(project::cache()?)?);
        write(&mut file)?;
        file.into_inner()?.persist(&path)?;
    }
    Ok(path)
}
