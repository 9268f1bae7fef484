//! Slow and plain answers, which share no code with the crate.

use std::collections::BTreeMap;

use graphsketch_passes::model::{Edge, WeightedEdge, WeightedUpdate};

/// The edges with a positive count, ignoring weights.
pub(crate) fn final_edges(updates: &[WeightedUpdate]) -> BTreeMap<Edge, i64> {
    let mut counts = BTreeMap::new();
    for update in updates.iter().filter(|update| update.u != update.v) {
        *counts.entry(update.unweighted().edge()).or_default() += update.op.sign();
    }
    counts.retain(|_, count| *count > 0);
    counts
}

/// The weighted edges with a positive count, in order of their ends.
pub(crate) fn final_weighted_edges(updates: &[WeightedUpdate]) -> Vec<(WeightedEdge, u32)> {
    let mut counts = BTreeMap::<_, i64>::new();
    for update in updates.iter().filter(|update| update.u != update.v) {
        let key = (update.unweighted().edge(), (update.weight + 0.0).to_bits());
        *counts.entry(key).or_default() += update.op.sign();
    }
    counts.retain(|_, count| *count > 0);
    let edge = |((edge, bits), count): ((Edge, u64), i64)| {
        (edge.weighted(f64::from_bits(bits)), count as u32)
    };
    counts.into_iter().map(edge).collect()
}

/// Each vertex's component, numbered in order of smallest vertex, and its side in a search tree.
pub(crate) fn search(n: u32, edges: impl IntoIterator<Item = Edge>) -> (Vec<u32>, Vec<bool>) {
    let mut neighbours = vec![Vec::new(); n as usize];
    for Edge { u, v } in edges {
        neighbours[u as usize].push(v as usize);
        neighbours[v as usize].push(u as usize);
    }
    let (mut labels, mut sides) = (vec![u32::MAX; n as usize], vec![false; n as usize]);
    let mut count = 0;
    for start in 0..n as usize {
        if labels[start] != u32::MAX {
            continue;
        }
        labels[start] = count;
        let mut waiting = vec![start];
        while let Some(u) = waiting.pop() {
            for &v in &neighbours[u] {
                if labels[v] == u32::MAX {
                    (labels[v], sides[v]) = (count, !sides[u]);
                    waiting.push(v);
                }
            }
        }
        count += 1;
    }
    (labels, sides)
}

/// Kruskal's algorithm by relabelling. `sign` is −1 for the maximum.
pub(crate) fn best_forest(n: u32, mut edges: Vec<WeightedEdge>, sign: f64) -> Vec<WeightedEdge> {
    let cost = |edge: &WeightedEdge| sign * edge.weight + 0.0;
    edges.sort_by(|a, b| cost(a).total_cmp(&cost(b)).then(a.edge().cmp(&b.edge())));
    let mut trees: Vec<_> = (0..n).collect();
    edges.retain(|edge| {
        let (a, b) = (trees[edge.u as usize], trees[edge.v as usize]);
        if a != b {
            trees.iter_mut().filter(|tree| **tree == a).for_each(|tree| *tree = b);
        }
        a != b
    });
    edges
}

/// The weight of a minimum cut, by Stoer and Wagner's algorithm on a matrix.
pub(crate) fn minimum_cut(n: u32, edges: impl IntoIterator<Item = WeightedEdge>) -> f64 {
    let n = n as usize;
    let mut matrix = vec![vec![0.0; n]; n];
    for edge in edges {
        matrix[edge.u as usize][edge.v as usize] += edge.weight;
        matrix[edge.v as usize][edge.u as usize] += edge.weight;
    }
    let (mut alive, mut best) = ((0..n).collect::<Vec<_>>(), f64::INFINITY);
    while alive.len() > 1 {
        let (mut rest, mut pull, mut last) = (alive.clone(), vec![0.0f64; n], [0; 2]);
        while let Some(i) = (0..rest.len()).max_by(|&a, &b| pull[rest[a]].total_cmp(&pull[rest[b]]))
        {
            last = [last[1], rest.swap_remove(i)];
            rest.iter().for_each(|&v| pull[v] += matrix[last[1]][v]);
        }
        let [kept, merged] = last;
        best = best.min(pull[merged]);
        alive.retain(|&v| v != merged);
        for &v in &alive {
            matrix[kept][v] += matrix[merged][v];
            matrix[v][kept] = matrix[kept][v];
        }
    }
    best
}

/// The weight of the edges with one end in `side`, which is in increasing order.
pub(crate) fn weigh(side: &[u32], edges: impl IntoIterator<Item = WeightedEdge>) -> f64 {
    let inside = |vertex| side.binary_search(&vertex).is_ok();
    edges.into_iter().filter(|edge| inside(edge.u) != inside(edge.v)).map(|edge| edge.weight).sum()
}
