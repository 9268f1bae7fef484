use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use graphsketch_model::wire::Wire;

use crate::Result;
use crate::tape::{Reader, Tape, Writer, record};

/// The records of sorted tapes in order of key. Among equal keys, an earlier tape's come first.
pub(crate) struct Merge {
    readers: Vec<Reader>,
    heads: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Merge {
    pub(crate) fn new(tapes: impl IntoIterator<Item = Tape>) -> Result<Self> {
        Self::open(tapes.into_iter().collect())
    }

    fn open(tapes: Vec<Tape>) -> Result<Self> {
        let longest = (0..tapes.len()).max_by_key(|&index| tapes[index].bytes());
        let open = |(index, tape): (usize, Tape)| {
            if Some(index) == longest { tape.read() } else { tape.read_sparingly() }
        };
        let readers: Vec<_> = tapes.into_iter().enumerate().map(open).collect::<Result<_>>()?;
        let head = |(index, reader): (usize, &Reader)| Some(Reverse((reader.key()?, index)));
        Ok(Self { heads: readers.iter().enumerate().filter_map(head).collect(), readers })
    }

    #[inline]
    pub(crate) fn key(&self) -> Option<u64> {
        self.heads.peek().map(|head| head.0.0)
    }

    /// Appends the next record with its header.
    #[inline]
    pub(crate) fn take_record(&mut self, out: &mut Vec<u8>) -> Result<()> {
        self.step(|reader, key, length| {
            record::put_header(out, key, length);
            reader.take(out)
        })
        .map(drop)
    }

    #[inline]
    pub(crate) fn next<T: Wire>(&mut self) -> Result<Option<(u64, T)>> {
        Ok(self.step(|reader, _, _| reader.next())?.flatten())
    }

    /// Copies all records, holding none of them whole.
    pub(crate) fn write_to(mut self, mut writer: Writer) -> Result<Tape> {
        let mut header = Vec::new();
        let mut copy = |reader: &mut Reader, key, length| {
            header.clear();
            record::put_header(&mut header, key, length);
            writer.append(&header)?;
            reader.pour(|bytes| writer.append(bytes))
        };
        while self.step(&mut copy)?.is_some() {}
        writer.finish()
    }

    /// Lets `consume` move the reader of the least key past its record.
    #[inline]
    fn step<T>(
        &mut self,
        consume: impl FnOnce(&mut Reader, u64, usize) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(mut least) = self.heads.peek_mut() else { return Ok(None) };
        let reader = &mut self.readers[least.0.1];
        let (key, length) = reader.head().unwrap_or_default();
        let value = consume(reader, key, length)?;
        match reader.key() {
            Some(key) => least.0.0 = key,
            None => drop(PeekMut::pop(least)),
        }
        Ok(Some(value))
    }
}
