//! What to read, and how.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use graphsketch_formats::{
    Column, Columns, DateOrder, Decimal, Delimiter, Format, Input, Labels, Reader, ReaderBuilder,
};

use super::part::Part;
use crate::error::{Error, Result};

/// A stream of edge insertions and deletions: one or more inputs, read as one, and how to read
/// them.
///
/// The format, compression and columns of each input are worked out from its content unless they
/// are set here. A file may also be a saved sketch or sample, for the question that it was built
/// for.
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
    source: Option<String>,
    target: Option<String>,
    weight: Option<String>,
    time: Option<String>,
    op: Option<String>,
    missing: Option<Vec<String>>,
    date_order: Option<DateOrder>,
    weight_at_least: Option<f64>,
    weight_at_most: Option<f64>,
    two_sided: bool,
    fold_labels: bool,
    skip_bad_lines: bool,
    no_comments: bool,
}

impl Reading {
    /// The columns that are chosen by name or number.
    fn chosen(&self) -> impl Iterator<Item = (Column, &str)> {
        let roles = [Column::Source, Column::Target, Column::Weight, Column::Time, Column::Op];
        let names = [&self.source, &self.target, &self.weight, &self.time, &self.op];
        roles.into_iter().zip(names).filter_map(|(role, name)| Some((role, name.as_deref()?)))
    }

    /// Whether some edges are left out for their weights.
    pub(crate) fn filters(&self) -> bool {
        self.weight_at_least.or(self.weight_at_most).is_some()
    }
}

impl Source {
    /// The file, named pipe or folder at `path`. The path `-` is standard input. A folder stands
    /// for the files that are now in it and below it, without those that start with `.` or `_`.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self::paths([path])
    }

    /// Several files, one after the other.
    pub fn paths(paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        Self::of(paths.into_iter().flat_map(|path| Part::at(path.as_ref())).collect())
    }

    /// Any input, such as a program's own reader. Like a pipe, it can be read once.
    pub fn input(input: Input) -> Self {
        Self::of(vec![Part::Once(Arc::new(Mutex::new(Some(input))))])
    }

    /// An input that `open` can give any number of times, always with the same content. Like a
    /// file, it allows the methods that read more than once.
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
        /// Takes sources and targets for different things, even where their ids are equal. Their
        /// labels get `L` and `R` in front.
        two_sided: bool,
        /// Takes labels that differ only in case, Unicode form or width for one vertex.
        fold_labels: bool,
        /// Counts and reports the rows that cannot be read, and goes on.
        skip_bad_lines: bool,
        /// Reads a line that begins with `#`, `%` or `//` as a row.
        no_comments: bool,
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
        /// The column of one end, by its name or its number from 1. `a.b` is a nested field.
        source: String,
        /// The column of the other end.
        target: String,
        /// The column of the weights.
        weight: String,
        /// The column of the times.
        time: String,
        /// The column that says whether a row inserts or deletes.
        op: String,
        /// Words that stand for no value. A row with one end missing names the other, and adds no
        /// edge.
        missing: Vec<String>,
        /// How to read a date that does not start with its year.
        date_order: DateOrder,
        /// Leaves out lighter edges. Their vertices stay.
        weight_at_least: f64,
        /// Leaves out heavier edges. Their vertices stay.
        weight_at_most: f64,
    });
}

impl Source {
    fn of(parts: Vec<Part>) -> Self {
        Self { parts, reading: Reading::default() }
    }

    /// A reader with these settings.
    pub(crate) fn builder(&self) -> Result<ReaderBuilder> {
        let reading = &self.reading;
        let [least, most] = [reading.weight_at_least, reading.weight_at_most];
        if !(least.unwrap_or(f64::NEG_INFINITY)..=most.unwrap_or(f64::INFINITY))
            .contains(&least.or(most).unwrap_or(0.0))
        {
            return Err(Error::usage("no weight lies from --weight-at-least to --weight-at-most"));
        }
        let mut builder = Reader::builder()
            .format(reading.format)
            .columns(reading.columns.clone())
            .vertices(reading.vertices)
            .header(reading.header)
            .delimiter(reading.delimiter)
            .decimal(reading.decimal)
            .date_order(reading.date_order)
            .weight_at_least(least)
            .weight_at_most(most)
            .last_wins(reading.last_wins)
            .two_sided(reading.two_sided)
            .fold_labels(reading.fold_labels)
            .skip_bad_lines(reading.skip_bad_lines)
            .comments(!reading.no_comments);
        if let Some(words) = &reading.missing {
            builder = builder.missing(words);
        }
        let builder =
            reading.chosen().fold(builder, |builder, (role, name)| builder.column(role, name));
        Ok(builder.labels(self.listed_labels()?))
    }

    pub(crate) fn listed_labels(&self) -> Result<Option<Labels>> {
        let list = self.reading.labels.as_ref().map(|path| Labels::from_list(Input::path(path)));
        let fold = |list: Labels| if self.reading.fold_labels { list.folded() } else { Ok(list) };
        Ok(list.transpose()?.map(fold).transpose()?)
    }

    /// The settings that change what is read, as the command's flags. A checkpoint holds this text
    /// and compares it, so the same settings must give the same text in every release.
    pub(crate) fn flags(&self) -> Vec<Option<String>> {
        let reading = &self.reading;
        let switches = [
            ("--last-wins", reading.last_wins),
            ("--two-sided", reading.two_sided),
            ("--fold-labels", reading.fold_labels),
            ("--skip-bad-lines", reading.skip_bad_lines),
            ("--no-comments", reading.no_comments),
        ];
        let mut flags = vec![
            flag("--format", reading.format),
            flag("--columns", reading.columns.as_ref()),
            flag("--vertices", reading.vertices),
            flag("--header", reading.header.map(|yes| if yes { "yes" } else { "no" })),
            flag("--delimiter", reading.delimiter),
            flag("--decimal", reading.decimal),
            flag("--missing", reading.missing.as_ref().map(|words| words.join(","))),
            flag("--date-order", reading.date_order),
            flag("--weight-at-least", reading.weight_at_least),
            flag("--weight-at-most", reading.weight_at_most),
        ];
        flags.extend(reading.chosen().map(|(role, name)| flag(&format!("--{role}"), Some(name))));
        flags.extend(switches.map(|(name, is_set)| is_set.then(|| name.to_owned())));
        flags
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
        if self.reading.last_wins && !picked.is_empty() {
            return Err(Error::usage(
                "--last-wins needs the whole stream, and a saved sketch or sample cannot tell \
                 which edges it holds",
            ));
        }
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
