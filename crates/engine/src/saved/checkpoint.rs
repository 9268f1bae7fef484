//! Saves a sketch now and then while it is fed, so that the same command can resume after a kill.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use graphsketch_formats::{self as formats, Labels, Position};

use super::attachment::{Attachment, Resume};
use super::file::{self, SavedFile};
use super::stamp::Stamp;
use super::timer::Timer;
use crate::any_sketch::AnySketch;
use crate::budget::Room;
use crate::engine::Engine;
use crate::error::{Error, Result, shown};
use crate::explain::Explain;
use crate::input::chunk::Chunk;
use crate::input::source::Source;
use crate::output::{Output, is_stdout};

/// The checkpoints of one run, of one process or of a cluster. In each method, `earlier_updates`
/// are those that the sketch has from saved sketches.
pub(crate) trait Checkpoints {
    /// What an earlier run of the same command left, and where its reader stood.
    fn earlier(&mut self) -> Result<Option<(SavedFile, Position)>>;

    /// Feeds a chunk, and saves if it is time.
    fn feed(
        &mut self,
        sketch: &mut AnySketch,
        chunk: &Chunk<'_>,
        earlier_updates: u64,
    ) -> Result<()>;

    /// Is told that the input has ended.
    fn finish(
        &mut self,
        sketch: &mut AnySketch,
        labels: &Labels,
        earlier_updates: u64,
    ) -> Result<()> {
        let _ = (sketch, labels, earlier_updates);
        Ok(())
    }
}

/// One process's file, and what must not change while it is in use.
pub(crate) struct Checkpoint<'e> {
    engine: &'e Engine,
    path: PathBuf,
    recipe: String,
    inputs: Vec<PathBuf>,
    stamps: Vec<Stamp>,
    pub(crate) timer: Timer,
}

/// Removes the engine's checkpoint, once the answer is safe. A cluster removes its own.
pub(crate) fn discard(engine: &Engine) {
    let options = &engine.options;
    options.checkpoint.iter().filter(|_| options.peers.is_none()).for_each(|it| remove(engine, it));
}

pub(crate) fn remove(engine: &Engine, path: &Path) {
    // Saving follows links, and so must this.
    let Ok(path) = path.canonicalize() else { return };
    if let Err(error) = fs::remove_file(&path) {
        engine.warn(format_args!("cannot remove the checkpoint {}: {error}", shown(&path)));
    }
}

/// Checks that a checkpoint can be written at `path`, and that it is none of the `inputs`.
pub(crate) fn check_place(engine: &Engine, path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if is_stdout(path) || is_special(path) {
        return Err(Error::usage("--checkpoint needs the name of a regular file"));
    }
    Output::new(engine, path, inputs).map(drop)
}

fn is_special(path: &Path) -> bool {
    path == "-" || (path.exists() && !path.is_file())
}

pub(crate) fn refusal(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "cannot resume from {}: {why}; remove it or name another checkpoint to start over",
        shown(path)
    ))
}

impl<'e> Checkpoint<'e> {
    /// Notes the state of the inputs, for a run whose settings are `recipe`.
    pub(crate) fn at(
        engine: &'e Engine,
        path: PathBuf,
        recipe: &str,
        source: &Source,
    ) -> Result<Self> {
        let inputs = source.all_paths();
        let all_paths = source.parts.iter().all(|part| part.path().is_some());
        if source.is_empty() || !all_paths || inputs.iter().any(|path| is_special(path)) {
            return Err(Error::usage(
                "--checkpoint needs input in files, since a pipe cannot be read again; \
                 compressed files will do",
            ));
        }
        check_place(engine, &path, &inputs)?;
        let stamp = |path: &PathBuf| Stamp::of(path).map_err(|it| Error::from(it).at(shown(path)));
        let stamps = inputs.iter().map(stamp).collect::<Result<_>>()?;
        let (recipe, timer) = (recipe.to_owned(), Timer::start(&engine.options));
        Ok(Self { engine, path, recipe, inputs, stamps, timer })
    }

    /// The saved sketch at `path`, if there is a file.
    pub(crate) fn open(&self, path: &Path) -> Result<Option<SavedFile>> {
        match path.exists() {
            true if !SavedFile::is_at(path) => Err(refusal(path, "it is not a checkpoint")),
            true => SavedFile::open_within(path, Room::of(self.engine)?, 0).map(Some),
            false => Ok(None),
        }
    }

    /// Writes a sketch that holds `earlier_updates` and those before `position`. The attachment
    /// follows whatever `start` holds.
    pub(crate) fn write(
        &self,
        path: &Path,
        sketch: &mut AnySketch,
        labels: &Labels,
        (position, earlier_updates): (Position, u64),
        mut start: Vec<u8>,
    ) -> Result<()> {
        let mut stats = sketch.stats().map_err(|error| error.explain(labels))?;
        stats.updates = earlier_updates.saturating_add(position.updates());
        let resume = Resume { recipe: self.recipe.clone(), stamps: self.stamps.clone(), position };
        start.append(&mut Attachment::bytes(labels, stats, Some(resume)));
        Output::new(self.engine, path, &[])?.fill(|out| file::write(sketch, &start, out))
    }
}

impl Checkpoints for Checkpoint<'_> {
    fn earlier(&mut self) -> Result<Option<(SavedFile, Position)>> {
        let Some(mut file) = self.open(&self.path)? else { return Ok(None) };
        let refusal = |why: String| refusal(&self.path, why);
        let Some(Resume { recipe, stamps, position }) = file.attachment.resume.take() else {
            let what = if file.attachment.of_watch {
                "a watch's"
            } else {
                "a finished sketch, not a checkpoint"
            };
            return Err(refusal(format!("it is {what}")));
        };
        if recipe != self.recipe {
            let (then, now) = (formats::escape(&recipe), &self.recipe);
            return Err(refusal(format!("its options were `{then}`, and these are `{now}`")));
        }
        if stamps.len() != self.stamps.len() {
            let (then, now) = (stamps.len(), self.stamps.len());
            return Err(refusal(format!("the number of inputs has changed from {then} to {now}")));
        }
        for ((path, now), then) in self.inputs.iter().zip(&self.stamps).zip(stamps) {
            if let Some(what) = now.change_since(then) {
                return Err(refusal(format!("the {what} of {} has changed", shown(path))));
            }
        }
        let ahead = file.attachment.share.map_or(0, |share| share.ahead);
        let updates = file.attachment.updates.saturating_add(ahead);
        self.engine.note(format_args!("resuming from {} after {updates} updates", file.name()));
        Ok(Some((file, position)))
    }

    fn feed(
        &mut self,
        sketch: &mut AnySketch,
        chunk: &Chunk<'_>,
        earlier_updates: u64,
    ) -> Result<()> {
        sketch.feed(chunk)?;
        let Some(batch) = chunk.batch.filter(|_| self.timer.is_due()) else { return Ok(()) };
        let (started, place) = (Instant::now(), (batch.reader().position(), earlier_updates));
        self.write(&self.path, sketch, chunk.labels, place, Vec::new())?;
        self.timer.restart(started);
        Ok(())
    }
}
