//! Connectivity while the stream is still running: are two vertices connected now, and how many
//! components are there?
//!
//! **Guarantee.** An answer is exact or verified, or the query is [`Error::Undecided`] and the
//! monitor stays usable. Every query reads the same cells, so the chance of that is measured, not
//! proved. A stream that keeps deleting the edges of [`Monitor::forest`] uses up the edges that
//! can be decoded, and makes queries undecided, but not wrong.
//!
//! **Cost.** The states of [`Connectivity`](crate::Connectivity), about 270 bytes a vertex, and up
//! to 1 KiB of buffer at a busy one. A query takes O(log n) time if no forest edge was deleted.
//! Otherwise it searches the smaller side of each cut for an edge out, and as a rule finds one
//! within a few vertices. A search that has to go far leaves sums behind, about a third of the
//! states' size, so that later ones take O(log n) time too, besides the updates since.
//!
//! **Method.** A spanning forest is kept as Euler tours, and only the other edges enter the states.
//! An insertion joins two trees at once, and a deletion marks its forest edge. A query cuts the
//! marked edges and looks for replacements: in the lists near the cut, and then in the sum of a
//! side's sketches (Ahn, Guha and McGregor, *Analyzing Graph Structure via Linear Measurements*).
//! A checksum over each tour shows when a large side has no edge out, without reading it.
//!
//! [`Monitor::apply`] reports splits and joins. [`Monitor::save`] and [`Monitor::load`] carry a
//! monitor over a restart, and [`Monitor::from_sketch`] starts one from a sketch.
//!
//! ```
//! use graphsketch_sketches::monitor::Monitor;
//! use graphsketch_sketches::model::Feed;
//!
//! let mut graph = Monitor::builder().seed(7).build()?;
//! graph.feed_from([(0, 1), (1, 2), (2, 0)])?;
//! graph.delete(0, 1)?;
//! assert!(graph.connected(0, 1)?);
//! graph.delete(1, 2)?;
//! assert!(!graph.connected(0, 1)?);
//! assert_eq!(graph.component_count()?, 2);
//! # Ok::<(), graphsketch_sketches::Error>(())
//! ```

mod builder;
mod capability;
mod change;
mod checksum;
mod forest;
#[cfg(test)]
mod growth;
mod marks;
mod repair;
mod saved;
mod search;
mod slots;
mod spares;
mod sums;
mod treap;
mod word_map;

use std::fmt;

pub use builder::MonitorBuilder;
pub use change::{Change, ChangeKind};
use forest::{Forest, MAX_SLOTS};
use graphsketch_model::{Edge, Feed, Guarantee, Op, ParameterError, Stats, Update, Vertex};
use search::Searcher;
use slots::{Slot, Slots};
use spares::Spares;

use crate::{Error, Settings, Subgraph};

/// A graph that answers connectivity queries between updates. See the [module](self).
pub struct Monitor {
    settings: Settings,
    slots: Slots,
    forest: Forest,
    spares: Spares,
    searcher: Searcher,
    updates: u64,
}

impl Monitor {
    /// Starts configuring a monitor.
    pub fn builder() -> MonitorBuilder {
        MonitorBuilder::new()
    }

    /// What the monitor was built with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Declares that the integers below `count` are vertices, even if no update names them.
    ///
    /// # Errors
    ///
    /// If that is more than the monitor may have.
    pub fn declare_vertices(&mut self, count: u32) -> Result<(), Error> {
        let limit = self.settings.vertex_limit;
        self.slots.declare(ParameterError::check_range("the number of vertices", count, 0, limit)?);
        Ok(())
    }

    /// Adds a copy of the edge between `u` and `v`.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, or more than 2³⁰ have been named.
    pub fn insert(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::insert(u, v)])
    }

    /// Takes away a copy that was inserted earlier.
    ///
    /// # Errors
    ///
    /// If a vertex is out of range, or the forest shows that there is no such edge. Any other
    /// deletion of an absent edge is taken, and reported by a query that it stands in the way of.
    pub fn delete(&mut self, u: Vertex, v: Vertex) -> Result<(), Error> {
        self.feed(&[Update::delete(u, v)])
    }

    /// Whether a path joins `u` and `v` now. Any integer is connected to itself.
    ///
    /// # Errors
    ///
    /// If a repair is undecided or meets an impossible count. Later updates may resolve either.
    pub fn connected(&mut self, u: Vertex, v: Vertex) -> Result<bool, Error> {
        let pair = self.slots.get(u).zip(self.slots.get(v)).map(|(u, v)| Edge::new(u, v));
        // A repair never joins trees, so a "no" needs none.
        match pair {
            Some(pair) if u != v && self.forest.joins(pair) => {
                self.repair().map(|()| self.forest.joins(pair))
            }
            _ => Ok(u == v),
        }
    }

    /// The number of components now.
    ///
    /// # Errors
    ///
    /// As [`connected`](Self::connected).
    pub fn component_count(&mut self) -> Result<usize, Error> {
        self.repair()?;
        Ok(self.trees())
    }

    /// A spanning forest of the graph as it is now.
    ///
    /// # Errors
    ///
    /// As [`connected`](Self::connected).
    pub fn forest(&mut self) -> Result<Subgraph<Edge>, Error> {
        self.repair()?;
        let mut edges: Vec<_> = self.forest.edges().map(|edge| self.by_ids(edge)).collect();
        edges.sort_unstable();
        Ok(Subgraph::new(edges, self.guarantee()))
    }

    /// How far the answers so far can be trusted: they are exact until a repair relies on a sketch
    /// or a checksum.
    pub fn guarantee(&self) -> Guarantee {
        if self.searcher.hashed { Guarantee::Verified } else { Guarantee::Exact }
    }

    /// What the monitor has read and holds, in constant time.
    pub fn stats(&self) -> Stats {
        let vertices = self.slots.len() + self.slots.unnamed();
        let bytes =
            self.slots.bytes() + self.forest.bytes() + self.spares.bytes() + self.searcher.bytes();
        Stats::new(vertices as u64, self.updates, bytes as u64)
            .with_sketched_vertices(self.spares.sketched() as u64)
    }

    /// Whether `vertex` was named by an update, or declared.
    pub fn contains(&self, vertex: Vertex) -> bool {
        vertex < self.slots.declared() || self.slots.get(vertex).is_some()
    }

    /// The number of components, if the forest has no broken link.
    fn trees(&self) -> usize {
        self.forest.trees() + self.slots.unnamed()
    }

    #[inline]
    fn slots_of(&mut self, update: Update) -> Result<Edge, Error> {
        match (self.slots.get(update.u), self.slots.get(update.v)) {
            (Some(u), Some(v)) => Ok(Edge::new(u, v)),
            _ => self.name(update),
        }
    }

    #[inline]
    fn take(&mut self, update: Update) -> Result<(), Error> {
        let edge = self.slots_of(update)?;
        match update.op {
            _ if edge.u == edge.v => {}
            Op::Insert if !self.forest.joins(edge) => _ = self.forest.link(edge),
            Op::Delete if self.forest.break_link(edge) => {}
            // If it were taken, its insertion would later join two trees that nothing joins.
            Op::Delete if !self.forest.joins(edge) => return Err(negative(update.edge())),
            op => self.spares.update(edge, op, &mut self.forest),
        }
        Ok(())
    }

    /// Gives slots to an update's ends, unless it is to be refused.
    fn name(&mut self, update: Update) -> Result<Edge, Error> {
        let (edge, limit) = (update.edge(), self.settings.vertex_limit);
        if edge.v >= limit {
            return Err(Error::VertexOutOfRange { vertex: edge.v, limit });
        }
        if update.op == Op::Delete && edge.u != edge.v {
            return Err(negative(edge));
        }
        let named = self.slots.len() as u32;
        ParameterError::check_range("the number of named vertices", named, 0, MAX_SLOTS - 1)?;
        Ok(Edge::new(self.slot(update.u), self.slot(update.v)))
    }

    fn slot(&mut self, vertex: Vertex) -> Slot {
        self.slots.get(vertex).unwrap_or_else(|| {
            self.forest.push();
            self.spares.push(vertex);
            self.slots.add(vertex)
        })
    }

    /// The edge between the vertices of two slots.
    fn by_ids(&self, edge: Edge) -> Edge {
        Edge::new(self.slots.vertex(edge.u), self.slots.vertex(edge.v))
    }
}

fn negative(edge: Edge) -> Error {
    Error::NegativeEdge { ends: vec![edge.u, edge.v] }
}

impl Feed for Monitor {
    type Update = Update;
    type Error = Error;

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        for &update in updates {
            self.take(update)?;
            self.updates += 1;
        }
        Ok(())
    }

    fn updates(&self) -> u64 {
        self.updates
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Monitor");
        fields.field("settings", &self.settings).field("updates", &self.updates);
        fields.finish_non_exhaustive()
    }
}
