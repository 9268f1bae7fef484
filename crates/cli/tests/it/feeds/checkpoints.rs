//! Watches that are stopped, killed and started again.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::thread;
use std::time::Instant;

use serde_json::{Value, json};

use super::replay::{dirty_feed, expected, figures, lines};
use super::{copy_fixtures, dice, wait_until};
use crate::sandbox::Sandbox;

/// The updates in the checkpoint `c`, as a producer would ask for them.
fn held(sandbox: &Sandbox) -> usize {
    let ask = || sandbox.json("sketch info c")["updates"].as_u64().unwrap() as usize;
    if sandbox.path("c").exists() { ask() } else { 0 }
}

/// The components, vertices and updates in the last line of a watch with the checkpoint `c`.
#[track_caller]
fn last(sandbox: &Sandbox, arguments: &str, input: &str) -> Value {
    let told =
        sandbox.pipe(&format!("watch --json --checkpoint c {arguments}"), input).json_lines();
    ["components", "vertices", "updates"].map(|name| told[told.len() - 1][name].clone()).into()
}

/// Starts a watch whose input stays open, and waits for its reply to the query that ends `input`.
fn waiting(sandbox: &Sandbox, arguments: &str, input: &str) -> Child {
    let mut child = sandbox.command(&format!("watch --checkpoint c {arguments}")).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    child
}

/// Each kill falls at a random moment of a watch that saves after every batch. In turn, a producer
/// goes on from the checkpoint's count, a pipe starts again, and a file does. Each time the feed is
/// through, every event must have been told, and told alike whenever it was.
#[test]
fn fifty_kills_lose_no_update_and_repeat_none() {
    const VERTICES: usize = 40;
    let feed = dirty_feed(1, VERTICES, 1500);
    let truth = expected(&feed, VERTICES);
    // A query ends a batch.
    let text = |from: usize| -> String {
        feed[from..].chunks(100).map(|part| lines(part) + "? n0 n1\n").collect()
    };
    let sandbox = Sandbox::with("log", text(0));
    let watch = "watch --events --last-wins --method sketch --json --checkpoint-every 0";
    let start = Instant::now();
    sandbox.run(&format!("{watch} --checkpoint timed log")).succeeds();
    let (mut span, mut roll) = (start.elapsed(), dice(0));
    let (mut kills, mut resumed, mut rounds, mut told) = (0, 0, 0, BTreeMap::new());
    while kills < 50 || !told.is_empty() {
        let from = held(&sandbox);
        let (flags, input) = match roll(3) {
            0 => ("", text(from)),
            1 => ("--from-start", text(0)),
            _ => ("log", String::new()),
        };
        let mut child =
            sandbox.command(&format!("{watch} --checkpoint c {flags}")).spawn().unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let printed = thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
            let printed = scope.spawn(|| std::io::read_to_string(stdout).unwrap());
            thread::sleep(span.mul_f64(roll(1000) as f64 / 1000.0));
            child.kill().unwrap();
            printed.join().unwrap()
        });
        let ended = child.wait_with_output().unwrap();
        let killed = ended.status.code().is_none();
        assert!(killed || ended.status.success(), "{ended:?}");
        // Follow the machine's pace, so that about three runs in four are killed.
        span = span.mul_f64(if killed { 1.05 } else { 0.85 });
        kills += usize::from(killed);
        resumed += usize::from(from > 0 && held(&sandbox) > from);
        let printed = printed.lines().map(|line| line.parse::<Value>().unwrap());
        for line in printed.filter(|line| line.get("connected").is_none()).map(|it| figures(&it)) {
            let place = (line["updates"].as_u64(), line.get("event").is_none());
            assert!(told.insert(place, line.clone()).is_none_or(|earlier| earlier == line));
        }
        if !killed {
            assert_eq!(Vec::from_iter(std::mem::take(&mut told).into_values()), truth);
            std::fs::remove_file(sandbox.path("c")).unwrap();
            rounds += 1;
        }
        assert!(kills < 1000, "no run comes to its end");
    }
    assert!(resumed >= 5 && rounds >= 2, "{resumed} resumed, {rounds} rounds");
}

#[test]
fn a_watch_that_waits_for_input_saves_on_its_timer_and_on_a_signal() {
    let sandbox = Sandbox::new();
    let mut child = waiting(&sandbox, "--checkpoint-every 0.3", "+ a b\n+ b c\n? a c\n");
    wait_until(|| held(&sandbox) == 2);
    child.kill().and_then(|()| child.wait()).unwrap();

    for (name, number, updates) in [("TERM", 15, 3), ("INT", 2, 4)] {
        let input = format!("+ c {name}\n? a c\n");
        let mut child = waiting(&sandbox, "--checkpoint-every 1000", &input);
        let _open = child.stdin.take();
        Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap();
        let ended = child.wait_with_output().unwrap();
        let notes = String::from_utf8(ended.stderr).unwrap();
        assert!(
            notes.contains(&format!("resuming from c after {} updates", updates - 1)),
            "{notes}"
        );
        assert!(notes.contains(&format!("c holds {updates} updates")), "{notes}");
        assert_eq!((ended.status.signal(), held(&sandbox)), (Some(number), updates));
    }
    assert_eq!(last(&sandbox, "", "- TERM c\n"), json!([2, 5, 5]));
}

#[test]
fn labels_that_come_one_by_one_are_all_saved() {
    let sandbox = Sandbox::new();
    let label =
        |v: usize| if v.is_multiple_of(3) { format!("{}", 900 - v) } else { format!("nœud-{v}") };
    let path = |sign: char| -> String {
        (0..200).map(|v| format!("{sign} {} {}\n? a b\n", label(v), label(v + 1))).collect()
    };
    assert_eq!(last(&sandbox, "", &path('+')), json!([1, 201, 200]));
    assert_eq!(last(&sandbox, "", &path('-')), json!([201, 201, 400]));
}

#[test]
fn a_log_may_grow_and_be_rotated_but_not_rewritten() {
    let path = |edges: std::ops::Range<usize>| -> String {
        edges.map(|v| format!("+ {v} {}\n", v + 1)).collect()
    };
    let sandbox = Sandbox::with("log", path(0..100));
    assert_eq!(last(&sandbox, "log", ""), json!([1, 101, 100]));
    assert_eq!(last(&sandbox, "log", ""), json!([1, 101, 100]));
    for (content, phrase) in
        [(path(0..90), "not all there"), (path(0..90) + &path(0..20), "differ")]
    {
        sandbox.write("log", content);
        sandbox.run("watch --checkpoint c log").fails(1, &["the 100 updates", phrase]);
    }
    sandbox.write("log", path(0..100) + "- 4 5\n");
    assert_eq!(last(&sandbox, "log", ""), json!([2, 101, 101]));
    sandbox.write("rotated", "- 7 8\n");
    for files in ["rotated", "rotated", "log rotated"] {
        assert_eq!(last(&sandbox, files, ""), json!([3, 101, 102]));
    }
    sandbox.pipe("watch --checkpoint c --from-start", path(1..200)).fails(1, &["differ"]);
    let again = sandbox.pipe("watch --checkpoint c", path(0..100));
    assert!(again.succeeds().stderr.contains("pass --from-start"), "{again:?}");
}

#[test]
fn what_came_before_a_bad_line_is_saved_and_a_failed_save_is_an_error() {
    let sandbox = Sandbox::with("big", (0..2000).map(|v| format!("n{v} a\n")).collect::<String>());
    sandbox.pipe("watch --checkpoint c", "- a b\n").fails(1, &[":1"]);
    sandbox.pipe("watch --checkpoint c", "? a\n").fails(1, &[":1"]);
    assert!(!sandbox.path("c").exists());
    sandbox.pipe("watch --checkpoint c", "+ a b\n? a\n").fails(1, &[":2"]);
    assert_eq!(held(&sandbox), 1);
    let full = sandbox.run_on_small_disk("watch --checkpoint c --checkpoint-every 0 big");
    assert!(full.stdout.starts_with("components: 1") && full.code == Some(1), "{full:?}");
    assert!(
        full.stderr.contains("the watch goes on") && full.stderr.contains("error: cannot write c")
    );
    assert_eq!(held(&sandbox), 1);
}

#[test]
fn a_checkpoint_of_another_job_is_refused_and_kept() {
    let sandbox = Sandbox::with("g", "0 1\n");
    assert_eq!(last(&sandbox, "--seed random g", ""), json!([1, 2, 1]));
    assert_eq!(last(&sandbox, "--seed random g", ""), json!([1, 2, 1]));
    sandbox.json("sketch build --for components g -o g.gsk");
    sandbox.write("notes", "not a checkpoint\n");
    for (arguments, code, phrase) in [
        ("watch --checkpoint c --last-wins", 1, "made without --last-wins"),
        ("watch --checkpoint c --seed 1", 1, "built with --seed"),
        ("watch --checkpoint g.gsk", 1, "give it as an input"),
        ("watch --checkpoint notes", 1, "cannot resume from notes"),
        ("watch --checkpoint g g", 2, "is an input"),
        ("watch --method passes", 2, "passes"),
        ("watch --from-start", 2, "--checkpoint"),
        ("components g --checkpoint c", 1, "it is a watch's"),
    ] {
        sandbox.run(arguments).fails(code, &[phrase]);
    }
    assert_eq!((held(&sandbox), sandbox.read("notes").len()), (1, 17));
}

#[test]
fn a_watch_starts_from_saved_sketches() {
    for (method, [a, b, c, far]) in
        [("hybrid", ["a", "b", "c", "far"]), ("sketch", ["1", "5", "9", "7"])]
    {
        let sandbox = Sandbox::with("g", format!("{a} {b}\n{b} {c}\n{c} {a}\n{c} {a}\n"));
        sandbox.json(&format!("sketch build --for components --method {method} g -o g.gsk"));
        let feed = format!("- {a} {b}\n? {a} {b}\n- {b} {c}\n? {a} {far}\n");
        let told = sandbox.pipe("watch g.gsk - --events --json --checkpoint c", feed).json_lines();
        assert_eq!((&told[0]["connected"], &told[1]["members"]), (&json!(true), &json!([b])));
        assert_eq!((&told[2]["unknown"], told.len()), (&json!([far]), 4));
        assert_eq!(last(&sandbox, "g.gsk -", &format!("- {a} {c}\n")), json!([2, 3, 7]));

        let once =
            sandbox.pipe("watch g.gsk - --last-wins --json", format!("- {a} {c}\n- {a} {b}\n"));
        match method {
            "hybrid" => assert_eq!(once.json()["components"], 2),
            _ => once.fails(1, &["g.gsk", "must know every edge"]),
        }
        sandbox.json("sketch build --for bipartite g -o other.gsk");
        sandbox.run("watch other.gsk").fails(1, &["for `bipartite`"]);
    }
}

/// The fixture has every vertex sketched, and a deleted forest edge that no query has replaced. The
/// halves are large enough that a split between them is settled by their saved checksums.
#[test]
fn a_checkpoint_of_version_1_carries_on() {
    let sandbox = Sandbox::new();
    copy_fixtures("watch-1", &sandbox);
    let clique = |side: char| (0..30).flat_map(move |u| (0..u).map(move |v| (side, u, v)));
    let halves = clique('a').chain(clique('b')).map(|(s, u, v)| format!("+ {s}{u} {s}{v}\n"));
    let log = halves.collect::<String>() + "+ a0 b0\n+ a7 b7\n+ a7 b7\n- a0 b0\n";
    sandbox.write("log", log + "? a1 b1\n- b7 a7\n");
    let told = sandbox.run("watch --checkpoint c.gz --last-wins --events --json log").json_lines();
    assert_eq!((told.len(), &told[0]["connected"]), (3, &json!(true)));
    assert_eq!([&told[1]["smaller"], &told[1]["updates"], &told[2]["components"]], [30, 875, 2]);
    assert_eq!(told[1]["members"][2], "a2");
}
