//! Counted keys that can be listed if few are left at the end, however many came and went.

use graphsketch_model::Seed;
use graphsketch_model::wire::{Malformed, Wire};
use graphsketch_primitives::{Hasher, SparseRecovery};

use super::Purpose;
use crate::Error;
use crate::settings::Settings;

/// The keys that one table is given on average. The largest takes twice as many.
const TABLE_KEYS: usize = 1 << 20;

/// How many keys a set must give back. It is kept apart, since many sets share one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Capacity {
    keys: usize,
    failure_probability: f64,
    seed: Seed,
    /// Chooses a key's table.
    hasher: Hasher,
}

impl Capacity {
    pub(super) fn new(keys: usize, settings: &Settings) -> Self {
        let seed = Purpose::Recovery.seed(settings);
        let hasher = Hasher::new(seed.derive(u64::MAX));
        Self { keys: keys.max(1), failure_probability: settings.decoding_failure(), seed, hasher }
    }

    /// About the size of the tables: two cells of 20 bytes for a key, and some to spare.
    pub(super) fn table_bytes(keys: f64) -> f64 {
        40.0 * keys + 1200.0
    }

    fn tables(&self) -> Box<[SparseRecovery]> {
        let count = self.keys.div_ceil(TABLE_KEYS);
        let table = SparseRecovery::new(
            self.keys.div_ceil(count) as u32,
            self.failure_probability / count as f64,
            self.seed,
        );
        vec![table.expect("the size and the probability are in range"); count].into()
    }

    #[inline]
    fn add(&self, tables: &mut [SparseRecovery], key: u64, count: i32) {
        let index = match tables.len() as u64 {
            1 => 0,
            several => self.hasher.below(key, several),
        };
        tables[index as usize].update(key, count.into());
    }
}

/// A vertex, or the two ends of an edge.
pub(super) trait Key: Copy + Ord + Into<u64> + TryFrom<u64> + Wire {}

impl Key for u32 {}
impl Key for u64 {}

/// An exact list, until sparse-recovery tables are smaller.
#[derive(Clone, Debug)]
pub(super) enum SparseSet<K> {
    Listed(Vec<(K, i32)>),
    Sketched(Box<[SparseRecovery]>),
}

impl<K> Default for SparseSet<K> {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

impl<K: Key> SparseSet<K> {
    #[inline]
    pub(super) fn add(&mut self, key: K, count: i32, capacity: &Capacity) {
        if matches!(self, Self::Listed(list) if list.len() == list.capacity()) {
            self.make_room(capacity);
        }
        match self {
            Self::Listed(list) => list.push((key, count)),
            Self::Sketched(tables) => capacity.add(tables, key.into(), count),
        }
    }

    fn make_room(&mut self, capacity: &Capacity) {
        let Self::Listed(list) = self else { return };
        net(list);
        let room = (list.len() / 2).max(4);
        let bytes = (list.len() + room) * size_of::<(K, i32)>();
        if bytes as f64 <= Capacity::table_bytes(capacity.keys as f64) {
            return list.reserve_exact(room);
        }
        let mut tables = capacity.tables();
        list.iter().for_each(|&(key, count)| capacity.add(&mut tables, key.into(), count));
        *self = Self::Sketched(tables);
    }

    /// The keys in order with their counts, none of them zero; or `None` if there are too many.
    pub(super) fn recover(&self, capacity: &Capacity) -> Option<Vec<(K, i32)>> {
        let mut keys = Vec::new();
        match self {
            Self::Listed(list) => keys.clone_from(list),
            Self::Sketched(tables) => {
                for table in tables {
                    for (key, count) in table.recover()? {
                        keys.push((key.try_into().ok()?, count as i32));
                    }
                }
            }
        }
        net(&mut keys);
        // A list may know more than a table would. Ignoring that keeps the answer the same
        // however the stream was ordered and shared out.
        (keys.len() <= capacity.keys).then_some(keys)
    }

    pub(super) fn merge(&mut self, other: &Self, capacity: &Capacity) -> Result<(), Error> {
        match (&mut *self, other) {
            (_, Self::Listed(list)) => {
                list.iter().for_each(|&(key, count)| self.add(key, count, capacity));
            }
            (Self::Listed(_), Self::Sketched(_)) => {
                let listed = std::mem::replace(self, other.clone());
                self.merge(&listed, capacity)?;
            }
            (Self::Sketched(ours), Self::Sketched(theirs)) => {
                for (ours, theirs) in ours.iter_mut().zip(theirs) {
                    ours.merge(theirs).map_err(|error| Error::Sketch(error.into()))?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_sketched(&self) -> bool {
        matches!(self, Self::Sketched(_))
    }

    pub(super) fn bytes(&self) -> u64 {
        let held = match self {
            Self::Listed(list) => size_of_val(list.as_slice()),
            Self::Sketched(tables) => tables.iter().map(SparseRecovery::state_bytes).sum(),
        };
        (size_of::<Self>() + held) as u64
    }
}

/// Sorts the list, adds up the counts of each key, and drops those that cancel.
fn net<K: Key>(list: &mut Vec<(K, i32)>) {
    list.sort_unstable_by_key(|entry| entry.0);
    list.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 = first.1.wrapping_add(later.1);
        }
        same
    });
    list.retain(|entry| entry.1 != 0);
}

impl<K: Key> Wire for SparseSet<K> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_sketched().write(out);
        match self {
            Self::Listed(list) => {
                let mut list = list.clone();
                net(&mut list);
                list.write(out);
            }
            Self::Sketched(tables) => {
                (tables.len() as u64).write(out);
                tables.iter().for_each(|table| table.write(out));
            }
        }
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        if !bool::read(input)? {
            return Wire::read(input).map(Self::Listed);
        }
        let tables = Some(Vec::read(input)?).filter(|tables| !tables.is_empty());
        Ok(Self::Sketched(tables.ok_or(Malformed("a set has no table"))?.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(keys: std::ops::Range<u32>, count: i32, capacity: &Capacity) -> SparseSet<u32> {
        let mut set = SparseSet::default();
        keys.for_each(|key| set.add(key, count, capacity));
        set
    }

    #[test]
    fn lists_and_tables_merge_in_every_pairing() {
        let capacity = Capacity::new(5, &Settings::new());
        let [many, most] = [set(0..5000, 1, &capacity), set(3..5000, -1, &capacity)];
        let few = set(1..3, 1, &capacity);
        assert!(many.is_sketched() && most.is_sketched() && !few.is_sketched());
        assert_eq!(many.recover(&capacity), None);
        for parts in [[&few, &many, &most], [&many, &most, &few]] {
            let mut sum = SparseSet::default();
            for part in parts {
                sum.merge(&SparseSet::from_bytes(&part.to_bytes()).unwrap(), &capacity).unwrap();
            }
            assert_eq!(sum.recover(&capacity), Some(vec![(0u32, 1), (1, 2), (2, 2)]));
        }
    }

    #[test]
    fn a_large_set_is_spread_over_several_tables() {
        let capacity = Capacity::new(TABLE_KEYS + 1, &Settings::new());
        let mut set = SparseSet::Sketched(capacity.tables());
        (0..100u32).for_each(|key| set.add(key, 1, &capacity));
        assert!(matches!(&set, SparseSet::Sketched(tables) if tables.len() == 2));
        assert_eq!(set.recover(&capacity), Some((0..100).map(|key| (key, 1)).collect()));
    }
}
