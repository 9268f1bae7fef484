//! The batch update, written as plain loops that the compiler turns into vector code.
//!
//! A block of keys is hashed at once. Each key is then added to one cell in every row of the shared
//! grid, and to the cells of its level. A CPU changes about one cell a cycle, and nothing here can
//! be faster than that.
//!
//! A hash is a long chain of dependent steps, so a block should fill four vector registers to keep
//! the CPU busy. More would not fit the registers. `BLOCK` is that length, a multiple of [`MASK`].
#![allow(unsafe_code)]

use super::grid::{Grid, Words};
use super::{Cell, Layout, Scheme, Upcoming, field};

/// The keys that one word has a bit for.
const MASK: usize = u32::BITS as usize;
/// The rows that one *sweep* over a block adds its keys to, loading each key once.
const SWEPT_ROWS: usize = 4;
/// Keys whose places are loaded before any of their cells is stored. A CPU that will not guess
/// whether a load overlaps an earlier store, as in many virtual machines, then waits less often.
const GROUP: usize = 4;
/// The cells in a shared row of the usual shape, the bits of a hash word that pick one, and the rows
/// that a word serves.
pub(super) const WIDTH: u32 = 32;
pub(super) const ROW_BITS: u32 = WIDTH.ilog2();
pub(super) const ROWS_PER_WORD: usize = (u32::BITS / ROW_BITS) as usize;

/// The number of shared rows and the width of a level, if the layout has the *usual shape*, which is
/// that of connectivity: 5 to 10 shared rows of [`WIDTH`] cells, and one row for each level.
#[inline]
pub(super) fn usual_shape(layout: &Layout) -> Option<(u32, u32)> {
    match (layout.shared, layout.level) {
        (Grid::Uniform { rows: rows @ 5..=10, width: WIDTH }, Grid::Uniform { rows: 1, width }) => {
            Some((rows, width))
        }
        _ => None,
    }
}

/// The keys for [`Kernel::add`](super::Kernel::add). The fields are the arguments of
/// [`Kernel::add_pairs`](super::Kernel::add_pairs).
#[doc(hidden)]
pub struct Pairs<'a> {
    pub depth: u32,
    pub shared: u32,
    pub entries: &'a [u32],
    pub deep: &'a mut Vec<u32>,
    /// Fetched, as far as there is time, while the keys are added.
    pub upcoming: &'a mut Upcoming,
}

pub(super) struct Batch<'a, 'b> {
    pub(super) scheme: &'a Scheme,
    /// Covers the shared grid and the first `depth` levels, and at least one cell.
    pub(super) cells: &'a mut [Cell<4>],
    pub(super) pairs: Pairs<'b>,
}

/// Starts on a cache line, so that no vector lies across two.
#[repr(align(64))]
struct Aligned<T>(T);

/// A block of hashed keys. Those that are too deep, or only pad the block, add zero to level 0.
struct Block<const BLOCK: usize> {
    /// With the sign of the entry.
    units: Aligned<[Cell<4>; BLOCK]>,
    /// Where each key's level starts.
    starts: [u32; BLOCK],
    /// What the keys' places are drawn from.
    words: Words<BLOCK>,
}

impl<'a, 'b> Batch<'a, 'b> {
    /// Whether a batch can update cells of this scheme.
    pub(super) fn supports(scheme: &Scheme) -> bool {
        let layout = scheme.layout();
        let bytes = layout.cells(Layout::TIERS).saturating_mul(size_of::<Cell<4>>());
        layout.column_count().is_none() && u32::try_from(bytes).is_ok()
    }

    /// Grows `cells` to cover `depth` levels, which is at least 1. The scheme must be supported.
    pub(super) fn new(scheme: &'a Scheme, cells: &'a mut Vec<Cell<4>>, pairs: Pairs<'b>) -> Self {
        assert!(pairs.depth > 0 && Self::supports(scheme));
        let depth = pairs.depth.min(Layout::TIERS);
        let needed = scheme.layout().cells(depth);
        if cells.len() < needed {
            cells.reserve_exact(needed - cells.len());
            cells.resize(needed, Cell::ZERO);
        }
        Self { scheme, cells, pairs: Pairs { depth, ..pairs } }
    }

    #[inline(always)]
    pub(super) fn add<const BLOCK: usize>(self) {
        match usual_shape(&self.scheme.layout) {
            Some((5, _)) => self.add_usual::<BLOCK, 5>(),
            Some((6, _)) => self.add_usual::<BLOCK, 6>(),
            Some((7, _)) => self.add_usual::<BLOCK, 7>(),
            Some((8, _)) => self.add_usual::<BLOCK, 8>(),
            Some((9, _)) => self.add_usual::<BLOCK, 9>(),
            Some((10, _)) => self.add_usual::<BLOCK, 10>(),
            _ => self.add_any::<BLOCK>(),
        }
    }

    /// For a layout of the [usual shape](usual_shape) with `ROWS` rows. Each key goes to all of its
    /// cells at once, and its places are cut from the hash words as they are needed.
    #[inline(always)]
    fn add_usual<const BLOCK: usize, const ROWS: usize>(mut self) {
        const CELL_BITS: u32 = size_of::<Cell<4>>().ilog2();
        let (cells, mut upcoming) = (self.cells.as_mut_ptr(), *self.pairs.upcoming);
        for entries in self.pairs.entries.chunks(BLOCK) {
            // Hashing takes nearly as long as adding, so some lines are fetched during each.
            (0..BLOCK / GROUP / 2).for_each(|_| upcoming.fetch_line());
            let Block { units, starts, mut words } = self.hash::<BLOCK>(entries);
            let first = words.draw();
            let second = if ROWS > ROWS_PER_WORD { words.draw() } else { first };
            let mut in_level = [0; BLOCK];
            self.scheme.layout.level.places(
                &mut words,
                #[inline(always)]
                |places| in_level = to_offsets(&starts, places),
            );
            for group in 0..entries.len().div_ceil(GROUP).min(BLOCK / GROUP) {
                upcoming.fetch_line();
                let of = |lane: &[u32; BLOCK]| lane.as_chunks::<GROUP>().0[group];
                let (words, in_level) = ([of(&first), of(&second)], of(&in_level));
                for key in 0..GROUP {
                    let unit = units.0[group * GROUP + key];
                    for row in 0..ROWS {
                        let from = (row % ROWS_PER_WORD) as u32 * ROW_BITS;
                        let word = words[row / ROWS_PER_WORD][key];
                        let moved = word.rotate_right(from).rotate_left(CELL_BITS);
                        let offset = (moved & (WIDTH - 1) << CELL_BITS) as usize;
                        // SAFETY: a place in this row of the shared grid.
                        unsafe { *cells.add(row * WIDTH as usize).byte_add(offset) += unit };
                    }
                    // SAFETY: a place on a level below `depth`.
                    unsafe { *cells.byte_add(in_level[key] as usize) += unit };
                }
            }
        }
        *self.pairs.upcoming = upcoming;
    }

    /// For any layout.
    #[inline(always)]
    pub(super) fn add_any<const BLOCK: usize>(mut self) {
        let layout = self.scheme.layout;
        let mut offsets = Aligned([[0; BLOCK]; SWEPT_ROWS]);
        for entries in self.pairs.entries.chunks(BLOCK) {
            let Block { units, starts, mut words } = self.hash::<BLOCK>(entries);
            // The keys that pad the last group add zero.
            let units = &units.0[..entries.len().next_multiple_of(GROUP).min(BLOCK)];
            let mut rows = 0;
            for (grid, starts) in [(layout.shared, &[0; BLOCK]), (layout.level, &starts)] {
                grid.places(
                    &mut words,
                    #[inline(always)]
                    |places| {
                        offsets.0[rows % SWEPT_ROWS] = to_offsets(starts, places);
                        rows += 1;
                        if rows % SWEPT_ROWS == 0 {
                            // SAFETY: places in the shared grid, or on a level below `depth`.
                            unsafe { self.sweep::<BLOCK, SWEPT_ROWS>(units, &offsets.0) };
                        }
                    },
                );
            }
            // SAFETY: as above, for the rows that were written since the last sweep.
            unsafe {
                match rows % SWEPT_ROWS {
                    1 => self.sweep::<BLOCK, 1>(units, &offsets.0),
                    2 => self.sweep::<BLOCK, 2>(units, &offsets.0),
                    3 => self.sweep::<BLOCK, 3>(units, &offsets.0),
                    _ => {}
                }
            }
        }
    }

    /// Adds each unit to its cell in each of the first `ROWS` rows.
    ///
    /// # Safety
    ///
    /// The offsets of those rows must be those of cells, in bytes.
    #[inline(always)]
    unsafe fn sweep<const BLOCK: usize, const ROWS: usize>(
        &mut self,
        units: &[Cell<4>],
        offsets: &[[u32; BLOCK]; SWEPT_ROWS],
    ) {
        let (cells, mut upcoming) = (self.cells.as_mut_ptr(), *self.pairs.upcoming);
        for (group, units) in (0..BLOCK / GROUP).zip(units.as_chunks::<GROUP>().0) {
            upcoming.fetch_line();
            let offsets: [[u32; GROUP]; ROWS] =
                std::array::from_fn(|row| offsets[row].as_chunks().0[group]);
            for (key, &unit) in units.iter().enumerate() {
                for row in offsets {
                    debug_assert!((row[key] as usize) < size_of_val(self.cells));
                    // SAFETY: the caller vouches for the offset.
                    unsafe { *cells.byte_add(row[key] as usize) += unit };
                }
            }
        }
        *self.pairs.upcoming = upcoming;
    }

    /// Hashes from one entry to a block of them, and sets aside those that are too deep.
    #[inline(always)]
    fn hash<const BLOCK: usize>(&mut self, entries: &[u32]) -> Block<BLOCK> {
        let (shared, depth, layout) = (self.pairs.shared, self.pairs.depth, self.scheme.layout);
        let len = entries.len();
        let entries: [u32; BLOCK] = entries.try_into().unwrap_or_else(|_| {
            let mut padded = [0; BLOCK];
            padded[..entries.len()].copy_from_slice(entries);
            padded
        });
        let (mut smaller, mut larger) = ([0; BLOCK], [0; BLOCK]);
        for i in 0..BLOCK {
            (smaller[i], larger[i]) = (shared.min(entries[i] >> 1), shared.max(entries[i] >> 1));
        }
        let lanes = self.scheme.codec.scramble(&smaller, &larger);
        let mut words = Words::new(&lanes[1], &lanes[2]);
        let priorities = words.draw();

        let (first, stride) = (layout.shared.cells() as u32, layout.level.cells() as u32);
        let (mut keep, mut flip, mut starts, mut deep) = ([0; BLOCK], [0; BLOCK], [0; BLOCK], 0);
        for start in (0..BLOCK).step_by(MASK) {
            let mut bits = 0;
            for i in start..start + MASK {
                let level = level_of(priorities[i]);
                // The comparisons are signed because AVX2 has no other.
                let shallow = u32::from((level as i32) < depth as i32).wrapping_neg();
                keep[i] = shallow & u32::from((i as i32) < len as i32).wrapping_neg();
                bits |= !shallow & 1 << (i - start);
                starts[i] = first.wrapping_add(level.wrapping_mul(stride) & keep[i]);
                // x ^ P is P − x. It turns 0 into P, which `field::add` takes as one operand.
                let negative = (entries[i] & 1) ^ u32::from(entries[i] >> 1 < shared);
                flip[i] = negative.wrapping_neg() & field::P;
            }
            deep |= u64::from(bits) << start;
        }
        let mut units = [Cell::ZERO; BLOCK];
        for i in 0..BLOCK {
            let unit = [1, lanes[0][i], lanes[1][i], lanes[2][i]];
            units[i] = Cell(unit.map(|lane| (lane ^ flip[i]) & keep[i]));
        }
        deep &= u64::MAX >> (u64::BITS as usize - len);
        while deep != 0 {
            self.pairs.deep.push(entries[deep.trailing_zeros() as usize % BLOCK]);
            deep &= deep - 1;
        }
        Block { units: Aligned(units), starts, words }
    }
}

/// [`Scheme::tier`] from the exponent of a float, since AVX2 cannot count leading zeros.
#[inline(always)]
fn level_of(priority: u32) -> u32 {
    // Clearing the bit after the leading one stops the conversion from rounding up. A set top bit
    // becomes the float's sign, which lies above the exponent.
    let bits = (((priority & !(priority >> 1)) | 1) as i32 as f32).to_bits();
    (127 + 31 - (bits >> 23) as i32).max(0) as u32
}

/// The offset in bytes of each place, in a grid that begins at its start.
#[inline(always)]
fn to_offsets<const BLOCK: usize>(starts: &[u32; BLOCK], places: &[u32; BLOCK]) -> [u32; BLOCK] {
    let mut offsets = [0; BLOCK];
    for i in 0..BLOCK {
        offsets[i] = starts[i].wrapping_add(places[i]).wrapping_mul(size_of::<Cell<4>>() as u32);
    }
    offsets
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_tier_from_a_float_counts_leading_zeros() {
        for bit in 0..u32::BITS {
            let (least, most) = (1 << bit, u32::MAX >> (31 - bit));
            for priority in [0, least, least | 1, most, most & 0xaaaa_aaaa | least] {
                assert_eq!(super::level_of(priority), crate::cells::scheme::level_of(priority));
            }
        }
    }
}
