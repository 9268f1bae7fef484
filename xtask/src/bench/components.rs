//! Connected components in one pass: our speed and memory beside an earlier release, a hash map of
//! edges and the peers.

mod one_pass;

use std::fs;
use std::iter::once;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use super::Options;
use super::programs::{ONE_PASS, Program, THREADS};
use crate::plot::Plot;
use crate::process::{self, Run};
use crate::streams::{self, Stream};
use crate::table::Table;
use crate::{project, row};

type Case = fn(&Options) -> Result<()>;

const CASES: [(&str, Case); 15] = [
    ("dense", |options| with_peer("Dense", &options.dense()?, options)),
    ("sparse", |options| with_peer("Sparse", &options.sparse()?, options)),
    ("wide", wide),
    ("hash-map", hash_map),
    ("rmat", rmat),
    ("sorted", |options| {
        with_peer("Sorted by source", &options.planted(15, 200_000_000, "--sorted")?, options)
    }),
    ("large", |options| with_peer("More vertices", &options.large()?, options)),
    ("threads", threads),
    ("text", text),
    ("parquet", parquet),
    ("pipe", one_pass::pipe),
    ("names", one_pass::names),
    ("weighted", one_pass::weighted),
    ("growth", growth),
    ("memory", memory),
];

pub(super) fn run(options: &Options) -> Result<()> {
    CASES.iter().filter(|(name, _)| options.wants(name)).try_for_each(|(_, case)| case(options))
}

fn peer(options: &Options) -> Option<Program<'_>> {
    options.peer.as_deref().map(Program::GraphZeppelin)
}

fn baseline(options: &Options) -> Option<Program<'_>> {
    options.baseline.as_deref().map(|binary| Program::Baseline { binary, flags: ONE_PASS })
}

fn wide(options: &Options) -> Result<()> {
    let programs = [Program::HYBRID].into_iter().chain(baseline(options));
    compare("Wide", &options.wide()?, programs, options)
}

fn with_peer(title: &str, stream: &Stream, options: &Options) -> Result<()> {
    let programs = [Program::HYBRID].into_iter().chain(baseline(options)).chain(peer(options));
    compare(title, stream, programs, options)
}

fn hash_map(options: &Options) -> Result<()> {
    let programs = [Program::HYBRID, Program::HashMap];
    compare("Dense", &options.dense()?, programs, options)?;
    compare("Sparse", &options.sparse()?, programs, options)
}

fn rmat(options: &Options) -> Result<()> {
    let (scale, updates) = options.scaled(15, 200_000_000);
    let family = format!("rmat --scale {scale} --edges {} --churn 0.25", updates * 2 / 3);
    with_peer("R-MAT", &streams::generate(&family, "bin")?, options)
}

fn threads(options: &Options) -> Result<()> {
    let programs = [Program::HYBRID, Program::Graphsketch { threads: 1, flags: ONE_PASS }];
    compare("Two threads and one", &options.dense()?, programs, options)
}

fn text(options: &Options) -> Result<()> {
    let (scale, edges) = options.scaled(20, 1 << 24);
    let (vertices, edges) = (1u64 << scale, edges.max(2 << scale));
    let stream =
        streams::generate(&format!("planted --vertices {vertices} --edges {edges}"), "txt")?;
    let programs = [Program::HYBRID, Program::OURS].into_iter().chain(baseline(options));
    let networkit = options.python.as_deref().map(Program::NetworKit);
    compare("Text", &stream, programs.chain(networkit), options)?;
    if let Some(python) = &options.python {
        let start = process::measure(Command::new(python).args(["-c", "import networkit"]))?;
        println!(
            "Of NetworKit's time, {:.2} s is starting Python and importing it.\n",
            start.seconds
        );
    }
    Ok(())
}

/// The same pairs as CSV and as Parquet, by the default method, and then a tenth as many.
fn parquet(options: &Options) -> Result<()> {
    let folder = tempfile::tempdir_in(project::cache()?)?;
    for pairs in [20_000_000, 2_000_000] {
        let (scale, edges) = options.scaled(20, pairs);
        let size = format!("--vertices {} --edges {}", 1u64 << scale, edges.max(2 << scale));
        let stream = streams::generate(&format!("planted {size}"), "txt")?;
        let files = ["pairs.csv", "pairs.parquet"].map(|name| folder.path().join(name));
        // Converted from a list, a table would get a column of operations.
        let list = fs::read_to_string(&stream.path)?;
        let rows = list.lines().filter(|line| !line.starts_with('#'));
        let rows = rows.map(|row| row.replace('\t', ",") + "\n");
        fs::write(&files[0], String::from_iter(once("source,target\n".into()).chain(rows)))?;
        process::measure(project::graphsketch("convert")?.arg(&files[0]).arg("-o").arg(&files[1]))?;
        let mut commands = Vec::new();
        for (name, file) in ["CSV", "Parquet"].into_iter().zip(&files) {
            let mut count =
                project::graphsketch(&format!("components --json --threads {THREADS}"))?;
            count.arg(file);
            commands.push((name.to_owned(), count));
        }
        let files = files.each_ref().map(PathBuf::as_path);
        one_pass::compare("Pairs of integers", &stream, &commands, &files, options)?;
    }
    Ok(())
}

/// Prints a table of programs on one stream, with ratios to the first.
fn compare<'a>(
    title: &str,
    stream: &Stream,
    programs: impl IntoIterator<Item = Program<'a>>,
    options: &Options,
) -> Result<()> {
    let mut table = ratio_table("Program");
    let mut first = None;
    let programs = Vec::from_iter(programs);
    for (program, run) in programs.iter().zip(Program::race(&programs, stream, options)?) {
        let found = program.count(&run)?;
        let (mut name, expected) = (program.name(), stream.components()?);
        if found != expected {
            name += &format!(" (wrong: {found} components, not {expected})");
            // An XOR sketch loses an edge that comes twice, as in R-MAT; its time still counts.
            ensure!(matches!(program, Program::GraphZeppelin(_)), "{title}: {name}");
        }
        add_row(&mut table, &name, stream, &run, first.get_or_insert(run.clone()))?;
    }
    table.print(&format!(
        "{title}: {} vertices, {} updates",
        stream.vertices()?,
        stream.updates()?
    ));
    Ok(())
}

fn ratio_table(subject: &str) -> Table {
    Table::new([subject, "Seconds", "Million updates/s", "Peak MiB", "Time ratio", "Memory ratio"])
}

fn add_row(table: &mut Table, name: &str, stream: &Stream, run: &Run, base: &Run) -> Result<()> {
    table.push(row![
        name,
        format!("{:.2}", run.seconds),
        format!("{:.1}", stream.updates()? as f64 / run.seconds / 1e6),
        format!("{:.0}", run.peak_mib()),
        format!("{:.2}", run.seconds / base.seconds),
        format!("{:.2}", run.peak_mib() / base.peak_mib()),
    ]);
    Ok(())
}

/// Ten times the updates, on few enough vertices that the shorter stream already sketches them.
fn growth(options: &Options) -> Result<()> {
    let mut table = ratio_table("Updates (sketched vertices)");
    let mut first = None;
    for updates in [20_000_000, 200_000_000] {
        let (scale, updates) = options.scaled(13, updates);
        let vertices = 1u64 << scale;
        // The graph could not hold more edges, so the longer stream is longer by churn.
        let edges = vertices * vertices / 8;
        let churn = (updates - edges) as f64 / (2 * edges) as f64;
        let family = format!("planted --vertices {vertices} --edges {edges} --churn {churn}");
        let stream = streams::generate(&family, "bin")?;
        let run = Program::HYBRID.measure(&stream, options)?;
        let name = format!("{} ({})", stream.updates()?, run.json()?["stats"]["sketched_vertices"]);
        add_row(&mut table, &name, &stream, &run, first.get_or_insert(run.clone()))?;
    }
    table.print("Ten times the updates");
    Ok(())
}

/// Peak memory against average degree, as a table and as docs/memory.svg.
fn memory(options: &Options) -> Result<()> {
    let (scale, _) = options.scaled(15, 0);
    let vertices = 1u64 << scale;
    let programs: Vec<_> =
        [Program::HYBRID, Program::HashMap].into_iter().chain(peer(options)).collect();
    let names = programs.iter().map(|program| program.name());
    let mut table = Table::new(["Average degree".to_owned()].into_iter().chain(names));
    let mut lines = vec![Vec::new(); programs.len()];
    for degree in (2..scale - 1).step_by(2).map(|power| 1u64 << power) {
        let edges = vertices * degree / 2;
        let family = format!("planted --vertices {vertices} --edges {edges} --churn 0.25");
        let stream = streams::generate(&family, "bin")?;
        let mut cells = row![degree];
        for (program, line) in programs.iter().zip(&mut lines) {
            let peak = program.measure(&stream, options)?.peak_mib();
            line.push((degree as f64, peak));
            cells.push(format!("{peak:.0}"));
        }
        table.push(cells);
    }
    table.print(&format!("Peak MiB on {vertices} vertices"));

    let title = format!("Peak memory on {vertices} vertices");
    let mut plot = Plot::new(&title, "average degree", "MiB").log_x().log_y();
    for (program, line) in programs.iter().zip(lines) {
        plot = plot.line(&program.name(), line);
    }
    let folder = if options.quick { project::cache()? } else { project::docs() };
    plot.save(&folder.join("memory.svg"))
}
