//! Clusters, weak points, trees and summaries against brute force, from files and from pipes.

use std::collections::BTreeSet;

use graphsketch_engine::model::Guarantee;
use graphsketch_engine::{Engine, NameBy, Source};

use crate::streams::{Graph, count, feed, file, least, pipe, rows, warned};

/// Checks each seeded feed: clean and dirty, read once and read again.
fn for_each_feed(check: impl Fn(&dyn Fn() -> Source, &BTreeSet<u32>, &Graph)) {
    for seed in 0..120 {
        let dirty = seed % 2 == 1;
        let (text, vertices, graph) = feed(seed, dirty);
        for open in [pipe, file] {
            check(&|| open(&text).last_wins(dirty), &vertices, &graph);
        }
    }
}

fn edges(graph: &Graph, keep: impl Fn(&[u32; 2], f64) -> bool) -> Vec<[u32; 2]> {
    graph.iter().filter(|&(edge, &weight)| keep(edge, weight)).map(|(&edge, _)| edge).collect()
}

fn numbers(rows: Vec<Vec<String>>) -> BTreeSet<Vec<u32>> {
    rows.iter().map(|row| row.iter().map(|it| it.parse().unwrap()).collect()).collect()
}

#[test]
fn clusters_are_named_by_their_least_label_at_each_threshold() {
    for_each_feed(|source, vertices, graph| {
        let engine = Engine::default();
        let [low, high] =
            [1.0, 2.0].map(|at| least(vertices, &edges(graph, |_, weight| weight >= at)));
        let found =
            engine.components_at(&source(), &[2.0, 1.0]).unwrap().name_by(NameBy::Least).unwrap();
        let expected = vertices.iter().map(|&it| vec![it, high[&it], low[&it]]);
        assert_eq!(numbers(rows(found.table())), expected.collect());

        let found = engine
            .components(&source().weight_at_least(1.0))
            .unwrap()
            .name_by(NameBy::Least)
            .unwrap();
        assert_eq!(
            numbers(rows(found.table())),
            low.iter().map(|(&it, &name)| vec![it, name]).collect()
        );
        let size = |name| low.values().filter(|&&other| other == name).count() as u32;
        let sizes = low.values().map(|&name| vec![name, size(name)]).collect();
        assert_eq!(numbers(rows(found.table_named("sizes").unwrap())), sizes);
        assert!(low.iter().all(|(vertex, name)| found.connected(vertex, name).unwrap()));
    });
}

#[test]
fn bridges_and_cut_vertices_are_those_whose_loss_adds_a_component() {
    for_each_feed(|source, vertices, graph| {
        let whole = count(vertices, &edges(graph, |_, _| true));
        let splits =
            |lost: &&[u32; 2]| count(vertices, &edges(graph, |edge, _| edge != *lost)) > whole;
        // The vertex itself stays, as one more component.
        let cuts = |lost: &&u32| {
            count(vertices, &edges(graph, |edge, _| !edge.contains(lost))) > whole + 1
        };
        let found = Engine::default().bridges(&source()).unwrap();
        let bridges =
            numbers(rows(found.table())).into_iter().map(|it| [it[0].min(it[1]), it[0].max(it[1])]);
        assert_eq!(
            bridges.collect::<BTreeSet<_>>(),
            graph.keys().filter(splits).copied().collect()
        );
        let cut_vertices = numbers(rows(found.table_named("cut-vertices").unwrap()));
        assert_eq!(cut_vertices, vertices.iter().filter(cuts).map(|&it| vec![it]).collect());
    });
}

#[test]
fn a_second_copy_mends_a_bridge_only_in_a_multigraph() {
    for (multigraph, bridges) in [(false, 2), (true, 1)] {
        let found =
            Engine::default().multigraph(multigraph).bridges(&pipe("1 2\n2 1\n2 3\n")).unwrap();
        assert_eq!((found.bridges, found.cut_vertices), (bridges, 1));
    }
}

#[test]
fn spanning_trees_weigh_what_the_thresholds_say() {
    for_each_feed(|source, vertices, graph| {
        for maximum in [false, true] {
            // A forest's edges of one weight join what the better edges alone leave apart.
            let sign = if maximum { -1.0 } else { 1.0 };
            let weights = (1..10).map(|quarters| f64::from(quarters) / 4.0);
            let joined = |at: f64| {
                let better = count(vertices, &edges(graph, |_, weight| sign * weight < sign * at));
                at * (better
                    - count(vertices, &edges(graph, |_, weight| sign * weight <= sign * at)))
                    as f64
            };
            let found = Engine::default().maximum(maximum).mst(&source()).unwrap();
            assert_eq!(found.weight, weights.map(joined).sum::<f64>());
        }
    });
}

#[test]
fn a_small_graphs_summary_is_exact() {
    for_each_feed(|source, vertices, graph| {
        let all = edges(graph, |_, _| true);
        let found = Engine::default().summary(&source()).unwrap();
        let degree = |vertex| all.iter().filter(|edge| edge.contains(vertex)).count() as u32;
        let mut degrees: Vec<_> = vertices.iter().map(degree).collect();
        degrees.sort_unstable();
        let closing = |&[u, v]: &[u32; 2]| {
            vertices
                .range(v..)
                .filter(|&&w| graph.contains_key(&[u, w]) && graph.contains_key(&[v, w]))
                .count()
        };
        // The double cover of a bipartite graph has each component twice.
        let doubled = vertices.iter().flat_map(|it| [2 * it, 2 * it + 1]).collect();
        let cover: Vec<_> =
            all.iter().flat_map(|&[u, v]| [[2 * u, 2 * v + 1], [2 * u + 1, 2 * v]]).collect();
        assert_eq!((found.edges, found.components), (all.len() as u64, count(vertices, &all)));
        assert_eq!(found.bipartite, count(&doubled, &cover) == 2 * found.components);
        assert_eq!(found.triangles, all.iter().map(closing).sum::<usize>() as u64);
        let expected = [0, (degrees.len() - 1) / 2, degrees.len() - 1].map(|place| degrees[place]);
        assert_eq!([found.degrees.min, found.degrees.median, found.degrees.max], expected);
        assert!(found.estimated.is_empty());
    });
}

#[test]
fn a_large_graphs_summary_marks_its_estimates_and_still_sees_one_odd_cycle() {
    // A ring of even length in which each vertex also reaches the third and fifth next, listed twice.
    const VERTICES: u32 = 200_000;
    let edge = |u: u32, step| format!("{u} {v}\n{v} {u}\n", v = (u + step) % VERTICES);
    let ring: String = (0..VERTICES).flat_map(|u| [1, 3, 5].map(|step| edge(u, step))).collect();
    for (extra, bipartite) in [("", true), ("0 100\n", false)] {
        let found = Engine::default().summary(&pipe(&(ring.clone() + extra))).unwrap();
        assert_eq!(found.estimated, ["edges", "degrees", "triangles"]);
        assert_eq!((found.components, found.bipartite), (1, bipartite));
        assert_eq!((found.degrees.median, found.guarantee()), (6, Guarantee::Approximate));
        assert!(found.edges.abs_diff(600_000) < 100, "{}", found.edges);
    }
}

#[test]
fn labels_stay_text_on_the_page() {
    let found =
        Engine::default().summary(&pipe("source,target\n<script>alert(1)</script>,a&b\n")).unwrap();
    let page = found.html();
    assert!(page.contains("&lt;script&gt;alert(1)&lt;/script&gt;") && page.contains("a&amp;b"));
    assert!(!page.contains("<script"));
}

#[test]
fn a_deletion_that_leaves_its_edge_is_warned_of_once() {
    for (text, warns) in
        [("+ a b\n+ a b\n- a b\n+ b c\n+ b c\n- b c\n", 1), ("+ a b\n+ b a\n- a b\n- b a\n", 0)]
    {
        let (engine, warnings) = warned();
        engine.components(&pipe(text)).unwrap();
        assert_eq!(
            warnings.lock().unwrap().iter().filter(|it| it.contains("--last-wins")).count(),
            warns
        );
    }
}

#[test]
fn an_error_tells_when_only_the_weight_of_a_deletion_differs() {
    for open in [pipe, file] {
        let error = Engine::default().mst(&open("+ a b 5\n- a b 7\n")).unwrap_err().to_string();
        assert!(error.contains("only the weight differs, which was 5"), "{error}");
    }
}
