//! Clusters, triangles, the summary and the Python binding, each beside what it replaces.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::options::Options;
use super::programs::THREADS;
use crate::process::{self, Run};
use crate::table::Table;
use crate::{project, row, streams};

pub(super) fn run(options: &Options) -> Result<()> {
    let mut table = Table::new([
        "Job", "Seconds", "Peak MiB", "Beside", "Seconds", "Peak MiB", "Time", "Memory",
    ]);
    let mut add = |job: &str, ours: &Run, other: &str, theirs: &Run| {
        let [time, memory] = [theirs.seconds / ours.seconds, theirs.peak_mib() / ours.peak_mib()];
        let [[a, b], [c, d]] = [ours, theirs]
            .map(|it| [format!("{:.2}", it.seconds), format!("{:.0}", it.peak_mib())]);
        table.push(row![job, a, b, other, c, d, format!("{time:.2}"), format!("{memory:.2}")]);
    };
    if options.wants("summary") {
        for (name, stream) in
            [("text", rmat(options)?), ("churn", options.planted(20, 15_000_000, "")?.path)]
        {
            let [ours, theirs] =
                race(options, ["summary", "components"].map(|it| piped(it, &stream)))?;
            ensure!(
                ours.json()?["components"] == theirs.json()?["components"],
                "the counts differ"
            );
            add(&format!("`summary` of {name} on a pipe"), &ours, "`components`", &theirs);
        }
    }
    if options.wants("triangles") && options.python.is_some() {
        let graph = rmat(options)?;
        let ours = ours("triangles --memory 4MiB", &graph);
        let [ours, theirs] = race(options, [ours, script(options, "triangles", &graph)])?;
        let (found, truth) = (ours.json()?, theirs.stdout.trim().parse::<f64>()?);
        let error = found["estimate"].as_f64().context("no estimate")? / truth - 1.0;
        println!("triangles: {truth}; ours is {:+.2}% off: {found}", 100.0 * error);
        add("`triangles --memory 4MiB`", &ours, "NetworKit", &theirs);
    }
    if options.wants("matches") && options.python.is_some() {
        let folder =
            project::cache()?.join(if options.quick { "matches-quick" } else { "matches" });
        if !folder.exists() {
            process::measure(
                script(options, "write-matches", &folder)?.arg(pairs(options).to_string()),
            )?;
        }
        let flags = "components --source id_l --target id_r --weight score --thresholds 0.8,0.95";
        let mut ours = ours(&format!("{flags} --name-by least"), &folder)?;
        ours.arg("-o").arg(folder.with_extension("ours.parquet"));
        let [ours, theirs] = race(options, [Ok(ours), script(options, "matches", &folder)])?;
        let counts = [0, 1]
            .map(|level| ours.json().map(|it| it["thresholds"][level]["components"].to_string()));
        let counts = counts.into_iter().collect::<Result<Vec<_>>>()?.join(" ");
        ensure!(counts == theirs.stdout.trim(), "{counts} against {}", theirs.stdout);
        add("Clusters at two thresholds", &ours, "DuckDB and SciPy", &theirs);
    }
    if options.wants("frame") && options.python.is_some() {
        let rows = PathBuf::from((2 * pairs(options)).to_string());
        let runs =
            race(options, ["frame-ours", "frame-scipy"].map(|job| script(options, job, &rows)))?;
        // The script times the call alone, and tells the memory that it adds to the frame's.
        let [ours, theirs] = runs.map(|run| {
            let (seconds, peak_bytes, count): (f64, u64, u64) = serde_json::from_str(&run.stdout)?;
            anyhow::Ok((Run { seconds, peak_bytes, ..run }, count))
        });
        let (ours, theirs) = (ours?, theirs?);
        ensure!(ours.1 == theirs.1, "{} components against {}", ours.1, theirs.1);
        add("`gs.components` on a data frame", &ours.0, "SciPy", &theirs.0);
    }
    table.print("Answers");
    Ok(())
}

fn pairs(options: &Options) -> u64 {
    if options.quick { 100_000 } else { 10_000_000 }
}

fn rmat(options: &Options) -> Result<PathBuf> {
    let (scale, edges) = options.scaled(20, 10_000_000);
    Ok(streams::generate(&format!("rmat --scale {scale} --edges {edges}"), "txt")?.path)
}

fn ours(arguments: &str, input: &Path) -> Result<Command> {
    let mut command = project::graphsketch(&format!("{arguments} --threads {THREADS} --json"))?;
    command.arg(input);
    Ok(command)
}

fn piped(question: &str, input: &Path) -> Result<Command> {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("cat \"$1\" | \"$0\" {question} --threads {THREADS} --json"));
    command.arg(project::binary()?).arg(input);
    Ok(command)
}

fn script(options: &Options, job: &str, argument: &Path) -> Result<Command> {
    let mut command = Command::new(options.python.as_ref().context("this case needs --python")?);
    command.arg(project::root().join("xtask/python/answers.py")).arg(job).arg(argument);
    Ok(command)
}

fn race(options: &Options, [first, second]: [Result<Command>; 2]) -> Result<[Run; 2]> {
    let mut runs = process::medians(&[&first?, &second?], options.runs, process::measure)?;
    Ok([runs.remove(0), runs.remove(0)])
}
