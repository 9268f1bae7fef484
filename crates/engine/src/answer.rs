//! What every question returns.

use std::ops::Deref;

use graphsketch_model::{Guarantee, Stats};
use serde::{Serialize, Serializer};

use crate::table::Table;

/// A question's figures `T`, to which it dereferences, with how they were found and the bulky part.
///
/// It serialises to what the command prints under `--json`: the figures, then the [`Basis`].
#[derive(Clone, Debug, Serialize)]
pub struct Answer<T> {
    #[serde(flatten)]
    figures: T,
    #[serde(flatten)]
    basis: Basis,
    #[serde(skip)]
    remarks: Vec<String>,
    #[serde(skip)]
    table: Table,
    /// Further tables, each under the name of the flag that writes it.
    #[serde(skip)]
    others: Vec<(&'static str, Table)>,
}

/// How an answer was found, and how far it can be trusted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// How far the answer can be trusted.
    pub guarantee: Guarantee,
    /// The method's name, such as `union-find`, `hybrid` or `passes`.
    pub method: String,
    /// The vertices, the updates and the size of the state.
    pub stats: Stats,
    /// How many times the input was read, or 0 if there was none.
    pub passes: u32,
}

impl Basis {
    /// The basis of an answer for which no input was read.
    pub fn new(guarantee: Guarantee, method: &str, stats: Stats) -> Self {
        Self { guarantee, method: method.to_owned(), stats, passes: 0 }
    }

    pub(crate) fn answer<T>(self, figures: T) -> Answer<T> {
        let (remarks, table, others) = (Vec::new(), Table::empty(), Vec::new());
        Answer { figures, basis: self, remarks, table, others }
    }
}

impl<T> Answer<T> {
    /// How far the answer can be trusted.
    pub fn guarantee(&self) -> Guarantee {
        self.basis.guarantee
    }

    /// How the answer was found.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// Sentences that help a person to read the figures.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The bulky part, which the command writes with `-o`. It has no rows if there is none.
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// A further table, by the name of the command's flag that writes it, such as `side`.
    pub fn table_named(&self, name: &str) -> Option<&Table> {
        self.others.iter().find(|other| other.0 == name).map(|other| &other.1)
    }

    /// The same answer with other figures, for a caller that wants one type for all questions.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Answer<U> {
        let Self { figures, basis, remarks, table, others } = self;
        Answer { figures: change(figures), basis, remarks, table, others }
    }

    pub(crate) fn with_table(self, table: Table) -> Self {
        Self { table, ..self }
    }

    pub(crate) fn with_named(mut self, name: &'static str, table: Table) -> Self {
        self.others.retain(|other| other.0 != name);
        self.others.push((name, table));
        self
    }

    pub(crate) fn remark(mut self, text: impl ToString) -> Self {
        self.remarks.push(text.to_string());
        self
    }

    pub(crate) fn remark_if(self, wanted: bool, text: impl ToString) -> Self {
        if wanted { self.remark(text) } else { self }
    }
}

impl<T> Deref for Answer<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.figures
    }
}

impl Serialize for Basis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Outer<'a> {
            vertices: u64,
            updates: u64,
            guarantee: Guarantee,
            stats: Inner<'a>,
        }
        #[derive(Serialize)]
        struct Inner<'a> {
            method: &'a str,
            state_bytes: u64,
            sketched_vertices: u64,
            #[serde(skip_serializing_if = "Option::is_none")]
            passes: Option<u32>,
        }
        let Stats { vertices, updates, state_bytes, sketched_vertices, .. } = self.stats;
        let passes = (self.passes > 0).then_some(self.passes);
        let stats = Inner { method: &self.method, state_bytes, sketched_vertices, passes };
        Outer { vertices, updates, guarantee: self.guarantee, stats }.serialize(serializer)
    }
}
