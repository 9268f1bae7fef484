//! Highest-label push-relabel, with gaps and global relabelling (Cherkassky and Goldberg, *On
//! Implementing the Push-Relabel Method for the Maximum Flow Problem*).
//!
//! On a long, thin network with real capacities, augmenting paths number in the thousands and each
//! runs its whole length. A preflow crosses it as one wave.

use graphsketch_model::Vertex;

use super::network::Network;
use crate::Adjacency;

/// The height of a vertex that is in the sink or cannot reach a drain.
const CUT_OFF: u32 = u32::MAX;
/// The end of a list.
const NONE: Vertex = u32::MAX;

/// The largest set whose total balance exceeds the capacity of its cut by the most, or `None` if no
/// set's does: that is, if every surplus can flow to the vertices with a deficit.
pub(crate) fn bottleneck(mut balances: Vec<f64>, graph: Adjacency) -> Option<Vec<bool>> {
    let mut network = Network::new(graph, f64::INFINITY);
    for (balance, drain) in balances.iter_mut().zip(&mut network.drains) {
        (*balance, *drain) = (balance.max(0.0), (-*balance).max(0.0));
    }
    let mut preflow = Preflow::new(&mut network, balances, &|_| false);
    preflow.settle();
    preflow.excess.iter().any(|&excess| excess > 0.0).then(|| {
        preflow.measure_heights();
        preflow.heights.iter().map(|&height| height == CUT_OFF).collect()
    })
}

pub(super) struct Preflow<'a> {
    network: &'a mut Network,
    in_sink: &'a dyn Fn(Vertex) -> bool,
    /// While excess is being returned, the vertex that takes all of it in place of the drains.
    source: Option<Vertex>,
    excess: Vec<f64>,
    /// At most each vertex's distance from a drain.
    heights: Vec<u32>,
    /// Every vertex with a height, but the one being discharged, is in one list of its layer.
    layers: Vec<Layer>,
    links: Vec<Link>,
    /// No layer from this one up has an active vertex.
    top: usize,
    /// The arcs read in raising vertices since the heights were exact.
    work: usize,
}

/// The first vertices of the two lists of one height: those with excess, and those without.
#[derive(Clone, Copy)]
struct Layer {
    active: Vertex,
    idle: Vertex,
}

/// A vertex's neighbours in its list. Only an idle vertex needs to know the previous one.
#[derive(Clone, Copy, Default)]
struct Link {
    previous: Vertex,
    next: Vertex,
}

impl<'a> Preflow<'a> {
    pub(super) fn new(
        network: &'a mut Network,
        excess: Vec<f64>,
        in_sink: &'a dyn Fn(Vertex) -> bool,
    ) -> Self {
        let n = excess.len();
        let (heights, links) = (vec![CUT_OFF; n], vec![Link::default(); n]);
        let layers = Vec::with_capacity(n);
        Self { network, in_sink, source: None, excess, heights, layers, links, top: 0, work: 0 }
    }

    /// Moves excess until all that is left is cut off, and returns how much drained.
    pub(super) fn settle(&mut self) -> f64 {
        let mut drained = 0.0;
        self.measure_heights();
        while self.top > 0 {
            match self.layers[self.top - 1].active {
                NONE => self.top -= 1,
                u => {
                    self.layers[self.top - 1].active = self.links[u as usize].next;
                    drained += self.discharge(u);
                }
            }
            if self.work > self.network.arcs() + self.heights.len() {
                self.measure_heights();
            }
        }
        drained
    }

    /// Moves the excess that is left back to where it came from.
    pub(super) fn return_to(&mut self, source: Vertex) {
        self.source = Some(source);
        self.settle();
    }

    fn drain(&self, v: Vertex) -> f64 {
        match self.source {
            None => self.network.drains[v as usize],
            Some(source) if source == v => f64::INFINITY,
            Some(_) => 0.0,
        }
    }

    /// A breadth-first search from the drains, with the layers as its queue.
    fn measure_heights(&mut self) {
        self.heights.fill(CUT_OFF);
        self.layers.clear();
        (self.top, self.work) = (0, 0);
        for v in 0..self.heights.len() as Vertex {
            if self.drain(v) > 0.0 && !(self.in_sink)(v) {
                self.place(v, 0);
            }
        }
        let mut height = 0;
        while let Some(&Layer { active, idle }) = self.layers.get(height as usize) {
            height += 1;
            for mut v in [active, idle] {
                while v != NONE {
                    for arc in self.network.row(v) {
                        let head = self.network.head(arc);
                        if self.heights[head as usize] == CUT_OFF
                            && self.network.room(self.network.twin(arc)) > 0.0
                            && !(self.in_sink)(head)
                        {
                            self.place(head, height);
                        }
                    }
                    v = self.links[v as usize].next;
                }
            }
        }
    }

    /// Gives `v` a height, which is at most one above the highest.
    fn place(&mut self, v: Vertex, height: u32) {
        self.heights[v as usize] = height;
        self.network.cursors[v as usize] = 0;
        if height as usize == self.layers.len() {
            self.layers.push(Layer { active: NONE, idle: NONE });
        }
        self.enlist(v);
    }

    /// Puts `v` first in the list that its height and excess call for.
    fn enlist(&mut self, v: Vertex) {
        let height = self.heights[v as usize] as usize;
        if self.excess[v as usize] > 0.0 {
            self.links[v as usize].next = std::mem::replace(&mut self.layers[height].active, v);
            self.top = self.top.max(height + 1);
        } else {
            let next = std::mem::replace(&mut self.layers[height].idle, v);
            self.links[v as usize] = Link { previous: NONE, next };
            if next != NONE {
                self.links[next as usize].previous = v;
            }
        }
    }

    /// Moves `v`, which has just been given excess, from the idle list to the active one.
    fn activate(&mut self, v: Vertex) {
        let Link { previous, next } = self.links[v as usize];
        match previous {
            NONE => self.layers[self.heights[v as usize] as usize].idle = next,
            _ => self.links[previous as usize].next = next,
        }
        if next != NONE {
            self.links[next as usize].previous = previous;
        }
        self.enlist(v);
    }

    /// Passes `u`'s excess down its drain and to lower neighbours, raises `u` if some is left, and
    /// returns how much drained.
    fn discharge(&mut self, u: Vertex) -> f64 {
        let (height, mut excess) = (self.heights[u as usize], self.excess[u as usize]);
        let drained = excess.min(self.drain(u));
        if self.source.is_none() {
            self.network.drains[u as usize] -= drained;
        }
        excess -= drained;
        for arc in self.network.untried(u) {
            if excess == 0.0 {
                break;
            }
            let (head, room) = (self.network.head(arc), self.network.room(arc));
            if room > 0.0 && self.heights[head as usize] < height {
                let flow = excess.min(room);
                self.network.point(u, arc);
                self.network.carry(arc, flow);
                excess -= flow;
                let was_idle = self.excess[head as usize] == 0.0;
                self.excess[head as usize] += flow;
                if was_idle {
                    self.activate(head);
                }
            }
        }
        self.excess[u as usize] = excess;
        if excess > 0.0 {
            self.raise(u)
        } else {
            self.enlist(u)
        }
        drained
    }

    fn raise(&mut self, u: Vertex) {
        let height = std::mem::replace(&mut self.heights[u as usize], CUT_OFF) as usize;
        if let Layer { active: NONE, idle: NONE } = self.layers[height] {
            // Nothing above an empty layer can reach a drain. None of it is active, as `u` was
            // the highest that is.
            for Layer { idle: mut v, .. } in self.layers.drain(height..) {
                while v != NONE {
                    self.heights[v as usize] = CUT_OFF;
                    v = self.links[v as usize].next;
                }
            }
            self.top = height;
            return;
        }
        let (network, row) = (&*self.network, self.network.row(u));
        self.work += row.len();
        let open = row.filter(|&arc| network.room(arc) > 0.0);
        let lowest = open.map(|arc| self.heights[network.head(arc) as usize]).min();
        if let Some(lowest) = lowest.filter(|&lowest| lowest != CUT_OFF) {
            self.place(u, lowest + 1);
        }
    }
}
