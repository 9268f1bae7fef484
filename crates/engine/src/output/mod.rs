//! Files that are written whole or not at all.

mod replacement;
mod target;

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use graphsketch_formats::{self as formats, Format, RecordStyle, RecordWriter};

use self::replacement::Replacement;
pub(crate) use self::target::is_stdout;
use self::target::{Target, check_replaceable};
use crate::engine::Engine;
use crate::error::{Error, Result, shown};
use crate::input::source::Source;
use crate::table::{Field, Table};

/// Endings that promise a compression or a container which is not written.
const FOREIGN_WRAPPINGS: [&str; 6] = ["xz", "lz4", "zip", "7z", "xls", "xlsx"];
/// Endings that promise a text format which is not written.
const FOREIGN_FORMATS: [&str; 7] = ["gml", "graphml", "gexf", "dot", "gv", "json", "xml"];

/// Why writing stopped: the file's fault, or that of whatever was to fill it.
pub(crate) enum Stopped {
    Io(io::Error),
    Other(Error),
}

impl From<io::Error> for Stopped {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<formats::Error> for Stopped {
    fn from(error: formats::Error) -> Self {
        match error {
            formats::Error::Write(error) => Self::Io(error),
            error => Self::Other(error.into()),
        }
    }
}

impl From<Error> for Stopped {
    fn from(failure: Error) -> Self {
        Self::Other(failure)
    }
}

pub(crate) type Written = std::result::Result<(), Stopped>;
type Fill<'a> = dyn FnMut(&mut dyn Write) -> Written + 'a;

/// A place that is known to be writable, from [`Engine::output`]. A file there is replaced whole or
/// not at all. A name ending in `.gz`, `.bz2` or `.zst` is compressed.
#[derive(Debug)]
pub struct Output {
    engine: Engine,
    name: PathBuf,
    target: Target,
}

/// Whether writing to one name would replace what the other names. Neither need exist.
pub(crate) fn is_same_place(a: &Path, b: &Path) -> bool {
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(in_folder)
    };
    a == b || place(a).is_some_and(|a| Some(a) == place(b))
}

/// The last ending of a name, in lower case.
fn ending(name: &Path) -> String {
    name.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The ending before any compressor's, in lower case.
pub(crate) fn inner_ending(name: &Path) -> String {
    let packed = matches!(&*ending(name), "gz" | "bz2" | "zst");
    if packed { ending(&name.with_extension("")) } else { ending(name) }
}

/// That ending, if it promises a format that is not written.
pub(crate) fn foreign_format(name: &Path) -> Option<String> {
    Some(inner_ending(name)).filter(|ending| FOREIGN_FORMATS.contains(&&**ending))
}

impl Engine {
    /// Checks a place for a table of an answer about `source`. Call it before the question, so that
    /// a mistyped folder does not waste a long pass. The path `-` is standard output.
    ///
    /// # Errors
    ///
    /// If the place cannot be written, or is one of the inputs or the checkpoint.
    pub fn output(&self, path: impl AsRef<Path>, source: &Source) -> Result<Output> {
        self.output_apart_from(path.as_ref(), &source.all_paths())
    }

    pub(crate) fn output_apart_from(&self, path: &Path, inputs: &[PathBuf]) -> Result<Output> {
        if self.options.checkpoint.as_deref().is_some_and(|it| is_same_place(it, path)) {
            let name = path.display();
            return Err(Error::usage(format!("{name} is the checkpoint; write to another file")));
        }
        Output::new(self, path, inputs)
    }
}

impl Output {
    /// Checks the place now, so that a mistyped folder does not waste a long pass. It may be none
    /// of the `inputs`.
    pub(crate) fn new(engine: &Engine, name: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if let Some(ending) = FOREIGN_WRAPPINGS.iter().find(|&&foreign| foreign == ending(name)) {
            return Err(Error::usage(format!(
                ".{ending} files are not written; end the name in .csv or .tsv, or to compress, \
                 in .gz, .bz2 or .zst"
            )));
        }
        if Format::for_output(name) == Format::Parquet && !cfg!(feature = "parquet") {
            return Err(Error::usage("the feature `parquet` was left out of this build"));
        }
        let failed = |error: io::Error| Error::writing(name, error);
        let target = Target::of(name).map_err(failed)?;
        let is_input = |input: &PathBuf| input.is_file() && is_same_place(input, name);
        if !matches!(target, Target::Stdout) && inputs.iter().any(is_input) {
            let name = name.display();
            return Err(Error::usage(format!("{name} is an input; write to another file")));
        }
        if let Target::Regular(path) = &target {
            let mut trial = Replacement::of(path, engine.options.owns_process).map_err(failed)?;
            check_replaceable(path, trial.file()).map_err(failed)?;
            if trial.changes_owner(path) {
                engine.warn(format!(
                    "{} will be replaced, and cannot keep its owner or group",
                    shown(name)
                ));
            }
        }
        Ok(Self { engine: engine.clone(), name: name.to_owned(), target })
    }

    /// Whether it is standard output.
    pub fn is_stdout(&self) -> bool {
        matches!(self.target, Target::Stdout)
    }

    /// Checks a further output of the same answer.
    ///
    /// # Errors
    ///
    /// If it is standard output, or the same place as `first`.
    pub fn apart_from(self, first: Option<&Self>) -> Result<Self> {
        if self.is_stdout() {
            return Err(Error::usage("only -o can write to standard output"));
        }
        if first.is_some_and(|first| is_same_place(&self.name, &first.name)) {
            return Err(Error::usage(format!("{} is named for two outputs", self.name.display())));
        }
        Ok(self)
    }

    /// Lets `fill` write the bytes, unbuffered. If anything fails, an earlier file stays as it was.
    pub(crate) fn fill(self, fill: impl FnOnce(&mut dyn Write) -> Written) -> Result<()> {
        let mut fill = Some(fill);
        self.fill_once(&mut |out| fill.take().map_or(Ok(()), |fill| fill(out)))
    }

    /// Not generic, so that the compressors are compiled once.
    fn fill_once(self, fill: &mut Fill<'_>) -> Result<()> {
        self.try_write(fill).map_err(|stopped| match stopped {
            Stopped::Io(error) => Error::writing(&self.name, error),
            Stopped::Other(failure) => failure,
        })
    }

    /// Writes a table in the format that the name promises: `.csv`, `.jsonl` or `.parquet`, or else
    /// with tabs. In JSON and Parquet, a row that lists a set of vertices becomes a row for each.
    ///
    /// # Errors
    ///
    /// If the rows cannot be had, or writing fails. An earlier file then stays as it was.
    pub fn write(self, table: &Table) -> Result<()> {
        self.engine.clone().run(|| self.write_rows(table))
    }

    fn write_rows(self, table: &Table) -> Result<()> {
        table.check()?;
        let (engine, name) = (self.engine.clone(), self.name.clone());
        // `.bin` and `.data` promise little.
        let graph = Some(Format::for_output(&name))
            .filter(|format| !format.holds_labels() && *format != Format::Zeppelin);
        if let Some(promised) = foreign_format(&name).or(graph.map(|f| f.to_string())) {
            engine
                .warn(format!("{} holds tab-separated records, and not {promised}", shown(&name)));
        }
        self.fill(|out| {
            let style = RecordStyle::for_path(&name);
            let mut records = RecordWriter::new(out, style);
            records.typed_for(table.labels());
            let is_typed = matches!(style, RecordStyle::JsonLines | RecordStyle::Parquet);
            let mut set = (is_typed && table.columns().is_empty()).then_some(0);
            match set {
                Some(_) => records.columns(&["set", "vertex"], false),
                None => records.columns(
                    table.columns(),
                    engine.options.output_header && !table.columns().is_empty(),
                ),
            };
            table.for_each(|row| {
                engine.check_cancelled()?;
                let written = match &mut set {
                    None => write_row(&mut records, row),
                    Some(number) => {
                        let set = Field::Integer(std::mem::replace(number, *number + 1));
                        row.iter().try_for_each(|&member| write_row(&mut records, &[set, member]))
                    }
                };
                written.map_err(|error| Error::writing(&name, error))
            })?;
            records.finish()?;
            Ok(())
        })
    }

    fn try_write(&self, fill: &mut Fill<'_>) -> Written {
        match &self.target {
            Target::Stdout => self.compress(&mut io::stdout().lock(), fill),
            Target::Open => {
                self.compress(&mut File::options().append(true).open(&self.name)?, fill)
            }
            Target::Regular(path) => {
                let mut replacement = Replacement::of(path, self.engine.options.owns_process)?;
                self.compress(replacement.file(), fill)?;
                Ok(replacement.commit(path)?)
            }
        }
    }

    fn compress(&self, out: &mut dyn Write, fill: &mut Fill<'_>) -> Written {
        match &*ending(&self.name) {
            "gz" => {
                let mut encoder = flate2::write::GzEncoder::new(&mut *out, Default::default());
                fill(&mut encoder)?;
                encoder.finish()?;
            }
            "bz2" => {
                let mut encoder = bzip2::write::BzEncoder::new(&mut *out, Default::default());
                fill(&mut encoder)?;
                encoder.finish()?;
            }
            "zst" => {
                let mut encoder = zstd::Encoder::new(&mut *out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                fill(&mut encoder)?;
                encoder.finish()?;
            }
            _ => fill(out)?,
        }
        Ok(out.flush()?)
    }
}

fn write_row(records: &mut RecordWriter<&mut dyn Write>, row: &[Field<'_>]) -> io::Result<()> {
    for field in row {
        match *field {
            Field::Label(label) => records.label(label),
            Field::Integer(integer) => records.integer(integer),
            Field::Number(number) => records.number(number),
        };
    }
    records.end()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.tsv");
        fs::write(&path, "earlier").unwrap();
        let result = Output::new(&Engine::default(), &path, &[]).unwrap().fill(|out| {
            out.write_all(b"half")?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(result.unwrap_err().to_string().contains("out.tsv"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
