use anyhow::{Result, ensure};
use graphsketch::sublinear::question::Property;
use graphsketch::sublinear::{
    Builder, ConnectivityTester, CycleFreeTester, EdgeConnectivityTester, EulerianTester,
    PlanarBipartiteTester, VertexConnectivityTester,
};
use graphsketch::{Edge, Feed, Profile, Update};
use rayon::prelude::*;

use super::Trials;
use super::graphs::{
    N, churned, cliques, distinct, grid, paths, random, repeating, rings, tree, windmill,
};
use crate::accuracy::promises::FAILURE_PROBABILITIES;
use crate::row;
use crate::table::Table;

/// The right verdict, and the failure probabilities at which to ask for it.
#[derive(Clone, Copy)]
struct Expected {
    accept: bool,
    /// Whether the other verdict is ruled out, whatever the failure probability.
    certain: bool,
    failure_probabilities: &'static [f64],
}

const REJECT: Expected =
    Expected { accept: false, certain: false, failure_probabilities: &FAILURE_PROBABILITIES };
const ACCEPT: Expected = Expected { accept: true, ..REJECT };
const ALWAYS_ACCEPT: Expected =
    Expected { accept: true, certain: true, failure_probabilities: &[FAILURE_PROBABILITIES[0]] };

struct Results<'a> {
    trials: &'a mut Trials,
    table: Table,
    /// The size of the graphs that are added next.
    vertices: u32,
}

impl Results<'_> {
    fn add<Q: Property<Update = Update>>(
        &mut self,
        (tester, builder): (&str, &Builder<Q>),
        (graph, edges): (&str, Vec<Edge>),
        expected: Expected,
    ) -> Result<()> {
        let updates = churned(self.vertices, &edges);
        for &failure in expected.failure_probabilities {
            let builder = builder.clone().vertices(self.vertices).failure_probability(failure);
            let verdicts = (0..self.trials.seeds).into_par_iter().map(|seed| {
                let mut tester = builder.clone().seed(seed).build()?;
                tester.feed(&updates)?;
                Ok(tester.verdict()?.accepts())
            });
            let verdicts: Vec<bool> = verdicts.collect::<Result<_>>()?;
            let wrong = verdicts.iter().filter(|&&accepts| accepts != expected.accept).count();
            let (what, built) = (format!("{tester} on {graph}"), builder.build()?);
            ensure!(built.sample_rate() < 1.0, "{what} does not sample");
            let promised = if expected.certain { 0.0 } else { failure };
            self.table.push(row![
                tester,
                self.vertices,
                built.epsilon(),
                built.sample_rate(),
                graph,
                if expected.accept { "accept" } else { "reject" },
                promised,
                self.trials.judge(&what, wrong, promised),
            ]);
        }
        Ok(())
    }
}

/// A graph that must be rejected is named with its farness, which is just above ε where it can be.
pub(super) fn measure(trials: &mut Trials) -> Result<Table> {
    let table = Table::new(["Tester", "n", "ε", "Rate", "Graph", "Should", "δ", "Missed"]);
    let mut results = Results { trials, table, vertices: N };
    connectivity(&mut results)?;
    cuts(&mut results)?;
    cycles(&mut results)?;
    euler_paths(&mut results)?;
    large_forests(&mut results)?;
    Ok(results.table)
}

fn squares() -> (&'static str, Vec<Edge>) {
    ("4-cycles, 1/4-far", rings(N, 4, 1))
}

fn connectivity(results: &mut Results) -> Result<()> {
    let tuned = ConnectivityTester::builder().epsilon(0.249);
    let tester = ("connected", &tuned);
    results.add(tester, ("path", paths(N, N)), ALWAYS_ACCEPT)?;
    results.add(tester, ("random tree", tree()), ALWAYS_ACCEPT)?;
    results.add(tester, squares(), REJECT)?;
    let at = |epsilon| tuned.clone().epsilon(epsilon);
    results.add(("connected", &at(0.199)), ("5-cycles, 1/5-far", rings(N, 5, 1)), REJECT)?;
    // The clique brings enough edges for a tree, so that only a sampled pair can reject.
    let clique = cliques(176, 176).into_iter();
    let pairs = distinct(clique.chain(paths(N, 2)));
    results.add(("connected", &at(0.49)), ("pairs and a clique, 0.492-far", pairs), REJECT)?;
    results.add(("connected, proven", &tuned.profile(Profile::Proven)), squares(), REJECT)
}

fn cuts(results: &mut Results) -> Result<()> {
    // A clique of five has ten edges, and needs four ends of new ones.
    let fives = || ("5-cliques, 1/5-far", cliques(N, 5));
    let band = || ("cycle with steps 1 and 2", rings(N, N, 2));
    let edge = |k, epsilon| EdgeConnectivityTester::builder().k(k).epsilon(epsilon);
    let vertex = |k, epsilon| VertexConnectivityTester::builder().k(k).epsilon(epsilon);

    let tester = ("2-edge-connected", &edge(2, 0.249));
    results.add(tester, ("triangles on a hub", windmill(2, 1)), ALWAYS_ACCEPT)?;
    results.add(tester, squares(), REJECT)?;
    let tester = ("4-edge-connected", &edge(4, 0.199));
    results.add(tester, band(), ALWAYS_ACCEPT)?;
    results.add(tester, fives(), REJECT)?;

    let tester = ("2-vertex-connected", &vertex(2, 0.33));
    results.add(tester, ("cycle", rings(N, N, 1)), ALWAYS_ACCEPT)?;
    results.add(tester, ("triangles on a hub, 1/3-far", windmill(2, 1)), REJECT)?;
    let tester = ("4-vertex-connected", &vertex(4, 0.199));
    results.add(tester, band(), ALWAYS_ACCEPT)?;
    results.add(tester, fives(), REJECT)
}

fn cycles(results: &mut Results) -> Result<()> {
    let forest = CycleFreeTester::builder().epsilon(0.5);
    let tester = ("cycle-free", &forest);
    results.add(tester, ("paths of 3", paths(N, 3)), ACCEPT)?;
    results.add(tester, ("random tree, both directions", repeating(tree(), 1)), ACCEPT)?;
    results.add(tester, ("matching, a third repeated", repeating(paths(N, 2), 3)), ACCEPT)?;
    results.add(tester, ("path of 1000", paths(1000, 1000)), ACCEPT)?;
    results.add(tester, ("200 5-cliques, 3/5-far", cliques(1000, 5)), REJECT)?;
    let core = || ("random, degree 4.2 on n/4, 0.52-far", random(N / 4, N * 21 / 40));
    results.add(tester, core(), REJECT)?;
    // Too thin a sample to hold cycles, so that the count of edges must decide.
    results.add(("cycle-free, chosen rate", &forest.sample_rate(0.15)), core(), REJECT)?;

    let planar = |epsilon| PlanarBipartiteTester::builder().epsilon(epsilon);
    let tester = ("planar-bipartite", &planar(0.199));
    results.add(tester, ("grid", grid()), ALWAYS_ACCEPT)?;
    results.add(tester, ("5-cycles, 1/5-far", rings(N, 5, 1)), REJECT)?;
    // The hardest graph has just too many edges to be recovered whole, which is a quarter of np.
    let few = |epsilon, edges_each: u32| -> Result<u32> {
        let rate = planar(epsilon).vertices(N).build()?.sample_rate();
        Ok((f64::from(N) * rate / 4.0) as u32 / edges_each + 1)
    };
    results.add(tester, ("fewest sampled 5-cycles", rings(5 * few(0.199, 5)?, 5, 1)), REJECT)?;
    let tester = ("planar-bipartite", &planar(0.33));
    results.add(tester, ("fewest sampled triangles", rings(3 * few(0.33, 3)?, 3, 1)), REJECT)?;
    results.add(tester, ("fewest sampled 4-cliques", cliques(4 * few(0.33, 6)?, 4)), REJECT)
}

/// This tester's rate falls the slowest, and is over a half on [`N`] vertices.
fn large_forests(results: &mut Results) -> Result<()> {
    let n = 10 * N;
    results.vertices = n;
    let tester = ("cycle-free", &CycleFreeTester::builder().epsilon(0.5));
    let once =
        |expected| Expected { failure_probabilities: &FAILURE_PROBABILITIES[..1], ..expected };
    results.add(tester, ("paths of 3", paths(n, 3)), once(ACCEPT))?;
    let core = random(n / 4, n * 21 / 40);
    results.add(tester, ("random, degree 4.2 on n/4, 0.52-far", core), once(REJECT))
}

fn euler_paths(results: &mut Results) -> Result<()> {
    let tester = ("eulerian", &EulerianTester::builder().epsilon(0.249));
    results.add(tester, ("path", paths(N, N)), ALWAYS_ACCEPT)?;
    results.add(
        tester,
        ("cycle, a third repeated", repeating(rings(N, N, 1), 3)),
        ALWAYS_ACCEPT,
    )?;
    results.add(tester, squares(), REJECT)?;
    let chords = (0..N / 3).map(|v| Edge::new(v, v + N / 2));
    let chorded = distinct(rings(N, N, 1).into_iter().chain(chords));
    results.add(tester, ("cycle with n/3 chords, 1/4-far", chorded), REJECT)
}
