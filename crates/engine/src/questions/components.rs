//! The connected components.

use std::sync::OnceLock;

use graphsketch_external::{Disk, StoredComponents};
use graphsketch_formats::{Label, escape};
use graphsketch_insert_only as insert_only;
use graphsketch_model::{Guarantee, Vertex};
use graphsketch_passes::Passes;
use graphsketch_sketches::{self as sketches, SpanningHyperedges};
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::any_sketch::{AnySketch, Outcome};
use crate::budget::{self, Found};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::input::summary::Summary;
use crate::kind::{Kind, Purpose};
use crate::passes::Replayed;
use crate::plan::Request;
use crate::sketch::Sketch;
use crate::table::{Table, Value};

/// The connected components. The answer's table has each vertex and the number of its component,
/// counted from 0 in the order in which the input names them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Components {
    /// How many there are.
    pub components: usize,
    /// The vertices in the largest.
    pub largest: usize,
    /// The table's rows, once a look-up has needed them in memory.
    #[serde(skip)]
    members: OnceLock<Vec<(Vertex, u32)>>,
}

impl Answer<Components> {
    /// Each vertex with the number of its component.
    ///
    /// # Errors
    ///
    /// If the components were found on disk, and cannot be read back.
    pub fn members(&self) -> Result<impl Iterator<Item = (Label<'_>, u32)>> {
        let labels = self.table().labels();
        Ok(self.numbers()?.iter().map(|&(vertex, number)| (labels.get(vertex), number)))
    }

    /// The number of the component of the vertex with this label.
    ///
    /// # Errors
    ///
    /// If the graph has no such vertex, or as [`members`](Self::members).
    pub fn component_of(&self, label: impl ToString) -> Result<u32> {
        let (label, numbers) = (label.to_string(), self.numbers()?);
        let vertex = self.table().labels().find(&label);
        let index = vertex.and_then(|it| numbers.binary_search_by_key(&it, |row| row.0).ok());
        let unknown = || Error::input(format!("the graph has no vertex \"{}\"", escape(&label)));
        index.map(|index| numbers[index].1).ok_or_else(unknown)
    }

    /// Whether a path joins the vertices with these labels.
    ///
    /// # Errors
    ///
    /// As [`component_of`](Self::component_of).
    pub fn connected(&self, u: impl ToString, v: impl ToString) -> Result<bool> {
        Ok(self.component_of(u)? == self.component_of(v)?)
    }

    fn numbers(&self) -> Result<&[(Vertex, u32)]> {
        if let Some(numbers) = self.members.get() {
            return Ok(numbers);
        }
        let mut numbers = Vec::new();
        self.table().numbered().values(&mut |row| {
            if let [Value::Vertex(vertex), Value::Integer(number)] = *row {
                numbers.push((vertex, number as u32));
            }
            Ok(())
        })?;
        Ok(self.members.get_or_init(|| numbers))
    }
}

impl Engine {
    /// Finds the connected components.
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a sketch is undecided.
    pub fn components(&self, source: &Source) -> Result<Answer<Components>> {
        self.run(|| {
            let union_find = insert_only::Connectivity::builder().build().map_err(Error::usage)?;
            let mut request = Request::new(self, source, Purpose::Components)?;
            if let Some((graph, summary)) = request.insertions(union_find)? {
                return Ok(of_union_find(graph, &summary));
            }
            if let Some(Replayed { value, basis, summary, .. }) =
                request.passes(Passes::components)?
            {
                let answer = basis.answer(figures(value.count(), value.largest()));
                let labels = value.into_labels();
                return Ok(answer.with_table(numbered("component", &summary, move |take| {
                    (0..).zip(labels.iter().copied()).try_for_each(take)
                })));
            }
            request.sketch()?.answer(Sketch::components)
        })
    }
}

impl Sketch {
    /// As [`Engine::components`].
    ///
    /// # Errors
    ///
    /// If it was built for another question, is undecided, or has an edge with a negative count.
    pub fn components(&mut self) -> Result<Answer<Components>> {
        self.run(|sketch| {
            let engine = &sketch.engine;
            let found = match &mut sketch.graph {
                AnySketch::Components(graph) => {
                    budget::ask(engine, graph, sketches::Connectivity::components, Disk::components)
                }
                AnySketch::SmallHyperedges(graph) => of_hyperedges(engine, graph),
                AnySketch::LargeHyperedges(graph) => of_hyperedges(engine, graph),
                _ => return Err(sketch.is_not(Kind::Components)),
            };
            let summary = sketch.summary.clone();
            let (guarantee, figures, table) = match summary.explained(found)? {
                Found::InMemory(it) => (
                    it.guarantee(),
                    figures(it.count(), it.largest()),
                    numbered("component", &summary, move |take| it.iter().try_for_each(take)),
                ),
                Found::OnDisk(it) => (
                    it.guarantee(),
                    figures(it.count(), it.largest()),
                    numbered("component", &sketch.summary, move |take| {
                        let mut rows = summary.explained(it.iter())?;
                        rows.try_for_each(|row| take(summary.explained(row)?))
                    }),
                ),
            };
            Ok(sketch.basis(guarantee)?.answer(figures).with_table(table))
        })
    }
}

fn figures(components: usize, largest: usize) -> Components {
    Components { components, largest, members: OnceLock::new() }
}

fn of_hyperedges<const L: usize>(
    engine: &Engine,
    graph: &mut SpanningHyperedges<L>,
) -> Outcome<Found<sketches::Components, StoredComponents>> {
    budget::ask(engine, graph, SpanningHyperedges::<L>::components, Disk::hypergraph_components)
}

fn of_union_find(graph: insert_only::Connectivity, summary: &Summary) -> Answer<Components> {
    let (found, stats, vertices) = (graph.components(), graph.stats(), summary.vertices);
    // Declared vertices above the last one named are each a component.
    let unnamed = u64::from(vertices).saturating_sub(stats.vertices) as usize;
    let figures = figures(found.count() + unnamed, found.largest().max(unnamed.min(1)));
    let table = numbered("component", summary, move |take| {
        let found = graph.components();
        (0..vertices)
            .zip(found.labels().into_iter().chain(found.count() as u32..))
            .try_for_each(take)
    });
    summary.basis(Guarantee::Exact, "union-find", stats).answer(figures).with_table(table)
}

pub(crate) type TakeNumbered<'a> = dyn FnMut((Vertex, u32)) -> Result<()> + 'a;

/// A table of each vertex, in increasing order, with a number in the column of this name.
pub(crate) fn numbered(
    column: &str,
    summary: &Summary,
    rows: impl Fn(&mut TakeNumbered<'_>) -> Result<()> + Send + Sync + 'static,
) -> Table {
    Table::new(&["vertex", column], &summary.labels, move |emit| {
        rows(&mut |(vertex, number)| emit(&[Value::Vertex(vertex), Value::Integer(number.into())]))
    })
}
