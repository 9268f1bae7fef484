//! Chooses a file's columns, and decodes them in order and in bounded memory.
//!
//! The row groups that hold the next rows are open together, and each of their columns is a task.
//! So small groups are decoded side by side, and a large one a stretch at a time.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use parquet::file::metadata::ParquetMetaData;

use graphsketch_primitives::parallel::{for_each, is_parallel, lock};

use super::column::{CHUNK_ROWS, ColumnDecoder, Meaning};
use super::footer::{self, guarded};
use super::stored::Stored;
use crate::choose::{self, Evidence, Kind, MOST_COLUMNS, Profile, Sampled};
use crate::column_batch::{ColumnBatch, Data, Values};
use crate::error::{Fault, excerpt};
use crate::outline::Outline;
use crate::row::RowRules;
use crate::settings::Settings;
use crate::{Column, Format};

/// The rows whose values help to choose the columns.
const SAMPLE_ROWS: usize = 1 << 10;
/// The row groups that are open at once. Each holds a page and a dictionary for each column.
const MOST_OPEN: usize = 8;

pub(crate) struct RowGroups {
    stored: Arc<Stored>,
    metadata: Arc<ParquetMetaData>,
    /// The columns of the source, the target, and the operation, weight and time where they are
    /// read.
    columns: [Option<usize>; 5],
    /// The columns of the open groups, group by group, and the next group to open.
    open: VecDeque<Arc<Mutex<Task>>>,
    next: usize,
    /// The rows, and the bytes of one column's text, that are decoded in one go.
    batch_rows: usize,
    batch_bytes: usize,
    /// The rows and the stored bytes that have not been reported as read, and the rows decoded
    /// since.
    unreported: [u64; 2],
    decoded: u64,
}

/// One column of an open row group.
struct Task {
    group: usize,
    column: usize,
    decoder: Option<ColumnDecoder>,
    /// The rows that have not been decoded, and the chunks that have.
    rows: usize,
    chunks: VecDeque<Values>,
    failure: Option<String>,
}

/// Reads the footer and the first rows. `uncounted` is how many bytes to report as progress in all.
pub(crate) fn open(
    stored: Stored,
    uncounted: u64,
    settings: &Settings,
) -> Result<(RowGroups, RowRules, Outline), Fault> {
    let mut outline = Outline::new(Format::Parquet, settings)?;
    let (metadata, stored) = (footer::read(&stored)?, Arc::new(stored));
    let schema = metadata.file_metadata().schema_descr();
    let names: Vec<_> = schema.columns().iter().map(|column| column.path().string()).collect();
    let rows = metadata.file_metadata().num_rows() as u64;

    let first = metadata.row_groups().iter().find(|group| group.num_rows() > 0);
    let sample = |column: usize| {
        let group = first?;
        let rows = usize::try_from(group.num_rows()).unwrap_or(usize::MAX);
        guarded(|| {
            ColumnDecoder::new(&stored, group.column(column), rows)?.decode(rows.min(SAMPLE_ROWS))
        })
        .ok()
    };
    let wanted = worth_sampling(&names, settings);
    let values: Vec<_> = (0..names.len().min(MOST_COLUMNS))
        .map(|column| wanted(column).then(|| sample(column)).flatten())
        .collect();
    let spell = |values| (0..Values::len(values)).map(move |row| values.cell(row).spelling());
    let texts: Vec<Vec<_>> =
        values.iter().map(|values| values.iter().flat_map(spell).collect()).collect();
    let columns = texts.iter().zip(schema.columns()).map(|(texts, column)| {
        let mut profile = Profile::new(texts.iter().map(|text| &**text).collect());
        if matches!(Meaning::of(column), Meaning::Time(_) | Meaning::Days) {
            profile.kind = Kind::Date;
        }
        profile
    });
    let sampled =
        Sampled { names, columns: columns.collect(), complete: rows <= SAMPLE_ROWS as u64 };
    let mut reading = sampled.named(settings).map_err(Fault::whole)?;

    let [op, weight, time] = outline.use_columns(&reading.columns, settings);
    let [source, target] =
        [Column::Source, Column::Target].map(|role| reading.columns.position(role));
    let columns = [source, target, op, weight, time];
    if columns.iter().flatten().any(|&column| column >= sampled.names.len()) {
        return Err(Fault::whole(format!("it has only {} columns", sampled.names.len())));
    }
    let mut rules = sampled.rules(&reading.columns, settings, &mut outline);
    // A null is never a slip of the pen.
    rules.expects_gaps = true;
    reading.columns.0.resize(sampled.names.len(), Column::Skip);
    for (column, role) in reading.columns.0.iter_mut().enumerate() {
        *role = if columns.contains(&Some(column)) { *role } else { Column::Skip };
    }
    outline.notes.push(reading.columns.describe(&sampled.names));
    outline.warnings.extend(reading.warnings);
    outline.empty = rows == 0;
    let groups = RowGroups {
        stored,
        metadata: Arc::new(metadata),
        columns,
        open: VecDeque::new(),
        next: 0,
        batch_rows: settings.buffer_bytes() / 32,
        batch_bytes: settings.buffer_bytes() / 4,
        unreported: [rows, uncounted],
        decoded: 0,
    };
    Ok((groups, rules, outline))
}

/// Which columns' values could change how the file is read. The others are not touched.
fn worth_sampling(names: &[String], settings: &Settings) -> impl Fn(usize) -> bool + use<> {
    let mut wanted = Sampled::placed_and_named(names, settings);
    let precedent = Sampled::precedent(names, settings);
    wanted.extend(
        precedent
            .iter()
            .flat_map(|columns| [Column::Source, Column::Target].map(|role| columns.position(role)))
            .flatten(),
    );
    let pair = choose::best_pair(names).filter(|pair| pair.evidence == Evidence::Explicit);
    let placed = settings.columns.is_some()
        || settings.choice(Column::Source).and(settings.choice(Column::Target)).is_some();
    let has_ends = placed || pair.is_some();
    wanted.extend(pair.iter().filter(|_| !placed).flat_map(|pair| pair.ends));
    let named = Sampled { names: names.to_vec(), columns: Vec::new(), complete: false };
    let named = named.roles_by_name(&crate::Columns(vec![Column::Skip; names.len()]));
    let has = |role| {
        settings.columns.is_some()
            || settings.choice(role).is_some()
            || named.iter().any(|named| named.0 == role)
    };
    let has_values =
        (!settings.weights || has(Column::Weight)) && (!settings.times || has(Column::Time));
    let all = precedent.is_none() && !(has_ends && has_values);
    move |column| all || wanted.contains(&column)
}

impl Task {
    /// Decodes chunks until there are `chunks` of them or they hold `bytes` of text.
    fn fill(
        &mut self,
        stored: &Arc<Stored>,
        metadata: &ParquetMetaData,
        chunks: usize,
        bytes: usize,
    ) {
        let text =
            |values: &Values| if let Data::Text(text, _) = &values.data { text.len() } else { 0 };
        let mut held: usize = self.chunks.iter().map(text).sum();
        while self.rows > 0 && self.failure.is_none() && self.chunks.len() < chunks && held < bytes
        {
            let rows = self.rows.min(CHUNK_ROWS);
            let outcome = guarded(|| match &mut self.decoder {
                Some(decoder) => decoder.decode(rows),
                none => none
                    .insert(ColumnDecoder::new(
                        stored,
                        metadata.row_group(self.group).column(self.column),
                        self.rows,
                    )?)
                    .decode(rows),
            });
            match outcome {
                Ok(values) => {
                    (held, self.rows) = (held + text(&values), self.rows - rows);
                    self.chunks.push_back(values);
                }
                Err(cause) => self.failure = Some(cause),
            }
        }
        self.decoder.take_if(|_| self.rows == 0);
    }
}

impl RowGroups {
    /// Passes over the groups that lie within the first `rows`, and returns how many rows they
    /// have.
    pub(crate) fn skip_whole(&mut self, rows: u64) -> u64 {
        let groups = self.metadata.row_groups();
        while let Some(group) =
            groups.get(self.next).filter(|group| self.decoded + group.num_rows() as u64 <= rows)
        {
            (self.decoded, self.next) = (self.decoded + group.num_rows() as u64, self.next + 1);
        }
        self.decoded
    }

    /// The share of the file's bytes that goes with the rows decoded since the last call.
    pub(crate) fn take_progress(&mut self) -> u64 {
        let ([rows, bytes], decoded) = (self.unreported, std::mem::take(&mut self.decoded));
        let share = (u128::from(bytes) * u128::from(decoded))
            .checked_div(rows.into())
            .map_or(bytes, |share| share as u64);
        self.unreported = [rows - decoded, bytes - share];
        share
    }

    /// Starts on the next rows, and returns at once. The pool decodes them while the caller uses
    /// the last ones, which often takes one thread only.
    pub(crate) fn decode_ahead(&mut self) {
        if !is_parallel() {
            return;
        }
        self.open_groups();
        for task in &self.open {
            let (task, fill) = (task.clone(), self.filler());
            // Whoever holds the task does the work, and never waits for the pool meanwhile.
            rayon::spawn(move || task.try_lock().iter_mut().for_each(|task| fill(task)));
        }
    }

    /// What fills a task with a batch of rows.
    fn filler(&self) -> impl Fn(&mut Task) + Send + Sync + use<> {
        let (stored, metadata) = (self.stored.clone(), self.metadata.clone());
        let (chunks, bytes) = (self.batch_rows.div_ceil(CHUNK_ROWS), self.batch_bytes);
        move |task| task.fill(&stored, &metadata, chunks, bytes)
    }

    /// Adds the next rows, or none at the end.
    pub(crate) fn decode(&mut self, ready: &mut VecDeque<ColumnBatch>) -> Result<(), Fault> {
        let (width, fill) = (self.width(), self.filler());
        self.open_groups();
        for_each(self.open.make_contiguous(), |_, task| fill(&mut lock(task)));
        let mut room = self.batch_rows.div_ceil(CHUNK_ROWS);
        while !self.open.is_empty() && room > 0 {
            let mut tasks: Vec<_> = self.open.range(..width).map(|task| lock(task)).collect();
            if let Some(task) = tasks.iter().find(|task| task.chunks.is_empty()) {
                if let Some(cause) = &task.failure {
                    let name = excerpt(
                        self.metadata
                            .file_metadata()
                            .schema_descr()
                            .column(task.column)
                            .path()
                            .string(),
                    );
                    return Err(Fault::whole(format!(
                        "the Parquet column {name} cannot be read in row group {}: {cause}",
                        task.group + 1
                    )));
                }
                break;
            }
            let mut next = tasks.iter_mut();
            let [u, v, ops, weights, times] =
                self.columns.map(|column| column.and_then(|_| next.next()?.chunks.pop_front()));
            if let Some((u, v)) = u.zip(v) {
                (self.decoded, room) = (self.decoded + u.len() as u64, room - 1);
                ready.push_back(ColumnBatch { ends: [u, v], ops, weights, times });
            }
            let is_done = tasks[0].rows == 0 && tasks[0].chunks.is_empty();
            drop(tasks);
            if is_done {
                self.open.drain(..width);
            }
        }
        Ok(())
    }

    /// The columns that are read, each of which has a task in every open group.
    fn width(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    /// Opens groups until they hold a batch of rows for every two threads.
    fn open_groups(&mut self) {
        let width = self.width();
        let wanted = self.batch_rows * rayon::current_num_threads().div_ceil(2);
        let held = |task: &Arc<Mutex<Task>>| {
            let task = lock(task);
            task.rows.saturating_add(task.chunks.len() * CHUNK_ROWS).min(wanted)
        };
        while let Some(group) = self.metadata.row_groups().get(self.next)
            && self.open.len() < MOST_OPEN * width
            && self.open.iter().step_by(width).map(held).sum::<usize>() < wanted
        {
            let rows = usize::try_from(group.num_rows()).unwrap_or(usize::MAX);
            let task = |&column| Task {
                group: self.next,
                column,
                decoder: None,
                rows,
                chunks: VecDeque::new(),
                failure: None,
            };
            let tasks = self.columns.iter().flatten().filter(|_| rows > 0).map(task);
            self.open.extend(tasks.map(|task| Arc::new(Mutex::new(task))));
            self.next += 1;
        }
    }
}
