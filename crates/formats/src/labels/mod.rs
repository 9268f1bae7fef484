//! The correspondence between labels and vertices.

mod dictionary;
mod doubts;
mod label;
mod name_index;
mod numbering;
mod wire;

use std::sync::Arc;

use ahash::AHashMap;
use graphsketch_model::{MAX_VERTICES, Vertex};

use self::dictionary::Dictionary;
pub use self::label::Label;
pub(crate) use self::label::Spelling;
pub(crate) use self::numbering::{IdRange, Ids};
use crate::Error;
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
enum Growth {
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
    growth: Growth,
    /// The first vertices: a range of ids, of which nothing is stored.
    range: IdRange,
    /// Whether the range merely reaches to the largest id seen.
    gaps: bool,
    /// The vertices after the range.
    others: Dictionary,
    /// Names that the input gives to vertices that it numbers, in both directions.
    titles: AHashMap<Vertex, Arc<str>>,
    titled: AHashMap<Arc<str>, Vertex>,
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
        (self.others.heap_bytes() + self.titles.len() * TITLE_BYTES) as u64
    }

    /// Whether numbers below [`len`](Self::len) may be unused. That is so under
    /// [`Numbering::Stable`] where nothing declares the vertices: they are then those that updates name.
    pub fn has_gaps(&self) -> bool {
        self.gaps
    }

    /// The label of `vertex`. One past [`len`](Self::len) is labelled as if the range went on.
    pub fn get(&self, vertex: Vertex) -> Label<'_> {
        if let Some(title) = self.titles.get(&vertex) {
            return Label(Spelling::Name(title));
        }
        let IdRange { first, count, right } = self.range;
        let other = vertex.checked_sub(self.range.len()).and_then(|index| self.others.get(index));
        other.unwrap_or(Label(match right {
            None => Spelling::Id(vertex.saturating_add(first)),
            Some(_) if vertex < count => Spelling::Sided('L', vertex + first),
            Some(_) => Spelling::Sided('R', (vertex - count).saturating_add(first)),
        }))
    }

    /// The vertex with this label.
    pub fn find(&self, label: &str) -> Option<Vertex> {
        self.titled.get(label).copied().or_else(|| match value::id(label.as_bytes()).ok()? {
            Id::Small(id) => self.find_id(id),
            Id::Name(name) => self.find_name(str::from_utf8(&name).ok()?),
        })
    }

    /// The vertex with this label, which is added if it is new. The number is the one that a reader
    /// would give to a field with this text, so `"7"` and `"7.0"` are the integer 7.
    ///
    /// ```
    /// let mut labels = graphsketch_formats::Labels::default();
    /// assert_eq!([labels.intern("oslo")?, labels.intern("7")?], [0, 1]);
    /// assert_eq!(labels.intern_integer(7)?, 1);
    /// # Ok::<(), graphsketch_formats::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the label is empty or past a limit, or is new to labels that take no such label: a fixed
    /// list or range, or a name under [`Numbering::Stable`].
    pub fn intern(&mut self, label: &str) -> Result<Vertex, Error> {
        self.intern_text(label.as_bytes()).map_err(Error::Labels)
    }

    /// The same as [`intern`](Self::intern) for the decimal digits of an integer.
    ///
    /// # Errors
    ///
    /// As for [`intern`](Self::intern).
    pub fn intern_integer(&mut self, label: impl Into<i128>) -> Result<Vertex, Error> {
        let label = label.into();
        match u32::try_from(label) {
            Ok(id @ ..MAX_VERTICES) => {
                self.number_label(Label(Spelling::Id(id)), 0, Ids::default()).map_err(Error::Labels)
            }
            _ => self.intern(itoa::Buffer::new().format(label)),
        }
    }

    fn intern_text(&mut self, text: &[u8]) -> Result<Vertex, String> {
        match value::id(text)? {
            Id::Small(id) => self.number_label(Label(Spelling::Id(id)), 0, Ids::default()),
            Id::Name(name) if name.is_empty() => Err("a label is empty".into()),
            Id::Name(name) => {
                self.number_label(Label(Spelling::Name(&value::name(&name)?)), 0, Ids::default())
            }
        }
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

    #[inline]
    fn find_id(&self, id: u32) -> Option<Vertex> {
        let index = id.wrapping_sub(self.range.first);
        if index < self.range.count && self.range.right.is_none() {
            return Some(index);
        }
        self.others.find_id(id).map(|number| self.range.len() + number)
    }

    fn find_name(&self, name: &str) -> Option<Vertex> {
        if let Some(number) = self.others.find_name(name) {
            return Some(self.range.len() + number);
        }
        let sided =
            |side, digits: &str| self.range.find_sided(side, value::small(digits.as_bytes())?);
        (self.titled.get(name).copied())
            .or_else(|| self.find_id(self.padded_id(name)?))
            .or_else(|| sided(0, name.strip_prefix('L')?))
            .or_else(|| sided(1, name.strip_prefix('R')?))
    }

    /// Where vertices are a range of integers, `007` can only be 7.
    fn padded_id(&self, name: &str) -> Option<u32> {
        let ranged = self.growth == Growth::Stable || self.range.count > 0;
        ranged.then(|| value::index(name.as_bytes(), 0).ok())?
    }

    fn entitle(&mut self, vertex: Vertex, title: &str) {
        if !self.titles.contains_key(&vertex) {
            let title = Arc::<str>::from(title);
            self.titles.insert(vertex, title.clone());
            let first = self.titled.entry(title).or_insert(vertex);
            *first = vertex.min(*first);
        }
    }
}
