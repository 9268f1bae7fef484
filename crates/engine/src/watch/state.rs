//! All that a watch knows, and its saved form.

use std::collections::HashSet;
use std::io::{BufWriter, Read, Write};

use graphsketch_formats::Labels;
use graphsketch_model::wire::Wire;
use graphsketch_model::{Edge, Feed, Op, Stats, Update, Vertex};
use graphsketch_sketches as sketches;
use graphsketch_sketches::monitor::Monitor;

use crate::any_sketch::Outcome;
use crate::error::{Error, Result};
use crate::explain::Explain;
use crate::output::{Stopped, Written};
use crate::saved::headers::WatchHeader;
use crate::saved::layout::{Layout, damaged};

pub(super) struct State {
    pub(super) monitor: Monitor,
    /// Its figures of size are brought up to date only for saving.
    pub(super) header: WatchHeader,
    /// The edges that are present, if the last event wins. The monitor has one copy of each.
    pub(super) present: HashSet<Edge>,
}

/// A state to carry on from.
pub(super) struct Earlier {
    pub(super) state: State,
    pub(super) labels: Labels,
}

impl State {
    pub(super) fn new(monitor: Monitor, updates: u64, last_wins: bool) -> Self {
        let header = WatchHeader { updates, last_wins, ..WatchHeader::default() };
        Self { monitor, header, present: HashSet::new() }
    }

    /// Notes an update, and tells whether the monitor is to get it. If not, its ends become vertices
    /// all the same.
    pub(super) fn admits(&mut self, update: Update) -> Outcome<bool> {
        let changes = match update.op {
            _ if !self.header.last_wins || update.u == update.v => true,
            Op::Insert => self.present.insert(update.edge()),
            Op::Delete => self.present.remove(&update.edge()),
        };
        if !changes {
            self.monitor.feed(&[update.u, update.v].map(|end| Update::insert(end, end)))?;
        }
        Ok(changes)
    }

    /// Takes one update, and counts it unless it is refused.
    pub(super) fn take(&mut self, update: Update) -> Outcome<()> {
        if self.admits(update)? {
            self.monitor.feed(&[update])?;
        }
        self.header.updates += 1;
        self.header.note(&[update]);
        Ok(())
    }

    /// Makes the monitor count the first so many labels, even those that no update has named. Where
    /// ids have gaps, there are none such.
    pub(super) fn declare(&mut self, vertices: u32, labels: &Labels) -> Outcome<()> {
        if labels.has_gaps() { Ok(()) } else { self.monitor.declare_vertices(vertices) }
    }

    /// Whether a number that `labels` gave is a vertex, and no gap between ids.
    pub(super) fn contains(&self, vertex: Vertex, labels: &Labels) -> bool {
        !labels.has_gaps() || self.monitor.contains(vertex)
    }

    /// `vertices` is the number of labels that the updates so far have reached.
    pub(super) fn stats(&self, vertices: u32, labels: &Labels) -> Stats {
        let mut stats = self.monitor.stats();
        if !labels.has_gaps() {
            stats.vertices = vertices.into();
        }
        stats.updates = self.header.updates;
        stats.state_bytes += (self.present.len() * size_of::<Edge>()) as u64;
        stats
    }

    /// Writes to the unbuffered `out`.
    pub(super) fn write(&mut self, labels: &Labels, out: &mut dyn Write) -> Written {
        let Stats { vertices, sketched_vertices, state_bytes, .. } =
            self.stats(labels.len(), labels);
        let header = WatchHeader { vertices, sketched_vertices, state_bytes, ..self.header };
        let mut attachment = header.start();
        labels.write(&mut attachment);
        let mut present: Vec<_> = self.present.iter().map(|edge| [edge.u, edge.v]).collect();
        present.sort_unstable();
        present.write(&mut attachment);
        drop(present);
        let mut out = BufWriter::new(out);
        self.monitor.save(&mut out, &attachment).map_err(|error| match error {
            sketches::Error::Io(error) => Stopped::Io(error),
            error => Stopped::Other(error.explain_unlabelled()),
        })?;
        Ok(out.flush()?)
    }
}

impl Earlier {
    pub(super) fn read(input: &mut dyn Read) -> Result<Self> {
        let explain = |error: sketches::Error| error.explain_unlabelled();
        let saved = sketches::saved::Reader::open(input).map_err(explain)?;
        let Some((header, rest)) = WatchHeader::split(&saved.header().attachment)? else {
            return Err(Error::input(
                "it is not a watch's checkpoint; to start from a saved sketch, give it as an input",
            ));
        };
        let (labels, present): (Labels, Vec<[u32; 2]>) = Wire::from_bytes(rest).map_err(damaged)?;
        let present = present.into_iter().map(|[u, v]| Edge::new(u, v)).collect();
        let monitor = Monitor::load(saved).map_err(explain)?;
        Ok(Self { state: State { monitor, header, present }, labels })
    }
}
