//! The one-pass path on what is not a plain file of integers: pipes, names, saved sketches and
//! weights. Each case also runs the `--baseline` binary, if there is one.

use std::ffi::OsStr;
use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use anyhow::{Result, ensure};

use super::{add_row, ratio_table};
use crate::bench::Options;
use crate::bench::programs::{ONE_PASS, THREADS};
use crate::process::{self, Run};
use crate::streams::{self, Stream};
use crate::table::Table;
use crate::{project, row};

/// An edge's two ends and a weight, at four bytes each.
const WEIGHTED_EDGE_BYTES: u64 = 12;

/// Our binary, and then the baseline.
fn binaries(options: &Options) -> Result<Vec<(&'static str, PathBuf)>> {
    let mut binaries = vec![("graphsketch", project::binary()?.to_owned())];
    if let Some(baseline) = &options.baseline {
        binaries.push(("baseline", absolute(baseline)?));
    }
    Ok(binaries)
}

fn command(binary: &Path, arguments: &str, files: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(binary);
    command.args(format!("{arguments} {ONE_PASS} --json --threads {THREADS}").split_whitespace());
    command.args(files);
    command
}

/// The same with `file` coming through a pipe.
fn piped(binary: &Path, arguments: &str, file: &Path) -> Command {
    let (mut shell, reader) = (Command::new("sh"), command(binary, arguments, &["-"]));
    shell.args(["-c", r#"cat "$0" | "$@""#]).arg(file).arg(binary).args(reader.get_args());
    shell
}

/// Runs commands in turn. `files` are what they read.
fn race(commands: &[(String, Command)], files: &[&Path], options: &Options) -> Result<Vec<Run>> {
    let commands: Vec<_> = commands.iter().map(|(_, command)| command).collect();
    process::medians(&commands, options.runs, |command| {
        files.iter().try_for_each(|file| streams::warm(file))?;
        process::measure(command)
    })
}

/// Prints a table of commands that count the components of `stream`, with ratios to the first.
pub(super) fn compare(
    title: &str,
    stream: &Stream,
    commands: &[(String, Command)],
    files: &[&Path],
    options: &Options,
) -> Result<()> {
    let (mut table, runs) = (ratio_table("Program"), race(commands, files, options)?);
    for ((name, _), run) in commands.iter().zip(&runs) {
        let (found, expected) = (&run.json()?["components"], stream.components()?);
        ensure!(*found == expected, "{title}: {name} found {found} components, not {expected}");
        add_row(&mut table, name, stream, run, &runs[0])?;
    }
    table.print(&format!(
        "{title}: {} vertices, {} updates",
        stream.vertices()?,
        stream.updates()?
    ));
    Ok(())
}

pub(super) fn pipe(options: &Options) -> Result<()> {
    let (stream, mut commands) = (options.dense()?, Vec::new());
    for (name, binary) in binaries(options)? {
        commands.push((format!("{name}, file"), command(&binary, "components", &[&stream.path])));
        commands.push((format!("{name}, pipe"), piped(&binary, "components", &stream.path)));
    }
    compare("Dense, through a pipe", &stream, &commands, &[&stream.path], options)
}

/// Ten million updates over six million UUIDs: the whole stream, then its last hundredth applied
/// to a saved sketch of the rest.
pub(super) fn names(options: &Options) -> Result<()> {
    let unit = if options.quick { 10_000 } else { 1_000_000 };
    let family = format!("planted --vertices {} --edges {} --churn 0.125", 6 * unit, 8 * unit);
    let stream = streams::generate(&family, "bin")?;
    let [most, changes] = stream.as_uuids(stream.updates()? / 100)?;
    let (folder, mut commands, mut saved) =
        (tempfile::tempdir_in(project::cache()?)?, Vec::new(), Vec::new());
    for (name, binary) in binaries(options)? {
        let sketch = folder.path().join(name).with_extension("gsk");
        let mut build = command(&binary, "sketch build --for components --names", &[&most]);
        process::measure(build.arg("-o").arg(&sketch))?;
        for (how, first) in [("from the start", &most), ("saved sketch and 1%", &sketch)] {
            let command = command(&binary, "components", &[first, &changes]);
            commands.push((format!("{name}, {how}"), command));
        }
        saved.push(sketch);
    }
    let files = Vec::from_iter(saved.iter().chain([&most, &changes]).map(PathBuf::as_path));
    compare("UUIDs", &stream, &commands, &files, options)
}

/// The peak memory of the weighted questions, on a dense graph from a pipe.
pub(super) fn weighted(options: &Options) -> Result<()> {
    let (scale, edges) = options.scaled(12, 4_000_000);
    let size = format!("--vertices {} --edges {edges}", 1u32 << scale);
    let stream = streams::generate(&format!("planted {size} --blocks 1 --max-weight 100"), "txt")?;
    let mut commands = Vec::new();
    for question in ["mst", "mincut --weighted", "sparsify --weighted"] {
        for (name, binary) in binaries(options)? {
            commands.push((format!("{name} {question}"), piped(&binary, question, &stream.path)));
        }
    }
    let mut table =
        Table::new(["Command", "Seconds", "Peak MiB", "Peak over the edges at 12 bytes"]);
    for ((name, _), run) in commands.iter().zip(race(&commands, &[&stream.path], options)?) {
        let ratio = run.peak_bytes as f64 / (WEIGHTED_EDGE_BYTES * edges) as f64;
        let (seconds, peak) = (format!("{:.2}", run.seconds), format!("{:.0}", run.peak_mib()));
        table.push(row![name, seconds, peak, format!("{ratio:.1}")]);
    }
    table.print(&format!(
        "Weighted, through a pipe: {} vertices, {edges} edges",
        stream.vertices()?
    ));
    Ok(())
}
