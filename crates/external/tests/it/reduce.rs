//! The questions that shrink the graph on disk, against exact algorithms on the whole graph.

use graphsketch_model::{Edge, Feed, Guarantee, Seed, Update, Vertex};
use graphsketch_offline::{densest_subgraph, memory, minimum_cut};
use graphsketch_sketches::{DensestSubgraph, Method, MinimumCut, Skeleton};

use crate::devices::{assert_spilled, disk};

fn dice(seed: u64) -> impl FnMut(u32) -> u32 {
    let mut draws = (0..).map(move |index| Seed::new(seed).derive(index).get());
    move |below| (draws.next().unwrap() % u64::from(below)) as u32
}

/// Two random halves of least degree about `degree`, and so many `bridges` between them.
pub(crate) fn halves(n: u32, degree: u32, bridges: u32, seed: u64) -> Vec<Edge> {
    let (mut roll, mut edges) = (dice(seed), Vec::new());
    for v in 0..n {
        edges.push(Edge::new(v, (v + 2) % n));
        edges.extend((1..degree).map(|_| Edge::new(v, 2 * roll(n / 2) + v % 2)));
    }
    edges.extend((0..bridges).map(|_| Edge::new(2 * roll(n / 2), 2 * roll(n / 2) + 1)));
    edges.retain(|edge| edge.u != edge.v);
    edges.sort();
    edges
}

/// A torus, which no round contracts.
pub(crate) fn torus(side: u32) -> Vec<Edge> {
    let n = side * side;
    (0..n)
        .flat_map(|v| [(v + side) % n, v - v % side + (v + 1) % side].map(|w| Edge::new(v, w)))
        .collect()
}

/// The vertices get ids that are far apart.
pub(crate) fn stream(edges: &[Edge]) -> Vec<Update> {
    edges.iter().map(|edge| Update::insert(1000 * edge.u, 1000 * edge.v)).collect()
}

/// Checks that `side` is the smaller side of a cut of this `value`, and `crossing` its edges.
#[track_caller]
fn check_cut(n: u32, edges: &[Edge], value: f64, side: &[Vertex], crossing: &[Edge]) {
    let inside = |v: Vertex| side.binary_search(&(1000 * v)).is_ok();
    let crossed = edges.iter().filter(|edge| inside(edge.u) != inside(edge.v));
    let crossed: Vec<_> = crossed.map(|edge| Edge::new(1000 * edge.u, 1000 * edge.v)).collect();
    assert!(side.is_sorted() && (1..=n as usize / 2).contains(&side.len()));
    assert_eq!((crossed.len() as f64, crossed.as_slice()), (value, crossing));
}

#[test]
fn cuts_are_exact_where_the_whole_graph_does_not_fit() {
    // The budgets take the forests one by one, a few at a time, and all at once.
    let sizes = [(4000, 64), (2000, 120), (400, 64)];
    for (seed, (n, kibibytes)) in (0..9).zip(sizes.into_iter().cycle()) {
        let (multigraph, bridges) = (seed % 2 == 1, [0, 2, 3, 30][seed as usize % 4]);
        let mut edges = halves(n, if n < 1000 { 16 } else { 7 }, bridges, seed);
        let updates = stream(&edges);
        if !multigraph {
            edges.dedup();
        }
        assert!(memory::minimum_cut(n.into(), edges.len() as u64, true) > kibibytes << 10);
        let truth = minimum_cut(n as usize, &edges).unwrap().value;

        let disk = disk(kibibytes, 128);
        let mut graph =
            MinimumCut::builder().multigraph(multigraph).build_on(disk.clone()).unwrap();
        graph.feed(&updates).unwrap();
        let cut = disk.minimum_cut(&mut graph).unwrap().unwrap();
        let copies = cut.crossing().unwrap().iter().map(|e| vec![e.edge(); e.weight as usize]);
        check_cut(n, &edges, truth, cut.side(), &copies.flatten().collect::<Vec<_>>());
        assert_eq!((cut.value(), cut.guarantee()), (truth, Guarantee::Exact));
        drop(graph);

        let builder = Skeleton::builder().k(3).multigraph(multigraph);
        let mut graph = builder.build_on(disk.clone()).unwrap();
        graph.feed(&updates).unwrap();
        let found = disk.edge_connectivity(&mut graph).unwrap();
        assert_eq!(f64::from(found.value()), truth.min(3.0));
        found.side().into_iter().for_each(|side| check_cut(n, &edges, truth, side, found.cut()));
        assert_spilled(&disk);
    }
}

#[test]
fn cuts_of_sketched_vertices_come_from_a_skeleton() {
    for seed in 0..4 {
        let (n, disk) = (120, disk(1200, 256));
        let mut edges = halves(n, 6, 1 + seed as u32, seed);
        edges.dedup();
        let truth = minimum_cut(n as usize, &edges).unwrap().value;
        let builder = Skeleton::builder().k(4).seed(seed).method(Method::Sketch);
        let mut graph = builder.expected_vertices(n).build_on(disk.clone()).unwrap();
        graph.feed(&stream(&edges)).unwrap();
        let found = disk.edge_connectivity(&mut graph).unwrap();
        assert_eq!(
            (f64::from(found.value()), found.guarantee()),
            (truth.min(4.0), Guarantee::Verified)
        );
        found.side().into_iter().for_each(|side| check_cut(n, &edges, truth, side, found.cut()));
    }

    // Two hubs that are sketched, and whose leaves are a ring each.
    let n = 16_002;
    let spokes = (2..n).flat_map(|v| [Edge::new(v % 2, v), Edge::new(v, 2 + v % (n - 2))]);
    let mut edges: Vec<_> = spokes.chain([Edge::new(0, 1), Edge::new(2, 3)]).collect();
    edges.sort();
    let disk = disk(2400, 1024);
    let builder = MinimumCut::builder().epsilon(0.9).expected_vertices(2).failure_probability(0.1);
    let mut graph = builder.build_on(disk.clone()).unwrap();
    graph.feed(&stream(&edges)).unwrap();
    assert_eq!(graph.stats().unwrap().sketched_vertices, 2);
    let cut = disk.minimum_cut(&mut graph).unwrap().unwrap();
    let crossing: Vec<_> = cut.crossing().unwrap().iter().map(|edge| edge.edge()).collect();
    check_cut(n, &edges, 2.0, cut.side(), &crossing);
    assert_eq!(cut.guarantee(), Guarantee::Verified);
}

#[test]
fn tiny_and_disconnected_graphs_are_cut_as_in_memory() {
    let graphs: [(u32, &[(u32, u32)]); 6] = [
        (0, &[]),
        (1, &[]),
        (2, &[(0, 1)]),
        (4, &[(0, 1), (1, 3)]),
        (5, &[(0, 1), (1, 4), (2, 3)]),
        (4, &[(0, 2), (1, 3)]),
    ];
    for (n, edges) in graphs {
        let (disk, builder) = (disk(64, 256), MinimumCut::builder().vertices(n));
        let [mut ours, mut theirs] =
            [builder.clone().build_on(disk.clone()), builder.build()].map(Result::unwrap);
        ours.feed_from(edges.iter().copied()).unwrap();
        theirs.feed_from(edges.iter().copied()).unwrap();
        assert_eq!(disk.minimum_cut(&mut ours).unwrap(), theirs.minimum_cut().unwrap());
    }
}

#[test]
fn a_dense_set_keeps_its_factor_at_every_budget() {
    // A clique that outlasts the rounds; and one that is the first to go, among bipartite decoys of
    // higher degree and lower density.
    let clique = |first: u32, size: u32| {
        (first..first + size).flat_map(move |u| (first..u).map(move |v| Edge::new(u, v)))
    };
    let sparse = halves(3000, 4, 5, 1).into_iter().chain(clique(3000, 30));
    let decoys = (0..1200).flat_map(|v| (0..3).map(move |hub| Edge::new(v, 1200 + hub)));
    for mut edges in
        [sparse.collect::<Vec<_>>(), decoys.chain(clique(1300, 20)).collect(), torus(50)]
    {
        edges.sort();
        edges.dedup();
        let truth = densest_subgraph(3100, &edges).density;
        for (kibibytes, exact) in [(160, false), (300, false), (2000, true)] {
            let disk = disk(kibibytes, 256);
            let mut graph = DensestSubgraph::builder().build_on(disk.clone()).unwrap();
            graph.feed(&stream(&edges)).unwrap();
            let set = disk.densest(&mut graph).unwrap();
            let inside = |v: Vertex| set.vertices().binary_search(&(1000 * v)).is_ok();
            let within = edges.iter().filter(|edge| inside(edge.u) && inside(edge.v)).count();
            assert_eq!(set.density(), within as f64 / set.vertices().len() as f64);
            assert!(set.density() >= if exact { truth } else { truth / 2.2 });
            assert!(set.guarantee() == Guarantee::Exact || !exact);
            assert!(set.guarantee() == Guarantee::Approximate || set.density() == truth);
        }
    }
}

#[test]
fn peeling_on_disk_finds_a_planted_clique() {
    let clique = (3000..3030).flat_map(|u| (3000..u).map(move |v| Edge::new(u, v)));
    let edges: Vec<_> = halves(3000, 4, 5, 1).into_iter().chain(clique).collect();
    let disk = disk(48, 128);
    assert!(memory::densest_by_peeling(3030, edges.len() as u64) > 2 * disk.memory().bytes());
    let mut graph = DensestSubgraph::builder().build_on(disk.clone()).unwrap();
    graph.feed(&stream(&edges)).unwrap();
    let set = disk.densest(&mut graph).unwrap();
    assert_eq!((set.density(), set.vertices().len()), (14.5, 30));
}
