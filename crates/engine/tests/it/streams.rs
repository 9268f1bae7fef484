//! Seeded streams, and exact answers by brute force.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;
use std::sync::{Arc, Mutex};

use graphsketch_engine::formats::Input;
use graphsketch_engine::model::Seed;
use graphsketch_engine::{Engine, Event, Source, Table};

/// The ends, the smaller first, with the weight.
pub(crate) type Graph = BTreeMap<[u32; 2], f64>;

/// A source that can be read once.
pub(crate) fn pipe(text: &str) -> Source {
    Source::input(Input::reader("text", Cursor::new(text.to_owned())))
}

/// A source that can be read again.
pub(crate) fn file(text: &str) -> Source {
    let text = text.to_owned();
    Source::replay(move || Input::reader("text", Cursor::new(text.clone())))
}

/// An engine, and the warnings that it gives.
pub(crate) fn warned() -> (Engine, Arc<Mutex<Vec<String>>>) {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let list = warnings.clone();
    let engine = Engine::default().on_event(move |event| {
        if let Event::Warning(text) = event {
            list.lock().unwrap().push(text.to_owned());
        }
    });
    (engine, warnings)
}

pub(crate) fn rows(table: &Table) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let outcome = table.for_each(|row| {
        rows.push(row.iter().map(ToString::to_string).collect());
        Ok(())
    });
    outcome.map(|()| rows).unwrap()
}

/// A table of events, the vertices that they name, and the graph that remains. A dirty feed repeats
/// insertions with new weights, and deletes absent edges without a weight.
pub(crate) fn feed(seed: u64, dirty: bool) -> (String, BTreeSet<u32>, Graph) {
    let (count, length) = (4 + seed % 17, 3 + seed % 60);
    let (mut text, mut named, mut graph) =
        ("op,source,target,weight\n".to_owned(), BTreeSet::new(), Graph::new());
    for random in (0..length).map(|index| Seed::new(seed).derive(index).get()) {
        let u = random % count;
        let [u, v] = [u, (u + 1 + (random >> 16) % (count - 1)) % count].map(|end| 7 * end as u32);
        let (edge, weight) = ([u.min(v), u.max(v)], ((random >> 32) % 9 + 1) as f64 / 4.0);
        named.extend(edge);
        let deletes =
            if dirty { (random >> 48).is_multiple_of(3) } else { graph.contains_key(&edge) };
        text += &match graph.remove(&edge) {
            _ if deletes && dirty => format!("-,{u},{v},\n"),
            Some(old) if deletes => format!("-,{u},{v},{old}\n"),
            _ => {
                graph.insert(edge, weight);
                format!("+,{u},{v},{weight}\n")
            }
        };
    }
    (text, named, graph)
}

/// The least vertex in each vertex's component, by relaxing every edge until nothing changes.
pub(crate) fn least(vertices: &BTreeSet<u32>, edges: &[[u32; 2]]) -> BTreeMap<u32, u32> {
    let mut least: BTreeMap<_, _> = vertices.iter().map(|&vertex| (vertex, vertex)).collect();
    while let Some(&[u, v]) = edges.iter().find(|[u, v]| least[u] != least[v]) {
        let lower = least[&u].min(least[&v]);
        least.extend([(u, lower), (v, lower)]);
    }
    least
}

pub(crate) fn count(vertices: &BTreeSet<u32>, edges: &[[u32; 2]]) -> usize {
    least(vertices, edges).into_iter().filter(|(vertex, least)| vertex == least).count()
}
