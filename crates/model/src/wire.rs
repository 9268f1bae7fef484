//! The little-endian byte form that states are saved and sent in.
//!
//! ```
//! use graphsketch_model::wire::Wire;
//!
//! let bytes = vec![7u32, 9].to_bytes();
//! assert_eq!(Vec::<u32>::from_bytes(&bytes)?, [7, 9]);
//! assert!(Vec::<u32>::from_bytes(&bytes[..10]).is_err());
//! # Ok::<(), graphsketch_model::wire::Malformed>(())
//! ```

/// Bytes that are not the byte form of what was asked for. The text says what is wrong with them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("malformed state: {0}")]
pub struct Malformed(pub &'static str);

/// A value with a byte form that is the same on every machine.
pub trait Wire: Sized {
    /// Appends the byte form, which is never empty.
    fn write(&self, out: &mut Vec<u8>);

    /// Takes one value off the front of `input`, allocating no more than its length warrants.
    ///
    /// # Errors
    ///
    /// If the bytes end early or describe no valid value.
    fn read(input: &mut &[u8]) -> Result<Self, Malformed>;

    /// Appends the byte forms of `items`, with no length before them.
    #[inline]
    fn write_many(items: &[Self], out: &mut Vec<u8>) {
        items.iter().for_each(|item| item.write(out));
    }

    /// Moves values from the front of `input` to `items`, until it is empty or `most` are moved.
    ///
    /// # Errors
    ///
    /// As [`Wire::read`].
    #[inline]
    fn read_many(input: &mut &[u8], most: usize, items: &mut Vec<Self>) -> Result<(), Malformed> {
        items.reserve(most.min(input.len() / size_of::<Self>().max(1)));
        for _ in 0..most {
            if input.is_empty() {
                break;
            }
            items.push(Self::read(input)?);
        }
        Ok(())
    }

    /// The byte form.
    fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.write(&mut out);
        out
    }

    /// The value whose byte form is all of `bytes`.
    ///
    /// # Errors
    ///
    /// As [`Wire::read`], and if bytes are left over.
    fn from_bytes(mut bytes: &[u8]) -> Result<Self, Malformed> {
        let value = Self::read(&mut bytes)?;
        if bytes.is_empty() { Ok(value) } else { Err(Malformed("bytes follow its end")) }
    }
}

const ENDS_EARLY: Malformed = Malformed("it ends early");

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Wire for $number {
            #[inline]
            fn write(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }

            #[inline]
            fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
                let (bytes, rest) = input.split_first_chunk().ok_or(ENDS_EARLY)?;
                *input = rest;
                Ok(Self::from_le_bytes(*bytes))
            }

            #[inline]
            fn write_many(items: &[Self], out: &mut Vec<u8>) {
                out.extend(items.iter().flat_map(|item| item.to_le_bytes()));
            }

            #[inline]
            fn read_many(
                input: &mut &[u8],
                most: usize,
                items: &mut Vec<Self>,
            ) -> Result<(), Malformed> {
                let whole = input.as_chunks().0;
                let taken = &whole[..most.min(whole.len())];
                items.extend(taken.iter().map(|&bytes| Self::from_le_bytes(bytes)));
                *input = &input[size_of_val(taken)..];
                if taken.len() == most || input.is_empty() { Ok(()) } else { Err(ENDS_EARLY) }
            }
        }
    )*};
}

numbers!(u8, u16, u32, u64, i32, i64, f64);

impl Wire for bool {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        out.push(u8::from(*self));
    }

    #[inline]
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        match u8::read(input)? {
            0 => Ok(false),
            1 => Ok(true),
            _ => Err(Malformed("a flag is neither 0 nor 1")),
        }
    }
}

/// A flag, then the value if there is one.
impl<T: Wire> Wire for Option<T> {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|value| value.write(out));
    }

    #[inline]
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        bool::read(input)?.then(|| T::read(input)).transpose()
    }
}

/// The length as a `u64`, then the items.
impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u64).write(out);
        T::write_many(self, out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let length = u64::read(input)?;
        if length > input.len() as u64 {
            return Err(ENDS_EARLY);
        }
        let mut items =
            Vec::with_capacity((length as usize).min(input.len() / size_of::<T>().max(1)));
        T::read_many(input, length as usize, &mut items)?;
        if items.len() as u64 == length { Ok(items) } else { Err(ENDS_EARLY) }
    }
}

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|item| item.write(out));
    }

    #[inline]
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let mut items = [T::default(); N];
        for item in &mut items {
            *item = T::read(input)?;
        }
        Ok(items)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    #[inline]
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    #[inline]
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        Ok((A::read(input)?, B::read(input)?))
    }
}

impl Wire for crate::Seed {
    fn write(&self, out: &mut Vec<u8>) {
        self.get().write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        u64::read(input).map(Self::new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What `read_many` takes from the first `length` of ten bytes, and how many it leaves.
    fn taken<T: Wire>(length: usize, most: usize) -> Result<(Vec<u8>, usize), Malformed> {
        let (mut input, mut items, mut out) = (&b"0123456789"[..length], Vec::new(), Vec::new());
        T::read_many(&mut input, most, &mut items)?;
        T::write_many(&items, &mut out);
        Ok((out, input.len()))
    }

    #[test]
    fn numbers_in_bulk_behave_as_one_by_one() {
        assert_eq!(taken::<u32>(10, 2), Ok((b"01234567".to_vec(), 2)));
        assert_eq!(taken::<u32>(10, 3), Err(ENDS_EARLY));
        for (length, most) in (0..=10).flat_map(|length| (0..4).map(move |most| (length, most))) {
            assert_eq!(taken::<u32>(length, most), taken::<(u16, u16)>(length, most));
        }
    }
}
