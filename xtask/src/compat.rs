//! Checks the promise that a program written against a release keeps working.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process;
use crate::project::{self, cargo, root, succeed};

/// The commit of the current release.
const RELEASE: &str = "034dc45";

/// Every flag, flag value and JSON field that has been promised, one a line.
const PROMISED: &str = "xtask/promised.txt";

/// A weighted graph with times, a cycle and two components, and a pair of its vertices.
const FILES: [(&str, &str); 3] = [
    ("g.csv", "source,target,weight,time\n0,1,1,1\n1,2,2,2\n2,0,1,3\n2,3,1,4\n4,5,3,5\n"),
    ("pairs.txt", "0 3\n"),
    ("feed.txt", "0 1\n? 0 1\n- 0 1\n"),
];

/// Command lines whose JSON shows every field, in an order in which each finds its files.
const PROBES: &[&str] = &[
    "summary g.csv",
    "components g.csv",
    "components g.csv --peak-memory",
    "components g.csv --thresholds 1,2",
    "forest g.csv",
    "bipartite g.csv",
    "skeleton -k 2 g.csv",
    "connectivity -k 2 g.csv",
    "mincut g.csv",
    "sparsify g.csv",
    "stcut --pairs pairs.txt g.csv",
    "mst g.csv",
    "densest g.csv",
    "bridges g.csv",
    "triangles g.csv",
    "blocks --edge 2 g.csv",
    "spanner g.csv",
    "spanner --weighted g.csv",
    "distances --pairs pairs.txt g.csv",
    "diameter g.csv",
    "girth g.csv",
    "p2 g.csv",
    "window connectivity --span 3 g.csv",
    "window matching --span 3 g.csv",
    "estimate components --vertices 6 g.csv",
    "estimate small-components --vertices 6 g.csv",
    "estimate components --vertices 6 g.csv --save g.gss",
    "test connected --vertices 6 g.csv",
    "watch feed.txt",
    "watch --events feed.txt",
    "sketch build --for mincut g.csv -o g.gsk",
    "sketch info g.gsk",
    "sketch build --for skeleton -k 2 g.csv -o k.gsk",
    "sketch build --for forest --max-rank 4 g.csv -o r.gsk",
    "convert g.csv -o g.mtx",
    "generate planted -o planted.txt",
    "generate planted-cut -o planted.txt",
    "generate bhh-connectivity -o hard.txt",
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Check only the command, and leave out cargo-semver-checks, which must otherwise be installed
    #[arg(long)]
    command_only: bool,
    /// Add what the command offers now to the promised list. Nothing is ever removed from it
    #[arg(long)]
    promise: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut offered = BTreeSet::new();
    flags("", &mut offered)?;
    let failures = fields(&mut offered)?;
    let path = root().join(PROMISED);
    let listed = fs::read_to_string(&path).with_context(|| format!("cannot read {PROMISED}"))?;
    let promised: BTreeSet<_> = listed.lines().map(str::to_owned).collect();
    if args.promise {
        return Ok(fs::write(
            path,
            promised.union(&offered).map(|it| format!("{it}\n")).collect::<String>(),
        )?);
    }
    let lines =
        |from: &BTreeSet<String>, but| from.difference(but).cloned().collect::<Vec<_>>().join("\n");
    let (lost, new) = (lines(&promised, &offered), lines(&offered, &promised));
    ensure!(lost.is_empty(), "the command no longer offers:\n{lost}\n{}", failures.join("\n"));
    ensure!(new.is_empty(), "these are new; `cargo xtask compat --promise` lists them:\n{new}");
    println!("the command keeps its {} flags, values and fields", promised.len());
    if args.command_only {
        return Ok(());
    }
    // Without a release type, the tool would take the unchanged version number for a patch release.
    let check =
        format!("semver-checks --baseline-rev {RELEASE} --release-type minor --all-features");
    let mut check = cargo(&check, root());
    let manifests = fs::read_dir(root().join("crates"))?.collect::<Result<Vec<_>, _>>()?;
    for folder in manifests.iter().map(|entry| entry.file_name().to_string_lossy().into_owned()) {
        if folder != "cli" && was_released(&folder)? {
            let prefix = if folder == "graphsketch" { "" } else { "graphsketch-" };
            check.args(["--package", &format!("{prefix}{folder}")]);
        }
    }
    succeed(&mut check)
}

fn was_released(folder: &str) -> Result<bool> {
    let mut git = std::process::Command::new("git");
    git.args(["cat-file", "-e", &format!("{RELEASE}:crates/{folder}")]).current_dir(root());
    Ok(git.output().context("cannot run git")?.status.success())
}

/// Adds the flags of a command and of its subcommands, from their help.
fn flags(command: &str, offered: &mut BTreeSet<String>) -> Result<()> {
    let help = process::measure(&project::graphsketch(&format!("{command} -h"))?)?.stdout;
    let (_, help) = help.split_once("Usage: ").context("the help has no usage line")?;
    let help = help.split("\nExample").next().unwrap_or_default();
    let mut flag = String::new();
    for line in help.lines().skip(1).filter(|line| line.starts_with("  ")) {
        let is_term = line.len() - line.trim_start().len() <= 6;
        let term = line.trim().split("  ").next().unwrap_or_default();
        if is_term && term.starts_with('-') {
            for name in term.split([' ', ',']).filter(|word| word.starts_with('-')) {
                flag = format!("flag: {command} {name}");
                offered.insert(flag.clone());
            }
        } else if is_term && term.starts_with(['<', '[']) {
            flag = format!("argument: {command}");
        } else if is_term && term != "help" {
            flags(format!("{command} {term}").trim(), offered)?;
        }
        let values =
            line.split_once("[possible values: ").and_then(|(_, rest)| rest.split(']').next());
        offered
            .extend(values.iter().flat_map(|it| it.split(", ")).map(|it| format!("{flag} {it}")));
    }
    Ok(())
}

/// Adds the JSON fields of every probe, with their types. Returns why any probe failed.
fn fields(offered: &mut BTreeSet<String>) -> Result<Vec<String>> {
    let (folder, mut failures) = (tempfile::tempdir()?, Vec::new());
    FILES.iter().try_for_each(|(name, text)| fs::write(folder.path().join(name), text))?;
    for probe in PROBES {
        match answers(probe, folder.path()) {
            Ok(answers) => {
                answers.iter().for_each(|it| walk(&format!("json: {probe}: "), it, offered))
            }
            Err(error) => failures.push(format!("{error:#}")),
        }
    }
    Ok(failures)
}

fn answers(probe: &str, folder: &Path) -> Result<Vec<Value>> {
    let mut command = project::graphsketch(&format!("{probe} --json"))?;
    let run = process::measure(command.current_dir(folder))?;
    run.stdout.lines().map(|line| Ok(serde_json::from_str(line)?)).collect()
}

fn walk(path: &str, value: &Value, offered: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(fields) => {
            return fields
                .iter()
                .for_each(|(name, it)| walk(&format!("{path}.{name}"), it, offered));
        }
        Value::Array(items) => {
            return items.iter().for_each(|it| walk(&format!("{path}[]"), it, offered));
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "text",
    };
    offered.insert(format!("{path} {kind}"));
}
