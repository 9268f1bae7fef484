//! The byte form of [`Labels`].

use graphsketch_model::MAX_VERTICES;
use graphsketch_model::wire::{Malformed, Wire};

use super::label::{Label, Spelling};
use super::map::{Growth, Labels};
use super::name_index::NameIndex;
use super::range::IdRange;
use super::uuid;
use crate::piece::{NAME, Names};

const GROWTHS: [Growth; 3] = [Growth::Compact, Growth::Stable, Growth::Closed];
/// The bit beside the growth which says that labels are folded.
const FOLDED: u8 = 0x80;
/// Labels that are read, and whose places in the dictionary are fetched, together.
const RUN: u32 = 128;

/// A label is a word: an id, or `NAME` plus the length of the text that follows.
fn write_name(name: &str, out: &mut Vec<u8>) {
    (NAME | name.len() as u32).write(out);
    out.extend_from_slice(name.as_bytes());
}

fn read_name<'a>(word: u32, input: &mut &'a [u8]) -> Result<&'a str, Malformed> {
    let length = word.checked_sub(NAME).map(|length| length as usize);
    let bytes = length
        .filter(|&length| length <= NameIndex::LONGEST)
        .and_then(|length| input.split_off(..length));
    bytes.and_then(|bytes| str::from_utf8(bytes).ok()).ok_or(Malformed("a label is not text"))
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
        let mut labels = Self { growth, gaps, range, spellings, ..Self::default() };
        labels.read_others(others, input)?;
        for _ in 0..u32::read(input)? {
            let (vertex, word) = <(u32, u32)>::read(input)?;
            if vertex >= labels.len() {
                return Err(Malformed("a title belongs to no vertex"));
            }
            labels.entitle(vertex, read_name(word, input)?);
        }
        Ok(labels)
    }
}

impl Labels {
    /// Reads and adds the labels after the range.
    fn read_others(&mut self, count: u32, input: &mut &[u8]) -> Result<(), Malformed> {
        const TWICE: Malformed = Malformed("a label comes twice");
        // If names come first, all labels are likely to be names. Each takes over four bytes.
        if u32::read(&mut &**input).is_ok_and(|word| word >= NAME) {
            self.others.reserve_names((count as usize).min(input.len() / 5));
        }
        let (mut run, mut queries) = (Vec::new(), Vec::new());
        for first in (0..count).step_by(RUN as usize) {
            run.clear();
            for _ in 0..RUN.min(count - first) {
                run.push(match u32::read(input)? {
                    id @ ..MAX_VERTICES => Spelling::Id(id),
                    word => Spelling::Name(read_name(word, input)?),
                });
            }
            let name = |&it| if let Spelling::Name(name) = it { Some(name) } else { None };
            // Folded labels are stored under another name than the one that is read.
            if self.spellings.is_none() {
                self.others.prepare(run.iter().filter_map(name), &mut queries);
            }
            let mut queries = queries.iter();
            for &spelling in &run {
                let earlier = match spelling {
                    Spelling::Name(_) if let Some(query) = queries.next() => {
                        if self.others.find_prepared(query).is_some() {
                            return Err(TWICE);
                        }
                        self.others.add_prepared(query);
                        continue;
                    }
                    Spelling::Id(id) => self.find_id(id),
                    _ => self.find_name(&Label(spelling).text()),
                };
                if earlier.is_some() {
                    return Err(TWICE);
                }
                self.append(Label(spelling)).map_err(|_| Malformed("a label is too long"))?;
            }
        }
        Ok(())
    }
}
