//! The kinds of record on the driver's tapes.

use crate::tape::record::kinds;

kinds! {
    /// A record about one vertex, which is its key.
    pub(super) enum OfVertex {
        /// Its state.
        Whole,
        /// The state of the chunk with this number.
        Chunk(u32),
        /// Entries to apply to it.
        Entries,
        /// A state to add to it.
        Absorbed,
        /// It is in the group with this number. No bytes follow.
        Member(u32),
    }
}

kinds! {
    /// A record about one group, which is its key.
    pub(super) enum OfGroup {
        /// The sum of some of its members' states.
        Partial,
        /// What the question made of its whole sum.
        Finished,
    }
}
