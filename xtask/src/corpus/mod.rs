//! Checks the binary's answers on a folder of graphs.

mod cases;
mod checks;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use rayon::prelude::*;

use self::cases::Case;
use self::checks::{CHECKS, Check};
use crate::table::Table;
use crate::{project, row};

const TABLES: [&str; 2] = ["truth.tsv", "expected.tsv"];
/// A command may refuse a deletion if its help says this.
const INSERTIONS_ONLY: &str = "insertions only";
const METHODS: [&str; 4] = ["auto", "hybrid", "sketch", "passes"];

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// Folders that hold a table of answers, or whose subfolders do
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Check only these commands
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    commands: Vec<String>,
    /// Check only these methods
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = METHODS, default_values = METHODS)]
    methods: Vec<String>,
    /// Check only the files whose names contain this
    #[arg(long, value_name = "TEXT", default_value = "")]
    files: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut cases = Vec::new();
    for folder in &args.folders {
        let tables = tables_under(folder)?;
        ensure!(!tables.is_empty(), "{} has no {}", folder.display(), TABLES.join(" or "));
        for table in tables {
            cases.extend(cases::read(&table, &args.files, scratch.path())?);
        }
    }

    let mut summary = Table::new(["Command", "Passed", "Failed", "Skipped"]);
    let (mut all_runs, mut all_failures) = (0, 0);
    let chosen = |check: &&Check| {
        args.commands.is_empty() || args.commands.iter().any(|name| name == check.name())
    };
    for check in CHECKS.iter().filter(chosen) {
        let cases: Vec<_> = cases.iter().filter(|case| check.applies_to(case)).collect();
        let [passed, failed, skipped] = run_check(check, &cases, &args.methods)?;
        summary.push(row![check.command, passed, failed, skipped]);
        (all_runs, all_failures) = (all_runs + passed + failed, all_failures + failed);
    }
    summary.print("Corpus");
    ensure!(all_runs > 0, "nothing was checked");
    ensure!(all_failures == 0, "{all_failures} of {all_runs} runs gave a wrong answer or none");
    Ok(())
}

/// Runs every case under each method that the command has, and counts the passed, failed and skipped runs.
fn run_check(check: &Check, cases: &[&Case], methods: &[String]) -> Result<[usize; 3]> {
    let options = help(check.name())?;
    let flags = |method: &String| match options.contains("--method") {
        true => Some(format!("--method {method}")),
        false => (method == "auto").then(String::new),
    };
    let runs: Vec<_> = methods
        .iter()
        .filter_map(flags)
        .flat_map(|flags| cases.iter().map(move |case| (flags.clone(), case)))
        .collect();
    let outcomes: Vec<_> =
        runs.par_iter().map(|(flags, case)| check.run(case, flags, &options)).collect();
    let [mut passed, mut failed, mut skipped] = [0; 3];
    for ((flags, case), outcome) in runs.iter().zip(outcomes) {
        let run = format!("{} {flags}", check.command);
        match outcome.map_err(|error| format!("{error:#}")) {
            Ok(()) => passed += 1,
            Err(error) if error.contains(INSERTIONS_ONLY) && options.contains(INSERTIONS_ONLY) => {
                println!("skipped: {} on {}: it takes {INSERTIONS_ONLY}", run.trim(), case.title);
                skipped += 1;
            }
            Err(error) => {
                println!("FAILED: {} on {}: {error}", run.trim(), case.title);
                failed += 1;
            }
        }
    }
    Ok([passed, failed, skipped])
}

fn help(command: &str) -> Result<String> {
    let output = project::graphsketch(&format!("{command} --help"))?.output()?;
    ensure!(output.status.success(), "`graphsketch {command} --help` failed");
    Ok(String::from_utf8(output.stdout)?)
}

fn tables_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut folders = vec![folder.to_owned()];
    folders.extend(fs::read_dir(folder)?.flatten().map(|entry| entry.path()));
    folders.sort();
    let tables = folders.iter().flat_map(|folder| TABLES.map(|table| folder.join(table)));
    Ok(tables.filter(|table| table.is_file()).collect())
}
