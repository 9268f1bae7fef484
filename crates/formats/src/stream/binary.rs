//! Reads GraphZeppelin's binary stream, in parallel.

use std::io::{self, Read};

use graphsketch_model::{Op, Update};
use graphsketch_primitives::cells::Kernel;
use graphsketch_primitives::parallel::{for_each, is_parallel};

use super::source::Source;
use super::zeppelin::{HEADER, RECORD, fields, header};
use crate::error::{Fault, Spot};
use crate::labels::Ids;
use crate::outline::Outline;
use crate::piece::{Piece, Tally};
use crate::pipe::ReadAhead;
use crate::settings::Settings;
use crate::shared_file::read_at;
use crate::{Format, Labels, value};

/// The records read and decoded at a time: 72 KiB, which stays in the second-level cache.
const RUN: usize = 1 << 13;
/// The runs in a batch, for each thread. With two threads a batch is just under the 1 MiB that a pipe
/// holds, so it is read without taking turns with the writer.
const RUNS_PER_THREAD: usize = 7;

pub(super) struct Binary {
    source: Source,
    vertices: u32,
    declared: u64,
    /// The records delivered.
    done: u64,
    batch_records: usize,
    live: bool,
    /// For a source that is not a file: a buffer, and how much of it awaits decoding.
    buffer: Vec<u8>,
    buffered: usize,
    ahead: Option<ReadAhead>,
}

impl Binary {
    pub(super) fn open(mut source: Source, settings: &Settings) -> Result<(Self, Outline), Fault> {
        while source.head().len() < HEADER && source.look_further(HEADER)? {}
        let (vertices, declared) = header(source.head())
            .ok_or_else(|| Fault::whole("truncated: it ends inside the 12-byte header"))?;
        let vertices = value::vertex_count(vertices.into()).map_err(Fault::whole)?;
        let mut outline = Outline::new(Format::Zeppelin, settings)?;
        outline.ids = Ids::range(0, vertices);
        outline.rows = Some((declared, "update"));
        (outline.can_delete, outline.has_ops) = (true, true);
        source.skip(HEADER as u64)?;
        let binary = Self {
            source,
            vertices,
            declared,
            done: 0,
            batch_records: (settings.buffer_bytes() / 32)
                .min(rayon::current_num_threads().max(2) * RUNS_PER_THREAD * RUN),
            live: settings.live,
            buffer: Vec::new(),
            buffered: 0,
            ahead: None,
        };
        if let Some((_, length)) = binary.source.file {
            binary.check_end(length.saturating_sub(HEADER as u64))?;
        }
        Ok((binary, outline))
    }

    /// Checks that so many bytes are whole records, and no fewer than declared.
    fn check_end(&self, bytes: u64) -> Result<(), Fault> {
        let (records, declared) = (bytes / RECORD as u64, self.declared);
        let how = match bytes % RECORD as u64 {
            0 if records >= declared => return Ok(()),
            0 => "before",
            _ => "inside",
        };
        let cause =
            format!("truncated: it ends {how} this record, and the header declares {declared}");
        Err(Fault::At(Spot::Record(records + 1), cause))
    }

    pub(super) fn offset(&self) -> u64 {
        HEADER as u64 + self.done * RECORD as u64
    }

    pub(super) fn skip_to(&mut self, records: u64) -> Result<bool, Fault> {
        self.done = records;
        Ok(self.source.skip(records.saturating_mul(RECORD as u64))?)
    }

    pub(super) fn read(
        &mut self,
        batch: &mut Piece,
        labels: &mut Labels,
        ids: Ids,
    ) -> Result<bool, Fault> {
        batch.clear_all_but_updates();
        let records = match self.source.file {
            Some((_, length)) => (length.saturating_sub(self.offset()) / RECORD as u64)
                .min(self.batch_records as u64) as usize,
            None => self.fill_buffer()?,
        };
        if records == 0 {
            return self
                .check_end(self.done * RECORD as u64 + self.buffered as u64)
                .map(|()| false);
        }
        batch.updates.resize(records, Update::default());
        self.decode_runs(batch)?;
        if self.source.file.is_some() {
            // The source has counted the bytes that it looked at.
            let (start, seen) = (self.done * RECORD as u64, self.source.head().len() as u64);
            let counted = if self.done == 0 { seen } else { start.max(seen) };
            self.source.progress.add((start + (records * RECORD) as u64).saturating_sub(counted));
        } else {
            self.buffer.copy_within(records * RECORD..self.buffered, 0);
            self.buffered -= records * RECORD;
        }
        self.done += records as u64;
        (batch.lines, batch.tally.rows) = (records as u64, records as u64);
        if !labels.is_identity_below(self.vertices) {
            labels.number_known(batch, ids);
            labels.number_new(batch, ids);
        }
        if batch.fault.is_some() {
            batch.count();
        }
        Ok(true)
    }

    /// Reads from a pipe or a decompressor, and returns how many whole records there are.
    fn fill_buffer(&mut self) -> io::Result<usize> {
        // A short stream is not worth a thread.
        if self.ahead.is_none()
            && !self.live
            && self.done > 0
            && self.buffered == 0
            && !self.source.is_ended()
            && is_parallel()
        {
            self.ahead =
                Some(ReadAhead::new(self.source.take_rest(), self.batch_records * RECORD)?);
        }
        if let Some(ahead) = &self.ahead {
            // Only the last buffer can end inside a record, and those bytes stay to be reported.
            if self.buffered == 0 {
                self.buffer = ahead.exchange(std::mem::take(&mut self.buffer))?;
                self.buffered = self.buffer.len();
            }
            return Ok(self.buffered / RECORD);
        }
        let enough = if self.live { RECORD } else { self.batch_records * RECORD };
        while self.buffered < enough {
            if self.buffered + RECORD > self.buffer.len() {
                let length = (2 * self.buffer.len()).max(RUN * RECORD);
                self.buffer.resize(length.min(self.batch_records * RECORD), 0);
            }
            match self.source.read(&mut self.buffer[self.buffered..])? {
                0 => break,
                count => self.buffered += count,
            }
        }
        Ok(self.buffered / RECORD)
    }

    fn decode_runs(&self, batch: &mut Piece) -> io::Result<()> {
        let (file, buffer) = (self.source.file.as_ref(), &self.buffer);
        let (start, vertices) = (self.offset(), self.vertices);
        let mut tasks: Vec<_> = batch
            .updates
            .chunks_mut(RUN)
            .map(|updates| (updates, Ok(Decoded::default())))
            .collect();
        for_each(&mut tasks, |task, (updates, outcome)| {
            let offset = task * RUN * RECORD;
            *outcome = match file {
                Some((file, _)) => {
                    let scratch = &mut [0; RUN * RECORD][..updates.len() * RECORD];
                    read_at(file, scratch, start + offset as u64)
                        .map(|()| decode(scratch, vertices, updates))
                }
                None => Ok(decode(&buffer[offset..], vertices, updates)),
            };
        });
        let outcomes: Vec<_> = tasks.into_iter().map(|task| task.1).collect();
        for (task, outcome) in outcomes.into_iter().enumerate() {
            let decoded = outcome?;
            batch.tally += decoded.tally;
            if let Some((index, cause)) = decoded.fault {
                batch.break_off(task * RUN + index, cause);
                break;
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Decoded {
    tally: Tally,
    fault: Option<(usize, String)>,
}

/// Decodes as many records as there are updates.
fn decode(bytes: &[u8], vertices: u32, updates: &mut [Update]) -> Decoded {
    /// Records whose fields are also copied to columns, to be checked and counted by vector code.
    const CHECKED_TOGETHER: usize = 256;
    let records = &bytes.as_chunks::<RECORD>().0[..updates.len()];
    let (mut ends, mut ops) = ([[0; 2]; CHECKED_TOGETHER], [0; CHECKED_TOGETHER]);
    let (mut tally, mut is_sound) = (Tally::default(), true);
    for (records, updates) in
        records.chunks(CHECKED_TOGETHER).zip(updates.chunks_mut(CHECKED_TOGETHER))
    {
        let (ends, ops) = (&mut ends[..records.len()], &mut ops[..records.len()]);
        let columns = ends.iter_mut().zip(&mut *ops);
        for ((record, update), columns) in records.iter().zip(updates).zip(columns) {
            let (op, u, v) = fields(record);
            *update = Update { u, v, op: if op & 1 == 0 { Op::Insert } else { Op::Delete } };
            (*columns.0, *columns.1) = ([u, v], op);
        }
        Kernel::best().call(
            #[inline(always)]
            || {
                let largest = ends.as_flattened().iter().fold(0, |most, &end| end.max(most));
                is_sound &= largest < vertices && ops.iter().fold(0, |bits, op| bits | op) <= 1;
                tally.loops += u64::from(ends.iter().map(|[u, v]| u32::from(u == v)).sum::<u32>());
                tally.deletions += u64::from(ops.iter().map(|&op| u16::from(op)).sum::<u16>());
            },
        );
    }
    let suspect = if is_sound { &[] } else { records };
    let wrong = suspect.iter().map(fields).position(|(op, u, v)| op > 1 || u.max(v) >= vertices);
    Decoded {
        tally: Tally { updates: records.len() as u64, ..tally },
        fault: wrong.map(|index| (index, explain(&records[index], vertices))),
    }
}

#[cold]
fn explain(record: &[u8; RECORD], vertices: u32) -> String {
    match fields(record) {
        (op @ 2.., ..) => format!("its operation is {op}, where 0 inserts and 1 deletes"),
        (_, u, v) => {
            format!("vertex {} is out of range: the header declares {vertices} vertices", u.max(v))
        }
    }
}
