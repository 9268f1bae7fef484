//! The programs that count components, ours and the others, behind one interface.

use std::path::{Path, absolute};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Options;
use crate::process::{self, Run};
use crate::project;
use crate::streams::Stream;

/// The threads that each program is given.
pub(crate) const THREADS: usize = 2;

/// The flags that keep graphsketch to one pass, with lists and sketches.
pub(crate) const ONE_PASS: &str = "--method hybrid";

const NETWORKIT: &str = r##"
import sys, networkit
networkit.setNumberOfThreads(int(sys.argv[2]))
graph = networkit.graphio.EdgeListReader("\t", 0, "#").read(sys.argv[1])
print(networkit.components.ConnectedComponents(graph).run().numberOfComponents())
"##;

#[derive(Clone, Copy)]
pub(crate) enum Program<'a> {
    /// `graphsketch components` with further flags.
    Graphsketch {
        threads: usize,
        flags: &'a str,
    },
    /// The same command of another binary, on [`THREADS`] threads.
    Baseline {
        binary: &'a Path,
        flags: &'a str,
    },
    HashMap,
    GraphZeppelin(&'a Path),
    NetworKit(&'a Path),
}

impl Program<'_> {
    pub(crate) const OURS: Self = Self::Graphsketch { threads: THREADS, flags: "" };
    /// Ours in one pass, whatever the input would allow.
    pub(crate) const HYBRID: Self = Self::Graphsketch { threads: THREADS, flags: ONE_PASS };

    pub(crate) fn name(self) -> String {
        match self {
            Self::Graphsketch { threads: THREADS, flags } => {
                format!("graphsketch {flags}").trim_end().to_owned()
            }
            Self::Graphsketch { threads, flags } => {
                format!("graphsketch --threads {threads} {flags}").trim_end().to_owned()
            }
            Self::Baseline { flags, .. } => format!("baseline {flags}").trim_end().to_owned(),
            Self::HashMap => "hash map".to_owned(),
            Self::GraphZeppelin(_) => "GraphZeppelin".to_owned(),
            Self::NetworKit(_) => "NetworKit".to_owned(),
        }
    }

    /// Measures the program on a stream, and fails unless it finds the true number of components.
    pub(crate) fn measure(self, stream: &Stream, options: &Options) -> Result<Run> {
        let run = Self::race(&[self], stream, options)?.swap_remove(0);
        self.check(&run, stream)?;
        Ok(run)
    }

    /// Measures programs in turn, whatever they answer.
    pub(crate) fn race(programs: &[Self], stream: &Stream, options: &Options) -> Result<Vec<Run>> {
        process::medians(programs, options.runs, |program| {
            let command = program.command(&stream.path)?;
            stream.warm()?;
            process::measure(&command)
        })
    }

    /// Fails unless the run found the true number of components.
    pub(crate) fn check(self, run: &Run, stream: &Stream) -> Result<()> {
        let (found, expected) = (self.count(run)?, stream.components()?);
        let (name, path) = (self.name(), stream.path.display());
        ensure!(found == expected, "{name} found {found} components in {path}, not {expected}");
        Ok(())
    }

    /// The number of components that a run found.
    pub(crate) fn count(self, run: &Run) -> Result<u64> {
        self.components(run).with_context(|| format!("no count in {:?}", run.stdout))
    }

    fn command(self, stream: &Path) -> Result<Command> {
        let mut command;
        match self {
            Self::Graphsketch { threads, flags } => {
                command = project::graphsketch(&format!("components --threads {threads} {flags}"))?;
                command.arg("--json").arg(stream);
            }
            Self::Baseline { binary, flags } => {
                command = Command::new(absolute(binary)?);
                command.args(["components", "--json", "--threads", &THREADS.to_string()]);
                command.args(flags.split_whitespace()).arg(stream);
            }
            Self::HashMap => {
                command = Command::new(std::env::current_exe()?);
                command.arg("hash-map").arg(stream);
            }
            Self::GraphZeppelin(program) => {
                // One query, then the numbers of workers and of readers.
                command = Command::new(absolute(program)?);
                command.arg(stream).args([1, THREADS, THREADS].map(|number| number.to_string()));
            }
            Self::NetworKit(python) => {
                command = Command::new(python);
                command.args(["-c", NETWORKIT]).arg(stream).arg(THREADS.to_string());
            }
        }
        Ok(command)
    }

    fn components(self, run: &Run) -> Option<u64> {
        let count = match self {
            Self::Graphsketch { .. } | Self::Baseline { .. } => {
                return run.json().ok()?["components"].as_u64();
            }
            Self::GraphZeppelin(_) => {
                run.stdout.lines().find_map(|line| line.strip_prefix("Connected Components:"))?
            }
            Self::HashMap | Self::NetworKit(_) => &run.stdout,
        };
        count.trim().parse().ok()
    }
}
