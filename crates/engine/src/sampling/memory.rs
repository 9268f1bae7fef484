//! `--memory`, which chooses a sample rate. The rate cannot change once the stream has begun, so it
//! is a plan and not a cap.

use graphsketch_external::process;
use graphsketch_formats::{Format, Reader};
use graphsketch_model::ByteSize;
use graphsketch_sublinear::question::Question;
use graphsketch_sublinear::{self as sublinear, Builder, Sampled};

use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::explain::Explain;

/// The reader's buffers would otherwise outweigh the sample of ten million vertices.
const READER_BUFFER: ByteSize = ByteSize::mib(4);

/// The fewest edges that are planned for, for each vertex, unless their number is given.
const LEAST_EDGES: u64 = 4;

pub(crate) struct MemoryPlan<'e> {
    engine: &'e Engine,
    memory: Option<ByteSize>,
}

impl<'e> MemoryPlan<'e> {
    pub(crate) fn of(engine: &'e Engine) -> Self {
        Self { engine, memory: engine.options.memory }
    }

    pub(crate) fn reader_buffer(&self) -> ByteSize {
        let share = self.memory.map(|memory| ByteSize::new(memory.bytes() / 8));
        share.unwrap_or(READER_BUFFER).min(READER_BUFFER)
    }

    /// The edges to plan for, where `whole` reads all of the stream if any reader does.
    pub(crate) fn edges(&self, vertices: u32, whole: Option<&Reader>) -> u64 {
        let likely = whole.and_then(|reader| likely_updates(reader, vertices)).unwrap_or(0);
        self.engine.options.expected_edges.unwrap_or(likely.max(LEAST_EDGES * u64::from(vertices)))
    }

    pub(crate) fn build<Q: Question>(&self, builder: Builder<Q>, edges: u64) -> Result<Sampled<Q>> {
        let explain = |error: sublinear::Error| error.explain_unlabelled();
        let Some(memory) = self.memory else { return builder.build().map_err(explain) };
        if self.engine.options.owns_process {
            process::keep_little_freed_memory();
        }
        // The other half is for the program, the reader, the sketch's buffers and the allocator.
        let builder = builder.memory(ByteSize::new(memory.bytes() / 2)).expected_edges(edges);
        builder.build().map_err(|error| match error {
            sublinear::Error::Parameter(error) if error.name == "the memory" => {
                Error::usage(format_args!(
                    "--memory {memory} is too small: the sample gets half of it, and needs {}",
                    error.expected
                ))
            }
            error => explain(error),
        })
    }

    /// Says so if the `state` or the process outgrew a plan that was made for `edges`.
    pub(crate) fn warn_of_excess(&self, state: ByteSize, edges: u64, updates: u64) {
        let Some(memory) = self.memory else { return };
        let (what, taken) =
            match process::peak_resident().filter(|_| self.engine.options.owns_process) {
                _ if state > memory => ("the sample", state),
                Some(peak) if peak > memory => ("the whole process", peak),
                _ => return,
            };
        let mut warning = format!("{what} took {taken}, which is more than --memory {memory}");
        if updates > edges {
            warning += &format!(
                "; the rate was chosen for {edges} edges, so pass --expected-edges {updates}"
            );
        }
        self.engine.warn(warning);
    }
}

/// The updates that files of this size hold, if they are not compressed.
fn likely_updates(reader: &Reader, vertices: u32) -> Option<u64> {
    let update_bytes = match reader.format() {
        Format::Zeppelin => 9,
        // Two ids, each followed by a separator, and one digit less for the shorter ids.
        _ => 2 * u64::from(vertices.saturating_sub(1).max(1).ilog10()) + 3,
    };
    Some(reader.total_bytes()? / update_bytes)
}
