//! The final graph of a stream, and exact answers about it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use graphsketch_lower_bounds::{Case, Family, Instance, Question};
use graphsketch_model::{Op, WeightedUpdate};
use petgraph::algo::{connected_components, dijkstra, min_spanning_tree};
use petgraph::data::Element;
use petgraph::graph::{NodeIndex, UnGraph};

pub(crate) fn draw(family: Family, case: Case, seed: u64) -> Instance {
    Instance::builder(family).case(case).seed(seed).build().unwrap()
}

/// Instances of both cases from a few seeds.
pub(crate) fn draws(family: Family) -> impl Iterator<Item = Instance> {
    (0..6).flat_map(move |seed| Case::BOTH.map(|case| draw(family, case, seed)))
}

/// A simple graph.
#[derive(Clone)]
pub(crate) struct Graph {
    pub(crate) n: u32,
    /// Each edge as it was inserted, with its weight.
    pub(crate) edges: Vec<(u32, u32, f64)>,
}

impl Graph {
    pub(crate) fn of(instance: &Instance) -> Self {
        Self::replay(instance.vertex_count(), instance.weighted_updates())
    }

    /// Panics at a loop, a vertex out of range, or a deletion of an absent edge.
    pub(crate) fn replay(n: u32, updates: impl Iterator<Item = WeightedUpdate>) -> Self {
        let mut edges = BTreeMap::new();
        for WeightedUpdate { u, v, op, weight } in updates {
            assert!(u != v && u < n && v < n && weight > 0.0);
            let key = (u.min(v), u.max(v));
            match op {
                Op::Insert => _ = edges.insert(key, (u, v, weight)),
                Op::Delete => assert!(edges.remove(&key).is_some()),
            }
        }
        Self { n, edges: edges.into_values().collect() }
    }

    pub(crate) fn neighbours(&self, directed: bool) -> Vec<Vec<u32>> {
        let mut lists = vec![Vec::new(); self.n as usize];
        for &(u, v, _) in &self.edges {
            lists[u as usize].push(v);
            lists[v as usize].extend((!directed).then_some(u));
        }
        lists
    }

    fn to_petgraph(&self) -> UnGraph<(), f64> {
        let mut graph = UnGraph::default();
        (0..self.n).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(&self.edges);
        graph
    }

    pub(crate) fn components(&self) -> usize {
        connected_components(&self.to_petgraph())
    }

    pub(crate) fn distances(&self, sources: impl IntoIterator<Item = u32>) -> Vec<Vec<f64>> {
        let graph = self.to_petgraph();
        let from = |source: u32| {
            let found = dijkstra(&graph, source.into(), None, |edge| *edge.weight());
            let to = |v| found.get(&NodeIndex::from(v)).copied().unwrap_or(f64::INFINITY);
            (0..self.n).map(to).collect()
        };
        sources.into_iter().map(from).collect()
    }

    pub(crate) fn answer(&self, question: Question) -> f64 {
        let all_distances = || self.distances(0..self.n).concat().into_iter();
        match question {
            Question::Components => self.components() as f64,
            Question::EdgesFromCycleFree => {
                (self.edges.len() + self.components() - self.n as usize) as f64
            }
            Question::EdgesFromBipartite => self.edges_from_bipartite() as f64,
            Question::VerticesOfDegree(degree) => {
                self.neighbours(false).iter().filter(|list| list.len() == degree as usize).count()
                    as f64
            }
            Question::MstWeight => {
                assert_eq!(self.components(), 1);
                let weight = |element| match element {
                    Element::Edge { weight, .. } => weight,
                    Element::Node { .. } => 0.0,
                };
                min_spanning_tree(&self.to_petgraph()).map(weight).sum()
            }
            Question::Distance(from, to) => self.distances([from])[0][to as usize],
            Question::Diameter => all_distances().fold(0.0, f64::max),
            Question::Girth => self.girth(),
            Question::PathPairs(k) => (self.ordered_path_pairs(k, false) / 2) as f64,
            Question::DirectedPathPairs(k) => self.ordered_path_pairs(k, true) as f64,
            Question::ConnectedPairs => {
                (all_distances().filter(|&d| d > 0.0 && d.is_finite()).count() / 2) as f64
            }
            _ => panic!("no exact algorithm for {question:?}"),
        }
    }

    /// Each vertex's depth and parent in a breadth-first forest grown from `roots` in turn.
    fn search(lists: &[Vec<u32>], roots: impl Iterator<Item = u32>) -> Vec<Option<(u32, u32)>> {
        let mut tree = vec![None; lists.len()];
        for root in roots {
            let mut queue = VecDeque::from([(root, 0, root)]);
            while let Some((u, depth, parent)) = queue.pop_front() {
                if tree[u as usize].is_none() {
                    tree[u as usize] = Some((depth, parent));
                    queue.extend(lists[u as usize].iter().map(|&v| (v, depth + 1, u)));
                }
            }
        }
        tree
    }

    pub(crate) fn girth(&self) -> f64 {
        let lists = self.neighbours(false);
        let through = |root| {
            let tree = Self::search(&lists, std::iter::once(root));
            let closed = self.edges.iter().filter_map(|&(u, v, _)| {
                let ((depth_u, parent_u), (depth_v, parent_v)) =
                    (tree[u as usize]?, tree[v as usize]?);
                (parent_u != v && parent_v != u).then_some(depth_u + depth_v + 1)
            });
            closed.min()
        };
        (0..self.n).filter_map(through).min().map_or(f64::INFINITY, f64::from)
    }

    /// Removing the edges within a level of a breadth-first forest leaves a bipartite graph. Nothing
    /// less does if the odd cycles that they close share no edge, which this asserts.
    fn edges_from_bipartite(&self) -> usize {
        let tree = Self::search(&self.neighbours(false), (0..self.n).rev());
        let tree: Vec<_> = tree.into_iter().flatten().collect();
        let level =
            self.edges.iter().filter(|&&(u, v, _)| tree[u as usize].0 == tree[v as usize].0);
        let mut used = BTreeSet::new();
        for &(mut u, mut v, _) in level.clone() {
            while u != v {
                assert!(used.insert(u) && used.insert(v), "two odd cycles share an edge");
                (u, v) = (tree[u as usize].1, tree[v as usize].1);
            }
        }
        level.count()
    }

    fn ordered_path_pairs(&self, k: u32, directed: bool) -> usize {
        fn extend(lists: &[Vec<u32>], path: &mut Vec<u32>, k: usize, ends: &mut BTreeSet<u32>) {
            let last = path[path.len() - 1];
            if path.len() > k {
                ends.insert(last);
                return;
            }
            for &next in &lists[last as usize] {
                if !path.contains(&next) {
                    path.push(next);
                    extend(lists, path, k, ends);
                    path.pop();
                }
            }
        }
        let lists = self.neighbours(directed);
        let from = |start| {
            let mut ends = BTreeSet::new();
            extend(&lists, &mut vec![start], k as usize, &mut ends);
            ends.len()
        };
        (0..self.n).map(from).sum()
    }

    /// Whether removing vertices of degree at most 2, each time joining their neighbours, leaves
    /// nothing. Just then the graph has no K₄ minor, so neither K₅ nor K₃,₃, and is planar.
    pub(crate) fn is_series_parallel(&self) -> bool {
        let mut sets: BTreeMap<u32, BTreeSet<u32>> = (0..)
            .zip(self.neighbours(false))
            .map(|(v, list)| (v, list.into_iter().collect()))
            .collect();
        while let Some((&v, _)) = sets.iter().find(|(_, set)| set.len() <= 2) {
            let neighbours = sets.remove(&v).unwrap();
            for u in &neighbours {
                let set = sets.get_mut(u).unwrap();
                set.remove(&v);
                set.extend(neighbours.iter().filter(|&other| other != u));
            }
        }
        sets.is_empty()
    }
}
