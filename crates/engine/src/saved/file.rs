//! One saved sketch: recognising it, reading it and writing it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Write};
use std::path::Path;

use graphsketch_formats::Labels;
use graphsketch_model::ByteSize;
use graphsketch_model::wire::Wire;
use graphsketch_sketches as sketches;
use graphsketch_sketches::saved::{self, Header, MAGIC};

use super::attachment::{Attachment, SavedLabels};
use crate::any_sketch::{AnySketch, SavedReader};
use crate::backend::AnyBackend;
use crate::budget::Room;
use crate::error::{Error, Result, shown};
use crate::explain::Explain;
use crate::input::summary::Summary;
use crate::kind::Kind;
use crate::output::{Stopped, Written};

/// A saved sketch whose header has been read.
pub(crate) struct SavedFile {
    name: String,
    reader: SavedReader,
    pub(crate) attachment: Attachment,
}

impl SavedFile {
    /// Whether `path` is meant as a saved sketch, even a damaged one. It consumes nothing, so a
    /// named pipe counts only by its name.
    pub(crate) fn is_at(path: &Path) -> bool {
        if path == "-" {
            let mut input = io::stdin().lock();
            return !input.is_terminal()
                && input.fill_buf().is_ok_and(|start| start.len() > 3 && resembles_magic(start));
        }
        let start = || -> io::Result<_> {
            let mut start = Vec::new();
            decompressed(path)?.take(MAGIC.len() as u64).read_to_end(&mut start)?;
            Ok(start)
        };
        path.extension().is_some_and(|extension| extension == "gsk")
            || (path.is_file() && start().is_ok_and(|start| resembles_magic(&start)))
    }

    /// Opens a file outside any budget.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        Self::open_within(path, Room::UNLIMITED, 0)
    }

    /// Opens a file whose labels must fit in `room`, beside so many bytes of labels that are `held`
    /// already. Labels that do not are refused before they are in memory.
    pub(crate) fn open_within(path: &Path, room: Room<'_>, held: u64) -> Result<Self> {
        let name = if path == "-" { "standard input".into() } else { shown(path) };
        let input = decompressed(path).map_err(|error| Error::from(error).at(&name))?;
        Self::read_within(name, input, room, held)
    }

    /// Reads the header of an `input` that is not compressed.
    pub(crate) fn read(name: String, input: Box<dyn Read + Send>) -> Result<Self> {
        Self::read_within(name, input, Room::UNLIMITED, 0)
    }

    fn read_within(
        name: String,
        input: Box<dyn Read + Send>,
        room: Room<'_>,
        held: u64,
    ) -> Result<Self> {
        let refusal = |size: Option<ByteSize>| {
            let size =
                size.map(|size| format!(", which take {size} in the file,")).unwrap_or_default();
            let budget = room.budget();
            Error::memory(format!(
                "its labels{size} cannot be loaded within --memory {budget}; raise it"
            ))
            .at(&name)
        };
        // The header is in memory while the labels are made from it, and they take no less.
        let limit = room.most().map_or(u64::MAX, |most| most.saturating_sub(held) / 2);
        if held > 0 {
            // The sketch that is there makes way first.
            room.reserve(held.saturating_add(limit), &|| refusal(None))?;
        }
        let mut reader = match saved::Reader::open_within(input, ByteSize::new(limit)) {
            Err(sketches::Error::HeaderTooLarge { size, .. }) => return Err(refusal(Some(size))),
            reader => reader.map_err(|error| blame(&name, &error))?,
        };
        // The engine compares labels itself, so the sketch need not remember them.
        let bytes = reader.take_attachment();
        let size = bytes.len() as u64;
        let reserve = |bytes| room.reserve(held + bytes, &|| refusal(Some(ByteSize::new(size))));
        reserve(size + loaded_size(&bytes))?;
        let mut attachment =
            Attachment::of(reader.header(), bytes).map_err(|error| error.at(&name))?;
        // Under a budget, the states get the room that the labels leave.
        if room.most().is_some() {
            let labels = attachment.labels.read().map_err(|error| error.at(&name))?;
            reserve(labels.bytes())?;
            attachment.labels = SavedLabels::Read(labels.into());
        }
        Ok(Self { name, reader, attachment })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn header(&self) -> &Header {
        self.reader.header()
    }

    pub(crate) fn kind(&self) -> Result<Kind> {
        Kind::of(self.header()).map_err(|error| error.at(&self.name))
    }

    pub(crate) fn check_kind(&self, needed: Kind) -> Result<()> {
        let found = (self.header().question.as_str(), self.header().lanes);
        if found == needed.signature() { Ok(()) } else { Err(needed.refuse(found).at(&self.name)) }
    }

    /// The sketch, and what is known of its stream.
    pub(crate) fn load(self, kind: Kind, backend: AnyBackend) -> Result<(AnySketch, Summary)> {
        self.check_kind(kind)?;
        let Self { name, reader, attachment: Attachment { labels, updates, .. } } = self;
        let mut read = Ok(Labels::default());
        let sketch = rayon::in_place_scope(|scope| {
            scope.spawn(|_| read = labels.read());
            AnySketch::load(kind, reader, backend)
        });
        let labels = read.map_err(|error| error.at(&name))?;
        Ok((sketch.map_err(|error| blame(&name, &error))?, Summary::new(labels, updates)))
    }

    /// The labels alone.
    pub(crate) fn into_labels(self) -> Result<Labels> {
        self.attachment.labels.read().map_err(|error| error.at(&self.name))
    }

    /// Adds this sketch to the one that messages call `first`.
    pub(crate) fn merge_into(
        self,
        sketch: &mut AnySketch,
        summary: &mut Summary,
        first: &str,
    ) -> Result<()> {
        self.check_kind(sketch.kind())?;
        let both = format!("cannot merge {first} and {}", self.name);
        // The summary changes only if the sketches are alike too.
        let mut sum = summary.clone();
        let labels = self.attachment.labels.read().map_err(|error| error.at(&self.name))?;
        let other = Summary::new(labels, self.attachment.updates);
        sum.add(&other).map_err(|error| error.at(&both))?;
        sketch.merge_saved(self.reader).map_err(|error| match error {
            sketches::Error::Incompatible { .. } => blame(&both, &error),
            _ => blame(&self.name, &error),
        })?;
        *summary = sum;
        Ok(())
    }

    /// Checks the rest of the file against its checksums.
    pub(crate) fn verify(self) -> Result<()> {
        self.attachment.labels.read().map_err(|error| error.at(&self.name))?;
        self.reader.verify().map(drop).map_err(|error| blame(&self.name, &error))
    }
}

/// Writes a sketch to the unbuffered `out`.
pub(crate) fn write(sketch: &mut AnySketch, attachment: &[u8], out: &mut dyn Write) -> Written {
    let mut out = BufWriter::new(out);
    sketch.save(&mut out, attachment).map_err(|error| match error {
        sketches::Error::Io(error) => Stopped::Io(error),
        error => Stopped::Other(error.explain_unlabelled()),
    })?;
    Ok(out.flush()?)
}

/// About the most memory that the labels in an attachment take while they are loaded.
fn loaded_size(attachment: &[u8]) -> u64 {
    /// A key and a share of the table of ids; or a key, a name's end, and slots in a growing index.
    const BYTES_PER_ID: u64 = 24;
    const BYTES_PER_NAME: u64 = 88;
    // The tag, version, two flags and range come before the number of listed labels.
    type Start = (([u8; 14], [u32; 2]), (Option<u32>, u32));
    let listed = Start::read(&mut &*attachment).map_or(0, |(_, (_, listed))| u64::from(listed));
    let size = attachment.len() as u64;
    // A label is a word and its text, and no name is empty.
    let listed = listed.min(size / 4);
    let names = listed.min(size - 4 * listed);
    size + names * BYTES_PER_NAME + (listed - names) * BYTES_PER_ID
}

fn blame(name: &str, error: &sketches::Error) -> Error {
    error.explain_unlabelled().at(name)
}

/// The magic, a beginning of it, or all of it but one byte. No graph file starts so.
fn resembles_magic(start: &[u8]) -> bool {
    let wrong = start.iter().zip(MAGIC).filter(|&(&found, expected)| found != expected).count();
    !start.is_empty() && wrong <= usize::from(start.len() >= MAGIC.len())
}

pub(crate) fn decompressed(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    let input: Box<dyn Read + Send> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut input = BufReader::new(input);
    Ok(match input.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(input)),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Box::new(zstd::Decoder::with_buffer(input)?),
        _ => Box::new(input),
    })
}
