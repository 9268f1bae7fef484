//! Components as clusters that a table can be joined on: their lasting names, and their sizes.

use std::str::FromStr;
use std::sync::Arc;

use graphsketch_formats::Labels;
use graphsketch_model::{ParameterError, Vertex};

use super::components::Components;
use super::thresholds::Thresholds;
use crate::answer::Answer;
use crate::error::Result;
use crate::table::{Table, Value};

/// How many vertices join their clusters at a time.
const TOGETHER: usize = 256;

/// What a table calls each component.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameBy {
    /// A number from 0, in the order in which the input names the vertices. Any change to the input
    /// can change it.
    #[default]
    Number,
    /// The least label in it, where integers compare as numbers and come before other text. A
    /// component keeps that name for as long as it keeps its vertices.
    Least,
}

impl FromStr for NameBy {
    type Err = ParameterError;

    fn from_str(name: &str) -> std::result::Result<Self, ParameterError> {
        match name {
            "number" => Ok(Self::Number),
            "least" => Ok(Self::Least),
            _ => Err(ParameterError::new("the naming", "number or least", name)),
        }
    }
}

impl Answer<Components> {
    /// Names the components in the table, and adds a table named `sizes` with each component and its
    /// number of vertices. It takes memory for each component.
    ///
    /// # Errors
    ///
    /// If the components were found on disk, and cannot be read back.
    pub fn name_by(self, naming: NameBy) -> Result<Self> {
        let clusters = Arc::new(Clusters::of(self.table(), naming)?);
        let sizes = Table::new(&["component", "size"], self.table().labels(), {
            let clusters = clusters.clone();
            move |emit| clusters.sizes(0).try_for_each(|row| emit(&row))
        });
        let table = clusters.rename(self.table());
        Ok(self.with_table(table).with_named("sizes", sizes))
    }
}

impl Answer<Thresholds> {
    /// As for [`Components`], where each row of `sizes` starts with its threshold.
    ///
    /// # Errors
    ///
    /// If the table cannot be read.
    pub fn name_by(self, naming: NameBy) -> Result<Self> {
        let clusters = Arc::new(Clusters::of(self.table(), naming)?);
        let sizes = Table::new(&["threshold", "component", "size"], self.table().labels(), {
            let (clusters, levels) = (clusters.clone(), self.thresholds.clone());
            move |emit| {
                levels.iter().enumerate().try_for_each(|(column, level)| {
                    let mut rows = clusters.sizes(column);
                    rows.try_for_each(|[name, size]| {
                        emit(&[Value::Number(level.threshold), name, size])
                    })
                })
            }
        });
        let table = clusters.rename(self.table());
        Ok(self.with_table(table).with_named("sizes", sizes))
    }
}

/// For each column of component numbers, what is known of each component.
struct Clusters {
    naming: NameBy,
    /// The table with numbers, from which all others are made.
    numbered: Table,
    columns: Vec<Vec<Cluster>>,
}

#[derive(Clone, Copy)]
struct Cluster {
    size: u32,
    /// The vertex with the least label, if that is wanted.
    least: Vertex,
}

impl Clusters {
    fn of(table: &Table, naming: NameBy) -> Result<Self> {
        let (numbered, labels) = (table.numbered().clone(), table.labels());
        let mut columns = vec![Vec::<Cluster>::new(); table.columns().len() - 1];
        let mut later = Vec::new();
        numbered.values(&mut |row| {
            let [Value::Vertex(vertex), numbers @ ..] = row else { return Ok(()) };
            for (column, number) in numbers.iter().enumerate() {
                let &Value::Integer(number) = number else { continue };
                // Components are numbered in the order of their first vertices.
                if number as usize == columns[column].len() {
                    columns[column].push(Cluster { size: 1, least: *vertex });
                } else {
                    later.push((column, number as usize, *vertex));
                }
            }
            if later.len() >= TOGETHER {
                join(&mut columns, &mut later, naming, labels);
            }
            Ok(())
        })?;
        join(&mut columns, &mut later, naming, labels);
        Ok(Self { naming, numbered, columns })
    }

    fn name(&self, column: usize, number: u64) -> Value {
        match self.naming {
            NameBy::Number => Value::Integer(number),
            NameBy::Least => Value::Vertex(self.columns[column][number as usize].least),
        }
    }

    fn sizes(&self, column: usize) -> impl Iterator<Item = [Value; 2]> {
        let clusters = (0..).zip(&self.columns[column]);
        clusters
            .map(move |(number, it)| [self.name(column, number), Value::Integer(it.size.into())])
    }

    fn rename(self: Arc<Self>, table: &Table) -> Table {
        let numbered = self.numbered.clone();
        let renamed = Table::new(table.columns(), table.labels(), move |emit| {
            let mut named = Vec::new();
            self.numbered.values(&mut |row| {
                named.clear();
                named.extend(row.iter().enumerate().map(|(index, &value)| match value {
                    Value::Integer(number) => self.name(index - 1, number),
                    other => other,
                }));
                emit(&named)
            })
        });
        renamed.standing_for(numbered)
    }
}

/// Adds each of the `later` vertices to its cluster, given by column and number.
fn join(
    columns: &mut [Vec<Cluster>],
    later: &mut Vec<(usize, usize, Vertex)>,
    naming: NameBy,
    labels: &Labels,
) {
    later.iter().for_each(|&(column, number, _)| columns[column][number].size += 1);
    if naming == NameBy::Least {
        // Fetching them all first lets the waits for memory overlap.
        for &(column, number, _) in later.iter() {
            std::hint::black_box(labels.get(columns[column][number].least));
        }
        for &(column, number, vertex) in later.iter() {
            let least = &mut columns[column][number].least;
            if labels.get(vertex) < labels.get(*least) {
                *least = vertex;
            }
        }
    }
    later.clear();
}
