//! A sparse subgraph that keeps every distance to within a factor, its *stretch*.
//!
//! **Guarantee.** The stretch holds whatever the seed and the order of the stream; only the size
//! is random. With weights the stretch grows by a factor of 1 + ε.
//!
//! **Cost.** At stretch 2k − 1 the default [`Construction`] keeps O(k n^(1 + 1/k)) edges in
//! expectation, and takes constant expected time an edge. With weights, that many edges for each
//! power of 1 + ε between the lightest and the heaviest.
//!
//! **Method.** Trees of small depth grow around randomly chosen centres. A vertex keeps one edge
//! into each tree that it touches, and drops the others, since the tree offers a short way round.
//! Weights are grouped by powers of 1 + ε, and each group gets a spanner of its own (Theorems 3.3
//! and 3.4 of Feigenbaum, Kannan, McGregor, Suri and Zhang, *Graph Distances in the Data-Stream
//! Model*).
//!
//! ```
//! use graphsketch_insert_only::Spanner;
//!
//! let mut spanner = Spanner::builder().stretch(5).seed(7).build()?;
//! for u in 0..200 {
//!     for v in 0..u {
//!         spanner.insert(u, v)?;
//!     }
//! }
//! assert!(spanner.edges().len() < 2000); // of 19,900
//! let distance = spanner.distances().between(150, 199).unwrap();
//! assert!(distance.lower <= 1.0 && distance.upper <= 5.0);
//! # Ok::<(), graphsketch_insert_only::Error>(())
//! ```

mod clusters;
mod distances;
mod elkin;
mod feigenbaum;
mod unweighted;
mod weighted;

use graphsketch_model::{ParameterError, Seed};

use self::clusters::Clusters;
pub use self::distances::{Bounds, Diameter, Distances};
pub use self::unweighted::Spanner;
pub use self::weighted::WeightedSpanner;
use crate::Error;
use crate::intake::Intake;

/// At this stretch, 2 log₂ n + 1 for the most vertices there can be, the size bound stops falling.
const LARGEST_STRETCH: u32 = 63;

/// How the trees are grown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Construction {
    /// One label a vertex, after Elkin, *Streaming and Fully Dynamic Centralized Algorithms for
    /// Constructing and Maintaining Sparse Spanners*. The smaller of the two at low stretches.
    #[default]
    Elkin,
    /// Algorithm 1 of Feigenbaum et al. At stretch 2t + 1 it keeps O(t n^(1 + 1/t) log n) edges,
    /// which at stretch 3 is all of them.
    Feigenbaum,
}

/// The settings of a [`Spanner`] or a [`WeightedSpanner`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<S> {
    stretch: u32,
    construction: Construction,
    seed: Seed,
    vertices: Option<u32>,
    epsilon: f64,
    spanner: std::marker::PhantomData<fn() -> S>,
}

impl<S> Builder<S> {
    fn new() -> Self {
        Self {
            stretch: 3,
            construction: Construction::default(),
            seed: Seed::default(),
            vertices: None,
            epsilon: 0.1,
            spanner: std::marker::PhantomData,
        }
    }

    /// How many times longer a distance may get, before weights add their 1 + ε. Default: 3.
    pub fn stretch(self, stretch: u32) -> Self {
        Self { stretch, ..self }
    }

    /// Chooses how the trees are grown.
    pub fn construction(self, construction: Construction) -> Self {
        Self { construction, ..self }
    }

    /// Chooses the centres.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self { seed: seed.into(), ..self }
    }

    /// Makes the vertices the integers below `count`. Default: up to the largest that is named.
    pub fn vertices(self, count: u32) -> Self {
        Self { vertices: Some(count), ..self }
    }

    fn parts(&self) -> Result<(Intake, Clusters), Error> {
        if self.stretch == 0 {
            return Err(ParameterError::new("the stretch", "at least 1", 0).into());
        }
        let intake = Intake::new(self.vertices)?;
        let t = (self.stretch.min(LARGEST_STRETCH) - 1) / 2;
        Ok((intake, Clusters::new(self.construction, t, self.seed, intake.declared())))
    }
}
