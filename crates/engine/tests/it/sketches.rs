//! Sketches with labels.

use graphsketch_engine::model::Op;
use graphsketch_engine::{Engine, Method, Purpose, Sketch, Source};

use crate::streams::{count, feed, file, pipe, rows, warned};

#[test]
fn a_saved_sketch_of_any_kind_comes_back_with_its_names() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.gsk");
    for &purpose in Purpose::ALL {
        let k = matches!(purpose, Purpose::Skeleton | Purpose::Connectivity).then_some(2);
        let mut sketch = Engine::default().k(k).sketch(&Source::default(), purpose).unwrap();
        sketch.apply(Op::Insert, &["oslo", "bergen"], 2.5).unwrap();
        sketch.save(&path).unwrap();
        let mut loaded = Sketch::load(&path).unwrap();
        assert!(loaded.purposes().contains(&purpose));
        assert_eq!(loaded.labels().find("bergen"), Some(1));
        assert_eq!(loaded.info().unwrap(), sketch.info().unwrap());
        assert_eq!(loaded.mst().is_ok(), purpose == Purpose::Mst);
    }
}

#[test]
fn one_reading_of_a_pipe_answers_several_questions() {
    let source = pipe("+ a b 1\n+ b c 2\n+ c a 4\n+ c d 8\n- c d 8\n");
    let purposes = [Purpose::Components, Purpose::Bipartite, Purpose::Mst];
    let [components, bipartite, mst] =
        &mut Engine::default().sketches(&source, &purposes).unwrap()[..]
    else {
        panic!()
    };
    assert_eq!(components.components().unwrap().components, 2);
    assert!(!bipartite.bipartite().unwrap().bipartite);
    assert_eq!(rows(mst.mst().unwrap().table()), [["a", "b", "1"], ["b", "c", "2"]]);
}

#[test]
fn shards_merge_whether_they_share_their_numbers_or_not() {
    for seed in 0..60 {
        let (text, vertices, graph) = feed(seed, false);
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        let halves = [
            lines[..lines.len() / 2].concat(),
            lines[0].to_owned() + &lines[lines.len() / 2..].concat(),
        ];
        // Ids add up as cells. Names are numbered apart, and are added edge by edge.
        for (names, method) in [(false, Method::Sketch), (true, Method::Hybrid)] {
            let engine = Engine::default().names(names).method(method);
            let [mut first, mut second] =
                halves.each_ref().map(|it| engine.sketch(&file(it), Purpose::Components).unwrap());
            first.merge(&mut second).unwrap();
            let (found, edges) =
                (first.components().unwrap(), graph.keys().copied().collect::<Vec<_>>());
            assert_eq!(found.components, count(&vertices, &edges), "seed {seed}");
            assert_eq!(found.basis().stats.updates, lines.len() as u64 - 1);
            assert_eq!(found.basis().stats.sketched_vertices > 0, !names);
        }
    }
}

#[test]
fn sketched_names_that_were_numbered_apart_do_not_merge() {
    let engine = Engine::default().method(Method::Sketch);
    let [mut first, mut second] =
        ["a b\n", "c a\n"].map(|it| engine.sketch(&file(it), Purpose::Components).unwrap());
    assert!(first.merge(&mut second).unwrap_err().to_string().contains("--labels"));
    assert_eq!(first.labels().len(), 2);
}

#[test]
fn saving_warns_of_the_deletion_of_an_absent_edge_and_info_shows_it() {
    let (folder, (engine, warnings)) = (tempfile::tempdir().unwrap(), warned());
    let path = folder.path().join("g.gsk");
    engine.sketch_build(&file("+ a b\n"), Purpose::Components, &path).unwrap();
    assert!(warnings.lock().unwrap().is_empty());
    engine.sketch_build(&Source::path(&path).chain(file("- b c\n")), None, &path).unwrap();
    assert!(warnings.lock().unwrap()[0].starts_with("the edge b c is deleted more often"));
    assert_eq!(engine.sketch_info(&path).unwrap().overdeleted.unwrap(), ["b", "c"]);
}
