//! The correspondence between labels and vertices.

use std::sync::Arc;

use ahash::AHashMap;
use graphsketch_model::{MAX_VERTICES, Vertex};

use super::dictionary::Dictionary;
use super::fold::fold;
use super::label::{Label, Spelling};
use super::range::IdRange;
use crate::Error;
use crate::piece::{NAME, Names};
use crate::value::{self, Id};

/// How labels become vertices. Under either, a range that the input declares becomes `0..count`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbering {
    /// Other labels are numbered as they first appear, so the vertices are exactly `0..count`.
    #[default]
    Compact,
    /// A vertex depends on its label alone, so that readers of different shards agree, and nothing
    /// is stored for it. An integer is itself, less 1 in a format that numbers from 1. Any other
    /// label needs [`Labels::from_list`].
    Stable,
}

/// What to do with a label that has no number yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Growth {
    #[default]
    Compact,
    Stable,
    Closed,
}

/// The label of every vertex. Its byte form lets a later reader carry on with the same numbers.
///
/// ```
/// use graphsketch_formats::{Input, Labels};
///
/// let labels = Labels::from_list(Input::reader("cities", "Lima\nNew York\n".as_bytes()))?;
/// assert_eq!(labels.find("New York"), Some(1));
/// assert_eq!(labels.get(0).to_string(), "Lima");
/// # Ok::<(), graphsketch_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labels {
    pub(super) growth: Growth,
    /// The first vertices: a range of ids, of which nothing is stored.
    pub(super) range: IdRange,
    /// Whether the range merely reaches to the largest id seen.
    pub(super) gaps: bool,
    /// The vertices after the range.
    pub(super) others: Dictionary,
    /// Names that the input gives to vertices that it numbers, in both directions.
    pub(super) titles: AHashMap<Vertex, Arc<str>>,
    pub(super) titled: AHashMap<Arc<str>, Vertex>,
    /// If labels are folded, `others` holds the folded forms, and this the first spelling of each.
    /// An id has the empty spelling.
    pub(super) spellings: Option<Names>,
}

impl Labels {
    /// No labels yet. [`intern`](Self::intern), or a reader that is given them, adds some.
    pub fn new(numbering: Numbering) -> Self {
        let growth = if numbering == Numbering::Stable { Growth::Stable } else { Growth::Compact };
        Self { growth, ..Self::default() }
    }

    /// The labels `0` to `count - 1`, and no others.
    pub fn integers(count: u32) -> Self {
        let range = IdRange::new(0, count.min(MAX_VERTICES));
        Self { growth: Growth::Closed, range, ..Self::default() }
    }

    /// How many vertices there are.
    pub fn len(&self) -> u32 {
        self.range.len() + self.others.len()
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// About how much memory the labels take. It is 0 for a range, and quick to ask.
    pub fn bytes(&self) -> u64 {
        /// Two map entries, and a short shared string.
        const TITLE_BYTES: usize = 128;
        let spellings = self.spellings.as_ref().map_or(0, Names::heap_bytes);
        (self.others.heap_bytes() + spellings + self.titles.len() * TITLE_BYTES) as u64
    }

    /// Whether numbers below [`len`](Self::len) may be unused. That is so under
    /// [`Numbering::Stable`] where nothing declares the vertices: they are then those that updates name.
    pub fn has_gaps(&self) -> bool {
        self.gaps
    }

    /// The label of `vertex`. One past [`len`](Self::len) is labelled as if the range went on.
    #[inline]
    pub fn get(&self, vertex: Vertex) -> Label<'_> {
        if let Some(title) = self.titles.get(&vertex) {
            return Label(Spelling::Name(title));
        }
        let IdRange { first, count, right } = self.range;
        let other = vertex.checked_sub(self.range.len()).and_then(|index| self.other(index));
        other.unwrap_or(Label(match right {
            None => Spelling::Id(vertex.saturating_add(first)),
            Some(_) if vertex < count => Spelling::Sided('L', vertex + first),
            Some(_) => Spelling::Sided('R', (vertex - count).saturating_add(first)),
        }))
    }

    /// Whether every label is an integer of 64 bits.
    pub(crate) fn are_integers(&self) -> bool {
        let mut stored = self.titles.keys().copied().chain(self.range.len()..self.len());
        self.range.right.is_none() && stored.all(|vertex| self.get(vertex).integer().is_some())
    }

    /// The vertex with this label.
    pub fn find(&self, label: &str) -> Option<Vertex> {
        self.titled.get(label).copied().or_else(|| match value::id(label.as_bytes()).ok()? {
            Id::Small(id) => self.find_id(id),
            Id::Name(name) => self.find_name(str::from_utf8(&name).ok()?),
        })
    }

    /// Takes in the labels of another shard of the same stream.
    ///
    /// # Errors
    ///
    /// Unless one of the two extends the other, so that every vertex means the same in both.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        let (short, long) =
            if self.len() < other.len() { (&*self, other) } else { (other, &*self) };
        let same_range = short.range == long.range
            || (short.others.len() == 0
                && (short.range.right, long.range.right) == (None, None)
                && short.range.first == long.range.first
                && short.range.count <= long.range.count);
        let agree = same_range
            && (short.spellings.is_some() == long.spellings.is_some() || short.others.len() == 0)
            && short.others.iter().zip(long.others.iter()).all(|(a, b)| a == b)
            && short.titles.iter().all(|(v, title)| long.titles.get(v).is_none_or(|t| t == title));
        if !agree && !short.is_empty() {
            return Err(Error::Labels(
                "the shards number their vertices differently; read them all in one format, \
                 with the same --labels FILE if vertices have names"
                    .into(),
            ));
        }
        let gaps = long.gaps && (short.gaps || short.len() < long.len());
        if self.len() < other.len() {
            *self = other.clone();
        }
        self.gaps = gaps;
        Ok(())
    }

    /// The label of the vertex that is so many past the range.
    #[inline]
    pub(super) fn other(&self, index: u32) -> Option<Label<'_>> {
        let label = self.others.get(index)?;
        Some(match (label.0, &self.spellings) {
            (Spelling::Name(_) | Spelling::Uuid(_), Some(spellings)) => {
                Label::of_key(index | NAME, spellings)
            }
            _ => label,
        })
    }

    #[inline]
    pub(super) fn find_id(&self, id: u32) -> Option<Vertex> {
        let index = id.wrapping_sub(self.range.first);
        if index < self.range.count && self.range.right.is_none() {
            return Some(index);
        }
        self.others.find_id(id).map(|number| self.range.len() + number)
    }

    pub(super) fn find_name(&self, name: &str) -> Option<Vertex> {
        let folded = self.spellings.as_ref().map(|_| fold(name));
        if let Some(number) = self.others.find_name(folded.as_deref().unwrap_or(name)) {
            return Some(self.range.len() + number);
        }
        if let Some(id) = folded.and_then(|folded| value::small(folded.as_bytes())) {
            return self.find_id(id);
        }
        let sided =
            |side, digits: &str| self.range.find_sided(side, value::small(digits.as_bytes())?);
        (self.titled.get(name).copied())
            .or_else(|| self.find_id(self.padded_id(name)?))
            .or_else(|| sided(0, name.strip_prefix('L')?))
            .or_else(|| sided(1, name.strip_prefix('R')?))
    }

    /// Where vertices are a range of integers, `007` can only be 7.
    pub(super) fn padded_id(&self, name: &str) -> Option<u32> {
        let ranged = self.growth == Growth::Stable || self.range.count > 0;
        ranged.then(|| value::index(name.as_bytes(), 0).ok())?
    }

    pub(super) fn entitle(&mut self, vertex: Vertex, title: &str) {
        if !self.titles.contains_key(&vertex) {
            let title = Arc::<str>::from(title);
            self.titles.insert(vertex, title.clone());
            let first = self.titled.entry(title).or_insert(vertex);
            *first = vertex.min(*first);
        }
    }
}
