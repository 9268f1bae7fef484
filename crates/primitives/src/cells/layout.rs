use std::ops::Range;

use graphsketch_model::wire::{Malformed, Wire};

use super::grid::Grid;

/// Which cells a sketch has, and which of them a key enters.
///
/// A hash puts every key on a *level*: level t with probability 2⁻⁽ᵗ⁺¹⁾. However many keys there
/// are, some level then has just a few. The API calls a level a `tier`.
///
/// A *grid* is a few rows of cells, and a key enters one cell in each row. Every key enters the
/// *shared* grid and the grid of its own level; either may be empty. The shared grid comes first,
/// then the levels in order, so a sketch needs cells only as far as its deepest key's level.
///
/// Each constructor sizes a layout to fail on any one vector with probability at most `failure`.
/// The tuned rules are models that `cargo xtask accuracy forest` checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(super) shared: Grid,
    pub(super) level: Grid,
}

impl Layout {
    /// The number of levels. The last takes all deeper keys, so vectors of more than about 2³²
    /// keys overfill it.
    #[doc(alias = "LEVELS")]
    pub const TIERS: u32 = 32;

    /// The most cells in a grid: all levels together can then be indexed with 32 bits.
    pub const MAX_GRID: usize = 1 << 26;

    /// One cell, which every key enters.
    pub const SINGLE: Self =
        Self { shared: Grid::Uniform { rows: 1, width: 1 }, level: Grid::EMPTY };

    /// Yields `k` keys of any vector, or all if it has fewer, touching few cells per key.
    ///
    /// A level is one row of w cells. In a large vector the cells that hold one key number about
    /// w / ln 2, with tails no heavier than a Poisson variable's, which fixes w. A small vector
    /// fails when two keys share all their cells, so the shared grid has enough rows to separate them.
    pub fn support(k: u32, failure: f64) -> Self {
        let width = (poisson_mean(f64::from(k.max(1) - 1), exponent(failure)) / 1.4).ceil();
        // Two keys share a level with probability 1/3. Up to k + 1 keys must all be told apart.
        let pairs = f64::from(k.max(1)) * (f64::from(k.max(1)) + 1.0) / 2.0;
        let to_separate = exponent(failure) + (pairs / (3.0 * width)).ln();
        let rows =
            |shared: f64| (to_separate / shared.ln()).ceil().max(if k > 1 { 4.0 } else { 1.0 });
        // A vector too small for its levels to yield k keys must be peeled from the shared grid.
        // Rows of 32 cells take half as much memory again as rows of 16, and a quarter less time.
        let mut shared = 32.0;
        while k > 1 && rows(shared) * shared < 4.0 * width {
            shared *= 2.0;
        }
        Self {
            shared: Grid::Uniform { rows: rows(shared) as u32, width: shared as u32 },
            level: Grid::Uniform { rows: 1, width: width as u32 },
        }
    }

    /// Yields all keys of a vector that has at most `k`. It has no levels.
    pub fn sparse(k: u32, failure: f64) -> Self {
        Self { shared: peelable(f64::from(k), 2.0, failure), level: Grid::EMPTY }
    }

    /// Yields `k` keys, or all, of the vector *and* of each subsample "levels t and deeper".
    ///
    /// Each level has a grid that can be peeled on its own. If a level has too many keys for that,
    /// the deeper ones together have about as many. The grids have room for more than `k` by a
    /// margin that covers the difference.
    pub fn subsampled(k: u32, failure: f64) -> Self {
        let k = f64::from(k);
        let capacity = k + 2.0 * (k * exponent(failure)).sqrt() + exponent(failure);
        Self { shared: Grid::EMPTY, level: peelable(capacity, 3.0, failure) }
    }

    /// Independent geometric columns, each of which yields a key of a non-zero vector of at most
    /// 2^`support_bits` keys with probability at least 3/5.
    ///
    /// A column of unlimited depth succeeds with probability 2/3 or more. Ending it four cells past
    /// log₂ of the number of keys loses at most 1/16. With `subsampled`, each level has columns of its
    /// own.
    pub fn columns(columns: u32, support_bits: u32, subsampled: bool) -> Self {
        let grid = Grid::Geometric { columns, depth: support_bits.min(60) + 5 };
        if subsampled {
            Self { shared: Grid::EMPTY, level: grid }
        } else {
            Self { shared: grid, level: Grid::EMPTY }
        }
    }

    /// Whether both grids are within [`Layout::MAX_GRID`]. Only such a layout may be given keys.
    pub fn fits(&self) -> bool {
        self.shared.cells().max(self.level.cells()) <= Self::MAX_GRID
    }

    /// The number of cells that hold the keys of the first `depth` levels.
    #[inline]
    pub fn cells(&self, depth: u32) -> usize {
        self.shared.cells().saturating_add(self.level.cells().saturating_mul(depth as usize))
    }

    /// The number of cells that a key enters.
    pub fn touches(&self) -> usize {
        self.shared.touches().saturating_add(self.level.touches())
    }

    /// The places of one level's cells.
    #[doc(alias = "level")]
    pub fn tier(&self, tier: u32) -> Range<usize> {
        self.cells(tier)..self.cells(tier + 1)
    }

    /// The number of independent columns, if the layout is made of them.
    pub fn column_count(&self) -> Option<u32> {
        [self.shared, self.level].into_iter().find_map(|grid| match grid {
            Grid::Geometric { columns, .. } => Some(columns),
            Grid::Uniform { .. } => None,
        })
    }
}

/// ln(1 / failure), kept finite and positive whatever is passed.
fn exponent(failure: f64) -> f64 {
    if failure > 0.0 { (-failure.ln()).clamp(1.0, 700.0) } else { 700.0 }
}

/// The mean at which Chernoff's bound on a Poisson variable being at most `x` is e^−`exponent`.
fn poisson_mean(x: f64, exponent: f64) -> f64 {
    if x == 0.0 {
        return exponent;
    }
    // Newton's method on a convex function, from above its root.
    (0..32).fold(2.0 * (x + 2.0 * exponent), |mean, _| {
        mean - (mean - x - x * (mean / x).ln() - exponent) / (1.0 - x / mean)
    })
}

/// A grid from which `keys` keys peel, with at most `load` of them per cell of a row.
///
/// With four rows or more, peeling succeeds up to a load of 3.09 (Molloy, *Cores in Random
/// Hypergraphs and Boolean Formulas*). Below that it fails mostly on two keys that share every
/// cell, which gets half of the failure probability.
fn peelable(keys: f64, load: f64, failure: f64) -> Grid {
    let width = (keys / load).ceil() + 8.0;
    let rows = ((exponent(failure) + 2.0 * keys.max(1.0).ln()) / width.ln()).ceil().max(4.0);
    Grid::Uniform { rows: rows as u32, width: width as u32 }
}

impl Wire for Layout {
    fn write(&self, out: &mut Vec<u8>) {
        (self.shared, self.level).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (shared, level) = Wire::read(input)?;
        let layout = Self { shared, level };
        if layout.touches() > 0 { Ok(layout) } else { Err(Malformed("a layout has no cells")) }
    }
}
