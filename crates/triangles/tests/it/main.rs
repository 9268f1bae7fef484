//! The counter against brute force, and its intervals on the graphs that are worst for them.

use std::collections::BTreeSet;

use graphsketch_triangles::model::{ByteSize, Edge, Feed, Guarantee, Seed, Update};
use graphsketch_triangles::{Builder, Count, Error, Triangles};

/// Edges on `vertices` vertices with repeats, loops, both directions and deletions, and those that
/// remain.
fn churn(seed: u64, vertices: u32, length: u64) -> (Vec<Update>, BTreeSet<Edge>) {
    let (mut stream, mut present) = (Vec::new(), Vec::<Update>::new());
    for random in (0..length).map(|index| Seed::new(seed).derive(index).get()) {
        if random.is_multiple_of(4) && !present.is_empty() {
            let Update { u, v, .. } = present.swap_remove((random >> 8) as usize % present.len());
            stream.push(Update::delete(v, u));
        } else {
            let end = |shift: u32| (random >> shift) as u32 % vertices;
            present.push(Update::insert(end(4), end(32)));
            stream.extend(present.last());
        }
    }
    (stream, present.iter().filter(|it| it.u != it.v).map(|it| it.edge()).collect())
}

/// The triangles, and the paths of two edges, by trying every triple.
fn brute_force(vertices: u32, edges: &BTreeSet<Edge>) -> (u64, u64) {
    let has = |u, v| edges.contains(&Edge::new(u, v));
    let (mut triangles, mut wedges) = (0, 0);
    for (a, b, c) in
        (0..vertices).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| (a, b, c))))
    {
        match [has(a, b), has(b, c), has(a, c)].iter().filter(|&&it| it).count() {
            3 => (triangles, wedges) = (triangles + 1, wedges + 3),
            2 => wedges += 1,
            _ => {}
        }
    }
    (triangles, wedges)
}

fn count(builder: Builder, stream: &[Update]) -> Count {
    let mut graph = builder.build().unwrap();
    graph.feed(stream).unwrap();
    graph.count().unwrap()
}

/// `books` edges, each with `pages` triangles on it and no other.
fn books(books: u32, pages: u32) -> (Vec<Update>, f64) {
    let book = |first: u32| {
        let sides =
            (2..pages + 2).flat_map(move |page| [(first, first + page), (first + 1, first + page)]);
        sides.chain([(first, first + 1)])
    };
    let stream = (0..books).flat_map(|index| book(index * (pages + 2))).map(Update::from);
    (stream.collect(), f64::from(books * pages))
}

fn clique(size: u32) -> (Vec<Update>, f64) {
    let stream = (0..size).flat_map(|u| (0..u).map(move |v| Update::insert(u, v)));
    (stream.collect(), f64::from(size) * f64::from(size - 1) * f64::from(size - 2) / 6.0)
}

#[test]
fn a_graph_that_fits_is_counted_exactly() {
    for seed in 0..200 {
        let vertices = 3 + seed as u32 % 30;
        let (stream, edges) = churn(seed, vertices, 10 * seed);
        let (triangles, wedges) = brute_force(vertices, &edges);
        // Far-apart ids take the other way of numbering the ends.
        let spread = if seed % 2 == 0 { 1 } else { 60_000_000 };
        let stream: Vec<_> =
            stream.iter().map(|&it| Update { u: it.u * spread, v: it.v * spread, ..it }).collect();
        let found = count(Triangles::builder(), &stream);
        let exact = triangles as f64;
        assert_eq!((found.estimate, found.low, found.high), (exact, exact, exact), "seed {seed}");
        assert_eq!(found.transitivity, (wedges > 0).then(|| 3.0 * exact / wedges as f64));
        assert_eq!(found.guarantee, Guarantee::Exact);
    }
}

#[test]
fn a_sample_is_counted_as_brute_force_counts_its_edges() {
    for seed in 0..40 {
        let (stream, edges) = churn(seed, 90, 6000);
        let mut graph =
            Triangles::builder().seed(seed).memory(ByteSize::new(32 << 10)).build().unwrap();
        graph.feed(&stream).unwrap();
        let sampled: BTreeSet<_> = graph.sampled_edges().map(|(edge, _)| edge).collect();
        let found = graph.count().unwrap();
        assert!(found.sample_rate < 1.0 && sampled.is_subset(&edges));
        assert_eq!(found.estimate * found.sample_rate.powi(2), brute_force(90, &sampled).0 as f64);
    }
}

/// At δ = 0.05, 200 seeds miss more than 22 times with probability below 2 in 10,000.
#[test]
fn intervals_hold_where_many_triangles_stand_on_one_edge() {
    let graphs =
        [books(1, 2000), books(8, 300), books(30, 100), books(2000, 1), clique(20), clique(90)];
    for (index, (stream, truth)) in graphs.iter().enumerate() {
        for rate in [0.5, 0.1, 0.03] {
            let counts = (0..200)
                .map(|seed| count(Triangles::builder().seed(seed).sample_rate(rate), stream));
            let misses = counts.filter(|it| !(it.low..=it.high).contains(truth)).count();
            assert!(misses <= 22, "graph {index} at rate {rate}: {misses} misses");
        }
    }
}

#[test]
fn estimates_are_unbiased_and_intervals_are_narrow_where_triangles_abound() {
    let (stream, truth) = clique(400);
    let counts: Vec<_> = (0..40)
        .map(|seed| count(Triangles::builder().seed(seed).sample_rate(0.25), &stream))
        .collect();
    let mean = counts.iter().map(|it| it.estimate).sum::<f64>() / 40.0;
    // One estimate has a standard deviation of 1.8%, so their mean has 0.3%.
    assert!((mean / truth - 1.0).abs() < 0.015, "{mean} against {truth}");
    assert!(counts.iter().all(|it| it.error < 0.07), "{counts:?}");
}

#[test]
fn epsilon_thins_the_sample_only_where_triangles_allow() {
    let (stream, truth) = clique(800);
    let found = count(Triangles::builder().epsilon(0.1), &stream);
    assert!(found.sample_rate < 1.0 && found.error <= 0.1, "{found:?}");
    assert!((found.estimate / truth - 1.0).abs() <= 0.1);
    let (stream, truth) = books(1, 160_000);
    let found = count(Triangles::builder().epsilon(0.1), &stream);
    assert_eq!((found.estimate, found.guarantee), (truth, Guarantee::Exact));
}

#[test]
fn shards_merge_into_the_sample_of_the_whole_stream() {
    for seed in 0..20 {
        let (stream, _) = churn(seed, 200, 20_000);
        let builder = Triangles::builder().seed(seed).memory(ByteSize::new(64 << 10));
        let [mut first, mut second] = [builder; 2].map(|it| it.build().unwrap());
        first.feed(&stream[..500]).unwrap();
        second.feed(&stream[500..]).unwrap();
        first.merge(&second).unwrap();
        let merged = first.count().unwrap();
        assert!(merged.sample_rate < 1.0);
        assert_eq!(
            merged,
            count(Triangles::builder().seed(seed).sample_rate(merged.sample_rate), &stream)
        );
    }
}

#[test]
fn bad_input_is_refused() {
    let mut graph = Triangles::builder().build().unwrap();
    assert!(matches!(graph.insert(0, u32::MAX), Err(Error::VertexOutOfRange(u32::MAX))));
    graph.delete(4, 2).unwrap();
    assert!(matches!(graph.count(), Err(Error::NegativeEdge(Edge { u: 2, v: 4 }))));
    let other = Triangles::builder().seed(1).build().unwrap();
    assert!(matches!(graph.merge(&other), Err(Error::Incompatible)));
    for rate in [0.0, 1.5, f64::NAN] {
        assert!(matches!(Triangles::builder().sample_rate(rate).build(), Err(Error::Parameter(_))));
    }
}
