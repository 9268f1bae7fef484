//! Feeds the monitor, and gives the answers.

use std::ops::Range;

use graphsketch_formats::{Labels, Query, Reader};
use graphsketch_model::{Feed, Op};
use graphsketch_sketches as sketches;
use graphsketch_sketches::monitor::{Change, ChangeKind};

use super::answers::Watched;
use super::keeper::Keeper;
use super::state::State;
use crate::answer::{Answer, Basis};
use crate::any_sketch::Outcome;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::input::chunk::{Chunk, Form};
use crate::input::summary::Summary;

pub(super) type Take<'a> = dyn FnMut(Answer<Watched>) -> Result<()> + Send + 'a;

pub(super) struct Watcher<'a> {
    engine: &'a Engine,
    take: &'a mut Take<'a>,
    state: State,
    keeper: Option<Keeper<'a>>,
    /// The vertices as of the last update fed. The reader's own count runs ahead to its batch's end.
    vertices: u32,
    /// The updates as of the last count that this run has given.
    counted: Option<u64>,
    undecided: u64,
    /// The deletions of absent edges that were skipped, since the last event wins.
    absent: u64,
}

impl<'a> Watcher<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        take: &'a mut Take<'a>,
        state: State,
        mut keeper: Option<Keeper<'a>>,
        reader: &Reader,
    ) -> Self {
        keeper.iter_mut().for_each(|keeper| keeper.start_with(reader.labels()));
        let vertices = reader.vertices();
        Self { engine, take, state, keeper, vertices, counted: None, undecided: 0, absent: 0 }
    }

    /// Takes a chunk's updates from `first` on, and answers its query.
    pub(super) fn feed(&mut self, chunk: &Chunk<'_>, first: usize) -> Result<()> {
        let new = &chunk.updates[first..];
        self.keeper.iter_mut().filter(|_| !new.is_empty()).for_each(Keeper::begin_batch);
        self.feed_in_steps(chunk, first)?;
        if let Some(keeper) = self.keeper.as_mut().filter(|_| !new.is_empty()) {
            self.state.header.note(new);
            keeper.end_batch(chunk.labels);
        }
        let query = chunk.batch.and_then(|batch| batch.query());
        query.map_or(Ok(()), |query| self.connected(query, chunk.labels))?;
        self.save_if_due();
        Ok(())
    }

    /// Gives the last count.
    pub(super) fn finish(&mut self, summary: &Summary) -> Result<()> {
        self.keeper.iter_mut().for_each(Keeper::end_input);
        if self.counted != Some(self.state.header.updates) || self.vertices < summary.vertices {
            self.vertices = summary.vertices;
            self.count(&summary.labels)?;
        }
        if self.absent > 0 {
            self.engine.note(format_args!("deletions of absent edges skipped: {}", self.absent));
        }
        match self.undecided {
            0 => Ok(()),
            count => Err(Error::undecided(format_args!(
                "undecided queries: {count}; run again with another --seed or a lower \
                 --failure-probability"
            ))),
        }
    }

    pub(super) fn save_if_due(&mut self) {
        self.keeper.iter_mut().for_each(|keeper| keeper.save_if_due(&mut self.state));
    }

    pub(super) fn save_at_end(&mut self) -> Result<()> {
        self.keeper.as_mut().map_or(Ok(()), |keeper| keeper.save_at_end(&mut self.state))
    }

    fn feed_in_steps(&mut self, chunk: &Chunk<'_>, mut first: usize) -> Result<()> {
        let options = &self.engine.options;
        while first < chunk.updates.len() {
            let to_step = options.every.map(|n| n.get() - self.state.header.updates % n);
            let length = to_step.unwrap_or(u64::MAX).min((chunk.updates.len() - first) as u64);
            let mut run = first..first + length as usize;
            first = run.end;
            if options.events || self.state.header.last_wins {
                run.try_for_each(|index| self.feed_one(chunk, index))?;
            } else {
                chunk.feed_range(&mut self.state.monitor, run.clone())?;
                self.advance(chunk, run);
            }
            if options.is_step(self.state.header.updates) {
                self.count(chunk.labels)?;
            }
        }
        Ok(())
    }

    /// Counts some updates, and the vertices that they name.
    fn advance(&mut self, chunk: &Chunk<'_>, run: Range<usize>) {
        self.state.header.updates += run.len() as u64;
        let named = chunk.updates[run].iter().map(|update| update.edge().v + 1);
        self.vertices = named.fold(self.vertices, u32::max);
    }

    fn feed_one(&mut self, chunk: &Chunk<'_>, index: usize) -> Result<()> {
        let (update, labels) = (chunk.updates[index], chunk.labels);
        let blame = |error: sketches::Error| chunk.blame(error.explain(labels), Form::Plain, index);
        self.advance(chunk, index..index + 1);
        if !self.state.admits(update).map_err(blame)? {
            self.absent += u64::from(update.op == Op::Delete);
            return Ok(());
        }
        if !self.engine.options.events {
            return self.state.monitor.feed(&[update]).map_err(blame);
        }
        self.state.declare(self.vertices, labels).map_err(blame)?;
        let mut changes = Vec::new();
        let outcome = self.state.monitor.apply(update, |change| changes.push(change));
        let time = chunk.batch.and_then(|batch| batch.times().get(index).copied());
        changes.into_iter().try_for_each(|change| self.tell(change, time, labels))?;
        match outcome {
            Err(sketches::Error::Undecided { .. }) => self.decided(outcome, labels).map(drop),
            _ => outcome.map_err(blame),
        }
    }

    fn tell(&mut self, change: Change, time: Option<f64>, labels: &Labels) -> Result<()> {
        let label = |vertex| labels.get(vertex).text().into_owned();
        let figures = Watched::Change {
            event: if change.kind == ChangeKind::Split { "split" } else { "join" },
            time: time.filter(|time| time.is_finite()),
            u: label(change.u),
            v: label(change.v),
            components: change.components as u64,
            smaller: change.smaller as u64,
            members: change.members.into_iter().map(label).collect(),
        };
        self.answer(figures, labels)
    }

    fn count(&mut self, labels: &Labels) -> Result<()> {
        let count = self
            .state
            .declare(self.vertices, labels)
            .and_then(|()| self.state.monitor.component_count());
        let components = self.decided(count, labels)?.map(|count| count as u64);
        self.counted = Some(self.state.header.updates);
        self.answer(Watched::Count { components }, labels)
    }

    fn connected(&mut self, query: &Query, labels: &Labels) -> Result<()> {
        let known = query.vertices.map(|it| it.filter(|&it| self.state.contains(it, labels)));
        let [u, v] = query.labels.clone();
        let connected = match known {
            [Some(u), Some(v)] => self.state.monitor.connected(u, v),
            // A vertex that the stream has yet to name has no edges.
            _ => Ok(u == v),
        };
        let connected = self.decided(connected, labels)?;
        let unknown = query.labels.iter().zip(known).filter(|(_, vertex)| vertex.is_none());
        let mut unknown: Vec<_> = unknown.map(|(label, _)| label.clone()).collect();
        unknown.dedup();
        self.answer(Watched::Query { connected, u, v, unknown }, labels)
    }

    /// An undecided query still gets its answer, and the watch goes on: later ones may be decided.
    fn decided<T>(&mut self, outcome: Outcome<T>, labels: &Labels) -> Result<Option<T>> {
        let updates = self.state.header.updates;
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error @ sketches::Error::Undecided { .. }) => {
                if self.undecided == 0 {
                    let late =
                        if self.engine.options.events { ", and events may be late" } else { "" };
                    self.engine.warn(format_args!(
                        "after update {updates}: {error}; undecided queries get no value{late}"
                    ));
                }
                self.undecided += 1;
                Ok(None)
            }
            Err(error) => Err(error.explain(labels).at(format_args!("after update {updates}"))),
        }
    }

    fn answer(&mut self, figures: Watched, labels: &Labels) -> Result<()> {
        let (monitor, stats) = (&self.state.monitor, self.state.stats(self.vertices, labels));
        let method = monitor.settings().method.to_string();
        let basis = Basis { passes: 1, ..Basis::new(monitor.guarantee(), &method, stats) };
        (self.take)(basis.answer(figures))
    }
}
