//! Fills a sketch on disk, while its labels grow.

use graphsketch_formats::Numbering;

use crate::any_sketch::AnySketch;
use crate::backend::AnyBackend;
use crate::budget::{BUFFER, Room, check_peak, disk};
use crate::error::Result;
use crate::input::stream::netting_budget;
use crate::input::summary::Summary;
use crate::job::Job;

/// Fills the job's sketch on disk.
pub(crate) fn read(mut job: Job<'_>) -> Result<(AnySketch, Summary)> {
    let engine = job.engine;
    let disk = disk(engine)?;
    // A sketch is saved with a second copy of its labels, as bytes.
    let copies = if job.numbering == Numbering::Stable { 2 } else { 1 };
    // A table grows by doubling, and has done so by the time that we see it.
    let growth = if job.updates.is_empty() { 1 } else { 2 };
    let netting = netting_budget(engine).filter(|_| job.source.reading.last_wins).unwrap_or(0);
    job.buffer = Some(BUFFER);
    job.after_batch = Some(Box::new(move |labels| {
        // Each new figure makes the sketch empty its buffers, so it moves in steps.
        let bytes = (growth * labels.bytes()).next_multiple_of(256 << 10);
        Room::of(engine)?.hold(labels, bytes + netting)?;
        check_peak(engine)
    }));
    let (sketch, summary) = job.read(AnyBackend::Disk(disk.clone()))?;
    Room::of(engine)?.hold(&summary.labels, copies * summary.labels.bytes())?;
    Ok((sketch, summary))
}
