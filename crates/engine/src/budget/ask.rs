//! Moves a query to the disk if it does not fit in memory.

use graphsketch_external::{self as external, Disk, Purpose};

use crate::any_sketch::Outcome;
use crate::engine::Engine;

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

/// The same for a question whose answer is in memory either way.
pub(crate) fn ask_reduced<S, T>(
    engine: &Engine,
    sketch: &mut S,
    in_memory: impl FnOnce(&mut S) -> Outcome<T>,
    on_disk: impl FnOnce(&Disk, &mut S) -> Outcome<T>,
) -> Outcome<T> {
    let (Found::InMemory(answer) | Found::OnDisk(answer)) =
        ask(engine, sketch, in_memory, on_disk)?;
    Ok(answer)
}
