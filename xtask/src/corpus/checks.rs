//! Which command answers each column of a table, and what counts as the right answer.

use std::collections::BTreeMap;
use std::fs;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use petgraph::graph::UnGraph;
use serde_json::Value;

use super::cases::Case;
use crate::project;

/// The error that an approximate answer is asked for, and held to.
const EPSILON: f64 = 0.1;
/// The same where every vertex is forced to have tables of 1/ε² cells, which take gigabytes.
const FORCED_EPSILON: f64 = 0.5;
/// With this confidence a whole corpus should pass.
const FAILURE_PROBABILITY: f64 = 1e-4;
/// The tables give ten digits or more.
const ROUNDING: f64 = 1e-9;

pub(super) struct Check {
    /// The arguments. `K` is one more than the column's value, and `FILE` is a file to write.
    pub(super) command: &'static str,
    /// The column that a case needs.
    column: &'static str,
    judge: fn(&Case, &Answer) -> Result<()>,
}

pub(super) const CHECKS: [Check; 13] = [
    Check {
        command: "components",
        column: "components",
        judge: |case, answer| {
            answer.equals("components", case.number("components")?)?;
            match case.cell("largest_component") {
                Some(_) => answer.equals("largest", case.number("largest_component")?),
                None => Ok(()),
            }
        },
    },
    Check {
        command: "forest",
        column: "components",
        judge: |case, answer| {
            answer.equals("edges", case.number("vertices")? - case.number("components")?)
        },
    },
    Check {
        command: "convert --to mtx -o FILE",
        column: "edges",
        judge: |case, answer| {
            let pairs = answer.file.lines().skip(2).map(|line| line.split(' ').take(2).collect());
            let mut pairs: Vec<Vec<_>> = pairs.collect();
            pairs.dedup();
            compare("edges", pairs.len() as f64, case.number("edges")?, 0.0)
        },
    },
    Check {
        command: "bipartite",
        column: "bipartite",
        judge: |case, answer| {
            let (found, expected) =
                (&answer.json["bipartite"], case.cell("bipartite") == Some("yes"));
            ensure!(*found == expected, "bipartite is {found}, not {expected}");
            Ok(())
        },
    },
    Check {
        command: "bridges",
        column: "bridges",
        judge: |case, answer| answer.equals("bridges", case.number("bridges")?),
    },
    Check { command: "blocks --edge 2 -o FILE", column: "bridges", judge: bridges },
    Check { command: "skeleton -k 2 -o FILE", column: "bridges", judge: skeleton },
    Check {
        command: "connectivity -k K",
        column: "edge_connectivity",
        judge: |case, answer| {
            ensure!(answer.json["k_connected"] == false, "k_connected is not false");
            answer.equals("edge_connectivity", case.number("edge_connectivity")?)
        },
    },
    Check {
        command: "mincut",
        column: "edge_connectivity",
        judge: |case, answer| answer.is_near("value", case.number("edge_connectivity")?),
    },
    Check {
        command: "mincut --weighted",
        column: "weighted_min_cut",
        judge: |case, answer| answer.is_near("value", case.number("weighted_min_cut")?),
    },
    Check {
        command: "mst",
        column: "mst_weight",
        judge: |case, answer| answer.is_near("weight", case.number("mst_weight")?),
    },
    Check {
        command: "densest",
        column: "max_core",
        judge: |case, answer| {
            let (density, core, error) =
                (answer.number("density")?, case.number("max_core")?, answer.error());
            let range = core / 2.0 * (1.0 - error)..=core * (1.0 + error);
            ensure!(range.contains(&density), "density is {density}, not in {range:?}");
            Ok(())
        },
    },
    Check {
        command: "p2",
        column: "p2",
        judge: |case, answer| {
            let (range, truth) =
                (answer.number("low")?..=answer.number("high")?, case.number("p2")?);
            ensure!(range.contains(&truth), "{range:?} misses {truth}");
            answer.is_near("estimate", truth)
        },
    },
];

/// The bridges join the 2-edge-connected blocks, single vertices among them, into a forest.
fn bridges(case: &Case, answer: &Answer) -> Result<()> {
    let mut sizes = BTreeMap::<_, f64>::new();
    answer.file.lines().for_each(|line| *sizes.entry(line.split('\t').next()).or_default() += 1.0);
    sizes.retain(|_, size| *size > 1.0);
    answer.equals("blocks", sizes.len() as f64)?;
    let blocks = case.number("vertices")? - sizes.values().map(|size| size - 1.0).sum::<f64>();
    compare("bridges", blocks - case.number("components")?, case.number("bridges")?, 0.0)
}

/// A 2-skeleton is at most two forests, and has exactly the graph's bridges.
fn skeleton(case: &Case, answer: &Answer) -> Result<()> {
    let (mut graph, mut nodes) = (UnGraph::<(), ()>::default(), BTreeMap::new());
    for (u, v) in answer.file.lines().filter_map(|line| line.split_once('\t')) {
        let [u, v] = [u, v].map(|end| *nodes.entry(end).or_insert_with(|| graph.add_node(())));
        graph.add_edge(u, v, ());
    }
    answer.equals("edges", graph.edge_count() as f64)?;
    let forest = case.number("vertices")? - case.number("components")?;
    ensure!((forest..=2.0 * forest).contains(&answer.number("edges")?), "it is not two forests");
    compare("bridges", petgraph::algo::bridges(&graph).count() as f64, case.number("bridges")?, 0.0)
}

impl Check {
    pub(super) fn name(&self) -> &'static str {
        self.command.split(' ').next().unwrap_or_default()
    }

    pub(super) fn applies_to(&self, case: &Case) -> bool {
        case.cell(self.column).is_some()
    }

    /// Runs the command with `flags`, and with those of accuracy that its `help` lists.
    pub(super) fn run(&self, case: &Case, flags: &str, help: &str) -> Result<()> {
        let forced = flags.contains("sketch") && ["mincut", "densest"].contains(&self.name());
        let epsilon = if forced { FORCED_EPSILON } else { EPSILON };
        let mut flags = flags.to_owned();
        for (flag, value) in
            [("--epsilon", epsilon), ("--failure-probability", FAILURE_PROBABILITY)]
        {
            flags.extend(help.contains(flag).then(|| format!(" {flag} {value}")));
        }
        let folder = tempfile::tempdir()?;
        let k = case.number(self.column).unwrap_or_default() + 1.0;
        let command = self.command.replace('K', &k.to_string());
        let output = project::graphsketch(&format!("{command} --json {flags} {}", case.flags))?
            .arg(std::path::absolute(&case.path)?)
            .current_dir(folder.path())
            .stdin(Stdio::null())
            .output()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        let message = stderr.split_once("error: ").map_or(&*stderr, |(_, error)| error).trim();
        if case.cell(self.column) == Some("error") {
            ensure!(
                output.status.code() == Some(1),
                "expected exit status 1, not {}",
                output.status
            );
            return named_in(case).try_for_each(|phrase| {
                ensure!(message.contains(&phrase), "{message:?} does not name {phrase:?}");
                Ok(())
            });
        }
        ensure!(output.status.success(), "{}: {message}", output.status);
        let json = serde_json::from_slice(&output.stdout).context("the answer is not JSON")?;
        let file = match command.contains("FILE") {
            true => {
                fs::read_to_string(folder.path().join("FILE")).context("nothing was written")?
            }
            false => String::new(),
        };
        let answer = Answer { json, file, epsilon };
        answer.equals("vertices", case.number("vertices")?)?;
        (self.judge)(case, &answer)
    }
}

/// What an error must mention, from a reason such as "Exit 1, naming line 3".
fn named_in(case: &Case) -> impl Iterator<Item = String> {
    let list = case.cell("why").and_then(|why| why.split_once("naming ")).map(|(_, list)| list);
    let phrases = list.into_iter().flat_map(|list| list.split(" and "));
    phrases.map(|phrase| phrase.trim_start_matches("the edge ").replace("line ", ":"))
}

struct Answer {
    json: Value,
    /// What `-o` wrote.
    file: String,
    epsilon: f64,
}

impl Answer {
    fn number(&self, field: &str) -> Result<f64> {
        self.json[field].as_f64().with_context(|| format!("{field} is {}", self.json[field]))
    }

    /// The relative error that the answer's own guarantee allows.
    fn error(&self) -> f64 {
        if self.json["guarantee"] == "approximate" { self.epsilon } else { ROUNDING }
    }

    fn equals(&self, field: &str, expected: f64) -> Result<()> {
        compare(field, self.number(field)?, expected, 0.0)
    }

    fn is_near(&self, field: &str, expected: f64) -> Result<()> {
        compare(field, self.number(field)?, expected, self.error())
    }
}

fn compare(what: &str, found: f64, expected: f64, error: f64) -> Result<()> {
    ensure!(
        (found - expected).abs() <= error * expected.abs(),
        "{what} is {found}, not {expected}"
    );
    Ok(())
}
