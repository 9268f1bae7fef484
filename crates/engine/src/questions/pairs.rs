//! The pairs of vertices that a question is about.

use std::path::{Path, PathBuf};

use graphsketch_formats::{self as formats, Input, Labels};
use graphsketch_model::Vertex;

use crate::error::{Error, Result};
use crate::input::summary::Summary;
use crate::table::{Table, Value};

/// Pairs of vertices, by label: in a file, or collected from an iterator of pairs.
#[derive(Clone, Debug)]
pub struct Pairs(Origin);

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Listed(Vec<[String; 2]>),
}

impl Pairs {
    /// The pairs in a list or table, one a row.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self(Origin::File(path.as_ref().to_owned()))
    }

    /// Finds a mistyped name before a long pass over the graph.
    pub(crate) fn check(&self) -> Result<()> {
        match &self.0 {
            Origin::File(path) if path == "-" => {
                Err(Error::usage("--pairs takes a file; standard input is for the graph"))
            }
            Origin::File(path) => {
                path.metadata().map(drop).map_err(|error| Error::from(error).at(path.display()))
            }
            Origin::Listed(_) => Ok(()),
        }
    }

    pub(crate) fn read(&self, labels: &Labels) -> Result<Vec<(Vertex, Vertex)>> {
        let find = |label: &str| {
            let unknown = || format!("the graph has no vertex \"{}\"", formats::escape(label));
            labels.find(label).ok_or_else(|| Error::input(unknown()))
        };
        match &self.0 {
            Origin::File(path) => Ok(formats::read_pairs(Input::path(path), labels)?),
            Origin::Listed(pairs) => pairs.iter().map(|[u, v]| Ok((find(u)?, find(v)?))).collect(),
        }
    }
}

impl<U: ToString, V: ToString> FromIterator<(U, V)> for Pairs {
    fn from_iter<I: IntoIterator<Item = (U, V)>>(pairs: I) -> Self {
        Self(Origin::Listed(
            pairs.into_iter().map(|(u, v)| [u.to_string(), v.to_string()]).collect(),
        ))
    }
}

/// A table of each pair with its value, in the column of this name.
pub(crate) fn table(
    column: &str,
    pairs: Vec<(Vertex, Vertex)>,
    values: Vec<f64>,
    summary: &Summary,
) -> Table {
    Table::new(&["source", "target", column], &summary.labels, move |emit| {
        pairs.iter().zip(&values).try_for_each(|(&(u, v), &value)| {
            emit(&[Value::Vertex(u), Value::Vertex(v), Value::Number(value)])
        })
    })
}
