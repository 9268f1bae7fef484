//! Merging, the byte form, and what is refused.

use graphsketch_model::wire::Wire;
use graphsketch_model::{ByteSize, Feed, Op, Update};
use graphsketch_sublinear::question::Question;
use graphsketch_sublinear::*;

use crate::graphs::*;

const N: u32 = 3000;

/// Shards that went through their byte form give the answer of the whole stream, though some
/// delete what others insert; and damaged bytes never panic.
fn shards_add_up<Q: Question, A: PartialEq + std::fmt::Debug>(
    builder: Builder<Q>,
    updates: &[Q::Update],
    ask: impl Fn(&Sampled<Q>) -> Result<A, Error>,
) {
    for rate in [0.4, 1.0] {
        let fed = |updates: &[Q::Update]| {
            let mut state = builder.clone().vertices(N).sample_rate(rate).seed(3).build().unwrap();
            state.feed(updates).unwrap();
            state
        };
        let (whole, mut sum) = (fed(updates), fed(&[]));
        for shard in updates.chunks(updates.len() / 4).rev() {
            sum.merge(&Sampled::from_bytes(&fed(shard).to_bytes()).unwrap()).unwrap();
        }
        assert_eq!(ask(&sum).unwrap(), ask(&whole).unwrap());
        assert_eq!(sum.updates(), whole.updates());

        let bytes = whole.to_bytes();
        for place in (0..100).step_by(3).chain((100..bytes.len()).step_by(bytes.len() / 20)) {
            assert!(Sampled::<Q>::from_bytes(&bytes[..place]).is_err());
            let mut damaged = bytes.clone();
            damaged[place] ^= 0x10;
            if let Ok(state) = Sampled::<Q>::from_bytes(&damaged) {
                ask(&state).ok();
            }
        }
    }
}

#[test]
fn estimators_merge() {
    let updates = churned(N, &random(N, 2000, 1));
    shards_add_up(ComponentCount::builder(), &updates, Sampled::estimate);
    shards_add_up(SmallComponentCount::builder().max_size(3), &updates, Sampled::estimate);
    let weighted: Vec<_> =
        updates.iter().map(|e| e.weighted(f64::from(1 + (e.u ^ e.v) % 2))).collect();
    shards_add_up(MstWeight::builder().max_weight(2), &weighted, Sampled::estimate);
}

#[test]
fn testers_merge() {
    let updates = churned(N, &rings(N, 3, 1));
    shards_add_up(ConnectivityTester::builder(), &updates, Sampled::verdict);
    shards_add_up(EdgeConnectivityTester::builder(), &updates, Sampled::verdict);
    shards_add_up(VertexConnectivityTester::builder(), &updates, Sampled::verdict);
    shards_add_up(CycleFreeTester::builder(), &updates, Sampled::verdict);
    shards_add_up(PlanarBipartiteTester::builder(), &updates, Sampled::verdict);
    shards_add_up(EulerianTester::builder(), &updates, Sampled::verdict);
}

#[test]
fn unlike_states_are_refused() {
    let builder = ConnectivityTester::builder().vertices(N);
    let mut ours = builder.clone().build().unwrap();
    for (theirs, name) in [(builder.clone().seed(1), "seed"), (builder.epsilon(0.3), "epsilon")] {
        let error = ours.merge(&theirs.build().unwrap()).unwrap_err();
        assert!(matches!(error, Error::Incompatible { setting, .. } if setting == name));
    }
    assert!(EulerianTester::from_bytes(&ours.to_bytes()).is_err());
}

#[test]
fn bad_settings_are_refused() {
    let builder = || ConnectivityTester::builder().vertices(N);
    for bad in [
        ConnectivityTester::builder(),
        builder().epsilon(1.0),
        builder().sample_rate(0.0),
        builder().sample_rate(f64::NAN),
        builder().failure_probability(0.0),
        builder().memory(ByteSize::new(10)),
    ] {
        assert!(matches!(bad.build(), Err(Error::Parameter(_))));
    }
    assert!(MstWeight::builder().vertices(N).sample_rate(0.5).build().is_err());
}

#[test]
fn a_refused_update_leaves_those_before_it() {
    let mut mst = MstWeight::builder().vertices(3).max_weight(4).build().unwrap();
    for weight in [0.0, 1.5, 5.0, f64::NAN] {
        assert!(matches!(mst.insert_weighted(0, 1, weight), Err(Error::BadWeight { .. })));
    }
    let error = mst.feed_from([(0, 1, 2.0), (1, 3, 1.0), (1, 2, 1.0)]).unwrap_err();
    assert!(matches!(error, Error::VertexOutOfRange { vertex: 3, limit: 3 }));
    assert_eq!((mst.updates(), mst.estimate().unwrap().value), (1, 2.0));
}

#[test]
fn deleting_absent_edges_is_noticed_though_degrees_balance() {
    let mut count = ComponentCount::builder().vertices(N).sample_rate(0.02).build().unwrap();
    let matching =
        |op, shift| (0..N / 2).map(move |u| Update { u, v: N / 2 + (u + shift) % (N / 2), op });
    count.feed_from(matching(Op::Insert, 0).chain(matching(Op::Delete, 1))).unwrap();
    assert!(matches!(count.estimate(), Err(Error::NegativeEdge { vertex: Some(_) })));
}
