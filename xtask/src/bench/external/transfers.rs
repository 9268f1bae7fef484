//! Counted block transfers against the bounds of Bender et al., Theorems 5.1 and 6.1.

use anyhow::{Result, ensure};
use graphsketch::external::Disk;
use graphsketch::lower_bounds::MatrixVector;
use graphsketch::sketches::{Connectivity, Method, Skeleton};
use graphsketch::{ByteSize, Feed, Profile};

use crate::bench::Options;
use crate::plot::Plot;
use crate::table::Table;
use crate::{project, row};

const VERTICES: u32 = 2048;
/// An update is an entry of four bytes at each end.
const UPDATE_BYTES: f64 = 8.0;

/// Updates, and the bytes of memory and of a block.
type Setting = [u64; 3];

const BASE: Setting = [2_000_000, 512 << 10, 2048];
/// The name of each plot, its axis, and the values of one part of the setting.
const SWEEPS: [(&str, &str, [u64; 4]); 3] = [
    ("updates", "updates", [500_000, 1_000_000, 2_000_000, 5_000_000]),
    ("memory", "memory in bytes", [256 << 10, 512 << 10, 1024 << 10, 2560 << 10]),
    ("block", "block size in bytes", [512, 1024, 2048, 5120]),
];

pub(super) fn disk(memory: u64, block: u64) -> Result<Disk> {
    Ok(Disk::builder().memory(ByteSize::new(memory)).block(ByteSize::new(block)).build()?)
}

/// The transfers that sketch a random stream, and the theorem's bound without its constant.
fn ingest([updates, memory, block]: Setting) -> Result<(f64, f64)> {
    let disk = disk(memory, block)?;
    let builder = Connectivity::builder().vertices(VERTICES).method(Method::Sketch);
    let mut graph = builder.build_on(disk.clone())?;
    let workload = MatrixVector::builder().vertices(VERTICES).updates(updates).seed(1).build()?;
    graph.feed_from(workload.updates())?;
    // A claim applies what is pending, and reads nothing more.
    graph.parts().1.claim(0)?;
    let transfers = disk.usage().transfers() as f64;

    let states = graph.stats()?.state_bytes as f64;
    let [updates, memory, block] = [updates, memory, block].map(|number| number as f64);
    let scan = updates * UPDATE_BYTES / block;
    let permute = updates.min(scan * (states / block).log(memory / block).max(1.0));
    Ok((transfers, permute + scan * states / f64::from(VERTICES) / memory + states / block))
}

pub(super) fn against_the_bound(options: &Options) -> Result<()> {
    let shrink = if options.quick { 20 } else { 1 };
    let base = ingest([BASE[0] / shrink, BASE[1], BASE[2]])?;
    let header = ["Updates", "Memory", "Block", "Transfers", "Bound", "Constant", "Per update"];
    let mut table = Table::new(header);
    for (part, (name, axis, values)) in SWEEPS.into_iter().enumerate() {
        let mut points = Vec::new();
        for value in values {
            let mut setting = BASE;
            setting[part] = value;
            setting[0] /= shrink;
            let (transfers, bound) = if value == BASE[part] { base } else { ingest(setting)? };
            let [updates, memory, block] = setting;
            points.push((value as f64, [transfers, bound, updates as f64]));
            table.push(row![
                updates,
                ByteSize::new(memory),
                ByteSize::new(block),
                transfers,
                format!("{bound:.0}"),
                format!("{:.1}", transfers / bound),
                format!("{:.4}", transfers / updates as f64),
            ]);
        }
        if !options.quick {
            let series = |index: usize| points.iter().map(move |(x, y)| (*x, y[index]));
            Plot::new(&format!("Block transfers against {axis}"), axis, "block transfers")
                .log_x()
                .log_y()
                .line("counted", series(0))
                .bound("Theorem 5.1, constant 1", series(1))
                .bound("one random access per update", series(2))
                .save(&project::docs().join(format!("disk-{name}.svg")))?;
        }
    }
    table.print("Transfers against Theorem 5.1");
    Ok(())
}

/// A skeleton of the proven profile by the deletion schedule, and by the in-memory decoder, which
/// scans every forest's columns in each round.
pub(super) fn of_skeletons(options: &Options) -> Result<()> {
    const BLOCK: u64 = 4096;
    let vertices = if options.quick { 32 } else { 128 };
    let mut table = Table::new(["k", "Blocks of state", "Schedule", "In-memory decoder"]);
    for k in [2, 4, 8, 16] {
        let disk = disk(u64::from(k) << 19, BLOCK)?;
        let builder = Skeleton::builder().k(k).vertices(vertices).profile(Profile::Proven);
        let mut graph = builder.method(Method::Sketch).build_on(disk.clone())?;
        graph.feed_from((0..vertices).flat_map(|u| (0..u).map(move |v| (u, v))))?;
        let blocks = graph.stats()?.state_bytes / BLOCK;
        let start = disk.usage().transfers();
        let edges = disk.skeleton(&mut graph)?.len();
        let middle = disk.usage().transfers();
        ensure!(edges >= (vertices * k / 2) as usize, "a skeleton of a clique has degrees of k");
        let decoder = graph.skeleton().map(|_| disk.usage().transfers() - middle)?;
        let scans = |transfers| format!("{:.1}", transfers as f64 / blocks as f64);
        table.push(row![k, blocks, scans(middle - start), scans(decoder)]);
    }
    table.print("Transfers of a k-skeleton, in scans of the state");
    Ok(())
}
