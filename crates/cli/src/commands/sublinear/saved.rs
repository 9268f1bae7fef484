//! Samples in files, so that shards can be merged. docs/sublinear.md describes the bytes.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use graphsketch::formats::{self, Labels};
use graphsketch::sublinear::question::Question;
use graphsketch::sublinear::{Builder, Error, Sampled};
use graphsketch::wire::{Malformed, Wire};

use crate::console;
use crate::failure::{Explain, Failure, Result};
use crate::options::InputOptions;
use crate::output_file::{OutputFile, is_stdout};
use crate::stream::Summary;

/// As in a saved sketch, the bytes after the letters are no text, and show a change of line ends.
const MAGIC: [u8; 8] = *b"GSS\xff\r\n\x1a\xff";

/// The layout that this release writes. Every earlier one must stay readable.
const VERSION: u32 = 1;

/// A sample, and what is known of the stream that it has read.
pub(super) struct Shard<Q> {
    pub(super) sample: Sampled<Q>,
    pub(super) summary: Summary,
}

/// Whether `path` is meant as a saved sample, even a damaged one. A pipe counts only by its name.
pub(super) fn is_at(path: &Path) -> bool {
    let starts_so = || {
        let mut start = [0; MAGIC.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
    };
    path.extension().is_some_and(|extension| extension == "gss")
        || (path != "-" && path.is_file() && starts_so())
}

/// The file of `--save`. It may replace a saved sample among the inputs, and no other.
pub(super) fn place(path: &Path, updates: &InputOptions) -> Result<OutputFile> {
    let compressed = path.extension().is_some_and(|it| it == "gz" || it == "bz2" || it == "zst");
    if is_stdout(path) || compressed {
        return Err(Failure::usage("--save needs a file that is not compressed, such as a.gss"));
    }
    OutputFile::new(path, &updates.paths())
}

impl<Q: Question> Shard<Q> {
    /// The sum of the saved samples, if there are any. It holds two at a time.
    pub(super) fn sum(paths: &[PathBuf]) -> Result<Option<Self>> {
        let mut seen = HashSet::new();
        for path in paths.iter().filter(|it| it.canonicalize().is_ok_and(|it| !seen.insert(it))) {
            console::warn(format_args!("{} is given again, and counts again", name(path)));
        }
        let load = |path| Self::load(path).map_err(|failure| failure.at(name(path)));
        let Some((first, rest)) = paths.split_first() else { return Ok(None) };
        let mut sum = load(first)?;
        for path in rest {
            let Self { sample, summary } = load(path)?;
            let both = format!("cannot merge {} and {}", name(first), name(path));
            sum.sample.merge(&sample).map_err(|error| error.explain(&summary.labels).at(&both))?;
            add_summary(&mut sum.summary, &summary).map_err(|failure| failure.at(&both))?;
        }
        Ok(Some(sum))
    }

    /// Checks that it answers the builder's question. If the options also say how to sample, they
    /// have built `empty`, and it must have been sampled so.
    pub(super) fn agreeing(self, builder: &Builder<Q>, empty: Option<Sampled<Q>>) -> Result<Self> {
        let explain = |error, advice| match error {
            Error::Incompatible { setting, ours, theirs, .. } => Failure::usage(format!(
                "the saved sample has {setting} {theirs}, and these options give {ours}{advice}"
            )),
            error => error.explain(&self.summary.labels),
        };
        builder.check_question(&self.sample).map_err(|error| explain(error, ""))?;
        let Some(mut sample) = empty else { return Ok(self) };
        let advice = "; give all of the options that it was sampled with, or none";
        sample.merge(&self.sample).map_err(|error| explain(error, advice))?;
        Ok(self)
    }

    pub(super) fn save(&self, file: OutputFile) -> Result<()> {
        let mut bytes = (MAGIC, VERSION).to_bytes();
        (Q::NAME.as_bytes().to_vec(), self.summary.updates).write(&mut bytes);
        self.summary.labels.write(&mut bytes);
        self.sample.write(&mut bytes);
        crc32fast::hash(&bytes).write(&mut bytes);
        file.write(|out| Ok(out.write_all(&bytes)?))
    }

    fn load(path: &Path) -> Result<Self> {
        let damaged = |Malformed(why)| Failure::input(format!("the sample is damaged: {why}"));
        let mut file = File::open(path).map_err(Failure::input)?;
        let mut bytes = Vec::new();
        (&file).take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(Failure::input)?;
        if bytes != MAGIC {
            return Err(Failure::input("this is not a saved sample"));
        }
        file.read_to_end(&mut bytes).map_err(Failure::input)?;

        let (covered, checksum) = bytes.split_at(bytes.len() - size_of::<u32>());
        let mut rest = covered;
        let (_, version): ([u8; 8], u32) = Wire::read(&mut rest).map_err(damaged)?;
        if version != VERSION {
            return Err(Failure::input(format!(
                "the sample has format version {version}, and this release reads up to {VERSION}"
            )));
        }
        if crc32fast::hash(covered).to_le_bytes() != checksum {
            return Err(damaged(Malformed("it is cut short, or its checksum fails")));
        }
        let (command, updates): (Vec<u8>, u64) = Wire::read(&mut rest).map_err(damaged)?;
        if command != Q::NAME.as_bytes() {
            return Err(Failure::input(format!(
                "it is a sample for `{}`, not for `{}`",
                formats::escape(&String::from_utf8_lossy(&command)),
                Q::NAME
            )));
        }
        let (labels, sample): (Labels, Sampled<Q>) = Wire::from_bytes(rest).map_err(damaged)?;
        Ok(Self { summary: Summary { vertices: sample.vertex_count(), labels, updates }, sample })
    }
}

/// Takes in another part of the same stream.
pub(super) fn add_summary(sum: &mut Summary, other: &Summary) -> Result<()> {
    sum.labels.merge(&other.labels)?;
    sum.vertices = sum.vertices.max(other.vertices);
    sum.updates = sum.updates.saturating_add(other.updates);
    Ok(())
}

fn name(path: &Path) -> String {
    formats::escape(&path.to_string_lossy()).to_string()
}
