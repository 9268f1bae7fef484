//! Dirty feeds, and the events that an exact replay finds in them.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::dice;

/// A link's ends, and whether it is up.
pub(super) type Report = (usize, usize, bool);

/// Links that are announced again and again, and go down whether or not they were up. About as many
/// are up as there are vertices, so that large sides come and go.
pub(super) fn dirty_feed(seed: u64, vertices: usize, length: usize) -> Vec<Report> {
    let mut roll = dice(seed);
    let links: Vec<_> = (0..2 * vertices).map(|_| (roll(vertices), roll(vertices))).collect();
    let report = |_| {
        let (u, v) = links[roll(links.len())];
        if roll(2) == 0 { (u, v, roll(2) == 0) } else { (v, u, roll(2) == 0) }
    };
    (0..length).map(report).collect()
}

pub(super) fn lines(feed: &[Report]) -> String {
    feed.iter().map(|&(u, v, up)| format!("{} n{u} n{v}\n", if up { '+' } else { '-' })).collect()
}

/// The fields of a line that depend on the graph alone.
pub(super) fn figures(line: &Value) -> Value {
    let names = ["event", "u", "v", "components", "smaller", "members", "vertices", "updates"];
    names.into_iter().filter_map(|name| Some((name, line.get(name)?.clone()))).collect()
}

/// The figures of every line of `watch --events --last-wins`, the last count included.
pub(super) fn expected(feed: &[Report], vertices: usize) -> Vec<Value> {
    let (mut up, mut named, mut lines) = (BTreeSet::new(), Vec::new(), Vec::new());
    let mut labels: Vec<_> = (0..vertices).collect();
    let count =
        |named: &[usize], labels: &[usize]| named.iter().filter(|&&v| labels[v] == v).count();
    for (index, &(u, v, is_up)) in feed.iter().enumerate() {
        for end in [u, v] {
            named.extend((!named.contains(&end)).then_some(end));
        }
        let link = (u.min(v), u.max(v));
        if !(if is_up { up.insert(link) } else { up.remove(&link) }) {
            continue;
        }
        let before = std::mem::replace(&mut labels, components(&up, vertices));
        let (event, apart) = match (before[u] == before[v], labels[u] == labels[v]) {
            (true, false) => ("split", &labels),
            (false, true) => ("join", &before),
            _ => continue,
        };
        let side = |end: usize| -> Vec<_> {
            named.iter().filter(|&&it| apart[it] == apart[end]).map(|it| format!("n{it}")).collect()
        };
        let smaller = if side(u).len() < side(v).len() { side(u) } else { side(v) };
        lines.push(json!({
            "event": event, "u": format!("n{u}"), "v": format!("n{v}"),
            "components": count(&named, &labels),
            "smaller": smaller.len(), "members": smaller[..smaller.len().min(10)],
            "vertices": named.len(), "updates": index + 1,
        }));
    }
    let components = count(&named, &labels);
    lines.push(json!({"components": components, "vertices": named.len(), "updates": feed.len()}));
    lines
}

/// The least vertex of each vertex's component, found afresh.
fn components(links: &BTreeSet<(usize, usize)>, vertices: usize) -> Vec<usize> {
    let mut labels: Vec<_> = (0..vertices).collect();
    for &(u, v) in links {
        let (least, other) = (labels[u].min(labels[v]), labels[u].max(labels[v]));
        labels.iter_mut().filter(|label| **label == other).for_each(|label| *label = least);
    }
    labels
}
