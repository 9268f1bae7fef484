use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::uuid::{self, Uuid};
use crate::error::escape;
use crate::piece::{NAME, Names};
use crate::value::is_digits;

/// What the input calls a vertex. It displays as exactly that text.
///
/// Where an input numbers two sides separately, their labels begin with `L` and `R`.
///
/// Labels are ordered: integers of any size first, by value, and then names, by their UTF-8 bytes.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Label<'a>(pub(crate) Spelling<'a>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spelling<'a> {
    Id(u32),
    /// A side's letter and an id on that side.
    Sided(char, u32),
    Name(&'a str),
    /// A name that is stored as a number.
    Uuid(&'a Uuid),
}

impl<'a> Label<'a> {
    #[inline]
    pub(crate) fn of_key(key: u32, names: &'a Names) -> Self {
        Self(if key < NAME { Spelling::Id(key) } else { Spelling::Name(names.get(key)) })
    }

    /// The text, which is borrowed where the label is stored as text.
    pub fn text(self) -> Cow<'a, str> {
        if let Spelling::Name(name) = self.0 { name.into() } else { self.to_string().into() }
    }

    /// The integer that prints as exactly this label, if there is one and it fits.
    pub fn integer(self) -> Option<i64> {
        match self.0 {
            Spelling::Id(id) => Some(id.into()),
            Spelling::Sided(..) | Spelling::Uuid(_) => None,
            Spelling::Name(name) => {
                name.parse().ok().filter(|&value| itoa::Buffer::new().format(value) == name)
            }
        }
    }

    /// The text with control characters escaped, for a message.
    pub fn escaped(self) -> String {
        escape(&self.to_string())
    }
}

impl PartialEq for Label<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self.0, other.0) {
            (Spelling::Uuid(uuid), Spelling::Name(name))
            | (Spelling::Name(name), Spelling::Uuid(uuid)) => {
                uuid::with_text(uuid, |text| text == name)
            }
            (a, b) => a == b,
        }
    }
}

impl Hash for Label<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0 {
            Spelling::Uuid(uuid) => uuid::with_text(uuid, |text| Spelling::Name(text).hash(state)),
            spelling => spelling.hash(state),
        }
    }
}

impl Ord for Label<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.0, other.0) {
            (Spelling::Id(a), Spelling::Id(b)) => return a.cmp(&b),
            // In one case, digits are in the order of their values.
            (Spelling::Uuid(a), Spelling::Uuid(b)) if a[0] == b[0] => return a.cmp(b),
            _ => {}
        }
        let (a, b) = (self.text(), other.text());
        let by_value = match (integer(&a), integer(&b)) {
            (Some((true, a)), Some((true, b))) => (b.len(), b).cmp(&(a.len(), a)),
            (Some((false, a)), Some((false, b))) => (a.len(), a).cmp(&(b.len(), b)),
            (Some((a_negative, _)), Some((b_negative, _))) => b_negative.cmp(&a_negative),
            (a, b) => b.is_some().cmp(&a.is_some()),
        };
        let is_name = |label: &Self| matches!(label.0, Spelling::Name(_) | Spelling::Uuid(_));
        by_value.then_with(|| a.cmp(&b)).then(is_name(self).cmp(&is_name(other)))
    }
}

impl PartialOrd for Label<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Whether an integer is negative, and its digits without leading zeros.
fn integer(text: &str) -> Option<(bool, &str)> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    is_digits(digits.as_bytes())
        .then(|| (digits.len() < text.len(), digits.trim_start_matches('0')))
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Spelling::Id(id) => id.fmt(f),
            Spelling::Sided(side, id) => f.pad(&format!("{side}{id}")),
            Spelling::Name(name) => f.pad(name),
            Spelling::Uuid(uuid) => uuid::with_text(uuid, |text| f.pad(text)),
        }
    }
}
