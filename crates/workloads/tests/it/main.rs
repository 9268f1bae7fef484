//! Replays every family's stream and checks it against what the workload claims.

use std::collections::BTreeMap;

use graphsketch_model::Edge;
use graphsketch_workloads::{Family, Planted, Workload};
use petgraph::unionfind::UnionFind;

const FAMILIES: [Family; 16] = [
    Family::Planted { vertices: 100, blocks: 7, edges: 300 },
    Family::Planted { vertices: 11, blocks: 2, edges: 25 },
    Family::Planted { vertices: 5, blocks: 5, edges: 0 },
    Family::Gnp { vertices: 200, probability: 0.006 },
    Family::Gnp { vertices: 12, probability: 1.0 },
    Family::Gnp { vertices: 1, probability: 0.5 },
    Family::Bipartite { vertices: 51, probability: 0.05 },
    Family::Rmat { scale: 7, edges: 600 },
    Family::Path { vertices: 2 },
    Family::Path { vertices: 50 },
    Family::Cycle { vertices: 3 },
    Family::RingOfCliques { cliques: 2, size: 2 },
    Family::RingOfCliques { cliques: 5, size: 6 },
    Family::PlantedCut { vertices: 41, probability: 0.2, cut: 0 },
    Family::PlantedCut { vertices: 41, probability: 0.2, cut: 5 },
    Family::DenseBlock { vertices: 90, probability: 0.01, size: 20, block_probability: 0.8 },
];

/// The copies of each edge at the end of the stream, in which no count may go negative.
fn replay(workload: &Workload) -> BTreeMap<Edge, i64> {
    let mut copies = BTreeMap::new();
    for update in workload.updates() {
        assert!(update.u < update.v && update.v < workload.vertex_count());
        let count = copies.entry(update.edge()).or_insert(0);
        *count += update.op.sign();
        assert!(*count >= 0);
    }
    copies.retain(|_, count| *count > 0);
    copies
}

#[test]
fn the_truth_is_that_of_the_stream() {
    for (family, seed) in FAMILIES.into_iter().flat_map(|f| (0..10).map(move |seed| (f, seed))) {
        let workload = Workload::builder(family).seed(seed).churn(0.7).build().unwrap();
        let copies = replay(&workload);
        assert_eq!(copies.values().sum::<i64>() as u64, workload.edge_count());
        assert_eq!(workload.updates().count() as u64, workload.update_count());
        let repeats = copies.values().any(|&count| count > 1);
        assert_eq!(repeats, matches!(family, Family::Rmat { .. }), "{family:?}");

        let mut sets = UnionFind::new(workload.vertex_count() as usize);
        for edge in copies.keys() {
            sets.union(edge.u, edge.v);
        }
        let mut sizes = BTreeMap::new();
        sets.into_labeling().into_iter().for_each(|root| *sizes.entry(root).or_insert(0) += 1);
        let truth = workload.truth();
        assert_eq!(truth.components as usize, sizes.len(), "{family:?}");
        assert_eq!(Some(truth.largest), sizes.into_values().max(), "{family:?}");
    }
}

#[test]
fn churn_and_order_leave_the_graph_alone() {
    for family in FAMILIES {
        let plain = Workload::builder(family).seed(3);
        let expected = replay(&plain.build().unwrap());
        assert!(plain.build().unwrap().edges().all(|edge| expected.contains_key(&edge)));
        for (churn, sorted) in [(0.0, true), (0.1, false), (0.3, true), (4.0, false), (4.0, true)] {
            let workload = plain.churn(churn).sorted(sorted).build().unwrap();
            assert_eq!(replay(&workload), expected, "{family:?}");
            assert_eq!(workload.updates().count() as u64, workload.update_count());
            assert!(!sorted || workload.updates().is_sorted_by_key(|update| update.u));
        }
    }
}

#[test]
fn the_planted_cut_is_the_only_minimum() {
    for (seed, cut) in (0..40).zip([1, 2, 3, 4, 5].into_iter().cycle()) {
        let family = Family::PlantedCut { vertices: 14, probability: 0.1, cut };
        let builder = Workload::builder(family).seed(seed).max_weight(1 + seed as u32 % 2 * 8);
        let workload = builder.build().unwrap();
        let edges: Vec<_> = workload.weighted_updates().collect();
        let Some(Planted::Cut { value, side }) = workload.truth().planted else { panic!() };
        let planted: u32 = side.iter().map(|vertex| 1 << vertex).sum();
        for set in 1..1u32 << 13 {
            let crossing = edges.iter().filter(|e| (set >> e.u ^ set >> e.v) & 1 == 1);
            let weight: f64 = crossing.map(|edge| edge.weight).sum();
            if set == planted || set ^ planted == (1 << 14) - 1 {
                assert_eq!((weight, value), (f64::from(cut), cut));
            } else {
                assert!(weight > f64::from(cut));
            }
        }
    }
}

#[test]
fn the_dense_block_has_its_density() {
    let workload = Workload::builder(FAMILIES[15]).build().unwrap();
    let Some(Planted::DenseBlock { density, vertices }) = workload.truth().planted else {
        panic!()
    };
    let inside = workload.edges().filter(|e| vertices.contains(&e.u) && vertices.contains(&e.v));
    assert_eq!(inside.count() as f64 / 20.0, density);
    assert!(density > 5.0);
}

#[test]
fn gnp_has_the_degrees_and_triangles_of_independent_edges() {
    let (n, p) = (512.0, 0.25);
    let family = Family::Gnp { vertices: 512, probability: p };
    let mut rows = vec![[0u128; 4]; 512];
    let edges: Vec<_> = Workload::builder(family).build().unwrap().edges().collect();
    for (u, v) in edges.iter().flat_map(|edge| [(edge.u, edge.v), (edge.v, edge.u)]) {
        rows[u as usize][v as usize / 128] |= 1 << (v % 128);
    }
    let shared = |u: u32, v: u32| -> f64 {
        let words = rows[u as usize].iter().zip(rows[v as usize]);
        words.map(|(a, b)| f64::from((a & b).count_ones())).sum()
    };
    // Each bound is about five standard deviations.
    let variance = (0..512).map(|v| (shared(v, v) - (n - 1.0) * p).powi(2)).sum::<f64>() / n;
    assert!((variance / ((n - 1.0) * p * (1.0 - p)) - 1.0).abs() < 0.32, "{variance}");
    let closed = edges.iter().map(|edge| shared(edge.u, edge.v)).sum::<f64>() / edges.len() as f64;
    assert!((closed / ((n - 2.0) * p * p) - 1.0).abs() < 0.05, "{closed}");
}

#[test]
fn impossible_settings_name_the_constraint() {
    for (family, name) in [
        (Family::Planted { vertices: 10, blocks: 2, edges: 21 }, "edges"),
        (Family::Planted { vertices: 10, blocks: 0, edges: 9 }, "blocks"),
        (Family::Gnp { vertices: 10, probability: f64::NAN }, "probability"),
        (Family::Rmat { scale: 31, edges: 1 }, "scale"),
        (Family::Rmat { scale: 3, edges: u64::MAX }, "edges"),
        (Family::Cycle { vertices: 2 }, "vertices"),
        (Family::RingOfCliques { cliques: 1 << 20, size: 1 << 20 }, "cliques"),
        (Family::PlantedCut { vertices: 14, probability: 0.5, cut: 6 }, "cut"),
    ] {
        assert_eq!(Workload::builder(family).build().unwrap_err().name, name);
    }
}

#[test]
fn streams_are_the_same_on_every_machine() {
    let mut digest = 0u64;
    for family in FAMILIES {
        let workload = Workload::builder(family).seed(1).churn(0.5).max_weight(9).build().unwrap();
        for update in workload.weighted_updates() {
            for word in [update.u, update.v, update.op as u32, update.weight as u32] {
                digest = digest.wrapping_mul(1_000_003).wrapping_add(word.into());
            }
        }
    }
    assert_eq!(digest, 2_301_647_241_088_931_296);
}
