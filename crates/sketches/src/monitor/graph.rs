//! The monitor itself: how it takes updates and answers queries.

use std::fmt;

use graphsketch_model::{Edge, Feed, Guarantee, Op, ParameterError, Stats, Update, Vertex};

use super::forest::{Forest, MAX_SLOTS};
use super::search::Searcher;
use super::slots::{Slot, Slots};
use super::spares::Spares;
use crate::{Error, Settings, Subgraph};

/// A graph that answers connectivity queries between updates. See the [module](super).
pub struct Monitor {
    pub(super) settings: Settings,
    pub(super) slots: Slots,
    pub(super) forest: Forest,
    pub(super) spares: Spares,
    pub(super) searcher: Searcher,
    pub(super) updates: u64,
}

impl Monitor {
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
    pub(super) fn trees(&self) -> usize {
        self.forest.trees() + self.slots.unnamed()
    }

    #[inline]
    pub(super) fn slots_of(&mut self, update: Update) -> Result<Edge, Error> {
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

    pub(super) fn slot(&mut self, vertex: Vertex) -> Slot {
        self.slots.get(vertex).unwrap_or_else(|| {
            self.forest.push();
            self.spares.push(vertex);
            self.slots.add(vertex)
        })
    }

    /// The edge between the vertices of two slots.
    pub(super) fn by_ids(&self, edge: Edge) -> Edge {
        Edge::new(self.slots.vertex(edge.u), self.slots.vertex(edge.v))
    }
}

pub(super) fn negative(edge: Edge) -> Error {
    Error::NegativeEdge { ends: vec![edge.u, edge.v] }
}

impl Feed for Monitor {
    type Update = Update;
    type Error = Error;

    fn feed(&mut self, updates: &[Update]) -> Result<(), Error> {
        /// An entry's place is fetched so many updates early, and its inbox twice as early.
        const AHEAD: usize = 6;
        for (index, &update) in updates.iter().enumerate() {
            if let Some(later) = updates.get(index + 2 * AHEAD) {
                let slots =
                    |it: &Update| [it.u, it.v].map(|end| self.slots.get(end)).into_iter().flatten();
                slots(later).for_each(|slot| self.spares.prefetch_inbox(slot));
                slots(&updates[index + AHEAD]).for_each(|slot| self.spares.prefetch_entry(slot));
            }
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
