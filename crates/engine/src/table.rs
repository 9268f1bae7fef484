//! The bulky part of an answer.

use std::fmt;
use std::sync::Arc;

use graphsketch_formats::{Label, Labels};
use graphsketch_model::{Edge, Vertex, WeightedEdge};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};

use crate::error::{Error, Result};

/// Rows such as each vertex with its component, or the edges of a forest.
///
/// The rows are made as they are visited, so a table that is never read costs nothing, and one that
/// lies on disk is never loaded whole. It serialises as a list of rows.
#[derive(Clone)]
pub struct Table {
    columns: Vec<String>,
    labels: Arc<Labels>,
    rows: Result<Arc<Rows>>,
    /// Where components have been given names: the same table with their numbers.
    numbered: Option<Arc<Table>>,
}

/// A value in a row of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field<'a> {
    /// A vertex, as the input names it.
    Label(Label<'a>),
    /// A count, or the number of a component, side or block.
    Integer(u64),
    /// A weight or a distance. It is infinite where no path exists.
    Number(f64),
}

/// A [`Field`] whose vertex has yet to be labelled.
#[derive(Clone, Copy)]
pub(crate) enum Value {
    Vertex(Vertex),
    Integer(u64),
    Number(f64),
}

pub(crate) type Emit<'a> = dyn FnMut(&[Value]) -> Result<()> + 'a;
type Rows = dyn Fn(&mut Emit<'_>) -> Result<()> + Send + Sync;

/// An item that is one row.
pub(crate) trait Row {
    const COLUMNS: &[&str];

    fn emit(&self, emit: &mut Emit<'_>) -> Result<()>;
}

impl Table {
    /// The columns' names. Where each row lists a set of vertices, such as a hyperedge's members,
    /// there are none, and rows differ in length.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Fails if the rows cannot be had, as the edges of a large cut cannot from a pipe.
    ///
    /// # Errors
    ///
    /// With the reason, and what to do instead.
    pub fn check(&self) -> Result<()> {
        self.rows.as_ref().map(drop).map_err(Error::clone)
    }

    /// Hands each row to `take`, in order.
    ///
    /// # Errors
    ///
    /// As [`check`](Self::check), if rows on disk cannot be read, or if `take` fails.
    pub fn for_each(&self, mut take: impl FnMut(&[Field<'_>]) -> Result<()>) -> Result<()> {
        // Finding a label among millions waits for memory several times. A loop that finds many and
        // does nothing else lets those waits overlap.
        const TOGETHER: usize = 512;
        let (mut values, mut lengths, mut fields) = (Vec::new(), Vec::new(), Vec::new());
        let mut hand_over = |values: &mut Vec<Value>, lengths: &mut Vec<usize>| {
            fields.clear();
            fields.extend(values.drain(..).map(|value| match value {
                Value::Vertex(vertex) => Field::Label(self.labels.get(vertex)),
                Value::Integer(integer) => Field::Integer(integer),
                Value::Number(number) => Field::Number(number),
            }));
            let mut rest = &fields[..];
            lengths
                .drain(..)
                .try_for_each(|length| take(rest.split_off(..length).unwrap_or_default()))
        };
        self.values(&mut |row| {
            values.extend_from_slice(row);
            lengths.push(row.len());
            if lengths.len() < TOGETHER { Ok(()) } else { hand_over(&mut values, &mut lengths) }
        })?;
        hand_over(&mut values, &mut lengths)
    }

    pub(crate) fn values(&self, emit: &mut Emit<'_>) -> Result<()> {
        self.rows.as_ref().map_err(Error::clone)?(emit)
    }

    /// This table before its components were named.
    pub(crate) fn numbered(&self) -> &Self {
        self.numbered.as_deref().unwrap_or(self)
    }

    pub(crate) fn standing_for(self, numbered: Self) -> Self {
        Self { numbered: Some(Arc::new(numbered)), ..self }
    }

    pub(crate) fn labels(&self) -> &Arc<Labels> {
        &self.labels
    }

    pub(crate) fn new(
        columns: &[impl ToString],
        labels: &Arc<Labels>,
        rows: impl Fn(&mut Emit<'_>) -> Result<()> + Send + Sync + 'static,
    ) -> Self {
        let columns = columns.iter().map(ToString::to_string).collect();
        Self { columns, labels: labels.clone(), rows: Ok(Arc::new(rows)), numbered: None }
    }

    /// A row for each item.
    pub(crate) fn of<R: Row + Send + Sync + 'static>(items: Vec<R>, labels: &Arc<Labels>) -> Self {
        Self::new(R::COLUMNS, labels, move |emit| items.iter().try_for_each(|it| it.emit(emit)))
    }

    /// The table of an answer that has no bulky part.
    pub(crate) fn empty() -> Self {
        Self::of(Vec::<Vec<Vertex>>::new(), &Arc::default())
    }

    pub(crate) fn unavailable(why: Error) -> Self {
        Self { rows: Err(why), ..Self::empty() }
    }
}

impl Row for Vertex {
    const COLUMNS: &[&str] = &["vertex"];

    fn emit(&self, emit: &mut Emit<'_>) -> Result<()> {
        emit(&[Value::Vertex(*self)])
    }
}

impl Row for Edge {
    const COLUMNS: &[&str] = &["source", "target"];

    fn emit(&self, emit: &mut Emit<'_>) -> Result<()> {
        emit(&[Value::Vertex(self.u), Value::Vertex(self.v)])
    }
}

impl Row for WeightedEdge {
    const COLUMNS: &[&str] = &["source", "target", "weight"];

    fn emit(&self, emit: &mut Emit<'_>) -> Result<()> {
        emit(&[Value::Vertex(self.u), Value::Vertex(self.v), Value::Number(self.weight)])
    }
}

/// A set of vertices.
impl Row for Vec<Vertex> {
    const COLUMNS: &[&str] = &[];

    fn emit(&self, emit: &mut Emit<'_>) -> Result<()> {
        emit(&self.iter().copied().map(Value::Vertex).collect::<Vec<_>>())
    }
}

impl fmt::Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Label(label) => label.fmt(f),
            Self::Integer(integer) => integer.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

impl Serialize for Field<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Label(label) => serializer.collect_str(label),
            Self::Integer(integer) => serializer.serialize_u64(*integer),
            Self::Number(number) => serializer.serialize_f64(*number),
        }
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (mut list, mut failure) = (serializer.serialize_seq(None)?, None);
        let outcome = self.for_each(|row| {
            list.serialize_element(row).map_err(|error| Error::input(failure.insert(error)))
        });
        match (failure, outcome) {
            (Some(error), _) => Err(error),
            (None, Err(error)) => Err(S::Error::custom(error)),
            (None, Ok(())) => list.end(),
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("columns", &self.columns).finish_non_exhaustive()
    }
}
