//! Exact answers about a graph stream with deletions, in a few words a vertex, by reading the
//! stream a few times.
//!
//! - A [`Replay`](model::Replay) is a stream that can be read again: a slice, a closure that gives
//!   an iterator, or your own reader.
//! - [`Passes`] holds the settings, and has a method for each question.
//! - [`Found`] is an answer, with its guarantee and the number of passes that it took.
//!
//! ```
//! use graphsketch_passes::Passes;
//! use graphsketch_passes::model::{ByteSize, Update, replay};
//!
//! // A clique of 1,000 vertices, from which the edges between odd and even ones are deleted.
//! let pairs = || (0..1000).flat_map(|v| (0..v).map(move |u| (u, v)));
//! let mut stream = replay::from_fn(|| {
//!     let deletions = pairs().filter(|(u, v)| u % 2 != v % 2).map(|(u, v)| Update::delete(u, v));
//!     pairs().map(Update::from).chain(deletions)
//! });
//! let found = Passes::new().memory(ByteSize::mib(1)).components(&mut stream)?;
//! assert_eq!((found.value.count(), found.passes), (2, 2));
//! # Ok::<(), graphsketch_passes::Error>(())
//! ```
//!
//! Every question works alike. A pass keeps the updates of the edges whose hash is below a
//! threshold, which falls whenever they outgrow their room. An insertion and its deletion hash
//! alike, so what is left is a uniform sample of the final graph. The question solves the sample,
//! and the next pass drops every update that the solution makes irrelevant. When all the rest fit,
//! the answer is exact. Chance decides only how many passes that takes.
//!
//! The vertices are `0..n`, where n is what the stream declares, or one more than the largest that
//! it names. An edge is present while it has more insertions than deletions. One with more
//! deletions is an error if a sample has it, and is otherwise treated as absent. Each pass is
//! compared with the first by a checksum, so a stream that changes is an error too.

mod contraction;
mod cut;
mod error;
mod kernel;
mod key;
mod partition;
mod question;
mod sample;
mod settings;
mod tags;
mod threads;

pub use cut::Cut;
pub use error::Error;
pub use graphsketch_model as model;
pub use question::{Components, DenseSet, EdgeVisitor, cut_values};
pub use settings::{Found, Passes};
