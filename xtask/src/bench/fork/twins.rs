//! The example `twins`, on each of the three drivers.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::bench::Options;
use crate::table::Table;
use crate::{process, project, row};

pub(super) fn run(options: &Options) -> Result<()> {
    let example =
        project::build_release("--package graphsketch --features cluster --example twins")?;
    let stream = options.planted(20, 40_000_000, "")?;
    stream.warm()?;
    let mut table = Table::new(["Driver", "Neighbourhoods", "Seconds", "Peak MiB"]);
    let mut first = None;
    for backend in ["threads", "disk", "cluster"] {
        let run =
            process::median(Command::new(&example).arg(backend).arg(&stream.path), options.runs)?;
        let answer = run.stdout.trim().to_owned();
        ensure!(*first.get_or_insert(answer.clone()) == answer, "{backend} has another answer");
        table.push(row![
            backend,
            answer,
            format!("{:.2}", run.seconds),
            format!("{:.0}", run.peak_mib())
        ]);
    }
    table.print(&format!("Twins: {} vertices, {} updates", stream.vertices()?, stream.updates()?));
    Ok(())
}
