//! Answers by reading files again, and deletions for the commands whose algorithms take none.

use serde_json::json;

use crate::sandbox::Sandbox;

/// Two triangles that share `c`, with a tail. Deleting `d e` leaves one triangle.
const CHURN: &str = "+ a b\n+ b c\n+ c a\n+ c d\n+ d e\n+ e c\n+ e f\n- d e\n";

/// A file of over 1 MiB whose edges do not fit one sample.
fn planted(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let family = "planted -n 3000 --blocks 3 --edges 280000 --churn 0.1";
    sandbox.json(&format!("generate {family} -o {name}"));
    sandbox
}

#[test]
fn auto_reads_a_file_again_and_writes_the_same_components() {
    let sandbox = planted("g.txt");
    // Names are numbered as they appear, and later passes must find the same numbers.
    let records = sandbox.records("g.txt");
    for (file, prefix) in [("ids.txt", ""), ("names.txt", "n")] {
        let rows = records.iter().filter(|row| !row[0].starts_with('#')).map(|row| {
            let (sign, ends) = (if row[0] == "-" { '-' } else { '+' }, &row[row.len() - 2..]);
            format!("{sign} {prefix}{} {prefix}{}\n", ends[0], ends[1])
        });
        sandbox.write(file, rows.collect::<String>());
        let outcome = sandbox.run(&format!("components {file} --json -o passes"));
        let answer = outcome.json();
        assert_eq!((&answer["components"], &answer["guarantee"]), (&json!(3), &json!("exact")));
        assert_eq!(
            (&answer["stats"]["method"], &answer["stats"]["passes"]),
            (&json!("passes"), &json!(2))
        );
        assert_eq!(outcome.stderr.matches("updates, ").count(), 1, "{outcome:?}");
        let once = sandbox.json(&format!("components {file} --method hybrid -o hybrid"));
        assert_eq!((&once["updates"], &once["stats"]["passes"]), (&answer["updates"], &json!(1)));
        assert!(sandbox.read("passes") == sandbox.read("hybrid"));
    }
}

#[test]
fn a_late_deletion_in_a_large_list_starts_over_with_passes() {
    let mut stream: String = (0..100_000).map(|v| format!("{v} {}\n", v + 1)).collect();
    stream += "- 7 8\n";
    let outcome = Sandbox::with("g.txt", stream).run("components g.txt --json");
    assert_eq!(
        (&outcome.json()["components"], &outcome.json()["stats"]["passes"]),
        (&json!(2), &json!(2))
    );
    assert!(
        outcome
            .stderr
            .contains("g.txt:100001 deletes an edge, so starting over with --method passes")
    );
}

#[test]
fn every_question_agrees_with_the_lists() {
    let sandbox = Sandbox::with("pairs", "0 1\n5 9\n");
    sandbox.json("generate gnp -n 70 -p 0.3 --churn 1 --max-weight 9 -o g.txt");
    for (command, field) in [
        ("forest", "edges"),
        ("bipartite", "bipartite"),
        ("connectivity -k 3", "k_connected"),
        ("connectivity -k 40", "edge_connectivity"),
        ("connectivity -k 40 --multigraph", "edge_connectivity"),
        ("mincut", "value"),
        ("mincut --weighted", "value"),
        ("sparsify", "edges"),
        ("stcut --weighted --pairs pairs", "values"),
        ("mst", "weight"),
        ("densest", "density"),
    ] {
        let ask = |method| sandbox.json(&format!("{command} g.txt --method {method} -o {method}"));
        let (passes, hybrid) = (ask("passes"), ask("hybrid"));
        assert_eq!(
            (&passes[field], &passes["guarantee"]),
            (&hybrid[field], &json!("exact")),
            "{command}"
        );
        assert_eq!(passes["stats"]["method"], "passes");
        assert_eq!(sandbox.records("passes").len(), sandbox.records("hybrid").len(), "{command}");
    }
}

#[test]
fn a_budget_buys_passes_before_scratch_space() {
    let sandbox = Sandbox::new();
    sandbox.json("generate planted -n 300000 --blocks 3 --edges 900000 --churn 0.1 -o g.bin");
    let refused = sandbox.run("components g.bin --threads 2 --method passes --memory 13MiB");
    refused.fails(1, &["300000 vertices"]);
    let named = refused.stderr.split("--memory ").nth(1).and_then(|rest| rest.split(' ').next());
    // The scratch folder does not exist, so any use of it would fail.
    let capped = format!("--threads 2 --memory {}MiB --scratch nowhere", named.unwrap());
    let answer = sandbox.json(&format!("components g.bin {capped}"));
    assert_eq!(answer["components"], 3);
    assert!(answer["stats"]["passes"].as_u64() >= Some(4), "{answer}");
}

#[test]
fn passes_are_refused_with_the_reason() {
    let sandbox = Sandbox::with("g.txt", CHURN);
    sandbox.pipe("components --method passes", CHURN).fails(2, &["a pipe cannot be read again"]);
    sandbox.run("components g.txt --method passes --checkpoint c").fails(2, &["checkpoints"]);
    sandbox
        .run("sketch build --for components g.txt --method passes -o s.gsk")
        .fails(2, &["no sketch"]);
}

#[test]
fn bad_input_is_named_as_under_other_methods() {
    let sandbox = Sandbox::with("absent.txt", "oslo bergen\n- oslo bodø\n");
    sandbox.write("short.txt", "a b\nb c\nrouter-7\n");
    sandbox.write("negative.txt", "a b 1\nb c -2\n");
    let run = |arguments: &str| sandbox.run(&format!("{arguments} --method passes"));
    run("components absent.txt").fails(1, &["oslo bodø", "deleted more often"]);
    run("forest short.txt").fails(1, &["short.txt:3", "router-7"]);
    run("mincut --weighted negative.txt").fails(1, &["negative.txt:2", "-2"]);
}

#[test]
fn spanning_forests_take_any_finite_weight() {
    let edges = "a b -5\na c -1\nb c -3\nc d 0\n";
    let sandbox = Sandbox::with("plain.txt", edges);
    let churn: String = edges.lines().map(|line| format!("+ {line}\n")).collect();
    let churn = format!("+ a d 7\n+ b d -9\n{churn}- a d 7\n- b d -9\n");
    sandbox.write("churn.txt", &churn);
    for file in ["plain.txt", "churn.txt"] {
        assert_eq!(sandbox.json(&format!("mst {file}"))["weight"], -8.0);
        assert_eq!(sandbox.json(&format!("mst --maximum {file} -o out"))["weight"], -4.0);
        assert!(sandbox.records("out").iter().map(|row| &row[2]).eq(["-3", "-1", "0"]));
    }
    assert_eq!(sandbox.pipe("mst --maximum --json", &churn).json()["weight"], -4.0);
    sandbox.run("mst --maximum plain.txt --method hybrid").fails(2, &["--maximum", "sketch"]);
}

#[test]
fn a_weight_of_zero_is_no_capacity_and_no_distance() {
    let sandbox = Sandbox::with("g.txt", "a b 2\nb c 0\nc d 0\n");
    sandbox.write("pairs", "a d\nb d\n");
    let cut = sandbox.json("mincut --weighted g.txt --method passes");
    assert_eq!((&cut["value"], &cut["vertices"]), (&json!(0.0), &json!(4)));
    sandbox.json("spanner --weighted g.txt -o out");
    assert_eq!(sandbox.read("out"), "a\tb\t2\nb\tc\t0\nc\td\t0\n");
    assert_eq!(
        sandbox.json("distances --weighted --pairs pairs g.txt")["values"],
        json!([2.0, 0.0])
    );
}

#[test]
fn blocks_and_spanners_take_deletions_from_files_and_pipes() {
    let sandbox = Sandbox::with("g.txt", CHURN);
    sandbox.write("pairs", "d f\n");
    // So many unmarked lines come first that nothing announces the deletion, and the copy of the
    // pipe goes to a scratch file.
    let late = "a b\n".repeat(300_000) + &CHURN.replace("+ ", "");
    for (command, field, expected) in [
        ("blocks --edge 2", "bridges", json!(3)),
        ("blocks --vertex 2", "blocks", json!(4)),
        ("spanner --stretch 1", "edges", json!(6)),
        ("distances --stretch 1 --pairs pairs", "values", json!([3])),
        ("diameter --stretch 1", "upper", json!(3)),
        ("girth --stretch 1", "upper", json!(3)),
    ] {
        assert_eq!(sandbox.json(&format!("{command} g.txt"))[field], expected, "{command}");
        assert_eq!(
            sandbox.pipe(&format!("{command} --json"), CHURN).json()[field],
            expected,
            "{command}"
        );
        if command.starts_with(['b', 's']) {
            let outcome = sandbox.pipe(&format!("{command} --json"), &late);
            assert_eq!(outcome.json()[field], expected, "{command}");
            assert!(outcome.stderr.contains(":300008 deletes an edge"), "{outcome:?}");
        }
        sandbox.run(&format!("{command} g.txt --no-deletions")).fails(1, &["g.txt:8"]);
    }
    assert!(sandbox.pipe("girth", CHURN).stderr.contains("the graph is gathered first"));
}

#[test]
fn a_weighted_spanner_drops_the_weight_that_was_deleted() {
    let marked = "+ a b 1\n+ a b 5\n+ b c 2\n- a b 1\n";
    let sandbox = Sandbox::with("g.txt", marked);
    let late = "b c 2\n".repeat(300_000) + &marked.replace("+ ", "");
    for (file, input) in [("g.txt", ""), ("-", marked), ("-", &late)] {
        sandbox.pipe(&format!("spanner --weighted {file} -o out"), input).succeeds();
        let mut weights: Vec<_> =
            sandbox.records("out").into_iter().map(|row| row[2].clone()).collect();
        weights.sort();
        assert_eq!(weights, ["2", "5"]);
    }
}

#[test]
fn the_blocks_of_a_large_file_come_from_samples() {
    let sandbox = planted("g.bin");
    for kind in ["--edge 3", "--vertex 3"] {
        let answer = sandbox.json(&format!("blocks {kind} g.bin"));
        assert_eq!((&answer["blocks"], &answer["largest"]), (&json!(3), &json!(1000)));
        assert_eq!(answer["stats"]["passes"], 3);
    }
}

#[test]
fn every_method_warns_of_answers_that_may_not_be_meant() {
    let sandbox = Sandbox::with("loop.txt", "a b\nb b\n");
    sandbox.write("payments.txt", "a b 60\na b 60\nb c 500\n");
    sandbox.write("both-ways.txt", "a b 60\nb a 60\n");
    sandbox.write("sets.hgr", "1 3\n1 2 3\n");
    for method in ["auto", "hybrid", "passes"] {
        for (arguments, warning, times) in [
            ("bipartite loop.txt", "loops are ignored", 1),
            ("connectivity -k 2 sets.hgr", "read as a clique", 1),
            ("mincut --weighted payments.txt", "as a b does; pass --multigraph", 1),
            ("sparsify --weighted payments.txt", "count as one edge", 1),
            ("mincut --weighted --multigraph payments.txt", "count as one edge", 0),
            ("mincut --weighted both-ways.txt", "count as one edge", 0),
        ] {
            let outcome = sandbox.run(&format!("{arguments} --method {method} --quiet"));
            assert_eq!(outcome.succeeds().stderr.matches(warning).count(), times, "{outcome:?}");
        }
    }
}

#[test]
fn a_sketch_of_the_wrong_kind_is_refused_without_a_warning_about_its_rows() {
    let sandbox = Sandbox::with("payments.txt", "a b 60\na b 60\nb c 500\n");
    for (built, asked) in [("mincut", "sparsify"), ("sparsify", "mincut")] {
        let build =
            format!("sketch build --for {built} --weighted --names payments.txt -o {built}.gsk");
        sandbox.run(&build).succeeds();
        let warning = "count as one edge";
        assert!(sandbox.run(&format!("{built} {built}.gsk")).succeeds().stderr.contains(warning));
        let refused = sandbox.run(&format!("{asked} {built}.gsk"));
        assert!(
            refused.stderr.contains("error") && !refused.stderr.contains(warning),
            "{refused:?}"
        );
    }
}

#[test]
fn an_estimate_gives_its_epsilon_and_a_whole_sparsifier_says_so() {
    let sandbox = Sandbox::new();
    sandbox.json("generate gnp -n 200 -p 0.9 -o g.bin");
    for (method, advice) in [("hybrid", "From --epsilon 0."), ("passes", "A larger --epsilon")] {
        let run = |flags| sandbox.run(&format!("sparsify g.bin --method {method} {flags}"));
        assert_eq!(run("--json").json()["epsilon"], 0.0);
        assert_eq!(run("--json --epsilon 0.9").json()["epsilon"], 0.9);
        let (whole, sampled) = (run(""), run("--epsilon 0.9"));
        assert!(
            whole.stdout.contains("No edge was dropped") && whole.stdout.contains(advice),
            "{whole:?}"
        );
        assert!(!sampled.succeeds().stdout.contains("No edge was dropped"));
    }
}
