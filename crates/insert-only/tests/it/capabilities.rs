use graphsketch_insert_only::{Connectivity, Window, WindowConnectivity};
use graphsketch_model::{ConnectedComponents, Edge, SpanningEdges};

fn answer(graph: &mut impl ConnectedComponents) -> (usize, Vec<(u32, u32)>) {
    let mut members = Vec::new();
    graph.visit_components(|vertex, component| members.push((vertex, component))).unwrap();
    (graph.component_count().unwrap(), members)
}

#[test]
fn lists_and_windows_answer_through_the_same_traits() {
    let mut all = Connectivity::builder().build().unwrap();
    let mut latest = WindowConnectivity::builder(Window::Last(2)).build().unwrap();
    for (u, v) in [(3, 1), (0, 2), (2, 0)] {
        all.insert(u, v).unwrap();
        latest.insert(u, v).unwrap();
    }
    assert_eq!(answer(&mut all), (2, vec![(0, 0), (1, 1), (2, 0), (3, 1)]));
    assert_eq!(answer(&mut latest), (3, vec![(0, 0), (1, 1), (2, 0), (3, 2)]));
    let mut forest = Vec::new();
    all.visit_forest(|edge| forest.push(edge)).unwrap();
    assert_eq!(forest, [Edge::new(1, 3), Edge::new(0, 2)]);
}
