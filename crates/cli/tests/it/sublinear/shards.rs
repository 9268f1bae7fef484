//! `--save`, and saved samples as files.

use std::fs;
use std::path::Path;

use serde_json::Value;

use super::paths;
use crate::sandbox::Sandbox;

const COMMANDS: [&str; 9] = [
    "estimate components",
    "estimate small-components --max-size 2",
    "estimate mst --max-weight 2",
    "test connected",
    "test edge-connected -k 2",
    "test vertex-connected -k 2",
    "test cycle-free",
    "test planar-bipartite",
    "test eulerian",
];

/// Triangles on 600 vertices and edges between them in `first`. In `second`, the deletion of those
/// edges, and 300 vertices more in pairs.
fn two_shards() -> Sandbox {
    let links = || (3..600).step_by(3).map(|v| format!("{} {v} 2\n", v - 1));
    let triangles = (0..600).map(|v| format!("{v} {} 1\n", v - v % 3 + (v + 1) % 3));
    let pairs = (600..900).step_by(2).map(|v| format!("+ {v} {} 1\n", v + 1));
    let s = Sandbox::with("first", triangles.chain(links()).collect::<String>());
    s.write("second", links().map(|link| format!("- {link}")).chain(pairs).collect::<String>());
    s
}

fn without_stats(mut answer: Value) -> Value {
    answer["stats"].take();
    answer
}

#[test]
fn shards_give_the_answer_of_the_whole_stream() {
    let s = two_shards();
    for command in COMMANDS {
        let run =
            |rest: &str| without_stats(s.json(&format!("{command} --sample-rate 0.5 {rest}")));
        let whole = run("--vertices 900 first second");
        assert!(whole["accept"] == false || whole["estimate"].as_u64() > Some(0), "{whole}");
        run("--vertices 900 first --save first.gss");
        let saved = run("--vertices 900 second --save other");
        assert_eq!((&saved["sample_rate"], &saved["updates"]), (&0.5.into(), &349.into()));
        assert_eq!(run("other first.gss"), whole, "{command}");
        assert_eq!(run("first.gss second"), whole, "{command}");
        run("first.gss other --save first.gss");
        assert_eq!(without_stats(s.json(&format!("{command} first.gss"))), whole, "{command}");
    }
}

/// Each file is the `first` shard, saved with `--vertices 900 --sample-rate 0.5`. Its links cancel
/// against those of `second` only if the hashes and sizes are what they were.
#[test]
fn samples_of_version_1_carry_on() {
    let s = two_shards();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/samples-1");
    for command in COMMANDS {
        let name = format!("{}.gss", command.split(' ').take(2).collect::<Vec<_>>().join("-"));
        fs::copy(folder.join(name), s.path("old.gss")).unwrap();
        let run = |rest: &str| without_stats(s.json(&format!("{command} {rest}")));
        let whole = run("--vertices 900 --sample-rate 0.5 first second");
        assert_eq!(run("old.gss second"), whole, "{command}");
    }
}

#[test]
fn shards_of_any_size_get_one_rate_from_the_memory() {
    let s = Sandbox::with("small", "0 1\n");
    s.json("generate gnp --vertices 1000 -p 0.1 -o large");
    let run = |rest: &str| s.json(&format!("test connected --vertices 1000 --memory 64KiB {rest}"));
    let rate = run("small --save small.gss")["sample_rate"].as_f64().unwrap();
    assert!(run("large")["sample_rate"].as_f64().unwrap() < rate);
    run("large --save large.gss");
    assert_eq!(run("small.gss large.gss")["sample_rate"], rate);
}

#[test]
fn a_sample_keeps_its_labels_and_refuses_others() {
    let s = Sandbox::with("g", "ann bob\nbob cy\n");
    s.write("names", "ann\nbob\ncy\n");
    s.write("reversed", "cy\nbob\nann\n");
    s.write("ids", "0 2\n");
    let command = "test vertex-connected -k 2";
    s.json(&format!("{command} --labels names g --save a.gss"));
    s.json(&format!("{command} --labels reversed g --save b.gss"));
    s.json(&format!("{command} a.gss -o w"));
    assert_eq!(s.read("w"), "bob\n");
    for rest in ["b.gss", "ids", "--labels reversed", "--labels reversed g"] {
        s.run(&format!("{command} a.gss {rest}")).fails(1, &["number their vertices differently"]);
    }
}

#[test]
fn what_cannot_be_merged_is_explained() {
    let s = Sandbox::with("g", paths(2000, 2));
    let run = |rest: &str| s.run(&format!("test connected --epsilon 0.5 {rest}"));
    run("g --save a.gss").succeeds();
    run("g --seed 1 --save b.gss").succeeds();
    run("a.gss b.gss").fails(1, &["cannot merge a.gss and b.gss", "seed: 0 against 1"]);
    run("b.gss").fails(2, &["has seed 1", "or none"]);
    s.json("test edge-connected -k 2 g --save k.gss");
    s.run("test edge-connected -k 3 k.gss").fails(2, &["has k 2", "give 3"]);
    s.run("test edge-connected -k 2 --multigraph k.gss").fails(2, &["has multigraph false"]);
    run("a.gss --vertices 3000").fails(2, &["has vertices 2000"]);
    s.run("test eulerian a.gss").fails(1, &["a.gss", "for `test connected`"]);
    run("g --save g").fails(2, &["is an input"]);
    run("g --save -").fails(2, &["needs a file"]);
    run("g --save c.gz").fails(2, &["not compressed"]);
    run("g --save c.gss -o w").fails(2, &["--save"]);
    run("missing.gss").fails(1, &["missing.gss"]);
    assert!(run("a.gss a.gss").succeeds().stderr.contains("counts again"));

    let bytes = fs::read(s.path("a.gss")).unwrap();
    let flipped = |at: usize| [&bytes[..at], &[bytes[at] ^ 2], &bytes[at + 1..]].concat();
    for (content, phrase) in [
        (Vec::new(), "not a saved sample"),
        (flipped(0), "not a saved sample"),
        (flipped(8), "format version 3"),
        (flipped(bytes.len() / 2), "damaged"),
        (bytes[..9].to_vec(), "damaged"),
        (bytes[..bytes.len() - 1].to_vec(), "damaged"),
    ] {
        s.write("bad.gss", content);
        run("bad.gss").fails(1, &["bad.gss", phrase]);
    }
}
