//! Sketches under a memory cap. The program itself fails if it finds that it took more.

use crate::sandbox::Sandbox;

const SMALL: &str = "--memory 24MiB --threads 2 --scratch .";

fn with_stream(arguments: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("generate {arguments} --churn 0.2")).succeeds();
    sandbox
}

/// Checks that the cap changes neither the answer nor its file, and tells if the query ran on disk.
#[track_caller]
fn same_under_the_cap(sandbox: &Sandbox, command: &str) -> bool {
    let capped = sandbox.run(&format!("{command} {SMALL} -o capped --json"));
    assert_eq!(capped.json(), sandbox.json(&format!("{command} -o free")), "{command}");
    assert!(sandbox.read("capped") == sandbox.read("free"), "{command}");
    capped.stderr.contains("runs on disk")
}

#[test]
fn a_query_too_large_for_the_cap_runs_on_disk() {
    let sandbox = with_stream("path --vertices 150000 --max-weight 50 -o g.txt");
    for command in ["components", "forest", "bipartite", "mst", "skeleton -k 2"] {
        assert!(same_under_the_cap(&sandbox, &format!("{command} g.txt --method hybrid")));
    }
    let refused = sandbox.run(&format!("mincut g.txt --method hybrid {SMALL}"));
    refused.fails(1, &["the query needs a budget of", "and it is 24 MiB; raise --memory"]);
}

#[test]
fn every_command_answers_alike_under_the_cap() {
    let sandbox = with_stream("gnp --vertices 60 --probability 0.3 -o g.txt");
    sandbox.write("pairs", "0 1\n");
    let sampled = ["mincut", "sparsify", "stcut --pairs pairs", "densest"];
    let sampled = sampled.map(|command| format!("{command} --epsilon 0.9"));
    for command in ["components", "connectivity -k 3"].map(String::from).into_iter().chain(sampled)
    {
        assert!(!same_under_the_cap(&sandbox, &format!("{command} g.txt --method sketch")));
    }
}

#[test]
fn what_cannot_work_is_explained() {
    let sandbox = Sandbox::with("g.txt", "1 2\n");
    sandbox.run("components g.txt --memory 1MiB").fails(2, &["too small", "give at least"]);
    sandbox.run("components g.txt --memory 1GiB --scratch nowhere").fails(1, &["nowhere"]);
    let names: String = (0..150_000).map(|i| format!("left-{i} right-{i}\n")).collect();
    sandbox.pipe(&format!("components {SMALL}"), names).fails(1, &["labels", "--vertices"]);
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_leaves_nothing() {
    let sandbox = with_stream("path --vertices 5000 -o g.bin");
    let outcome = sandbox.run_on_small_disk(&format!("components g.bin --method sketch {SMALL}"));
    outcome.fails(1, &["cannot write a scratch file in ."]);
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn a_kill_leaves_no_scratch_file() {
    use std::io::Write;

    let sandbox = Sandbox::new();
    let mut child = sandbox.command(&format!("components --vertices 9 {SMALL}")).spawn().unwrap();
    // A pipe holds little, so by the end of this the entries have outgrown the cap.
    let lines = "1 2\n3 4\n".repeat(1 << 20);
    child.stdin.as_mut().unwrap().write_all(lines.as_bytes()).unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
}
