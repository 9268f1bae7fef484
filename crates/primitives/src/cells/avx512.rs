//! The batch update for layouts of the [usual shape](usual_shape), in AVX-512.
//!
//! It does what [`batch`](super::batch) does in fewer instructions. The table is first
//! widened to 64-bit lanes, so that adding a key to a cell is one addition with no reduction, and is
//! reduced once at the end. The hashing is spelled out, since the compiler's own vector code for it
//! spends as much on moving lanes as on arithmetic.
#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::ptr::read_volatile;

use super::batch::{Pairs, ROW_BITS, ROWS_PER_WORD, WIDTH, usual_shape};
use super::{Cell, Scheme, field};
use crate::hash::MIX32_FACTORS;

/// The most words that a key's places take, and the bytes of them that are for its level.
const PLACE_WORDS: usize = 3;
const LEVEL_BYTES: usize = 2;
/// A widened cell takes eight bytes times 2 to this power.
const CELL_BITS: u32 = 2;
/// Only fewer cells are widened. They then fill half of a small first-level cache.
const MOST_CELLS: usize = 512;
/// The batch lengths that repay widening, and that keep a wide lane below 2⁶¹.
const LENGTHS: std::ops::Range<usize> = 48..1 << 30;
/// The keys in a vector, and the vectors that are hashed side by side to keep the CPU busy.
const LANES: usize = 16;
const VECTORS: usize = 4;
/// The cells in a vector.
const CELLS: usize = 4;

/// One word for each key of a block.
type Words = [__m512i; VECTORS];

/// Does `$body` for each vector of a block.
macro_rules! each {
    (|$index:ident| $body:expr) => {{
        let mut words = [_mm512_setzero_si512(); VECTORS];
        for $index in 0..VECTORS {
            words[$index] = $body;
        }
        words
    }};
}

/// A block of hashed keys. Those that are too deep, or only pad the block, add zero to level 0.
#[repr(C, align(64))]
struct Block {
    /// With the sign of the entry. In each vector of keys, key 4a + b has the unit `[b][a]`.
    units: [[[[u32; 4]; CELLS]; CELLS]; VECTORS],
    /// Each key's *places* fill up to three words: two bytes for its cell among those of all levels,
    /// and then a byte for its cell in each shared row. They count in eight bytes, as addresses can.
    /// Two keys' words are loaded as one.
    places: [[[[u64; 2]; CELLS]; VECTORS]; PLACE_WORDS],
}

/// Adds the keys, unless the layout or the length is not one for this code. `cells` must cover
/// `pairs.depth` levels, which is at least 1.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512cd,avx512dq,avx512vl")]
pub(super) fn try_add(scheme: &Scheme, cells: &mut [Cell<4>], pairs: &mut Pairs<'_>) -> bool {
    let Some((rows, width)) = usual_shape(&scheme.layout) else { return false };
    let cells = &mut cells[..scheme.layout.cells(pairs.depth)];
    if cells.len() >= MOST_CELLS || !LENGTHS.contains(&pairs.entries.len()) || pairs.depth == 0 {
        return false;
    }
    let mut room = [MaybeUninit::uninit(); 2 * MOST_CELLS / CELLS];
    widen(cells, &mut room);
    let sums = room.as_mut_ptr().cast();
    // SAFETY: the shared rows and the levels below `depth` have been widened.
    unsafe {
        match rows {
            5 => add::<5>(scheme, width, sums, pairs),
            6 => add::<6>(scheme, width, sums, pairs),
            7 => add::<7>(scheme, width, sums, pairs),
            8 => add::<8>(scheme, width, sums, pairs),
            9 => add::<9>(scheme, width, sums, pairs),
            _ => add::<10>(scheme, width, sums, pairs),
        }
    }
    // SAFETY: `widen` has filled the room for these cells.
    unsafe { reduce(&room, cells) };
    true
}

/// The lanes that so many words fill.
#[inline]
fn mask(words: usize) -> __mmask16 {
    ((1u32 << words.min(LANES)) - 1) as u16
}

/// Copies each lane of `cells` to 64 bits of `room`.
#[inline]
#[target_feature(enable = "avx2,avx512f")]
fn widen(cells: &[Cell<4>], room: &mut [MaybeUninit<__m512i>]) {
    let (room, (whole, rest)) = (room.as_chunks_mut::<2>().0, cells.as_chunks::<CELLS>());
    let widened = |lanes| {
        let halves = [_mm512_castsi512_si256(lanes), _mm512_extracti64x4_epi64::<1>(lanes)];
        [_mm512_cvtepu32_epi64(halves[0]), _mm512_cvtepu32_epi64(halves[1])].map(MaybeUninit::new)
    };
    for (cells, wide) in whole.iter().zip(&mut *room) {
        // SAFETY: these cells are one vector.
        *wide = widened(unsafe { _mm512_loadu_si512(cells.as_ptr().cast()) });
    }
    // SAFETY: the mask covers just the lanes of `rest`.
    room[whole.len()] =
        widened(unsafe { _mm512_maskz_loadu_epi32(mask(4 * rest.len()), rest.as_ptr().cast()) });
}

/// The inverse of [`widen`], for lanes that have grown.
///
/// # Safety
///
/// `room` must have been filled for these cells.
#[inline]
#[target_feature(enable = "avx2,avx512f")]
unsafe fn reduce(room: &[MaybeUninit<__m512i>], cells: &mut [Cell<4>]) {
    let even = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
    let odd = _mm512_add_epi32(even, splat(1));
    let (room, (whole, rest)) = (room.as_chunks::<2>().0, cells.as_chunks_mut::<CELLS>());
    let reduced = |[first, second]: [MaybeUninit<__m512i>; 2]| {
        // SAFETY: the caller vouches for them.
        let (first, second) = unsafe { (first.assume_init(), second.assume_init()) };
        let low = _mm512_permutex2var_epi32(first, even, second);
        let high = _mm512_permutex2var_epi32(first, odd, second);
        // 2³¹ is 1 in the field, so the bits from there on are added to those below.
        let carried = _mm512_add_epi32(_mm512_add_epi32(high, high), _mm512_srli_epi32::<31>(low));
        field_add(_mm512_and_si512(low, splat(field::P)), carried)
    };
    for (cells, &wide) in whole.iter_mut().zip(room) {
        // SAFETY: these cells are one vector.
        unsafe { _mm512_storeu_si512(cells.as_mut_ptr().cast(), reduced(wide)) };
    }
    let (lanes, last) = (mask(4 * rest.len()), reduced(room[whole.len()]));
    // SAFETY: the mask covers just the lanes of `rest`.
    unsafe { _mm512_mask_storeu_epi32(rest.as_mut_ptr().cast(), lanes, last) };
}

/// Adds the keys to widened cells. `width` is that of a level.
///
/// # Safety
///
/// `sums` must point to `ROWS` shared rows, and then to `pairs.depth` levels.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,avx512f,avx512cd,avx512dq,avx512vl")]
unsafe fn add<const ROWS: usize>(
    scheme: &Scheme,
    width: u32,
    sums: *mut __m256i,
    pairs: &mut Pairs,
) {
    let mut upcoming = *pairs.upcoming;
    for entries in pairs.entries.chunks(VECTORS * LANES) {
        let block = hash::<ROWS>(scheme, width, entries, pairs);
        for group in 0..entries.len().div_ceil(CELLS).min(VECTORS * CELLS) {
            let (vector, quarter) = (group / CELLS, group % CELLS);
            upcoming.fetch_line();
            upcoming.fetch_line();
            // A CPU that will not guess whether a load overlaps an earlier store, as in many virtual
            // machines, waits only once for all of these, if they stay before the stores.
            let mut places = [[0; 2]; PLACE_WORDS];
            #[expect(clippy::needless_range_loop, reason = "it indexes two arrays alike")]
            for word in 0..(LEVEL_BYTES + ROWS).div_ceil(4) {
                let [first, second] = &block.places[word][vector][quarter];
                // SAFETY: references are valid to read.
                places[word] = unsafe { [read_volatile(first), read_volatile(second)] };
            }
            for key in 0..CELLS {
                let unit = _mm256_cvtepu32_epi64(bytemuck::cast(block.units[vector][key][quarter]));
                let from =
                    |byte: usize| places[byte / 4][key / 2] >> (32 * (key % 2) + 8 * (byte % 4));
                for row in 0..=ROWS {
                    let place =
                        if row < ROWS { from(LEVEL_BYTES + row) & 0xff } else { from(0) & 0xffff };
                    // SAFETY: `hash` picks a cell of the row, or of a level below `depth`.
                    unsafe {
                        let cell = sums.add(row * WIDTH as usize).byte_add(8 * place as usize);
                        *cell = _mm256_add_epi64(*cell, unit);
                    }
                }
            }
        }
    }
    *pairs.upcoming = upcoming;
}

/// Hashes from one entry to a block of them, and sets aside those that are too deep.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,avx512f,avx512cd,avx512dq,avx512vl")]
fn hash<const ROWS: usize>(
    scheme: &Scheme,
    width: u32,
    entries: &[u32],
    pairs: &mut Pairs,
) -> Block {
    let present = [0, 1, 2, 3].map(|vector| mask(entries.len().saturating_sub(vector * LANES)));
    // SAFETY: the masks cover just the entries.
    let entries = each!(|i| unsafe {
        _mm512_maskz_loadu_epi32(present[i], entries.as_ptr().wrapping_add(i * LANES).cast())
    });
    let (shared, others) = (splat(pairs.shared), each!(|i| _mm512_srli_epi32::<1>(entries[i])));

    // The Feistel network of `Codec::scramble`.
    let mut lanes = [
        [_mm512_setzero_si512(); VECTORS],
        each!(|i| _mm512_min_epu32(shared, others[i])),
        each!(|i| _mm512_max_epu32(shared, others[i])),
    ];
    for key in scheme.codec.rounds {
        let [_, left, right] = lanes;
        let mixed = mix(each!(|i| _mm512_add_epi32(right[i], splat(key))));
        lanes = [left, right, each!(|i| field_add(left[i], _mm512_srli_epi32::<1>(mixed[i])))];
    }

    // The words of `grid::Words`, in the order in which `Scheme::places` draws them.
    let step = each!(|i| _mm512_or_si512(_mm512_add_epi32(lanes[2][i], lanes[2][i]), splat(1)));
    let advance = |next: Words| each!(|i| _mm512_add_epi32(next[i], step[i]));
    let mut next = advance(lanes[1]);
    let priorities = mix(next);
    let mut places = [[_mm512_setzero_si512(); VECTORS]; PLACE_WORDS];
    let mut words = priorities;
    for row in 0..ROWS {
        if row % ROWS_PER_WORD == 0 {
            next = advance(next);
            words = mix(next);
        }
        let (word, byte) = ((LEVEL_BYTES + row) / 4, (LEVEL_BYTES + row) as u32 % 4);
        let (from, to) = ((row % ROWS_PER_WORD) as u32 * ROW_BITS, 8 * byte + CELL_BITS);
        let moved =
            each!(|i| _mm512_rolv_epi32(words[i], splat(to.wrapping_sub(from) % u32::BITS)));
        let bits = each!(|i| _mm512_and_si512(moved[i], splat((WIDTH - 1) << to)));
        places[word] = each!(|i| _mm512_or_si512(places[word][i], bits[i]));
    }
    let in_level = mix(advance(next));

    let mut units = [[_mm512_setzero_si512(); CELLS]; VECTORS];
    pairs.deep.reserve(VECTORS * LANES);
    for i in 0..VECTORS {
        let level = _mm512_lzcnt_epi32(_mm512_or_si512(priorities[i], splat(1)));
        let kept = _mm512_mask_cmplt_epu32_mask(present[i], level, splat(pairs.depth));
        let start = _mm512_maskz_mullo_epi32(kept, level, splat(width));
        let cell = _mm512_add_epi32(start, pick(in_level[i], width));
        places[0][i] = _mm512_or_si512(places[0][i], _mm512_slli_epi32::<CELL_BITS>(cell));

        let deletes = _mm512_test_epi32_mask(entries[i], splat(1));
        let negative = deletes ^ _mm512_cmplt_epu32_mask(others[i], shared);
        // x ^ P is P − x.
        let flip = _mm512_maskz_mov_epi32(negative, splat(field::P));
        let signed = |lane| _mm512_maskz_xor_epi32(kept, lane, flip);
        let [a, b, c] = [signed(lanes[0][i]), signed(lanes[1][i]), signed(lanes[2][i])];
        units[i] = transpose([signed(splat(1)), a, b, c]);

        let (deep, len) = (present[i] & !kept, pairs.deep.len());
        // SAFETY: there is room for a vector, and the new length covers what was written to it.
        unsafe {
            let end = pairs.deep.as_mut_ptr().add(len).cast();
            _mm512_storeu_si512(end, _mm512_maskz_compress_epi32(deep, entries[i]));
            pairs.deep.set_len(len + deep.count_ones() as usize);
        }
    }
    Block { units: bytemuck::cast(units), places: bytemuck::cast(places) }
}

/// The place that each word picks in a row, as in `Grid::places`.
#[inline]
#[target_feature(enable = "avx512f")]
fn pick(words: __m512i, width: u32) -> __m512i {
    if width.is_power_of_two() {
        return _mm512_and_si512(words, splat(width - 1));
    }
    // The high halves of the products.
    let even = _mm512_mul_epu32(words, splat(width));
    let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(words), splat(width));
    _mm512_mask_shuffle_epi32::<_MM_PERM_DDBB>(odd, 0x5555, even)
}

/// Turns four vectors of one lane each into four of whole cells.
#[inline]
#[target_feature(enable = "avx512f")]
fn transpose([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
    let (low, high) = (_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
    let (rest_low, rest_high) = (_mm512_unpacklo_epi32(c, d), _mm512_unpackhi_epi32(c, d));
    [
        _mm512_unpacklo_epi64(low, rest_low),
        _mm512_unpackhi_epi64(low, rest_low),
        _mm512_unpacklo_epi64(high, rest_high),
        _mm512_unpackhi_epi64(high, rest_high),
    ]
}

/// [`mix32`](crate::hash::mix32) of each word.
#[inline]
#[target_feature(enable = "avx512f")]
fn mix(x: Words) -> Words {
    let x = abreast(each!(|i| _mm512_xor_si512(x[i], _mm512_srli_epi32::<16>(x[i]))));
    let x = abreast(each!(|i| _mm512_mullo_epi32(x[i], splat(MIX32_FACTORS[0]))));
    let x = abreast(each!(|i| _mm512_xor_si512(x[i], _mm512_srli_epi32::<15>(x[i]))));
    let x = abreast(each!(|i| _mm512_mullo_epi32(x[i], splat(MIX32_FACTORS[1]))));
    each!(|i| _mm512_xor_si512(x[i], _mm512_srli_epi32::<15>(x[i])))
}

/// Makes the compiler finish a step for all vectors before it starts the next. It would otherwise
/// write out one vector's whole chain of steps at a time, which is longer than a CPU looks ahead.
#[inline]
#[target_feature(enable = "avx512f")]
fn abreast([mut a, mut b, mut c, mut d]: Words) -> Words {
    // SAFETY: there is no instruction.
    unsafe {
        asm!(
            "/* {} {} {} {} */",
            inout(zmm_reg) a, inout(zmm_reg) b, inout(zmm_reg) c, inout(zmm_reg) d,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    [a, b, c, d]
}

/// [`field::add`] of each pair of words.
#[inline]
#[target_feature(enable = "avx512f")]
fn field_add(a: __m512i, b: __m512i) -> __m512i {
    let sum = _mm512_add_epi32(a, b);
    _mm512_min_epu32(sum, _mm512_sub_epi32(sum, splat(field::P)))
}

#[inline]
#[target_feature(enable = "avx512f")]
fn splat(word: u32) -> __m512i {
    _mm512_set1_epi32(word as i32)
}
