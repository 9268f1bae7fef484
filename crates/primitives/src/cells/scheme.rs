use graphsketch_model::Seed;
use graphsketch_model::wire::{Malformed, Wire};

use super::codec::Codec;
use super::grid::Words;
use super::{Cell, Layout};

/// A [`Layout`] and a seed: all that is needed to add keys to cells and to recover them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheme {
    seed: Seed,
    pub(super) layout: Layout,
    pub(super) codec: Codec,
}

/// The cells that a decode may look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    /// The shallowest level. Above 0, the shared grid is left out too.
    #[doc(alias = "min_level")]
    pub min_tier: u32,
    /// One column of a layout made of columns, so that the others stay independent of the result.
    pub column: Option<u32>,
}

impl Scope {
    /// Every cell.
    pub const ALL: Self = Self { min_tier: 0, column: None };
}

impl Scheme {
    /// The scheme that `seed` picks for `layout`.
    pub fn new(layout: Layout, seed: impl Into<Seed>) -> Self {
        let seed = seed.into();
        Self { seed, layout, codec: Codec::new(seed) }
    }

    /// The layout.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The seed.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// The unit cell of a key of up to `L − 2` limbs, each below 2³¹ − 1. Missing limbs are zero.
    #[inline]
    pub fn encode<const L: usize>(&self, key: &[u32]) -> Cell<L> {
        self.codec.encode(key)
    }

    /// A uniform hash of a unit's key, whose leading zeros are its level. The keys of priority
    /// below p · 2³² are a sample at rate p.
    #[inline]
    pub fn priority<const L: usize>(&self, unit: &Cell<L>) -> u32 {
        Words::of(unit).draw()[0]
    }

    /// The level of a unit's key.
    #[doc(alias = "level")]
    #[inline]
    pub fn tier<const L: usize>(&self, unit: &Cell<L>) -> u32 {
        level_of(self.priority(unit))
    }

    /// Adds `count` copies of a unit's key to `cells`, which grow as far as it needs.
    #[inline]
    pub fn add<const L: usize>(&self, cells: &mut Vec<Cell<L>>, unit: Cell<L>, count: i64) {
        let copies = unit.times(count);
        self.places(
            &unit,
            #[inline(always)]
            |place| match cells.get_mut(place) {
                Some(cell) => *cell += copies,
                None => extend_to(cells, place, copies),
            },
        );
    }

    /// Takes up to `limit` keys out of `cells`, deepest first, and returns how many.
    ///
    /// A key is offered to `accept`, with its count, once it matches its checksum and hashes to
    /// the cell where it was found; `accept` checks whatever else the caller knows about keys.
    /// Removing one key may uncover others.
    pub fn peel<const L: usize>(
        &self,
        cells: &mut Vec<Cell<L>>,
        scope: Scope,
        limit: usize,
        mut accept: impl FnMut(&[u32; L], i64) -> bool,
    ) -> usize {
        // Each true key empties a cell for good, so there are no more keys than cells. Damaged cells
        // could yield keys for ever.
        let limit = limit.min(cells.len());
        let visible = self.visible(scope);
        let mut unscanned = (0..cells.len()).rev();
        let (mut changed, mut places) = (Vec::new(), Vec::new());
        let mut found = 0;
        while found < limit
            && let Some(place) = changed.pop().or_else(|| unscanned.next())
        {
            if cells[place].0[0] == 0 || !visible(place) {
                continue;
            }
            let Some((unit, count)) = cells[place].divide() else { continue };
            let Some(key) = self.codec.decode(&unit) else { continue };
            places.clear();
            self.places(&unit, |place| places.push(place));
            if places.contains(&place) && accept(&key, count) {
                self.add(cells, unit, -count);
                changed.extend_from_slice(&places);
                found += 1;
            }
        }
        found
    }

    /// Whether the cells in `scope` are all zero.
    pub fn is_zero<const L: usize>(&self, cells: &[Cell<L>], scope: Scope) -> bool {
        let visible = self.visible(scope);
        cells.iter().enumerate().all(|(place, cell)| cell.is_zero() || !visible(place))
    }

    fn visible(&self, scope: Scope) -> impl Fn(usize) -> bool + use<> {
        let first = if scope.min_tier == 0 { 0 } else { self.layout.cells(scope.min_tier) };
        let column = scope.column.zip(self.layout.column_count());
        move |place| {
            place >= first && column.is_none_or(|(one, of)| place % of as usize == one as usize)
        }
    }

    #[inline]
    fn places<const L: usize>(&self, unit: &Cell<L>, mut visit: impl FnMut(usize)) {
        let mut words = Words::of(unit);
        let start = self.layout.cells(level_of(words.draw()[0]));
        for (grid, start) in [(self.layout.shared, 0), (self.layout.level, start)] {
            grid.places(
                &mut words,
                #[inline(always)]
                |&[place]| visit(start + place as usize),
            );
        }
    }
}

/// Makes `last` the cell at a place past the end.
#[cold]
fn extend_to<const L: usize>(cells: &mut Vec<Cell<L>>, place: usize, last: Cell<L>) {
    cells.reserve_exact(place + 1 - cells.len());
    cells.resize(place, Cell::ZERO);
    cells.push(last);
}

#[inline(always)]
pub(super) fn level_of(priority: u32) -> u32 {
    (priority | 1).leading_zeros()
}

impl Wire for Scheme {
    fn write(&self, out: &mut Vec<u8>) {
        (self.layout, self.seed).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        <(Layout, Seed)>::read(input).map(|(layout, seed)| Self::new(layout, seed))
    }
}
