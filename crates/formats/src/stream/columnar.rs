//! Numbers rows that come as columns: in parallel pieces, while Parquet's next rows are decoded.

use std::collections::VecDeque;
use std::ops::Range;

use graphsketch_primitives::parallel::for_each;

use super::source::Source;
use crate::error::Fault;
use crate::input::Batches;
use crate::labels::Ids;
use crate::ops::Ops;
use crate::outline::{Outline, TWO_SIDES};
use crate::piece::Piece;
use crate::row::RowRules;
use crate::settings::Settings;
use crate::{Column, ColumnBatch, Columns, Format, Labels};

/// The rows that one thread parses at a time.
const PIECE_ROWS: usize = 1 << 13;

enum Supply {
    /// A program's batches; which of operations, weights and times the first has; and which are
    /// read.
    Program { batches: Batches, has: [bool; 3], used: [bool; 3] },
    #[cfg(feature = "parquet")]
    Parquet(crate::parquet::RowGroups, super::source::Progress),
}

pub(super) struct Columnar {
    supply: Supply,
    rules: RowRules,
    /// The batches that have been supplied, and how many rows of the first have been read.
    ready: VecDeque<ColumnBatch>,
    done: usize,
    /// What went wrong after those batches.
    failure: Option<Fault>,
    pieces: Vec<Piece>,
    batch_rows: usize,
}

impl Supply {
    /// Adds some batches, or none at the end.
    fn supply(&mut self, ready: &mut VecDeque<ColumnBatch>) -> Result<(), Fault> {
        match self {
            Self::Program { batches, has, used } => {
                for batch in batches {
                    let mut batch = batch?;
                    if batch.others().map(|values| values.is_some()) != *has {
                        return Err(Fault::whole(
                            "a batch does not have the columns that the first has",
                        ));
                    }
                    if batch.others().into_iter().flatten().chain(&batch.ends).any(|values| {
                        values.len() != batch.len()
                            || ![0, batch.len()].contains(&values.valid.len())
                    }) {
                        return Err(Fault::whole("the columns of a batch differ in length"));
                    }
                    batch.weights.take_if(|_| !used[1]);
                    batch.times.take_if(|_| !used[2]);
                    if batch.len() > 0 {
                        ready.push_back(batch);
                        break;
                    }
                }
                Ok(())
            }
            #[cfg(feature = "parquet")]
            Self::Parquet(groups, progress) => {
                let outcome = groups.decode(ready);
                progress.add(groups.take_progress());
                outcome
            }
        }
    }
}

impl Columnar {
    fn new(supply: Supply, rules: RowRules, settings: &Settings) -> Self {
        let (ready, batch_rows) = (VecDeque::new(), settings.buffer_bytes() / 32);
        Self { supply, rules, ready, done: 0, failure: None, pieces: Vec::new(), batch_rows }
    }

    pub(super) fn of_batches(
        mut batches: Batches,
        settings: &Settings,
    ) -> Result<(Self, Outline), Fault> {
        let mut outline = Outline::new(Format::Edges, settings)?;
        let first = batches.next().transpose()?;
        let has =
            first.as_ref().map_or([false; 3], |first| first.others().map(|one| one.is_some()));
        let others = [Column::Op, Column::Weight, Column::Time].into_iter().zip(has);
        let others = others.filter_map(|(role, has)| has.then_some(role));
        let columns = Columns([Column::Source, Column::Target].into_iter().chain(others).collect());
        let used = outline.use_columns(&columns, settings).map(|column| column.is_some());
        outline.empty = first.is_none();
        outline.has_weights |= outline.empty && settings.weights;
        outline.notes.push("a program's columns".into());
        outline.notes.extend(settings.two_sided.then(|| TWO_SIDES.into()));
        let mut rules = RowRules::new(settings);
        (rules.ops, rules.sided) = (Ops::OneInserts, settings.two_sided);
        (rules.nullable, rules.expects_gaps) = (true, true);
        let batches = Box::new(first.map(Ok).into_iter().chain(batches));
        Ok((Self::new(Supply::Program { batches, has, used }, rules, settings), outline))
    }

    #[cfg(feature = "parquet")]
    pub(super) fn of_parquet(
        mut source: Source,
        settings: &Settings,
    ) -> Result<(Self, Outline), Fault> {
        use crate::parquet::Stored;
        let (stored, uncounted) = match source.file.take() {
            Some((file, length)) => {
                (Stored::File(file, length), length.saturating_sub(source.head().len() as u64))
            }
            None => (Stored::copy_of(&mut source)?, 0),
        };
        let (groups, rules, outline) = crate::parquet::open(stored, uncounted, settings)?;
        Ok((Self::new(Supply::Parquet(groups, source.progress), rules, settings), outline))
    }

    #[cfg(not(feature = "parquet"))]
    pub(super) fn of_parquet(_: Source, _: &Settings) -> Result<(Self, Outline), Fault> {
        Err(Fault::whole(
            "this is a Parquet file, and the feature `parquet` was left out of this build",
        ))
    }

    /// Makes sure that a batch is ready. Returns false at the end.
    fn load(&mut self) -> Result<bool, Fault> {
        if self.ready.is_empty() && self.failure.is_none() {
            self.failure = self.supply.supply(&mut self.ready).err();
        }
        self.failure.take_if(|_| self.ready.is_empty()).map_or(Ok(!self.ready.is_empty()), Err)
    }

    /// Passes over rows, before any is read. Returns false if there are fewer.
    pub(super) fn skip(&mut self, mut rows: u64) -> Result<bool, Fault> {
        #[cfg(feature = "parquet")]
        if let Supply::Parquet(groups, _) = &mut self.supply {
            rows -= groups.skip_whole(rows);
        }
        while rows > 0 && self.load()? {
            let length = self.ready[0].len() as u64;
            match rows.checked_sub(length) {
                Some(rest) => (rows, _) = (rest, self.ready.pop_front()),
                None => (self.done, rows) = (rows as usize, 0),
            }
        }
        Ok(rows == 0)
    }

    /// Replaces `batch` with the next updates. Returns false at the end.
    pub(super) fn read(
        &mut self,
        batch: &mut Piece,
        labels: &mut Labels,
        ids: Ids,
    ) -> Result<bool, Fault> {
        if !self.load()? {
            return Ok(false);
        }
        let parts = self.next_parts();
        let Self { rules, ready, pieces, .. } = self;
        let finished = parts.iter().filter(|(index, rows)| rows.end == ready[*index].len()).count();
        #[cfg(feature = "parquet")]
        if let Supply::Parquet(groups, _) = &mut self.supply
            && finished == ready.len()
        {
            groups.decode_ahead();
        }
        pieces.resize_with(pieces.len().max(parts.len()), Piece::default);
        for_each(&mut pieces[..parts.len()], |index, piece| {
            let (source, rows) = parts[index].clone();
            piece.clear();
            ready[source].parse(rows, rules, piece);
            labels.prepare(piece, ids);
        });
        labels.number_and_join(&mut pieces[..parts.len()], ids, batch);
        ready.drain(..finished);
        Ok(true)
    }

    /// The rows of the next updates, each run of them with the index of its batch.
    fn next_parts(&mut self) -> Vec<(usize, Range<usize>)> {
        let (mut parts, mut index, mut room) = (Vec::new(), 0, self.batch_rows);
        while let Some(batch) = self.ready.get(index).filter(|_| room > 0) {
            let rows = self.done..batch.len().min(self.done + PIECE_ROWS.min(room));
            (self.done, room) = (rows.end % batch.len(), room - rows.len());
            parts.push((index, rows));
            index += usize::from(self.done == 0);
        }
        parts
    }
}
