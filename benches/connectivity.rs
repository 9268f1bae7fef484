//! Feeding and asking the forest sketch on one thread, without reading a file.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use graphsketch::Feed;
use graphsketch::sketches::{Connectivity, Method};
use graphsketch::workloads::{Family, Workload};

fn connectivity(criterion: &mut Criterion) {
    for (name, vertices, edges) in [("sparse", 1 << 14, 1 << 17), ("dense", 1 << 12, 1 << 22)] {
        let family = Family::Planted { vertices, blocks: 1, edges };
        let stream: Vec<_> =
            Workload::builder(family).churn(0.25).build().unwrap().updates().collect();
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10).throughput(Throughput::Elements(stream.len() as u64));
        for method in [Method::Hybrid, Method::Sketch] {
            let fed = || {
                let builder = Connectivity::builder().vertices(vertices).method(method);
                let mut graph = builder.threads(1).build().unwrap();
                graph.feed(&stream).unwrap();
                // This applies the updates that are still buffered.
                graph.stats().unwrap();
                graph
            };
            group.bench_function(format!("feed/{method}"), |bencher| {
                bencher.iter_with_large_drop(fed)
            });
            let mut graph = fed();
            group.bench_function(format!("ask/{method}"), |bencher| {
                bencher.iter(|| graph.components().unwrap());
            });
        }
    }
}

criterion_group!(benches, connectivity);
criterion_main!(benches);
