//! The layout of GraphZeppelin's binary stream: a `u32` vertex count and a `u64` record count, then
//! records of a `u8` operation (0 inserts, 1 deletes) and two `u32` vertices, all little-endian.

use graphsketch_model::Update;

use crate::value;

pub(super) const HEADER: usize = 12;
pub(super) const RECORD: usize = 9;

pub(super) fn header(head: &[u8]) -> Option<(u32, u64)> {
    let (vertices, rest) = head.split_first_chunk()?;
    Some((u32::from_le_bytes(*vertices), u64::from_le_bytes(*rest.first_chunk()?)))
}

#[inline]
pub(super) fn fields(record: &[u8; RECORD]) -> (u8, u32, u32) {
    let [op, ends @ ..] = *record;
    let ends = u64::from_le_bytes(ends);
    (op, ends as u32, (ends >> 32) as u32)
}

/// The inverse of [`fields`].
#[inline]
pub(crate) fn record(&Update { u, v, op }: &Update) -> [u8; RECORD] {
    let [a, b, c, d, e, f, g, h] = (u64::from(u) | u64::from(v) << 32).to_le_bytes();
    [op as u8, a, b, c, d, e, f, g, h]
}

/// Whether the beginning could be a stream's. No text has zero bytes where a count has its highest.
pub(super) fn is_likely(head: &[u8]) -> bool {
    header(head).is_some_and(|(_, records)| records < 1 << 48)
}

/// Whether the beginning is a stream's, to judge by the file's length or else by its first records.
pub(super) fn is_sound(head: &[u8], length: Option<u64>) -> bool {
    let Some((vertices, records)) = header(head).filter(|_| is_likely(head)) else { return false };
    let valid = |(op, u, v): (u8, u32, u32)| op <= 1 && u.max(v) < vertices;
    let first = head[HEADER..].as_chunks().0;
    // A skippable frame of zstd may hold anything, and so only the length counts against it.
    let is_skippable_frame = vertices >> 4 == 0x184d2a5;
    length == Some(HEADER as u64 + records * RECORD as u64)
        || (!is_skippable_frame
            && value::vertex_count(vertices.into()).is_ok()
            && !first.is_empty()
            && first.iter().take(2).map(fields).all(valid))
}
