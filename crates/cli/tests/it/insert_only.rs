//! The commands for streams that only insert.

use std::collections::HashSet;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// Two triangles that share c, and a tail.
const BOW_TIE: &str = "a b\nb c\nc a\nc d\nd e\ne c\ne f\nb a\n";

fn clique(n: u32, third_column: fn(u32, u32) -> String) -> String {
    let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs.map(|(u, v)| format!("v{u} v{v}{}\n", third_column(u, v))).collect()
}

fn fields<const N: usize>(answer: &Value, names: [&str; N]) -> Value {
    names.iter().map(|name| answer[name].clone()).collect()
}

#[test]
fn blocks_of_both_kinds_keep_their_labels() {
    let s = Sandbox::with("g.txt", BOW_TIE);
    let by_edges = s.json("blocks --edge 2 g.txt");
    assert_eq!(fields(&by_edges, ["blocks", "largest", "bridges"]), json!([1, 5, 1]));
    assert_eq!(s.json("blocks --edge 3 g.txt")["blocks"], 0);
    assert_eq!(s.json("blocks --edge 3 --multigraph g.txt")["largest"], 2);
    assert_eq!(s.json("blocks --vertex 2 g.txt -o b.tsv")["blocks"], 3);
    assert_eq!(s.read("b.tsv"), "0\ta\n0\tb\n0\tc\n1\tc\n1\td\n1\te\n2\te\n2\tf\n");
    s.run("blocks g.txt").fails(2, &["--edge"]);
    s.run("blocks --edge 2 --vertex 2 g.txt").fails(2, &["--vertex"]);
    s.run("blocks --vertex 0 g.txt").fails(2, &["k must be"]);
}

#[test]
fn a_spanner_is_a_small_subgraph_with_short_detours() {
    let graph = clique(120, |_, _| String::new());
    let s = Sandbox::with("g.txt", &graph);
    for construction in ["elkin", "feigenbaum"] {
        let answer =
            s.json(&format!("spanner --stretch 6 --construction {construction} g.txt -o s.tsv"));
        assert_eq!(fields(&answer, ["stretch", "guarantee"]), json!([5, "approximate"]));
        let (kept, all) = (s.records("s.tsv"), graph.lines().collect::<HashSet<_>>());
        assert!(answer["edges"] == kept.len() && kept.len() < all.len() / 2);
        assert!(kept.iter().all(|edge| all.contains(&*edge.join(" "))));
        let diameter = s.json("diameter --stretch 1 s.tsv");
        assert!(diameter["upper"].as_u64().unwrap() <= 5 && diameter["connected"] == true);
    }
}

#[test]
fn a_weighted_spanner_keeps_the_weights() {
    let s = Sandbox::with("g.txt", clique(80, |u, v| format!(" {}.5", (u + v) % 2)));
    let answer = s.json("spanner --stretch 3 --weighted g.txt -o s.tsv");
    assert_eq!(fields(&answer, ["stretch", "guarantee"]), json!([3.3, "approximate"]));
    assert!(s.records("s.tsv").iter().all(|edge| edge[2] == "0.5" || edge[2] == "1.5"));
    s.run("spanner --epsilon 0.5 g.txt").fails(2, &["--weighted"]);
    s.pipe("spanner --weighted", "a b 2\nb c -1\n").fails(1, &[":2", "above zero"]);
}

#[test]
fn distances_cover_unreachable_and_isolated_vertices() {
    let s = Sandbox::with("g.txt", "0 1 2.5\n1 2 4\n3 4 1\n");
    s.write("pairs.txt", "0 2\n0 3\n5 5\n");
    let answer = s.json("distances --pairs pairs.txt --vertices 6 g.txt -o d.tsv");
    assert_eq!(fields(&answer, ["values", "guarantee"]), json!([[2, null, 0], "exact"]));
    assert_eq!(s.read("d.tsv"), "0\t2\t2\n0\t3\tinf\n5\t5\t0\n");
    let weighted = s.json("distances --weighted --pairs pairs.txt --vertices 6 g.txt");
    assert_eq!(weighted["values"], json!([6.5, null, 0.0]));
}

#[test]
fn diameter_and_girth_are_exact_when_no_edge_is_dropped() {
    let s = Sandbox::new();
    let cycle: String = (0..20).map(|v| format!("{v} {0}\n{0} {v}\n", (v + 1) % 20)).collect();
    let ask =
        |command, graph| fields(&s.pipe(command, graph).json(), ["lower", "upper", "guarantee"]);
    assert_eq!(ask("girth --json", &*cycle), json!([20, 20, "exact"]));
    assert_eq!(ask("diameter --json", &cycle), json!([10, 10, "exact"]));
    assert_eq!(ask("girth --json", "a b\nb c\nc c\n"), json!([null, null, "exact"]));
    assert_eq!(s.pipe("diameter --json --vertices 21", &cycle).json()["connected"], false);
}

#[test]
fn p2_is_exact_on_a_small_graph_and_takes_deletions() {
    let s = Sandbox::with("g.txt", BOW_TIE);
    let answer = s.json("p2 g.txt");
    assert_eq!(
        fields(&answer, ["estimate", "low", "high", "guarantee"]),
        json!([12, 12, 12, "exact"])
    );
    assert_eq!(s.pipe("p2 --json", "a b\nb c\nb d\n- d b\n").json()["estimate"], 1);
    s.pipe("p2", "a b\n- a c\n").fails(1, &["a c", "deleted"]);
    s.pipe("p2 --no-deletions", "a b\n- a b\n").fails(1, &[":2"]);
}

#[test]
fn p2_samples_within_its_memory() {
    let s = Sandbox::with("g.txt", clique(200, |_, _| String::new()));
    let answer = s.json("p2 --memory 256KiB g.txt");
    assert_eq!(fields(&answer, ["estimate", "guarantee"]), json!([19_900, "approximate"]));
    assert!(answer["stats"]["state_bytes"].as_u64().unwrap() <= 256 << 10);
    s.run("p2 --memory 1KiB g.txt").fails(2, &["at least 128 KiB"]);
}

#[test]
fn a_window_by_count_answers_at_every_step_and_at_the_end() {
    let s = Sandbox::with("g.txt", "a b\nb c\nc a\nb a\nc d\n");
    let lines = s.run("window connectivity -k 2 --last 3 --every 2 --json g.txt").json_lines();
    let seen: Value =
        lines.iter().map(|line| fields(line, ["updates", "components", "k_connected"])).collect();
    assert_eq!(seen, json!([[2, 1, false], [4, 1, true], [5, 1, false]]));
    assert_eq!(s.json("window matching --last 2 g.txt -o m.tsv")["matching"], 2);
    assert_eq!(s.read("m.tsv"), "a\tb\nc\td\n");
    let declared = s.pipe("window connectivity --last 9 --vertices 5 --json", "0 1\n").json();
    assert_eq!(fields(&declared, ["components", "active_vertices"]), json!([4, 2]));
    s.run("window matching g.txt").fails(2, &["--last"]);
}

#[test]
fn a_window_by_time_forgets_and_refuses_to_run_backwards() {
    let s = Sandbox::with("g.txt", "a b 0\nb c 3599\nc d 3600\nd e 3000\n");
    let refused = s.run("window connectivity --span 1h g.txt");
    refused.fails(1, &["g.txt:4", "backwards", "--allow-late"]);
    let lines =
        s.run("window connectivity --span 1h --allow-late --every 1 --json g.txt").json_lines();
    let components: Value = lines.iter().map(|line| line["components"].clone()).collect();
    assert_eq!(components, json!([1, 1, 2, 2]));
}

#[test]
fn a_span_with_units_is_refused_where_times_may_not_be_seconds() {
    let s = Sandbox::new();
    let ask = |span: &str, times: [&str; 2]| {
        let stream = format!("source,target,time\na,b,{}\nc,d,{}\n", times[0], times[1]);
        s.pipe(&format!("window matching --json --span {span}"), &stream)
    };
    ask("7d", ["45292.5", "45300"]).fails(1, &[":2", "spreadsheet", "604800 for", "7 for days"]);
    assert_eq!(ask("7", ["45292.5", "45300"]).json()["matching"], 1);
    assert_eq!(ask("604800", ["45292.5", "45300"]).json()["matching"], 2);
    ask("1d", ["1700000000000"; 2]).fails(1, &[":2", "86400000 for milliseconds"]);
    ask("7d", ["20240101", "20240109"]).fails(1, &[":2", "hyphens"]);
    assert_eq!(ask("7d", ["2024-01-01", "2024-01-09"]).json()["matching"], 1);
    assert_eq!(ask("7d", ["1700000000", "1700000009"]).json()["matching"], 2);
}

#[test]
fn a_deletion_is_refused_with_its_line() {
    let s = Sandbox::with("g.txt", "a b\nb c\n- a b\n");
    for command in ["window connectivity --last 5", "window matching --last 5"] {
        s.run(&format!("{command} g.txt")).fails(1, &["g.txt:3", "insertions only"]);
    }
}

#[test]
fn an_empty_input_has_an_answer() {
    let s = Sandbox::new();
    for (command, field) in [
        ("spanner", "edges"),
        ("diameter", "upper"),
        ("p2", "estimate"),
        ("blocks --vertex 3", "blocks"),
        ("window connectivity --last 5 --every 2", "components"),
        ("window matching --last 5", "matching"),
    ] {
        assert_eq!(s.json(command)[field], 0, "{command}");
    }
}

#[test]
fn a_hyperedge_counts_as_a_clique() {
    let hypergraph = "2 5\n1 2 3 4\n4 5\n";
    let s = Sandbox::with("g.hgr", hypergraph);
    assert_eq!(s.json("p2 g.hgr")["estimate"], 9);
    assert_eq!(s.json("diameter --stretch 1 g.hgr")["upper"], 2);
    assert_eq!(s.pipe("blocks --edge 2 --format hmetis --json", hypergraph).json()["bridges"], 1);
}
