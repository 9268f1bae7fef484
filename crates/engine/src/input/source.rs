//! What to read, and how.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use graphsketch_formats::{
    Columns, Decimal, Delimiter, Format, Input, Labels, Reader, ReaderBuilder,
};

use super::part::Part;
use crate::error::{Error, Result};

/// A stream of edge insertions and deletions: one or more inputs, read as one, and how to read them.
///
/// The format, compression and columns of each input are worked out from its content unless they are
/// set here. A file may also be a saved sketch or sample, for the question that it was built for.
///
/// ```
/// use graphsketch_engine::Source;
///
/// let week = Source::paths(["monday.csv.gz", "tuesday.csv.gz"]).header(true);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub(crate) parts: Vec<Part>,
    pub(crate) reading: Reading,
}

/// Each field is described at the source's setter of its name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    format: Option<Format>,
    columns: Option<Columns>,
    pub(crate) vertices: Option<u32>,
    pub(crate) labels: Option<PathBuf>,
    header: Option<bool>,
    delimiter: Option<Delimiter>,
    decimal: Option<Decimal>,
    pub(crate) last_wins: bool,
}

impl Source {
    /// The file or named pipe at `path`. The path `-` is standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self::paths([path])
    }

    /// Several files, one after the other.
    pub fn paths(paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        Self::of(paths.into_iter().map(|path| Part::Path(path.as_ref().to_owned())).collect())
    }

    /// Any input, such as a program's own reader. Like a pipe, it can be read once.
    pub fn input(input: Input) -> Self {
        Self::of(vec![Part::Once(Arc::new(Mutex::new(Some(input))))])
    }

    /// An input that `open` can give any number of times, always with the same content. Like a file,
    /// it allows the methods that read more than once.
    pub fn replay(open: impl Fn() -> Input + Send + Sync + 'static) -> Self {
        Self::of(vec![Part::Again(Arc::new(open))])
    }

    /// This source's inputs, then those of `later`. The settings are those of this one.
    #[must_use]
    pub fn chain(mut self, later: Self) -> Self {
        self.parts.extend(later.parts);
        self
    }

    setters!(reading {
        /// Makes an edge present if its latest event inserts it, with that event's weight. A
        /// deletion of an absent edge is skipped. It takes memory for every present edge.
        last_wins: bool,
    });
    setters!(optional reading {
        /// The format of every input.
        format: Format,
        /// The meaning of each column, whatever a header says.
        columns: Columns,
        /// The vertices are the integers below this. By default they are those that a header
        /// declares, or else those that the updates name.
        vertices: u32,
        /// The vertices are the labels in this file, one a line.
        labels: PathBuf,
        /// Whether the first row names the columns.
        header: bool,
        /// What separates the columns.
        delimiter: Delimiter,
        /// The decimal mark in weights and times.
        decimal: Decimal,
    });
}

impl Source {
    fn of(parts: Vec<Part>) -> Self {
        Self { parts, reading: Reading::default() }
    }

    /// A reader with these settings.
    pub(crate) fn builder(&self) -> Result<ReaderBuilder> {
        let reading = &self.reading;
        let builder = Reader::builder()
            .format(reading.format)
            .columns(reading.columns.clone())
            .vertices(reading.vertices)
            .header(reading.header)
            .delimiter(reading.delimiter)
            .decimal(reading.decimal);
        Ok(builder.labels(self.listed_labels()?))
    }

    pub(crate) fn listed_labels(&self) -> Result<Option<Labels>> {
        let list = self.reading.labels.as_ref().map(|path| Labels::from_list(Input::path(path)));
        Ok(list.transpose()?)
    }

    /// The settings that change what is read, as the command's flags. A checkpoint holds this text
    /// and compares it, so the same settings must give the same text in every release.
    pub(crate) fn flags(&self) -> Vec<Option<String>> {
        let reading = &self.reading;
        vec![
            flag("--format", reading.format),
            flag("--columns", reading.columns.as_ref()),
            flag("--vertices", reading.vertices),
            flag("--header", reading.header.map(|yes| if yes { "yes" } else { "no" })),
            flag("--delimiter", reading.delimiter),
            flag("--decimal", reading.decimal),
        ]
    }

    /// Refuses a list of inputs that cannot all be read.
    pub(crate) fn check(&self) -> Result<()> {
        if self.parts.iter().filter(|part| part.path().is_some_and(|it| it == "-")).count() > 1 {
            return Err(Error::usage("standard input (-) can be read only once"));
        }
        Ok(())
    }

    /// The paths for which `is_picked` holds, and the source without them.
    pub(crate) fn split(&self, is_picked: impl Fn(&Path) -> bool) -> Result<(Vec<PathBuf>, Self)> {
        self.check()?;
        let (picked, parts): (Vec<_>, _) =
            self.parts.iter().cloned().partition(|part| part.path().is_some_and(&is_picked));
        let picked = picked.iter().filter_map(Part::path).map(Path::to_owned).collect();
        Ok((picked, Self { parts, reading: self.reading.clone() }))
    }

    /// The regular files among the inputs.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().filter_map(Part::file)
    }

    /// Every path that will be read, the list of labels included.
    pub(crate) fn all_paths(&self) -> Vec<PathBuf> {
        let inputs = self.parts.iter().filter_map(Part::path).map(Path::to_owned);
        inputs.chain(self.reading.labels.clone()).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(crate) fn can_reread(&self) -> bool {
        self.parts.iter().all(Part::can_reopen)
    }
}

/// A flag and its value, if it has one.
pub(crate) fn flag(name: &str, value: Option<impl ToString>) -> Option<String> {
    value.map(|value| format!("{name} {}", value.to_string()))
}
