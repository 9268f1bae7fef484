use graphsketch_model::{Feed, HyperUpdate, Op, Seed, Update, WeightedUpdate};
use graphsketch_workloads::{Family, Workload};
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn cases(cases: u32) -> Config {
    let rng_seed = RngSeed::Fixed(7);
    Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 0, ..Config::default() }
}

pub(crate) fn workload(family: Family, seed: u64) -> Workload {
    Workload::builder(family).seed(seed).churn(0.3).max_weight(1000).build().unwrap()
}

pub(crate) fn blocks(vertices: u32, edges: u64, seed: u64) -> Workload {
    workload(Family::Planted { vertices, blocks: 3, edges }, seed)
}

pub(crate) fn plain(vertices: u32, edges: u64, seed: u64) -> Vec<Update> {
    blocks(vertices, edges, seed).updates().collect()
}

pub(crate) fn weighted(vertices: u32, edges: u64, seed: u64) -> Vec<WeightedUpdate> {
    blocks(vertices, edges, seed).weighted_updates().collect()
}

/// Hyperedges of up to four vertices, of which every third is deleted again.
pub(crate) fn hyper(vertices: u32, edges: u64, seed: u64) -> Vec<HyperUpdate> {
    let update = |index: u64, op| {
        let draw = |part| Seed::new(seed).derive(index).derive(part).get();
        let members = (0..=draw(9) % 4).map(|part| (draw(part) % u64::from(vertices)) as u32);
        HyperUpdate { members: members.collect(), op }
    };
    let deletions = (0..edges).step_by(3).map(|index| update(index, Op::Delete));
    (0..edges).map(|index| update(index, Op::Insert)).chain(deletions).collect()
}

/// Feeds slices of many lengths.
pub(crate) fn feed<F: Feed>(sketch: &mut F, mut updates: &[F::Update]) -> Result<(), F::Error> {
    for length in [1, 7, 3000, 64, 2, 100_000].into_iter().cycle() {
        let Some(slice) = updates.split_off(..length) else { break };
        sketch.feed(slice)?;
    }
    sketch.feed(updates)
}
