use graphsketch_model::wire::{Malformed, Wire};

use crate::piece::Tally;

/// A point between two batches, from which [`resume`](crate::ReaderBuilder::resume) carries on.
///
/// A plain list or binary stream is entered directly. Compressed input, and a format whose lines
/// depend on those above, is read up to the point and discarded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Which of the inputs.
    pub(crate) input: u64,
    /// Its length, if it is a file, to tell it from another.
    pub(crate) length: Option<u64>,
    /// The bytes of it that are behind, after decompression and transcoding.
    pub(crate) offset: u64,
    /// The lines or records of it that are behind.
    pub(crate) lines: u64,
    pub(crate) vertices: u32,
    pub(crate) in_input: Tally,
    pub(crate) in_all: Tally,
}

impl Position {
    /// How many updates are behind this point.
    pub fn updates(&self) -> u64 {
        self.in_all.updates
    }
}

impl Wire for Position {
    fn write(&self, out: &mut Vec<u8>) {
        [self.input, self.offset, self.lines].write(out);
        (self.length, self.vertices).write(out);
        (self.in_input, self.in_all).write(out);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, Malformed> {
        let [input, offset, lines] = read_counts(bytes)?;
        let (length, vertices) = Wire::read(bytes)?;
        let (in_input, in_all) = Wire::read(bytes)?;
        Ok(Self { input, length, offset, lines, vertices, in_input, in_all })
    }
}

/// The bit in a tally's first count which says that a second group of counts follows. Tallies in
/// which those are all 0 keep the bytes of format version 1.
const EXTENDED: u64 = 1 << 61;

impl Wire for Tally {
    fn write(&self, out: &mut Vec<u8>) {
        let Self { updates, loops, deletions, rows, signs, comments, recoded, unflagged, .. } =
            *self;
        let Self { namings, missing, filtered, skipped, commented_rows, .. } = *self;
        let more = [namings, missing, filtered, skipped, commented_rows];
        let more = Some(more).filter(|more| *more != [0; 5]);
        let first = updates | more.map_or(0, |_| EXTENDED);
        [first, loops, deletions, rows, signs, comments, recoded, unflagged].write(out);
        more.iter().for_each(|more| more.write(out));
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, Malformed> {
        let [first, loops, deletions, rows, signs, comments, recoded, unflagged] =
            read_counts(bytes)?;
        let [namings, missing, filtered, skipped, commented_rows] =
            if first & EXTENDED == 0 { [0; 5] } else { read_counts(bytes)? };
        let updates = first & !EXTENDED;
        Ok(Self {
            updates,
            loops,
            deletions,
            rows,
            signs,
            comments,
            recoded,
            unflagged,
            namings,
            missing,
            filtered,
            skipped,
            commented_rows,
        })
    }
}

/// Reads counts that can be added to without overflow.
fn read_counts<const N: usize>(bytes: &mut &[u8]) -> Result<[u64; N], Malformed> {
    let counts = <[u64; N]>::read(bytes)?;
    let possible = counts.iter().all(|&count| count < 1 << 62);
    if possible { Ok(counts) } else { Err(Malformed("a position lies past any input")) }
}
