//! What fits in `--memory`. The program itself fails if it finds that it took more.

use std::fmt::Write;

use crate::sandbox::Sandbox;

/// A development build has 4 MiB of this for the graph, which is what a release has of 16 MiB.
const SMALL: &str = "--memory 24MiB --threads 2 --scratch .";

fn lines(edges: impl Iterator<Item = (u32, u32)>, sign: &str) -> String {
    edges.fold(String::new(), |mut text, (u, v)| {
        writeln!(text, "{sign} {u} {v}").unwrap();
        text
    })
}

#[test]
fn cuts_and_dense_sets_are_found_where_the_graph_does_not_fit() {
    let sandbox = Sandbox::new();
    sandbox.run("generate planted --vertices 40000 --blocks 1 --edges 200000 -o g.bin").succeeds();
    for (command, field) in
        [("connectivity -k 3", "edge_connectivity"), ("mincut", "value"), ("densest", "density")]
    {
        let command = format!("{command} g.bin --method hybrid");
        let capped = sandbox.run(&format!("{command} {SMALL} --json"));
        assert!(capped.succeeds().stderr.contains("runs on disk"), "{command}");
        let [capped, free] =
            [capped.json(), sandbox.json(&command)].map(|answer| answer[field].as_f64().unwrap());
        let least = if field == "density" { free / 2.2 } else { free };
        assert!((least..=free).contains(&capped), "{command}: {capped} against {free}");
    }
}

#[test]
fn the_budget_that_an_error_names_is_enough() {
    let (side, n) = (300, 90_000);
    let torus = (0..n).flat_map(|v| [(v, (v + side) % n), (v, v - v % side + (v + 1) % side)]);
    let sandbox = Sandbox::with("g.txt", lines(torus, "+"));
    let command = "mincut g.txt --method hybrid --threads 2 --scratch . --memory";
    let refused = sandbox.run(&format!("{command} 24MiB"));
    refused.fails(1, &["needs a budget of"]);
    let named = refused.stderr.split("needs a budget of ").nth(1).unwrap().split(',').next();
    let answer = sandbox.json(&format!("{command} {}", named.unwrap().replace(' ', "")));
    assert_eq!(answer["value"].as_f64(), Some(4.0));
}

#[test]
fn sketched_halves_are_told_apart_in_the_least_room() {
    let pairs = || (0..1981).flat_map(|u| (0..u).map(move |v| (u, v)));
    let stream = lines(pairs(), "+") + &lines(pairs().filter(|(u, v)| u % 2 != v % 2), "-");
    let sandbox = Sandbox::with("g.txt", stream);
    let memory = if cfg!(debug_assertions) { 24 } else { 16 };
    let answer = sandbox.json(&format!(
        "components g.txt --method hybrid --memory {memory}MiB --threads 2 --scratch ."
    ));
    assert_eq!(answer["components"], 2);
    assert!(answer["stats"]["sketched_vertices"].as_u64() > Some(0));
}

#[test]
fn one_large_id_takes_no_room() {
    let sandbox = Sandbox::with("g.txt", "+ 5 2000000\n+ 5 7\n+ 7 9\n- 7 9\n");
    assert_eq!(sandbox.json(&format!("components g.txt --method hybrid {SMALL}"))["components"], 2);
}

#[test]
fn saved_labels_are_loaded_within_the_budget_or_refused_before() {
    let name = |index: u32| format!("{index:x>1000}");
    let names: String = (0..12_000).map(|index| name(index) + "\n").collect();
    let sandbox = Sandbox::with("names", names);
    sandbox.write("g.txt", format!("{} {}\n", name(0), name(1)));
    sandbox.run("sketch build --for components g.txt --labels names -o g.gsk").succeeds();
    let ask = |files, mebibytes| {
        sandbox.run(&format!(
            "components {files} --memory {mebibytes}MiB --threads 2 --scratch . --json"
        ))
    };
    ask("g.gsk", 32).fails(1, &["g.gsk", "its labels", "cannot be loaded within --memory 32 MiB"]);
    assert_eq!(ask("g.gsk", 56).json()["components"], 11_999);
    ask("g.gsk g.gsk", 56).fails(1, &["cannot be loaded within"]);
    assert_eq!(ask("g.gsk g.gsk", 90).json()["components"], 11_999);
}
