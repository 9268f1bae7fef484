//! Keeps the whole process within `--memory`.
//!
//! The program, the reader's buffers and the labels are set aside, and a [`Disk`] has the rest.

use std::io::Write;
use std::sync::OnceLock;

use graphsketch::external::{self, Disk, Purpose, StoredEdges, process};
use graphsketch::formats::{Labels, RecordWriter};
use graphsketch::sketches::question::Question;
use graphsketch::sketches::{self, GraphSketch};
use graphsketch::{ByteSize, Edge, Vertex, WeightedEdge};

use super::job::{Job, Readable};
use super::plan::sketch_answer;
use crate::answer::Answer;
use crate::console;
use crate::failure::{Failure, Result};
use crate::options::Memory;
use crate::output_file::OutputFile;
use crate::stream::Summary;

/// The program's code and data, and what the allocator wastes. A kernel that caches files in large
/// pieces maps far more code than runs: `RssFile` then reaches 8.4 MiB, and 12 in a development
/// build. Checked by `cargo xtask bench external`.
const PROGRAM_BYTES: u64 = if cfg!(debug_assertions) { 16 << 20 } else { 9 << 20 };
/// A thread's stack and the top of its heap.
const THREAD_BYTES: u64 = 512 << 10;
/// The reader's buffers, and later the writer's.
const BUFFER: ByteSize = ByteSize::mib(2);

/// The process's disk, once `--memory` has asked for one.
static DISK: OnceLock<Disk> = OnceLock::new();

type Outcome<T> = std::result::Result<T, sketches::Error>;
type Records<'a> = RecordWriter<&'a mut dyn Write>;

pub(super) fn read<Q: Readable<L>, const L: usize>(
    mut job: Job<'_, Q, L>,
    options: &Memory,
) -> Result<(GraphSketch<Q, L>, Summary)> {
    process::keep_little_freed_memory();
    let disk = open(options)?;
    let disk = DISK.get_or_init(|| disk);
    let mut allowed = 0;
    job.buffer = Some(BUFFER);
    job.after_batch = Some(Box::new(move |labels| {
        // A table grows by doubling, and has done so by the time that we see it.
        if 2 * labels.bytes() > allowed {
            allowed = (2 * labels.bytes()).next_multiple_of(256 << 10);
            set_aside(disk, allowed, labels)?;
        }
        check_peak()
    }));
    let (sketch, summary) = job.read(disk.clone())?;
    set_aside(disk, summary.labels.bytes(), &summary.labels)?;
    Ok((sketch, summary))
}

fn overhead() -> u64 {
    PROGRAM_BYTES + THREAD_BYTES * rayon::current_num_threads() as u64 + BUFFER.bytes()
}

fn open(options: &Memory) -> Result<Disk> {
    let budget = options.memory.unwrap_or_default();
    let too_small = || {
        let least = ByteSize::mib((overhead() >> 20) + if options.direct_io { 12 } else { 6 });
        let threads = rayon::current_num_threads();
        Failure::usage(format!(
            "--memory {budget} is too small to work on {threads} threads; give at least {least}"
        ))
    };
    let builder = Disk::builder().memory(budget).direct_io(options.direct_io);
    let disk = options.scratch.iter().fold(builder, |it, folder| it.scratch(folder)).build();
    let disk = disk.and_then(|disk| disk.reserve(ByteSize::new(overhead())).map(|()| disk));
    disk.map_err(|error| match error {
        external::Error::Memory { .. } => too_small(),
        error => Failure::input(format!("{error}; choose another folder with --scratch")),
    })
}

fn set_aside(disk: &Disk, bytes: u64, labels: &Labels) -> Result<()> {
    disk.reserve(ByteSize::new(overhead() + bytes)).map_err(|_| {
        Failure::input(format!(
            "the labels of {} vertices take {} and leave too little of --memory {}; raise it or, \
             if the labels are the integers below N, pass --vertices N, which keeps none",
            labels.len(),
            ByteSize::new(labels.bytes()),
            disk.memory()
        ))
    })
}

/// Fails if the process took more than `--memory`.
pub(super) fn check_peak() -> Result<()> {
    let Some(budget) = DISK.get().map(Disk::memory) else { return Ok(()) };
    match process::peak_resident() {
        Some(peak) if peak > budget => Err(Failure::input(format!(
            "the process took {peak}, which is more than --memory {budget}; raise it, or leave \
             compression to another process in a pipe"
        ))),
        _ => Ok(()),
    }
}

/// An answer, where there was room for it.
pub(super) enum Found<M, D> {
    InMemory(M),
    OnDisk(D),
}

/// Asks in memory, or on disk if that would not fit in `--memory`.
pub(super) fn ask<S, M, D>(
    sketch: &mut S,
    in_memory: impl FnOnce(&mut S) -> Outcome<M>,
    on_disk: impl FnOnce(&Disk, &mut S) -> Outcome<D>,
) -> Outcome<Found<M, D>> {
    let outgrown = |error| {
        let error = external::Error::within(error);
        matches!(error, Some(external::Error::Memory { purpose: Purpose::Query, .. }))
    };
    let outcome = in_memory(sketch);
    match (&outcome, DISK.get()) {
        (Err(error), Some(disk)) if outgrown(error) => {
            console::note("the query does not fit in --memory, so it runs on disk");
            on_disk(disk, sketch).map(Found::OnDisk)
        }
        _ => outcome.map(Found::InMemory),
    }
}

/// Writes a record for each item as it comes from the disk.
pub(super) fn write<T>(
    file: OutputFile,
    items: Outcome<impl Iterator<Item = Outcome<T>>>,
    summary: &Summary,
    fields: impl Fn(&mut Records<'_>, T),
) -> Result<()> {
    file.records(|out| {
        for item in summary.explained(items)? {
            fields(out, summary.explained(item)?);
            out.end()?;
        }
        Ok(())
    })
}

/// An edge of any kind, as the fields of a record.
pub(super) trait Fields {
    fn write(self, out: &mut Records<'_>, labels: &Labels);
}

impl Fields for Edge {
    fn write(self, out: &mut Records<'_>, labels: &Labels) {
        out.label(labels.get(self.u)).label(labels.get(self.v));
    }
}

impl Fields for WeightedEdge {
    fn write(self, out: &mut Records<'_>, labels: &Labels) {
        self.edge().write(out, labels);
        out.number(self.weight);
    }
}

impl Fields for Vec<Vertex> {
    fn write(self, out: &mut Records<'_>, labels: &Labels) {
        self.into_iter().for_each(|member| _ = out.label(labels.get(member)));
    }
}

/// The answer of a command that finds edges and nothing else.
pub(super) fn edges<Q: Question<L>, const L: usize>(
    sketch: &mut GraphSketch<Q, L>,
    found: &StoredEdges<impl Fields>,
    summary: &Summary,
    file: Option<OutputFile>,
) -> Result<Answer> {
    with_edges(sketch_answer(sketch, found.guarantee(), summary)?, found, summary, file)
}

/// Counts the edges in the answer, and writes them.
pub(super) fn with_edges(
    answer: Answer,
    found: &StoredEdges<impl Fields>,
    summary: &Summary,
    file: Option<OutputFile>,
) -> Result<Answer> {
    if let Some(file) = file {
        write(file, found.iter(), summary, |out, edge| edge.write(out, &summary.labels))?;
    }
    Ok(answer.field("edges", found.len()))
}
