use std::fmt;

use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_model::{MAX_VERTICES, ParameterError, Profile, Seed};
use graphsketch_primitives::cells::Layout;

use crate::Error;

/// Which vertices are sketched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Method {
    /// Each vertex keeps a list until a sketch is smaller.
    #[default]
    Hybrid,
    /// Every edge goes into sketches, as in the papers. It is for tests and experiments.
    Sketch,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Hybrid => "hybrid",
            Self::Sketch => "sketch",
        })
    }
}

/// What a sketch was built with. [`Builder`](crate::Builder) describes each setting.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Settings {
    /// The source of all hashes.
    pub seed: Seed,
    /// Measured or proved constants.
    pub profile: Profile,
    /// Which vertices are sketched.
    pub method: Method,
    /// Whether copies of an edge count as parallel edges.
    pub multigraph: bool,
    /// The number of vertices that the sizes are chosen for.
    pub expected_vertices: u32,
    /// Every vertex is below this.
    pub vertex_limit: u32,
    /// The chance of an undecided answer, or of an estimate outside its error.
    pub failure_probability: f64,
    /// The relative error of an estimate.
    pub epsilon: f64,
    /// The connectivity that a skeleton preserves.
    pub k: u32,
}

impl Settings {
    /// Sizes grow with the logarithm of the vertex count, so a generous guess costs little. This
    /// many sketched vertices take about 80 GiB.
    const DEFAULT_EXPECTED_VERTICES: u32 = 1 << 24;
    /// A bound on k, far above what memory allows, that keeps every size in range.
    const MAX_K: u32 = 1 << 20;

    pub(crate) fn new(failure_probability: f64, vertex_limit: u32) -> Self {
        Self {
            seed: Seed::default(),
            profile: Profile::default(),
            method: Method::default(),
            multigraph: false,
            expected_vertices: Self::DEFAULT_EXPECTED_VERTICES,
            vertex_limit,
            failure_probability,
            epsilon: 0.1,
            k: 2,
        }
    }

    pub(crate) fn check(&self, most_vertices: u32) -> Result<(), ParameterError> {
        ParameterError::check_range("the number of vertices", self.vertex_limit, 0, most_vertices)?;
        ParameterError::check_fraction("the failure probability", self.failure_probability)?;
        ParameterError::check_fraction("epsilon", self.epsilon)?;
        if self.epsilon < 0.001 {
            return Err(ParameterError::new("epsilon", "at least 0.001", self.epsilon));
        }
        ParameterError::check_range("k", self.k, 1, Self::MAX_K).map(drop)
    }

    /// The settings that two sketches must share to be added, by name.
    pub(crate) fn shown(&self) -> [(&'static str, String); 8] {
        [
            ("seed", self.seed.get().to_string()),
            ("profile", self.profile.to_string()),
            ("method", self.method.to_string()),
            ("multigraph", self.multigraph.to_string()),
            ("k", self.k.to_string()),
            ("epsilon", self.epsilon.to_string()),
            ("failure probability", self.failure_probability.to_string()),
            ("expected vertices", self.expected_vertices.to_string()),
        ]
    }

    /// Names the first setting that keeps two sketches from being added.
    pub(crate) fn check_alike(&self, other: &Self) -> Result<(), Error> {
        match self.shown().into_iter().zip(other.shown()).find(|(ours, theirs)| ours != theirs) {
            Some(((setting, ours), (_, theirs))) => {
                Err(Error::Incompatible { setting, ours, theirs })
            }
            None => Ok(()),
        }
    }

    /// ln(n/δ). If each of n events has probability e to the minus this, any happens with at most δ.
    pub(crate) fn exponent(&self, vertices: u32) -> f64 {
        f64::from(vertices.max(2)).ln() - self.failure_probability.ln()
    }

    /// The failure probability to allow each vertex set that a query decodes.
    pub(crate) fn failure_per_set(&self) -> f64 {
        (-self.exponent(self.expected_vertices)).exp()
    }

    /// The layout that yields a `k`-skeleton of the graph or, if `subsampled`, of each sample.
    pub(crate) fn skeleton_layout(&self, k: u32, subsampled: bool) -> Layout {
        match self.profile {
            Profile::Tuned if subsampled => Layout::subsampled(k, self.failure_per_set()),
            Profile::Tuned => Layout::support(k, self.failure_per_set()),
            Profile::Proven => {
                // A fresh column gives each unfinished supernode an edge with probability 3/5, and
                // at worst those merge in pairs, so a round leaves 7/10 of them in expectation.
                // One more column checks that every sum is zero.
                let forests =
                    f64::from(k) * if subsampled { f64::from(Layout::TIERS) } else { 1.0 };
                let exponent = self.exponent(self.expected_vertices) + forests.ln();
                let rounds = (exponent / (10f64 / 7.0).ln()).ceil() as u32 + 1;
                let cut_bits = 2 * (self.expected_vertices.max(2).ilog2() + 1);
                Layout::columns(k.saturating_mul(rounds), cut_bits, subsampled)
            }
        }
    }
}

impl Wire for Settings {
    fn write(&self, out: &mut Vec<u8>) {
        self.seed.write(out);
        [self.profile == Profile::Proven, self.method == Method::Sketch, self.multigraph]
            .write(out);
        [self.expected_vertices, self.vertex_limit, self.k].write(out);
        [self.failure_probability, self.epsilon].write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let seed = Wire::read(input)?;
        let [proven, sketch, multigraph] = Wire::read(input)?;
        let [expected_vertices, vertex_limit, k] = Wire::read(input)?;
        let [failure_probability, epsilon] = Wire::read(input)?;
        let settings = Self {
            seed,
            profile: if proven { Profile::Proven } else { Profile::Tuned },
            method: if sketch { Method::Sketch } else { Method::Hybrid },
            multigraph,
            expected_vertices,
            vertex_limit,
            failure_probability,
            epsilon,
            k,
        };
        settings.check(MAX_VERTICES).map_err(|_| Malformed("a setting is out of range"))?;
        Ok(settings)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Settings {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(remote = "Settings", rename = "Settings")]
        struct Unchecked {
            seed: Seed,
            profile: Profile,
            method: Method,
            multigraph: bool,
            expected_vertices: u32,
            vertex_limit: u32,
            failure_probability: f64,
            epsilon: f64,
            k: u32,
        }
        let settings = Unchecked::deserialize(input)?;
        settings.check(MAX_VERTICES).map_err(serde::de::Error::custom)?;
        Ok(settings)
    }
}
