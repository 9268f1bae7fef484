//! Sketches on disk: time and memory under `--memory`, and counted block transfers.

mod matrix_vector;
mod transfers;

use anyhow::{Result, ensure};
use graphsketch::ByteSize;

use super::Options;
use super::programs::{Program, THREADS};
use crate::row;
use crate::table::Table;

#[derive(clap::Parser)]
pub(crate) struct Args {}

type Case = fn(&Options) -> Result<()>;

const CASES: [(&str, Case); 6] = [
    ("disk-speed", speed),
    ("disk-budget", |options| budget(options, 19, "--method sketch", 64)),
    ("disk-vertices", |options| budget(options, 23, "", 24)),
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
    let mut programs = ["", "--memory 48MiB", "--memory 48MiB --direct-io"].map(ours).to_vec();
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
