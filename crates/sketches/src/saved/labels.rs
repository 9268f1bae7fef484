//! Compares the labels that the command saves as a sketch's attachment.
//!
//! A sketch knows only numbers. If two files gave the same number to different labels, their sum
//! would be the sketch of a graph that never existed. docs/saved-sketches.md specifies the bytes.

use graphsketch_model::wire::{Malformed, Wire};

use crate::Error;

/// The start of an attachment in the one form that is known here: a tag and a version.
const START: &[u8] = b"GSKLABEL\x01\0\0\0";
/// The bit that marks a label as a name, whose length is in the other bits.
const NAME: u32 = 1 << 31;

/// An integer, or a name with its text.
type Label<'a> = (u32, &'a [u8]);

/// The first vertices are a range of integers, and the others are listed.
struct Numbering<'a> {
    first: u32,
    count: u32,
    /// The length of a second range, where two sides are numbered apart.
    second: Option<u32>,
    listed: u32,
    /// The listed labels, and then the titles: names for vertices of the range.
    rest: &'a [u8],
}

/// Whether `theirs` has labels beyond `ours`, and so should be remembered in its place.
///
/// Fails if both have labels and neither's extend the other's. Other attachments mean nothing here.
pub(super) fn extends(theirs: &[u8], ours: &[u8]) -> Result<bool, Error> {
    let Some(theirs) = Numbering::of(theirs)? else { return Ok(false) };
    let Some(ours) = Numbering::of(ours)? else { return Ok(true) };
    match ours.difference(&theirs)? {
        Some([ours, theirs]) => Err(Error::Incompatible { setting: "labels", ours, theirs }),
        None => Ok(theirs.len() > ours.len()),
    }
}

impl<'a> Numbering<'a> {
    fn of(attachment: &'a [u8]) -> Result<Option<Self>, Malformed> {
        let Some(mut rest) = attachment.strip_prefix(START) else { return Ok(None) };
        let (_growth, _gaps): (u8, bool) = Wire::read(&mut rest)?;
        let (([first, count], second), listed) = Wire::read(&mut rest)?;
        Ok(Some(Self { first, count, second, listed, rest }))
    }

    fn range_len(&self) -> u64 {
        u64::from(self.count) + u64::from(self.second.unwrap_or(0))
    }

    fn len(&self) -> u64 {
        self.range_len() + u64::from(self.listed)
    }

    /// How each of the two describes the first thing on which they disagree.
    fn difference(&self, other: &Self) -> Result<Option<[String; 2]>, Malformed> {
        let (short, long) = if self.len() < other.len() { (self, other) } else { (other, self) };
        if short.len() == 0 {
            return Ok(None);
        }
        let range = |of: &Self| (of.first, of.count, of.second);
        let range_grew = short.listed == 0
            && (short.second, long.second, short.first) == (None, None, long.first)
            && short.count <= long.count;
        if range(short) != range(long) && !range_grew {
            let describe = |of: &Self| format!("{} integers from {}", of.range_len(), of.first);
            return Ok(Some([self, other].map(describe)));
        }

        let mut inputs = [self.rest, other.rest];
        let differ = |vertex: u64, [ours, theirs]: [Label; 2]| {
            (ours != theirs).then(|| [format!("vertex {vertex} is {}", shown(ours)), shown(theirs)])
        };
        for index in 0..self.listed.max(other.listed) {
            let mut next = |side: usize, listed| (index < listed).then(|| label(&mut inputs[side]));
            let labels = next(0, self.listed).transpose()?.zip(next(1, other.listed).transpose()?);
            let vertex = self.range_len() + u64::from(index);
            if let Some(found) = labels.and_then(|labels| differ(vertex, labels.into())) {
                return Ok(Some(found));
            }
        }
        let (ours, theirs) = (titles(inputs[0])?, titles(inputs[1])?);
        Ok(ours.iter().find_map(|&(vertex, title)| {
            let place = theirs.binary_search_by_key(&vertex, |&(vertex, _)| vertex).ok()?;
            differ(vertex.into(), [title, theirs[place].1])
        }))
    }
}

fn label<'a>(input: &mut &'a [u8]) -> Result<Label<'a>, Malformed> {
    let word = u32::read(input)?;
    let text = input.split_off(..word.saturating_sub(NAME) as usize);
    Ok((word, text.ok_or(Malformed("a label is cut short"))?))
}

/// Each vertex that has a title, in order.
fn titles(mut input: &[u8]) -> Result<Vec<(u32, Label<'_>)>, Malformed> {
    (0..u32::read(&mut input)?).map(|_| Ok((u32::read(&mut input)?, label(&mut input)?))).collect()
}

fn shown((word, text): Label) -> String {
    if word < NAME { word.to_string() } else { format!("{:?}", String::from_utf8_lossy(text)) }
}
