//! One input of a source.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use graphsketch_formats::Input;
use graphsketch_primitives::parallel::lock;

use crate::error::{Error, Result};

#[derive(Clone)]
pub(crate) enum Part {
    /// A file or a named pipe, or `-` for standard input.
    Path(PathBuf),
    /// One of a folder's files.
    InFolder(PathBuf),
    /// A program's input, until it is taken to be read.
    Once(Arc<Mutex<Option<Input>>>),
    /// A program's way to open the same input any number of times.
    Again(Arc<dyn Fn() -> Input + Send + Sync>),
}

impl Part {
    /// The file at `path`, or the files that a folder has now. A folder that cannot be listed stays as
    /// it is, and the reader says what is wrong with it.
    pub(crate) fn at(path: &Path) -> Vec<Self> {
        match (path != "-" && path.is_dir()).then(|| Input::files_in(path)) {
            Some(Ok(files)) => files.into_iter().map(Self::InFolder).collect(),
            _ => vec![Self::Path(path.to_owned())],
        }
    }

    pub(crate) fn open(&self) -> Result<Input> {
        match self {
            Self::Path(path) => Ok(Input::argument(path)),
            Self::InFolder(path) => Ok(Input::part(path)),
            Self::Again(open) => Ok(open()),
            Self::Once(input) => lock(input).take().ok_or_else(|| {
                Error::usage("this source has been read; Source::replay makes one that lasts")
            }),
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::Path(path) | Self::InFolder(path) = self { Some(path) } else { None }
    }

    /// The path, if it is that of a regular file.
    pub(crate) fn file(&self) -> Option<&Path> {
        self.path().filter(|&path| path != "-" && path.is_file())
    }

    pub(crate) fn can_reopen(&self) -> bool {
        matches!(self, Self::Again(_)) || self.file().is_some()
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) | Self::InFolder(path) => path.fmt(f),
            Self::Once(_) | Self::Again(_) => f.write_str("a program's input"),
        }
    }
}
