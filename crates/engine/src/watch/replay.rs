//! Passes over the updates at the start of an input that a checkpoint already holds.

use std::ops::ControlFlow;

use graphsketch_formats::Labels;
use graphsketch_model::Update;

use super::start;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::saved::headers::{Prefix, WatchHeader};

#[derive(Default)]
pub(super) struct Replay {
    /// What the input must start with, and how much of that has been read.
    held: Prefix,
    seen: Prefix,
    /// For an input that is taken as new without a look: what earlier runs read, and how much of
    /// the input's head has come.
    suspicion: Option<(Prefix, Prefix)>,
}

impl Replay {
    /// Decides how much of `source` is held, and makes that the header's latest input.
    pub(super) fn plan(
        engine: &Engine,
        source: &Source,
        header: &mut WatchHeader,
        labels: &Labels,
    ) -> Result<Self> {
        let mut replay = Self::default();
        if engine.options.from_start {
            replay.held = header.feed;
        } else if !source.can_reread() {
            replay.suspicion = Some((header.feed, Prefix::default()));
        } else if header.feed.updates > 0 {
            let head = head(engine, source, labels)?;
            let is_held = |held: &Prefix| {
                let mut start = Prefix::default();
                start.extend(&head[..head.len().min(held.updates as usize)]);
                start.head == held.head
            };
            replay.held = [header.input, header.feed].into_iter().find(is_held).unwrap_or_default();
        }
        if replay.held.updates > 0 {
            let count = replay.held.updates;
            engine.note(format_args!("the checkpoint holds the input's first {count} updates"));
        }
        header.input = replay.held;
        Ok(replay)
    }

    /// The index of the first of these updates that is new, or `None` if more are to be skipped.
    pub(super) fn skip(&mut self, engine: &Engine, updates: &[Update]) -> Result<Option<usize>> {
        self.warn_of_repeat(engine, updates);
        let count = (self.held.updates - self.seen.updates).min(updates.len() as u64) as usize;
        self.seen.extend(&updates[..count]);
        if self.seen.updates < self.held.updates {
            return Ok(None);
        }
        if self.seen == self.held { Ok(Some(count)) } else { Err(self.refusal("differ")) }
    }

    /// Checks, at the end of the input, that it had all that is held.
    pub(super) fn finish(&self) -> Result<()> {
        if self.seen == self.held { Ok(()) } else { Err(self.refusal("are not all there")) }
    }

    fn refusal(&self, what: &str) -> Error {
        Error::input(format!(
            "the input should start with the {} updates that the checkpoint has read, but they \
             {what}; pipe in just the later updates, or remove the checkpoint to start over",
            self.held.updates
        ))
    }

    fn warn_of_repeat(&mut self, engine: &Engine, updates: &[Update]) {
        let Some((feed, head)) = &mut self.suspicion else { return };
        head.extend(&updates[..updates.len().min(Prefix::HEAD as usize)]);
        if head.updates >= Prefix::HEAD {
            if head.head == feed.head {
                engine.warn(
                    "the input starts as the checkpoint's did, and its updates now count twice; \
                     to replay a feed from its start, pass --from-start",
                );
            }
            self.suspicion = None;
        }
    }
}

/// At least the first [`Prefix::HEAD`] updates, if there are so many.
fn head(engine: &Engine, source: &Source, labels: &Labels) -> Result<Vec<Update>> {
    let (quiet, mut head) = (engine.clone().on_event(|_| {}), Vec::new());
    start::open(&quiet, source, Some(labels.clone()), true)?.until(&mut |chunk| {
        head.extend(chunk.updates.iter().take(Prefix::HEAD as usize));
        let enough = head.len() as u64 >= Prefix::HEAD;
        Ok(if enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok(head)
}
