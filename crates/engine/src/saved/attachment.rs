//! What the engine saves with a sketch: its labels, and where a checkpoint stood.
//! docs/saved-sketches.md specifies the bytes.

use graphsketch_formats::{Input, Labels, Numbering, Position, Reader};
use graphsketch_model::Stats;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_sketches::saved::Header;

use super::headers::{ShareHeader, WatchHeader};
use super::layout::Layout;
use super::stamp::Stamp;
use crate::error::{Error, Result};

/// Tells our attachments from those of other programs that use the library.
const TAG: [u8; 8] = *b"GSKLABEL";

/// The layout that this release writes. Every earlier one must stay readable.
const VERSION: u32 = 1;

#[derive(Default)]
pub(crate) struct Attachment {
    pub(crate) labels: SavedLabels,
    /// The updates as a reader counts them, which for a hyperedge is one for each edge of its star.
    pub(crate) updates: u64,
    /// The sketch's figures, so that it can be described without being loaded.
    pub(crate) stats: Option<Stats>,
    /// Set in a checkpoint.
    pub(crate) resume: Option<Resume>,
    /// Set in the checkpoint of one rank of a cluster.
    pub(crate) share: Option<ShareHeader>,
    /// Whether it is a watch's checkpoint. Only the watch reads its labels.
    pub(crate) of_watch: bool,
}

/// Millions of names take as long to read as the states do, so the two are read side by side.
pub(crate) enum SavedLabels {
    Read(Box<Labels>),
    /// Their byte form starts at this place in the attachment.
    Unread(Vec<u8>, usize),
}

impl Default for SavedLabels {
    fn default() -> Self {
        Self::Read(Box::default())
    }
}

impl SavedLabels {
    pub(crate) fn read(self) -> Result<Labels> {
        match self {
            Self::Read(labels) => Ok(*labels),
            Self::Unread(bytes, start) => Labels::read_consuming(bytes, start).map_err(damaged),
        }
    }
}

fn damaged(Malformed(why): Malformed) -> Error {
    Error::input(format!("its labels are damaged: {why}"))
}

/// How to carry on from a checkpoint, and what must not have changed.
pub(crate) struct Resume {
    pub(crate) recipe: String,
    pub(crate) stamps: Vec<Stamp>,
    pub(crate) position: Position,
}

impl Attachment {
    /// Takes the parts by reference, as the labels may be large.
    pub(crate) fn bytes(labels: &Labels, stats: Stats, resume: Option<Resume>) -> Vec<u8> {
        let mut out = (TAG, VERSION).to_bytes();
        labels.write(&mut out);
        let figures = [stats.updates, stats.vertices, stats.sketched_vertices, stats.state_bytes];
        (figures, resume).write(&mut out);
        out
    }

    /// `attachment` has been taken out of `header`.
    pub(crate) fn of(header: &Header, attachment: Vec<u8>) -> Result<Self> {
        if let Some((watch, _)) = WatchHeader::split(&attachment)? {
            let stats = Stats::new(watch.vertices, watch.updates, watch.state_bytes);
            let stats = Some(stats.with_sketched_vertices(watch.sketched_vertices));
            return Ok(Self { updates: watch.updates, stats, of_watch: true, ..Self::default() });
        }
        let (share, rest) = ShareHeader::split(&attachment)?.unzip();
        let Some(mut bytes) = rest.unwrap_or(&attachment).strip_prefix(&TAG) else {
            return Self::foreign(header);
        };
        match u32::read(&mut bytes).map_err(damaged)? {
            1 => {
                let start = attachment.len() - bytes.len();
                Labels::skip(&mut bytes).map_err(damaged)?;
                let ([updates, vertices, sketched, state_bytes], resume) =
                    Wire::from_bytes(bytes).map_err(damaged)?;
                let labels = SavedLabels::Unread(attachment, start);
                let stats = Stats::new(vertices, updates, state_bytes);
                let stats = Some(stats.with_sketched_vertices(sketched));
                Ok(Self { labels, updates, stats, resume, share, of_watch: false })
            }
            found => Err(Error::input(format!(
                "its labels have layout version {found}, and this release reads up to {VERSION}"
            ))),
        }
    }

    /// Refuses a rank's share, which holds some edges at one end only.
    pub(crate) fn check_whole(&self) -> Result<()> {
        let why = "it is one rank's share of a checkpoint, from which only that rank can resume";
        self.share.map_or(Ok(()), |_| Err(Error::input(why)))
    }

    /// In another program's sketch, any vertex that it may have is its own label.
    fn foreign(header: &Header) -> Result<Self> {
        let last = header.settings.vertex_limit.saturating_sub(1);
        let line = Input::reader("labels", std::io::Cursor::new(format!("0 {last}\n")));
        let mut reader = Reader::builder().numbering(Numbering::Stable).open([line])?;
        while reader.next_batch()?.is_some() {}
        let labels = SavedLabels::Read(reader.into_labels().into());
        Ok(Self { labels, updates: header.updates, ..Self::default() })
    }
}

impl Wire for Resume {
    fn write(&self, out: &mut Vec<u8>) {
        self.recipe.as_bytes().to_vec().write(out);
        self.stamps.write(out);
        self.position.write(out);
    }

    fn read(input: &mut &[u8]) -> std::result::Result<Self, Malformed> {
        let recipe = String::from_utf8(Wire::read(input)?);
        let recipe = recipe.map_err(|_| Malformed("the options are not text"))?;
        Ok(Self { recipe, stamps: Wire::read(input)?, position: Wire::read(input)? })
    }
}
