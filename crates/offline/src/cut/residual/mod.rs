//! Flows by augmenting paths, kept from one source to the next.

mod network;
mod preflow;

use graphsketch_model::Vertex;

pub(super) use self::network::Network;
use self::preflow::Preflow;
pub(crate) use self::preflow::bottleneck;
use super::split::ROUNDING;

const UNSEEN: u32 = u32::MAX;

/// A push that has read the network this many times over turns to a preflow, which
/// costs about as much.
const SEARCH_PASSES: usize = 6;

/// A preflow starts with at most this multiple of what has been sent, which keeps its rounding
/// errors on the scale of the answer.
const FLOOD_GROWTH: f64 = 16.0;

/// The residual network of a flow into a set of vertices, the sink.
///
/// Flow is found by Dinic's method, with searches that stop early, so that a push costs about as
/// much as the neighbourhood that its flow passes through. Where that takes too many searches, a
/// preflow does the bulk of the work.
#[derive(Clone, Debug)]
pub(super) struct Residual {
    pub(super) network: Network,
    /// Distance from the source in the last search.
    levels: Vec<u32>,
    /// The vertices that the last search reached, nearest first.
    reached: Vec<Vertex>,
    /// The vertices from the source to the one at hand, each of which is left by its cursor's arc.
    path: Vec<Vertex>,
    /// The arcs that this push has read since it began, or since its last preflow.
    work: usize,
}

/// The level of a vertex in the sink, which no search enters.
const IN_SINK: u32 = u32::MAX - 1;

impl Residual {
    /// An empty sink.
    pub(super) fn new(network: Network) -> Self {
        let n = network.vertices();
        let (reached, path) = (Vec::with_capacity(n), Vec::with_capacity(n));
        Self { network, levels: vec![UNSEEN; n], reached, path, work: 0 }
    }

    /// Empties the sink.
    pub(super) fn clear_sink(&mut self) {
        self.reached.clear();
        self.levels.fill(UNSEEN);
        self.network.drains.fill(0.0);
    }

    pub(super) fn in_sink(&self, v: Vertex) -> bool {
        self.levels[v as usize] == IN_SINK
    }

    /// After a push that fell short, the source's side of a minimum cut.
    pub(super) fn reached(&self) -> &[Vertex] {
        &self.reached
    }

    /// Adds `v` to the sink. Flow that it sent becomes a circulation, and stays.
    pub(super) fn absorb(&mut self, v: Vertex) {
        self.forget_search();
        self.levels[v as usize] = IN_SINK;
        for arc in self.network.row(v) {
            let head = self.network.head(arc);
            if !self.in_sink(head) {
                self.network.drains[head as usize] += self.network.room(self.network.twin(arc));
            }
        }
    }

    /// Sends `amount` from `source` into the sink. If the network cannot carry that much, sends
    /// what it can and returns how much that was.
    pub(super) fn push(&mut self, source: Vertex, amount: f64) -> Option<f64> {
        let mut sent = self.network.drains[source as usize].min(amount);
        self.network.drains[source as usize] -= sent;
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

    /// Sends as much of `amount` as it can from `source` into the sink, and returns how much.
    fn flood(&mut self, source: Vertex, amount: f64) -> f64 {
        // The preflow takes over the memory of the searches.
        self.forget_search();
        (self.reached, self.path) = Default::default();
        let (n, levels) = (self.levels.len(), &self.levels);
        let in_sink = |v: Vertex| levels[v as usize] == IN_SINK;
        let mut excess = vec![0.0; n];
        excess[source as usize] = amount;
        let mut preflow = Preflow::new(&mut self.network, excess, &in_sink);
        let sent = preflow.settle();
        // What is stranded goes back, so that a flow remains.
        preflow.return_to(source);
        drop(preflow);
        (self.reached, self.path) = (Vec::with_capacity(n), Vec::with_capacity(n));
        sent
    }

    fn is_slow(&self) -> bool {
        self.work > SEARCH_PASSES * self.network.arcs()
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
            self.network.cursors[u as usize] = 0;
            let row = self.network.row(u);
            self.work += row.len();
            for arc in row {
                let head = self.network.head(arc);
                if self.levels[head as usize] == UNSEEN && self.network.room(arc) > 0.0 {
                    self.reach(head, level);
                    if found.is_none() && self.network.drains[head as usize] > 0.0 {
                        found = Some((level, 2 * self.work));
                    }
                }
            }
        }
        found.is_some()
    }

    #[inline]
    fn reach(&mut self, v: Vertex, level: u32) {
        self.levels[v as usize] = level;
        // A row that the search does not go on to read is closed to the blocking flow too.
        self.network.cursors[v as usize] = u32::MAX;
        self.reached.push(v);
    }

    /// Raises `sent` towards `amount` along paths that climb one level at each arc.
    fn block(&mut self, source: Vertex, mut sent: f64, amount: f64) -> f64 {
        self.path.clear();
        let mut u = source;
        loop {
            if self.network.drains[u as usize] > 0.0 {
                let wanted = amount - sent;
                let flow;
                (flow, u) = self.augment(u, wanted);
                if flow == wanted {
                    return amount;
                }
                sent += flow;
                if self.is_slow() {
                    return sent;
                }
                continue;
            }
            let (network, level) = (&mut self.network, self.levels[u as usize] + 1);
            let onward = network.untried(u).find(|&arc| {
                self.levels[network.head(arc) as usize] == level && network.room(arc) > 0.0
            });
            if let Some(arc) = onward {
                network.point(u, arc);
                self.path.push(u);
                u = network.head(arc);
            } else if let Some(before) = self.path.pop() {
                self.levels[u as usize] = UNSEEN;
                u = before;
            } else {
                return sent;
            }
        }
    }

    /// Sends up to `wanted` along the path and down the drain of `end`, then cuts the path back to
    /// its first full arc. Returns the flow, and where the path now ends. The narrowest room is
    /// subtracted from itself, so it ends exactly zero.
    fn augment(&mut self, end: Vertex, wanted: f64) -> (f64, Vertex) {
        let network = &mut self.network;
        let rooms = self.path.iter().map(|&u| network.room(network.untried(u).start));
        let flow = rooms.fold(wanted.min(network.drains[end as usize]), f64::min);
        network.drains[end as usize] -= flow;
        self.work += self.path.len();
        let mut full = None;
        for (step, &u) in self.path.iter().enumerate() {
            let arc = network.untried(u).start;
            network.carry(arc, flow);
            full = full.or((network.room(arc) == 0.0).then_some((step, u)));
        }
        let (length, end) = full.unwrap_or((self.path.len(), end));
        self.path.truncate(length);
        (flow, end)
    }
}

#[cfg(test)]
mod tests {
    use graphsketch_model::WeightedEdge;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::Adjacency;

    /// Whole capacities keep the sums exact.
    #[test]
    fn a_flood_sends_what_augmenting_paths_do_and_leaves_a_flow() {
        for seed in 0..2000 {
            let mut rng = rand_pcg::Pcg64::seed_from_u64(seed);
            let n = rng.random_range(3..30);
            let edge = |_| {
                let u = rng.random_range(0..n);
                WeightedEdge::new(
                    u,
                    (u + rng.random_range(1..3)) % n,
                    rng.random_range(1..4).into(),
                )
            };
            let edges: Vec<_> = (0..3 * n).map(edge).collect();
            let graph = Adjacency::weighted(n as usize, &edges);
            let mut network = Residual::new(Network::new(graph, f64::INFINITY));
            network.absorb(0);
            let room = |Residual { network, .. }: &Residual, v| {
                let arcs = network.row(v).filter(|&arc| network.head(arc) != 0);
                network.drains[v as usize] + arcs.map(|arc| network.room(arc)).sum::<f64>()
            };
            let (before, source, amount) =
                (network.clone(), n / 2, f64::from(rng.random_range(1..12)));
            let sent = network.flood(source, amount);
            assert_eq!(sent, before.clone().push(source, amount).unwrap_or(amount));
            for v in 1..n {
                let outflow = room(&before, v) - room(&network, v);
                assert_eq!(outflow, if v == source { sent } else { 0.0 });
            }
        }
    }
}
