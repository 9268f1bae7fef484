//! Samples in files, so that shards can be merged. docs/sublinear.md describes the bytes.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use graphsketch_formats::{self as formats, Labels};
use graphsketch_model::Guarantee;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_sublinear::question::Question;
use graphsketch_sublinear::{self as sublinear, Builder, Sampled};

use crate::answer::Basis;
use crate::engine::Engine;
use crate::error::{Error, Result, shown};
use crate::explain::Explain;
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::output::{Output, is_stdout};
use crate::saved::files::warn_of_repeats;

/// As in a saved sketch, the bytes after the letters are no text, and show a change of line ends.
const MAGIC: [u8; 8] = *b"GSS\xff\r\n\x1a\xff";

/// The layout that this release writes. Every earlier one must stay readable.
const VERSION: u32 = 1;

/// A sample, and what is known of the stream that it has read.
pub(crate) struct Shard<Q> {
    pub(crate) sample: Sampled<Q>,
    pub(crate) summary: Summary,
}

/// Whether `path` is meant as a saved sample, even a damaged one. A pipe counts only by its name.
pub(crate) fn is_at(path: &Path) -> bool {
    let starts_so = || {
        let mut start = [0; MAGIC.len()];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
    };
    path.extension().is_some_and(|extension| extension == "gss")
        || (path != "-" && path.is_file() && starts_so())
}

/// The file of `--save`. It may replace a saved sample among the inputs, and no other.
pub(crate) fn place(engine: &Engine, path: &Path, updates: &Source) -> Result<Output> {
    let compressed = path.extension().is_some_and(|it| it == "gz" || it == "bz2" || it == "zst");
    if is_stdout(path) || compressed {
        return Err(Error::usage("--save needs a file that is not compressed, such as a.gss"));
    }
    engine.output(path, updates)
}

impl<Q: Question> Shard<Q> {
    /// The sum of the saved samples, if there are any. It holds two at a time.
    pub(crate) fn sum(engine: &Engine, paths: &[PathBuf]) -> Result<Option<Self>> {
        warn_of_repeats(engine, paths);
        let load = |path| Self::load(path).map_err(|failure| failure.at(shown(path)));
        let Some((first, rest)) = paths.split_first() else { return Ok(None) };
        let mut sum = load(first)?;
        for path in rest {
            let Self { sample, summary } = load(path)?;
            let both = format!("cannot merge {} and {}", shown(first), shown(path));
            sum.sample.merge(&sample).map_err(|error| error.explain(&summary.labels).at(&both))?;
            sum.summary.add(&summary).map_err(|failure| failure.at(&both))?;
        }
        Ok(Some(sum))
    }

    /// Checks that it answers the builder's question. If the options also say how to sample, they
    /// have built `empty`, and it must have been sampled so.
    pub(crate) fn agreeing(self, builder: &Builder<Q>, empty: Option<Sampled<Q>>) -> Result<Self> {
        let explain = |error, advice| match error {
            sublinear::Error::Incompatible { setting, ours, theirs, .. } => Error::usage(format!(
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

    pub(crate) fn basis(&self, guarantee: Guarantee, method: &str) -> Result<Basis> {
        Ok(self.summary.basis(guarantee, method, self.summary.explained(self.sample.stats())?))
    }

    pub(crate) fn save(&self, file: Output) -> Result<()> {
        let mut bytes = (MAGIC, VERSION).to_bytes();
        (Q::NAME.as_bytes().to_vec(), self.summary.updates).write(&mut bytes);
        self.summary.labels.write(&mut bytes);
        self.sample.write(&mut bytes);
        crc32fast::hash(&bytes).write(&mut bytes);
        file.fill(|out| Ok(out.write_all(&bytes)?))
    }

    fn load(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        let (mut summary, sample) = open(path, Q::NAME, &mut bytes)?;
        let sample = Sampled::<Q>::from_bytes(sample).map_err(damaged)?;
        summary.vertices = sample.vertex_count();
        Ok(Self { sample, summary })
    }
}

fn damaged(Malformed(why): Malformed) -> Error {
    Error::input(format!("the sample is damaged: {why}"))
}

/// Reads a file into the empty `bytes` and checks it. Gives what it knows of its stream, and the
/// part that is the sample.
fn open<'a>(path: &Path, question: &str, bytes: &'a mut Vec<u8>) -> Result<(Summary, &'a [u8])> {
    let mut file = File::open(path)?;
    (&file).take(MAGIC.len() as u64).read_to_end(bytes)?;
    if *bytes != MAGIC {
        return Err(Error::input("this is not a saved sample"));
    }
    file.read_to_end(bytes)?;

    let (covered, checksum) = bytes.split_at(bytes.len() - size_of::<u32>());
    let mut rest = covered;
    let (_, version): ([u8; 8], u32) = Wire::read(&mut rest).map_err(damaged)?;
    if version != VERSION {
        return Err(Error::input(format!(
            "the sample has format version {version}, and this release reads up to {VERSION}"
        )));
    }
    if crc32fast::hash(covered).to_le_bytes() != checksum {
        return Err(damaged(Malformed("it is cut short, or its checksum fails")));
    }
    let (command, updates): (Vec<u8>, u64) = Wire::read(&mut rest).map_err(damaged)?;
    if command != question.as_bytes() {
        return Err(Error::input(format!(
            "it is a sample for `{}`, not for `{question}`",
            formats::escape(&String::from_utf8_lossy(&command))
        )));
    }
    let labels = Labels::read(&mut rest).map_err(damaged)?;
    Ok((Summary::new(labels, updates), rest))
}
