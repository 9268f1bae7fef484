//! The byte form of [`Labels`].

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{MAX_VERTICES, Vertex};

use super::label::{Label, Spelling};
use super::map::{Growth, Labels};
use super::name_index::NameIndex;
use super::range::IdRange;
use super::uuid;
use crate::piece::{NAME, Names};

const GROWTHS: [Growth; 3] = [Growth::Compact, Growth::Stable, Growth::Closed];
/// The bit beside the growth which says that labels are folded.
const FOLDED: u8 = 0x80;
const TWICE: Malformed = Malformed("a label comes twice");
const NOT_TEXT: Malformed = Malformed("a label is not text");

/// A label is a word: an id, or `NAME` plus the length of the text that follows.
fn write_name(name: &str, out: &mut Vec<u8>) {
    (NAME | name.len() as u32).write(out);
    out.extend_from_slice(name.as_bytes());
}

/// The bytes of the name that `word` has begun.
#[inline]
fn read_bytes<'a>(word: u32, input: &mut &'a [u8]) -> Result<&'a [u8], Malformed> {
    let length = word.checked_sub(NAME).map(|length| length as usize);
    let length = length.filter(|&length| length <= NameIndex::LONGEST);
    length.and_then(|length| input.split_off(..length)).ok_or(NOT_TEXT)
}

fn as_text(bytes: &[u8]) -> Result<&str, Malformed> {
    str::from_utf8(bytes).map_err(|_| NOT_TEXT)
}

impl Wire for Labels {
    fn write(&self, out: &mut Vec<u8>) {
        (self.growth as u8 | self.spellings.as_ref().map_or(0, |_| FOLDED), self.gaps).write(out);
        ([self.range.first, self.range.count], self.range.right).write(out);
        self.others.len().write(out);
        for label in (0..self.others.len()).filter_map(|index| self.other(index)) {
            match label.0 {
                Spelling::Id(id) | Spelling::Sided(_, id) => id.write(out),
                Spelling::Name(name) => write_name(name, out),
                Spelling::Uuid(uuid) => uuid::with_text(uuid, |text| write_name(text, out)),
            }
        }
        let mut titles: Vec<_> = self.titles.iter().collect();
        titles.sort_unstable();
        (titles.len() as u32).write(out);
        for (vertex, title) in titles {
            vertex.write(out);
            write_name(title, out);
        }
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        Self::read_unindexed(input)?.indexed()
    }
}

impl Labels {
    /// As [`Wire::read`] from `start` on. It frees the bytes before it builds the index of names,
    /// so the two are never in memory together. It is for the engine.
    #[doc(hidden)]
    pub fn read_consuming(bytes: Vec<u8>, start: usize) -> Result<Self, Malformed> {
        let labels = Self::read_unindexed(&mut bytes.get(start..).unwrap_or_default())?;
        drop(bytes);
        labels.indexed()
    }

    /// Passes over the byte form of some labels, far more quickly than reading them. It is for the
    /// engine.
    #[doc(hidden)]
    pub fn skip(input: &mut &[u8]) -> Result<(), Malformed> {
        for _ in 0..Self::read_start(input)?.1 {
            if let word @ MAX_VERTICES.. = u32::read(input)? {
                read_bytes(word, input)?;
            }
        }
        (0..u32::read(input)?)
            .try_for_each(|_| read_bytes(<[u32; 2]>::read(input)?[1], input).map(drop))
    }

    /// The labels of the range, and how many others follow.
    fn read_start(input: &mut &[u8]) -> Result<(Self, u32), Malformed> {
        let (growth, gaps) = <(u8, bool)>::read(input)?;
        let spellings = (growth & FOLDED != 0).then(Names::default);
        let growth =
            *GROWTHS.get(usize::from(growth & !FOLDED)).ok_or(Malformed("unknown numbering"))?;
        let ([first, count], right) = <([u32; 2], Option<u32>)>::read(input)?;
        let others = u32::read(input)?;
        let total: u64 = [count, right.unwrap_or(0), others].map(u64::from).iter().sum();
        if first > 1 || total > u64::from(MAX_VERTICES) || (growth == Growth::Stable && others > 0)
        {
            return Err(Malformed("the labels' range is impossible"));
        }
        let range = IdRange { first, count, right };
        Ok((Self { growth, gaps, range, spellings, ..Self::default() }, others))
    }

    /// Labels in which names cannot be found until they are [`indexed`](Self::indexed).
    fn read_unindexed(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (mut labels, others) = Self::read_start(input)?;
        for _ in 0..others {
            match u32::read(input)? {
                id @ ..MAX_VERTICES => labels.append_new(labels.find_id(id), Spelling::Id(id))?,
                word => labels.append_name(read_bytes(word, input)?)?,
            }
        }
        for _ in 0..u32::read(input)? {
            let (vertex, word) = <(u32, u32)>::read(input)?;
            if vertex >= labels.len() {
                return Err(Malformed("a title belongs to no vertex"));
            }
            labels.entitle(vertex, as_text(read_bytes(word, input)?)?);
        }
        Ok(labels)
    }

    #[inline]
    fn append_name(&mut self, bytes: &[u8]) -> Result<(), Malformed> {
        // Folded labels are stored under another name than the one that is read.
        if self.spellings.is_some() {
            let name = as_text(bytes)?;
            return self.append_new(self.find_name(name), Spelling::Name(name));
        }
        match uuid::parse(bytes) {
            Some(uuid) => self.others.store_name(Ok(&uuid)),
            None => self.others.store_name(Err(as_text(bytes)?)),
        }
        Ok(())
    }

    /// Adds a label, unless an `earlier` vertex has it.
    fn append_new(
        &mut self,
        earlier: Option<Vertex>,
        label: Spelling<'_>,
    ) -> Result<(), Malformed> {
        if earlier.is_some() {
            return Err(TWICE);
        }
        self.append(Label(label)).map(drop).map_err(|_| Malformed("a label is too long"))
    }

    fn indexed(mut self) -> Result<Self, Malformed> {
        if self.spellings.is_some() || self.others.index_stored() { Ok(self) } else { Err(TWICE) }
    }
}
