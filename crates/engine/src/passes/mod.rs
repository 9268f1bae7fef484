//! Answers by reading the input again.

mod input;
mod rereading;
mod spool;

use graphsketch_external::process;
use graphsketch_model::{ByteSize, Edge, Guarantee, Replay};
use graphsketch_passes::{self as passes, Found, Passes};
use graphsketch_sketches as sketches;

pub(crate) use self::input::Input;
pub(crate) use self::rereading::{Rereading, Weights};
pub(crate) use self::spool::Spool;
use crate::answer::Basis;
use crate::budget;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::summary::Summary;

/// As for the sketches.
const DEFAULT_EPSILON: f64 = 0.1;

/// What a question of the `passes` crate returns.
pub(crate) type Outcome<T> = std::result::Result<Found<T>, passes::Error>;

/// An answer that was found by passes.
pub(crate) struct Replayed<T> {
    pub(crate) value: T,
    pub(crate) basis: Basis,
    pub(crate) summary: Summary,
    /// The error that the answer is within, or 0 if it is no estimate.
    pub(crate) epsilon: f64,
    /// An edge that was seen to have several copies.
    pub(crate) repeated_edge: Option<Edge>,
}

/// Asks a question of `input`, with the engine's settings and within its budget.
pub(crate) fn ask<T>(
    engine: &Engine,
    input: &mut dyn Input,
    question: impl FnOnce(&Passes, &mut dyn Replay) -> Outcome<T>,
) -> Result<Replayed<T>> {
    let outcome = question(&settings(engine), input);
    let summary = input.summary();
    let Found { value, guarantee, stats, repeated_edge, .. } =
        outcome.map_err(|error| explain(error, engine, &summary))?;
    check_peak(engine)?;
    let epsilon = if guarantee == Guarantee::Approximate { epsilon(engine) } else { 0.0 };
    let basis = summary.basis(guarantee, "passes", stats);
    Ok(Replayed { value, basis, summary, epsilon, repeated_edge })
}

fn epsilon(engine: &Engine) -> f64 {
    engine.options.epsilon.unwrap_or(DEFAULT_EPSILON)
}

fn settings(engine: &Engine) -> Passes {
    let options = &engine.options;
    let passes = Passes::new().seed(options.seed());
    let passes = passes.weighted(options.weighted).multigraph(options.multigraph);
    let passes = passes.epsilon(epsilon(engine));
    let passes = options.failure_probability.into_iter().fold(passes, Passes::failure_probability);
    let Some(spare) = spare(engine) else { return passes };
    if options.owns_process {
        process::keep_little_freed_memory();
    }
    passes.memory(spare)
}

/// What `--memory` leaves for an algorithm and the labels.
pub(crate) fn spare(engine: &Engine) -> Option<ByteSize> {
    let memory = engine.options.memory?;
    Some(ByteSize::new(memory.bytes().saturating_sub(budget::overhead(engine))))
}

/// Fails if a process that is the engine's alone took more than `--memory`.
fn check_peak(engine: &Engine) -> Result<()> {
    let budget = engine.options.memory.filter(|_| engine.options.owns_process);
    match budget.zip(process::peak_resident()) {
        Some((budget, peak)) if peak > budget => Err(Error::memory(format!(
            "the process took {peak}, which is more than --memory {budget}; raise it"
        ))),
        _ => Ok(()),
    }
}

fn explain(error: passes::Error, engine: &Engine, summary: &Summary) -> Error {
    match error {
        passes::Error::Stream(error) => error.downcast().map_or_else(Error::input, |error| *error),
        passes::Error::Parameter(error) => Error::usage(error),
        passes::Error::NegativeEdge { edge } => {
            summary.explain(&sketches::Error::NegativeEdge { ends: vec![edge.u, edge.v] })
        }
        passes::Error::Changed { .. } => Error::input(format_args!(
            "{error}; ask about a copy, or read it once with --method hybrid"
        )),
        passes::Error::TooLittleMemory { vertices, needed, .. } => {
            let needed = needed.bytes().saturating_add(budget::overhead(engine)).div_ceil(1 << 20);
            Error::memory(format_args!(
                "reading again takes --memory {} or more for {vertices} vertices",
                ByteSize::mib(needed)
            ))
        }
        passes::Error::Undecided => Error::undecided(
            "undecided: the edges could not be sampled; run again with another --seed",
        ),
        _ => Error::input(error),
    }
}
