//! The decoder on disk makes the checks of the one in memory, and answers through the same traits.

use graphsketch_model::{ConnectedComponents, Edge, Feed, SpanningEdges, Vertex};
use graphsketch_sketches::driver::Threads;
use graphsketch_sketches::edges::Neighbourhood;
use graphsketch_sketches::{Connectivity, Method, saved};

use crate::devices::disk;
use crate::streams::plain;

fn answer(graph: &mut impl SpanningEdges) -> (usize, Vec<(Vertex, u32)>, Vec<Edge>) {
    let (mut members, mut forest) = (Vec::new(), Vec::new());
    graph.visit_components(|vertex, component| members.push((vertex, component))).unwrap();
    graph.visit_forest(|edge| forest.push(edge)).unwrap();
    (graph.component_count().unwrap(), members, forest)
}

/// A collision is a cell that passes for an edge which does not exist. To stage one, the two halves
/// of an edge 0–`end` are added to the vertices 0 and 1, where they cancel once those are joined.
#[test]
fn an_edge_that_only_its_checksum_vouches_for_is_passed_over() {
    // 5 has no state, 6 has no table, and 9 is past every vertex.
    for (end, seed) in [5, 6, 9].into_iter().flat_map(|end| (0..20).map(move |seed| (end, seed))) {
        let builder = Connectivity::builder().method(Method::Sketch).seed(seed);
        let mut donor = builder.clone().build().unwrap();
        donor.insert(0, end).unwrap();
        let mut halves: Vec<Neighbourhood<u32, 4>> = Vec::new();
        let take = |state| {
            halves.push(state);
            Ok(())
        };
        donor.parts().1.each(|_, state| [state.clone()], take).unwrap();

        let disk = disk(200, 256);
        let [mut on_disk, mut in_memory] =
            [builder.clone().build_on(disk.clone()), builder.build()].map(Result::unwrap);
        for graph in [&mut on_disk, &mut in_memory] {
            graph.feed_from([(0, 1), (6, 6), (7, 8)]).unwrap();
            (0..)
                .zip(&halves)
                .for_each(|(v, half)| graph.parts().1.absorb(v, half.clone()).unwrap());
        }
        // The false edge may hide the real one from its cells, and then both are undecided.
        if in_memory.component_count().is_ok() {
            let found = answer(&mut disk.with(&mut on_disk));
            assert_eq!(found, answer(&mut in_memory));
            assert_eq!(found.2, [Edge::new(0, 1), Edge::new(7, 8)]);
        } else {
            assert!(seed > 0, "the first seed of each case must reach the comparison");
        }
    }
}

#[test]
fn a_fresh_sketch_takes_over_the_layout_of_a_saved_one() {
    let builder = Connectivity::builder().method(Method::Sketch);
    let bytes = |graph: &mut Connectivity| {
        let mut bytes = Vec::new();
        graph.save(&mut bytes, b"").map(|()| bytes).unwrap()
    };
    // The settings of `builder`, with the sizes that other settings give.
    let resized = bytes(&mut builder.clone().failure_probability(1e-12).build().unwrap());
    let mut header = saved::Reader::open(resized.as_slice()).unwrap().header().clone();
    header.settings.failure_probability = 1e-6;
    let updates = plain(60, 200, 1);
    let mut old = Connectivity::like(&header, Threads::default()).unwrap();
    old.feed(&updates[..150]).unwrap();

    let mut graph = builder.build_on(disk(300, 256)).unwrap();
    graph.merge(&mut old).unwrap();
    for graph in [&mut graph, &mut old] {
        graph.feed(&updates[150..]).unwrap();
    }
    assert!(bytes(&mut graph) == bytes(&mut old));
}
