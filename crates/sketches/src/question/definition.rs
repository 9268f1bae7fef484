//! What a question must define.

use graphsketch_primitives::cells::Layout;

use crate::edges::EdgeKind;
use crate::{Settings, sealed};

/// The default failure probability of questions whose only way to fail is to be undecided.
pub(super) const DECODING_FAILURE: f64 = 1e-6;
/// The default failure probability of questions that sample. It is higher because their sketches
/// grow with its logarithm divided by ε².
pub(super) const SAMPLING_FAILURE: f64 = 0.01;

/// A question that sketches can answer: which edges they take, and how large they must be.
///
/// Only this crate implements it; a sketch of your own is a [`VertexSketch`](crate::VertexSketch).
pub trait Question<const L: usize>: sealed::Sealed + 'static {
    /// What the edges are.
    type Kind: EdgeKind<L>;
    /// The name that a saved sketch carries.
    const NAME: &'static str;
    /// The default failure probability.
    const FAILURE_PROBABILITY: f64;
    /// How many states each vertex has.
    const COPIES: u32 = 1;

    /// The edges of a sketch with these settings.
    fn kind(settings: &Settings) -> Self::Kind;

    /// The cells of a sketch with these settings.
    fn layout(settings: &Settings) -> Layout;
}

/// A question with a relative error to choose.
pub trait Approximate: sealed::Sealed {}

/// A question whose answer differs between a multigraph and its simple graph.
pub trait Cuts: sealed::Sealed {}
