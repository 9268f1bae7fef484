use crate::sandbox::Sandbox;

const FERRIES: &str = "Source,Target,Weight\n\"Pier, east\",Yard,3\nYard,Mill,1.5\nFarm,Dock,2\n";

#[test]
fn every_format_keeps_the_components() {
    let s = Sandbox::with("in.csv", FERRIES);
    for format in
        "edges csv konect mtx metis dimacs pajek hmetis dyngraph zeppelin zeppelin-text".split(' ')
    {
        assert_eq!(s.json(&format!("convert in.csv -o out --to {format}"))["format"], format);
        let answer = s.json(&format!("components out --format {format}"));
        assert_eq!(
            (&answer["vertices"], &answer["components"]),
            (&5.into(), &2.into()),
            "{format}"
        );
    }
}

#[test]
fn the_name_chooses_the_format_and_the_compression() {
    let s = Sandbox::with("in.csv", FERRIES);
    assert_eq!(s.json("convert in.csv -o g.graph.gz")["format"], "metis");
    s.run("convert g.graph.gz -o g.mtx").succeeds();
    let entries = "%%MatrixMarket matrix coordinate real symmetric\n5 5 3\n2 1 3\n3 2 1.5\n5 4 2\n";
    assert_eq!(s.read("g.mtx"), entries);
}

#[test]
fn lost_labels_are_mentioned_or_written() {
    let s = Sandbox::with("in.csv", FERRIES);
    assert!(s.run("convert in.csv -o g.bin").succeeds().stderr.contains("--write-labels"));
    assert!(!s.run("convert in.csv -o g.bin --write-labels names").stderr.contains("renumbered"));
    assert_eq!(s.read("names"), "\"Pier, east\"\nYard\nMill\nFarm\nDock\n");
    s.run("convert in.csv -o g.bin --write-labels ./g.bin").fails(2, &["the same file"]);
    assert_eq!(s.json("components in.csv --labels names")["components"], 2);
}

#[test]
fn a_stream_keeps_its_deletions_and_a_graph_applies_them() {
    let s = Sandbox::with("in.txt", "+ a b\n+ b c\n+ a b\n- c b\n");
    let piped = s.run("convert in.txt -o -");
    assert_eq!(piped.succeeds().stdout, "# source\ttarget\na\tb\nb\tc\na\tb\n-\tc\tb\n");
    s.run("convert in.txt -o g.graph").succeeds();
    assert_eq!(s.read("g.graph"), "3 1\n2\n1\n\n");
}

#[test]
fn isolated_vertices_survive_in_an_edge_list() {
    let s = Sandbox::with("in.col", "p edge 4 1\ne 1 3\n");
    s.run("convert in.col -o out.txt").succeeds();
    assert_eq!(s.json("components out.txt")["components"], 3);
}

#[test]
fn ids_and_a_bare_third_column_are_kept_on_request() {
    let s = Sandbox::with("in.txt", "4 2 0.5\n");
    s.run("convert in.txt -o g.col --keep-ids --weighted").succeeds();
    assert_eq!(s.read("g.col"), "p edge 5 1\ne 3 5 0.5\n");
    s.run("convert in.txt -o g.col").succeeds();
    assert_eq!(s.read("g.col"), "p edge 2 1\ne 1 2\n");
    s.run("convert in.txt -o g.bin --weighted").fails(2, &["no place for weights"]);
}

#[test]
fn hyperedges_stay_or_become_stars_or_cliques() {
    let hypergraph = "2 4 1\n7 2 1 3\n5 3 4\n";
    let s = Sandbox::with("in.hgr", hypergraph);
    s.run("convert in.hgr -o out.hgr").succeeds();
    assert_eq!(s.read("out.hgr"), hypergraph);
    s.run("convert in.hgr -o stars.col").succeeds();
    assert_eq!(s.read("stars.col"), "p edge 4 3\ne 1 2 7\ne 2 3 7\ne 3 4 5\n");
    s.run("convert in.hgr -o cliques.col --cliques").succeeds();
    assert_eq!(s.read("cliques.col"), "p edge 4 4\ne 1 2 7\ne 1 3 7\ne 2 3 7\ne 3 4 5\n");
}

#[test]
fn a_failure_leaves_the_earlier_file() {
    let s = Sandbox::with("g.mtx", "earlier");
    s.pipe("convert -o g.mtx", "a b\n- b c\n").fails(1, &["the edge b c", "deleted"]);
    s.pipe("convert -o g.mtx", "a b\nc\n").fails(1, &[":2", "two vertices"]);
    assert_eq!(s.read("g.mtx"), "earlier");
    s.run("convert g.mtx").fails(2, &["--output"]);
}

#[test]
fn a_name_does_not_promise_in_silence_what_the_file_is_not() {
    let s = Sandbox::with("in.csv", FERRIES);
    s.run("convert in.csv -o g.GraphML.gz").fails(2, &[".graphml files are not written"]);
    s.run("convert in.csv -o g.json --to edges").succeeds();
    s.run("forest in.csv -o f.tsv.xz").fails(2, &[".xz files are not written", ".zst"]);
    assert!(s.run("forest in.csv -o f.mtx").succeeds().stderr.contains("records, and not mtx"));
    assert_eq!(s.run("forest in.csv -o f.csv.GZ -q").succeeds().stderr, "");
    assert!(std::fs::read(s.path("f.csv.GZ")).unwrap().starts_with(b"\x1f\x8b"));
}

#[test]
fn a_graph_larger_than_the_sorting_buffer_goes_through_the_temporary_folder() {
    // METIS lists both ends, so these are 1.2 million entries, and the buffer holds 2^20.
    let path: String = (1..600_000).rev().map(|v| format!("{v} {}\n", v - 1)).collect();
    let s = Sandbox::with("in.txt", path + "- 0 1\n");
    let convert = "convert in.txt --keep-ids -o g.graph";
    let refused = s.command(convert).envs(["TMPDIR", "TMP"].map(|v| (v, "absent"))).output();
    assert!(String::from_utf8_lossy(&refused.unwrap().stderr).contains("temporary file in"));
    s.run(convert).succeeds();
    let inner: String = (3..600_000).map(|v| format!("{} {}\n", v - 1, v + 1)).collect();
    assert!(s.read("g.graph") == format!("600000 599998\n\n3\n{inner}599999\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_while_writing_leaves_the_earlier_file_and_nothing_else() {
    use std::io::Write;

    let s = Sandbox::with("g.txt", "earlier");
    let mut child = s.command("convert -o g.txt").spawn().unwrap();
    // This is more than the pipe and the reader hold, so some of it has been written out.
    child.stdin.as_mut().unwrap().write_all("1000 2000\n".repeat(800_000).as_bytes()).unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(s.read("g.txt"), "earlier");
    assert_eq!(std::fs::read_dir(s.path("")).unwrap().count(), 1);
}
