//! Finds a set of known vertices that has fewer than k neighbours.
//!
//! A *sink* is a vertex that the set may not hold. By Menger's theorem a vertex lies in no such set
//! exactly if it has a *fan*: k paths to sinks that share only their start. It then becomes a sink
//! itself, so the searches get shorter as they go.

use graphsketch_model::Vertex;
use graphsketch_primitives::Hasher;

use crate::Evidence;
use crate::settings::Settings;
use crate::state::Known;

const NONE: u32 = u32::MAX;

/// Such a set that leaves some vertex beyond its neighbours.
pub(super) fn small_separator(known: &Known, settings: &Settings) -> Option<Evidence> {
    let (k, count) = (settings.k as usize, known.vertices.len());
    let unknown = settings.vertices as usize - count;
    let mut fans = Fans::new(known, settings);
    let proper =
        |(side, separator): &(Vec<_>, Vec<_>)| side.len() + separator.len() < count + unknown;
    let mut found = (unknown > 0).then(|| fans.sweep(None)).flatten().filter(proper);
    if found.is_none() && unknown < k {
        // One of any k vertices lies outside the separator, and so beyond one of its sides.
        found = (0..k.min(count) as u32).find_map(|root| fans.sweep(Some(root)));
    }
    found.map(|(side, separator)| Evidence::VertexCut { side, separator })
}

/// The known vertices are the first nodes, and their unknown neighbours the rest. In the flow
/// network node x has an entrance 2x and an exit 2x + 1, joined by an arc of capacity one.
struct Fans {
    k: u32,
    vertices: Vec<Vertex>,
    adjacent: Vec<Vec<u32>>,
    /// The known nodes, shuffled so that a long cycle is cut into short stretches early.
    order: Vec<u32>,
    is_sink: Vec<bool>,
    /// For a node on one of the fan's paths, the node before it.
    previous: Vec<u32>,
    on_paths: Vec<u32>,
    /// For each entrance and exit that the search reached, where it came from.
    came_from: Vec<u32>,
    reached: Vec<u32>,
}

impl Fans {
    fn new(known: &Known, settings: &Settings) -> Self {
        let neighbours = known.neighbours.iter().flatten().map(|&(vertex, _)| vertex);
        let mut others: Vec<_> = neighbours.filter(|&v| known.index(v).is_none()).collect();
        others.sort_unstable();
        others.dedup();
        let count = known.vertices.len() as u32;
        let node = |&(vertex, _): &(Vertex, i32)| {
            let other = || count + others.partition_point(|&other| other < vertex) as u32;
            known.index(vertex).unwrap_or_else(other)
        };
        let adjacent =
            known.neighbours.iter().map(|list| list.iter().map(node).collect()).collect();
        let (mut order, hasher) = (Vec::from_iter(0..count), Hasher::new(settings.seed));
        order.sort_by_cached_key(|&node| hasher.hash(node.into()));
        let vertices = [known.vertices.as_slice(), &others].concat();
        Self {
            k: settings.k,
            adjacent,
            order,
            is_sink: vec![true; vertices.len()],
            previous: vec![NONE; vertices.len()],
            on_paths: Vec::new(),
            came_from: vec![NONE; 2 * vertices.len()],
            reached: Vec::new(),
            vertices,
        }
    }

    /// A set and its neighbours, where the set avoids `root` and the neighbours of `root`.
    fn sweep(&mut self, root: Option<u32>) -> Option<(Vec<Vertex>, Vec<Vertex>)> {
        self.is_sink[..self.adjacent.len()].fill(false);
        if let Some(root) = root {
            for &node in self.adjacent[root as usize].iter().chain([&root]) {
                self.is_sink[node as usize] = true;
            }
        }
        for index in 0..self.order.len() {
            let start = self.order[index];
            if !self.is_sink[start as usize] && !self.has_fan(start) {
                return Some(self.last_cut());
            }
            self.is_sink[start as usize] = true;
        }
        None
    }

    fn has_fan(&mut self, start: u32) -> bool {
        self.on_paths.drain(..).for_each(|node| self.previous[node as usize] = NONE);
        // An edge to a sink is a path already. In a dense graph that leaves few to search for.
        let sinks = self.adjacent[start as usize].iter().filter(|&&to| self.is_sink[to as usize]);
        self.on_paths.extend(sinks.take(self.k as usize));
        self.on_paths.iter().for_each(|&sink| self.previous[sink as usize] = start);
        (self.on_paths.len() as u32..self.k)
            .all(|_| self.search(start).map(|end| self.augment(start, end)).is_some())
    }

    /// The entrance of a free sink that the residual network leads to.
    fn search(&mut self, start: u32) -> Option<u32> {
        let Self { adjacent, is_sink, previous, came_from, reached, .. } = self;
        reached.drain(..).for_each(|port| came_from[port as usize] = NONE);
        reached.push(2 * start + 1);
        came_from[2 * start as usize + 1] = 2 * start + 1;
        let mut next = 0;
        while let Some(&port) = reached.get(next) {
            next += 1;
            let mut reach = |to: u32| {
                if came_from[to as usize] == NONE && to != 2 * start {
                    came_from[to as usize] = port;
                    reached.push(to);
                }
            };
            let node = port as usize / 2;
            match (port % 2, previous[node]) {
                (0, NONE) if is_sink[node] => return Some(port),
                (0, NONE) => reach(port + 1),
                (0, before) => reach(2 * before + 1),
                (_, before) => {
                    adjacent[node].iter().for_each(|&other| reach(2 * other));
                    if before != NONE {
                        reach(port - 1);
                    }
                }
            }
        }
        None
    }

    fn augment(&mut self, start: u32, mut entrance: u32) {
        loop {
            let exit = self.came_from[entrance as usize];
            let (node, before) = (entrance / 2, exit / 2);
            self.previous[node as usize] = if before == node { NONE } else { before };
            self.on_paths.push(node);
            if before == start {
                return;
            }
            entrance = self.came_from[exit as usize];
        }
    }

    /// The vertices that the failed search got through, and those that stopped it.
    fn last_cut(&self) -> (Vec<Vertex>, Vec<Vertex>) {
        let (mut side, mut separator) = (Vec::new(), Vec::new());
        for &port in &self.reached {
            let vertex = self.vertices[port as usize / 2];
            if port % 2 == 1 {
                side.push(vertex);
            } else if self.came_from[port as usize + 1] == NONE {
                separator.push(vertex);
            }
        }
        side.sort_unstable();
        separator.sort_unstable();
        (side, separator)
    }
}
