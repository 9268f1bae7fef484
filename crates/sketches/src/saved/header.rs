use graphsketch_model::Seed;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_primitives::cells::{Cell, Layout, Scheme};

use crate::question::Question;
use crate::{Error, Settings};

/// What a saved sketch says about itself.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Header {
    /// The [name](Question::NAME) of its question.
    pub question: String,
    /// The lanes in a cell.
    pub lanes: u32,
    /// What it was built with.
    pub settings: Settings,
    /// The integers below this are vertices, even if no update named them.
    pub declared_vertices: u32,
    /// The updates that it has taken.
    pub updates: u64,
    /// The bytes that were saved with it.
    pub attachment: Vec<u8>,
    /// Saved rather than derived from the settings, so that retuning cannot orphan a file.
    pub(crate) layout: Layout,
}

impl Header {
    pub(crate) fn check_question<Q: Question<L>, const L: usize>(&self) -> Result<(), Error> {
        self.check_kind(Q::NAME, L as u32)
    }

    pub(crate) fn check_kind(&self, question: &str, lanes: u32) -> Result<(), Error> {
        let (setting, ours, theirs) = if self.question != question {
            ("question", question.to_owned(), self.question.clone())
        } else if self.lanes != lanes {
            ("lanes", lanes.to_string(), self.lanes.to_string())
        } else {
            return Ok(());
        };
        Err(Error::Incompatible { setting, ours, theirs })
    }
}

/// What the seed's hashes make of one edge. It shows that the reader hashes as the writer did.
fn fingerprint(seed: Seed) -> Cell<4> {
    Scheme::new(Layout::SINGLE, seed).encode(&[0, 1])
}

impl Header {
    /// The byte form, up to where an attachment of this length starts.
    pub(crate) fn bytes_before(&self, attachment: &[u8]) -> Vec<u8> {
        let mut out = self.question.as_bytes().to_vec().to_bytes();
        (self.lanes, self.settings).write(&mut out);
        (fingerprint(self.settings.seed), self.layout).write(&mut out);
        ((self.declared_vertices, self.updates), attachment.len() as u64).write(&mut out);
        out
    }

    /// The header whose byte form is `frame`. That memory becomes the attachment.
    pub(super) fn from_frame(mut frame: Vec<u8>) -> Result<Self, Malformed> {
        let mut input = frame.as_slice();
        let header = Self::read_before_attachment(&mut input)?;
        if u64::read(&mut input)? != input.len() as u64 {
            return Err(Malformed("its attachment does not fill its header"));
        }
        frame.drain(..frame.len() - input.len());
        frame.shrink_to_fit();
        Ok(Self { attachment: frame, ..header })
    }

    fn read_before_attachment(input: &mut &[u8]) -> Result<Self, Malformed> {
        let question = String::from_utf8(Wire::read(input)?).ok();
        let question = question.filter(|name| name.bytes().all(|byte| byte.is_ascii_graphic()));
        let question = question.ok_or(Malformed("its question has no readable name"))?;
        let (lanes, settings): (_, Settings) = Wire::read(input)?;
        if Cell::read(input)? != fingerprint(settings.seed) {
            return Err(Malformed("its seed does not match its fingerprint"));
        }
        let layout = Wire::read(input)?;
        let (declared_vertices, updates) = Wire::read(input)?;
        if declared_vertices > settings.vertex_limit {
            return Err(Malformed("it declares more vertices than it may have"));
        }
        let attachment = Vec::new();
        Ok(Self { question, lanes, settings, declared_vertices, updates, attachment, layout })
    }
}

impl Wire for Header {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.bytes_before(&self.attachment));
        out.extend_from_slice(&self.attachment);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let header = Self::read_before_attachment(input)?;
        Ok(Self { attachment: Wire::read(input)?, ..header })
    }
}
