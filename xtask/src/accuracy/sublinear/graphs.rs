//! The graphs that the estimators and testers are measured on. Most are many copies of one small
//! piece, which is the worst case of the proofs.

use graphsketch::{Edge, Update};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// The vertices of most graphs: a multiple of the size of every piece.
pub(super) const N: u32 = 30_000;

/// Paths of `size` vertices that cover `0..n`.
pub(super) fn paths(n: u32, size: u32) -> Vec<Edge> {
    (1..n).filter(|v| v % size != 0).map(|v| Edge::new(v - 1, v)).collect()
}

/// Each vertex joined to the next `reach` around its ring. Rings of `size` cover `0..n`.
pub(super) fn rings(n: u32, size: u32, reach: u32) -> Vec<Edge> {
    let next = |v: u32, step: u32| Edge::new(v, v - v % size + (v + step) % size);
    distinct((0..n).flat_map(|v| (1..=reach).map(move |step| next(v, step))))
}

/// Cliques of `size` vertices that cover `0..n`.
pub(super) fn cliques(n: u32, size: u32) -> Vec<Edge> {
    rings(n, size, size / 2)
}

/// Cliques of `size` vertices, each joined in full to the last `hubs` vertices. The vertices left
/// over join the first clique.
pub(super) fn windmill(size: u32, hubs: u32) -> Vec<Edge> {
    let blades = (N - hubs) / size * size;
    let spokes = (N - hubs..N).flat_map(|hub| (0..hub).map(move |v| Edge::new(v, hub)));
    let rest = (blades..N - hubs).flat_map(|u| (0..size).map(move |v| Edge::new(u, v)));
    distinct(cliques(blades, size).into_iter().chain(spokes).chain(rest))
}

/// A rectangular grid.
pub(super) fn grid() -> Vec<Edge> {
    const WIDTH: u32 = 300;
    paths(N, WIDTH).into_iter().chain((WIDTH..N).map(|v| Edge::new(v - WIDTH, v))).collect()
}

/// A tree in which each vertex hangs from a random earlier one.
pub(super) fn tree() -> Vec<Edge> {
    let mut random = Pcg64::seed_from_u64(1);
    (1..N).map(|v| Edge::new(random.random_range(0..v), v)).collect()
}

/// About `count` random edges among `0..n`.
pub(super) fn random(n: u32, count: u32) -> Vec<Edge> {
    let mut random = Pcg64::seed_from_u64(count.into());
    distinct((0..count).map(|_| Edge::new(random.random_range(0..n), random.random_range(0..n))))
}

pub(super) fn distinct(edges: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
    let mut edges: Vec<_> = edges.into_iter().filter(|edge| edge.u != edge.v).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// The edges, and then one in `step` again in the other direction.
pub(super) fn repeating(edges: Vec<Edge>, step: usize) -> Vec<Edge> {
    let again = edges.iter().step_by(step).map(|edge| Edge { u: edge.v, v: edge.u });
    edges.iter().copied().chain(again).collect()
}

/// The edges, between the insertion and the deletion of n/2 random others.
pub(super) fn churned(n: u32, edges: &[Edge]) -> Vec<Update> {
    let passing = random(n, n / 2 + 1);
    let inserted = passing.iter().chain(edges).map(|&edge| Update::from(edge));
    inserted.chain(passing.iter().map(|edge| Update::delete(edge.u, edge.v))).collect()
}
