//! Flows by augmenting paths, kept from one source to the next.

mod preflow;

use std::ops::Range;

use graphsketch_model::{Vertex, WeightedEdge};

pub(crate) use self::preflow::bottleneck;
use super::ROUNDING;
use crate::adjacency::row_offsets;

const UNSEEN: u32 = u32::MAX;
const IN_SINK: u32 = u32::MAX - 1;

/// A push that has read the network this many times over turns to a preflow, which
/// costs about as much.
const SEARCH_PASSES: usize = 6;

/// A preflow starts with at most this multiple of what has been sent, which keeps its rounding
/// errors on the scale of the answer.
const FLOOD_GROWTH: f64 = 16.0;

#[derive(Clone, Copy, Debug, Default)]
struct Arc {
    head: Vertex,
    /// The place of the opposite arc within the head's row.
    twin: u32,
    /// The capacity that is left.
    room: f64,
}

/// The residual network of a flow into a set of vertices, the sink.
///
/// Flow is found by Dinic's method, with searches that stop early, so that a push costs about as
/// much as the neighbourhood that its flow passes through. Where that takes too many searches, a
/// preflow does the bulk of the work.
#[derive(Clone, Debug)]
pub(super) struct Residual {
    offsets: Vec<usize>,
    arcs: Vec<Arc>,
    /// The room on each vertex's arcs into the sink, which are not otherwise used.
    drains: Vec<f64>,
    /// Distance from the source in the last search, or one of the two marks.
    levels: Vec<u32>,
    /// The vertices that the last search reached, nearest first.
    reached: Vec<Vertex>,
    /// The first arc of each reached vertex that may still lead to a drain.
    cursors: Vec<usize>,
    /// The arcs from the source to the vertex at hand.
    path: Vec<usize>,
    /// The arcs that this push has read since it began, or since its last preflow.
    work: usize,
}

impl Residual {
    /// No flow and an empty sink.
    pub(super) fn new(n: usize, edges: impl Iterator<Item = WeightedEdge> + Clone) -> Self {
        let offsets = row_offsets(n, edges.clone());
        let mut arcs = vec![Arc::default(); offsets[n]];
        let mut cursors = offsets.clone();
        edges.for_each(|WeightedEdge { u, v, weight: room }| {
            let (from_u, from_v) = (cursors[u as usize], cursors[v as usize]);
            arcs[from_u] = Arc { head: v, twin: (from_v - offsets[v as usize]) as u32, room };
            arcs[from_v] = Arc { head: u, twin: (from_u - offsets[u as usize]) as u32, room };
            cursors[u as usize] += 1;
            cursors[v as usize] += 1;
        });
        let (drains, levels) = (vec![0.0; n], vec![UNSEEN; n]);
        Self {
            offsets,
            arcs,
            drains,
            levels,
            reached: Vec::new(),
            cursors,
            path: Vec::new(),
            work: 0,
        }
    }

    /// Returns to the state of `other`, a copy of the same network, without allocating.
    pub(super) fn restore(&mut self, other: &Self) {
        self.arcs.clone_from(&other.arcs);
        self.drains.clone_from(&other.drains);
        self.levels.clone_from(&other.levels);
        self.reached.clone_from(&other.reached);
    }

    pub(super) fn vertices(&self) -> usize {
        self.levels.len()
    }

    fn row(&self, v: Vertex) -> Range<usize> {
        self.offsets[v as usize]..self.offsets[v as usize + 1]
    }

    /// The head and the room of each arc out of `v`.
    pub(super) fn arcs(&self, v: Vertex) -> impl Iterator<Item = (Vertex, f64)> {
        self.arcs[self.row(v)].iter().map(|arc| (arc.head, arc.room))
    }

    fn twin(&self, arc: Arc) -> usize {
        self.offsets[arc.head as usize] + arc.twin as usize
    }

    fn carry(&mut self, arc: usize, flow: f64) {
        let twin = self.twin(self.arcs[arc]);
        self.arcs[arc].room -= flow;
        self.arcs[twin].room += flow;
    }

    pub(super) fn in_sink(&self, v: Vertex) -> bool {
        self.levels[v as usize] == IN_SINK
    }

    /// How much `v` can send straight into the sink.
    pub(super) fn drain(&self, v: Vertex) -> f64 {
        self.drains[v as usize]
    }

    /// After a push that fell short, the source's side of a minimum cut.
    pub(super) fn reached(&self) -> &[Vertex] {
        &self.reached
    }

    /// Adds `v` to the sink. Flow that it sent becomes a circulation, and stays.
    pub(super) fn absorb(&mut self, v: Vertex) {
        self.forget_search();
        self.levels[v as usize] = IN_SINK;
        for arc in self.row(v) {
            let arc = self.arcs[arc];
            if !self.in_sink(arc.head) {
                self.drains[arc.head as usize] += self.arcs[self.twin(arc)].room;
            }
        }
    }

    /// Sends `amount` from `source` into the sink. If the network cannot carry that much, sends
    /// what it can and returns how much that was.
    pub(super) fn push(&mut self, source: Vertex, amount: f64) -> Option<f64> {
        let mut sent = self.drains[source as usize].min(amount);
        self.drains[source as usize] -= sent;
        self.work = 0;
        while sent < amount * (1.0 - ROUNDING) {
            if !self.search(source) {
                return Some(sent);
            }
            sent = self.block(source, sent, amount);
            if self.is_slow() && sent < amount {
                sent += self.flood(source, (amount - sent).min(FLOOD_GROWTH * sent));
                self.work = 0;
            }
        }
        None
    }

    fn is_slow(&self) -> bool {
        self.work > SEARCH_PASSES * self.arcs.len()
    }

    fn forget_search(&mut self) {
        self.reached.drain(..).for_each(|v| self.levels[v as usize] = UNSEEN);
    }

    /// Labels vertices by distance from `source`, and says whether one of them has a drain.
    ///
    /// Having met one, it goes on to the end of that level, but only until this push's work
    /// has doubled: a wide level is often far more than the push needs.
    fn search(&mut self, source: Vertex) -> bool {
        self.forget_search();
        self.reach(source, 0);
        let mut found: Option<(u32, usize)> = None;
        let mut next = 0;
        while let Some(&u) = self.reached.get(next) {
            let level = self.levels[u as usize] + 1;
            if found.is_some_and(|(last_level, most)| level > last_level || self.work > most) {
                break;
            }
            next += 1;
            self.cursors[u as usize] = self.offsets[u as usize];
            self.work += self.row(u).len();
            for arc in self.row(u) {
                let Arc { head, room, .. } = self.arcs[arc];
                if room > 0.0 && self.levels[head as usize] == UNSEEN {
                    self.reach(head, level);
                    if found.is_none() && self.drains[head as usize] > 0.0 {
                        found = Some((level, 2 * self.work));
                    }
                }
            }
        }
        found.is_some()
    }

    fn reach(&mut self, v: Vertex, level: u32) {
        self.levels[v as usize] = level;
        // A row that the search does not go on to read is closed to the blocking flow too.
        self.cursors[v as usize] = usize::MAX;
        self.reached.push(v);
    }

    /// Raises `sent` towards `amount` along paths that climb one level at each arc.
    fn block(&mut self, source: Vertex, mut sent: f64, amount: f64) -> f64 {
        self.path.clear();
        loop {
            let u = self.path.last().map_or(source, |&arc| self.arcs[arc].head);
            if self.drains[u as usize] > 0.0 {
                let wanted = amount - sent;
                let flow = self.augment(u, wanted);
                if flow == wanted {
                    return amount;
                }
                sent += flow;
                if self.is_slow() {
                    return sent;
                }
                continue;
            }
            let level = self.levels[u as usize] + 1;
            let onward = (self.cursors[u as usize]..self.row(u).end).find(|&arc| {
                let Arc { head, room, .. } = self.arcs[arc];
                room > 0.0 && self.levels[head as usize] == level
            });
            if let Some(arc) = onward {
                self.cursors[u as usize] = arc;
                self.path.push(arc);
            } else if self.path.pop().is_some() {
                self.levels[u as usize] = UNSEEN;
            } else {
                return sent;
            }
        }
    }

    /// Sends up to `wanted` along the path and down the drain of `end`, then cuts the path back to
    /// its first full arc. The narrowest room is subtracted from itself, so it ends exactly zero.
    fn augment(&mut self, end: Vertex, wanted: f64) -> f64 {
        let rooms = self.path.iter().map(|&arc| self.arcs[arc].room);
        let flow = rooms.fold(wanted.min(self.drains[end as usize]), f64::min);
        self.drains[end as usize] -= flow;
        self.work += self.path.len();
        (0..self.path.len()).for_each(|step| self.carry(self.path[step], flow));
        if let Some(full) = self.path.iter().position(|&arc| self.arcs[arc].room == 0.0) {
            self.path.truncate(full);
        }
        flow
    }
}
