//! Feeds an algorithm that takes no deletions.

use super::chunk::{Algorithm, Item};
use super::source::Source;
use super::stream::Stream;
use super::summary::Summary;
use crate::engine::Engine;
use crate::error::Result;

/// Feeds the graph to the algorithm that `new` makes.
///
/// A hyperedge is read as a clique: a star has its components, but not its distances or blocks.
pub(crate) fn feed<A: Algorithm>(
    engine: &Engine,
    source: &Source,
    new: impl Fn() -> Result<A>,
) -> Result<(A, Summary)> {
    let mut algorithm = new()?;
    let stream = Stream::open(engine, source, A::Update::FORM, |reader| reader.cliques(true))?;
    let summary = stream.feed(&mut algorithm)?;
    Ok((algorithm, summary))
}
