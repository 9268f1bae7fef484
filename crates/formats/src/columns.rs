use std::fmt;
use std::str::FromStr;

use graphsketch_model::ParameterError;

use crate::error::excerpt;
use crate::format::choices;

choices! {
    /// What one column of a table holds.
    Column, "a column" {
        /// One end of the edge.
        Source = "source",
        /// The other end.
        Target = "target",
        /// The edge's weight.
        Weight = "weight",
        /// When the update happened.
        Time = "time",
        /// Whether the row inserts or deletes.
        Op = "op",
        /// Anything; it is ignored.
        Skip = "_",
    }
}

/// The meaning of a table's first columns, as in `time,_,source,target,op`. The rest are ignored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(crate) Vec<Column>);

impl Columns {
    /// These columns, in order.
    ///
    /// # Errors
    ///
    /// Unless there is a source and a target, and no meaning but [`Column::Skip`] comes twice.
    pub fn new(columns: impl IntoIterator<Item = Column>) -> Result<Self, ParameterError> {
        let columns = Self(columns.into_iter().collect());
        let count = |wanted| columns.0.iter().filter(|&&column| column == wanted).count();
        let ends = [Column::Source, Column::Target].map(count) == [1, 1];
        let others = [Column::Weight, Column::Time, Column::Op].map(count);
        if ends && others.iter().all(|&count| count <= 1) {
            return Ok(columns);
        }
        let expected = "a list with one source, one target and at most one weight, time and op";
        Err(ParameterError::new("the columns", expected, excerpt(columns.to_string())))
    }

    /// The two ends, and nothing else.
    pub(crate) fn of_ends(source: usize, target: usize) -> Self {
        let mut columns = vec![Column::Skip; source.max(target) + 1];
        (columns[source], columns[target]) = (Column::Source, Column::Target);
        Self(columns)
    }

    /// Says which columns are used and which are not, by their `names` where they have some.
    pub(crate) fn describe(&self, names: &[String]) -> String {
        const SHOWN: usize = 6;
        let (mut used, mut ignored) = (Vec::new(), Vec::new());
        for (column, role) in self.0.iter().enumerate() {
            let name = names.get(column).filter(|name| !name.is_empty());
            let name = name.map_or_else(|| (column + 1).to_string(), excerpt);
            match role {
                Column::Skip => ignored.push(name),
                role => used.push(format!("{role} {name}")),
            }
        }
        if ignored.len() > SHOWN {
            let more = ignored.split_off(SHOWN - 1).len();
            ignored.push(format!("{more} more"));
        }
        match ignored.is_empty() {
            true => format!("columns used: {}", used.join(", ")),
            false => format!("columns used: {}; ignored: {}", used.join(", "), ignored.join(", ")),
        }
    }

    pub(crate) fn position(&self, wanted: Column) -> Option<usize> {
        self.0.iter().position(|&column| column == wanted)
    }
}

impl FromStr for Columns {
    type Err = ParameterError;

    fn from_str(list: &str) -> Result<Self, ParameterError> {
        Self::new(list.split(',').map(str::parse).collect::<Result<Vec<_>, _>>()?)
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|column| column.name()).collect::<Vec<_>>().join(","))
    }
}
