use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use crate::ColumnBatch;
use crate::error::{Error, Fault};

/// Somewhere to read from: a file, a folder, standard input, any reader, or a program's own
/// columns.
pub struct Input {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    /// Whether this is one of a folder's files.
    pub(crate) is_part: bool,
}

pub(crate) enum Origin {
    Path(PathBuf),
    Reader(Box<dyn Read + Send>),
    Batches(Batches),
}

pub(crate) type Batches = Box<dyn Iterator<Item = io::Result<ColumnBatch>> + Send>;

impl Input {
    /// The file, named pipe or folder at `path`. A folder stands for its files and those of its
    /// subfolders in order of name, without those that start with `.` or `_`.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        Self {
            name: path.display().to_string(),
            origin: Origin::Path(path.to_owned()),
            is_part: false,
        }
    }

    /// Standard input.
    pub fn stdin() -> Self {
        crate::pipe::widen(io::stdin());
        Self::reader("standard input", io::stdin())
    }

    /// A command-line argument: `-` is standard input, and anything else is a path.
    pub fn argument(argument: impl AsRef<Path>) -> Self {
        if argument.as_ref() == Path::new("-") { Self::stdin() } else { Self::path(argument) }
    }

    /// Any reader. Its `name` appears in messages, and its extension hints at the format.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), origin: Origin::Reader(Box::new(reader)), is_part: false }
    }

    /// Columns that a program supplies, a batch at a time. Every batch must have the columns that
    /// the first has. The iterator is called on the thread that asks the reader for updates.
    ///
    /// ```
    /// use graphsketch_formats::{ColumnBatch, Input, Reader, Values};
    ///
    /// let parents = Values::integers([0, 70, 70]).valid([false, true, true]);
    /// let batch = ColumnBatch::new(Values::integers([70, 80, 90]), parents);
    /// let mut reader = Reader::builder().open([Input::batches("staff", [Ok(batch)])])?;
    /// while reader.next_batch()?.is_some() {}
    /// assert_eq!((reader.vertices(), reader.report().missing()), (3, 1));
    /// # Ok::<(), graphsketch_formats::Error>(())
    /// ```
    pub fn batches(
        name: impl Into<String>,
        batches: impl IntoIterator<Item = io::Result<ColumnBatch>, IntoIter: Send + 'static>,
    ) -> Self {
        Self {
            name: name.into(),
            origin: Origin::Batches(Box::new(batches.into_iter().fuse())),
            is_part: false,
        }
    }

    /// The files that a folder stands for, in the order in which they are read.
    ///
    /// # Errors
    ///
    /// If the folder cannot be listed, or has no such file.
    pub fn files_in(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let (folder, mut files) = (folder.as_ref(), Vec::new());
        list_files(folder, &mut Vec::new(), &mut files)?;
        if files.is_empty() {
            let cause = "this folder has no files, other than those that start with . or _";
            return Err(Fault::whole(cause).in_input(&folder.display().to_string()));
        }
        // An empty part has no header, and so must not be the one that says what the others hold.
        let is_empty =
            |file: &&PathBuf| file.metadata().is_ok_and(|it| it.is_file() && it.len() == 0);
        let empty = files[..files.len() - 1].iter().take_while(is_empty).count();
        Ok(files.split_off(empty))
    }

    /// One of the [files in a folder](Self::files_in). Unlike another file, it may be empty without
    /// a warning.
    pub fn part(path: impl AsRef<Path>) -> Self {
        Self { is_part: true, ..Self::path(path) }
    }

    /// The files of this input if it is a folder, and otherwise the input itself.
    pub(crate) fn parts(self) -> Result<Vec<Self>, Error> {
        match &self.origin {
            Origin::Path(path) if path.is_dir() => {
                Ok(Self::files_in(path)?.iter().map(Self::part).collect())
            }
            _ => Ok(vec![self]),
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn check_exists(&self) -> io::Result<()> {
        if let Origin::Path(path) = &self.origin { path.metadata().map(drop) } else { Ok(()) }
    }

    /// The path and length of a regular file, which can be opened any number of times.
    pub(crate) fn regular_file(&self) -> Option<(&Path, u64)> {
        let Origin::Path(path) = &self.origin else { return None };
        let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
        Some((path, metadata.len()))
    }
}

/// Adds the files in and below a folder. `above` has the folders that lead to it, which a link may
/// lead back to.
fn list_files(
    folder: &Path,
    above: &mut Vec<PathBuf>,
    files: &mut Vec<PathBuf>,
) -> Result<(), Error> {
    let failed = |error| Fault::Io(error).in_input(&folder.display().to_string());
    let place = folder.canonicalize().map_err(failed)?;
    if above.contains(&place) {
        return Ok(());
    }
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut names: Vec<_> = entries.map_err(failed)?.iter().map(fs::DirEntry::file_name).collect();
    names.retain(|name| !matches!(name.as_encoded_bytes(), [b'.' | b'_', ..]));
    names.sort_unstable();
    above.push(place);
    for path in names.iter().map(|name| folder.join(name)) {
        if path.is_dir() {
            list_files(&path, above, files)?;
        } else {
            files.push(path);
        }
    }
    above.pop();
    Ok(())
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}
