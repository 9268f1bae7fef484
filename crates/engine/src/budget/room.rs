//! Who has which part of the budget.

use graphsketch_external::{self as external, Disk, process};
use graphsketch_formats::Labels;
use graphsketch_model::ByteSize;

use crate::engine::Engine;
use crate::error::{Error, Result};

/// The program's code and data, and what the allocator wastes. A kernel that caches files in large
/// pieces maps far more code than runs, and all of it counts as resident. Checked by
/// `cargo xtask bench external`.
const PROGRAM_BYTES: u64 = if cfg!(debug_assertions) { 17 << 20 } else { 9 << 20 };
/// The part of that which is not code.
const DATA_BYTES: u64 = 1 << 20;
/// A thread's stack and the top of its heap.
const THREAD_BYTES: u64 = 512 << 10;
/// The reader's buffers, and later the writer's.
pub(crate) const BUFFER: ByteSize = ByteSize::mib(2);

/// Beyond the overhead, enough for a small graph's query, even in the blocks of direct I/O.
const LEAST_MIB: u64 = 3;

/// The part of the budget that no algorithm can use.
pub(crate) fn overhead(engine: &Engine) -> u64 {
    let program = if engine.options.owns_process { program_bytes() } else { 0 };
    program + THREAD_BYTES * rayon::current_num_threads() as u64 + BUFFER.bytes()
}

/// [`PROGRAM_BYTES`], or more where this build or this kernel has mapped more code than that allows.
fn program_bytes() -> u64 {
    let mapped = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("RssFile:"))?;
        line.split_whitespace().next()?.parse::<u64>().ok().map(|kibibytes| kibibytes << 10)
    };
    (mapped().unwrap_or(0) + DATA_BYTES).next_multiple_of(1 << 20).max(PROGRAM_BYTES)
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
        let least = ByteSize::mib((overhead >> 20) + LEAST_MIB);
        let threads = rayon::current_num_threads();
        Error::usage(format!(
            "--memory {budget} is too small to work on {threads} threads; give at least {least}"
        ))
    };
    let builder = Disk::builder().memory(budget).direct_io(options.direct_io);
    let builder = builder.reserve(ByteSize::new(overhead));
    let disk = options.scratch.iter().fold(builder, |it, folder| it.scratch(folder)).build();
    let disk = disk.map_err(|error| match error {
        external::Error::Memory { .. } => too_small(),
        error => Error::input(format!("{error}; choose another folder with --scratch")),
    })?;
    Ok(engine.disk.get_or_init(|| disk))
}

/// The part of the budget that labels have, out of what the disk would otherwise use.
#[derive(Clone, Copy)]
pub(crate) struct Room<'a> {
    /// None without a budget, and then there is room for anything.
    disk: Option<&'a Disk>,
    overhead: u64,
}

impl<'a> Room<'a> {
    pub(crate) const UNLIMITED: Self = Self { disk: None, overhead: 0 };

    pub(crate) fn of(engine: &'a Engine) -> Result<Self> {
        let disk = engine.options.memory.map(|_| disk(engine)).transpose()?;
        Ok(Self { disk, overhead: overhead(engine) })
    }

    /// The most that labels could ever have, if there is a budget.
    pub(crate) fn most(self) -> Option<u64> {
        self.disk.map(|disk| disk.memory().bytes().saturating_sub(self.overhead))
    }

    /// Gives `labels` so many bytes, in place of what labels had before.
    pub(crate) fn hold(self, labels: &Labels, bytes: u64) -> Result<()> {
        self.reserve(bytes, &|| {
            Error::memory(format!(
                "the labels of {} vertices take {} and leave too little of --memory {}; raise it or, \
                 if the labels are the integers below N, pass --vertices N, which keeps none",
                labels.len(),
                ByteSize::new(labels.bytes()),
                self.budget()
            ))
        })
    }

    /// Gives labels so many bytes, or fails with `refusal`.
    pub(crate) fn reserve(self, bytes: u64, refusal: &dyn Fn() -> Error) -> Result<()> {
        let Some(disk) = self.disk else { return Ok(()) };
        disk.reserve(ByteSize::new(self.overhead.saturating_add(bytes))).map_err(
            |error| match error {
                external::Error::Memory { .. } => refusal(),
                error => Error::input(error),
            },
        )
    }

    pub(crate) fn budget(self) -> ByteSize {
        self.disk.map_or(ByteSize::new(u64::MAX), Disk::memory)
    }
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
