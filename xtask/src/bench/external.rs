//! Sketches on disk: time and memory under `--memory`, and counted block transfers.

mod matrix_vector;
mod transfers;

use anyhow::{Result, ensure};
use graphsketch::ByteSize;

use super::Options;
use super::programs::{Program, THREADS};
use crate::table::Table;
use crate::{process, project, row, streams};

#[derive(clap::Parser)]
pub(crate) struct Args {}

type Case = fn(&Options) -> Result<()>;

const CASES: [(&str, Case); 7] = [
    ("disk-speed", speed),
    ("disk-budget", |options| budget(options, 19, "--method sketch", 64)),
    ("disk-vertices", |options| budget(options, 23, "--method hybrid", 24)),
    ("disk-cuts", exact_steps),
    ("transfers", transfers::against_the_bound),
    ("schedule", transfers::of_skeletons),
    ("matrix-vector", matrix_vector::run),
];

pub(crate) fn run(_args: &Args, options: &Options) -> Result<()> {
    CASES.iter().filter(|(name, _)| options.wants(name)).try_for_each(|(_, case)| case(options))
}

fn ours(flags: &str) -> Program<'_> {
    Program::Graphsketch { threads: THREADS, flags }
}

fn speed(options: &Options) -> Result<()> {
    let stream = options.dense()?;
    let mut table = Table::new(["Program", "Seconds", "Against in memory", "Peak MiB"]);
    // Left to choose, the command would read the file again rather than use the disk.
    let flags = ["", " --memory 48MiB", " --memory 48MiB --direct-io"]
        .map(|cap| format!("--method hybrid{cap}"));
    let mut programs: Vec<_> = flags.iter().map(|flags| ours(flags)).collect();
    programs.extend(options.peer.as_deref().map(Program::GraphZeppelin));
    let mut in_memory = None;
    for (program, run) in programs.iter().zip(Program::race(&programs, &stream, options)?) {
        program.check(&run, &stream)?;
        let ratio = run.seconds / *in_memory.get_or_insert(run.seconds);
        let [seconds, ratio] = [run.seconds, ratio].map(|figure| format!("{figure:.2}"));
        table.push(row![program.name(), seconds, ratio, format!("{:.1}", run.peak_mib())]);
    }
    table.print("The dense stream on disk");
    Ok(())
}

/// Components of 2^`scale` vertices, whose state is far larger than so many MiB.
fn budget(options: &Options, scale: u32, method: &str, mebibytes: u64) -> Result<()> {
    let (budget, updates) = (ByteSize::mib(mebibytes), if scale > 20 { 0 } else { 12 << scale });
    let stream = options.planted(scale, updates, "")?;
    let flags = format!("{method} --memory {mebibytes}MiB");
    let run = ours(flags.trim()).measure(&stream, options)?;
    let state = run.json()?["stats"]["state_bytes"].as_u64().unwrap_or_default();
    let mut table = Table::new(["Vertices", "Updates", "State", "× budget", "Peak MiB", "Seconds"]);
    table.push(row![
        stream.vertices()?,
        stream.updates()?,
        ByteSize::new(state),
        format!("{:.1}", state as f64 / budget.bytes() as f64),
        format!("{:.1}", run.peak_mib()),
        format!("{:.1}", run.seconds),
    ]);
    table.print(&format!("components {}", flags.trim()));
    ensure!(run.peak_bytes <= budget.bytes(), "the process took more than {budget}");
    Ok(())
}

/// The commands that end with an exact step, on a million edges, with and without a cap.
fn exact_steps(options: &Options) -> Result<()> {
    let stream = streams::generate("planted --vertices 300000 --blocks 1 --edges 1000000", "bin")?;
    let mut table = Table::new(["Command", "--memory", "Answer", "Peak MiB", "Seconds"]);
    for (command, field) in
        [("connectivity -k 3", "edge_connectivity"), ("mincut", "value"), ("densest", "density")]
    {
        for cap in [None, Some(64), Some(24)] {
            let flag = cap.map(|cap| format!("--memory {cap}MiB")).unwrap_or_default();
            let flags = format!("--method hybrid --threads {THREADS} --json {flag}");
            let mut program = project::graphsketch(&format!("{command} {flags}"))?;
            let run = process::median(program.arg(&stream.path), options.runs)?;
            ensure!(cap.is_none_or(|cap| run.peak_bytes <= cap << 20), "{command} passed {flag}");
            table.push(row![
                command,
                cap.map_or("none".into(), |cap| format!("{cap} MiB")),
                run.json()?[field],
                format!("{:.1}", run.peak_mib()),
                format!("{:.2}", run.seconds),
            ]);
        }
    }
    table.print("A million edges on 300,000 vertices");
    Ok(())
}
