//! The form of a record, on a tape and in memory: its key and its length as varints, then bytes.

use graphsketch_model::wire::{Malformed, Wire};

/// The longest that a key and a length can be together.
pub(super) const MOST_HEADER_BYTES: usize = 20;

#[inline]
pub(crate) fn put_varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[inline]
pub(crate) fn take_varint(bytes: &mut &[u8]) -> Result<u64, Malformed> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = u8::read(bytes)?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(Malformed("a number is too long"))
}

#[inline]
pub(crate) fn put_header(out: &mut Vec<u8>, key: u64, length: usize) {
    put_varint(out, key);
    put_varint(out, length as u64);
}

/// Appends a record whose bytes `fill` appends, and returns their number.
#[inline]
pub(crate) fn put(out: &mut Vec<u8>, key: u64, fill: impl FnOnce(&mut Vec<u8>)) -> usize {
    put_header(out, key, 0);
    let start = out.len();
    fill(out);
    let length = out.len() - start;
    if length < 0x80 {
        out[start - 1] = length as u8;
    } else {
        put_varint(out, length as u64);
        let (end, width) = (start + length, out.len() - start - length);
        let mut digits = [0; MOST_HEADER_BYTES];
        digits[..width].copy_from_slice(&out[end..]);
        out.copy_within(start..end, start - 1 + width);
        out[start - 1..][..width].copy_from_slice(&digits[..width]);
        out.pop();
    }
    length
}

/// Appends a record of some kind, whose other bytes `fill` appends, and returns its length.
#[inline]
pub(crate) fn put_as(
    out: &mut Vec<u8>,
    key: u64,
    kind: impl Wire,
    fill: impl FnOnce(&mut Vec<u8>),
) -> usize {
    put(out, key, |out| {
        kind.write(out);
        fill(out);
    })
}

/// The kind of a record, and its other bytes.
#[inline]
pub(crate) fn kind<K: Wire>(mut payload: &[u8]) -> Result<(K, &[u8]), Malformed> {
    K::read(&mut payload).map(|kind| (kind, payload))
}

/// Declares the kinds of record that share a tape, as an enum with a byte form. A kind may carry
/// one value. What follows it in a record, such as a state, is left as bytes, so that it can be
/// sorted and copied without being parsed.
macro_rules! kinds {
    (
        $(#[$about:meta])* $visibility:vis enum $name:ident {
            $($(#[$doc:meta])* $kind:ident $(($value:ty))?,)*
        }
    ) => {
        $(#[$about])*
        $visibility enum $name {
            $($(#[$doc])* $kind $(($value))?,)*
        }

        const _: () = {
            use graphsketch_model::wire::{Malformed, Wire};

            enum Tag { $($kind,)* }

            impl Wire for $name {
                #[inline]
                fn write(&self, out: &mut Vec<u8>) {
                    match self {
                        $(Self::$kind { .. } => out.push(Tag::$kind as u8),)*
                    }
                    $($(if let Self::$kind(value) = self {
                        <$value>::write(value, out);
                    })?)*
                }

                #[inline]
                fn read(input: &mut &[u8]) -> std::result::Result<Self, Malformed> {
                    match u8::read(input)? {
                        $(tag if tag == Tag::$kind as u8 => {
                            Ok(Self::$kind $((<$value>::read(input)?))?)
                        })*
                        _ => Err(Malformed("a record is of no known kind")),
                    }
                }
            }
        };
    };
}
pub(crate) use kinds;

/// Takes a record off the front.
#[inline]
pub(crate) fn take<'a>(bytes: &mut &'a [u8]) -> Result<(u64, &'a [u8]), Malformed> {
    let (key, length) = (take_varint(bytes)?, take_varint(bytes)?);
    let payload = bytes.split_off(..length as usize).ok_or(Malformed("a record is cut short"))?;
    Ok((key, payload))
}

/// A [`Sink`](graphsketch_sketches::driver::Sink) that takes runs of records apart.
pub(crate) fn each(
    mut visit: impl FnMut(u64, &[u8]) -> crate::Result<()>,
) -> impl FnMut(&[u8]) -> crate::Result<()> {
    move |mut bytes| {
        while !bytes.is_empty() {
            let (key, payload) = take(&mut bytes)?;
            visit(key, payload)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_come_back_at_every_width_of_key_and_length() {
        for (key, length) in [(0, 0), (127, 127), (128, 128), (1 << 32, 16383), (u64::MAX, 16384)] {
            let (payload, mut out): (Vec<u8>, _) = ((0..length).map(|i| i as u8).collect(), vec![]);
            put(&mut out, key, |out| out.extend(&payload));
            let mut bytes = out.as_slice();
            assert_eq!((take(&mut bytes), bytes.len()), (Ok((key, payload.as_slice())), 0));
        }
    }
}
