//! The lower-bound families of `generate`. The library's tests check the constructions; these check
//! that the file and the printed answer belong together.

use graphsketch::WeightedEdge;
use graphsketch::insert_only::TwoHopPairs;
use graphsketch::lower_bounds::{Family, Protocol};
use graphsketch::offline::{Adjacency, minimum_spanning_forest, two_colour};
use graphsketch::sketches::{Connectivity, Method};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// A generated file of insertions, with what was printed about it.
struct Generated {
    printed: Value,
    n: usize,
    edges: Vec<WeightedEdge>,
}

fn both_cases(family: &str) -> [Generated; 2] {
    let sandbox = Sandbox::new();
    ["yes", "no"].map(|case| {
        let printed = sandbox.json(&format!("generate {family} --answer {case} -o g.txt"));
        assert_eq!(printed["answer"], case);
        let edge = |line: &str| {
            let mut fields = line.split_whitespace().map(|field| field.parse::<f64>().unwrap());
            let (u, v) = (fields.next().unwrap() as u32, fields.next().unwrap() as u32);
            WeightedEdge { u, v, weight: fields.next().unwrap_or(1.0) }
        };
        let text = sandbox.read("g.txt");
        let edges: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).map(edge).collect();
        assert_eq!(printed["updates"], edges.len());
        Generated { n: printed["vertices"].as_u64().unwrap() as usize, printed, edges }
    })
}

impl Generated {
    fn graph(&self) -> Adjacency {
        Adjacency::weighted(self.n, &self.edges)
    }

    #[track_caller]
    fn claims(&self, field: &str, found: f64) {
        let claim = &self.printed[field];
        let lower = claim.as_f64().or(claim["lower"].as_f64()).unwrap();
        let upper = claim.as_f64().or(claim["upper"].as_f64()).unwrap_or(f64::INFINITY);
        assert!(lower <= found && found <= upper, "{found} in {}", self.printed);
    }
}

#[test]
fn components_agrees_with_the_printed_answer() {
    let sandbox = Sandbox::new();
    for (family, apart) in [("bhh-connectivity --size 240 -t 4", 61), ("balanced --size 50", 2)] {
        for (case, components, file) in [("yes", 1, "g.txt"), ("no", apart, "g.txt.gz")] {
            let printed = sandbox.json(&format!("generate {family} --answer {case} -o {file}"));
            let found = sandbox.json(&format!("components {file}"));
            assert_eq!(found["components"], components);
            for field in ["components", "vertices", "updates"] {
                assert_eq!(printed[field], found[field], "{family}");
            }
        }
    }
}

#[test]
fn the_hypermatching_files_have_their_printed_answers() {
    for (file, weight) in
        both_cases("bhh-mst --size 240 -t 4 --max-weight 9").iter().zip([959, 1439])
    {
        let forest = minimum_spanning_forest(file.n, &file.edges);
        assert_eq!((forest.len(), &file.printed["weight"]), (959, &json!(weight)));
        file.claims("weight", forest.iter().map(|edge| edge.weight).sum());
    }
    for file in both_cases("bhh-cycle-free --size 60 -t 3") {
        assert_eq!(file.printed["cycle_free"], file.graph().girth().is_none());
    }
    for family in ["bhh-bipartite --size 60 -t 3", "balanced --property bipartite"] {
        for file in both_cases(family) {
            let edges: Vec<_> = file.edges.iter().map(|edge| edge.edge()).collect();
            assert_eq!(file.printed["bipartite"], two_colour(file.n, &edges).is_ok());
        }
    }
}

#[test]
fn the_distance_files_have_their_printed_answers() {
    for file in ["bfs-layers", "critical-distance -k 5 --degree 3"].into_iter().flat_map(both_cases)
    {
        let [source, target] = ["source", "target"].map(|end| file.printed[end].as_u64().unwrap());
        file.claims("distance", file.graph().distances(source as u32)[target as usize]);
    }
    for file in both_cases("critical-diameter --degree 2") {
        let graph = file.graph();
        let distances = (0..file.n as u32).flat_map(|v| graph.distances(v));
        file.claims("diameter", distances.fold(0.0, f64::max));
    }
    for file in both_cases("girth-disjointness --girth 6 --degree 4") {
        file.claims("girth", file.graph().girth().map_or(f64::INFINITY, f64::from));
    }
}

#[test]
fn the_path_files_have_their_printed_answers() {
    for family in ["p2-disjointness --size 30 --connected", "p2-deterministic --size 20"] {
        for file in both_cases(family) {
            let graph = file.graph();
            let meet = |u, v| graph.neighbours(u).iter().any(|w| graph.neighbours(v).contains(w));
            let pairs = (0..file.n as u32).flat_map(|v| (0..v).filter(move |&u| meet(u, v)));
            file.claims("p2", pairs.count() as f64);
        }
    }
    for file in both_cases("pk-directed --size 20 -k 2") {
        let onward =
            |first: &WeightedEdge| file.edges.iter().filter(|next| next.u == first.v).count();
        file.claims("p2", file.edges.iter().map(onward).sum::<usize>() as f64);
    }
}

#[test]
fn the_players_parts_make_up_the_stream() {
    let sandbox = Sandbox::new();
    for (family, field, truth) in [
        ("deterministic-connectivity", "components", json!(2)),
        ("deterministic-closure", "connected_pairs", json!(2 * 171)),
        ("deterministic-diameter", "diameter", Value::Null),
        ("pk-undirected", "p3", json!({ "lower": 0, "upper": 4190 })),
        ("balanced --property degree-three", "vertices_of_degree", json!(0)),
    ] {
        let [whole, alice, bob] = ["", "--part alice", "--part bob"].map(|part| {
            let flags = format!("--size 20 --answer no --seed 5 {part} -o g.txt");
            let printed = sandbox.json(&format!("generate {family} {flags}"));
            assert_eq!(printed.get(field), Some(&truth), "{family}");
            let text = sandbox.read("g.txt");
            let lines = text.lines().filter(|line| !line.starts_with('#')).map(String::from);
            (printed, lines.collect::<Vec<_>>())
        });
        assert_eq!(whole.0["alice_updates"], alice.1.len());
        assert_eq!(whole.0["bob_updates"], bob.1.len());
        assert_eq!(whole.1, [alice.1, bob.1].concat());
    }
}

#[test]
fn the_matrix_vector_stream_has_its_printed_components() {
    let sandbox = Sandbox::new();
    let printed = sandbox.json("generate matrix-vector --vertices 500 --updates 300 -o g.txt");
    assert_eq!(printed["components"], sandbox.json("components g.txt")["components"]);
}

#[test]
fn impossible_parameters_name_the_constraint_and_write_nothing() {
    let sandbox = Sandbox::new();
    for (arguments, phrase) in [
        ("bhh-connectivity --size 100 -t 4 -o g.txt", "multiple of 2t = 8"),
        ("bhh-mst -t 0 -o g.txt", "t must be at least 2"),
        ("bfs-layers --size 80 --degree 3 -o g.txt", "size must be above degree^layers = 3^4"),
        ("girth-disjointness --degree 6 -o g.txt", "prime power"),
        ("pk-undirected --size 4000000000 -o g.txt", "size must be between"),
        ("bhh-mst -o g.bin", "weights"),
        ("pk-directed -o g.mtx", "order"),
    ] {
        sandbox.run(&format!("generate {arguments}")).fails(2, &[phrase]);
    }
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 0);
}

/// The example of the manual. The cases are a factor 2 apart, far beyond the estimator's error, so
/// each trial fails with probability well under its δ = 0.05.
#[test]
fn the_p2_estimator_wins_its_protocol() -> Result<(), Box<dyn std::error::Error>> {
    let family = Family::P2Disjointness { size: 600, connected: false };
    let report = Protocol::new(family).trials(20).run(
        |vertices, seed| Ok(TwoHopPairs::builder().vertices(vertices).seed(seed).build()?),
        |sketch, _question| Ok(sketch.estimate().value),
    )?;
    assert!(report.success_rate() >= 0.8 && report.max_message_bytes > 600 / 8, "{report:?}");
    Ok(())
}

/// A verified answer is never wrong, and rarely undecided.
#[test]
fn a_saved_linear_sketch_is_a_message() -> Result<(), Box<dyn std::error::Error>> {
    let builder = Connectivity::builder().method(Method::Sketch);
    let report =
        Protocol::new(Family::DeterministicConnectivity { size: 64 }).trials(10).run_with(
            |vertices, seed| Ok(builder.clone().vertices(vertices).seed(seed).build()?),
            |mut alice| {
                assert_eq!(alice.stats()?.sketched_vertices, 64);
                let mut message = Vec::new();
                alice.save(&mut message, &[])?;
                Ok((Connectivity::load(message.as_slice())?, message.len() as u64))
            },
            |bob, _question| Ok(bob.components()?.count() as f64),
        )?;
    assert!(report.success_rate() == 1.0 && report.mean_message_bytes() > 64.0, "{report:?}");
    Ok(())
}
