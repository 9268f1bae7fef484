//! The questions that a spanner answers.

use graphsketch_insert_only::spanner::Bounds;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::pairs::{self, Pairs};
use super::spanner::{Length, restored, weighted_stretch};
use crate::answer::Answer;
use crate::engine::Engine;
use crate::error::Result;
use crate::input::source::Source;

const NARROWER: &str =
    "If the graph fits in memory, --stretch 1 keeps all of it for closer bounds.";

/// Bounds on the distances between pairs of vertices, in the order of the pairs. A pair that no path
/// joins has none. The answer's table has each pair with its value, or infinity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distances {
    /// The length of a real path, at most the stretch times the shortest.
    pub values: Vec<Option<Length>>,
    /// No path is shorter.
    pub lower_bounds: Vec<Option<Length>>,
    /// How many times longer than the distance a value may be.
    pub stretch: Length,
}

/// Bounds on the longest distance within a component, in hops.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diameter {
    /// It is at least this.
    pub lower: u64,
    /// It is at most this.
    pub upper: u64,
    /// Whether the graph is one component.
    pub connected: bool,
}

/// Bounds on the length of the shortest cycle, if there is a cycle.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Girth {
    /// It is at least this.
    pub lower: Option<u64>,
    /// It is at most this.
    pub upper: Option<u64>,
}

impl Engine {
    /// Bounds the distances between pairs of vertices, from a [`spanner`](Self::spanner).
    ///
    /// # Errors
    ///
    /// If the input is wrong, a setting is out of range, or a pair names no vertex of the graph.
    pub fn distances(&self, source: &Source, pairs: &Pairs) -> Result<Answer<Distances>> {
        pairs.check()?;
        self.run(|| {
            let weighted = self.options.weighted;
            let (distances, stretch, stats, summary) = if weighted {
                let (spanner, summary) = self.weighted_spanner(source)?;
                (spanner.distances(), weighted_stretch(&spanner), spanner.stats(), summary)
            } else {
                let (spanner, summary) = self.plain_spanner(source)?;
                let stretch = Length::Hops(spanner.stretch().into());
                (spanner.distances(), stretch, spanner.stats(), summary)
            };
            let pairs = pairs.read(&summary.labels)?;
            let restore =
                |it: Bounds<f64>| Bounds { lower: restored(it.lower), upper: restored(it.upper) };
            let bounds: Vec<_> =
                pairs.par_iter().map(|&(u, v)| distances.between(u, v).map(restore)).collect();
            let length = |x: f64| if weighted { Length::Weight(x) } else { Length::Hops(x as u64) };
            let list = |end: fn(Bounds<f64>) -> f64| {
                bounds.iter().map(|bounds| bounds.map(end).map(length)).collect()
            };
            let figures = Distances {
                values: list(|it| it.upper),
                lower_bounds: list(|it| it.lower),
                stretch,
            };
            let exact = bounds.iter().flatten().all(|bounds| bounds.lower == bounds.upper);
            let values = bounds.iter().map(|it| it.map_or(f64::INFINITY, |it| it.upper)).collect();
            let table = pairs::table("distance", pairs, values, &summary);
            Ok(self.spanner_basis(exact, stats, &summary).answer(figures).with_table(table))
        })
    }

    /// Bounds the longest distance within a component, from a [`spanner`](Self::spanner).
    ///
    /// # Errors
    ///
    /// If the input is wrong, or a setting is out of range.
    pub fn diameter(&self, source: &Source) -> Result<Answer<Diameter>> {
        self.run(|| {
            let (spanner, summary) = self.plain_spanner(source)?;
            let diameter = spanner.diameter();
            let (Bounds { lower, upper }, connected) = (diameter.hops, diameter.connected);
            Ok(self
                .spanner_basis(lower == upper, spanner.stats(), &summary)
                .answer(Diameter { lower: lower.into(), upper: upper.into(), connected })
                .remark_if(lower < upper && !spanner.is_whole(), NARROWER)
                .remark_if(
                    !connected,
                    "The bounds are on the longest distance within a component.",
                ))
        })
    }

    /// Bounds the length of the shortest cycle, from a [`spanner`](Self::spanner). Loops and
    /// repeated edges make no cycle.
    ///
    /// # Errors
    ///
    /// If the input is wrong, or a setting is out of range.
    pub fn girth(&self, source: &Source) -> Result<Answer<Girth>> {
        self.run(|| {
            let (spanner, summary) = self.plain_spanner(source)?;
            let girth = spanner.girth().map(|it| (u64::from(it.lower), u64::from(it.upper)));
            let (lower, upper) = girth.unzip();
            Ok(self
                .spanner_basis(lower == upper, spanner.stats(), &summary)
                .answer(Girth { lower, upper })
                .remark_if(upper.is_none(), "The graph has no cycle.")
                .remark_if(lower < upper, NARROWER))
        })
    }
}
