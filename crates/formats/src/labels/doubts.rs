//! Signs, in the labels of a finished stream, that it did not say what its author meant.

use std::borrow::Cow;

use ahash::AHashMap;

use super::fold::fold;
use super::label::{Label, Spelling};
use super::map::Labels;
use crate::error::{counted, excerpt};
use crate::value::{self, NULL_WORDS};

/// The most labels that are folded in search of two that differ only in case. It bounds the memory
/// of the search to a few MiB.
const MOST_FOLDED: usize = 1 << 16;
/// Names are odd where integers outnumber them this many times.
const ODD_RATIO: usize = 8;

impl Labels {
    fn names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.others.iter().filter(|label| !matches!(label.0, Spelling::Id(_))).map(Label::text)
    }

    /// A warning, if some vertices are called what exporters write for "no value". `missing` has the
    /// words that are known to mean that.
    pub(crate) fn doubt_null_words(&self, missing: &[String]) -> Option<String> {
        let is_vertex = |word: &&str| {
            let sides = ["", "L", "R"].map(|side| format!("{side}{word}"));
            // One side's labels all begin with its letter.
            let two_sided = self.names().take(64).all(|name| name.starts_with(['L', 'R']));
            let tried = if two_sided && self.others.len() > 2 { 3 } else { 1 };
            let find = |name: &String| self.others.find_name(name).is_some();
            sides[..tried].iter().any(find)
        };
        let mut found: Vec<_> = NULL_WORDS.into_iter().filter(is_vertex).collect();
        // Programs write -1 for "none" where every real id is positive.
        if self.others.find_name("-1").is_some() && self.len() > 2 && self.names().nth(1).is_none()
        {
            found.push("-1");
        }
        let first = excerpt(found.first()?);
        let words = missing.iter().map(String::as_str).chain(found).collect::<Vec<_>>().join(",");
        Some(format!(
            "{first} was read as a vertex, which joins all the rows that have it; if it stands for \
             no value, pass --missing='{words}', and if it is a label, --missing=''"
        ))
    }

    /// A warning, if two labels differ only in case, Unicode form or width.
    fn doubt_spellings(&self) -> Option<String> {
        let mut seen = AHashMap::new();
        let names = self.others.mixed_case().map(Label::text);
        let changed = names.filter_map(|name| match fold(&name) {
            Cow::Owned(folded) if folded != name => Some((name, folded)),
            _ => None,
        });
        let (one, other) = changed.take(MOST_FOLDED).find_map(|(name, folded)| {
            let other = match self.find(&folded) {
                Some(vertex) => self.get(vertex).text(),
                None => seen.insert(folded, name.clone())?,
            };
            Some((excerpt(&*name), excerpt(&*other)))
        })?;
        Some(format!(
            "{one} and {other} differ only in case or Unicode form, and were read as two vertices; \
             --fold-labels makes them one"
        ))
    }

    /// Warnings about the labels, given how many comments had their mark joined to a word.
    pub(crate) fn doubts(&self, joined_comments: u64) -> Vec<String> {
        // No UUID looks like a number or a comment.
        let names = || self.others.texts();
        let mut doubts =
            Vec::from_iter(self.spellings.is_none().then(|| self.doubt_spellings()).flatten());
        let mut words = self.others.iter().filter(|label| match label.0 {
            Spelling::Name(name) => !value::is_integer(name.as_bytes()),
            spelling => matches!(spelling, Spelling::Uuid(_)),
        });
        if let Some(word) = words.next().filter(|_| self.range.right.is_none()) {
            let count = 1 + words.take(self.len() as usize / ODD_RATIO).count();
            if count * (ODD_RATIO + 1) <= self.len() as usize {
                doubts.push(format!(
                    "most vertices are integers, but {} such as {} made vertices too",
                    counted(count as u64, "name"),
                    excerpt(&*word.text())
                ));
            }
        }
        let grouped = |name: &&str| {
            let mut groups = name.split([',', ' ', '\'', '\u{a0}', '\u{202f}']).map(str::as_bytes);
            name.bytes().take(4).any(|byte| !byte.is_ascii_alphanumeric())
                && groups.clone().all(value::is_digits)
                && groups.next().is_some_and(|lead| lead.len() < name.len().min(4))
                && groups.all(|group| group.len() == 3)
        };
        if let Some(name) = names().find(grouped) {
            doubts.push(format!(
                "{} was read as a name, which is another vertex than its digits alone",
                excerpt(name)
            ));
        }
        let unpadded = |name: &str| value::index(name.as_bytes(), 0).ok();
        if let Some((name, id)) = names()
            .filter(|name| name.starts_with('0'))
            .find_map(|name| Some((name, unpadded(name).filter(|&id| self.find_id(id).is_some())?)))
        {
            doubts.push(format!(
                "{} and \"{id}\" were read as different vertices; --vertices N makes them one",
                excerpt(name)
            ));
        }
        if let Some(name) =
            names().take_while(|_| joined_comments > 0).find(|name| name.starts_with(['#', '%']))
        {
            doubts.push(format!(
                "{} skipped as comments, though there are vertices such as {}; \
                 if those lines are rows, pass --no-comments",
                counted(joined_comments, "line"),
                excerpt(name)
            ));
        }
        if let Some(name) =
            names().find(|name| name.as_bytes().contains(&b'#') && name.contains(" # "))
        {
            doubts.push(format!(
                "{} was read as one label; in a delimited file a comment cannot follow a name",
                excerpt(name)
            ));
        }
        let has_bare_twin = |name: &&str| {
            let bare = name.trim().trim_end_matches('.');
            bare.len() < name.len() && self.find(bare).is_some()
        };
        if let Some(name) = names().find(has_bare_twin) {
            doubts.push(format!(
                "{} was read as another vertex than the same label without its spaces or final period",
                excerpt(name)
            ));
        }
        doubts
    }
}
