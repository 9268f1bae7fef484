//! Saves a watch's checkpoints.

use std::path::Path;
use std::time::Instant;

use graphsketch_formats::Labels;

use super::state::State;
use crate::engine::Engine;
use crate::error::{Result, shown};
use crate::input::source::Source;
use crate::output::Output;
use crate::saved::checkpoint;
use crate::saved::timer::Timer;

pub(super) struct Keeper<'e> {
    engine: &'e Engine,
    pub(super) path: &'e Path,
    timer: Timer,
    /// A copy of the reader's labels, which cannot be reached while it waits for input.
    labels: Labels,
    progress: Progress,
    /// Whether the user has been told that saving fails.
    warned: bool,
}

/// How the watch stands against its checkpoint.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// There is no file yet, and no update. A run that fails now leaves none, since its options
    /// may be what is wrong.
    Unborn,
    Saved,
    Ahead,
    /// A batch is being taken, or has failed. Some of its answers may not have been given, so the
    /// next run must take it again.
    WithinBatch,
    /// The last save has been made.
    Ended,
}

impl<'e> Keeper<'e> {
    /// Checks the place of the engine's checkpoint, if it has one.
    pub(super) fn new(engine: &'e Engine, source: &Source) -> Result<Option<Self>> {
        let Some(path) = engine.options.checkpoint.as_deref() else { return Ok(None) };
        checkpoint::check_place(engine, path, &source.all_paths())?;
        let progress = if path.exists() { Progress::Saved } else { Progress::Unborn };
        let (timer, labels) = (Timer::start(&engine.options), Labels::default());
        Ok(Some(Self { engine, path, timer, labels, progress, warned: false }))
    }

    pub(super) fn start_with(&mut self, labels: &Labels) {
        self.labels.clone_from(labels);
    }

    pub(super) fn begin_batch(&mut self) {
        self.progress = Progress::WithinBatch;
    }

    pub(super) fn end_batch(&mut self, labels: &Labels) {
        self.progress = Progress::Ahead;
        // Copying all labels for each new one would make a live feed quadratic.
        let (known, copy) = (self.labels.len(), &mut self.labels);
        let is_added = |vertex| {
            let label = labels.get(vertex);
            copy.intern(&label.text()).is_ok_and(|it| it == vertex) && copy.get(vertex) == label
        };
        let is_small_step = !labels.has_gaps() && labels.len().saturating_sub(known) <= known / 8;
        if !(is_small_step && (known..labels.len()).all(is_added)) {
            self.labels.clone_from(labels);
        }
    }

    pub(super) fn end_input(&mut self) {
        if self.progress == Progress::Unborn {
            self.progress = Progress::Ahead;
        }
    }

    /// A watch outlives a save that fails, since the next may succeed.
    pub(super) fn save_if_due(&mut self, state: &mut State) {
        if self.progress != Progress::Ahead || !self.timer.is_due() {
            return;
        }
        let outcome = self.save(state);
        if let Some(error) = outcome.as_ref().err().filter(|_| !self.warned) {
            self.engine.warn(format_args!("{error}; the watch goes on, and will try again"));
        }
        self.warned = outcome.is_err();
    }

    /// Saves whatever can be saved, and says where the next run will carry on.
    pub(super) fn save_at_end(&mut self, state: &mut State) -> Result<()> {
        match self.progress {
            Progress::Ahead => self.save(state)?,
            Progress::Saved => {}
            Progress::Unborn | Progress::WithinBatch | Progress::Ended => return Ok(()),
        }
        self.progress = Progress::Ended;
        let (name, updates) = (shown(self.path), state.header.updates);
        self.engine.note(format_args!("{name} holds {updates} updates"));
        Ok(())
    }

    fn save(&mut self, state: &mut State) -> Result<()> {
        let started = Instant::now();
        let output = Output::new(self.engine, self.path, &[]);
        let outcome = output.and_then(|output| output.fill(|out| state.write(&self.labels, out)));
        self.timer.restart(started);
        outcome.map(|()| self.progress = Progress::Saved)
    }
}
