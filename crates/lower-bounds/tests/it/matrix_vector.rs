use graphsketch_lower_bounds::MatrixVector;

use crate::exact::Graph;

#[test]
fn adding_each_edge_to_its_two_sketches_multiplies_the_matrix() {
    for seed in 0..20 {
        let (vertices, updates, rows) = (30, 10 + 5 * seed, 4);
        let builder = MatrixVector::builder().vertices(vertices).updates(updates);
        let workload = builder.rows(rows).seed(seed).build().unwrap();
        let entries: Vec<_> = workload.entries().collect();
        assert_eq!(entries.len() as u64, 2 * updates);

        let mut sketches = vec![vec![0; rows as usize]; vertices as usize];
        for (update, columns) in workload.updates().zip(entries.chunks(2)) {
            for (end, entry) in [update.u, update.v].into_iter().zip(columns) {
                sketches[end as usize][entry.row as usize] +=
                    u64::from(entry.coefficient) * u64::from(entry.element);
            }
        }
        assert_eq!(sketches.concat(), workload.product());

        let graph = Graph::replay(vertices, workload.updates().map(|update| update.weighted(1.0)));
        assert_eq!(graph.components(), workload.components() as usize);
    }
}

#[test]
fn the_transfer_bound_is_the_theorems() {
    let workload =
        MatrixVector::builder().vertices(1 << 16).updates(1 << 20).rows(16).build().unwrap();
    let bound = |memory, block| workload.transfer_bound(256, memory, block).unwrap();
    // 2^16 blocks of sketches, 2^8 in memory: two passes over 2^12 blocks of edges.
    assert!((bound(1 << 16, 1 << 8) - 8193.0).abs() < 1e-6);
    // Everything fits: one pass.
    assert!((bound(1 << 40, 1 << 8) - 4096.0).abs() < 1e-6);
    // Sorting is dearer than a transfer for each edge.
    assert_eq!(bound(4, 2), f64::from(3 << 20));
    assert_eq!(workload.transfer_bound(256, 3, 2).unwrap_err().name, "memory");
}
