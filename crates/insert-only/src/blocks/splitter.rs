//! Splits a graph's vertices into the maximal sets that no cut below k separates.
//!
//! Within a group of candidates, a *core* of inseparable vertices grows one vertex at a time. A
//! vertex either joins it, or a cut between them splits the group in two. The vertices come in a
//! scrambled order, which spreads the core over the graph and so keeps the searches for it short.
//! Where the cut is small enough, the group that it splits off moves to a [`Part`] of its own.

use graphsketch_model::{Edge, Seed, Vertex};
use graphsketch_offline::Adjacency;

use super::network::{End, Network, Node};
use super::part::{Part, Removal, Side};

/// Where vertices are cut, each is two nodes, joined by an arc of capacity 1.
fn entry(vertex: Vertex) -> Node {
    2 * vertex
}

fn exit(vertex: Vertex) -> Node {
    2 * vertex + 1
}

/// The maximal inseparable sets: of two or more under [`Removal::Edges`], else of k or more. The
/// graph must be connected, and stay so after any one removal.
pub(super) fn inseparable_sets(
    n: usize,
    mut edges: Vec<Edge>,
    removal: Removal,
    k: u32,
) -> Vec<Vec<Vertex>> {
    edges.retain(|edge| edge.u != edge.v);
    let (mut parts, mut sets) = (vec![Part::whole(n, edges)], Vec::new());
    while let Some(Part { vertices, edges, group, names }) = parts.pop() {
        let mut splitter = Splitter::new(vertices, edges, removal, k);
        splitter.settle(group);
        while let Some(Group { members, inside }) = splitter.groups.pop() {
            match inside.and_then(|inside| Side::new(&splitter.graph, inside, removal)) {
                Some(side) => {
                    let pair = side.cut.filter(|cut| cut.iter().all(|end| members.contains(end)));
                    let separable = pair.is_some_and(|[u, v]| splitter.cut_between(u, v).is_some());
                    parts.push(side.into_part(&members, &names, separable));
                }
                None => splitter.settle(members),
            }
        }
        for mut set in splitter.sets {
            set.iter_mut().for_each(|member| *member = names[*member as usize]);
            sets.push(set);
        }
    }
    sets
}

/// Candidates that have been split off.
struct Group {
    members: Vec<Vertex>,
    /// Every vertex on their side of the cut, if a search found it.
    inside: Option<Vec<Vertex>>,
}

struct Splitter {
    graph: Adjacency,
    network: Network,
    removal: Removal,
    k: u32,
    /// Each set that is yet to be found lies within one of these.
    groups: Vec<Group>,
    /// Whether each vertex is still in the group that is being settled.
    candidate: Vec<bool>,
    /// How many are.
    candidates: usize,
    /// The first of `sets` that each vertex is in.
    first_set: Vec<Option<u32>>,
    sets: Vec<Vec<Vertex>>,
}

impl Splitter {
    fn new(n: usize, mut edges: Vec<Edge>, removal: Removal, k: u32) -> Self {
        // Sorted edges make sorted rows of neighbours.
        edges.sort_unstable();
        let network = match removal {
            Removal::Edges => Network::new(n, edges.iter().map(|edge| (edge.u, edge.v, [1, 1]))),
            Removal::Vertices => {
                let through = (0..n as Vertex).map(|v| (entry(v), exit(v), [1, 0]));
                let arcs = edges.iter().flat_map(|edge| [(edge.u, edge.v), (edge.v, edge.u)]);
                Network::new(2 * n, through.chain(arcs.map(|(u, v)| (exit(u), entry(v), [k, 0]))))
            }
        };
        Self {
            graph: Adjacency::new(n, &edges),
            network,
            removal,
            k,
            groups: Vec::new(),
            candidate: vec![false; n],
            candidates: 0,
            first_set: vec![None; n],
            sets: Vec::new(),
        }
    }

    /// The fewest vertices in a set.
    fn least(&self) -> usize {
        if self.removal == Removal::Edges { 2 } else { self.k as usize }
    }

    /// The size from which one flow to the whole core settles a vertex. Fewer than k vertices could
    /// all be removed, so they are tried one by one.
    fn fan(&self) -> usize {
        if self.removal == Removal::Edges { 1 } else { self.k as usize }
    }

    /// Splits parts off `group` until the rest is inseparable.
    fn settle(&mut self, mut group: Vec<Vertex>) {
        group.iter().for_each(|&vertex| self.candidate[vertex as usize] = true);
        self.candidates = group.len();
        group.sort_by_cached_key(|&vertex| Seed::default().derive(vertex.into()).get());
        let mut core = Vec::new();
        while let Some(&vertex) = group.last() {
            if !self.candidate[vertex as usize] || self.split_off_low_degree(vertex) {
                group.pop();
            } else if let Some(end) = self.cut_from_core(vertex, &core) {
                self.split_off_side(end);
                if end == End::Sinks {
                    core.retain(|&member| self.candidate[member as usize]);
                }
            } else {
                group.pop();
                self.join(vertex, &mut core);
            }
        }
        core.iter().for_each(|&member| self.candidate[member as usize] = false);
        if core.len() >= self.least() {
            for &member in &core {
                self.first_set[member as usize].get_or_insert(self.sets.len() as u32);
            }
            self.sets.push(core);
        }
    }

    /// A vertex of degree below k is cut off by its edges or by its neighbours, without a search.
    fn split_off_low_degree(&mut self, vertex: Vertex) -> bool {
        if self.graph.degree(vertex) >= self.k as usize {
            return false;
        }
        let mut near = vec![vertex];
        if self.removal == Removal::Vertices {
            let neighbours = self.graph.neighbours(vertex).iter();
            near.extend(neighbours.filter(|&&neighbour| self.candidate[neighbour as usize]));
        }
        let splits = near.len() < self.candidates;
        if splits {
            self.candidate[vertex as usize] = false;
            self.candidates -= 1;
            self.set_aside(Group { members: near, inside: None });
        }
        splits
    }

    /// From the size of a fan on, the network's sinks are the core.
    fn join(&mut self, vertex: Vertex, core: &mut Vec<Vertex>) {
        core.push(vertex);
        let node = |v| if self.removal == Removal::Edges { v } else { exit(v) };
        if core.len() == self.fan() {
            self.network.clear_sinks();
            core.iter().for_each(|&member| self.network.add_sink(node(member)));
        } else if core.len() > self.fan() {
            self.network.add_sink(node(vertex));
        }
    }

    fn cut_from_core(&mut self, vertex: Vertex, core: &[Vertex]) -> Option<End> {
        let source = if self.removal == Removal::Edges { vertex } else { exit(vertex) };
        if core.len() >= self.fan() {
            return self.network.cut_below(source, self.k);
        }
        core.iter().find_map(|&member| self.cut_between(vertex, member))
    }

    /// Seeks a cut of vertices between two others. The network forgets its sinks.
    fn cut_between(&mut self, source: Vertex, sink: Vertex) -> Option<End> {
        let set = self.first_set[source as usize];
        let together = set.is_some() && set == self.first_set[sink as usize];
        if together || self.graph.neighbours(source).binary_search(&sink).is_ok() {
            return None;
        }
        self.network.clear_sinks();
        self.network.add_sink(entry(sink));
        self.network.cut_below(exit(source), self.k)
    }

    /// Makes a group of the candidates on the enclosed side. Those in the cut itself are in both.
    fn split_off_side(&mut self, end: End) {
        let (mut members, mut inside) = (Vec::new(), Vec::new());
        for &node in self.network.side(end) {
            let (vertex, is_inside) = match (self.removal, end) {
                (Removal::Edges, _) => (node, true),
                (Removal::Vertices, End::Source) => (node / 2, node == exit(node / 2)),
                (Removal::Vertices, End::Sinks) => (node / 2, node == entry(node / 2)),
            };
            inside.extend(is_inside.then_some(vertex));
            if self.candidate[vertex as usize]
                && (is_inside || !self.network.is_on_side(node ^ 1, end))
            {
                self.candidate[vertex as usize] = !is_inside;
                self.candidates -= usize::from(is_inside);
                members.push(vertex);
            }
        }
        self.set_aside(Group { members, inside: Some(inside) });
    }

    fn set_aside(&mut self, group: Group) {
        if group.members.len() >= self.least() {
            self.groups.push(group);
        }
    }
}
