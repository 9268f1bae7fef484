//! Settings and answers through serde, with each field damaged in turn.

use std::fmt::Debug;

use graphsketch_model::Feed;
use graphsketch_sketches::{
    Bipartiteness, Connectivity, DensestSubgraph, MinimumCut, Skeleton, Sparsifier,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json, to_value};

/// Checks that an answer comes back, and does not once any one of the `wrong` fields is put in.
#[track_caller]
fn check<T: Serialize + DeserializeOwned + Debug>(answer: T, wrong: Value) {
    let value = to_value(&answer).unwrap();
    assert_eq!(format!("{:?}", from_value::<T>(value.clone()).unwrap()), format!("{answer:?}"));
    for (field, wrong) in wrong.as_object().unwrap() {
        let mut damaged = value.clone();
        *damaged.get_mut(field).unwrap() = wrong.clone();
        assert!(from_value::<T>(damaged).is_err(), "{field}");
    }
}

#[test]
fn answers_come_back_and_impossible_ones_do_not() {
    macro_rules! square_with_tail {
        ($question:ident) => {{
            let mut sketch = $question::builder().build().unwrap();
            sketch.feed_from([(0, 1), (1, 2), (2, 3), (3, 0), (3, 9)]).unwrap();
            sketch
        }};
    }
    let mut graph = square_with_tail!(Connectivity);
    graph.declare_vertices(6).unwrap();
    check(*graph.settings(), json!({"epsilon": 1.5, "k": 0, "method": "guess"}));
    let unordered = json!({"declared": 0, "named": [1, 0, 2, 3, 9]});
    check(graph.components().unwrap(), json!({"labels": [0, 2, 0, 0, 0], "vertices": unordered}));
    check(graph.forest().unwrap(), json!({"edges": [{"u": 1, "v": 1}], "epsilon": 0.1}));
    check(square_with_tail!(Bipartiteness).bipartition().unwrap(), json!({"sides": [true]}));
    let answer = square_with_tail!(Skeleton).edge_connectivity().unwrap();
    check(answer, json!({"k": 1, "side": [2]}));
    let cut = square_with_tail!(MinimumCut).minimum_cut().unwrap().unwrap();
    check(cut, json!({"value": -1, "side": [], "epsilon": 0.1}));
    let weightless = json!([{"u": 0, "v": 1, "weight": 0}]);
    check(square_with_tail!(Sparsifier).sparsify().unwrap(), json!({"edges": weightless}));
    let set = square_with_tail!(DensestSubgraph).densest().unwrap();
    check(set, json!({"vertices": [2, 2], "sample_rate": 0, "density": -1}));
}
