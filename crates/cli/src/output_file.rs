//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use graphsketch::formats::{self, Format, Labels, RecordStyle, RecordWriter};
use graphsketch::{Edge, Vertex, WeightedEdge};

use crate::console;
use crate::failure::{Failure, Result};
use crate::replacement::Replacement;

/// Endings that promise a compression or a container which is not written.
const FOREIGN_WRAPPINGS: [&str; 7] = ["xz", "lz4", "zip", "7z", "xls", "xlsx", "parquet"];
/// Endings that promise a text format which is not written.
const FOREIGN_FORMATS: [&str; 7] = ["gml", "graphml", "gexf", "dot", "gv", "json", "xml"];

/// Why writing stopped: the file's fault, or that of whatever was to fill it.
pub(crate) enum Stopped {
    Io(io::Error),
    Other(Failure),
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

impl From<Failure> for Stopped {
    fn from(failure: Failure) -> Self {
        Self::Other(failure)
    }
}

pub(crate) type Written = std::result::Result<(), Stopped>;

/// A place known to be writable. A name ending in `.gz`, `.bz2` or `.zst` is compressed.
pub(crate) struct OutputFile {
    name: PathBuf,
    kind: Kind,
}

enum Kind {
    Stdout,
    /// A pipe or a device, which cannot be replaced.
    Special,
    /// A file at this path, with links followed.
    Regular(PathBuf),
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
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

/// The ending, before any compressor's, if it promises a format that is not written.
pub(crate) fn foreign_format(name: &Path) -> Option<String> {
    let packed = matches!(&*ending(name), "gz" | "bz2" | "zst");
    let ending = if packed { ending(&name.with_extension("")) } else { ending(name) };
    FOREIGN_FORMATS.contains(&&*ending).then_some(ending)
}

impl OutputFile {
    /// Checks the place now, so that a mistyped folder does not waste a long pass. It may be none
    /// of the `inputs`.
    pub(crate) fn new(name: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if let Some(ending) = FOREIGN_WRAPPINGS.iter().find(|&&foreign| foreign == ending(name)) {
            return Err(Failure::usage(format!(
                ".{ending} files are not written; end the name in .csv or .tsv, or to compress, \
                 in .gz, .bz2 or .zst"
            )));
        }
        let failed = |error: io::Error| Failure::writing(name, &error);
        let kind = match fs::metadata(name) {
            _ if is_stdout(name) => Kind::Stdout,
            Ok(found) if found.is_dir() => return Err(failed(io::ErrorKind::IsADirectory.into())),
            Ok(found) if !found.is_file() => Kind::Special,
            Ok(found) if found.permissions().readonly() => {
                return Err(failed(io::ErrorKind::PermissionDenied.into()));
            }
            Ok(_) => Kind::Regular(fs::canonicalize(name).map_err(failed)?),
            Err(_) => Kind::Regular(std::path::absolute(name).map_err(failed)?),
        };
        if let Kind::Regular(path) = &kind {
            if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == *path))
            {
                let name = name.display();
                return Err(Failure::usage(format!("{name} is an input; write to another file")));
            }
            Replacement::of(path).map_err(failed)?;
        }
        Ok(Self { name: name.to_owned(), kind })
    }

    /// Lets `fill` write the bytes, unbuffered. If anything fails, an earlier file stays as it was.
    pub(crate) fn write(self, fill: impl FnOnce(&mut dyn Write) -> Written) -> Result<()> {
        self.try_write(fill).map_err(|stopped| match stopped {
            Stopped::Io(error) => Failure::writing(&self.name, &error),
            Stopped::Other(failure) => failure,
        })
    }

    /// The same for records, separated by tabs or, in a `.csv` file, by commas.
    pub(crate) fn records(
        self,
        fill: impl FnOnce(&mut RecordWriter<&mut dyn Write>) -> Written,
    ) -> Result<()> {
        let style = RecordStyle::for_path(&self.name);
        // `.bin` and `.data` promise little.
        let graph = Some(Format::for_output(&self.name))
            .filter(|format| !format.holds_labels() && *format != Format::Zeppelin);
        if let Some(promised) = foreign_format(&self.name).or(graph.map(|f| f.to_string())) {
            let name = formats::escape(&self.name.to_string_lossy());
            console::warn(format!("{name} holds tab-separated records, and not {promised}"));
        }
        self.write(|out| {
            let mut records = RecordWriter::new(out, style);
            fill(&mut records)?;
            records.finish()?;
            Ok(())
        })
    }

    /// Writes each vertex as its label.
    pub(crate) fn vertices(self, vertices: &[Vertex], labels: &Labels) -> Result<()> {
        self.records(|out| {
            for &vertex in vertices {
                out.label(labels.get(vertex)).end()?;
            }
            Ok(())
        })
    }

    /// Writes each edge as its two labels.
    pub(crate) fn edges(
        self,
        edges: impl IntoIterator<Item = Edge>,
        labels: &Labels,
    ) -> Result<()> {
        self.records(|out| {
            for Edge { u, v } in edges {
                out.label(labels.get(u)).label(labels.get(v)).end()?;
            }
            Ok(())
        })
    }

    /// Writes each edge as its two labels and its weight.
    pub(crate) fn weighted_edges(
        self,
        edges: impl IntoIterator<Item = WeightedEdge>,
        labels: &Labels,
    ) -> Result<()> {
        self.records(|out| {
            for WeightedEdge { u, v, weight } in edges {
                out.label(labels.get(u)).label(labels.get(v)).number(weight).end()?;
            }
            Ok(())
        })
    }

    fn try_write(&self, fill: impl FnOnce(&mut dyn Write) -> Written) -> Written {
        match &self.kind {
            Kind::Stdout => self.compress(&mut io::stdout().lock(), fill),
            Kind::Special => {
                self.compress(&mut File::options().write(true).open(&self.name)?, fill)
            }
            Kind::Regular(path) => {
                let mut replacement = Replacement::of(path)?;
                self.compress(replacement.file(), fill)?;
                Ok(replacement.commit(path)?)
            }
        }
    }

    fn compress(
        &self,
        out: &mut dyn Write,
        fill: impl FnOnce(&mut dyn Write) -> Written,
    ) -> Written {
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
                fill(&mut encoder)?;
                encoder.finish()?;
            }
            _ => fill(out)?,
        }
        Ok(out.flush()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_earlier_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.tsv");
        fs::write(&path, "earlier").unwrap();
        let result = OutputFile::new(&path, &[]).unwrap().write(|out| {
            out.write_all(b"half")?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(matches!(result, Err(Failure::Input(message)) if message.contains("out.tsv")));
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
