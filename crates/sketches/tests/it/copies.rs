//! Copies of a sketch, and sharing one between threads.

use graphsketch_model::Feed;
use graphsketch_sketches::{Connectivity, MinimumSpanningForest, SpanningHyperedges};

use crate::connectivity::check;
use crate::streams::{HUB_VERTICES, hubs};

fn saved(graph: &mut Connectivity) -> Vec<u8> {
    let mut bytes = Vec::new();
    graph.save(&mut bytes, &[]).unwrap();
    bytes
}

const _: fn() = || {
    fn shared<T: Send + Sync>() {}
    shared::<(MinimumSpanningForest, SpanningHyperedges<8>)>();
};

#[test]
fn threads_copy_a_shared_sketch_and_go_their_own_ways() {
    let stream = hubs(5);
    let (early, late) = stream.split_at(stream.len() / 4 * 3);
    let mut graph = Connectivity::builder().vertices(HUB_VERTICES).threads(2).build().unwrap();
    graph.feed(early).unwrap();
    let [mut kept, mut fed] = std::thread::scope(|scope| {
        let threads = [(); 2].map(|()| scope.spawn(|| graph.try_clone().unwrap()));
        threads.map(|thread| thread.join().unwrap())
    });
    assert!(kept.stats().unwrap().sketched_vertices > 0);
    fed.feed(late).unwrap();
    check(&mut fed, HUB_VERTICES, &stream);
    assert_eq!(fed.updates(), stream.len() as u64);
    assert!(saved(&mut kept) == saved(&mut graph));
}
