//! What one search knows of each vertex, forgotten in constant time.

use super::slots::Slot;

#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// It is in the tree that is searched.
    Inside = 1,
    /// The breadth-first search has reached it.
    Met = 2,
    /// The walk round the tour has reached it.
    Passed = 4,
    /// Its spare edges have been looked at.
    Read = 8,
}

/// What a search adds to the stamps, which leaves the low bits to the marks.
const SEARCH: u32 = 16;

#[derive(Default)]
pub(super) struct Marks {
    /// By slot. The marks of a stamp below `current` are those of an earlier search.
    stamps: Vec<u32>,
    current: u32,
}

impl Marks {
    /// Starts a search among this many slots.
    pub(super) fn clear(&mut self, slots: usize) {
        self.current = self.current.wrapping_add(SEARCH);
        if self.current == 0 {
            self.stamps.clear();
        }
        self.stamps.resize(slots, 0);
    }

    #[inline]
    pub(super) fn has(&self, slot: Slot, mark: Mark) -> bool {
        let stamp = self.stamps[slot as usize];
        stamp >= self.current && stamp & mark as u32 != 0
    }

    #[inline]
    pub(super) fn set(&mut self, slot: Slot, mark: Mark) {
        let stamp = &mut self.stamps[slot as usize];
        *stamp = self.current.max(*stamp) | mark as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_forgotten_when_the_stamps_wrap() {
        let mut marks = Marks { current: 0u32.wrapping_sub(3 * SEARCH), ..Marks::default() };
        for _ in 0..5 {
            marks.clear(1);
            assert!(!marks.has(0, Mark::Read));
            marks.set(0, Mark::Read);
            assert!(marks.has(0, Mark::Read) && !marks.has(0, Mark::Met));
        }
    }
}
