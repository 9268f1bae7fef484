//! `estimate` and `test`.

mod shards;

use serde_json::Value;

use crate::sandbox::Sandbox;

/// Paths of `length` vertices that cover 0 to n − 1, with a declared count.
fn paths(n: u32, length: u32) -> String {
    let edges = (1..n).filter(|v| v % length != 0).map(|v| format!("{} {v}\n", v - 1));
    format!("# vertices: 0 to {}\n{}", n - 1, edges.collect::<String>())
}

#[test]
fn tiny_graphs_get_the_exact_verdict() {
    let both_ways = "0 1\n1 0\n1 2\n2 1\n2 3\n3 2\n";
    let cycle = "0 1\n1 2\n2 3\n3 0\n0 2\n- 0 2\n";
    let triangle_and_tail = "0 1\n1 2\n2 0\n2 3\n";
    let star = "0 1\n0 2\n0 3\n";
    let graphs = ["", both_ways, cycle, triangle_and_tail, star];
    for (property, expected) in [
        ("connected", [false, true, true, true, true]),
        ("edge-connected -k 2", [false, false, true, false, false]),
        ("vertex-connected -k 2", [false, false, true, false, false]),
        ("cycle-free", [true, true, false, false, true]),
        ("planar-bipartite", [true, true, true, false, true]),
        ("eulerian", [false, true, true, true, false]),
    ] {
        for (graph, accept) in graphs.iter().zip(expected) {
            let answer = Sandbox::with("g", graph).json(&format!("test {property} --vertices 4 g"));
            assert_eq!(answer["accept"], accept, "{property} of {graph:?}");
            assert_eq!((&answer["sample_rate"], &answer["epsilon"]), (&1.0.into(), &0.0.into()));
        }
    }
}

#[test]
fn witnesses_have_the_inputs_labels() {
    let s = Sandbox::with("g", "ann bob\nbob cy\ncy ann\ncy di\ndi ed\ned cy\n");
    s.write("names", "ann\nbob\ncy\ndi\ned\n");
    let witness = |property: &str| {
        assert_eq!(s.json(&format!("test {property} --labels names -o w g"))["accept"], false);
        s.records("w")
    };
    assert_eq!(witness("vertex-connected -k 2"), [["cy"]]);
    assert_eq!(witness("edge-connected -k 3").len(), 2);
    let cycle = witness("planar-bipartite");
    assert!(cycle.len() == 3 && (0..3).all(|i| cycle[i][1] == cycle[(i + 1) % 3][0]));
    assert_eq!(s.json("test connected --labels names -o w g")["accept"], true);
    assert_eq!(s.read("w"), "");
}

#[test]
fn the_text_says_what_a_verdict_means() {
    let s = Sandbox::with("whole", paths(20_000, 20_000));
    s.write("pieces", paths(20_000, 2));
    s.write("tiny", paths(5, 5));
    for (file, phrases) in [
        ("whole", ["does not prove", "25% of the edges must change would pass with probability"]),
        ("pieces", ["is not connected", "is a component"]),
        ("tiny", ["all of it was seen", "nothing was saved"]),
    ] {
        let outcome = s.run(&format!("test connected --epsilon 0.25 {file}"));
        assert!(phrases.iter().all(|p| outcome.succeeds().stdout.contains(p)), "{outcome:#?}");
    }
    let outcome = s.run("estimate components --epsilon 0.3 --failure-probability 0.01 pieces");
    assert!(outcome.succeeds().stdout.contains("with probability at most 0.01"), "{outcome:#?}");
}

#[test]
fn named_vertices_can_be_numbered_as_the_error_advises() {
    let s = Sandbox::with("g", "ann bob\nbob cy\ndi ed\n");
    let advice = "convert -o numbered.bin --write-labels labels.txt";
    s.run("test connected g").fails(2, &[advice]);
    s.run(&format!("{advice} g")).succeeds();
    assert_eq!(s.json("estimate components numbered.bin")["estimate"], 2);
    assert_eq!(s.json("test connected --labels labels.txt -o w g")["evidence"], "component");
    assert_eq!(s.records("w"), [["di"], ["ed"]]);
}

#[test]
fn estimates_come_with_an_interval_and_the_error_that_a_rate_buys() {
    let s = Sandbox::with("g", paths(60_000, 2));
    let mut epsilons = Vec::new();
    for flags in ["--sample-rate 0.6", "--epsilon 0.3", "--memory 256KiB"] {
        for quantity in ["components", "small-components --max-size 2"] {
            let answer = s.json(&format!("estimate {quantity} {flags} g"));
            let field = |name: &str| answer[name].as_f64().unwrap();
            assert!(field("low") <= 30_000.0 && 30_000.0 <= field("high"), "{answer}");
            assert!((field("estimate") - 30_000.0).abs() <= field("epsilon") * 60_000.0);
            assert!(field("sample_rate") < 0.7 && answer["guarantee"] == "approximate");
            epsilons.push(field("epsilon"));
        }
    }
    assert!(epsilons[0] < epsilons[2] && epsilons[2] < epsilons[4], "{epsilons:?}");
    let outcome = s.run("test connected --epsilon 0.1 --sample-rate 0.05 g");
    assert!(outcome.succeeds().stderr.contains("buys only epsilon"), "{outcome:#?}");
}

#[test]
fn the_memory_is_fitted_to_the_edges_or_the_excess_is_reported() {
    let s = Sandbox::new();
    s.json("generate gnp --vertices 2000 -p 0.15 -o g.txt");
    s.json("generate gnp --vertices 2000 -p 0.15 -o g.bin");
    let fits = |answer: &Value| answer["stats"]["state_bytes"].as_u64().unwrap() <= 1 << 20;
    for command in ["estimate components", "test edge-connected -k 2", "test eulerian"] {
        for file in ["g.txt", "g.bin"] {
            assert!(fits(&s.json(&format!("{command} --memory 1MiB {file}"))), "{command}");
        }
    }
    // A pipe has no size to go by.
    let (edges, command) = (s.read("g.txt"), "estimate components --memory 1MiB --json");
    let unplanned = s.pipe(command, &edges);
    assert!(!fits(&unplanned.json()));
    let warning = unplanned.stderr.lines().find(|line| line.contains("the sample took")).unwrap();
    let advice = &warning[warning.find("--expected-edges").unwrap()..];
    let planned = s.pipe(&format!("{command} {advice}"), &edges);
    assert!(fits(&planned.json()));

    s.run("test connected --memory 100 g.bin").fails(2, &["--memory 100 B is too small"]);
}

#[test]
fn a_small_tree_is_weighed_exactly() {
    let s = Sandbox::with("g", "0 1 2\n1 2 5\n0 2 3\n");
    for flags in ["", "--max-weight 5"] {
        let answer = s.json(&format!("estimate mst --vertices 3 {flags} g"));
        assert_eq!([&answer["low"], &answer["estimate"], &answer["high"]], [5, 5, 5]);
    }
    s.run("estimate mst --vertices 3 --max-weight 4 g").fails(1, &["g:2", "1 to 4", "is 5"]);
    s.pipe("estimate mst --vertices 3", "0 1 1.5\n").fails(1, &["positive integers", "is 1.5"]);
    s.run("estimate mst --vertices 3 --sample-rate 0.5 g").fails(2, &["--max-weight"]);
}

#[test]
fn bad_input_and_usage_are_explained() {
    let s = Sandbox::with("g", "0 1\n1 2\n");
    s.run("test connected g").fails(2, &["number of vertices", "--vertices"]);
    s.run("estimate components --vertices 2 g").fails(1, &["g:2", "out of range"]);
    s.run("test connected --vertices 3 --sample-rate 1.5 g").fails(2, &["sample rate"]);
    s.run("test connected --vertices 3 --profile proven --memory 1MiB g").fails(2, &["tuned"]);
    s.pipe("test connected", "# vertices: 0 to 1\n0 1\n1 2\n").fails(1, &[":3", "--vertices"]);
    s.pipe("test cycle-free --vertices 3", "0 1\n- 1 2\n").fails(1, &["deleted more often"]);
}
