//! For each estimate, the input that is worst for it: the truth lies just outside the allowed
//! error from very many wrong answers, the *decoys*. Every vertex is sketched.
//!
//! The crate's tests run small cases, and `cargo xtask accuracy linear` runs large ones.

use std::error::Error;
use std::iter::repeat_n;

use super::sketches::Error::Undecided;
use super::sketches::model::{Feed, Guarantee, Update, Vertex, WeightedEdge};
use super::sketches::{
    Cut, DensestSubgraph, Method, MinimumCut, MinimumSpanningForest, Sparsifier, Subgraph,
    WeightedMinimumCut, WeightedSparsifier,
};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// One run's errors, each of which is allowed to be ε.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Errors {
    /// Of the number reported.
    pub(crate) value: f64,
    /// Of what comes with it: a cut's side, a sparsifier's worst cut, a forest or a dense set.
    pub(crate) witness: f64,
}

/// A graph, with the question that it is worst for.
pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) epsilon: f64,
    pub(crate) vertices: u32,
    pub(crate) edges: Vec<WeightedEdge>,
    /// Further copies of edges, which change no answer.
    copies: Vec<WeightedEdge>,
    question: Question,
}

enum Question {
    MinimumCut {
        weighted: bool,
        least: f64,
    },
    /// The first `leaves` vertices have no edges among them.
    Leaves {
        leaves: u32,
    },
    Ring,
    Forest,
    Densest {
        greatest: f64,
    },
}

fn clique(first: Vertex, size: u32) -> impl Iterator<Item = WeightedEdge> {
    (first..first + size).flat_map(move |u| (first..u).map(move |v| WeightedEdge::new(v, u, 1.0)))
}

/// Parallel edges whose distinct weights are just below what `weight` gives for their number.
fn bundle(u: Vertex, v: Vertex, count: u32, weight: impl Fn(u32) -> f64) -> Vec<WeightedEdge> {
    (0..count).map(|i| WeightedEdge::new(u, v, weight(i) - f64::from(i + 1) * 1e-9)).collect()
}

/// A quarter of the edges weigh nearly twice the rest: the mix within one class that varies most.
fn uneven(edge: u32) -> f64 {
    if edge.is_multiple_of(4) { 2.0 } else { 1.001 }
}

/// The least count above 1 + ε times `count`.
fn just_above(count: u32, epsilon: f64) -> u32 {
    (f64::from(count) * (1.0 + epsilon) + 1e-6) as u32 + 1
}

fn error(estimate: f64, truth: f64) -> f64 {
    (estimate / truth - 1.0).abs()
}

impl Case {
    fn new(name: &'static str, epsilon: f64, edges: Vec<WeightedEdge>, question: Question) -> Self {
        let vertices = edges.iter().map(|edge| edge.u.max(edge.v) + 1).max().unwrap_or(0);
        Self { name, epsilon, vertices, edges, copies: Vec::new(), question }
    }

    /// Repeats the last edge, so that the exact count at its vertex does not give the answer away.
    fn hiding_last_vertex(self, copies: u32) -> Self {
        let last = self.edges.last().into_iter();
        Self { copies: last.flat_map(|&edge| repeat_n(edge, copies as usize)).collect(), ..self }
    }

    /// A vertex with `cut` edges into a clique, each of whose vertices is a decoy.
    pub(crate) fn light_vertex(epsilon: f64, cut: u32) -> Self {
        let size = just_above(cut, epsilon) + 1;
        let light = (0..cut).map(|v| WeightedEdge::new(v, size, 1.0));
        let question = Question::MinimumCut { weighted: false, least: cut.into() };
        Self::new("mincut, light vertex", epsilon, clique(0, size).chain(light).collect(), question)
            .hiding_last_vertex(size)
    }

    /// Two cliques with `cut` edges between them. Each vertex is a decoy.
    pub(crate) fn two_cliques(epsilon: f64, cut: u32) -> Self {
        let size = just_above(cut, epsilon) + 1;
        let between = (0..cut).map(|v| WeightedEdge::new(v, size + v, 1.0));
        let edges = clique(0, size).chain(clique(size, size)).chain(between).collect();
        let question = Question::MinimumCut { weighted: false, least: cut.into() };
        Self::new("mincut, two cliques", epsilon, edges, question)
    }

    /// A ring in which any two links are a decoy, and a vertex that hangs on it by `cut` edges.
    /// The weights are at the top of two weight classes, where a sampled edge stands for most.
    pub(crate) fn weighted_ring_cut(epsilon: f64, cut: u32, links: u32) -> Self {
        let weight = |i| if i % 2 == 0 { 2.0 } else { 4.0 };
        let (cut, link) = (cut.next_multiple_of(2), just_above(cut + 1, epsilon).div_ceil(4) * 2);
        let ring = (0..links).flat_map(|v| bundle(v, (v + 1) % links, link, weight));
        let light = bundle(0, links, cut, weight);
        let least = light.iter().map(|edge| edge.weight).sum();
        let question = Question::MinimumCut { weighted: true, least };
        Self::new("mincut --weighted, ring", epsilon, ring.chain(light).collect(), question)
            .hiding_last_vertex(cut)
    }

    /// Leaves with `degree` edges into a clique. Each gets its rate and its error on its own.
    pub(crate) fn leaves(epsilon: f64, degree: u32, leaves: u32) -> Self {
        let size = degree + degree / 8;
        let own = |leaf| {
            (0..degree).map(move |i| WeightedEdge::new(leaf, leaves + (leaf + i) % size, 1.0))
        };
        let edges = (0..leaves).flat_map(own).chain(clique(leaves, size)).collect();
        Self::new("sparsify, leaves", epsilon, edges, Question::Leaves { leaves })
    }

    /// Leaves with `degree` parallel edges to one hub.
    pub(crate) fn weighted_leaves(epsilon: f64, degree: u32, leaves: u32) -> Self {
        let edges = (0..leaves).flat_map(|leaf| bundle(leaf, leaves, degree, uneven)).collect();
        Self::new("sparsify --weighted, leaves", epsilon, edges, Question::Leaves { leaves })
    }

    /// A ring whose links have `link` edges each, so that any two links are a minimum cut.
    pub(crate) fn weighted_ring(epsilon: f64, link: u32, links: u32) -> Self {
        let ring = (0..links).flat_map(|v| bundle(v, (v + 1) % links, link, uneven));
        Self::new("sparsify --weighted, ring", epsilon, ring.collect(), Question::Ring)
    }

    /// A path of weight 1 in a clique. Most other edges weigh a little too much, and a few just
    /// not.
    pub(crate) fn hidden_path(epsilon: f64, vertices: u32) -> Self {
        let weigh = |edge: WeightedEdge| match edge.u.abs_diff(edge.v) {
            1 => edge,
            2..6 => WeightedEdge { weight: 1.0 + 0.99 * epsilon, ..edge },
            _ => WeightedEdge { weight: 1.0 + 1.25 * epsilon, ..edge },
        };
        Self::new(
            "mst, hidden path",
            epsilon,
            clique(0, vertices).map(weigh).collect(),
            Question::Forest,
        )
    }

    /// A clique among cliques that are just too sparse, and so many vertices on a path that the
    /// whole graph is too.
    pub(crate) fn dense_clique(epsilon: f64, size: u32, decoys: u32) -> Self {
        let small = (f64::from(size - 1) / (2.0 * (1.0 + epsilon))) as u32;
        let (first, end) = (decoys * small, decoys * small + size);
        let path = (end..end + 4 * size).map(|v| WeightedEdge::new(v, v + 1, 1.0));
        let decoys = (0..decoys).flat_map(|decoy| clique(decoy * small, small));
        let edges = decoys.chain(clique(first, size)).chain(path).collect();
        let greatest = f64::from(size - 1) / 2.0;
        let case = Self::new("densest, cliques", epsilon, edges, Question::Densest { greatest });
        let everything: Vec<_> = (0..case.vertices).collect();
        assert!(case.density(&everything) * 2.0 * (1.0 + epsilon) < greatest);
        case
    }

    /// Sketches the graph and asks. It gives nothing if the sketch is undecided, and fails if it
    /// did not sample.
    pub(crate) fn run(&self, failure_probability: f64, seed: u64) -> Result<Option<Errors>> {
        match self.ask(failure_probability, seed) {
            Err(error) if matches!(error.downcast_ref(), Some(Undecided { .. })) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    fn ask(&self, failure_probability: f64, seed: u64) -> Result<Errors> {
        macro_rules! sketch {
            ($question:ident, $update:expr) => {{
                let builder = $question::builder().vertices(self.vertices).epsilon(self.epsilon);
                let builder = builder.failure_probability(failure_probability);
                let mut sketch = builder.method(Method::Sketch).seed(seed).build()?;
                sketch.feed_from(self.edges.iter().chain(&self.copies).map($update))?;
                sketch
            }};
        }
        let plain = |edge: &WeightedEdge| Update::insert(edge.u, edge.v);
        let weighted = |edge: &WeightedEdge| plain(edge).weighted(edge.weight);
        let (guarantee, errors) = match self.question {
            Question::MinimumCut { weighted: false, least } => {
                self.judge_cut(sketch!(MinimumCut, plain).minimum_cut()?.ok_or("no cut")?, least)
            }
            Question::MinimumCut { weighted: true, least } => {
                let cut = sketch!(WeightedMinimumCut, weighted).minimum_cut()?;
                self.judge_cut(cut.ok_or("no cut")?, least)
            }
            Question::Leaves { leaves } if self.edges[0].weight != 1.0 => {
                self.judge_degrees(&sketch!(WeightedSparsifier, weighted).sparsify()?, leaves)
            }
            Question::Leaves { leaves } => {
                self.judge_degrees(&sketch!(Sparsifier, plain).sparsify()?, leaves)
            }
            Question::Ring => self.judge_ring(&sketch!(WeightedSparsifier, weighted).sparsify()?),
            Question::Forest => {
                self.judge_forest(&sketch!(MinimumSpanningForest, weighted).forest()?)
            }
            Question::Densest { greatest } => {
                let set = sketch!(DensestSubgraph, plain).densest()?;
                if set.sample_rate() == 1.0 {
                    return Err("nothing was sampled".into());
                }
                let own = self.density(set.vertices());
                let witness = (greatest / (2.0 * own) - 1.0).max(0.0);
                (set.guarantee(), Errors { value: error(set.density(), own), witness })
            }
        };
        (guarantee == Guarantee::Approximate).then_some(errors).ok_or("nothing was sampled".into())
    }

    /// The weight of the edges that have so many ends in a set.
    fn weight_with_ends_in(&self, set: &[Vertex], ends: u8) -> f64 {
        let mut inside = vec![0; self.vertices as usize];
        set.iter().for_each(|&vertex| inside[vertex as usize] = 1);
        let chosen =
            |edge: &&WeightedEdge| inside[edge.u as usize] + inside[edge.v as usize] == ends;
        self.edges.iter().filter(chosen).map(|edge| edge.weight).sum()
    }

    fn density(&self, set: &[Vertex]) -> f64 {
        self.weight_with_ends_in(set, 2) / set.len().max(1) as f64
    }

    fn judge_cut(&self, cut: Cut, least: f64) -> (Guarantee, Errors) {
        let witness = error(self.weight_with_ends_in(cut.side(), 1), least);
        (cut.guarantee(), Errors { value: error(cut.value(), least), witness })
    }

    /// Judges every vertex's cut, and the s-t cut between the two leaves that are most too heavy.
    fn judge_degrees(&self, sparse: &Subgraph<WeightedEdge>, leaves: u32) -> (Guarantee, Errors) {
        let [found, truth] = [sparse.edges(), &self.edges].map(|edges| {
            let mut degrees = vec![0.0; self.vertices as usize];
            for edge in edges {
                degrees[edge.u as usize] += edge.weight;
                degrees[edge.v as usize] += edge.weight;
            }
            degrees
        });
        let witness = found.iter().zip(&truth).map(|(&a, &b)| error(a, b)).fold(0.0, f64::max);
        let mut order: Vec<_> = (0..leaves).collect();
        order.sort_by(|&a, &b| found[b as usize].total_cmp(&found[a as usize]));
        let value = error(sparse.cut_values(&[(order[0], order[1])])[0], truth[0]);
        (sparse.guarantee(), Errors { value, witness })
    }

    /// Judges every cut of a ring: none is further off than the two lightest or two heaviest links.
    fn judge_ring(&self, sparse: &Subgraph<WeightedEdge>) -> (Guarantee, Errors) {
        let mut links = vec![0.0; self.vertices as usize];
        for edge in sparse.edges() {
            links[if edge.v == edge.u + 1 { edge.u } else { edge.v } as usize] += edge.weight;
        }
        links.sort_by(f64::total_cmp);
        let two = 2.0 * self.edges.iter().map(|edge| edge.weight).sum::<f64>() / links.len() as f64;
        let [light, heavy] =
            [&links[..2], &links[links.len() - 2..]].map(|it| error(it[0] + it[1], two));
        let value = error(sparse.cut_values(&[(0, self.vertices / 2)])[0], two);
        (sparse.guarantee(), Errors { value, witness: light.max(heavy) })
    }

    /// A forest that does not span, or has an edge that the graph has not, is infinitely wrong.
    fn judge_forest(&self, forest: &Subgraph<WeightedEdge>) -> (Guarantee, Errors) {
        let mut trees: Vec<_> = (0..self.vertices).collect();
        for edge in forest.edges().iter().filter(|edge| self.edges.contains(edge)) {
            let (kept, gone) = (trees[edge.u as usize], trees[edge.v as usize]);
            trees.iter_mut().filter(|tree| **tree == gone).for_each(|tree| *tree = kept);
        }
        let value = error(forest.weight(), f64::from(self.vertices - 1));
        let spans = trees.iter().all(|&tree| tree == trees[0]);
        (forest.guarantee(), Errors { value, witness: if spans { value } else { f64::INFINITY } })
    }
}
