//! The batch update, written as plain loops that the compiler turns into vector code.
//!
//! A block of keys is hashed at once. Each key is then added to one cell in every row of the shared
//! grid, and to the cells of its level. For the usual layout, a long batch sums the shared grid in
//! 64-bit lanes, which need no reduction, and folds them into the real cells at the end.
//!
//! A hash is a long chain of dependent steps, so a block should fill four vector registers to keep
//! the CPU busy. More would not fit the registers. `BLOCK` is that length, a multiple of [`MASK`].
#![allow(unsafe_code)]

use super::grid::{Grid, Words};
use super::{Cell, Layout, Scheme, field, prefetch};

/// The keys that one word has a bit for.
const MASK: usize = u32::BITS as usize;
/// Keys whose places are loaded before any of their cells is stored. A CPU that will not guess
/// whether a load overlaps an earlier store, as in many virtual machines, then waits only once.
const GROUP: usize = 4;
/// The width of the shared rows that are summed in wide lanes, and how many one hash word serves.
const WIDTH: usize = 32;
const ROWS_PER_WORD: usize = (u32::BITS / WIDTH.ilog2()) as usize;
/// The batch lengths for which wide sums repay their folding, and cannot overflow it.
const WIDE_BATCHES: std::ops::Range<usize> = 64..1 << 30;

/// The arguments of [`Kernel::add_pairs`](super::Kernel::add_pairs).
pub(super) struct Batch<'a> {
    scheme: &'a Scheme,
    /// Covers the shared grid and the first `depth` levels, and at least one cell.
    cells: &'a mut [Cell<4>],
    depth: u32,
    shared: u32,
    entries: &'a [u32],
    deep: &'a mut Vec<u32>,
}

/// A cell whose lanes are not reduced.
type Wide = [u64; 4];

/// The shared grid in wide lanes, aligned so that no sum lies across two cache lines.
#[repr(align(64))]
struct Sums<const ROWS: usize>([[Wide; WIDTH]; ROWS]);

/// A block of hashed keys. Those that are too deep, or only pad the block, add zero to level 0.
struct Block<const BLOCK: usize> {
    /// With the sign of the entry.
    units: [Cell<4>; BLOCK],
    /// Where each key's level starts.
    starts: [u32; BLOCK],
    /// What the keys' places are drawn from.
    words: Words<BLOCK>,
}

impl<'a> Batch<'a> {
    /// Whether a batch can update cells of this scheme.
    pub(super) fn supports(scheme: &Scheme) -> bool {
        let layout = scheme.layout();
        let bytes = layout.cells(Layout::TIERS).saturating_mul(size_of::<Cell<4>>());
        layout.column_count().is_none() && u32::try_from(bytes).is_ok()
    }

    /// Grows `cells` to cover `depth` levels, which is at least 1. The scheme must be supported.
    pub(super) fn new(
        scheme: &'a Scheme,
        cells: &'a mut Vec<Cell<4>>,
        depth: u32,
        shared: u32,
        entries: &'a [u32],
        deep: &'a mut Vec<u32>,
    ) -> Self {
        assert!(depth > 0 && Self::supports(scheme));
        let needed = scheme.layout().cells(depth);
        if cells.len() < needed {
            cells.reserve_exact(needed - cells.len());
            cells.resize(needed, Cell::ZERO);
        }
        Self { scheme, cells, depth, shared, entries, deep }
    }

    #[inline(always)]
    pub(super) fn add<const BLOCK: usize>(self) {
        let layout = self.scheme.layout;
        let long = WIDE_BATCHES.contains(&self.entries.len());
        match layout.shared {
            Grid::Uniform { rows, width }
                if long && width as usize == WIDTH && layout.level.touches() == 1 =>
            {
                match rows {
                    5 => self.add_wide::<BLOCK, 5>(),
                    6 => self.add_wide::<BLOCK, 6>(),
                    7 => self.add_wide::<BLOCK, 7>(),
                    8 => self.add_wide::<BLOCK, 8>(),
                    9 => self.add_wide::<BLOCK, 9>(),
                    10 => self.add_wide::<BLOCK, 10>(),
                    _ => self.add_narrow::<BLOCK>(),
                }
            }
            _ => self.add_narrow::<BLOCK>(),
        }
    }

    /// For any layout.
    #[inline(always)]
    fn add_narrow<const BLOCK: usize>(mut self) {
        let layout = self.scheme.layout;
        if self.entries.len() * layout.shared.touches() >= layout.shared.cells() / 4 {
            prefetch(&self.cells[..layout.shared.cells()]);
        }
        for entries in self.entries.chunks(BLOCK) {
            let Block { units, starts, mut words } = self.hash::<BLOCK>(entries);
            for (grid, starts) in [(layout.shared, &[0; BLOCK]), (layout.level, &starts)] {
                grid.places(
                    &mut words,
                    #[inline(always)]
                    |places| {
                        let offsets = offsets(starts, places);
                        let groups = offsets.as_chunks::<GROUP>().0.iter();
                        for (&offsets, units) in groups.zip(units[..entries.len()].chunks(GROUP)) {
                            for (offset, &unit) in offsets.into_iter().zip(units) {
                                // SAFETY: a place in the shared grid, or on a level below `depth`.
                                unsafe { self.add_at(offset, unit) };
                            }
                        }
                    },
                );
            }
        }
    }

    /// For `ROWS` shared rows of [`WIDTH`] cells, and levels of one row.
    #[inline(always)]
    fn add_wide<const BLOCK: usize, const ROWS: usize>(mut self) {
        const { assert!(ROWS <= 2 * ROWS_PER_WORD) };
        let mut sums = Sums([[[0; 4]; WIDTH]; ROWS]);
        // The shared cells are not needed before the end. Asking for all at once would stall.
        let share = (ROWS * WIDTH).div_ceil(self.entries.len() / BLOCK).max(WIDTH);
        for (index, entries) in self.entries.chunks(BLOCK).enumerate() {
            let unfetched = self.cells.get(index * share..ROWS * WIDTH).unwrap_or_default();
            prefetch(&unfetched[..share.min(unfetched.len())]);
            let Block { units, starts, mut words } = self.hash::<BLOCK>(entries);
            let first = words.draw();
            let second = if ROWS > ROWS_PER_WORD { words.draw() } else { first };
            let mut in_level = [0; BLOCK];
            self.scheme.layout.level.places(
                &mut words,
                #[inline(always)]
                |places| in_level = offsets(&starts, places),
            );
            for group in 0..entries.len().div_ceil(GROUP).min(BLOCK / GROUP) {
                let of = |lane: &[u32; BLOCK]| lane.as_chunks::<GROUP>().0[group];
                let (first, second, in_level) = (of(&first), of(&second), of(&in_level));
                for i in 0..GROUP {
                    let unit = units[group * GROUP + i];
                    let wide = unit.0.map(u64::from);
                    for (row, sums) in sums.0.iter_mut().enumerate() {
                        let word = if row < ROWS_PER_WORD { first[i] } else { second[i] };
                        let shift = (row % ROWS_PER_WORD) as u32 * WIDTH.ilog2();
                        let sum = &mut sums[(word >> shift) as usize % WIDTH];
                        *sum = std::array::from_fn(|lane| sum[lane].wrapping_add(wide[lane]));
                    }
                    // SAFETY: a place on a level below `depth`.
                    unsafe { self.add_at(in_level[i], unit) };
                }
            }
        }
        for (cells, row) in self.cells.as_chunks_mut::<WIDTH>().0.iter_mut().zip(&sums.0) {
            // Taken as flat arrays of lanes, nothing needs shuffling.
            let mut lanes: [u32; 4 * WIDTH] = bytemuck::cast(cells.map(|cell| cell.0));
            for (lane, &sum) in lanes.iter_mut().zip(row.as_flattened()) {
                // 2³¹ is 1 in the field, so the high bits are added to the low ones.
                *lane = field::add(*lane, field::add(sum as u32 & field::P, (sum >> 31) as u32));
            }
            *cells = bytemuck::cast::<_, [[u32; 4]; WIDTH]>(lanes).map(Cell);
        }
    }

    /// Hashes from one entry to a block of them, and sets aside those that are too deep.
    #[inline(always)]
    fn hash<const BLOCK: usize>(&mut self, entries: &[u32]) -> Block<BLOCK> {
        let (shared, depth, layout) = (self.shared, self.depth, self.scheme.layout);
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
            self.deep.push(entries[deep.trailing_zeros() as usize % BLOCK]);
            deep &= deep - 1;
        }
        Block { units, starts, words }
    }

    /// # Safety
    ///
    /// `offset` must be that of a cell, in bytes.
    #[inline(always)]
    unsafe fn add_at(&mut self, offset: u32, unit: Cell<4>) {
        debug_assert!((offset as usize) < size_of_val(self.cells));
        // SAFETY: the caller vouches for the offset.
        unsafe { *self.cells.as_mut_ptr().byte_add(offset as usize) += unit };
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
fn offsets<const BLOCK: usize>(starts: &[u32; BLOCK], places: &[u32; BLOCK]) -> [u32; BLOCK] {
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
