//! Saves a sketch now and then while it is fed, so that the same command can resume after a kill.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use graphsketch_formats::{self as formats, Position, Reader};

use super::attachment::{Attachment, Resume};
use super::file::{self, SavedFile};
use super::stamp::Stamp;
use crate::any_sketch::AnySketch;
use crate::engine::Engine;
use crate::error::{Error, Result, shown};
use crate::explain::Explain;
use crate::input::source::Source;
use crate::output::{Output, is_stdout};

const DEFAULT_INTERVAL: Duration = Duration::from_secs(30);

/// By default the wait is also this many times the last save, so saving costs at most a tenth.
const WAITS_PER_SAVE: u32 = 10;

/// The checkpoints of one run.
pub(crate) struct Checkpoint<'e> {
    engine: &'e Engine,
    path: PathBuf,
    recipe: String,
    inputs: Vec<PathBuf>,
    stamps: Vec<Stamp>,
    saved_at: Instant,
    last_save: Duration,
}

/// Removes the engine's checkpoint, once the answer is safe.
pub(crate) fn discard(engine: &Engine) {
    // Saving follows links, and so must this.
    let Some(Ok(path)) = engine.options.checkpoint.as_deref().map(Path::canonicalize) else {
        return;
    };
    if let Err(error) = fs::remove_file(&path) {
        engine.warn(format_args!("cannot remove the checkpoint {}: {error}", shown(&path)));
    }
}

impl<'e> Checkpoint<'e> {
    /// Notes the state of the inputs, for a run whose settings are `recipe`.
    pub(crate) fn start(engine: &'e Engine, recipe: &str, source: &Source) -> Result<Option<Self>> {
        let Some(path) = engine.options.checkpoint.clone() else { return Ok(None) };
        let inputs = source.all_paths();
        let is_special = |path: &Path| path == "-" || (path.exists() && !path.is_file());
        let all_paths = source.parts.iter().all(|part| part.path().is_some());
        if source.is_empty() || !all_paths || inputs.iter().any(|path| is_special(path)) {
            return Err(Error::usage(
                "--checkpoint needs input in files, since a pipe cannot be read again; \
                 compressed files will do",
            ));
        }
        if is_stdout(&path) || is_special(&path) {
            return Err(Error::usage("--checkpoint needs the name of a regular file"));
        }
        Output::new(engine, &path, &inputs)?;
        let stamp = |path: &PathBuf| Stamp::of(path).map_err(|it| Error::from(it).at(shown(path)));
        Ok(Some(Self {
            engine,
            stamps: inputs.iter().map(stamp).collect::<Result<_>>()?,
            path,
            recipe: recipe.to_owned(),
            inputs,
            saved_at: Instant::now(),
            last_save: Duration::ZERO,
        }))
    }

    /// What an earlier run of the same command left, and where it stood.
    pub(crate) fn earlier(&self) -> Result<Option<(SavedFile, Position)>> {
        if !self.path.exists() {
            return Ok(None);
        }
        let refusal = |why: String| {
            Error::input(format!(
                "cannot resume from {}: {why}; remove it or name another checkpoint to start over",
                shown(&self.path)
            ))
        };
        if !SavedFile::is_at(&self.path) {
            return Err(refusal("it is not a checkpoint".into()));
        }
        let mut file = SavedFile::open(&self.path)?;
        let Some(Resume { recipe, stamps, position }) = file.attachment.resume.take() else {
            return Err(refusal("it is a finished sketch, not a checkpoint".into()));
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
        let updates = file.attachment.updates;
        self.engine.note(format_args!("resuming from {} after {updates} updates", file.name()));
        Ok(Some((file, position)))
    }

    pub(crate) fn is_due(&self) -> bool {
        let wait = self
            .engine
            .options
            .checkpoint_every
            .unwrap_or(DEFAULT_INTERVAL.max(WAITS_PER_SAVE * self.last_save));
        self.saved_at.elapsed() >= wait
    }

    /// Saves a sketch that holds `earlier_updates` and all that `reader` has delivered.
    pub(crate) fn save(
        &mut self,
        sketch: &mut AnySketch,
        reader: &Reader,
        earlier_updates: u64,
    ) -> Result<()> {
        let (started, position) = (Instant::now(), reader.position());
        let mut stats = sketch.stats().map_err(|error| error.explain(reader.labels()))?;
        stats.updates = earlier_updates.saturating_add(position.updates());
        let resume = Resume { recipe: self.recipe.clone(), stamps: self.stamps.clone(), position };
        let attachment = Attachment::bytes(reader.labels(), stats, Some(resume));
        Output::new(self.engine, &self.path, &[])?
            .fill(|out| file::write(sketch, &attachment, out))?;
        (self.saved_at, self.last_save) = (Instant::now(), started.elapsed());
        Ok(())
    }
}
