//! Short lists of words, stored end to end in three or four bytes a word.
//!
//! They fill segments of one size. The allocator can reuse any freed segment for any new one, so
//! rewriting all lists again and again leaves no holes in the heap.

use graphsketch_primitives::cells::prefetch;

/// The most words in a list.
pub(super) const LONGEST: usize = u8::MAX as usize;
/// Room for any list, and for a group of words after it.
pub(super) type Buffer = [u32; LONGEST + 1 + GROUP];

const SEGMENT_BYTES: usize = 1 << 14;
/// Lists of up to so many bytes are moved by a copy of just this length, which needs no branch.
const OLD_COPY: usize = 128;
const NEW_COPY: usize = 32;
/// Words packed or unpacked at a time.
const GROUP: usize = 8;

/// Where a list is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) segment: u32,
    pub(super) offset: u16,
}

pub(super) struct Segments {
    full: Vec<Vec<u8>>,
    last: Vec<u8>,
    /// The bytes of a word.
    width: usize,
}

impl Default for Segments {
    fn default() -> Self {
        Self::new(3)
    }
}

impl Segments {
    pub(super) fn new(width: usize) -> Self {
        Self { full: Vec::new(), last: Vec::new(), width }
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// The width that holds both the stored words and these.
    pub(super) fn width_for(&self, words: &[u32]) -> usize {
        if words.iter().fold(0, |bits, word| bits | word) >> 24 == 0 { self.width } else { 4 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.full.len() * SEGMENT_BYTES + self.last.len()
    }

    /// The bytes from a place to the end of its segment.
    #[inline]
    pub(super) fn from(&self, place: Place) -> &[u8] {
        &self.full.get(place.segment as usize).unwrap_or(&self.last)[place.offset.into()..]
    }

    /// Starts loading a list.
    #[inline]
    pub(super) fn prefetch(&self, place: Place, len: usize) {
        prefetch(&self.from(place)[..len * self.width]);
    }

    /// Unpacks a list into the start of `words`, and may overwrite some words after it.
    #[inline]
    pub(super) fn read(&self, place: Place, len: usize, words: &mut Buffer) {
        match self.width {
            3 => unpack::<3>(self.from(place), len, words),
            _ => unpack::<4>(self.from(place), len, words),
        }
    }

    /// Appends `words` to `bytes` in this store's width, for [`Self::push_joined`].
    #[inline]
    pub(super) fn pack(&self, words: &[u32], bytes: &mut Vec<u8>) {
        pack(self.width, words, words.len(), bytes);
    }

    /// Stores a list of the first `len` words, which fit the width.
    #[inline]
    pub(super) fn push(&mut self, words: &[u32], len: usize) -> Place {
        let place = self.make_room(len * self.width);
        pack(self.width, words, len, &mut self.last);
        place
    }

    /// Stores a list made of the first words of `old` and of `new`, each given with their number.
    #[inline(always)]
    pub(super) fn push_joined(&mut self, old: (&[u8], usize), new: (&[u8], usize)) -> Place {
        let (old_bytes, new_bytes) = (old.1 * self.width, new.1 * self.width);
        let place = self.make_room(old_bytes + new_bytes);
        append::<OLD_COPY>(&mut self.last, old.0, old_bytes);
        append::<NEW_COPY>(&mut self.last, new.0, new_bytes);
        place
    }

    /// The place of the next list, which has so many bytes.
    #[inline(always)]
    fn make_room(&mut self, bytes: usize) -> Place {
        if self.last.len() + bytes + OLD_COPY > SEGMENT_BYTES {
            self.start_segment();
        }
        Place { segment: self.full.len() as u32, offset: self.last.len() as u16 }
    }

    /// The first segment grows as it fills, so that a small graph takes little.
    #[cold]
    fn start_segment(&mut self) {
        self.last.shrink_to(SEGMENT_BYTES);
        self.full.push(std::mem::replace(&mut self.last, Vec::with_capacity(SEGMENT_BYTES)));
    }
}

/// Appends the first `count` bytes of `source`.
#[inline(always)]
fn append<const COPY: usize>(bytes: &mut Vec<u8>, source: &[u8], count: usize) {
    let (end, mut rest) = (bytes.len() + count, &source[..count]);
    if let Some(chunk) = source.first_chunk::<COPY>() {
        bytes.extend_from_slice(chunk);
        rest = rest.get(COPY..).unwrap_or_default();
    }
    if !rest.is_empty() {
        bytes.extend_from_slice(rest);
    }
    bytes.truncate(end);
}

/// Appends the first `len` words. It is quickest if there are some more.
#[inline]
fn pack(width: usize, words: &[u32], len: usize, bytes: &mut Vec<u8>) {
    if width == size_of::<u32>() {
        return bytes.extend(words[..len].iter().flat_map(|word| word.to_le_bytes()));
    }
    let end = bytes.len() + len * width;
    let (groups, rest) = words[..words.len().min(len.next_multiple_of(GROUP))].as_chunks::<GROUP>();
    for group in groups {
        let [a, b, c, d, e, f, g, h] = group.map(u64::from);
        let packed = [
            a | b << 24 | c << 48,
            c >> 16 | d << 8 | e << 32 | f << 56,
            f >> 8 | g << 16 | h << 40,
        ];
        bytes.extend_from_slice(packed.map(u64::to_le_bytes).as_flattened());
    }
    rest.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()[..3]));
    bytes.truncate(end);
}

#[inline(always)]
fn unpack<const WIDTH: usize>(bytes: &[u8], len: usize, words: &mut Buffer) {
    // Whole groups and whole words are faster to load, where the segment goes on for long enough.
    if bytes.len() > len.next_multiple_of(GROUP) * WIDTH {
        let groups = words.as_chunks_mut::<GROUP>().0.iter_mut().take(len.div_ceil(GROUP));
        for (index, group) in groups.enumerate() {
            let bytes = &bytes[index * GROUP * WIDTH..][..GROUP * WIDTH + 1];
            *group = std::array::from_fn(|word| {
                let four = std::array::from_fn(|byte| bytes[word * WIDTH + byte]);
                u32::from_le_bytes(four) & u32::MAX >> (32 - 8 * WIDTH)
            });
        }
    } else {
        for (word, bytes) in words[..len].iter_mut().zip(bytes.as_chunks::<WIDTH>().0) {
            *word = bytes.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
        }
    }
}
