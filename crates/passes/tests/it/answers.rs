//! The exact questions against the oracle, with budgets so small that they take many passes.

use graphsketch_passes::model::{Edge, Guarantee, Replay, Update, WeightedEdge};
use graphsketch_passes::{Error, Found, Passes};

use crate::oracle;
use crate::streams::Stream;

/// Checks `ask` on varied streams. Its answer must be the same with and without a budget, and the
/// budgets must have forced the paths that small graphs do not otherwise take.
pub(crate) fn check<T: PartialEq + std::fmt::Debug>(
    seeds: u64,
    most_vertices: u32,
    ask: impl Fn(Passes, &mut dyn Replay) -> Result<Found<T>, Error>,
    is_right: impl Fn(&Stream, &T),
) {
    let (mut thrice, mut sketched) = (0, 0);
    for seed in 0..seeds {
        let (stream, passes) = (Stream::varied(seed, most_vertices), Passes::new().seed(seed));
        let roomy = ask(passes, &mut stream.replay()).unwrap();
        assert_eq!((roomy.passes, roomy.guarantee), (1, Guarantee::Exact));
        assert_eq!(roomy.stats.vertices, stream.n.into());
        assert_eq!(roomy.stats.updates, stream.updates.len() as u64);
        is_right(&stream, &roomy.value);
        let tight = stream.ask_tightly(passes, seed % 5 * 500, &ask).unwrap();
        assert_eq!(tight.value, roomy.value, "seed {seed}");
        thrice += u64::from(tight.passes >= 3);
        sketched += u64::from(tight.guarantee == Guarantee::Verified);
    }
    assert!(thrice > seeds / 2, "only {thrice} of {seeds} took three passes or more");
    assert!(sketched > seeds / 10, "only {sketched} of {seeds} used the sketch");
}

fn edges(stream: &Stream) -> Vec<Edge> {
    oracle::final_edges(&stream.updates).into_keys().collect()
}

#[test]
fn components_are_those_of_a_search() {
    check(
        90,
        900,
        |passes, stream| passes.components(stream),
        |stream, found| {
            let labels = oracle::search(stream.n, edges(stream)).0;
            assert_eq!(found.labels(), labels);
            let size = |label| labels.iter().filter(|&&other| other == label).count() as u32;
            let sizes: Vec<_> = (0..=*labels.iter().max().unwrap()).map(size).collect();
            assert_eq!((found.sizes(), found.count()), (&sizes[..], sizes.len()));
            assert_eq!(found.largest() as u32, *sizes.iter().max().unwrap());
            assert_eq!(found.connected(0, 1), labels[0] == labels[1]);
            assert!(!found.connected(stream.n, stream.n + 1));
        },
    );
}

#[test]
fn sides_are_those_of_a_search() {
    check(
        90,
        900,
        |passes, stream| passes.bipartition(stream),
        |stream, found| {
            let sides = oracle::search(stream.n, edges(stream)).1;
            let proper = edges(stream).iter().all(|e| sides[e.u as usize] != sides[e.v as usize]);
            assert_eq!(*found, proper.then_some(sides));
        },
    );
}

#[test]
fn a_forest_spans_with_real_edges() {
    check(
        54,
        900,
        |passes, stream| passes.forest(stream),
        |stream, forest| {
            let (edges, n) = (edges(stream), stream.n);
            assert!(forest.is_sorted() && forest.iter().all(|it| edges.binary_search(it).is_ok()));
            let labels = oracle::search(n, edges).0;
            assert_eq!(oracle::search(n, forest.clone()).0, labels);
            assert_eq!(forest.len() as u32, n - labels.iter().max().unwrap() - 1);
        },
    );
}

#[test]
fn the_lightest_and_heaviest_forests_are_kruskals() {
    for sign in [1.0, -1.0] {
        check(
            36,
            500,
            |passes, stream| match sign > 0.0 {
                true => passes.minimum_spanning_forest(stream),
                false => passes.maximum_spanning_forest(stream),
            },
            |stream, forest| {
                let edges = oracle::final_weighted_edges(&stream.updates);
                let edges = edges.into_iter().map(|(edge, _)| edge).collect();
                assert_eq!(*forest, oracle::best_forest(stream.n, edges, sign));
            },
        );
    }
}

/// The final graph, in which an edge of a multigraph weighs its copies.
pub(crate) fn counted(stream: &Stream, multigraph: bool) -> Vec<WeightedEdge> {
    let weight = |count| if multigraph { count as f64 } else { 1.0 };
    let edges = oracle::final_edges(&stream.updates).into_iter();
    edges.map(|(edge, count)| edge.weighted(weight(count))).collect()
}

#[test]
fn a_skeleton_keeps_every_cut_up_to_k() {
    for (k, multigraph) in [(2, false), (5, false), (4, true)] {
        check(
            36,
            120,
            |passes, stream| passes.multigraph(multigraph).skeleton(stream, k),
            |stream, skeleton| {
                assert!(skeleton.len() as u32 <= k * (stream.n - 1));
                let mut left_out = counted(stream, multigraph);
                for edge in skeleton {
                    let at = left_out.binary_search_by_key(edge, |it| it.edge()).unwrap();
                    left_out[at].weight -= 1.0;
                }
                // A cut keeps all of its edges or k exactly if no edge left out crosses a lighter one.
                let mut flows = graphsketch_offline::FlowNetwork::new(stream.n as usize, skeleton);
                for edge in left_out.iter().filter(|edge| edge.weight != 0.0) {
                    assert!(edge.weight > 0.0);
                    assert!(flows.max_flow(edge.u, edge.v).unwrap() >= k.into());
                }
            },
        );
    }
}

#[test]
fn a_cut_below_k_is_a_minimum_cut() {
    for (k, multigraph) in [(1, false), (3, false), (12, false), (6, true)] {
        check(
            36,
            120,
            |passes, stream| passes.multigraph(multigraph).cut_below(stream, k),
            |stream, cut| {
                let edges = counted(stream, multigraph);
                let least = oracle::minimum_cut(stream.n, edges.clone());
                assert_eq!(cut.as_ref().map(|cut| cut.value), (least < k.into()).then_some(least));
                if let Some(cut) = cut {
                    assert!((1..=stream.n as usize / 2).contains(&cut.side.len()));
                    assert_eq!(oracle::weigh(&cut.side, edges.clone()), least);
                    assert_eq!(oracle::weigh(&cut.side, cut.crossing.clone()), least);
                    assert!(cut.crossing.iter().all(|edge| edges.contains(edge)));
                }
            },
        );
    }
}

#[test]
fn the_final_graph_has_each_edge_once_in_a_fixed_order() {
    for weighted in [false, true] {
        check(
            18,
            200,
            |passes, stream| {
                let mut edges = Vec::new();
                let found = passes.weighted(weighted).final_graph(stream, &mut |some| {
                    edges.extend_from_slice(some);
                    Ok(())
                })?;
                assert_eq!(found.value, edges.len() as u64);
                Ok(found.map(|_| edges))
            },
            |stream, found| {
                let mut found = found.clone();
                found.sort_by_key(|(edge, _)| (edge.edge(), edge.weight.to_bits()));
                let plain = oracle::final_edges(&stream.updates).into_iter();
                let expected = match weighted {
                    true => oracle::final_weighted_edges(&stream.updates),
                    false => plain.map(|(edge, count)| (edge.into(), count as u32)).collect(),
                };
                assert_eq!(found, expected);
            },
        );
    }
}

#[test]
fn graphs_of_no_edge_have_answers() {
    let passes = Passes::new();
    for (mut stream, n) in
        [(&[][..], 0), (&[Update::insert(0, 0)], 1), (&[Update::delete(2, 2)], 3)]
    {
        assert_eq!(passes.components(&mut stream).unwrap().value.count(), n);
        assert_eq!(passes.bipartition(&mut stream).unwrap().value, Some(vec![false; n]));
        assert_eq!(passes.forest(&mut stream).unwrap().value, []);
        assert_eq!(passes.minimum_spanning_forest(&mut stream).unwrap().value, []);
        let cut = passes.cut_below(&mut stream, 2).unwrap().value;
        assert_eq!(cut.map(|cut| (cut.value, cut.side)), (n > 1).then(|| (0.0, vec![0])));
    }
}

#[test]
fn a_vertex_skeleton_has_the_blocks_of_the_graph() {
    use graphsketch_insert_only::VertexSkeleton;
    use graphsketch_passes::model::Feed;

    let blocks = |edges: Vec<Edge>, k| {
        let mut graph = VertexSkeleton::builder().k(k).build().unwrap();
        graph.feed_from(edges).unwrap();
        graph.blocks()
    };
    for k in [1, 2, 4] {
        check(
            36,
            150,
            |passes, stream| {
                let found = passes.vertex_skeleton(stream, k)?;
                assert!(found.value.len() as u64 <= u64::from(k) * (found.stats.vertices - 1));
                Ok(found.map(|edges| blocks(edges, k)))
            },
            |stream, found| assert_eq!(*found, blocks(edges(stream), k)),
        );
    }
}

/// Cliques that share single vertices and pairs, so that most vertices are in several blocks. Each
/// removal of up to two vertices is tried with a plain search.
#[test]
fn a_vertex_skeleton_falls_apart_as_the_graph_does() {
    let (n, starts) = (56, [0, 19, 37]);
    let clique = |first: u32| {
        (first..n.min(first + 20)).flat_map(move |v| (first..v).map(move |u| (u, v, 1.0)))
    };
    let stream = Stream::leaving(n, starts.into_iter().flat_map(clique).collect(), 500, 0);
    let found =
        stream.ask_tightly(Passes::new(), 0, |it, stream| it.vertex_skeleton(stream, 3)).unwrap();
    assert!(found.passes >= 3);
    let graph = edges(&stream);
    for (a, b) in (0..n).flat_map(|b| (0..=b).map(move |a| (a, b))) {
        let stays = |edge: &Edge| ![a, b].contains(&edge.u) && ![a, b].contains(&edge.v);
        let parts = |edges: &[Edge]| oracle::search(n, edges.iter().copied().filter(stays)).0;
        assert_eq!(parts(&found.value), parts(&graph));
    }
}
