use std::ops::Range;

use graphsketch_model::Vertex;

use crate::Adjacency;
use crate::weights::Weights;

/// Whole capacities below this stay exact in four bytes, even with their twin's added.
const MAX_NARROW_CAPACITY: f64 = (1 << 23) as f64;

/// A graph with the capacity that a flow leaves on each arc.
///
/// It takes over the graph's own rows and adds eight bytes an arc, if the capacities are counts.
#[derive(Clone, Debug)]
pub(in crate::cut) struct Network {
    /// Its rows are sorted. If `lent`, its weights have become the rooms.
    graph: Adjacency,
    lent: bool,
    /// The place of each arc's opposite within its head's row.
    twins: Vec<u32>,
    /// The capacity that is left.
    rooms: Weights,
    /// The room on each vertex's arcs into the sink, which are not otherwise used.
    pub(in crate::cut) drains: Vec<f64>,
    /// The place in each row of the first arc that may still be of use.
    pub(super) cursors: Vec<u32>,
}

impl Network {
    /// No flow, and each edge's weight up to `cap` as its capacity either way.
    pub(in crate::cut) fn new(mut graph: Adjacency, cap: f64) -> Self {
        graph.sort_rows();
        let (n, arcs) = (graph.vertices(), 2 * graph.edges());
        let is_count = |weight: f64| weight.fract() == 0.0 && weight < MAX_NARROW_CAPACITY;
        let counts = cap.fract() == 0.0 || cap >= f64::MAX;
        let counts = counts && (0..arcs).all(|arc| is_count(graph.weights.get(arc).min(cap)));
        let mut rooms = Weights::zeros(arcs, counts);
        (0..arcs).for_each(|arc| rooms.set(arc, graph.weights.get(arc).min(cap)));
        // Flows of whole numbers are exact, so the rooms can give the weights back.
        let lent = counts && !matches!(graph.weights, Weights::Equal(_));
        if lent {
            graph.weights = Weights::Equal(0.0);
        }
        // The rows are sorted, so each meets its vertex's neighbours in the order of this loop.
        let (mut twins, mut cursors) = (Vec::with_capacity(arcs), vec![0u32; n]);
        for &head in &graph.heads {
            twins.push(cursors[head as usize]);
            cursors[head as usize] += 1;
        }
        Self { graph, lent, twins, rooms, drains: vec![0.0; n], cursors }
    }

    /// Takes all flow away again, from a network that has no cap.
    pub(in crate::cut) fn reset(&mut self) {
        if self.lent {
            for arc in 0..self.arcs() {
                let twin = self.twin(arc);
                let capacity = (self.room(arc) + self.room(twin)) / 2.0;
                [arc, twin].into_iter().for_each(|arc| self.rooms.set(arc, capacity));
            }
        } else {
            // Copying the weights, rather than undoing the flow, leaves no rounding behind.
            (0..self.arcs()).for_each(|arc| self.rooms.set(arc, self.graph.weights.get(arc)));
        }
    }

    /// The graph, in which weights above the cap may have been lowered to it.
    pub(in crate::cut) fn into_graph(mut self) -> Adjacency {
        if self.lent {
            self.reset();
            self.graph.weights = self.rooms;
        }
        self.graph
    }

    pub(in crate::cut) fn vertices(&self) -> usize {
        self.graph.vertices()
    }

    pub(super) fn arcs(&self) -> usize {
        self.twins.len()
    }

    pub(in crate::cut) fn neighbours(&self, v: Vertex) -> &[Vertex] {
        self.graph.neighbours(v)
    }

    /// The head and the capacity of each arc out of `v`, in a network that has no cap.
    pub(in crate::cut) fn capacities(&self, v: Vertex) -> impl Iterator<Item = (Vertex, f64)> {
        self.row(v).map(|arc| match self.lent {
            true => (self.head(arc), (self.room(arc) + self.room(self.twin(arc))) / 2.0),
            false => (self.head(arc), self.graph.weights.get(arc)),
        })
    }

    #[inline(always)]
    pub(super) fn row(&self, v: Vertex) -> Range<usize> {
        self.graph.offsets[v as usize]..self.graph.offsets[v as usize + 1]
    }

    /// The arcs out of `v` from its cursor on.
    #[inline(always)]
    pub(super) fn untried(&self, v: Vertex) -> Range<usize> {
        let row = self.row(v);
        row.start.saturating_add(self.cursors[v as usize] as usize)..row.end
    }

    /// Moves the cursor of `v` to one of its arcs.
    #[inline(always)]
    pub(super) fn point(&mut self, v: Vertex, arc: usize) {
        self.cursors[v as usize] = (arc - self.graph.offsets[v as usize]) as u32;
    }

    #[inline(always)]
    pub(super) fn head(&self, arc: usize) -> Vertex {
        self.graph.heads[arc]
    }

    #[inline(always)]
    pub(super) fn room(&self, arc: usize) -> f64 {
        self.rooms.get(arc)
    }

    #[inline(always)]
    pub(super) fn twin(&self, arc: usize) -> usize {
        self.graph.offsets[self.head(arc) as usize] + self.twins[arc] as usize
    }

    #[inline(always)]
    pub(super) fn carry(&mut self, arc: usize, flow: f64) {
        let twin = self.twin(arc);
        self.rooms.set(arc, self.room(arc) - flow);
        self.rooms.set(twin, self.room(twin) + flow);
    }
}
