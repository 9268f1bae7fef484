use std::collections::BTreeMap;

use graphsketch_model::wire::{Malformed, Wire};

/// An edge that was listed or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Known<E> {
    pub(crate) edge: E,
    pub(crate) count: i32,
    /// Its level in a table. It takes a hash, so it is 0 unless the caller asks or a table holds
    /// it.
    pub(crate) tier: u8,
    /// Whether the table of some end holds it, so that it must be subtracted from that end's sums.
    pub(crate) tabled: bool,
}

impl<E: Wire> Wire for Known<E> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.edge.write(out);
        (self.count, self.tier << 1 | u8::from(self.tabled)).write(out);
    }

    #[inline]
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let (edge, (count, flags)): (_, (_, u8)) = Wire::read(input)?;
        Ok(Self { edge, count, tier: flags >> 1, tabled: flags & 1 == 1 })
    }
}

/// The listed edges of each weight class, with an entry too for each weight class that has only
/// tables.
pub(crate) type WeightClasses<E> = BTreeMap<u32, Vec<Known<E>>>;
