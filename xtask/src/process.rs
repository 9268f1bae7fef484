//! Runs a whole process for its wall time and peak resident memory.

use std::ffi::OsString;
use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use nix::sys::resource::{UsageWho, getrusage};
use serde_json::Value;

/// A process that ended well.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn peak_mib(&self) -> f64 {
        self.peak_bytes as f64 / f64::from(1 << 20)
    }

    /// Standard output as one JSON value.
    pub(crate) fn json(&self) -> Result<Value> {
        serde_json::from_str(&self.stdout).with_context(|| format!("no JSON: {:?}", self.stdout))
    }
}

/// Runs a command's program and arguments, with no standard input, and fails if it does.
///
/// A child's peak memory starts at its parent's, so a fresh, small process launches it.
pub(crate) fn measure(command: &Command) -> Result<Run> {
    let report = tempfile::NamedTempFile::new()?;
    let output = Command::new(std::env::current_exe()?)
        .arg("launch")
        .arg(report.path())
        .arg("--")
        .arg(command.get_program())
        .args(command.get_args())
        .envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))))
        .current_dir(command.get_current_dir().unwrap_or(".".as_ref()))
        .output()?;
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    ensure!(output.status.success(), "{command:?} failed:\n{stderr}");
    let (seconds, peak_bytes) = serde_json::from_slice(&fs::read(report.path())?)?;
    Ok(Run { seconds, peak_bytes, stdout, stderr })
}

/// The run of median time.
pub(crate) fn median(command: &Command, runs: NonZeroUsize) -> Result<Run> {
    Ok(medians(&[command], runs, measure)?.swap_remove(0))
}

/// Each contestant's run of median time. They take turns, so that a slow spell of the machine
/// falls on all alike.
pub(crate) fn medians<T: Copy>(
    contestants: &[T],
    runs: NonZeroUsize,
    measure: impl Fn(T) -> Result<Run>,
) -> Result<Vec<Run>> {
    let mut all = vec![Vec::new(); contestants.len()];
    for _ in 0..runs.get() {
        for (&contestant, runs) in contestants.iter().zip(&mut all) {
            runs.push(measure(contestant)?);
        }
    }
    let median = |mut runs: Vec<Run>| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    };
    Ok(all.into_iter().map(median).collect())
}

#[derive(clap::Args)]
pub(crate) struct Launch {
    report: PathBuf,
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

/// The launcher's side of [`measure`].
pub(crate) fn launch(Launch { report, command }: &Launch) -> Result<()> {
    let start = Instant::now();
    let status = Command::new(&command[0]).args(&command[1..]).status()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(status.success(), "{status}");
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    let peak_bytes = getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() * unit;
    Ok(fs::write(report, serde_json::to_vec(&(seconds, peak_bytes))?)?)
}
