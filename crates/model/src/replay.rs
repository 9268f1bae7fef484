//! Streams that can be read more than once.
//!
//! A slice of updates is a [`Replay`], and [`from_fn`] makes one of a closure that gives an iterator.
//!
//! ```
//! use std::ops::ControlFlow;
//! use graphsketch_model::{Replay, replay};
//!
//! let mut path = replay::from_fn(|| (1..1000).map(|v| (v - 1, v)));
//! for _ in 0..2 {
//!     let mut updates = 0;
//!     path.replay(&mut |batch| {
//!         updates += batch.updates.len();
//!         ControlFlow::Continue(())
//!     })?;
//!     assert_eq!(updates, 999);
//! }
//! # Ok::<(), replay::StreamError>(())
//! ```

use std::fmt;
use std::ops::ControlFlow;

use crate::{Edge, Update, Vertex, WeightedEdge, WeightedUpdate};

/// Why a stream stopped early, such as a bad line or a cancellation. An algorithm hands it back
/// untouched, so `downcast` recovers the stream's own error type.
pub type StreamError = Box<dyn std::error::Error + Send + Sync>;

/// Takes the batches of one pass, and may end the pass early.
pub type Visitor<'a> = dyn FnMut(Batch<'_>) -> ControlFlow<()> + 'a;

/// A stream of updates that can be read again from its start. Each reading is a *pass*.
///
/// Every pass must give the same updates, with the same numbers for the same vertices. Their order
/// and their division into batches may differ.
pub trait Replay {
    /// Makes one pass: calls `visit` with each batch, until the stream ends or `visit` breaks.
    /// Batches of 100,000 updates or more are the fast way in, since threads can share them.
    ///
    /// # Errors
    ///
    /// If the stream cannot be read to its end.
    fn replay(&mut self, visit: &mut Visitor<'_>) -> Result<(), StreamError>;

    /// How many vertices the stream is known to have, whether or not updates name them. The count
    /// may grow during the first pass. An update that names a higher vertex adds to it.
    fn vertices(&self) -> u32 {
        0
    }
}

/// Some consecutive updates of a pass.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Batch<'a> {
    /// The updates.
    pub updates: &'a [Update],
    /// The weight of each update. One that has none here weighs 1.
    pub weights: &'a [f64],
    /// The memory that the stream itself holds, such as its labels. It counts against a budget.
    pub stream_bytes: u64,
}

impl<'a> Batch<'a> {
    /// Updates that each weigh 1.
    pub fn new(updates: &'a [Update]) -> Self {
        Self { updates, ..Self::default() }
    }

    /// The same updates with these weights.
    #[must_use]
    pub fn with_weights(self, weights: &'a [f64]) -> Self {
        Self { weights, ..self }
    }

    /// The same updates, from a stream that holds so much memory.
    #[must_use]
    pub fn with_stream_bytes(self, stream_bytes: u64) -> Self {
        Self { stream_bytes, ..self }
    }
}

impl Replay for &[Update] {
    fn replay(&mut self, visit: &mut Visitor<'_>) -> Result<(), StreamError> {
        let _ = visit(Batch::new(self));
        Ok(())
    }
}

impl Replay for &[WeightedUpdate] {
    fn replay(&mut self, visit: &mut Visitor<'_>) -> Result<(), StreamError> {
        from_fn(|| self.iter().copied()).replay(visit)
    }
}

/// What the iterator of [`from_fn`] may yield: an update, an edge or a tuple, with or without a
/// weight, or a `Result` of one of those.
pub trait Item {
    /// The update, and its weight if it has one.
    ///
    /// # Errors
    ///
    /// If the item is itself an error.
    fn into_update(self) -> Result<(Update, Option<f64>), StreamError>;
}

macro_rules! items {
    (plain: $($plain:ty),*; weighted: $($weighted:ty),*) => {
        $(impl Item for $plain {
            #[inline]
            fn into_update(self) -> Result<(Update, Option<f64>), StreamError> {
                Ok((self.into(), None))
            }
        })*
        $(impl Item for $weighted {
            #[inline]
            fn into_update(self) -> Result<(Update, Option<f64>), StreamError> {
                let update: WeightedUpdate = self.into();
                Ok((update.unweighted(), Some(update.weight)))
            }
        })*
    };
}

items! {
    plain: Update, Edge, (Vertex, Vertex);
    weighted: WeightedUpdate, WeightedEdge, (Vertex, Vertex, f64)
}

impl<T: Item, E: Into<StreamError>> Item for Result<T, E> {
    #[inline]
    fn into_update(self) -> Result<(Update, Option<f64>), StreamError> {
        self.map_err(Into::into)?.into_update()
    }
}

/// The stream that calls `start` at the beginning of each pass, and reads the iterator it returns.
pub fn from_fn<F, I>(start: F) -> FromFn<F>
where
    F: FnMut() -> I,
    I: IntoIterator<Item: Item>,
{
    FromFn { start, vertices: 0 }
}

/// The stream that [`from_fn`] makes.
#[derive(Clone)]
pub struct FromFn<F> {
    start: F,
    vertices: u32,
}

impl<F> FromFn<F> {
    /// Declares the vertices `0..count`, so that those without an edge are counted too.
    #[must_use]
    pub fn with_vertices(self, count: u32) -> Self {
        Self { vertices: count, ..self }
    }
}

impl<F> fmt::Debug for FromFn<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FromFn").field("vertices", &self.vertices).finish_non_exhaustive()
    }
}

impl<F, I> Replay for FromFn<F>
where
    F: FnMut() -> I,
    I: IntoIterator<Item: Item>,
{
    fn replay(&mut self, visit: &mut Visitor<'_>) -> Result<(), StreamError> {
        /// Long enough to share among threads, short enough to stay in the last-level cache.
        const BATCH: usize = 1 << 17;
        let mut items = (self.start)().into_iter();
        let (mut updates, mut weights) = (Vec::new(), Vec::new());
        loop {
            for item in items.by_ref().take(BATCH) {
                let (update, weight) = item.into_update()?;
                if let Some(weight) = weight {
                    weights.resize(updates.len(), 1.0);
                    weights.push(weight);
                }
                updates.push(update);
            }
            let batch = Batch::new(&updates).with_weights(&weights);
            if visit(batch).is_break() || updates.len() < BATCH {
                return Ok(());
            }
            updates.clear();
            weights.clear();
        }
    }

    fn vertices(&self) -> u32 {
        self.vertices
    }
}
