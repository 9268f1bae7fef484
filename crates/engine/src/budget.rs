//! Keeps a sketch, or the whole process, within `--memory`.
//!
//! The program, the reader's buffers and the labels are set aside, and a [`Disk`] has the rest.

use graphsketch_external::{self as external, Disk, Purpose, process};
use graphsketch_formats::Labels;
use graphsketch_model::ByteSize;

use crate::any_sketch::{AnySketch, Outcome};
use crate::backend::AnyBackend;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::summary::Summary;
use crate::job::Job;

/// The program's code and data, and what the allocator wastes. A kernel that caches files in large
/// pieces maps far more code than runs: `RssFile` then reaches 8.4 MiB, and 12 in a development
/// build. Checked by `cargo xtask bench external`.
const PROGRAM_BYTES: u64 = if cfg!(debug_assertions) { 16 << 20 } else { 9 << 20 };
/// A thread's stack and the top of its heap.
const THREAD_BYTES: u64 = 512 << 10;
/// The reader's buffers, and later the writer's.
pub(crate) const BUFFER: ByteSize = ByteSize::mib(2);

/// Fills the job's sketch on disk.
pub(crate) fn read(mut job: Job<'_>) -> Result<(AnySketch, Summary)> {
    let engine = job.engine;
    let disk = disk(engine)?;
    let mut allowed = 0;
    job.buffer = Some(BUFFER);
    job.after_batch = Some(Box::new(move |labels| {
        // A table grows by doubling, and has done so by the time that we see it.
        if 2 * labels.bytes() > allowed {
            allowed = (2 * labels.bytes()).next_multiple_of(256 << 10);
            set_aside(engine, disk, allowed, labels)?;
        }
        check_peak(engine)
    }));
    let (sketch, summary) = job.read(AnyBackend::Disk(disk.clone()))?;
    set_aside(engine, disk, summary.labels.bytes(), &summary.labels)?;
    Ok((sketch, summary))
}

/// The part of the budget that no algorithm can use.
pub(crate) fn overhead(engine: &Engine) -> u64 {
    let program = if engine.options.owns_process { PROGRAM_BYTES } else { 0 };
    program + THREAD_BYTES * rayon::current_num_threads() as u64 + BUFFER.bytes()
}

/// The engine's scratch space, which the first call opens.
pub(crate) fn disk(engine: &Engine) -> Result<&Disk> {
    if let Some(disk) = engine.disk.get() {
        return Ok(disk);
    }
    let options = &engine.options;
    if options.owns_process {
        process::keep_little_freed_memory();
    }
    let (budget, overhead) = (options.memory.unwrap_or_default(), overhead(engine));
    let too_small = || {
        let least = ByteSize::mib((overhead >> 20) + if options.direct_io { 12 } else { 6 });
        let threads = rayon::current_num_threads();
        Error::usage(format!(
            "--memory {budget} is too small to work on {threads} threads; give at least {least}"
        ))
    };
    let builder = Disk::builder().memory(budget).direct_io(options.direct_io);
    let disk = options.scratch.iter().fold(builder, |it, folder| it.scratch(folder)).build();
    let disk = disk.and_then(|disk| disk.reserve(ByteSize::new(overhead)).map(|()| disk));
    let disk = disk.map_err(|error| match error {
        external::Error::Memory { .. } => too_small(),
        error => Error::input(format!("{error}; choose another folder with --scratch")),
    })?;
    Ok(engine.disk.get_or_init(|| disk))
}

fn set_aside(engine: &Engine, disk: &Disk, bytes: u64, labels: &Labels) -> Result<()> {
    disk.reserve(ByteSize::new(overhead(engine) + bytes)).map_err(|_| {
        Error::memory(format!(
            "the labels of {} vertices take {} and leave too little of --memory {}; raise it or, \
             if the labels are the integers below N, pass --vertices N, which keeps none",
            labels.len(),
            ByteSize::new(labels.bytes()),
            disk.memory()
        ))
    })
}

/// Fails if a process that is the engine's alone took more than `--memory`.
pub(crate) fn check_peak(engine: &Engine) -> Result<()> {
    let disk = engine.disk.get().filter(|_| engine.options.owns_process);
    let Some(budget) = disk.map(Disk::memory) else { return Ok(()) };
    match process::peak_resident() {
        Some(peak) if peak > budget => Err(Error::memory(format!(
            "the process took {peak}, which is more than --memory {budget}; raise it, or leave \
             compression to another process in a pipe"
        ))),
        _ => Ok(()),
    }
}

/// An answer, where there was room for it.
pub(crate) enum Found<M, D> {
    InMemory(M),
    OnDisk(D),
}

/// Asks in memory, or on disk if that would not fit in `--memory`.
pub(crate) fn ask<S, M, D>(
    engine: &Engine,
    sketch: &mut S,
    in_memory: impl FnOnce(&mut S) -> Outcome<M>,
    on_disk: impl FnOnce(&Disk, &mut S) -> Outcome<D>,
) -> Outcome<Found<M, D>> {
    let outgrown = |error| {
        let error = external::Error::within(error);
        matches!(error, Some(external::Error::Memory { purpose: Purpose::Query, .. }))
    };
    let outcome = in_memory(sketch);
    match (&outcome, engine.disk.get()) {
        (Err(error), Some(disk)) if outgrown(error) => {
            engine.note("the query does not fit in --memory, so it runs on disk");
            on_disk(disk, sketch).map(Found::OnDisk)
        }
        _ => outcome.map(Found::InMemory),
    }
}
