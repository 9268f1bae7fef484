//! Ranks that save their shares at one round, and resume from them.

use graphsketch_cluster::TURN;
use graphsketch_model::{Feed, Update};
use graphsketch_sketches::{Connectivity, saved};
use graphsketch_workloads::{Family, Workload};

use crate::loopback::on_ranks;

#[test]
fn a_job_that_resumes_from_its_shares_ends_with_the_same_bytes() {
    let family = Family::Gnp { vertices: 1000, probability: 0.5 };
    let graph = Workload::builder(family).seed(3).churn(0.5).build().unwrap();
    let stream: Vec<Update> = graph.updates().collect();
    // The first shard ends before the checkpoint.
    let (first, rest) = stream.split_at(TURN / 2);
    let shards = [first, &rest[..rest.len() / 2], &rest[rest.len() / 2..]];
    let parts = shards.map(|shard| shard.split_at(shard.len().min(2 * TURN)));
    assert!(!parts[1].1.is_empty());
    let builder = Connectivity::builder().vertices(1000).failure_probability(0.01);
    let finish = |sketch: &mut Connectivity, rank: usize| {
        let mut whole = Vec::new();
        sketch.feed(parts[rank].1).and_then(|()| sketch.save(&mut whole, &[])).unwrap();
        assert!(sketch.stats().unwrap().sketched_vertices > 0);
        whole
    };

    let unbroken = on_ranks(3, |cluster| {
        let mut sketch = builder.clone().build_on(cluster.clone()).unwrap();
        sketch.feed(parts[cluster.rank()].0).unwrap();
        let mut share = Vec::new();
        cluster.with_own_share(|| sketch.save(&mut share, &[])).unwrap().unwrap();
        (share, finish(&mut sketch, cluster.rank()))
    });
    let resumed = on_ranks(3, |cluster| {
        let share = saved::Reader::open(unbroken[cluster.rank()].0.as_slice()).unwrap();
        assert_eq!(share.header().updates, parts[cluster.rank()].0.len() as u64);
        finish(&mut Connectivity::load_on(share, cluster.clone()).unwrap(), cluster.rank())
    });
    for ((share, whole), resumed) in unbroken.iter().zip(resumed) {
        assert!(resumed == *whole && share.len() < whole.len() / 2);
    }
}
