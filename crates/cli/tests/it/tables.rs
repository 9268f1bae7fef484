//! Tables as people export them, and the files that are written.

use std::fs;

use serde_json::json;

use crate::sandbox::Sandbox;

const SCORES: &str = "n,a,b,p\n1,Ash,box,0.97\n2,ash,elm,0.99\n3,elm,fir,0.5\n4,oak,NA,1\n5,yew\n";
const READING: &str = "--source a --target 3 --weight p --weight-at-least 0.9 --missing NA \
                       --fold-labels --skip-bad-lines";

#[test]
fn the_reading_flags_work_together() {
    let sandbox = Sandbox::with("g.csv", SCORES);
    let outcome = sandbox.run(&format!("components g.csv {READING} -o out.csv --output-header"));
    assert!(outcome.succeeds().stderr.contains("g.csv:6: skipped"), "{outcome:?}");
    assert_eq!(sandbox.read("out.csv"), "vertex,component\nAsh,0\nbox,0\nelm,0\nfir,1\noak,2\n");
    sandbox.run("components g.csv --source c").fails(1, &["--source \"c\"", "\"p\""]);
    sandbox.run("components g.csv --weight-at-least 2 --weight-at-most 1").fails(2, &["weight"]);
}

#[test]
fn a_folder_is_read_and_none_of_its_files_is_replaced() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("parts")).unwrap();
    sandbox.write("parts/1.txt", "a b\nb c\n");
    sandbox.write("parts/2.txt", "- a b\n");
    sandbox.write("parts/_SUCCESS", "x");
    assert_eq!(sandbox.json("components parts")["components"], 2);
    sandbox.run("components parts -o parts/2.txt").fails(2, &["is an input"]);
}

#[test]
fn answers_and_graphs_are_written_as_json_lines_and_parquet() {
    let sandbox = Sandbox::with("g.txt", "1 2 0.5\n2 x 2\n");
    sandbox.run("components g.txt -o out.jsonl").succeeds();
    let first =
        sandbox.read("out.jsonl").lines().next().map(serde_json::from_str::<serde_json::Value>);
    assert_eq!(first.unwrap().unwrap(), json!({"vertex": "1", "component": 0}));
    for name in
        ["tree.jsonl", "tree.parquet"].into_iter().take(1 + usize::from(cfg!(feature = "parquet")))
    {
        sandbox.run(&format!("mst g.txt -o {name}")).succeeds();
        sandbox.run(&format!("convert {name} -o again-{name}")).succeeds();
        assert_eq!(sandbox.json(&format!("mst again-{name}"))["weight"], 2.5);
    }
}

#[test]
fn convert_keeps_the_largest_component_of_a_file_or_a_pipe() {
    let graph = "x y\na b\nb c\nc x\n- c x\nz z\n";
    let sandbox = Sandbox::with("g.txt", graph);
    sandbox.pipe("convert --largest-component -o out.tsv --output-header", graph).succeeds();
    assert_eq!(sandbox.read("out.tsv"), "Source\tTarget\tOp\na\tb\tinsert\nb\tc\tinsert\n");
    sandbox.run("convert g.txt --largest-component -o out.graph --write-labels names").succeeds();
    assert_eq!(
        [sandbox.read("out.graph"), sandbox.read("names")],
        ["3 2\n2\n1 3\n2\n", "a\nb\nc\n"]
    );
}

#[test]
fn a_file_that_other_tools_would_misread_has_a_warning_and_a_flag() {
    let sandbox = Sandbox::with("g.txt", "a b 2\nb a 3\n");
    for command in [
        "convert g.txt -o out.bin",
        "convert g.txt -o out.gr",
        "convert g.txt --weighted -o out.mtx",
        "convert g.txt --weighted -o out.graph",
    ] {
        assert!(sandbox.run(&format!("{command} -q")).succeeds().stderr.contains("--portable"));
        assert_eq!(sandbox.run(&format!("{command} -q --portable")).succeeds().stderr, "");
    }
    assert!(sandbox.read("out.gr").starts_with("p sp 2 2\na 1 2 1\n"));
    assert_eq!(sandbox.json("components out.bin")["updates"], 1);
}

#[test]
fn a_zstd_file_has_a_checksum() {
    let sandbox = Sandbox::with("g.txt", "ash box\n");
    sandbox.run("convert g.txt -o g.zst").succeeds();
    let mut bytes = fs::read(sandbox.path("g.zst")).unwrap();
    let at = bytes.windows(3).position(|word| word == b"ash").unwrap();
    bytes[at] ^= 2;
    sandbox.write("g.zst", bytes);
    sandbox.run("components g.zst").fails(1, &["damaged"]);
}

#[test]
fn the_graph_is_written_though_nobody_reads_its_labels() {
    let edges: String = (0..30_000).map(|v| format!("{v} {}\n", v + 1)).collect();
    let sandbox = Sandbox::with("g.txt", edges);
    let mut child = sandbox.command("convert g.txt -o g.bin --write-labels - -q").spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.json("components g.bin")["vertices"], 30_001);
}

#[cfg(unix)]
#[test]
fn an_open_descriptor_is_added_to_and_a_link_is_followed() {
    let sandbox = Sandbox::with("g.txt", "a b\n");
    sandbox.write("log", "earlier\n");
    let mut shell = std::process::Command::new("sh");
    shell.args([
        "-c",
        r#""$0" components g.txt -o /dev/fd/3 3>>log"#,
        env!("CARGO_BIN_EXE_graphsketch"),
    ]);
    assert!(shell.current_dir(sandbox.path("")).output().unwrap().status.success());
    assert_eq!(sandbox.read("log"), "earlier\na\t0\nb\t0\n");

    std::os::unix::fs::symlink("later", sandbox.path("link")).unwrap();
    sandbox.run("components g.txt -o link").succeeds();
    assert_eq!(sandbox.read("later"), "a\t0\nb\t0\n");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner_and_group() {
    use std::os::unix::fs::{MetadataExt, chown};
    let sandbox = Sandbox::with("g.txt", "a b\n");
    sandbox.write("out", "earlier");
    // Only root can give the file away. For anyone else it keeps the owner that it was made with.
    let _ = chown(sandbox.path("out"), Some(4321), Some(4322));
    let owner = || fs::metadata(sandbox.path("out")).map(|it| (it.uid(), it.gid())).unwrap();
    let before = owner();
    sandbox.run("components g.txt -o out").succeeds();
    assert_eq!((owner(), &*sandbox.read("out")), (before, "a\t0\nb\t0\n"));
}

#[test]
fn a_name_that_cannot_be_written_fails_before_the_input_is_read() {
    for name in ["new/", &"x".repeat(300)] {
        Sandbox::new()
            .pipe(&format!("components -o {name}"), "malformed")
            .fails(1, &["cannot write"]);
    }
}
