//! The commands other than `components` and `forest`, on graphs whose answers are planted or plain.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::METHODS;
use crate::sandbox::Sandbox;

/// Two triangles of heavy edges, joined by two light ones.
const BARBELL: &str = "a b 5\nb c 5\nc a 6\nx y 8\ny z 7\nz x 9\na x 0.5\nb y 1.25\n";

fn sketched(answer: &Value) -> u64 {
    answer["stats"]["sketched_vertices"].as_u64().unwrap()
}

fn number(answer: &Value, field: &str) -> f64 {
    answer[field].as_f64().unwrap()
}

/// The records of a file, each with its two ends in order.
fn edges(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let sorted = |mut record: Vec<String>| {
        record[..2].sort();
        record.join(" ")
    };
    let mut edges: Vec<_> = sandbox.records(name).into_iter().map(sorted).collect();
    edges.sort();
    edges
}

#[test]
fn bipartite_gives_the_sides_or_none() {
    let sandbox = Sandbox::with("even.txt", "a b\nb c\nc d\nd a\ne e\n");
    sandbox.write("chord.txt", "a c\n");
    sandbox.write("undo.txt", "- c a\n");
    for method in METHODS {
        let run =
            |files: &str| sandbox.json(&format!("bipartite {files} --method {method} -o out"));
        for files in ["even.txt", "even.txt chord.txt undo.txt"] {
            assert_eq!(run(files)["bipartite"], true);
            assert_eq!(sandbox.read("out"), "a\t0\nb\t1\nc\t0\nd\t1\ne\t0\n");
        }
        assert_eq!(run("even.txt chord.txt")["bipartite"], false);
        assert_eq!(sandbox.read("out"), "");
    }
}

#[test]
fn connectivity_is_capped_at_k_and_shows_its_cut() {
    let sandbox = Sandbox::new();
    sandbox.json("generate planted-cut -n 120 -p 0.5 --cut 3 -o g.txt");
    for method in METHODS {
        let run = |command: &str| sandbox.json(&format!("{command} g.txt --method {method}"));
        let found = run("connectivity -k 5 -o cut --side side");
        assert_eq!(
            (&found["edge_connectivity"], &found["k_connected"]),
            (&json!(3), &json!(false))
        );
        assert_eq!(found["stats"]["method"], if method == "auto" { "certificate" } else { method });
        assert_eq!(sketched(&found) > 0, method == "sketch");
        let side: BTreeSet<_> = sandbox.read("side").lines().map(String::from).collect();
        let cut = sandbox.records("cut");
        assert_eq!((side.len(), cut.len()), (60, 3));
        assert!(cut.iter().all(|edge| side.contains(&edge[0]) != side.contains(&edge[1])));

        let found = run("connectivity -k 2 -o cut");
        assert_eq!((&found["edge_connectivity"], &found["k_connected"]), (&json!(2), &json!(true)));
        assert_eq!(sandbox.read("cut"), "");
        assert_eq!(run("connectivity -k 2 --vertices 121")["edge_connectivity"], 0);

        assert!(number(&run("skeleton -k 4 -o skeleton"), "edges") <= 4.0 * 119.0);
        assert_eq!(sandbox.json("mincut skeleton")["value"], 3.0);
    }
}

#[test]
fn copies_count_only_in_a_multigraph() {
    let sandbox = Sandbox::with("g.txt", "a b\nb a\nb c\nb c\nb c\n");
    for method in METHODS {
        for (flag, copies) in [("", 1), ("--multigraph", 2)] {
            for (command, field) in
                [("connectivity -k 5", "edge_connectivity"), ("mincut", "value")]
            {
                let found =
                    sandbox.json(&format!("{command} g.txt --method {method} {flag} -o cut"));
                assert_eq!(number(&found, field), copies as f64);
                assert_eq!(sandbox.records("cut").len(), copies);
            }
        }
    }
}

#[test]
fn weighted_questions_use_the_third_column() {
    let sandbox = Sandbox::with("g.txt", BARBELL);
    sandbox.write("pairs", "a z\nc a\n");
    for method in METHODS {
        let run =
            |command: &str| sandbox.json(&format!("{command} g.txt --method {method} -o out"));
        assert_eq!(run("mincut --weighted")["value"], 1.75);
        assert_eq!(edges(&sandbox, "out"), ["a x 0.5", "b y 1.25"]);
        assert_eq!(run("mincut")["value"], 2.0);
        assert_eq!(run("mst")["weight"], 18.75);
        assert_eq!(edges(&sandbox, "out"), ["a b 5", "a x 0.5", "b c 5", "b y 1.25", "y z 7"]);
        assert_eq!(run("sparsify --weighted")["edges"], 8);
        assert_eq!(run("stcut --weighted --pairs pairs")["values"], json!([1.75, 11.0]));
        assert_eq!(sandbox.read("out"), "a\tz\t1.75\nc\ta\t11\n");
        assert_eq!(run("stcut --pairs pairs")["values"], json!([2.0, 2.0]));
    }
}

#[test]
fn a_weight_that_is_not_positive_is_refused_at_its_line() {
    for weight in ["0", "-2.5", "inf", "nan"] {
        let sandbox = Sandbox::with("g.txt", format!("a b 1\nb c 2\nc d {weight}\n"));
        // Any finite weight is a cost, and 0 is a capacity. A sketched forest takes neither.
        let commands = ["mst --method hybrid", "mincut --weighted", "sparsify --weighted", "mst"];
        let refusing = match weight {
            "0" => 1,
            "-2.5" => 3,
            _ => 4,
        };
        for command in &commands[..refusing] {
            sandbox.run(&format!("{command} g.txt")).fails(1, &["g.txt:3", "weight"]);
        }
    }
}

#[test]
fn dense_graphs_are_sampled_within_their_error() {
    let sandbox = Sandbox::new();
    let coarse = "--epsilon 0.5 --failure-probability 0.001";
    let smaller = "--epsilon 0.9 --failure-probability 0.001";
    let truth = sandbox.json("generate dense-block -n 900 --size 600 --churn 0.2 -o block.bin");
    let found = sandbox.json(&format!("densest block.bin {smaller} --method sketch -o set"));
    let planted = number(&truth, "block_density");
    assert!((planted / 3.8..planted * 1.9).contains(&number(&found, "density")), "{found}");
    assert!(number(&found, "sample_rate") < 1.0, "{found}");
    assert_eq!(found["size"], sandbox.records("set").len());

    let truth = sandbox.json("generate gnp -n 500 -p 0.9 -o g.bin");
    let found = sandbox.json(&format!("sparsify g.bin {coarse} -o sparse"));
    let weights = sandbox.records("sparse").into_iter().map(|edge| edge[2].parse::<f64>().unwrap());
    let edges = number(&truth, "updates");
    assert!((weights.sum::<f64>() / edges - 1.0).abs() < 0.5);
    assert!(number(&found, "edges") < edges / 2.0 && found["guarantee"] == "approximate");
}

#[test]
fn a_cut_too_large_for_the_sketch_is_picked_out_by_a_second_pass() {
    let sandbox = Sandbox::new();
    sandbox.json("generate planted-cut -n 1000 -p 0.98 --cut 400 --churn 0.1 -o g.bin");
    let command =
        "mincut --method sketch --epsilon 0.9 --failure-probability 0.5 --json --side side";
    let outcome = sandbox.run(&format!("{command} g.bin -o cut"));
    assert!(outcome.succeeds().stderr.contains("reading again"), "{outcome:?}");

    sandbox.json("convert g.bin -o g.mtx");
    let side: BTreeSet<u32> = sandbox.read("side").lines().map(|v| v.parse().unwrap()).collect();
    let ends = |line: &str, first: u32| -> BTreeSet<u32> {
        line.split_whitespace().map(|end| end.parse::<u32>().unwrap() - first).collect()
    };
    let matrix = sandbox.read("g.mtx");
    let all = matrix.lines().skip(2).map(|line| ends(line, 1));
    let crossing: BTreeSet<_> = all.filter(|edge| edge.intersection(&side).count() == 1).collect();
    let written: Vec<_> = sandbox.read("cut").lines().map(|line| ends(line, 0)).collect();
    assert!(crossing.len() >= 400 && crossing.iter().eq(&written));

    std::fs::remove_file(sandbox.path("side")).unwrap();
    let stream = std::fs::read(sandbox.path("g.bin")).unwrap();
    let piped = sandbox.pipe(&format!("{command} --format zeppelin -o lost"), stream);
    assert_eq!((piped.code, &piped.stdout), (Some(1), &outcome.stdout));
    assert!(piped.stderr.contains("a pipe cannot be read again"), "{piped:?}");
    assert!(sandbox.path("side").exists() && !sandbox.path("lost").exists());
}

#[test]
fn hyperedges_are_kept_whole_up_to_their_rank() {
    let sandbox = Sandbox::with("small.hgr", "3 7\n1 2 3\n3 2\n4 5 3\n");
    sandbox.write("wide.hgr", "2 12\n11 12\n1 2 3 4 5 6 7 8 9 10\n");
    for method in METHODS {
        let run = |input: &str| sandbox.run(&format!("forest {input} --method {method} -o out"));
        run("small.hgr --max-rank 3").succeeds();
        assert!(sandbox.read("out").starts_with("1\t2\t3\n"));
        assert!(sandbox.read("out").ends_with("3\t4\t5\n"));
        run("wide.hgr --max-rank 8").fails(1, &["wide.hgr:3", "10 vertices", "--max-rank"]);
        run("wide.hgr --max-rank 10").succeeds();
        assert_eq!(sandbox.read("out"), "1\t2\t3\t4\t5\t6\t7\t8\t9\t10\n11\t12\n");
        // For any question but components, a hyperedge is a clique.
        assert_eq!(
            sandbox.json(&format!("bipartite wide.hgr --method {method}"))["bipartite"],
            false
        );
    }
}

#[test]
fn graphs_without_edges_have_answers() {
    let sandbox = Sandbox::with("empty.txt", "");
    for (command, field, alone, several) in [
        ("bipartite", "bipartite", json!(true), json!(true)),
        ("skeleton -k 2", "edges", json!(0), json!(0)),
        ("connectivity -k 2", "k_connected", json!(true), json!(false)),
        ("mincut", "value", json!(null), json!(0.0)),
        ("sparsify", "edges", json!(0), json!(0)),
        ("mst", "weight", json!(0.0), json!(0.0)),
        ("densest", "density", json!(0.0), json!(0.0)),
    ] {
        for method in METHODS {
            for (vertices, expected) in [(0, &alone), (1, &alone), (5, &several)] {
                let line = format!("{command} empty.txt --method {method} --vertices {vertices}");
                let found = sandbox.json(&format!("{line} -o out"));
                assert_eq!(
                    (&found[field], &found["vertices"]),
                    (expected, &json!(vertices)),
                    "{line}"
                );
            }
        }
    }
}

#[test]
fn options_out_of_range_exit_with_2() {
    let sandbox = Sandbox::with("g.txt", BARBELL);
    for (command, phrase) in [
        ("skeleton", "-k"),
        ("connectivity -k 0", "-k"),
        ("mincut --epsilon 1", "--epsilon"),
        ("densest --epsilon 0.00001", "epsilon"),
        ("forest --max-rank 65", "--max-rank"),
        ("mincut -o same --side ./same", "two outputs"),
        ("mincut --side g.txt", "is an input"),
    ] {
        sandbox.run(&format!("{command} g.txt")).fails(2, &[phrase]);
    }
}
