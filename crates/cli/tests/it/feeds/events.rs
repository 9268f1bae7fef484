//! What `watch` tells of splits, joins and unknown labels.

use serde_json::{Value, json};

use super::replay::{dirty_feed, expected, figures, lines};
use crate::sandbox::Sandbox;

#[test]
fn every_event_of_a_dirty_feed_is_that_of_a_replay() {
    for seed in 0..24 {
        let vertices = 4 + 3 * seed as usize;
        let feed = dirty_feed(seed, vertices, 800);
        let method = ["hybrid", "sketch"][seed as usize % 2];
        let command = format!("watch --events --last-wins --json --method {method} --seed {seed}");
        let told = Sandbox::new().pipe(&command, lines(&feed)).json_lines();
        assert_eq!(told.iter().map(figures).collect::<Vec<_>>(), expected(&feed, vertices));
        assert!(told.iter().any(|line| line["event"] == "split"));
        assert_eq!(told.last().unwrap()["stats"]["sketched_vertices"] != 0, method == "sketch");
    }
}

#[test]
fn without_the_flag_copies_are_counted() {
    let (sandbox, feed) = (Sandbox::new(), "+ a b\n+ a b\n- a b\n? a b\n- a b\n");
    for (flag, split_at, connected) in [("", 4, true), ("--last-wins", 3, false)] {
        let told = sandbox.pipe(&format!("watch --events --json {flag}"), feed).json_lines();
        let with = |name: &str, value: Value| told.iter().find(|line| line[name] == value).unwrap();
        assert_eq!(with("event", json!("split"))["updates"], split_at);
        assert_eq!(with("connected", json!(connected))["updates"], 3);
    }
}

#[test]
fn an_event_has_the_time_of_its_row_and_counts_declared_vertices() {
    let sandbox = Sandbox::new();
    for (times, expected) in [
        (["7", "7.5"], json!([7, 7.5, null])),
        (["2026-01-01T00:00:00Z", "2026-01-01T00:01:00Z"], json!([1767225600, 1767225660, null])),
    ] {
        let feed = format!("time,source,target,op\n{},0,3,+\n{},0,3,-\n", times[0], times[1]);
        let told = sandbox.pipe("watch --events --json --vertices 9", feed).json_lines();
        let column = |name: &str| told.iter().map(|line| line[name].clone()).collect::<Value>();
        assert_eq!((column("time"), column("components")), (expected, json!([8, 9, 9])));
    }
    let plain = sandbox.pipe("watch --events", "+ a b 5\n");
    let start = "event: join, u: a, v: b, components: 1, smaller: 1, members: b, vertices: 2";
    assert!(plain.succeeds().stdout.starts_with(start), "{plain:?}");
}

#[test]
fn a_query_says_which_labels_are_unknown() {
    let feed = "+ a b\n? a b\n? a typo\n? x y\n? x x\n+ x y\n? x y\n";
    let told = Sandbox::new().pipe("watch --json", feed).json_lines();
    let replies: Value =
        told[..5].iter().map(|it| json!([it["connected"], it["unknown"]])).collect();
    let expected =
        json!([[true, null], [false, ["typo"]], [false, ["x", "y"]], [true, ["x"]], [true, null]]);
    assert_eq!(replies, expected);
}

#[test]
fn a_bad_line_can_be_skipped() {
    let feed = "+ a b\n+ b c\n- a\n? a\n- b c\n? a c\n";
    let outcome = Sandbox::new().pipe("watch --skip-bad-lines --json", feed);
    assert_eq!(outcome.json_lines()[0]["connected"], false);
    assert!(outcome.stderr.contains(":3"), "{outcome:?}");
}
