//! What passes between a running question and the program that asked it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::Error;

/// Something that the engine tells while it works. See [`Engine::on_event`](crate::Engine::on_event).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something worth knowing, such as how a file was read or why the method changed.
    Note(&'a str),
    /// Something that may change how the answer should be taken.
    Warning(&'a str),
    /// A batch of the input has been read.
    #[non_exhaustive]
    Reading {
        /// Which reading of the input this is, from 1.
        pass: u32,
        /// The bytes read so far in this pass.
        bytes: u64,
        /// The bytes in a pass, unless the input is a pipe.
        total: Option<u64>,
    },
    /// A batch of a generated stream has been written.
    #[non_exhaustive]
    Writing {
        /// The updates written so far.
        updates: u64,
        /// The updates in the stream.
        total: u64,
    },
    /// The reading or writing whose progress was told has ended.
    Done,
    /// The cluster failed some seconds ago, and the question has not noticed, since it waits for
    /// input or is deep in a step. This comes from another thread, and the question cannot succeed.
    Stranded(&'a Error),
}

/// A flag that stops an engine from any thread. Its clones share the flag.
///
/// The engine looks at it between batches of input and of output, so a step that does neither, such
/// as decoding a sketch, runs to its end first.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Makes the running question, and every later one, fail as
    /// [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets later questions run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
