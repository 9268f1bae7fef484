use graphsketch_sublinear::model::Feed;
use graphsketch_sublinear::{ComponentCount, ConnectivityTester, Estimate, Verdict};
use serde_json::{from_value, json, to_value};

#[test]
fn answers_and_samples_come_back_and_impossible_ones_do_not() {
    let mut count = ComponentCount::builder().vertices(2000).sample_rate(0.5).build().unwrap();
    count.feed_from((0..900).map(|pair| (2 * pair, 2 * pair + 1))).unwrap();
    let estimate = count.estimate().unwrap();
    let copy: ComponentCount = from_value(to_value(&count).unwrap()).unwrap();
    assert_eq!(copy.estimate().unwrap(), estimate);
    assert!(from_value::<ConnectivityTester>(to_value(&count).unwrap()).is_err());

    let mut value = to_value(estimate).unwrap();
    assert_eq!(from_value::<Estimate>(value.clone()).unwrap(), estimate);
    value["low"] = json!(1e9);
    assert!(from_value::<Estimate>(value).is_err());

    let mut tester = ConnectivityTester::builder().vertices(5).build().unwrap();
    tester.feed_from([(0, 1), (2, 3), (3, 4), (4, 2)]).unwrap();
    let mut value = to_value(tester.verdict().unwrap()).unwrap();
    assert_eq!(value["evidence"], json!({"component": {"vertices": [0, 1]}}));
    assert_eq!(from_value::<Verdict>(value.clone()).unwrap(), tester.verdict().unwrap());
    value["evidence"]["component"]["vertices"] = json!([1, 0]);
    assert!(from_value::<Verdict>(value).is_err());
}
