use std::collections::BTreeMap;

use graphsketch_model::wire::Wire;

use super::{SMALL_BYTES, filled};
use crate::Error;

/// A map gives way to an array once it might hold one item in this many.
const DENSE_FROM: usize = 32;

/// An array of default values, which is a map while few of them have been changed. So a short
/// stream costs little, however many vertices it declares.
pub(super) enum LazyArray<T> {
    Sparse { len: usize, items: BTreeMap<usize, T> },
    Dense(Vec<T>),
}

impl<T: Clone + Default> LazyArray<T> {
    pub(super) fn new(len: usize) -> Result<Self, Error> {
        Ok(match len.saturating_mul(size_of::<T>()) <= SMALL_BYTES {
            true => Self::Dense(filled(len)?),
            false => Self::Sparse { len, items: BTreeMap::new() },
        })
    }

    /// Prepares for changes to so many more items.
    pub(super) fn reserve(&mut self, more: usize) -> Result<(), Error> {
        if let Self::Sparse { len, items } = self
            && items.len().saturating_add(more) > *len / DENSE_FROM
        {
            let mut array = filled(*len)?;
            std::mem::take(items).into_iter().for_each(|(index, item)| array[index] = item);
            *self = Self::Dense(array);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn get_mut(&mut self, index: usize) -> &mut T {
        match self {
            Self::Sparse { items, .. } => items.entry(index).or_default(),
            Self::Dense(items) => &mut items[index],
        }
    }

    /// An item, or `None` for some of those that are still the default.
    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&T> {
        match self {
            Self::Sparse { items, .. } => items.get(&index),
            Self::Dense(items) => items.get(index),
        }
    }

    /// The items that take memory, in order and with their indices. The others are the default.
    pub(super) fn stored(&self) -> impl Iterator<Item = (usize, &T)> {
        let (sparse, dense) = match self {
            Self::Sparse { items, .. } => (Some(items), &[][..]),
            Self::Dense(items) => (None, items.as_slice()),
        };
        let sparse = sparse.into_iter().flatten().map(|(&index, item)| (index, item));
        sparse.chain(dense.iter().enumerate())
    }

    pub(super) fn stored_count(&self) -> usize {
        match self {
            Self::Sparse { items, .. } => items.len(),
            Self::Dense(items) => items.len(),
        }
    }

    /// Appends the byte form of a `Vec` of all items.
    pub(super) fn write(&self, out: &mut Vec<u8>)
    where
        T: Wire,
    {
        match self {
            Self::Sparse { len, items } => {
                (*len as u64).write(out);
                let default = T::default();
                (0..*len).for_each(|index| items.get(&index).unwrap_or(&default).write(out));
            }
            Self::Dense(items) => items.write(out),
        }
    }
}
