//! Opens an input and takes off its compression and encoding, which it knows by their first bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::gzip::Members;
use super::utf16::Utf16;
use super::zeppelin;
use crate::error::Fault;
use crate::input::Origin;
use crate::{Format, Input};

/// A count of the stored bytes read, shared between a reader and its sources.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress(Arc<AtomicU64>);

impl Progress {
    pub(crate) fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn set(&self, bytes: u64) {
        self.0.store(bytes, Ordering::Relaxed);
    }

    pub(super) fn add(&self, bytes: u64) {
        self.0.fetch_add(bytes, Ordering::Relaxed);
    }
}

struct Counted(Box<dyn Read + Send>, Progress);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.add(count as u64))
    }
}

/// A decompressor whose errors say what they mean for the user.
struct Unpacked<R>(R, &'static str);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::new(
                error.kind(),
                format!("the {} data is cut short or damaged ({error})", self.1),
            ),
        })
    }
}

/// An input's content, whose beginning can be looked at before it is read.
pub(crate) struct Source {
    /// Bytes taken from `rest`, of which those from `consumed` on are still to be read.
    ahead: Vec<u8>,
    consumed: usize,
    rest: Box<dyn Read + Send>,
    ended: bool,
    /// The file and its length, if the content is the file's own bytes.
    pub(super) file: Option<(File, u64)>,
    pub(super) progress: Progress,
    /// The compressions and encodings taken off.
    pub(super) wrappings: Vec<&'static str>,
    pub(super) content: Content,
}

/// What an input holds, once its compression and encoding are off.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Text,
    Zeppelin,
    Parquet,
}

/// Compression within compression is a mistake that people make once, not many times over.
const MOST_WRAPPINGS: usize = 3;

impl Source {
    pub(crate) fn open(
        input: Input,
        format: Option<Format>,
        progress: &Progress,
    ) -> Result<Self, Fault> {
        let (reader, file): (Box<dyn Read + Send>, _) = match input.origin {
            Origin::Reader(reader) => (reader, None),
            Origin::Batches(_) => {
                return Err(Fault::whole("a file is needed here, and not columns"));
            }
            Origin::Path(path) => {
                let file = File::open(path)?;
                let metadata = file.metadata()?;
                if !metadata.is_file() {
                    crate::pipe::widen(&file);
                }
                let regular = metadata.is_file().then(|| file.try_clone()).transpose()?;
                (Box::new(file), regular.map(|file| (file, metadata.len())))
            }
        };
        let counted = Box::new(Counted(reader, progress.clone()));
        let mut source = Self { file, ..Self::new(counted, progress.clone(), Vec::new()) };
        loop {
            // A short first line of a live feed must not wait for a second.
            let is_line =
                |head: &[u8]| head.contains(&b'\n') && !head.contains(&0) && head.is_ascii();
            while source.head().len() < 32
                && !is_line(source.head())
                && source.look_further(4096)?
            {}
            let head = source.head();
            let allowed = format.is_none_or(|format| format == Format::Zeppelin);
            let length = source.file.as_ref().map(|file| file.1);
            // A vertex count can spell any signature, so a stream that is sound comes first.
            if allowed && zeppelin::is_sound(head, length) {
                return Ok(Self { content: Content::Zeppelin, ..source });
            }
            // After the signature comes a page's header, or the footer of a file without pages.
            if matches!(head, [b'P', b'A', b'R', b'1', ..0x09 | 0x0e..0x20, ..]) {
                return Ok(Self { content: Content::Parquet, ..source });
            }
            refuse_foreign(head)?;
            match signature(head) {
                Some(name) if source.wrappings.len() < MOST_WRAPPINGS => {
                    source = source.unwrap(name)?
                }
                _ => {
                    let content = match format {
                        Some(Format::Parquet) => Content::Parquet,
                        Some(Format::Zeppelin) => Content::Zeppelin,
                        None if head.starts_with(b"PAR1") && head.contains(&0) => Content::Parquet,
                        None if zeppelin::is_likely(head) => Content::Zeppelin,
                        _ => Content::Text,
                    };
                    return Ok(Self { content, ..source });
                }
            }
        }
    }

    fn new(rest: Box<dyn Read + Send>, progress: Progress, wrappings: Vec<&'static str>) -> Self {
        let (ahead, file) = (Vec::new(), None);
        Self {
            ahead,
            consumed: 0,
            rest,
            ended: false,
            file,
            progress,
            wrappings,
            content: Content::Text,
        }
    }

    fn unwrap(self, name: &'static str) -> io::Result<Self> {
        let (progress, wrappings) =
            (self.progress.clone(), [&self.wrappings[..], &[name]].concat());
        let content: Box<dyn Read + Send> = match name {
            "gzip" => Box::new(Unpacked(Members::new(self), name)),
            "bzip2" => Box::new(Unpacked(bzip2::read::MultiBzDecoder::new(self), name)),
            "zstd" => Box::new(Unpacked(zstd::Decoder::new(self)?, name)),
            "UTF-16BE" => Box::new(Utf16::new(self, encoding_rs::UTF_16BE)),
            _ => Box::new(Utf16::new(self, encoding_rs::UTF_16LE)),
        };
        Ok(Self::new(content, progress, wrappings))
    }

    /// Takes what is left to read, and leaves nothing.
    pub(super) fn take_rest(&mut self) -> Self {
        std::mem::replace(self, Self::new(Box::new(io::empty()), self.progress.clone(), Vec::new()))
    }

    /// The bytes looked at and not yet read.
    pub(crate) fn head(&self) -> &[u8] {
        &self.ahead[self.consumed..]
    }

    /// Whether the head is all that is left.
    pub(super) fn is_ended(&self) -> bool {
        self.ended
    }

    /// Adds what one read gives, at most `bytes`, to the head. Returns false at the end.
    pub(super) fn look_further(&mut self, bytes: usize) -> io::Result<bool> {
        let length = self.ahead.len();
        self.ahead.resize(length + bytes, 0);
        let count =
            if self.ended { 0 } else { read_some(&mut self.rest, &mut self.ahead[length..])? };
        self.ahead.truncate(length + count);
        self.ended = count == 0;
        Ok(count > 0)
    }

    /// Passes over `bytes`. Returns false if there are fewer.
    pub(super) fn skip(&mut self, bytes: u64) -> io::Result<bool> {
        let beyond = bytes.saturating_sub(self.head().len() as u64);
        match &mut self.file {
            Some((file, length)) if beyond > 0 => {
                let target = file.stream_position()?.saturating_add(beyond);
                file.seek(SeekFrom::Start(target.min(*length)))?;
                self.consumed = self.ahead.len();
                self.progress.add(beyond);
                Ok(target <= *length)
            }
            _ => Ok(io::copy(&mut self.take(bytes), &mut io::sink())? == bytes),
        }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.head().is_empty() {
            return self.head().read(buffer).inspect(|count| self.consumed += count);
        }
        // A terminal can be read past its end, which would ask the user for a second Ctrl-D.
        let count = if self.ended { 0 } else { read_some(&mut self.rest, buffer)? };
        self.ended |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}

fn read_some(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

fn signature(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [0x1f, 0x8b, 8, ..] => "gzip",
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, b'r', ..] => "bzip2",
        // The second is a skippable frame, with which pzstd begins.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => "zstd",
        [0xff, 0xfe, ..] | [1..=0xff, 0, 1..=0xff, 0, 1..=0xff, 0, ..] => "UTF-16LE",
        [0xfe, 0xff, ..] | [0, 1..=0xff, 0, 1..=0xff, 0, 1..=0xff, ..] => "UTF-16BE",
        _ => return None,
    })
}

/// Names the files that people mistake for graph files, and says what to do with each.
fn refuse_foreign(head: &[u8]) -> Result<(), Fault> {
    const SIGNATURES: [(&[u8], &str); 10] = [
        (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"),
        (b"\xfd7zXZ\0", "compressed with xz; pipe it through `xz -dc`"),
        (b"\x04\x22\x4d\x18", "compressed with LZ4; pipe it through `lz4 -dc`"),
        (b"7z\xbc\xaf", "a 7-Zip archive; unpack it first"),
        (b"PARE\x15", "an encrypted Parquet file; export it without encryption"),
        (b"ARROW1\0", "an Arrow file; export it as Parquet or CSV"),
        (b"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"),
        (b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
        (b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
    ];
    let tar = head.get(257..262) == Some(b"ustar") && head.contains(&0);
    let known = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    let what = known.map(|known| known.1).or(tar.then_some("a tar archive; unpack it first"));
    what.map_or(Ok(()), |what| Err(Fault::whole(format!("this is {what}"))))
}
