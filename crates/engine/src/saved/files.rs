//! The saved sketches among a source's files.

use std::collections::HashSet;
use std::path::PathBuf;

use graphsketch_sketches::saved::Header;

use super::file::SavedFile;
use crate::any_sketch::AnySketch;
use crate::budget::Room;
use crate::engine::Engine;
use crate::error::{Result, shown};
use crate::input::summary::Summary;

/// The first is open, to tell what they are. The rest are opened one at a time.
#[derive(Default)]
pub(crate) struct SavedFiles {
    first: Option<SavedFile>,
    first_name: String,
    rest: Vec<PathBuf>,
}

impl SavedFiles {
    pub(crate) fn open(engine: &Engine, mut paths: Vec<PathBuf>) -> Result<Self> {
        if paths.is_empty() {
            return Ok(Self::default());
        }
        warn_of_repeats(engine, &paths);
        let first = warn_if_partial(
            engine,
            SavedFile::open_within(&paths.remove(0), Room::of(engine)?, 0)?,
        );
        Ok(Self { first_name: first.name().to_owned(), first: Some(first), rest: paths })
    }

    /// A sketch that is already open, and then those at `paths`.
    pub(crate) fn after(engine: &Engine, first: SavedFile, paths: Vec<PathBuf>) -> Self {
        warn_of_repeats(engine, &paths);
        Self { first_name: first.name().to_owned(), first: Some(first), rest: paths }
    }

    /// That of the first, if there is one.
    pub(crate) fn header(&self) -> Option<&Header> {
        self.first.as_ref().map(SavedFile::header)
    }

    pub(crate) fn take_first(&mut self) -> Option<SavedFile> {
        self.first.take()
    }

    /// Adds the others to what the first was loaded as.
    pub(crate) fn merge_rest(
        &self,
        engine: &Engine,
        sketch: &mut AnySketch,
        summary: &mut Summary,
    ) -> Result<()> {
        self.rest.iter().try_for_each(|path| {
            engine.check_cancelled()?;
            // Merging labels copies them.
            let file = SavedFile::open_within(path, Room::of(engine)?, 2 * summary.labels.bytes())?;
            file.attachment.check_whole().map_err(|error| error.at(file.name()))?;
            let file = warn_if_partial(engine, file);
            file.merge_into(sketch, summary, &self.first_name)
        })
    }
}

/// Sketches and samples add up, so a file that is given twice doubles its edges.
pub(crate) fn warn_of_repeats(engine: &Engine, paths: &[PathBuf]) {
    let mut seen = HashSet::new();
    for path in paths.iter().filter(|it| it.canonicalize().is_ok_and(|it| !seen.insert(it))) {
        engine.warn(format_args!("{} is given again, and counts again", shown(path)));
    }
}

pub(crate) fn warn_if_partial(engine: &Engine, file: SavedFile) -> SavedFile {
    if file.attachment.resume.is_some() {
        let (name, updates) = (file.name(), file.attachment.updates);
        engine.warn(format_args!(
            "{name} is a checkpoint, which holds only the first {updates} updates of its input"
        ));
    }
    file
}
