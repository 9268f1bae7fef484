//! Seeded streams, and the smallest budgets that they can be read in.

use graphsketch_passes::model::{ByteSize, Replay, Update, WeightedUpdate, replay};
use graphsketch_passes::{Error, Found, Passes};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) fn random(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

pub(crate) struct Stream {
    pub n: u32,
    pub updates: Vec<WeightedUpdate>,
}

impl Stream {
    /// A stream that leaves `edges`. Among them come `passing` random pairs, and after them the
    /// deletions of those, so that all are present at once.
    pub(crate) fn leaving(n: u32, edges: Vec<(u32, u32, f64)>, passing: usize, seed: u64) -> Self {
        let mut random = random(!seed);
        let pair = |_| (random.random_range(0..n), random.random_range(0..n), 0.5);
        let passing: Vec<_> = (0..passing).map(pair).collect();
        let mut updates: Vec<WeightedUpdate> =
            edges.iter().chain(&passing).map(|&edge| edge.into()).collect();
        updates.shuffle(&mut random);
        updates.extend(passing.iter().map(|&(u, v, weight)| Update::delete(v, u).weighted(weight)));
        Self { n, updates }
    }

    /// One of several shapes, with loops, repeated edges, tied weights, and light or heavy churn.
    pub(crate) fn varied(seed: u64, most_vertices: u32) -> Self {
        let mut random = random(seed);
        let n = random.random_range(most_vertices / 3..most_vertices);
        let (blocks, degree) = (random.random_range(1..24), random.random_range(1..30));
        let mut any = || random.random_range(0..n);
        let mut pairs: Vec<_> = match seed % 6 {
            0 => (1..n).map(|v| (v - 1, v)).collect(),
            1 => (0..n * degree).map(|_| (any(), any())).collect(),
            // Blocks by remainder, which are components.
            2 => (0..n * degree * blocks)
                .map(|_| (any(), any()))
                .filter(|(u, v)| u % blocks == v % blocks)
                .collect(),
            // Bipartite, and the same with one edge that may close an odd cycle.
            3 | 4 => (0..n * degree)
                .map(|_| (any(), any()))
                .filter(|(u, v)| u % 2 != v % 2)
                .chain((seed % 6 == 4).then_some((0, 2)))
                .collect(),
            // A dense core with a sparse fringe, which a uniform sample hardly touches.
            _ => (0..n * degree).map(|i| (any() / 4, if i < n { i } else { any() / 4 })).collect(),
        };
        pairs.extend_from_within(..pairs.len() / 5);
        let spread = [1, 4, 1000][random.random_range(0..3)];
        let mut weight = || f64::from(random.random_range(-spread..spread)) / 4.0;
        let edges: Vec<_> = pairs.into_iter().map(|(u, v)| (u, v, weight())).collect();
        let passing = [0, edges.len() / 2, 20 * n as usize][(seed / 6 % 3) as usize];
        Self::leaving(n, edges, passing, seed)
    }

    pub(crate) fn replay(&self) -> impl Replay {
        replay::from_fn(|| self.updates.iter().copied()).with_vertices(self.n)
    }

    /// Asks with the budget that the errors name, and `extra` bytes.
    pub(crate) fn ask_tightly<T>(
        &self,
        passes: Passes,
        extra: u64,
        ask: impl Fn(Passes, &mut dyn Replay) -> Result<Found<T>, Error>,
    ) -> Result<Found<T>, Error> {
        let mut budget = 0;
        loop {
            match ask(passes.memory(ByteSize::new(budget)), &mut self.replay()) {
                Err(Error::TooLittleMemory { needed, .. }) => {
                    assert!(needed.bytes() > budget);
                    budget = needed.bytes() + extra;
                }
                Ok(found) => {
                    assert!(found.stats.state_bytes <= budget);
                    return Ok(found);
                }
                Err(error) => return Err(error),
            }
        }
    }
}
