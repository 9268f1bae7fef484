//! A cluster answers as one process does that reads the shards in turns.

use std::fmt::Debug;

use graphsketch_cluster::TURN;
use graphsketch_model::{Feed, HyperUpdate, Profile, Update};
use graphsketch_sketches::edges::EdgeKind;
use graphsketch_sketches::question::Question;
use graphsketch_sketches::*;
use graphsketch_workloads::{Family, Workload};

use crate::loopback::on_ranks;

fn workload(family: Family) -> Workload {
    Workload::builder(family).seed(3).churn(0.5).max_weight(20).build().unwrap()
}

/// Consecutive parts, each shorter than the one before. Ranks take them last to first, so that
/// deletions arrive before their insertions.
fn shards<U>(mut stream: &[U], ranks: usize) -> Vec<&[U]> {
    let mut shards: Vec<_> =
        (1..ranks).map(|_| stream.split_off(..stream.len() * 3 / 5).unwrap()).collect();
    shards.push(stream);
    shards.reverse();
    shards
}

/// Checks that every rank gets the answer, totals and saved bytes of one process, and returns the
/// answer. Some vertex must have been sketched.
fn check<Q: Question<L>, const L: usize, A: Debug + Send>(
    ranks: usize,
    builder: Builder<Q, L>,
    stream: &[<Q::Kind as EdgeKind<L>>::Update],
    ask: impl Fn(&mut GraphSketch<Q, L>) -> Result<A, Error> + Sync,
) -> A {
    let shards = shards(stream, ranks);
    let mut single = builder.clone().build().unwrap();
    for turn in 0..stream.len().div_ceil(TURN) {
        let turns = shards.iter().filter_map(|shard| shard.chunks(TURN).nth(turn));
        turns.for_each(|updates| single.feed(updates).unwrap());
    }
    let observe = |sketch: &mut GraphSketch<Q, L>| {
        let mut saved = Vec::new();
        sketch.save(&mut saved, &[]).unwrap();
        (ask(sketch).unwrap(), sketch.stats().unwrap(), saved)
    };
    let (answer, stats, saved) = observe(&mut single);
    assert!(stats.sketched_vertices > 0 && stats.updates == stream.len() as u64, "{stats:?}");

    let outcomes = on_ranks(ranks, |cluster| {
        let mut sketch = builder.clone().build_on(cluster.clone()).unwrap();
        let batch = [7_001, usize::MAX][cluster.rank() % 2];
        shards[cluster.rank()].chunks(batch).for_each(|updates| sketch.feed(updates).unwrap());
        let seen = observe(&mut sketch);
        cluster.finish().unwrap();
        seen
    });
    for (theirs, their_stats, their_saved) in outcomes {
        assert_eq!(their_stats, stats);
        assert!(format!("{theirs:?}") == format!("{answer:?}"), "{} differs", Q::NAME);
        assert!(their_saved == saved, "the saved sketch for {} differs", Q::NAME);
    }
    answer
}

#[test]
fn lists_that_turn_into_sketches_do_so_as_in_one_process() {
    let graph = workload(Family::Gnp { vertices: 1400, probability: 0.4 });
    let stream: Vec<_> = graph.updates().collect();
    assert!(stream.len() > 10 * TURN);
    for ranks in [1, 3] {
        let builder = Connectivity::builder().vertices(1400).failure_probability(0.01);
        assert_eq!(check(ranks, builder, &stream, Connectivity::forest).edges().len(), 1399);
    }
}

#[test]
fn boruvka_runs_on_sums_from_all_ranks() {
    let graph = workload(Family::Planted { vertices: 1500, blocks: 7, edges: 2500 });
    let stream: Vec<_> = graph.updates().collect();
    for (ranks, profile) in [(2, Profile::Tuned), (4, Profile::Proven), (5, Profile::Tuned)] {
        let builder = Connectivity::builder().method(Method::Sketch).vertices(1500);
        let components = check(ranks, builder.profile(profile), &stream, Connectivity::components);
        assert_eq!(components.count(), 7);
    }
}

#[test]
fn every_question_runs() {
    let graph = workload(Family::PlantedCut { vertices: 60, probability: 0.6, cut: 3 });
    let plain: Vec<_> = graph.updates().collect();
    let weighted: Vec<_> = graph.weighted_updates().collect();
    let triple = |update: &Update| HyperUpdate {
        members: vec![update.u, update.v, (update.u + update.v) % 60],
        op: update.op,
    };
    let hyper: Vec<_> = plain.iter().map(triple).collect();
    macro_rules! sketched {
        ($question:ident) => {
            $question::builder().method(Method::Sketch).vertices(60)
        };
    }
    assert!(!check(3, sketched!(Bipartiteness), &plain, |s| s.bipartition()).is_bipartite());
    assert_eq!(check(3, sketched!(Skeleton).k(5), &plain, |s| s.edge_connectivity()).value(), 3);
    let cut = check(3, sketched!(MinimumCut).epsilon(0.9), &plain, |s| s.minimum_cut());
    assert_eq!(cut.unwrap().value(), 3.0);
    check(3, sketched!(Sparsifier).epsilon(0.9), &plain, |s| s.sparsify());
    check(3, sketched!(DensestSubgraph).epsilon(0.9), &plain, |s| s.densest());
    let tree = check(3, sketched!(MinimumSpanningForest), &weighted, |s| s.forest());
    assert_eq!(tree.edges().len(), 59);
    check::<_, 8, _>(3, sketched!(SpanningHyperedges), &hyper, |s| s.hyperedges());
}

#[test]
fn feeding_goes_on_after_a_question_and_one_rank_may_declare_vertices() {
    let counts = on_ranks(3, |cluster| {
        let rank = cluster.rank() as u32;
        let mut graph = Connectivity::builder().build_on(cluster).unwrap();
        let empty = graph.components().unwrap().count();
        graph.insert(rank, rank + 1).unwrap();
        let path = graph.components().unwrap().count();
        if rank == 2 {
            graph.delete(0, 1).unwrap();
            graph.declare_vertices(10).unwrap();
        }
        [empty, path, graph.components().unwrap().count(), graph.stats().unwrap().updates as usize]
    });
    assert_eq!(counts, [[0, 1, 8, 4]; 3]);
}

#[test]
fn a_saved_sketch_is_part_of_its_ranks_shard() {
    let graph = workload(Family::Planted { vertices: 1500, blocks: 4, edges: 6000 });
    let stream: Vec<_> = graph.updates().collect();
    let (shards, builder) = (shards(&stream, 3), Connectivity::builder().method(Method::Sketch));
    let answers = on_ranks(3, |cluster| {
        let (early, late) = shards[cluster.rank()].split_at(500);
        let (mut part, mut bytes) = (builder.clone().build().unwrap(), Vec::new());
        part.feed(late).unwrap();
        part.save(&mut bytes, &[]).unwrap();
        let mut graph = builder.clone().build_on(cluster).unwrap();
        graph.feed(&early[..200]).unwrap();
        graph.merge_saved(saved::Reader::open(bytes.as_slice()).unwrap()).unwrap();
        graph.feed(&early[200..]).unwrap();
        (graph.components().unwrap().count(), graph.stats().unwrap().updates)
    });
    assert_eq!(answers, [(4, stream.len() as u64); 3]);
}

#[test]
fn a_question_that_fails_does_so_on_every_rank_and_leaves_the_cluster_usable() {
    let outcomes = on_ranks(3, |cluster| {
        let last = cluster.rank() == 2;
        let mut graph = Connectivity::builder().build_on(cluster).unwrap();
        graph.feed(&[Update::delete(4, 9)][..usize::from(last)]).unwrap();
        let refused = graph.components().unwrap_err();
        assert!(matches!(refused, Error::NegativeEdge { ends } if ends == [4, 9]));
        graph.insert(4, 9).unwrap();
        graph.components().unwrap().count()
    });
    assert_eq!(outcomes, [1; 3]);
}
