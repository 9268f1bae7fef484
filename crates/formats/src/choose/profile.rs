//! What the first values of a column show.

use std::cell::OnceCell;

use ahash::{AHashMap, AHashSet};

use crate::{Decimal, time, value};

/// The values that decide a column's kind.
const TYPICAL: usize = 200;

/// What most of a column's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Empty,
    Integer,
    Fraction,
    Date,
    Word,
}

/// A column's first values, one for each row.
pub(crate) struct Profile<'a> {
    pub values: Vec<&'a [u8]>,
    pub kind: Kind,
    distinct: OnceCell<AHashSet<&'a [u8]>>,
}

fn is_present(value: &[u8]) -> bool {
    value.first().is_some_and(|first| first.is_ascii_digit() || !value::is_null_word(value))
}

fn kind_of(value: &[u8]) -> Kind {
    match value {
        _ if value::is_integer(value) => Kind::Integer,
        _ if time::is_date(value) => Kind::Date,
        _ if Decimal::ALL.iter().any(|&mark| value::spelled(value, mark).is_some()) => {
            Kind::Fraction
        }
        _ => Kind::Word,
    }
}

impl<'a> Profile<'a> {
    pub(crate) fn new(values: Vec<&'a [u8]>) -> Self {
        let present = values.iter().filter(|value| is_present(value));
        let kinds: Vec<_> = present.take(TYPICAL).map(|value| kind_of(value)).collect();
        let count = |kind| kinds.iter().filter(|&&one| one == kind).count();
        let kind = match (count(Kind::Word), count(Kind::Date), count(Kind::Fraction)) {
            _ if kinds.is_empty() => Kind::Empty,
            (words, ..) if 4 * words > kinds.len() => Kind::Word,
            (_, dates, _) if 2 * dates > kinds.len() => Kind::Date,
            (.., fractions) if 10 * fractions > kinds.len() => Kind::Fraction,
            _ => Kind::Integer,
        };
        Self { values, kind, distinct: OnceCell::new() }
    }

    /// The values that are neither empty nor a word for none.
    pub(crate) fn present(&self) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.values.iter().copied().filter(|value| is_present(value))
    }

    /// Whether there is a value, and all pass the test.
    pub(crate) fn all(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        !self.values.is_empty() && self.values.iter().all(|value| test(value))
    }

    pub(crate) fn distinct(&self) -> &AHashSet<&'a [u8]> {
        self.distinct.get_or_init(|| self.present().collect())
    }

    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Integer | Kind::Fraction)
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.values.len() > 2 && self.all(|value| value == self.values[0])
    }

    /// Whether the values count the rows: they rise by one, or rise for longer than chance allows.
    pub(crate) fn is_counter(&self) -> bool {
        const LONG_RISE: usize = 16;
        let mut steps = self
            .values
            .windows(2)
            .map(|pair| value::unsigned(pair[1])?.checked_sub(value::unsigned(pair[0])?));
        match self.values.len() {
            ..3 => false,
            3..LONG_RISE => steps.all(|step| step == Some(1)),
            _ => steps.all(|step| step > Some(0)),
        }
    }

    /// The least and the greatest of the values that are counts.
    pub(crate) fn range(&self) -> Option<(u64, u64)> {
        let numbers = self.present().filter_map(value::unsigned);
        numbers.clone().min().zip(numbers.max())
    }

    /// How many values the two columns share.
    pub(crate) fn shared(&self, other: &Self) -> usize {
        self.distinct().intersection(other.distinct()).count()
    }

    /// The share of the two columns' values that both have.
    pub(crate) fn likeness(&self, other: &Self) -> f64 {
        let shared = self.shared(other);
        shared as f64 / (self.distinct().len() + other.distinct().len() - shared).max(1) as f64
    }

    /// Whether the two columns seem to draw on one set of things.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let fewer = self.distinct().len().min(other.distinct().len());
        let shared = self.shared(other);
        shared > 0 && fewer > 1 && 10 * shared >= fewer
    }

    /// Whether each value of one column always stands beside the same value of the other, as an id
    /// and a name do.
    pub(crate) fn corresponds(&self, other: &Self) -> bool {
        let determines = |a: &Self, b: &Self| {
            let mut seen = AHashMap::new();
            a.values.iter().zip(&b.values).all(|(a, b)| *seen.entry(a).or_insert(b) == b)
        };
        determines(self, other) && determines(other, self)
    }
}
