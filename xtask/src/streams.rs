//! Stream files with known answers, generated once and kept in the cache.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use graphsketch::primitives::Hasher;
use serde_json::{Value, json};

use crate::{process, project};

pub(crate) struct Stream {
    pub(crate) path: PathBuf,
    /// What `graphsketch generate --json` said of it.
    pub(crate) truth: Value,
}

/// The stream of `graphsketch generate ARGUMENTS`, in the format that `extension` stands for.
pub(crate) fn generate(arguments: &str, extension: &str) -> Result<Stream> {
    let words: Vec<_> = arguments.split_whitespace().map(|word| word.trim_matches('-')).collect();
    let name = format!("{}.{extension}", words.join("-"));
    let path = project::cache()?.join(&name);
    let truth = path.with_added_extension("json");
    if !(path.exists() && truth.exists()) {
        let mut command = project::graphsketch(&format!("generate {arguments} --json -o"))?;
        eprintln!("generating {name}");
        fs::write(&truth, process::measure(command.arg(&path))?.stdout)?;
    }
    Ok(Stream { path, truth: serde_json::from_slice(&fs::read(truth)?)? })
}

/// The vertices and updates that a stream in GraphZeppelin's binary form declares.
pub(crate) fn read_header(input: &mut impl Read) -> io::Result<(u32, u64)> {
    let (mut vertices, mut updates) = ([0; 4], [0; 8]);
    input.read_exact(&mut vertices)?;
    input.read_exact(&mut updates)?;
    Ok((u32::from_le_bytes(vertices), u64::from_le_bytes(updates)))
}

/// Reads a file into the page cache.
pub(crate) fn warm(path: &Path) -> Result<()> {
    io::copy(&mut File::open(path)?, &mut io::sink())?;
    Ok(())
}

/// A UUID that looks random. No two vertices have the same, since each hash is a permutation.
fn uuid(vertex: u32) -> String {
    let [high, low] = [0u64, 1].map(|seed| Hasher::new(seed).hash(vertex.into()));
    let hex = format!("{high:016x}{low:016x}");
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

impl Stream {
    /// A binary stream made elsewhere, with this many components.
    pub(crate) fn binary(path: &Path, components: u64) -> Result<Self> {
        let (vertices, updates) = read_header(&mut File::open(path)?)?;
        let truth = json!({ "vertices": vertices, "updates": updates, "components": components });
        Ok(Self { path: path.to_owned(), truth })
    }

    pub(crate) fn vertices(&self) -> Result<u64> {
        self.count("vertices")
    }

    pub(crate) fn updates(&self) -> Result<u64> {
        self.count("updates")
    }

    pub(crate) fn components(&self) -> Result<u64> {
        self.count("components")
    }

    /// Reads the file into the page cache, so that the first program to run pays no more than others.
    pub(crate) fn warm(&self) -> Result<()> {
        warm(&self.path)
    }

    /// A binary stream as two CSV files with a UUID for each vertex. The second has the `last`
    /// updates, and the first all the others.
    pub(crate) fn as_uuids(&self, last: u64) -> Result<[PathBuf; 2]> {
        let paths =
            ["first", "last"].map(|part| self.path.with_extension(format!("{part}-{last}.csv")));
        if paths.iter().all(|path| path.exists()) {
            return Ok(paths);
        }
        let mut input = BufReader::new(File::open(&self.path)?);
        let (_, updates) = read_header(&mut input)?;
        for (path, count) in paths.iter().zip([updates - last, last]) {
            let mut out = BufWriter::new(tempfile::NamedTempFile::new_in(project::cache()?)?);
            writeln!(out, "op,source,target")?;
            for _ in 0..count {
                let mut record = [0; 9];
                input.read_exact(&mut record)?;
                let end = |index: usize| uuid(u32::from_le_bytes(record[1..].as_chunks().0[index]));
                let op = if record[0] == 0 { "insert" } else { "delete" };
                writeln!(out, "{op},{},{}", end(0), end(1))?;
            }
            out.into_inner()?.persist(path)?;
        }
        Ok(paths)
    }

    fn count(&self, field: &str) -> Result<u64> {
        self.truth[field].as_u64().with_context(|| format!("no {field} in {}", self.truth))
    }
}
