//! `components` on several processes over loopback, beside one process.
//!
//! With `--baseline`, an earlier release runs the same clusters in turn with this one. The first
//! release did not encrypt.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;

use anyhow::{Context, Result, ensure};

use super::Options;
use super::programs::Program;
use crate::process::{self, Run};
use crate::streams::{self, Stream};
use crate::table::Table;
use crate::{project, row};

/// The bytes of one update in a binary stream.
const RECORD: u64 = 9;

#[derive(clap::Parser)]
pub(crate) struct Args {
    /// The sizes of cluster to run, each process with one thread
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "2,4")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=16))]
    processes: Vec<u64>,
}

pub(crate) fn run(args: &Args, options: &Options) -> Result<()> {
    if options.wants("dense") {
        compare("dense", &options.dense()?, args, options)?;
    }
    if options.wants("sparse") {
        compare("sparse", &options.sparse()?, args, options)?;
    }
    Ok(())
}

fn compare(name: &str, stream: &Stream, args: &Args, options: &Options) -> Result<()> {
    let mut table = Table::new([
        "processes",
        "seconds",
        "time ratio",
        "highest peak, MiB",
        "memory ratio",
        "bytes sent an update",
    ]);
    stream.warm()?;
    let single = Program::HYBRID.measure(stream, options)?;
    let mut add = |processes: String, run: &Run, sent: u64| -> Result<()> {
        table.push(row![
            processes,
            format!("{:.2}", run.seconds),
            format!("{:.2}", run.seconds / single.seconds),
            format!("{:.0}", run.peak_mib()),
            format!("{:.2}", run.peak_mib() / single.peak_mib()),
            format!("{:.1}", sent as f64 / stream.updates()? as f64)
        ]);
        Ok(())
    };
    add("1, two threads".into(), &single, 0)?;
    for &processes in &args.processes {
        let folder = tempfile::tempdir_in(project::cache()?)?;
        let shards = split(stream, processes, folder.path())?;
        let mut programs = vec![("", project::binary()?.to_owned(), Vec::new())];
        if let Some(baseline) = &options.baseline {
            programs.push((", baseline", std::path::absolute(baseline)?, Vec::new()));
        }
        for _ in 0..options.runs.get() {
            for (_, program, runs) in &mut programs {
                runs.push(measure(program, stream, &shards, folder.path())?);
            }
        }
        for (which, _, mut runs) in programs {
            runs.sort_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds));
            let (run, sent) = &runs[runs.len() / 2];
            add(format!("{processes}, one thread each{which}"), run, *sent)?;
        }
    }
    table.print(&format!("components of the {name} stream on a cluster"));
    let stats = &single.json()?["stats"];
    let (bytes, sketched) = (&stats["state_bytes"], &stats["sketched_vertices"]);
    println!("{bytes} bytes of state; {sketched} of {} vertices sketched\n", stream.vertices()?);
    Ok(())
}

/// Cuts a binary stream into consecutive shards, which are then in the page cache.
fn split(stream: &Stream, count: u64, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut input = File::open(&stream.path)?;
    let (vertices, updates) = streams::read_header(&mut input)?;
    let shard = |index: u64| {
        let path = folder.join(format!("shard-{index}.bin"));
        let records = updates * (index + 1) / count - updates * index / count;
        let mut output = File::create(&path)?;
        output.write_all(&[&vertices.to_le_bytes()[..], &records.to_le_bytes()].concat())?;
        io::copy(&mut (&mut input).take(records * RECORD), &mut output)?;
        // Otherwise the writing would compete with the run.
        output.sync_all()?;
        Ok(path)
    };
    (0..count).map(shard).collect()
}

/// Runs a rank on each shard. Returns the longest time and highest peak, and all bytes sent.
fn measure(
    program: &Path,
    stream: &Stream,
    shards: &[PathBuf],
    folder: &Path,
) -> Result<(Run, u64)> {
    let ports = shards.iter().map(|_| hold_port()).collect::<io::Result<Vec<_>>>()?;
    let hosts = ports.iter().map(|[port, _]| Ok(format!("{}\n", port.local_addr()?)));
    fs::write(folder.join("hosts"), hosts.collect::<io::Result<String>>()?)?;
    let [high, low] = [(); 2].map(|()| graphsketch::Seed::random().get());
    fs::write(folder.join("token"), format!("{high:016x}{low:016x}"))?;

    let command = |(rank, shard): (usize, &PathBuf)| -> Result<Command> {
        let flags = "components --json --threads 1 --hosts hosts --token-file token --rank";
        let mut command = Command::new(program);
        command.args(flags.split(' ')).arg(rank.to_string());
        command.arg(std::path::absolute(shard)?).current_dir(folder);
        Ok(command)
    };
    let commands = shards.iter().enumerate().map(command).collect::<Result<Vec<_>>>()?;
    let runs = thread::scope(|scope| {
        let ranks: Vec<_> =
            commands.iter().map(|it| scope.spawn(|| process::measure(it))).collect();
        ranks.into_iter().map(|rank| rank.join().expect("no panic")).collect::<Result<Vec<_>>>()
    })?;

    let answer = runs[0].json()?;
    let right =
        answer["components"] == stream.components()? && answer["updates"] == stream.updates()?;
    ensure!(right, "the cluster answered {answer}, but the stream has {}", stream.truth);
    let seconds = runs.iter().map(|run| run.seconds).fold(0.0, f64::max);
    let peak_bytes = runs.iter().map(|run| run.peak_bytes).max().unwrap_or_default();
    let sent = runs.iter().map(bytes_sent).sum::<Result<u64>>()?;
    Ok((Run { seconds, peak_bytes, ..runs[0].clone() }, sent))
}

/// A connection on a free port. It keeps other programs off the port, yet lets a rank listen there.
fn hold_port() -> io::Result<[TcpStream; 2]> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let caller = TcpStream::connect(listener.local_addr()?)?;
    Ok([listener.accept()?.0, caller])
}

/// From a rank's last note, "rank 1 of 2 sent 1234 bytes".
fn bytes_sent(run: &Run) -> Result<u64> {
    let count = run.stderr.rsplit_once(" sent ").and_then(|(_, end)| end.split(' ').next());
    count.and_then(|count| count.parse().ok()).with_context(|| format!("no count: {}", run.stderr))
}
