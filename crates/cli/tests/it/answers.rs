//! Clusters, bridges, triangles and the summary, and sketches built like saved ones.

use serde_json::json;

use crate::sandbox::Sandbox;

const SCORES: &str = "id_l,id_r,score\n10,9,0.99\n9,100,0.85\n2,30,0.5\n";
/// A triangle with a tail, once an edge that closed a second cycle has gone.
const CHURN: &str = "+ a b\n+ b c\n+ c a\n+ c d\n+ d a\n+ d e\n- a d\n";

#[test]
fn clusters_at_two_thresholds_are_named_and_sized() {
    let sandbox = Sandbox::with("s.csv", SCORES);
    let found = sandbox.json("components s.csv --thresholds 0.8,0.9 --name-by least --output-header -o c.csv --sizes n.tsv");
    let level = |threshold, components, largest| json!({"threshold": threshold, "components": components, "largest": largest});
    assert_eq!(found["thresholds"], json!([level(0.8, 3, 3), level(0.9, 4, 2)]));
    assert_eq!(
        sandbox.read("c.csv"),
        "vertex,component_0.8,component_0.9\n10,9,9\n9,9,9\n100,9,100\n2,2,2\n30,30,30\n"
    );
    assert_eq!(
        sandbox.records("n.tsv")[..2],
        [["threshold", "component", "size"], ["0.8", "9", "3"]]
    );
    sandbox.run("components s.csv --thresholds 1,1").fails(2, &["different finite numbers"]);
}

#[test]
fn weak_points_and_triangles_come_from_a_file_or_a_pipe() {
    let sandbox = Sandbox::with("g.txt", CHURN);
    for input in ["g.txt", "-"] {
        let found =
            sandbox.pipe(&format!("bridges {input} --json -o b --cut-vertices v"), CHURN).json();
        assert_eq!((&found["bridges"], &found["cut_vertices"]), (&json!(2), &json!(2)));
        assert_eq!(
            (sandbox.read("b"), sandbox.read("v")),
            ("c\td\nd\te\n".into(), "c\nd\n".into())
        );
        let found = sandbox.pipe(&format!("triangles {input} --json"), CHURN).json();
        assert_eq!((&found["estimate"], &found["transitivity"]), (&json!(1), &json!(0.5)));
    }
    assert_eq!(sandbox.json("triangles g.txt --sample-rate 0.25")["guarantee"], "approximate");
}

#[test]
fn a_summary_writes_its_page() {
    let sandbox = Sandbox::new();
    let found = sandbox.pipe("summary --json --html g.html", CHURN).json();
    assert_eq!(
        (&found["edges"], &found["degrees"]["max"], &found["estimated"]),
        (&json!(5), &json!(3), &json!([]))
    );
    assert!(sandbox.read("g.html").contains("<td class=\"number\">3</td><td><bdi>c</bdi>"));
}

#[test]
#[cfg(target_os = "linux")]
fn the_peak_memory_is_told_on_request() {
    let stats =
        Sandbox::with("g.txt", CHURN).json("components g.txt --peak-memory")["stats"].take();
    assert!(stats["peak_bytes"].as_u64() > stats["state_bytes"].as_u64());
}

#[test]
fn a_shard_built_like_a_sketch_of_the_release_merges_with_it() {
    let fixtures =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/version-1");
    for kind in ["mincut", "sparsify", "weighted-mincut"] {
        let sandbox = Sandbox::with(
            "old.gsk.gz",
            std::fs::read(fixtures.join(format!("{kind}.gsk.gz"))).unwrap(),
        );
        sandbox.write("new.txt", "1 2 3\n");
        let old = sandbox.json("sketch info old.gsk.gz");
        assert!(old["earned_epsilon"].as_f64() > old["epsilon"].as_f64(), "{old}");
        sandbox.json("sketch build --like old.gsk.gz new.txt -o new.gsk");
        let both = sandbox.json("sketch merge old.gsk.gz new.gsk -o both.gsk");
        assert_eq!(both["updates"], old["updates"].as_u64().unwrap() + 1);
        sandbox
            .run("sketch build --like old.gsk.gz --seed 987 new.txt -o x.gsk")
            .fails(1, &["--seed"]);
    }
}
